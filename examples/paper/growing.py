"""A sine whose noise grows over ten periods: the window scan, and the grid of comparisons."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from report import RUNS, Claim, draw_runs, near, panels, save

import gpe

AVERAGED = range(1, 11)


class Panel(NamedTuple):
    window: int
    delay: int | range
    period: int = 60
    variance: int = 1
    k: int = 3

    def __str__(self) -> str:
        delay = "delays 1 to 10" if self.delay == AVERAGED else f"delay {self.delay}"
        signal = f"P = {self.period}, variance {self.variance}"
        return f"{signal}\nk = {self.k}, window {self.window}, {delay}"


#: The first six follow the paper's text, and the rest make the changes that it lists after them.
GRID = [
    Panel(30, 1),
    Panel(45, 20),
    Panel(30, AVERAGED),
    Panel(30, 10),
    Panel(45, AVERAGED),
    Panel(60, AVERAGED),
    Panel(45, AVERAGED, variance=4, k=4),
    Panel(90, AVERAGED, period=120),
    Panel(150, AVERAGED, period=120, variance=4, k=4),
]


def signals(period: int, variance: int, rng: np.random.Generator) -> np.ndarray:
    t = np.arange(1, 10 * period + 1)
    noise = rng.normal(scale=variance**0.5, size=(RUNS, len(t)))
    return np.sin(2 * np.pi * t / period) + t / (10 * period) * noise


def by_period(runs: np.ndarray, period: int) -> np.ndarray:
    """The mean over runs and over each whole period, counted back from the end."""
    return runs[:, runs.shape[1] % period :].reshape(len(runs), -1, period).mean(axis=(0, 2))


def late_rise(runs: np.ndarray, period: int) -> float:
    """The share of the whole rise that comes in the last five periods. Saturation leaves little."""
    means = by_period(runs, period)
    return (means[-1] - means[-6]) / (means[-1] - means[0])


def scans(x: dict[tuple[int, int], np.ndarray]) -> Iterator[Claim]:
    figure, axes = panels(2, 2)
    figure.set_figwidth(9)
    for ax, ((period, variance), runs) in zip(axes.flat, x.items(), strict=True):
        scan, where = gpe.scan_windows(runs, k=3), f"P = {period}, variance {variance}"
        gpe.plot.scan(scan, ax=ax).set_title(where)
        text = f"{where}: the scan's minimum is near {period // 2}"
        yield Claim(text, f"window {scan.best}", near(scan.best, period / 2))
    save(figure, "scan")


def comparisons(curves: list[tuple[np.ndarray, np.ndarray]]) -> Iterator[Claim]:
    """`curves` holds the runs of GPE and of PE for each panel of the grid."""
    for i in (0, 4, 5):
        ours, theirs = (late_rise(runs, GRID[i].period) for runs in curves[i])
        measured = f"late rise {ours:.0%} for GPE and {theirs:.0%} for PE"
        yield Claim(f"Panel {i + 1}: PE saturates before GPE", measured, theirs < ours)
    for i in (1, 3):
        ours, theirs = (runs.std(axis=0).mean() for runs in curves[i])
        measured = f"deviation {ours:.3f} for GPE and {theirs:.3f} for PE"
        yield Claim(f"Panel {i + 1}: PE varies more between runs", measured, theirs > ours)

    apart = [np.sqrt(np.mean((ours - theirs).mean(axis=0) ** 2)) for ours, theirs in curves]
    yield Claim(
        "At window 30, PE is closest to GPE with delays 1 to 10",
        f"distance {apart[2]:.3f}; {apart[0]:.3f} with delay 1, {apart[3]:.3f} with delay 10",
        apart[2] < min(apart[0], apart[3]),
    )
    yield Claim(
        "That match worsens at windows 45 and 60",
        f"distances {apart[4]:.3f} and {apart[5]:.3f}",
        apart[2] < min(apart[4], apart[5]),
    )
    rising = [
        np.all(np.diff(by_period(ours, panel.period)) > 0)
        for panel, (ours, _) in zip(GRID, curves, strict=True)
    ]
    yield Claim(
        "GPE follows the noise at every order, window, period and variance",
        f"it rises from each period to the next in {sum(rising)} of {len(GRID)} panels",
        all(rising),
    )


def run(rng: np.random.Generator) -> Iterator[Claim]:
    x = {(p, variance): signals(p, variance, rng) for p in (60, 120) for variance in (1, 4)}
    figure, ax = panels(1, 1)
    draw_runs(ax, np.arange(1, 601), x[60, 1], "black")
    ax.set(title="P = 60, variance 1", xlabel="time")
    save(figure, "growing-signals")
    yield from scans(x)

    curves = []
    figure, axes = panels(3, 3)
    for number, (ax, panel) in enumerate(zip(axes.flat, GRID, strict=True), 1):
        runs = x[panel.period, panel.variance]
        ours = gpe.rolling(runs, panel.k, panel.window)
        theirs = gpe.rolling_pe(runs, panel.k, panel.window, panel.delay)
        times = np.arange(panel.window, runs.shape[1] + 1)
        draw_runs(ax, times, theirs, gpe.plot.PE_COLOR, "PE")
        draw_runs(ax, times, ours, gpe.plot.GPE_COLOR, "GPE")
        ax.set_title(f"{number}. {panel}", fontsize="medium")
        curves.append((ours, theirs))
    axes[0, 0].legend()
    save(figure, "growing")
    yield from comparisons(curves)
