"""The families of features. Each has the same number of candidates, if it has anything to tune."""

from itertools import product

import antropy
import numpy as np
import polars as pl

import gpe

ORDERS, TIES = (3, 4, 5), ("random", "time")
#: The three time scales of each family: delays of PE, spans, and block sizes for all subsets.
DELAYS, SPANS, SCALES = (1, 2, 3), (6, 8, 12), (1, 2, 3)
#: Each candidate of an ordinal family, with the index of its time scale.
GRID = list(product(TIES, ORDERS, range(3)))
#: Those of sample entropy: its order, and its tolerance in standard deviations.
TOLERANCES = list(product((1, 2, 3), (0.1, 0.15, 0.2, 0.3, 0.4, 0.5)))

#: The two kinds of family, in the order of `families`.
KINDS = ("one feature", "frequencies")

#: The candidates of a family, each a matrix with a row for each window.
Family = list[np.ndarray]


def as_segments(windows: np.ndarray) -> np.ndarray:
    """Where each window lies in `windows.ravel()`. There, each gets its own draws for its ties."""
    stops = windows.shape[1] * np.arange(1, len(windows) + 1)
    return np.c_[stops - windows.shape[1], stops]


def _table(windows: np.ndarray, ties: str, seed: int) -> pl.DataFrame:
    segments, both = as_segments(windows), ("shannon", "frequencies")
    shared = {"k": ORDERS, "measure": both, "segments": segments, "ties": ties, "seed": seed}
    local = gpe.features(
        windows.ravel(), span=SPANS, delay=DELAYS, weighted=(False, True), **shared
    )
    return local.with_columns(gpe.features(windows.ravel(), delay=(), scale=SCALES, **shared))


def _sample_entropy(windows: np.ndarray, order: int, tolerance: float) -> np.ndarray:
    """Where no template matches, it is the most that the window allows."""
    found = [antropy.sample_entropy(own, order, tolerance * own.std()) for own in windows]
    most = np.log(windows.shape[1] ** 2 / 2)
    return np.nan_to_num(found, nan=most, posinf=most)[:, None]


def _joined(*families: Family) -> Family:
    return [np.hstack(candidates) for candidates in zip(*families, strict=True)]


def families(windows: np.ndarray, seed: int = 0) -> tuple[dict[str, Family], dict[str, Family]]:
    """Those of one number a window, or two for a pair; and those of pattern frequencies."""
    windows = np.ascontiguousarray(windows)
    tables = {own: _table(windows, own, seed) for own in TIES}
    stems = {
        "PE": lambda k, i: f"pe_k{k}_delay{DELAYS[i]}",
        "weighted PE": lambda k, i: f"pe_k{k}_delay{DELAYS[i]}_variance",
        "GPE": lambda k, i: f"gpe_k{k}" + (f"_scale{SCALES[i]}" if i else ""),
        "span GPE": lambda k, i: f"gpe_k{k}_span{SPANS[i]}",
    }

    def columns(name: str, suffix: str) -> Family:
        chosen = ((ties, pl.col(f"^{stems[name](k, i)}{suffix}$")) for ties, k, i in GRID)
        return [tables[ties].select(own).to_numpy() for ties, own in chosen]

    single = {name: columns(name, "") for name in stems}
    shares = {
        name: [np.sqrt(own) for own in columns(name, r"_p\d+")]
        for name in ("PE", "GPE", "span GPE")
    }
    for own in (single, shares):
        own["PE and span GPE"] = _joined(own["PE"], own["span GPE"])
    deviation = np.log1p(windows.std(axis=1, keepdims=True))
    rmssd = np.log1p(np.sqrt(np.mean(np.diff(windows) ** 2, axis=1, keepdims=True)))
    sample = [_sample_entropy(windows, *setting) for setting in TOLERANCES]
    single |= {"deviation": [deviation], "RMSSD": [rmssd], "sample entropy": sample}
    shares["the three baselines"] = [np.hstack([deviation, rmssd, own]) for own in sample]
    return single, shares
