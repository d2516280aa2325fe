"""Labelled blocks of the three recordings. docs/study.md gives the layout of their files."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

#: The points of a block. A shorter window is the end of one, so all lengths see the same moments.
BLOCK = 256
#: The most blocks of one subject.
MOST = 40

#: A subject's values, with the label of each: 0, 1, or -1 for neither.
Recording = tuple[np.ndarray, np.ndarray]


class Blocks(NamedTuple):
    values: np.ndarray
    labels: np.ndarray
    subjects: np.ndarray


def heart_failure(folder: Path) -> Iterator[Recording]:
    file = np.load(folder / "chf-nsr-rr.npz")
    for values, label in zip(_split(file, "values"), file["label"], strict=True):
        # A longer interval is a gap in the annotation.
        values = values[values <= 2 * file["fs"]]
        yield values, np.full(len(values), label)


def fibrillation(folder: Path) -> Iterator[Recording]:
    file = np.load(folder / "afdb-rr.npz")
    for values, rhythm in zip(_split(file, "values"), _split(file, "rhythm"), strict=True):
        is_beat = (values >= 0.3 * file["fs"]) & (values <= 2 * file["fs"])
        yield values[is_beat], np.where(rhythm <= 1, rhythm.astype(int), -1)[is_beat]


def seizure(folder: Path) -> Iterator[Recording]:
    """The patients' intracranial sets alone, so that the electrodes do not give the class away."""
    file = np.load(folder / "bonn-eeg.npz")
    for values, label in zip(file["eeg"], file["label"], strict=True):
        if label >= 2:
            yield values, np.full(len(values), label == 4)


TASKS: dict[str, Callable[[Path], Iterator[Recording]]] = {
    "heart failure": heart_failure,
    "fibrillation": fibrillation,
    "seizure": seizure,
}


def _split(file: np.lib.npyio.NpzFile, name: str) -> list[np.ndarray]:
    return np.split(file[name], file["offsets"][1:-1])


def blocks(recordings: Iterator[Recording]) -> Blocks:
    """Blocks that do not overlap and have one label, evenly spread over each recording."""
    found = []
    for subject, recording in enumerate(recordings):
        values, labels = (own[: len(own) // BLOCK * BLOCK].reshape(-1, BLOCK) for own in recording)
        pure = np.flatnonzero((labels == labels[:, :1]).all(axis=1) & (labels[:, 0] >= 0))
        chosen = pure[np.linspace(0, len(pure) - 1, min(len(pure), MOST)).astype(int)]
        found.append((values[chosen], labels[chosen, 0] == 1, np.full(len(chosen), subject)))
    values, labels, subjects = map(np.concatenate, zip(*found, strict=True))
    return Blocks(values.astype(float), labels, subjects)


def spoilt(values: np.ndarray, how: str) -> np.ndarray:
    """`values` with "noise" or "outliers", sized by a block's median deviation, and rounded."""
    random, size = np.random.default_rng(0), np.median(values.std(axis=1))
    draws = random.normal(size=values.shape)
    added = 0.5 * draws if how == "noise" else 10 * draws * (random.random(values.shape) < 0.03)
    return np.round(values + size * added)
