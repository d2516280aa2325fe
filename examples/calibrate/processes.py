"""Random processes. Each is a function of a generator and a shape, with time last."""

from collections.abc import Callable

import numpy as np
from scipy.signal import lfilter

Process = Callable[[np.random.Generator, tuple[int, int]], np.ndarray]

#: The points that are dropped, so that a series has forgotten how it started.
WARM_UP = 300


def arma(ar: list[float], ma: tuple[float, ...] = (), skewed_shocks: bool = False) -> Process:
    """With a standard deviation of 1."""
    numerator, denominator = [1, *ma], [1, *(-own for own in ar)]
    deviation = np.linalg.norm(lfilter(numerator, denominator, np.eye(1, 2000)))

    def draw(rng: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
        size = (shape[0], WARM_UP + shape[1])
        shocks = rng.exponential(size=size) - 1 if skewed_shocks else rng.normal(size=size)
        return lfilter(numerator, denominator, shocks)[:, WARM_UP:] / deviation

    return draw


def skewed(process: Process) -> Process:
    return lambda rng, shape: np.exp(process(rng, shape))


def quantised(process: Process) -> Process:
    """In steps of half a standard deviation."""
    return lambda rng, shape: np.round(2 * process(rng, shape))


def with_noise(process: Process, share: float) -> Process:
    """With measurement noise of this `share` of its standard deviation."""

    def draw(rng: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
        clean = process(rng, shape)
        return clean + share * clean.std() * rng.normal(size=shape)

    return draw


def sine(period: float) -> Process:
    def draw(rng: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
        return np.sin(2 * np.pi * (np.arange(shape[1]) / period + rng.random((shape[0], 1))))

    return draw


def logistic(rng: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
    """At 4 itself, rounding would end some orbits at 0."""
    x = np.empty((WARM_UP + shape[1], shape[0]))
    x[0] = rng.uniform(0.1, 0.9, shape[0])
    for t in range(1, len(x)):
        x[t] = 3.9999 * x[t - 1] * (1 - x[t - 1])
    return x[WARM_UP:].T.copy()


def coupled_henon(rng: np.random.Generator, shape: tuple[int, int], strength: float) -> np.ndarray:
    """Two Henon maps, of which the first drives the second."""
    both = np.empty((WARM_UP + shape[1], 2, shape[0]))
    both[:2] = rng.uniform(0, 0.5, both[:2].shape)
    for t in range(2, len(both)):
        x, y = both[t - 1]
        both[t] = 1.4 - np.array([x * x, (strength * x + (1 - strength) * y) * y])
        both[t] += 0.3 * both[t - 2]
    return np.moveaxis(both[WARM_UP:], 0, -1).copy()


def henon(rng: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
    return coupled_henon(rng, shape, 0)[0]


ARMA = arma([1.2, -0.6], (0.4,))
#: Monotone functions of linear Gaussian noise.
LINEAR: dict[str, Process] = {
    **{f"AR(1), {own}": arma([own]) for own in (0, 0.3, 0.5, 0.8, 0.95)},
    "ARMA(2, 1)": ARMA,
    "AR(1), 0.95, skewed": skewed(arma([0.95])),
    "ARMA(2, 1), skewed": skewed(ARMA),
    "AR(1), 0.5, quantised": quantised(arma([0.5])),
    "AR(1), 0.95, quantised": quantised(arma([0.95])),
    "ARMA(2, 1), quantised": quantised(ARMA),
}
MAPS: dict[str, Process] = {
    "logistic map with noise": with_noise(logistic, 0.2),
    "Henon map with noise": with_noise(henon, 0.2),
}
OTHERS: dict[str, Process] = {
    "AR(1), 0.8, skewed shocks": arma([0.8], skewed_shocks=True),
    "noisy sine, period 37": with_noise(sine(37.3), 0.5),
    "noisy sine, period 400": with_noise(sine(400), 0.05),
}
ALL = LINEAR | OTHERS | MAPS

#: What is counted in the tables.
PATTERNS = {
    "PE, k = 3": {"k": 3, "delay": 1},
    "PE, k = 4": {"k": 4, "delay": 1},
    "k = 4, span 8": {"k": 4, "span": 8},
}


def sample(process: Process, runs: int, length: int, seed: int = 0) -> np.ndarray:
    return process(np.random.default_rng(seed), (runs, length))
