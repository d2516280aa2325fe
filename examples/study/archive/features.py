"""The families of features, and the settings that each may be tuned over.

A feature function maps a batch ``(recordings, channels, length)`` to ``(recordings, channels, m)``.
Windows, spans and delays are relative to the length, so one grid serves every set.
"""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

import gpe

#: The longest span, and the most points that a delayed pattern of a profile covers.
REACH = 128


class Family(NamedTuple):
    """A feature function, its candidate settings, and whether its features need a common scale."""

    compute: Callable[..., np.ndarray]
    settings: list[dict[str, float]]
    standardize: bool = False


def resample(x: np.ndarray, length: int) -> np.ndarray:
    """`x` at `length` evenly spaced times, by linear interpolation."""
    n = x.shape[-1]
    weights = [np.interp(np.linspace(0, n - 1, length), np.arange(n), unit) for unit in np.eye(n)]
    return x @ np.array(weights)


def _windows(n: int, k: int, share: float) -> dict[str, int]:
    """Windows of this share of the series, at about 32 places."""
    window = max(round(share * n), k + 1)
    return {"window": window, "stride": max((n - window) // 31, 1)}


def _summary(curve: np.ndarray) -> np.ndarray:
    """Where a rolling entropy is high, and how it is distributed."""
    quantiles = np.quantile(curve, [0, 0.25, 0.5, 0.75, 1], axis=-1)
    return np.concatenate([resample(curve, 8), np.moveaxis(quantiles, 0, -1)], axis=-1)


def _between(low: float, high: float, level: float) -> int:
    """The integer that lies `level` of the way from `low` to `high`, on a log scale."""
    return round(low * (max(high, low) / low) ** level)


def _hellinger(counts: np.ndarray) -> np.ndarray:
    return np.sqrt(counts / counts.sum(axis=-1, keepdims=True))


def gpe_curve(x: np.ndarray, k: int, share: float) -> np.ndarray:
    return _summary(gpe.rolling(x, k, **_windows(x.shape[-1], k, share)))


def pe_curve(x: np.ndarray, k: int, share: float, level: float) -> np.ndarray:
    windows = _windows(x.shape[-1], k, share)
    delay = _between(1, windows["window"] / 2 / (k - 1), level)
    return _summary(gpe.rolling_pe(x, k, delay=delay, **windows))


def full_profile(x: np.ndarray, k: int) -> np.ndarray:
    return _hellinger(gpe.profile(x, k))


def span_profile(x: np.ndarray, k: int, level: float) -> np.ndarray:
    return _hellinger(gpe.profile(x, k, span=_between(k + 1, min(x.shape[-1] / 2, REACH), level)))


def pe_profile(x: np.ndarray, k: int, level: float) -> np.ndarray:
    delay = _between(1, min(x.shape[-1] / 2, REACH) / (k - 1), level)
    return _hellinger(gpe.pe_profile(x, k, delay))


def _grid(**choices: list[float]) -> list[dict[str, float]]:
    return [dict(zip(choices, values, strict=True)) for values in product(*choices.values())]


_SHARES = np.geomspace(1 / 32, 1 / 2, 9).tolist()
_LEVELS = np.linspace(0, 1, 9).tolist()

#: Each has 27 candidates, but for the full profile, which has only its order to tune.
FAMILIES = {
    "GPE curve": Family(gpe_curve, _grid(k=[2, 3, 4], share=_SHARES), standardize=True),
    "PE curve": Family(
        pe_curve, _grid(k=[2, 3, 4], share=_SHARES[::4], level=_LEVELS[::4]), standardize=True
    ),
    "full profile": Family(full_profile, _grid(k=[3, 4, 5])),
    "span profile": Family(span_profile, _grid(k=[3, 4, 5], level=_LEVELS)),
    "PE profile": Family(pe_profile, _grid(k=[3, 4, 5], level=_LEVELS)),
}

#: Each family of global patterns, and the classical one that it is set against.
CONTESTS = [
    ("GPE curve", "PE curve"),
    ("full profile", "PE profile"),
    ("span profile", "PE profile"),
]
