"""The first study's families, with stronger kinds of PE and the controls for ties."""

from itertools import product

import numpy as np
from scipy import stats
from signals.families import (
    DELAYS,
    GRID,
    KINDS,
    ORDERS,
    SPANS,
    TIES,
    Family,
    as_segments,
    families,
)

import gpe

from .claims import FIXED, FREQUENCIES, ONE, Key

#: The longest delay of pooled PE. The first two reach about as far as the spans do. `None` is
#: every delay that fits, which reaches as far as all subsets do.
POOLED = (2, 4, None)
#: The order and the longest delay of concatenated PE, for 24 to 120 frequencies as GPE has.
CONCATENATED = [(3, 4), (3, 6), (3, 8), (3, 12), (3, 20), (4, 2), (4, 3), (4, 4), (4, 5)]


def _roots(counts: np.ndarray) -> np.ndarray:
    return np.sqrt(counts / counts.sum(axis=1, keepdims=True))


def _entropy(counts: np.ndarray) -> np.ndarray:
    return stats.entropy(counts, axis=1)[:, None]


def _counts_by_delay(windows: np.ndarray, k: int, ties: str, seed: int) -> list[np.ndarray]:
    """PE's counts at each delay from 1 to the longest that fits. All share their draws for ties."""
    options = {"segments": as_segments(windows), "ties": ties, "seed": seed}
    delays = range(1, (windows.shape[1] - 1) // (k - 1) + 1)
    return [gpe.pe_profile(windows.ravel(), k, delay, **options) for delay in delays]


def several_delays(windows: np.ndarray, seed: int) -> dict[Key, Family]:
    counts = {
        (ties, k): _counts_by_delay(windows, k, ties, seed) for ties, k in product(TIES, ORDERS)
    }
    pooled = [sum(counts[ties, k][: POOLED[i]]) for ties, k, i in GRID]
    return {
        (ONE, "pooled PE"): [_entropy(own) for own in pooled],
        (FREQUENCIES, "pooled PE"): [_roots(own) for own in pooled],
        (FREQUENCIES, "concatenated PE"): [
            np.hstack([_roots(own) for own in counts[ties, k][:longest]])
            for ties, (k, longest) in product(TIES, CONCATENATED)
        ],
    }


def _exploratory(windows: np.ndarray) -> dict[Key, Family]:
    equal = [gpe.pe_profile(windows, k, own, ties="equal") for k, own in product(ORDERS, DELAYS)]
    shares = [gpe.tie_share(windows, span) for span in (*SPANS, None)]
    shares += [gpe.tie_share(windows, k=k, delay=own) for k, own in product(ORDERS, DELAYS)]
    return {
        (ONE, "PE, equal ties (exploratory)"): [_entropy(own) for own in equal],
        (FREQUENCIES, "PE, equal ties (exploratory)"): [_roots(own) for own in equal],
        (ONE, "share of ties, tuned (exploratory)"): [own[:, None] for own in shares],
    }


def all_families(windows: np.ndarray, seed: int) -> dict[Key, Family]:
    windows = np.ascontiguousarray(windows)
    found = {
        (kind, name): family
        for kind, named in zip(KINDS, families(windows, seed), strict=True)
        for name, family in named.items()
    }
    for kind, name in product(KINDS, ("PE", "GPE")):
        candidates = zip(found[kind, name], GRID, strict=True)
        found[kind, f"{name}, random ties"] = [
            own for own, (ties, *_) in candidates if ties == "random"
        ]

    def fixed(ties: str) -> Family:
        return [found[ONE, "span GPE"][GRID.index((ties, 5, SPANS.index(8)))]]

    found[FIXED] = fixed("random")
    found[ONE, "span GPE, k = 5, span 8, default ties (exploratory)"] = fixed("time")
    found[ONE, "share of ties"] = [gpe.tie_share(windows)[:, None]]
    found |= several_delays(windows, seed)
    for kind in KINDS:
        names = ("PE", "pooled PE", "concatenated PE")
        found[kind, "any PE"] = [own for name in names for own in found.get((kind, name), [])]
    return found | _exploratory(windows)
