"""The cost of a rolling step against the window, for each order and the medians. One thread."""

import math
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from pathlib import Path

import one_thread  # noqa: F401

import matplotlib.pyplot as plt
import numpy as np
from harness import ecg, in_child, main, medians, race, sorted_buffer_median, table
from numpy.typing import NDArray

import gpe

PICTURE = Path(__file__).parent.parent / "docs" / "images" / "window-cost.png"
#: From 8 to 10,000, each about a tenth longer than the last.
WINDOWS = sorted({round(window) for window in np.geomspace(8, 10_000, 76)})
ORDERS = range(2, 8)
#: A timed call takes about this many seconds, unless two windows' worth of steps take longer.
SHORTEST_CALL = 0.01
#: A curve ends at the window whose call takes longer than this.
LONGEST_CALL = 2.0
#: After the first, so many more sweeps time every window. Only the first of them takes slow calls.
SWEEPS = 3
#: Neighbours that differ by more are timed again in turns, since a slow spell may have hit one.
SUSPECT_JUMP = 1.35

LIBRARIES = "fastest median of bottleneck, SciPy and Polars"
NUMBA = "median of a sorted buffer, in Numba"


@dataclass
class Timing:
    """One order at one window."""

    k: int
    window: int
    x: NDArray[np.float64] = field(repr=False)
    nanos: float = math.inf

    @property
    def steps(self) -> int:
        return len(self.x) - self.window + 1

    @property
    def is_quick(self) -> bool:
        return 1e-9 * self.nanos * self.steps < 5 * SHORTEST_CALL

    def call(self) -> object:
        return gpe.rolling(self.x, self.k, self.window)

    def note(self, seconds: float) -> None:
        self.nanos = min(self.nanos, 1e9 * seconds / self.steps)


def steps_for(window: int, nanos: float) -> int:
    return max(2 * window, int(1e9 * SHORTEST_CALL / nanos))


def timed(k: int, window: int, x: NDArray[np.float64], nanos: float) -> Timing:
    """A first timing, of a call that is sized for steps of about `nanos`."""
    timing = Timing(k, window, x[: window - 1 + steps_for(window, nanos)])
    timing.note(*race(timing.call, rounds=1))
    return timing


def curve(k: int, x: NDArray[np.float64]) -> dict[int, float]:
    """The nanoseconds of a step at each window, as far as a call stays short enough."""
    timings, nanos = [], 1_000.0
    # The first window is sized by its own time, as the others are by that of the one before.
    for _ in range(2):
        nanos = timed(k, WINDOWS[0], x, nanos).nanos
    for window in WINDOWS:
        if 1e-9 * nanos * steps_for(window, nanos) > LONGEST_CALL:
            break
        timings.append(timed(k, window, x, nanos))
        nanos = timings[-1].nanos
    for sweep in range(SWEEPS):
        for timing in timings:
            if timing.is_quick or sweep == 0:
                timing.note(*race(timing.call, rounds=2 if timing.is_quick else 1))
    for pair in pairwise(timings):
        if not 1 / SUSPECT_JUMP < pair[1].nanos / pair[0].nanos < SUSPECT_JUMP:
            times = race(*(own.call for own in pair), rounds=7 if pair[1].is_quick else 1)
            for timing, seconds in zip(pair, times, strict=True):
                timing.note(seconds)
    return {timing.window: timing.nanos for timing in timings}


def steepest(k: int, shorter: int, longer: int, nanos: float) -> tuple[int, float]:
    """By bisection, the window between two at which one more point costs most, and that ratio."""
    x, steps = ecg(), steps_for(1, nanos) + 64

    def ratios(*windows: int) -> list[float]:
        calls = (partial(gpe.rolling, x[: window - 1 + steps], k, window) for window in windows)
        return [after / before for before, after in pairwise(race(*calls, rounds=3))]

    while longer - shorter > 1:
        middle = (shorter + longer) // 2
        first, second = ratios(shorter, middle, longer)
        shorter, longer = (shorter, middle) if first > second else (middle, longer)
    return shorter, ratios(shorter, longer)[0]


def measure_curve(name: str | int) -> list[tuple[int, float]]:
    """The curve of an order or of a median, as pairs of a window and nanoseconds."""
    x = ecg()
    if isinstance(name, int):
        return list(curve(name, x).items())
    found = []
    for window in WINDOWS[::3]:
        own = x[: 20_000 + 5 * window]
        calls = [partial(sorted_buffer_median(), own, window)]
        seconds = race(*(calls if name == NUMBA else medians(own, window).values()))
        found.append((window, 1e9 * min(seconds) / len(own)))
    return found


def draw(curves: dict[str | int, list[tuple[int, float]]]) -> None:
    figure, axes = plt.subplots(figsize=(8, 4.8), layout="constrained")
    for name, points in curves.items():
        if isinstance(name, int):
            (line,) = axes.loglog(*zip(*points, strict=True))
            axes.annotate(f" k = {name}", points[-1], color=line.get_color(), va="center")
        else:
            style = "--" if name == LIBRARIES else ":"
            axes.loglog(*zip(*points, strict=True), style, color="black", label=name)
    axes.set(xlabel="window", ylabel="nanoseconds for one window", xlim=(8, 20_000))
    axes.set_title("Rolling GPE of an ECG, with AVX2 on one thread")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    figure.savefig(PICTURE, dpi=110)


def jumps() -> None:
    """Where one more point in the window costs over 1.5 times as much. It draws the picture too."""
    names: list[str | int] = [*ORDERS, LIBRARIES, NUMBA]
    curves = {name: in_child(measure_curve, name, GPE_SIMD="avx2") for name in names}
    draw(curves)
    rows = []
    for k in ORDERS:
        steps = [
            (max(after / before, before / after), shorter, longer, before)
            for (shorter, before), (longer, after) in pairwise(curves[k])
        ]
        located = [
            in_child(steepest, k, *own[1:], GPE_SIMD="avx2") for own in steps if own[0] > 1.5
        ]
        above = [f"{window:,} ({ratio:.1f})" for window, ratio in located if ratio > 1.5]
        rows.append([k, curves[k][-1][0], max(steps)[0], ", ".join(above) or "none"])
    header = [
        "k",
        "longest window",
        "largest ratio in the picture",
        "jumps above 1.5, after window",
    ]
    table(header, rows)


if __name__ == "__main__":
    main(jumps)
