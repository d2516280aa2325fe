"""Which window? Mean rolling GPE against the window size, and the minimum of that curve.

A size costs one pass over a short input, and a fixed sample of windows from a long one.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count, groupby
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from gpe import _trials
from gpe._checks import flag, integers
from gpe._config import require_memory
from gpe._engine import run
from gpe._input import DEFAULT_AXIS, Input, other_axis
from gpe._progress import Progress
from gpe._request import Request, Seed, Ties, subsets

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
    """

    k: int
    windows: NDArray[np.int64]
    mean: NDArray[np.float64]
    noise: NDArray[np.float64]
    best: int | None

    @property
    def suggested(self) -> tuple[int, int] | None:
        return None if self.best is None else (self.best, 2 * self.best)

    def __repr__(self) -> str:
        found = f"minimum at {self.best}, suggested windows {self.suggested}"
        scanned = f"k={self.k}, windows {self.windows[0]} to {self.windows[-1]}"
        return f"<WindowScan {scanned}: {'no clear minimum' if self.best is None else found}>"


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
        With ``windows``, ``mean``, ``noise``, ``best`` and ``suggested``.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(scale=0.3, size=1000)
    >>> gpe.scan_windows(np.sin(2 * np.pi * np.arange(1000) / 80) + noise, k=3)
    <WindowScan k=3, windows 9 to 500: minimum at 39, suggested windows (39, 78)>
    >>> gpe.scan_windows(noise, k=3)
    <WindowScan k=3, windows 9 to 500: no clear minimum>
    """
    request = subsets(k).measured({"ties": ties, "seed": seed})
    k, exact = request.order, flag("exact", exact)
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
                run(windowed(request, window), data).ravel()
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
    return WindowScan(k, grid, mean, noise, _minimum(grid, mean, noise, error))


def window_sizes(
    k: int, shape: tuple[int, ...], axis: int, windows: Iterable[int] | None
) -> list[int]:
    """The given `windows`, checked and ascending, or the default grid for series of `shape[-1]`."""
    length = shape[-1]
    if windows is not None:
        sizes = sorted(set(integers("windows", windows, k)))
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


def windowed(request: Request, window: int, stride: int = 1) -> Request:
    """`request` for the windows that have at least half of their points."""
    return request.windowed(window, stride, max(request.order, -(-window // 2)), pad=False)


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
    return run(windowed(request, window, stride=window), sample)


def _minimum(
    windows: NDArray[np.int64],
    mean: NDArray[np.float64],
    noise: NDArray[np.float64],
    error: NDArray[np.float64],
) -> int | None:
    """The clear minimum. Depth below noise picks the dip: a later, shallow one is only its echo."""
    known = ~np.isnan(mean - noise)
    windows, mean, depth = windows[known], mean[known], (noise - mean)[known]
    significant = depth > _STANDARD_ERRORS * error[known]
    if not significant.any():
        return None
    dip = int(np.argmax(np.where(significant, depth, 0)))
    recovered = windows[dip:][depth[dip:] <= depth[dip] / 2]
    if depth[0] >= depth[dip] or not recovered.size:
        return None
    # The noise curve rises, so the mean's own minimum is at the dip or somewhat before it.
    first = int(np.searchsorted(windows, windows[dip] / 2))
    lowest = first + int(np.argmin(mean[first : dip + 1]))
    if lowest > first:
        return int(windows[lowest])
    # A curve recovers near the period. Long before that, a shoulder says nothing about it.
    return int(windows[dip]) if recovered[0] <= 2.5 * windows[dip] else None
