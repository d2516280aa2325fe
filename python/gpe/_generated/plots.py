"""The plots of `gpe.plot`.

Generated from gpe/_spec by `make generate`. Do not edit.
"""

# mypy: disable-error-code="no-any-return"
# ruff: noqa: E501

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from gpe._spec import plots
from gpe._spec.options import DEFAULT_AXIS
from gpe._spec.public import LazyModule, public

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from gpe._spec import types as t
    from gpe.plot import _changes as _changes_module
    from gpe.plot import _connectivity as _connectivity_module
    from gpe.plot import _heatmap as _heatmap_module
    from gpe.plot import _patterns as _patterns_module
    from gpe.plot import _rolling as _rolling_module
else:
    _changes_module = LazyModule("gpe.plot._changes")
    _connectivity_module = LazyModule("gpe.plot._connectivity")
    _heatmap_module = LazyModule("gpe.plot._heatmap")
    _patterns_module = LazyModule("gpe.plot._patterns")
    _rolling_module = LazyModule("gpe.plot._rolling")

__all__ = [
    "changes",
    "connectivity",
    "heatmap",
    "plane",
    "profile",
    "rolling",
]


@public("gpe.plot")
def rolling(
    x: t.Data,
    k: int,
    window: t.Window,
    *,
    span: int | None = None,
    method: t.Method = "auto",
    delay: t.Delay | None = 1,
    weighted: t.Weighted = False,
    balance: float = 0.5,
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    stride: t.Window = 1,
    min_samples: int | None = None,
    by: Any = None,
    closed: t.Closed = "right",
    center: bool = False,
    at: Any = None,
    full: bool = False,
    ties: t.Ties = "time",
    seed: t.Seed = None,
    alpha: float | None = 0.05,
    time: Any = None,
    axes: Sequence[Axes] | None = None,
) -> tuple[Axes, Axes]:
    """A signal above its rolling GPE and PE, each drawn where its window ends, or at its centre.

    Grey marks the windows that gaps left without a result.

    Parameters
    ----------
    x : array_like
        One series. The index and the name of a Series or a DataArray label the axes.
    k : int
        The order: the number of points in a pattern, from 2 to 7.
    window : int or float or str or timedelta or np.timedelta64
        Give a result for each trailing window of this many positions. With `by` it is a length in
        time: a duration such as "5m" or "1mo", a timedelta, or a number in the unit of `by`. A
        point at time t then gets the points with ``t - window < time <= t``.
    span : int, optional
        Count only the subsets that fit in this many consecutive positions. ``span=k`` is classical
        permutation entropy. By default all subsets count.
    method : {"auto", "enumerate", "cells", "trees", "wavelet"}, default "auto"
        The counter of subsets. All give the same bits, and "auto" takes the quickest.
    delay : int or Iterable[int] or {"all"} or None, default 1
        The spacing of the points of PE. ``None`` leaves PE out.
    weighted : bool or {"variance", "amplitude"}, default False
        Count each tuple of PE by its "variance", which is what ``True`` means, or by its
        "amplitude". An infinite value then gives NaN.
    balance : float, default 0.5
        For "amplitude": the part of a weight that is the mean size of the tuple's points. The rest
        is the mean size of its steps.
    measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
        What is computed from the counts of the patterns.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result from 0 to 1.
    base : float, default 2
        The base of the logarithm, for a result that is not normalised.
    stride : int or float or str or timedelta or np.timedelta64, default 1
        The positions from one window to the next. With `by` it is a length in time, such as "1m",
        or 2.0 for numbers. Windows then end on each of its whole multiples, from the first time to
        the last.
    min_samples : int, optional
        The fewest points present for a result. By default a window of positions needs all its
        points, and anything else needs enough for one pattern.
    by : optional
        The time of each point, in any order: datetimes, dates, durations, integers or floats.
    closed : {"right", "left", "both", "none", "neither"}, default "right"
        Which ends of a window belong to it. "neither" is the same as "none".
    center : bool, default False
        Give each point the window around it, as Polars and pandas place that.
    at : optional
        Give results only for the windows at these moments, in their order. Without `by` they are
        positions.
    full : bool, default False
        Give no result for a window that reaches past either end of the series.
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent".
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.
    alpha : float or None, default 0.05
        Dash the level that noise passes with this chance: `gpe.null_threshold` for the median
        number of points in a window. Weighted PE has none. ``None`` leaves the levels out.
    time : optional
        The time at which each point is drawn. The default is `by`, or else the index of `x`, or
        else the positions. Dates as text must be written like "2024-01-31" or "2024-01-31 08:00".
    axes : Sequence[Axes], optional
        Where to draw the signal, and what goes below it.

    Returns
    -------
    pair of Axes

    Examples
    --------
    >>> signal, entropies = gpe.plot.rolling(np.sin(np.arange(200) / 5), k=3, window=20)
    >>> entropies.get_ylabel()
    'entropy (k=3, window 20)'
    """
    return _rolling_module.rolling(plots.Rolling(locals()))


@public("gpe.plot")
def heatmap(
    x: t.Data,
    k: int,
    windows: Iterable[t.Window] | None = None,
    *,
    span: int | None = None,
    method: t.Method = "auto",
    delay: t.Delay | None = None,
    weighted: t.Weighted = False,
    balance: float = 0.5,
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    by: Any = None,
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
    time: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """Rolling GPE or PE by time and window size. Dark red is the most ordered that the data has.

    Each window is drawn at its centre, so that an event stays in one column at every size. Of a
    long series about 1,000 evenly spaced windows of each size are drawn. Grey stands for a
    window that passes an end of the series, or lacks more than half of its points.

    Parameters
    ----------
    x : array_like
        One series. The index and the name of a Series or a DataArray label the axes.
    k : int
        The order: the number of points in a pattern, from 2 to 7.
    windows : Iterable[int or float or str or timedelta or np.timedelta64], optional
        The sizes: numbers of positions, or with `by` lengths in time. The default is the sizes of
        `gpe.scan_windows`.
    span : int, optional
        Count only the subsets that fit in this many consecutive positions. ``span=k`` is classical
        permutation entropy. By default all subsets count.
    method : {"auto", "enumerate", "cells", "trees", "wavelet"}, default "auto"
        The counter of subsets. All give the same bits, and "auto" takes the quickest.
    delay : int or Iterable[int] or {"all"}, optional
        Count the evenly spaced points of classical PE with this spacing, and not the subsets of
        GPE.
    weighted : bool or {"variance", "amplitude"}, default False
        Count each tuple of PE by its "variance", which is what ``True`` means, or by its
        "amplitude". An infinite value then gives NaN.
    balance : float, default 0.5
        For "amplitude": the part of a weight that is the mean size of the tuple's points. The rest
        is the mean size of its steps.
    measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
        What is computed from the counts of the patterns.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result from 0 to 1.
    base : float, default 2
        The base of the logarithm, for a result that is not normalised.
    by : optional
        The time of each point, in any order: datetimes, dates, durations, integers or floats.
    ties : {"time", "independent", "random", "equal"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent". For PE, "equal" gives them
        one rank, which makes more patterns: see `gpe.patterns`.
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.
    time : optional
        The time at which each point is drawn. The default is `by`, or else the index of `x`, or
        else the positions. Dates as text must be written like "2024-01-31" or "2024-01-31 08:00".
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
    return _heatmap_module.heatmap(plots.Heatmap(locals()))


@public("gpe.plot")
def profile(
    x: t.Data,
    k: int,
    *,
    span: int | None = None,
    delay: int | None = None,
    groups: Any = None,
    axis: int = DEFAULT_AXIS,
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
    ax: Axes | None = None,
) -> Axes:
    """The share of each pattern as a bar, with the pattern drawn below it. Noise is dashed.

    Parameters
    ----------
    x : array_like
        One series, or with `groups` a batch. A group is drawn as the mean share of its series.
        Missing values are left out.
    k : int
        The order, from 2 to 5, or with equal ties to 4. Higher ones have too many patterns to draw.
    span : int, optional
        Count only the subsets that fit in this many consecutive positions. ``span=k`` is classical
        permutation entropy. By default all subsets count.
    delay : int, optional
        Count the evenly spaced points of classical PE with this spacing, and not the subsets of
        GPE.
    groups : optional
        A label for each series of a batch. Each group gets its own colour.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    ties : {"time", "independent", "random", "equal"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent". For PE, "equal" gives them
        one rank, which makes more patterns: see `gpe.patterns`.
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.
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
    return _patterns_module.profile(plots.Profile(locals()))


@public("gpe.plot")
def plane(
    x: t.Data,
    k: int,
    *,
    span: int | None = None,
    delay: t.Delay | None = None,
    label: str | None = None,
    groups: Any = None,
    axis: int = DEFAULT_AXIS,
    ties: t.Ties = "time",
    seed: t.Seed = None,
    ax: Axes | None = None,
) -> Axes:
    """Complexity against entropy, between the curves of `gpe.complexity_bounds` [1]_.

    Parameters
    ----------
    x : array_like
        A series or a batch, whose lengths may differ. Each is one point. Missing values are left
        out.
    k : int
        The order: the number of points in a pattern, from 2 to 7.
    span : int, optional
        Count only the subsets that fit in this many consecutive positions. ``span=k`` is classical
        permutation entropy. By default all subsets count.
    delay : int or Iterable[int] or {"all"}, optional
        Count the evenly spaced points of classical PE with this spacing, and not the subsets of
        GPE.
    label : str, optional
        The name of all these points in the legend. Each label gets its own colour.
    groups : optional
        A label for each series of a batch. Each group gets its own colour.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent".
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.
    ax : Axes, optional
        Where to draw.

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
    return _patterns_module.plane(plots.Plane(locals()))


@public("gpe.plot")
def changes(
    x: t.Data,
    result: Any,
    *,
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    time: Any = None,
    axes: Sequence[Axes] | None = None,
) -> tuple[Axes, Axes]:
    """A signal with its change points, above its rolling entropy and that of each segment.

    Parameters
    ----------
    x : array_like
        One series. The index and the name of a Series or a DataArray label the axes.
    result : Any
        What `gpe.change_points` returned for `x`.
    measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
        What is computed from the counts of the patterns.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result from 0 to 1.
    base : float, default 2
        The base of the logarithm, for a result that is not normalised.
    time : optional
        The time at which each point is drawn. The default is the index of `x`, or else the
        positions.
    axes : Sequence[Axes], optional
        Where to draw the signal, and what goes below it.

    Returns
    -------
    pair of Axes

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=2000)
    >>> x[1000:] = x[1000:].cumsum()
    >>> signal, entropy = gpe.plot.changes(x, gpe.change_points(x, k=4, span=8, seed=0))
    >>> entropy.get_ylabel()
    'GPE (k=4, span 8)'
    """
    return _changes_module.changes(plots.Changes(locals()))


@public("gpe.plot")
def connectivity(
    matrix: t.Data,
    labels: Iterable[Any] | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """A matrix of `gpe.connectivity` in colours, from the channel of a row to that of a column.

    The diagonal is left out. Several matrices, such as those of epochs, are averaged.

    Parameters
    ----------
    matrix : array_like
        An array whose last two axes are channels, or the table that ``labels=True`` gives.
    labels : Iterable[Any], optional
        The name of each channel. The default is the names that `matrix` has, or else numbers.
    ax : Axes, optional
        Where to draw.

    Returns
    -------
    Axes

    Examples
    --------
    >>> x = dict(zip(["Fz", "Cz", "Pz"], np.random.default_rng(0).normal(size=(3, 500))))
    >>> ax = gpe.plot.connectivity(gpe.connectivity(x, k=3, labels=True))
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['Fz', 'Cz', 'Pz']
    """
    return _connectivity_module.connectivity(plots.Connectivity(locals()))
