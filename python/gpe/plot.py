"""Plots, with matplotlib. Each function takes axes, or makes a figure, and returns the axes.

GPE is red and classical PE is blue. A plot says so if a tenth of its comparisons are ties.
"""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpe import _classical, _global, _trials
from gpe._checks import integer
from gpe._config import require_memory
from gpe._drawing import (
    INK,
    new_axes,
    note_ties,
    one_series,
    plain_ticks,
    point_times,
    require_axes,
    require_matplotlib,
    write_note,
)
from gpe._engine import run_one
from gpe._input import read
from gpe._options import Delay, Seed, Ties
from gpe._plane import complexity_bounds
from gpe._progress import Progress
from gpe._request import subsets_or_tuples, tie_seed
from gpe._scan import WindowScan, plain_request, window_sizes, windowed
from gpe._significance import null_threshold

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["GPE_COLOR", "PE_COLOR", "heatmap", "plane", "profile", "rolling", "scan"]

GPE_COLOR = "#c8102e"
PE_COLOR = "#1f5fbf"

#: A heat map has about this many columns at most.
_COLUMNS = 1000


def rolling(
    x: ArrayLike,
    k: int,
    window: int,
    *,
    delay: Delay | None = 1,
    alpha: float | None = 0.05,
    time: ArrayLike | None = None,
    stride: int = 1,
    min_samples: int | None = None,
    ties: Ties = "time",
    seed: Seed = None,
    axes: Sequence[Axes] | None = None,
) -> tuple[Axes, Axes]:
    """A signal above its rolling GPE and PE, each drawn where its window ends.

    Parameters
    ----------
    x : array_like
        One series.
    k, window, stride, min_samples, ties, seed
        As for `gpe.rolling`.
    delay : int, sequence of int, "all" or None
        The delay of PE. ``None`` leaves PE out.
    alpha : float or None
        Dash each curve's `gpe.null_threshold` for this chance. ``None`` leaves them out.
    time : array_like, optional
        The time of each point. Default: its position.
    axes : pair of Axes, optional
        For the signal and for the entropies.

    Returns
    -------
    pair of Axes

    Examples
    --------
    >>> signal, entropies = gpe.plot.rolling(np.sin(np.arange(200) / 5), k=3, window=20)
    >>> entropies.get_ylabel()
    'entropy (k=3, window 20)'
    """
    require_matplotlib()
    if axes is not None:
        if not isinstance(axes, list | tuple | np.ndarray) or len(axes) != 2:
            raise TypeError(f"axes must be a pair of matplotlib Axes, got {axes!r}")
        require_axes("axes", *axes)
    series = one_series(x)
    times = point_times(time, len(series))
    options: dict[str, Any] = {"stride": stride, "min_samples": min_samples}
    options |= {"ties": ties, "seed": seed}
    curves: list[tuple[str, str, Delay | None, NDArray[np.float64]]]
    curves = [("GPE", GPE_COLOR, None, _global.rolling(series, k, window, **options))]
    if delay is not None:
        values = _classical.rolling_pe(series, k, window, delay, **options)
        curves.append(("PE", PE_COLOR, delay, values))
    levels = {
        name: null_threshold(k, window, alpha, delay=lag)
        for name, _, lag, _ in curves
        if alpha is not None
    }

    top, bottom = new_axes((9, 4), nrows=2, sharex=True) if axes is None else axes
    top.plot(times, series, color=INK, linewidth=0.8)
    top.set_ylabel("signal")
    note_ties(top, series, window, ties)
    for place, (name, color, _, values) in enumerate(curves):
        style: dict[str, Any] = {"color": color, "zorder": 3 - place / 2}
        bottom.plot(times[window - 1 :: stride], values, linewidth=1.2, label=name, **style)
        if alpha is not None:
            label = f"{100 * alpha:g}% level of noise"
            bottom.axhline(levels[name], linestyle="--", linewidth=0.8, label=label, **style)
    bottom.set_ylabel(f"entropy (k={k}, window {window})")
    # In one row above the axes, where it hides no data.
    bottom.legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=4, frameon=False, fontsize="small"
    )
    return top, bottom


def profile(
    x: ArrayLike,
    k: int,
    *,
    span: int | None = None,
    delay: int | None = None,
    ties: Ties = "time",
    seed: Seed = None,
    ax: Axes | None = None,
) -> Axes:
    """The share of each pattern as a bar, with the pattern drawn below it. Noise is dashed.

    Parameters
    ----------
    x : array_like
        One series. Missing values are left out.
    k : int
        The order, from 2 to 5. Higher ones have too many patterns to draw.
    span, ties, seed
        As for `gpe.profile`.
    delay : int, optional
        Draw the classical `gpe.pe_profile` with this delay instead.
    ax : Axes, optional
        Where to draw.

    Returns
    -------
    Axes

    Examples
    --------
    >>> ax = gpe.plot.profile([1, 3, 2, 4], k=3)
    >>> [float(bar.get_height()) for bar in ax.patches]
    [0.5, 0.25, 0.25, 0.0, 0.0, 0.0]
    """
    require_matplotlib()
    require_axes("ax", ax)
    k = integer("k", k, 2, 5, "to draw each pattern")
    series = one_series(x)
    options: dict[str, Any] = {"nan_policy": "omit", "ties": ties, "seed": seed}
    if delay is None:
        counts, color = _global.profile(series, k, span=span, **options), GPE_COLOR
    elif span is None:
        counts, color = _classical.pe_profile(series, k, delay, **options), PE_COLOR
    else:
        raise ValueError(f"span is for GPE and delay for PE; got span={span} and delay={delay}")
    shares = counts.astype(np.float64)
    if not shares.sum() > 0:
        raise ValueError(f"x has too few points present for any pattern of k={k}")

    places = np.arange(len(shares))
    ax = ax or new_axes((min(3 + len(places) / 3.5, 20), 3))
    ax.bar(places, shares / shares.sum(), color=color)
    ax.axhline(1 / len(places), color=INK, linestyle="--", linewidth=0.8)
    note_ties(ax, series, span if delay is None else k, ties)
    ax.set(xticks=[], xlim=(-0.7, len(places) - 0.3))
    ax.set_ylabel("share of subsets" if delay is None else f"share of tuples, delay {delay}")
    # The glyphs are placed by data across, and by the height of the axes below them.
    style: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "clip_on": False}
    style |= {"color": INK, "linewidth": 0.8, "marker": "o", "markersize": 8 - 1.4 * k}
    for place, ranks in zip(places, _global.patterns(k), strict=True):
        heights = -0.15 + 0.11 * (ranks - 1) / (k - 1)
        ax.plot(place + np.linspace(-0.28, 0.28, k), heights, scalex=False, scaley=False, **style)
    return ax


def scan(result: WindowScan, *, ax: Axes | None = None) -> Axes:
    """The curve of `gpe.scan_windows` beside that of noise, with its minimum and suggested range.

    Parameters
    ----------
    result : WindowScan
        What `gpe.scan_windows` returned.
    ax : Axes, optional
        Where to draw.

    Returns
    -------
    Axes

    Examples
    --------
    >>> gpe.plot.scan(gpe.scan_windows(np.arange(100), k=3)).get_legend().get_title().get_text()
    'no clear minimum'
    """
    require_matplotlib()
    require_axes("ax", ax)
    if not isinstance(result, WindowScan):
        raise TypeError(f"result must come from gpe.scan_windows, got {type(result).__name__}")
    ax = ax or new_axes((6, 3.5))
    ax.plot(result.windows, result.mean, ".-", color=GPE_COLOR, markersize=4, label="signal")
    ax.plot(result.windows, result.noise, "--", color=INK, linewidth=0.8, label="shuffled")
    if result.suggested is not None:
        low, high = result.suggested
        label = f"suggested: {low} to {high}"
        ax.axvspan(low, high, color=GPE_COLOR, alpha=0.1, linewidth=0, label=label)
        ax.plot(low, result.mean[result.windows == low], "o", color=GPE_COLOR)
    ax.set(xscale="log", xlabel="window", ylabel=f"mean GPE (k={result.k})")
    plain_ticks(ax.xaxis)
    title = "no clear minimum" if result.best is None else None
    ax.legend(loc="lower right", frameon=False, fontsize="small", title=title)
    if result.advice:
        write_note(ax, textwrap.fill(result.advice, 80))
    return ax


def heatmap(
    x: ArrayLike,
    k: int,
    windows: Iterable[int] | None = None,
    *,
    time: ArrayLike | None = None,
    ties: Ties = "time",
    seed: Seed = None,
    ax: Axes | None = None,
) -> Axes:
    """Rolling GPE by time and window size, where red is ordered.

    Each window is drawn at its centre, so that an event stays in one column at every size. Of a
    long series about 1,000 evenly spaced windows of each size are drawn. Grey stands for a window
    that passes an end of the series, or lacks more than half of its points.

    Parameters
    ----------
    x, k, time, ties, seed
        As for `rolling`.
    windows : sequence of int, optional
        The sizes. Default: those of `gpe.scan_windows`.
    ax : Axes, optional
        Where to draw.

    Returns
    -------
    Axes

    Examples
    --------
    >>> gpe.plot.heatmap(np.sin(np.arange(300) / 9), k=3).get_ylabel()
    'window'
    """
    require_matplotlib()
    require_axes("ax", ax)
    request, k = plain_request(k, ties, seed)
    series = one_series(x)
    times, sizes = point_times(time, len(series)), window_sizes(k, series.shape, -1, windows)
    stride = math.ceil(len(series) / _COLUMNS)
    centres = np.arange(0, len(series), stride)
    require_memory(100 * len(sizes) * len(centres), f"a heat map of {len(sizes)} window sizes")
    middle = windowed(request, sizes[len(sizes) // 2], stride)
    _trials.require_time(middle, len(sizes), len(series), "Draw fewer or shorter windows")
    grid = np.full((len(sizes), len(centres)), np.nan)
    with Progress() as progress:
        # The largest size goes first, since it is the one that may be refused.
        for done, (row, window) in enumerate(zip(grid[::-1], sizes[::-1], strict=True), 1):
            first = math.ceil(window // 2 / stride)
            part = series[first * stride - window // 2 :]
            if len(part) >= window:
                values = run_one(windowed(request, window, stride), read(part))
                row[first : first + len(values)] = values
            progress(done / len(sizes))

    ax = ax or new_axes((9, 3.5))
    ax.set_facecolor("0.85")
    # Cells meet at the geometric mean of their sizes, which a log axis shows as the middle.
    padded = np.array([sizes[0] - 1, *sizes, sizes[-1] + 1], float)
    across, up = np.append(times[centres], times[-1]), np.sqrt(padded[:-1] * padded[1:])
    mesh = ax.pcolormesh(across, up, grid, cmap="Reds_r", vmax=1, rasterized=True)
    ax.set(yscale="log", ylabel="window")
    note_ties(ax, series, sizes[0], ties)
    plain_ticks(ax.yaxis)
    ax.figure.colorbar(mesh, ax=ax, label=f"GPE (k={k})", pad=0.01)
    return ax


def plane(
    x: ArrayLike,
    k: int,
    *,
    span: int | None = None,
    delay: int | None = None,
    label: str | None = None,
    ties: Ties = "time",
    seed: Seed = None,
    ax: Axes | None = None,
) -> Axes:
    """Complexity against entropy, between the curves of `gpe.complexity_bounds` [1]_.

    Parameters
    ----------
    x : array_like
        A series or a batch, with time last. Each is one point. Missing values are left out.
    k, span, ties, seed
        As for `gpe.entropy`.
    delay : int, optional
        Use the patterns of `gpe.pe` with this delay instead.
    label : str, optional
        The name of these points in the legend. Each label gets its own colour.
    ax : Axes, optional
        Where to draw. Its curves are drawn once for each order.

    Returns
    -------
    Axes

    References
    ----------
    .. [1] Rosso, Larrondo, Martin, Plastino and Fuentes, Physical Review Letters 99, 154102 (2007).

    Examples
    --------
    >>> gpe.plot.plane(np.arange(50), k=3, delay=1).collections[0].get_offsets().tolist()
    [[0.0, 0.0]]
    """
    require_matplotlib()
    require_axes("ax", ax)
    subsets_or_tuples(k, span, delay)
    options: dict[str, Any] = {"nan_policy": "omit", "ties": ties}
    options["seed"] = tie_seed({"ties": ties, "seed": seed})
    options |= {"span": span} if delay is None else {"delay": delay}
    function: Any = _global.entropy if delay is None else _classical.pe
    points = [np.ravel(function(x, k, measure=own, **options)) for own in ("shannon", "complexity")]

    ax = ax or new_axes((5, 4))
    if not any(line.get_gid() == f"bounds of k={k}" for line in ax.lines):
        for curve in complexity_bounds(k):
            ax.plot(*curve.T, color=INK, linewidth=0.8, gid=f"bounds of k={k}")
        note_ties(ax, x, span if delay is None else k, ties)
    color = None if label else GPE_COLOR if delay is None else PE_COLOR
    ax.scatter(points[0], points[1], s=14, color=color, label=label, zorder=3, clip_on=False)
    ax.set(xlim=(0, 1), xlabel=f"{'GPE' if delay is None else 'PE'} (k={k})", ylabel="complexity")
    ax.set_ylim(bottom=0)
    if label:
        ax.legend(frameon=False, fontsize="small")
    return ax
