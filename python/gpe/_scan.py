"""Which window? Mean rolling GPE against the window size, and the minimum of that curve.

A size costs one pass over a short input, and a fixed sample of windows from a long one.
"""

import math
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count, groupby
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from gpe import _extents, _ties, _trials
from gpe._checks import as_ints, flag, integer
from gpe._config import require_memory
from gpe._engine import run_one
from gpe._input import DEFAULT_AXIS, Input, other_axis
from gpe._options import Seed, Ties
from gpe._progress import Progress
from gpe._request import Request, measuring, subsets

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
    """

    k: int
    windows: NDArray[np.int64]
    mean: NDArray[np.float64]
    noise: NDArray[np.float64]
    best: int | None
    advice: str = ""

    @property
    def suggested(self) -> tuple[int, int] | None:
        return None if self.best is None else (self.best, 2 * self.best)

    def __repr__(self) -> str:
        found = f"minimum at {self.best}, suggested windows {self.suggested}"
        scanned = f"k={self.k}, windows {self.windows[0]} to {self.windows[-1]}"
        summary = f"<WindowScan {scanned}: {'no clear minimum' if self.best is None else found}>"
        return "\n".join([summary, *textwrap.wrap(self.advice, 88)])


def scan_windows(
    x: ArrayLike,
    k: int,
    windows: Iterable[int] | None = None,
    *,
    exact: bool = False,
    axis: int = DEFAULT_AXIS,
    ties: Ties = "time",
    seed: Seed = 0,
) -> WindowScan:
    """Mean rolling GPE against the window size. On a noisy cycle it dips near half the period.

    A minimum is clear if the curve lies four standard errors below that of shuffles, is nearer to
    it at the first size, and recovers at least half of the way at a later one. Where the rise of
    short windows flattens the dip into a shoulder, `best` is the size furthest below the shuffles,
    provided that the curve has recovered by 2.5 times that size.

    Parameters
    ----------
    x : array_like
        A series, or a batch of realisations that are averaged. A window with gaps counts if half of
        its points are present. A Dask array is computed.
    k, axis, ties
        As for `rolling`.
    windows : sequence of int, optional
        The sizes. By default they grow by 7% from the first with ten subsets for each pattern to
        half the series, but not past 16384, 16384, 2048, 512, 96 or 48 for `k` from 2 to 7.
    exact : bool
        Average every window, even of an input over 32 times that limit. Otherwise such an input
        gives 32 to 1,024 windows of each size, and the time does not grow with it.
    seed : int or Generator, optional
        The seed of the shuffles and of random ties. ``None`` draws a new one.

    Returns
    -------
    WindowScan
        With ``windows``, ``mean``, ``noise``, ``best``, ``suggested`` and ``advice``.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(scale=0.3, size=1000)
    >>> gpe.scan_windows(np.sin(2 * np.pi * np.arange(1000) / 80) + noise, k=3)
    <WindowScan k=3, windows 9 to 500: minimum at 39, suggested windows (39, 78)>
    >>> gpe.scan_windows(noise, k=3)
    <WindowScan k=3, windows 9 to 500: no clear minimum>
    No window is clearly more ordered than shuffled data...
    """
    request, k = plain_request(k, ties, seed)
    exact = flag("exact", exact)
    data = _trials.load(x, axis)
    length, points = data.values.shape[-1], data.values.size
    sizes = window_sizes(k, data.values.shape, axis, windows)
    if not points:
        raise ValueError(f"x must hold at least one series, got the shape {data.values.shape}")
    budget = _FEWEST * LARGEST[k]
    exact = exact or points <= budget
    require_memory(32 * _FEWEST * sizes[-1], f"a sample of windows of {sizes[-1]} points")
    for _, group in groupby(sizes, int.bit_length):
        # Sizes within a factor of two are costed together, as the largest of them.
        octave = list(group)
        window, advice = octave[-1], "Scan fewer or shorter windows"
        samples = 2 * len(octave) * _sample_size(budget, window)
        _trials.require_time(windowed(request, window), samples, window, advice)
        if exact:
            passes = len(octave) * points // length
            _trials.require_time(windowed(request, window), passes, length, advice)

    values, gaps = data.values.reshape(-1, length), _trials.missing(data).reshape(-1, length)
    data = Input(values, gaps if gaps.any() else None)
    # Noise needs to be known only a few times as well as the input itself is.
    budget = min(budget, 8 * points)
    enough = max(_sample_size(budget, window) * window for window in sizes)
    shuffles = _trials.shuffled(values, gaps, -(-enough // points), np.random.default_rng(seed))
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
            mean[i], noise[i] = _trials.present_mean(own), _trials.present_mean(null)
            # Windows that overlap say no more than the disjoint ones among them.
            independent = max(min(points / window, own.size) * np.mean(~np.isnan(own)), 1)
            variance = _trials.present_mean((null - noise[i]) ** 2)
            error[i] = np.sqrt(variance * (1 / independent + 1 / each))
            progress((i + 1) / len(sizes))
    grid = np.array(sizes, np.int64)
    best, advice = _minimum(grid, mean, noise, error)
    sample = data.viewed(lambda a: a[:64, : 2**16])
    share = _trials.present_mean(_ties.tie_share(sample, sizes[0]))  # type: ignore[arg-type]
    if note := _ties.note(float(share), ties):
        advice = f"{advice} At the first size, {note}.".strip()
    return WindowScan(k, grid, mean, noise, best, advice)


def window_sizes(
    k: int, shape: tuple[int, ...], axis: int, windows: Iterable[int] | None
) -> list[int]:
    """The given `windows`, checked and ascending, or the default grid for series of `shape[-1]`."""
    length = shape[-1]
    if windows is not None:
        sizes = sorted({integer("windows", size, k) for size in as_ints("windows", windows)})
        if sizes[-1] > length:
            raise ValueError(
                f"windows must be at most the {length} points of x, got {sizes[-1]}"
                + other_axis(shape, axis, sizes[-1])
            )
        return sizes
    first = next(w for w in count(k) if math.comb(w, k) >= 10 * math.factorial(k))
    last = min(length // 2, LARGEST[k])
    if last < first:
        raise ValueError(
            f"x has {length} points, but the default windows for k={k} need at least {2 * first}; "
            "lower k, or pass windows" + other_axis(shape, axis, 2 * first)
        )
    steps = math.ceil(10 * math.log2(last / first)) + 1
    return sorted({round(size) for size in np.geomspace(first, last, steps)})


def plain_request(k: int, ties: Ties, seed: Seed) -> tuple[Request, int]:
    """The request for the GPE of a whole series, and its order, once that has been checked."""
    request = measuring(subsets(k), _extents.whole(True), {"ties": ties, "seed": seed})
    return request, request.checked().shortest[0]


def windowed(request: Request, window: int, stride: int = 1) -> Request:
    """`request` for the windows that have at least half of their points."""
    return request._replace(extent=_extents.fixed(window, stride, -(-window // 2), False, {}))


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
