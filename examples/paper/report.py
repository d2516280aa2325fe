"""What the experiments share: the number of runs, intervals, claims and figures."""

from pathlib import Path
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image
from scipy import stats

RUNS = 100
OUTPUT = Path("build/paper")


class Claim(NamedTuple):
    """A statement of the paper, what we measure, and whether that bears it out."""

    text: str
    measured: str
    holds: bool


class Mean(NamedTuple):
    """A mean over runs, and the half width of its 95% interval by Student's t."""

    value: float
    margin: float

    @classmethod
    def of(cls, runs: np.ndarray) -> "Mean":
        return cls(runs.mean(), stats.t.ppf(0.975, len(runs) - 1) * stats.sem(runs))

    @property
    def positive(self) -> bool:
        return self.value > self.margin

    def __str__(self) -> str:
        return f"{self.value:.3f} ± {self.margin:.3f}"


def near(value: float | None, target: float) -> bool:
    """Our reading of "near": within a fifth."""
    return value is not None and abs(value - target) <= target / 5


def panels(rows: int, columns: int, **options) -> tuple[plt.Figure, np.ndarray]:
    size = (max(2.9 * columns, 7), 2.4 * rows + 0.2)
    return plt.subplots(rows, columns, figsize=size, layout="constrained", **options)


def draw_runs(ax: plt.Axes, times: np.ndarray, runs: np.ndarray, color: str, label=None) -> None:
    """Every run faintly, and their mean in bold."""
    ax.plot(times, runs.T, color=color, alpha=0.06, linewidth=0.5)
    ax.plot(times, runs.mean(axis=0), color=color, linewidth=1.6, label=label, zorder=3)


def save(figure: plt.Figure, name: str) -> None:
    OUTPUT.mkdir(parents=True, exist_ok=True)
    path = OUTPUT / f"{name}.png"
    figure.savefig(path, dpi=90)
    # A palette makes the file a third as large.
    Image.open(path).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(path)
    plt.close(figure)
