"""Onsets of atrial fibrillation as change points, beside `ruptures` on the raw beat intervals.

The settings of each method are chosen on `afdb` alone, by their F1 score, and then tried on
`ltafdb`. A change does not say what it is a change to. So one is false if no change of rhythm is
near it, whether that is the start of fibrillation, its end, or another rhythm.
"""

import warnings
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import ruptures
from tables import print_table

import gpe

#: A change within this many beats of an onset finds it.
TOLERANCE = 100
#: An onset counts as lasting if the rhythms before and after it each have this many beats.
LASTING = 200
FIBRILLATION, UNLABELLED = 1, 4
SECONDS_A_DAY = 86_400

Detector = Callable[[np.ndarray], np.ndarray]


class Record(NamedTuple):
    seconds: np.ndarray
    rhythm: np.ndarray


class Score(NamedTuple):
    onsets: int
    found: int
    lasting: int
    lasting_found: int
    changes: int
    false: int
    days: float

    @property
    def f1(self) -> float:
        return 2 * self.found / (self.found + self.onsets + self.false)


def read(path: Path) -> list[Record]:
    """Without the intervals that cannot be beats. Beat times are rounded to a grid of 128 Hz."""
    file, records = np.load(path), []
    parts = (np.split(file[name], file["offsets"][1:-1]) for name in ("values", "rhythm"))
    for values, rhythm in zip(*parts, strict=True):
        seconds = np.diff(np.round(128 * np.cumsum(values) / file["fs"]), prepend=0) / 128
        is_used = (seconds >= 0.3) & (seconds <= 2) & (rhythm != UNLABELLED)
        if is_used.any():
            records.append(Record(seconds[is_used], rhythm[is_used]))
    return records


def score(detect: Detector, records: list[Record]) -> Score:
    """Each change finds only the onset that is nearest to it."""
    rows = []
    for seconds, rhythm in records:
        borders, changes = np.flatnonzero(np.diff(rhythm)) + 1, detect(seconds)
        lengths = np.diff([0, *borders, len(rhythm)])
        is_onset = rhythm[borders] == FIBRILLATION
        is_lasting = (np.minimum(lengths[:-1], lengths[1:]) >= LASTING)[is_onset]
        distances = np.abs(changes[:, None] - borders)
        is_found = np.zeros(is_onset.sum(), bool)
        for own in distances[:, is_onset]:
            if own.size and own.min() <= TOLERANCE:
                is_found[own.argmin()] = True
        false = np.sum(~(distances <= TOLERANCE).any(axis=1))
        found = [len(is_found), is_found.sum(), is_lasting.sum(), is_found[is_lasting].sum()]
        rows.append([*found, len(changes), false, seconds.sum() / SECONDS_A_DAY])
    *counts, days = np.sum(rows, axis=0)
    return Score(*map(int, counts), days)


def ours(x: np.ndarray, **options: Any) -> np.ndarray:
    return gpe.change_points(x, **options, seed=0).positions


def theirs(x: np.ndarray, cost: str, penalty: float) -> np.ndarray:
    """Its exact search for changes in the mean, or its bottom-up one for the mean and variance."""
    if cost == "l2":
        search = ruptures.KernelCPD("linear", min_size=32)
    else:
        # It warns that it adds a little to each variance, which flat stretches need.
        with warnings.catch_warnings(action="ignore"):
            search = ruptures.BottomUp("normal", min_size=32, jump=16)
    return np.array(search.fit_predict(x[:, None], pen=penalty)[:-1], int)


def candidates() -> dict[str, list[partial[np.ndarray]]]:
    patterns = [{"k": 3, "delay": 1}, {"k": 4, "delay": 1}]
    patterns += [own | {"ties": "equal"} for own in patterns]
    patterns += [{"k": 4, "span": 8, "ties": own} for own in ("time", "independent")]
    settings = product(patterns, [{"block": 16}, {"block": 32}, {"block": 64}])
    penalties = {"l2": np.geomspace(0.25, 4, 5), "normal": np.geomspace(200, 3200, 5)}
    return {
        "`gpe.change_points`": [partial(ours, **a, **b) for a, b in settings],
        **{
            f"`ruptures`, {cost}": [
                partial(theirs, cost=cost, penalty=round(p, 2)) for p in own.tolist()
            ]
            for cost, own in penalties.items()
        },
    }


def main(folder: Path) -> None:
    sets = {name: read(folder / f"{name}-rr.npz") for name in ("afdb", "ltafdb")}
    rows = []
    for name, detectors in candidates().items():
        best = max(detectors, key=lambda own: score(own, sets["afdb"]).f1)
        settings = ", ".join(f"{key}={value!r}" for key, value in best.keywords.items())
        for data, records in sets.items():
            own = score(best, records)
            found = f"{own.found} of {own.onsets}", f"{own.lasting_found} of {own.lasting}"
            rows.append([name, f"`{settings}`", data, *found, round(own.false / own.days)])
    print_table(
        ["method", "settings", "records", "onsets found", "lasting ones", "false a day"], rows
    )
