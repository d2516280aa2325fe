"""How often a confidence interval holds the true value."""

import warnings
from functools import cache
from typing import Any

import numpy as np
from processes import ALL, PATTERNS, sample
from tables import percent, print_table

import gpe

MEASURES: list[dict[str, Any]] = [
    {"measure": "renyi", "q": 2},
    {"measure": "tsallis", "q": 0.5},
    *({"measure": name} for name in ("conditional", "complexity", "fisher", "irreversibility")),
    {"measure": "missing"},
]
#: A true value from this many series of this length is some 70 times as exact as an estimate.
TRUTH = (500, 20_000)
#: An interval may miss it by this much. At an end of its range, a simulated value is never exact.
SLACK = 1e-5


@cache
def true_counts(process: str, patterns: str) -> np.ndarray:
    options = PATTERNS[patterns]
    profile = gpe.pe_profile if "delay" in options else gpe.profile
    return profile(sample(ALL[process], *TRUTH, seed=1), **options, pool=0)


def coverage(process: str, patterns: str, length: int, runs: int, **measure: Any) -> float:
    truth = gpe.measure(true_counts(process, patterns), **measure)
    x = sample(ALL[process], runs, length)
    with warnings.catch_warnings(action="ignore"):
        result = gpe.confidence_interval(x, **PATTERNS[patterns], **measure, seed=0)
    return np.mean((result.low - SLACK <= truth) & (truth <= result.high + SLACK))


def intervals(runs: int) -> None:
    """The share of 95% intervals for the entropy that hold its true value."""
    cases = [(patterns, length) for length in (2000, 500) for patterns in PATTERNS]
    rows = ([name, *(percent(coverage(name, *case, runs)) for case in cases)] for name in ALL)
    print_table(["", *(f"{patterns}, {length:,} points" for patterns, length in cases)], rows)


def measures(runs: int) -> None:
    """The same for the other measures, at k = 4 and 2,000 points. PE, and then span 8."""
    names = ["AR(1), 0", "AR(1), 0.8", "ARMA(2, 1), quantised", "Henon map with noise"]

    def cell(name: str, measure: dict[str, Any]) -> str:
        shares = (coverage(name, own, 2000, runs, **measure) for own in list(PATTERNS)[1:])
        return ", ".join(map(percent, shares))

    rows = (
        [", q = ".join(map(str, own.values())), *(cell(name, own) for name in names)]
        for own in MEASURES
    )
    print_table(["", *names], rows)


TABLES = [intervals, measures]
