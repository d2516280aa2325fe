"""Which window? Mean rolling GPE against the window size, and the minimum of that curve.

A size costs one pass over a short input, and a fixed sample of windows from a long one.
"""

import math
import textwrap
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from gpe._analysis import ties, trials
from gpe._analysis.trials import present_mean, run_one
from gpe._input.axes import other_axis
from gpe._input.data import Input
from gpe._run.progress import Progress
from gpe._settings import require_memory
from gpe._spec.analyses import ScanWindows
from gpe._spec.checks import MAX_LENGTH, as_ints, flag, integer
from gpe._spec.request import Request, Rolling, Subsets, Tuples
from gpe._spec.types import RISING_MEASURES

#: The largest default window of each order: one that takes a few milliseconds to count.
LARGEST = {2: 16384, 3: 16384, 4: 2048, 5: 512, 6: 96, 7: 48}

#: The fewest and most windows of a sample. The fewest, at the largest size, set its points.
_FEWEST, _MOST = 32, 1024

#: A clear minimum lies this many standard errors below noise.
_STANDARD_ERRORS = 4


@dataclass(frozen=True, eq=False, repr=False)
class WindowScan:
    """The result of `scan_windows`. Printed, it says what it found.

    Attributes
    ----------
    k : int
        The order.
    windows : ndarray
        The window sizes, ascending.
    mean : ndarray
        The mean rolling GPE at each size. NaN where no window has enough points.
    noise : ndarray
        The same for a sample of shuffles, which is low for short windows.
    best : int or None
        The size at the minimum, about half a period. ``None`` if there is no clear one.
    suggested : tuple of int, or None
        From `best` to twice that.
    advice : str
        Why there is no clear minimum and what to try, and a word on ties if there are many.
    span, measure
        As they were given.
    """

    k: int
    windows: NDArray[np.int64]
    mean: NDArray[np.float64]
    noise: NDArray[np.float64]
    best: int | None
    advice: str = ""
    span: int | None = None
    measure: str = "shannon"

    __module__ = "gpe"

    @property
    def suggested(self) -> tuple[int, int] | None:
        return None if self.best is None else (self.best, 2 * self.best)

    def __repr__(self) -> str:
        found = f"minimum at {self.best}, suggested windows {self.suggested}"
        order = f"k={self.k}" + ("" if self.span is None else f", span={self.span}")
        scanned = f"{order}, windows {self.windows[0]} to {self.windows[-1]}"
        summary = f"<WindowScan {scanned}: {'no clear minimum' if self.best is None else found}>"
        return "\n".join([summary, *textwrap.wrap(self.advice, 88)])


def scan_windows(call: ScanWindows) -> WindowScan:
    request, exact = call.request(), flag("exact", call.exact)
    request.checked()
    space = call.subsets()
    data = trials.load(call.x, call.axis)
    length, points = data.values.shape[-1], data.values.size
    sizes = window_sizes(space, data.values.shape, call.axis, call.windows)
    if not points:
        raise ValueError(f"x must hold at least one series, got the shape {data.values.shape}")
    budget = _FEWEST * _largest(space)
    exact = exact or points <= budget
    require_memory(32 * _FEWEST * sizes[-1], f"a sample of windows of {sizes[-1]} points")
    for _, group in groupby(sizes, int.bit_length):
        # Sizes within a factor of two are costed together, as the largest of them.
        octave = list(group)
        window, advice = octave[-1], "Scan fewer or shorter windows"
        samples = 2 * len(octave) * _sample_size(budget, window)
        trials.require_time(windowed(request, window), samples, window, advice)
        if exact:
            passes = len(octave) * points // length
            trials.require_time(windowed(request, window), passes, length, advice)

    values, gaps = data.values.reshape(-1, length), data.missing.reshape(-1, length)
    data = Input(values, gaps if gaps.any() else None)
    # Noise needs to be known only a few times as well as the input itself is.
    budget = min(budget, 8 * points)
    enough = max(_sample_size(budget, window) * window for window in sizes)
    shuffles = trials.shuffled(values, gaps, -(-enough // points), np.random.default_rng(call.seed))
    mean, noise, error = np.empty((3, len(sizes)))
    with Progress() as progress:
        for i, window in enumerate(sizes):
            each = _sample_size(budget, window)
            own = (
                run_one(windowed(request, window), data).ravel()
                if exact
                else _sample(request, data, window, each)
            )
            null = _sample(request, shuffles, window, each)
            mean[i], noise[i] = present_mean(own), present_mean(null)
            # Windows that overlap say no more than the disjoint ones among them.
            independent = max(min(points / window, own.size) * np.mean(~np.isnan(own)), 1)
            variance = present_mean((null - noise[i]) ** 2)
            error[i] = np.sqrt(variance * (1 / independent + 1 / each))
            progress((i + 1) / len(sizes))
    grid = np.array(sizes, np.int64)
    sign = -1 if call.measure in RISING_MEASURES else 1
    best, advice = _minimum(grid, sign * mean, sign * noise, error)
    sample = data.viewed(lambda a: a[:64, : 2**16])
    if note := ties.note(sample, space, call.ties, sizes[0]):
        advice = f"{advice} At the first size, {note}.".strip()
    return WindowScan(space.order, grid, mean, noise, best, advice, space.span, call.measure)


def _largest(space: Subsets | Tuples) -> int:
    """The largest default window. With a span or a delay, long windows are cheap."""
    has_reach = isinstance(space, Tuples) or (space.span or math.inf) < LARGEST[space.order]
    return LARGEST[2 if has_reach else space.order]


def _outcomes_in(space: Subsets | Tuples, window: int) -> int:
    """The subsets or the tuples that a window holds."""
    if isinstance(space, Tuples):
        delay: int = max(space.delays.content or [1])
        return window - (space.order - 1) * delay
    span = min(space.span or window, window)
    return math.comb(span, space.order) + (window - span) * math.comb(span - 1, space.order - 1)


def window_sizes(
    space: Subsets | Tuples, shape: tuple[int, ...], axis: int, windows: Iterable[int] | None
) -> list[int]:
    """The given `windows`, checked and ascending, or the default grid for series of `shape[-1]`."""
    length, k = shape[-1], space.order
    if windows is not None:
        sizes = sorted({integer("windows", size, k) for size in as_ints("windows", windows)})
        if sizes[-1] > length:
            raise ValueError(
                f"windows must be at most the {length} points of x, got {sizes[-1]}"
                + other_axis(shape, axis, sizes[-1])
            )
        return sizes
    enough = 10 * math.factorial(k)
    first = k + bisect_left(range(k, MAX_LENGTH), enough, key=partial(_outcomes_in, space))
    last = min(length // 2, max(_largest(space), first))
    if last < first:
        raise ValueError(
            f"x has {length} points, but the default windows for k={k} need at least {2 * first}; "
            "lower k, or pass windows" + other_axis(shape, axis, 2 * first)
        )
    steps = math.ceil(10 * math.log2(last / first)) + 1
    return sorted({round(size) for size in np.geomspace(first, last, steps)})


def windowed(request: Request, window: int, stride: int = 1) -> Request:
    """`request` for the windows that have at least half of their points."""
    return request._replace(extent=Rolling(window, stride, min_samples=-(-window // 2)))


def _sample_size(budget: int, window: int) -> int:
    return min(max(budget // window, _FEWEST), _MOST)


def _sample(request: Request, data: Input, window: int, size: int) -> NDArray[np.float64]:
    """The GPE of `size` windows spread over all series.

    Steps of the golden ratio cannot lock on to one phase of a cycle, as a stride can. They also put
    the windows of every size around the same places, which keeps the curve smooth.
    """
    length = data.values.shape[-1]
    places = np.arange(1, size + 1) * (math.sqrt(5) - 1) / 2 % 1 * data.values.size
    series, centres = np.divmod(places.astype(np.int64), length)
    starts = np.clip(centres - window // 2, 0, length - window)

    def joined(array: NDArray[Any]) -> NDArray[Any]:
        """End to end, since in a batch every window would get the same draws for its ties."""
        windows = sliding_window_view(array.reshape(-1, length), window, axis=-1)
        return np.ravel(windows[series, starts])

    sample = Input(joined(data.values), None if data.mask is None else joined(data.mask))
    return run_one(windowed(request, window, stride=window), sample)


def _minimum(
    windows: NDArray[np.int64],
    mean: NDArray[np.float64],
    noise: NDArray[np.float64],
    error: NDArray[np.float64],
) -> tuple[int | None, str]:
    """The clear minimum, or else why there is none.

    Depth below noise picks the dip: a later, shallow one is only its echo.
    """
    known = ~np.isnan(mean - noise)
    windows, mean, depth = windows[known], mean[known], (noise - mean)[known]
    significant = depth > _STANDARD_ERRORS * error[known]
    if not significant.any():
        return None, (
            "No window is clearly more ordered than shuffled data. Try a longer series or a lower "
            "k, or ask randomness_test with several spans whether there is any structure."
        )
    dip = int(np.argmax(np.where(significant, depth, 0)))
    recovered = windows[dip:][depth[dip:] <= depth[dip] / 2]
    if depth[0] >= depth[dip]:
        return None, (
            "The shortest window is the most ordered, as in a smooth or densely sampled signal, so "
            "no cycle stands out. Choose the window by how quickly you need to see a change, and "
            "try a span. To look for a slower cycle, average the signal in blocks first."
        )
    if not recovered.size:
        return None, (
            "Even the longest windows stay ordered, as under a trend, a drifting baseline or a "
            "cycle longer than they are. Remove the trend or pass longer windows. A span leaves "
            "out the distant points that carry it."
        )
    # The noise curve rises, so the mean's own minimum is at the dip or somewhat before it.
    first = int(np.searchsorted(windows, windows[dip] / 2))
    lowest = first + int(np.argmin(mean[first : dip + 1]))
    if lowest > first:
        return int(windows[lowest]), ""
    # A curve recovers near the period. Long before that, a shoulder says nothing about it.
    if recovered[0] <= 2.5 * windows[dip]:
        return int(windows[dip]), ""
    return None, (
        f"Order is strongest near a window of {windows[dip]}, but fades only by {recovered[0]}: "
        "too slowly for one cycle, as when events are short beside their period. Take a window "
        "about as long as the event of interest, or a span, or try k=3."
    )
