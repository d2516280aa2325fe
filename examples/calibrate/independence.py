"""How often the tests of independence reject, and what coupling shows."""

from collections.abc import Callable
from typing import Any

import numpy as np
from processes import ALL, arma, coupled_henon, sample
from scipy.stats import kendalltau
from tables import percent, print_table

import gpe

KINDS = ("tau_star", "hoeffding", "mi", "wsmi", "te")
PROCESSES = ALL | {
    "coins": lambda rng, shape: rng.integers(2, size=shape),
    "AR(1), 0.99": arma([0.99]),
}
#: Each turns angles into x and y.
SHAPES: dict[str, Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]] = {
    "line": lambda angle: (np.cos(angle), np.cos(angle)),
    "parabola": lambda angle: (np.cos(angle), np.cos(2 * angle)),
    "circle": lambda angle: (np.cos(angle), np.sin(angle)),
}


def false_rejections(process: str, length: int, runs: int, **options: Any) -> float:
    x, y = (sample(PROCESSES[process], runs, length, seed) for seed in (0, 1))
    return np.mean(gpe.independence_test(x, y, **options, seed=0).pvalue <= 0.05)


def independent(runs: int) -> None:
    """Rejections at 5% of independent series, with 99 resamples or the limiting distribution."""
    cases = [
        ("AR(1), 0", 50, "shuffle"),
        ("AR(1), 0", 200, "shuffle"),
        ("coins", 50, "shuffle"),
        ("coins", 200, "shuffle"),
        ("AR(1), 0.95", 500, "shift"),
        ("AR(1), 0.99", 500, "shift"),
        ("AR(1), 0.95, quantised", 500, "shift"),
        ("ARMA(2, 1)", 500, "shift"),
        ("Henon map with noise", 500, "shift"),
        ("AR(1), 0.95", 500, "shuffle"),
    ]

    def cell(name: str, length: int, null: str, kind: str) -> str:
        has_limit = kind in KINDS[:2] and null == "shuffle" and length >= 200
        options = {"kind": kind, "null": null, "n_resamples": None if has_limit else 99}
        return percent(false_rejections(name, length, runs, **options))

    rows = ([*case, *(cell(*case, kind) for kind in KINDS)] for case in cases)
    print_table(["both series", "points", "null", *KINDS], rows)


def detections(shape: str, runs: int) -> dict[str, float]:
    rng = np.random.default_rng(0)
    clean = np.array(SHAPES[shape](rng.uniform(0, 2 * np.pi, (runs, 200))))
    x, y = clean + 0.1 * rng.normal(size=clean.shape)
    pvalues = {kind: gpe.independence_test(x, y, kind=kind).pvalue for kind in KINDS[:2]}
    pvalues["Kendall's tau"] = [kendalltau(*pair).pvalue for pair in zip(x, y, strict=True)]
    return {name: np.mean(np.less_equal(own, 0.05)) for name, own in pvalues.items()}


def shapes(runs: int) -> None:
    """Rejections at 5% of 200 points on a curve, with noise of 0.1."""
    found = {name: detections(name, runs) for name in SHAPES}
    rows = ([name, *map(percent, own.values())] for name, own in found.items())
    print_table(["", *found["line"]], rows)


def right_direction(strength: float, length: int, runs: int) -> float:
    pair = coupled_henon(np.random.default_rng(0), (runs, length), strength)
    forward, backward = gpe.coupling(pair, pair[::-1], k=3, kind="te")
    return np.mean(forward > backward)


def direction(runs: int) -> None:
    """How often more entropy is transferred from the driving Henon map than to it, at k = 3."""
    strengths = (0, 0.1, 0.2, 0.3, 0.4, 0.6)
    rows = (
        [f"{length:,}", *(percent(right_direction(own, length, runs)) for own in strengths)]
        for length in (500, 2000, 10_000)
    )
    print_table(["points", *(f"strength {own}" for own in strengths)], rows)


def bias(runs: int) -> None:
    """The mean normalised coupling of two independent series of white noise."""
    lengths = (100, 1000, 10_000)

    def cell(kind: str, k: int, length: int) -> str:
        x, y = (sample(ALL["AR(1), 0"], runs, length, seed) for seed in (0, 1))
        return np.format_float_positional(
            gpe.coupling(x, y, k, kind=kind).mean(), 2, fractional=False
        )

    rows = (
        [kind, k, *(cell(kind, k, n) for n in lengths)] for kind in KINDS[2:] for k in (3, 4, 5)
    )
    print_table(["kind", "k", *(f"{own:,} points" for own in lengths)], rows)


TABLES = [independent, shapes, direction, bias]
