"""Labelled blocks of the recordings. docs/study.md gives the layout of their files."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

#: The points of a block. A shorter window is the end of one, so all lengths see the same moments.
BLOCK = 256
#: The most blocks of one subject.
MOST = 40


class Recording(NamedTuple):
    values: np.ndarray
    #: The label of each value: 0, 1, or -1 for neither.
    labels: np.ndarray
    subject: int


class Blocks(NamedTuple):
    values: np.ndarray
    labels: np.ndarray
    subjects: np.ndarray


def is_present(path: Path) -> bool:
    """Says so if it is not."""
    if not path.is_file():
        print(f"{path} is missing, so the results that need it are left out. See docs/study.md.\n")
    return path.is_file()


def requantised(intervals: np.ndarray, rate: float, grid: float) -> np.ndarray:
    """The intervals in samples at `grid` Hz, once the beat times are rounded to those samples.

    Rounding each interval alone would not do: a recorder's errors in two neighbours cancel.
    """
    times = np.cumsum(intervals, dtype=float)
    return np.diff(np.round(times * grid / rate), prepend=0)


def _split(file: np.lib.npyio.NpzFile, name: str) -> list[np.ndarray]:
    return np.split(file[name], file["offsets"][1:-1])


def _beats(file: np.lib.npyio.NpzFile, grid: int | None) -> Iterator[tuple[np.ndarray, float, int]]:
    """Each record's intervals, their sampling rate, and its subject."""
    records = _split(file, "values")
    rates = np.broadcast_to(file["fs"], len(records))
    _, subjects = np.unique(file.get("subject", range(len(records))), return_inverse=True)
    for values, rate, subject in zip(records, rates, subjects, strict=True):
        yield (requantised(values, rate, grid), grid, subject) if grid else (values, rate, subject)


def heart_failure(path: Path, grid: int | None = None) -> Iterator[Recording]:
    with np.load(path) as file:
        for (values, rate, subject), label in zip(_beats(file, grid), file["label"], strict=True):
            # A longer interval is a gap in the annotation.
            kept = values[values <= 2 * rate]
            yield Recording(kept, np.full(len(kept), label), subject)


def fibrillation(path: Path, grid: int | None = None) -> Iterator[Recording]:
    with np.load(path) as file:
        records = zip(_beats(file, grid), _split(file, "rhythm"), strict=True)
        for (values, rate, subject), rhythm in records:
            is_beat = (values >= 0.3 * rate) & (values <= 2 * rate)
            labels = np.where(rhythm <= 1, rhythm.astype(int), -1)
            yield Recording(values[is_beat], labels[is_beat], subject)


def seizure(path: Path) -> Iterator[Recording]:
    """The patients' intracranial sets alone, so that the electrodes do not give the class away."""
    with np.load(path) as file:
        is_patient = file["label"] >= 2
        segments = zip(file["eeg"][is_patient], file["label"][is_patient], strict=True)
    for subject, (values, label) in enumerate(segments):
        yield Recording(values, np.full(len(values), label == 4), subject)


def blocks(recordings: Iterable[Recording]) -> Blocks:
    """Blocks that do not overlap and have one label, evenly spread over each recording."""
    found = []
    for *recording, subject in recordings:
        values, labels = (own[: len(own) // BLOCK * BLOCK].reshape(-1, BLOCK) for own in recording)
        pure = np.flatnonzero((labels == labels[:, :1]).all(axis=1) & (labels[:, 0] >= 0))
        chosen = pure[np.linspace(0, len(pure) - 1, min(len(pure), MOST)).astype(int)]
        found.append((values[chosen], labels[chosen, 0] == 1, np.full(len(chosen), subject)))
    values, labels, subjects = map(np.concatenate, zip(*found, strict=True))
    return Blocks(values.astype(float), labels, subjects)


def spoilt(values: np.ndarray, how: str, seed: int = 0) -> np.ndarray:
    """`values` with "noise" or "outliers", sized by a block's median deviation, and rounded."""
    if how == "clean":
        return values
    random, size = np.random.default_rng(seed), np.median(values.std(axis=1))
    draws = random.normal(size=values.shape)
    added = 0.5 * draws if how == "noise" else 10 * draws * (random.random(values.shape) < 0.03)
    return np.round(values + size * added)
