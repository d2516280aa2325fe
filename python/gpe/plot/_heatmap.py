"""Rolling entropy by time and window size."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpe._analysis.scan import window_sizes
from gpe._input.reader import read
from gpe._input.times import read_times
from gpe._run.progress import Progress
from gpe._run.runner import prepare, results
from gpe._settings import require_hours, require_memory
from gpe._spec import functions
from gpe._spec.checks import real
from gpe._spec.durations import is_number, parse
from gpe._spec.plots import Heatmap
from gpe._spec.types import RISING_MEASURES
from gpe.plot._drawing import GREY, new_axes, note_ties, order_text, plain_ticks, require_axes
from gpe.plot._signal import Signal, drawn, read_signal

#: A heat map has about this many columns at most.
_COLUMNS = 1000


def heatmap(call: Heatmap) -> Any:
    require_axes("ax", call.ax)
    space = call.subsets_or_tuples()
    function = functions.Rolling if call.delay is None else functions.RollingPe
    windows: Any = list(call.windows) if np.iterable(call.windows) else call.windows
    signal = read_signal(call, windows if isinstance(windows, list) else [])
    length = len(signal.values)
    if signal.by is None:
        sizes: list[Any] = window_sizes(space, (length,), -1, windows)
        centres = np.arange(0, length, math.ceil(length / _COLUMNS))
        placed = [{"window": own, "min_samples": -(-own // 2), "at": centres} for own in sizes]
        unit, points = "", sizes[0]
    else:
        by, unit = _as_numbers(signal)
        step = np.ptp(by) / max(length - 1, 1)
        if windows is None:
            sizes = [own * step for own in window_sizes(space, (length,), -1, None)]
        else:
            sizes = sorted({_length(own, unit) for own in windows})
        if not (sizes and sizes[0] > 0 and step > 0):
            raise ValueError("windows must be positive, and `by` must have two different times")
        centres = np.argsort(by, kind="stable")[:: math.ceil(length / _COLUMNS)]
        placed = [
            {"window": own, "min_samples": int(own / step / 2), "by": by, "at": by[centres]}
            for own in sizes
        ]
        points = max(int(sizes[0] / step), 2)
    require_memory(100 * len(sizes) * len(centres), f"a heat map of {len(sizes)} window sizes")

    shared = call.arguments | {"center": True, "full": True, "seed": call.tie_seed(), "by": None}
    jobs = [prepare(function(shared | own)) for own in placed]
    data = read(signal.values, use=jobs[0].work.value_use)
    seconds = sum(job.work.check(job.work.given(data)).seconds for job in jobs)
    require_hours(seconds / 3600, "this heat map", "Draw fewer or shorter windows")
    grid = np.empty((len(sizes), len(centres)))
    with Progress() as progress:
        for row, job in enumerate(jobs):
            grid[row] = results(job, data)[0]
            progress((row + 1) / len(jobs))

    ax = call.ax or new_axes((9, 3.5))
    ax.set_facecolor(GREY)
    times = drawn(signal.times)
    colors = "Reds" if call.measure in RISING_MEASURES else "Reds_r"
    across = np.append(times[centres], times[-1] if signal.by is None else times.max())
    mesh = ax.pcolormesh(across, _borders(sizes), grid, cmap=colors, rasterized=True)
    ax.set(yscale="log", ylabel=f"window ({unit})" if unit else "window")
    signal.label_time_axis(ax)
    note_ties(ax, call, signal.values, points)
    plain_ticks(ax.yaxis)
    name = call.measure if call.measure != "shannon" else "GPE" if call.delay is None else "PE"
    label = f"{name} ({order_text(call.k, call.span, call.delay)})"
    ax.figure.colorbar(mesh, ax=ax, label=label, pad=0.01)
    return ax


def _as_numbers(signal: Signal) -> tuple[NDArray[np.float64], str]:
    """The times that windows go by, and their unit: "s", or "" if they were plain numbers."""
    times = read_times("by", signal.by).data
    if times.missing.any():
        raise ValueError("`by` has a missing value; drop or fill it first")
    if times.values.dtype.kind not in "mM":
        return times.values.astype(float), ""
    return (times.values - times.values.min()) / np.timedelta64(1, "s"), "s"


def _length(window: Any, unit: str) -> float:
    if is_number(window) and not unit:
        return real("windows", window)
    duration = None if is_number(window) or not unit else parse(window, "windows")
    if duration is None or duration.months or duration.integers:
        wanted = "durations of a fixed length, such as '5m'" if unit else "numbers"
        raise ValueError(f"windows must be {wanted}, to go with `by`; got {window!r}")
    return duration.with_even_days().fixed / 1e9


def _borders(sizes: list[Any]) -> NDArray[np.float64]:
    """Cells meet at the geometric mean of their sizes, which a log axis shows as the middle."""
    own = np.array(sizes, float)
    ratios = (own[1] / own[0], own[-1] / own[-2]) if len(own) > 1 else (1.1, 1.1)
    padded = np.array([own[0] / ratios[0], *own, own[-1] * ratios[1]])
    borders: NDArray[np.float64] = np.sqrt(padded[:-1] * padded[1:])
    return borders
