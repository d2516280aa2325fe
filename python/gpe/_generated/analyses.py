"""The analyses of `gpe`.

Generated from gpe/_spec by `make generate`. Do not edit.
"""

# mypy: disable-error-code="no-any-return"
# ruff: noqa: E501

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, overload

import polars as pl

from gpe._analysis.changes import ChangeResult
from gpe._analysis.independence import IndependenceResult
from gpe._analysis.intervals import IntervalResult
from gpe._analysis.randomness import RandomnessResult
from gpe._analysis.scan import WindowScan
from gpe._spec import analyses
from gpe._spec.options import DEFAULT_AXIS
from gpe._spec.public import LazyModule, public

if TYPE_CHECKING:
    from gpe._analysis import changes as _changes_module
    from gpe._analysis import connectivity as _connectivity_module
    from gpe._analysis import dependence as _dependence_module
    from gpe._analysis import independence as _independence_module
    from gpe._analysis import intervals as _intervals_module
    from gpe._analysis import randomness as _randomness_module
    from gpe._analysis import scan as _scan_module
    from gpe._analysis import threshold as _threshold_module
    from gpe._spec import types as t
else:
    _changes_module = LazyModule("gpe._analysis.changes")
    _connectivity_module = LazyModule("gpe._analysis.connectivity")
    _dependence_module = LazyModule("gpe._analysis.dependence")
    _independence_module = LazyModule("gpe._analysis.independence")
    _intervals_module = LazyModule("gpe._analysis.intervals")
    _randomness_module = LazyModule("gpe._analysis.randomness")
    _scan_module = LazyModule("gpe._analysis.scan")
    _threshold_module = LazyModule("gpe._analysis.threshold")

__all__ = [
    "ChangeResult",
    "IndependenceResult",
    "IntervalResult",
    "RandomnessResult",
    "WindowScan",
    "change_points",
    "confidence_interval",
    "connectivity",
    "dependence",
    "independence_test",
    "null_threshold",
    "randomness_test",
    "scan_windows",
]


@public("gpe")
def scan_windows(
    x: t.Data,
    k: int,
    windows: Iterable[int] | None = None,
    *,
    exact: bool = False,
    span: int | None = None,
    method: t.Method = "auto",
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    axis: int = DEFAULT_AXIS,
    ties: t.Ties = "time",
    seed: t.Seed = 0,
) -> WindowScan:
    """Mean rolling GPE against the window size. On a noisy cycle it dips near half the period.

    A minimum is clear if the curve lies four standard errors below that of shuffles, is nearer
    to it at the first size, and recovers at least half of the way at a later one. Where the
    rise of short windows flattens the dip into a shoulder, `best` is the size furthest below
    the shuffles, provided that the curve has recovered by 2.5 times that size. For a measure
    that structure raises, such as "complexity", the scan seeks a maximum in the same way.

    Parameters
    ----------
    x : array_like
        A series, or a batch of realisations that are averaged. A window with gaps counts if half of
        its points are present.
    k : int
        The order: the number of points in a pattern, from 2 to 7.
    windows : Iterable[int], optional
        The sizes. By default they grow by 7% from the first with ten subsets for each pattern to
        half the series. Without a `span` they stop at 16384, 16384, 2048, 512, 96 or 48 for `k`
        from 2 to 7.
    exact : bool, default False
        Average every window, even of an input over 32 times that limit. Otherwise such an input
        gives 32 to 1,024 windows of each size, and the time does not grow with it.
    span : int, optional
        Count only the subsets that fit in this many consecutive positions. ``span=k`` is classical
        permutation entropy. By default all subsets count.
    method : {"auto", "enumerate", "cells", "trees", "wavelet"}, default "auto"
        The counter of subsets. All give the same bits, and "auto" takes the quickest.
    measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
        What is computed from the counts of the patterns.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result from 0 to 1.
    base : float, default 2
        The base of the logarithm, for a result that is not normalised.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent".
    seed : int or np.random.Generator or None, default 0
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
    return _scan_module.scan_windows(analyses.ScanWindows(locals()))


@overload
def randomness_test(
    x: t.Data,
    k: int,
    *,
    window: int | None = None,
    span: int | Iterable[int | None] | None = None,
    delay: t.Delay | None = None,
    null: Literal["shuffle", "linear"] | t.Surrogate = "shuffle",
    n_resamples: int = 999,
    alternative: t.Alternative | None = None,
    axis: int = DEFAULT_AXIS,
    nan_policy: t.NanPolicy = "propagate",
    measure: t.Measure = "shannon",
    q: float | None = None,
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
    labels: Literal[False] = False,
) -> RandomnessResult: ...
@overload
def randomness_test(
    x: t.Data,
    k: int,
    *,
    window: int | None = None,
    span: int | Iterable[int | None] | None = None,
    delay: t.Delay | None = None,
    null: Literal["shuffle", "linear"] | t.Surrogate = "shuffle",
    n_resamples: int = 999,
    alternative: t.Alternative | None = None,
    axis: int = DEFAULT_AXIS,
    nan_policy: t.NanPolicy = "propagate",
    measure: t.Measure = "shannon",
    q: float | None = None,
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
    labels: Literal[True],
) -> pl.DataFrame: ...
@overload
def randomness_test(
    x: t.Data,
    k: int,
    *,
    window: int | None = None,
    span: int | Iterable[int | None] | None = None,
    delay: t.Delay | None = None,
    null: Literal["shuffle", "linear"] | t.Surrogate = "shuffle",
    n_resamples: int = 999,
    alternative: t.Alternative | None = None,
    axis: int = DEFAULT_AXIS,
    nan_policy: t.NanPolicy = "propagate",
    measure: t.Measure = "shannon",
    q: float | None = None,
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
    labels: bool = False,
) -> RandomnessResult | pl.DataFrame: ...
@public("gpe")
def randomness_test(
    x: t.Data,
    k: int,
    *,
    window: int | None = None,
    span: int | Iterable[int | None] | None = None,
    delay: t.Delay | None = None,
    null: Literal["shuffle", "linear"] | t.Surrogate = "shuffle",
    n_resamples: int = 999,
    alternative: t.Alternative | None = None,
    axis: int = DEFAULT_AXIS,
    nan_policy: t.NanPolicy = "propagate",
    measure: t.Measure = "shannon",
    q: float | None = None,
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
    labels: bool = False,
) -> RandomnessResult | pl.DataFrame:
    """Test whether a series is more than noise, by comparing its GPE or PE with that of
    surrogates.

    Surrogates are series for which the `null` hypothesis holds. They keep the values of the
    series, so the test is valid with ties. Of several spans, the one p-value allows for the
    choice: it compares the least p-value of any span with the least that each surrogate has
    [1]_.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series that are each analysed by themselves. Their lengths may
        differ.
    k : int
        The order: the number of points in a pattern, from 2 to 7, or with a `delay` to 16.
    window : int, optional
        Test the mean of `rolling` GPE, and not the GPE of the whole series. That one sees a trend
        or a single swing, but cycles cancel out in it. For a cycle, pass about half its period.
    span : int or Iterable[int or None], optional
        Count only the subsets that fit in this many consecutive positions. Several, such as ``[4,
        8, 16, 32]``, look for structure at all those ranges at once.
    delay : int or Iterable[int] or {"all"}, optional
        Count the evenly spaced points of classical PE with this spacing, and not the subsets of
        GPE.
    null : {"shuffle", "linear"} or Callable[[Any, np.random.Generator], ArrayLike], default "shuffle"
        The null hypothesis. For "shuffle" every order of the values is equally likely, as in
        independent noise. For "linear" the series is a monotone function of Gaussian noise with any
        spectrum. A function ``null(x, rng)`` returns your own surrogate of one series.
    n_resamples : int, default 999
        The number of surrogates.
    alternative : {"less", "greater", "two-sided"}, optional
        How the series differs from its surrogates. The default is the side that structure moves the
        measure to: "less" for an entropy, and "greater" for "complexity", "irreversibility",
        "missing" and "fisher".
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    nan_policy : {"propagate", "omit", "raise"}, default "propagate"
        Whether a missing value gives NaN, is left out, or raises `ValueError`. With "omit" the gaps
        stay where they are, and a window counts the points that it has.
    measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
        What is computed from the counts of the patterns.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    ties : {"time", "independent", "random", "equal"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent". For PE, "equal" gives them
        one rank, which makes more patterns: see `gpe.patterns`.
    seed : int or np.random.Generator, optional
        The seed of the resampling and of random ties. ``None`` draws a new one.
    labels : bool, default False
        Return a Polars table in place of the result. Its first columns name each series by what `x`
        knows: a frame's columns, a dictionary's keys, xarray's coordinates, or MNE's epochs and
        channels.

    Returns
    -------
    RandomnessResult
        With ``statistic``, ``pvalue``, ``null_distribution``, ``span`` and ``tie_share``.

    References
    ----------
    .. [1] Westfall and Young, Resampling-Based Multiple Testing, Wiley (1993).

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=200)
    >>> gpe.randomness_test(noise, k=3, seed=0).pvalue > 0.05
    True
    >>> gpe.randomness_test(noise + np.sin(np.arange(200) / 3), k=3, window=10, seed=0).pvalue
    0.001
    >>> gpe.randomness_test(noise + np.sin(np.arange(200) / 3), 3, span=[4, 8, 16], seed=0).pvalue
    0.001

    A moving average is not random in its order, but it is linear.

    >>> smooth = np.convolve(noise, np.ones(5), "valid")
    >>> gpe.randomness_test(smooth, k=3, delay=1, seed=0).pvalue
    0.001
    >>> gpe.randomness_test(smooth, k=3, delay=1, null="linear", seed=0).pvalue > 0.05
    True
    """
    return _randomness_module.randomness_test(analyses.RandomnessTest(locals()))


@public("gpe")
def null_threshold(
    k: int,
    window: int,
    alpha: float = 0.05,
    *,
    span: int | None = None,
    delay: t.Delay | None = None,
    n_resamples: int | None = None,
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    seed: t.Seed = 0,
) -> float:
    """The level that the GPE of a window of independent noise falls below with chance `alpha`.

    It is simulated, and holds for noise of any distribution without ties; compare tied data
    under ``ties="independent"``. The chance is for one window: among many, a share `alpha`
    falls below it. Where a short window has only a few possible values, the chance can be well
    below `alpha`.

    Parameters
    ----------
    k : int
        The order: the number of points in a pattern, from 2 to 7.
    window : int
        The number of points in a window.
    alpha : float, default 0.05
        The chance, between 0 and 1.
    span : int, optional
        Count only the subsets that fit in this many consecutive positions. ``span=k`` is classical
        permutation entropy. By default all subsets count.
    delay : int or Iterable[int] or {"all"}, optional
        Count the evenly spaced points of classical PE with this spacing, and not the subsets of
        GPE.
    n_resamples : int, optional
        The number of simulated windows. The default is ``100 / alpha``, and at least 9,999.
    measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
        What is computed from the counts of the patterns.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result from 0 to 1.
    base : float, default 2
        The base of the logarithm, for a result that is not normalised.
    seed : int or np.random.Generator or None, default 0
        The seed of the simulation. ``None`` draws a new one.

    Returns
    -------
    float

    Examples
    --------
    >>> threshold = gpe.null_threshold(k=4, window=30)
    >>> noise = np.random.default_rng(1).normal(size=300_000)
    >>> round(float(np.mean(gpe.rolling(noise, k=4, window=30) < threshold)), 2)
    0.05
    """
    return _threshold_module.null_threshold(analyses.NullThreshold(locals()))


@overload
def confidence_interval(
    x: t.Data,
    k: int,
    *,
    span: int | None = None,
    delay: int | None = None,
    confidence_level: float = 0.95,
    block: int | None = None,
    n_resamples: int = 999,
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    axis: int = DEFAULT_AXIS,
    nan_policy: t.NanPolicy = "propagate",
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
    labels: Literal[False] = False,
) -> IntervalResult: ...
@overload
def confidence_interval(
    x: t.Data,
    k: int,
    *,
    span: int | None = None,
    delay: int | None = None,
    confidence_level: float = 0.95,
    block: int | None = None,
    n_resamples: int = 999,
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    axis: int = DEFAULT_AXIS,
    nan_policy: t.NanPolicy = "propagate",
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
    labels: Literal[True],
) -> pl.DataFrame: ...
@overload
def confidence_interval(
    x: t.Data,
    k: int,
    *,
    span: int | None = None,
    delay: int | None = None,
    confidence_level: float = 0.95,
    block: int | None = None,
    n_resamples: int = 999,
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    axis: int = DEFAULT_AXIS,
    nan_policy: t.NanPolicy = "propagate",
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
    labels: bool = False,
) -> IntervalResult | pl.DataFrame: ...
@public("gpe")
def confidence_interval(
    x: t.Data,
    k: int,
    *,
    span: int | None = None,
    delay: int | None = None,
    confidence_level: float = 0.95,
    block: int | None = None,
    n_resamples: int = 999,
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    axis: int = DEFAULT_AXIS,
    nan_policy: t.NanPolicy = "propagate",
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
    labels: bool = False,
) -> IntervalResult | pl.DataFrame:
    """An interval for the PE or the span GPE of the process that a series comes from.

    It resamples blocks of pattern counts in a circle [1]_, so it keeps the dependence between
    nearby points, and makes no false patterns where blocks meet. The process must not change
    along the series. A warning says where the interval is known to be too narrow.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series that are each analysed by themselves. Their lengths may
        differ.
    k : int
        The order: the number of points in a pattern, from 2 to 7, or with a `delay` to 10.
    span : int, optional
        Count the subsets that fit in this many consecutive positions. Give this or a `delay`.
    delay : int, optional
        Count the evenly spaced points of classical PE with this spacing, and not the subsets of
        GPE.
    confidence_level : float, default 0.95
        The chance that the interval holds the true value.
    block : int, optional
        The points in a block. The default follows how long the patterns of the series depend on
        each other [2]_.
    n_resamples : int, default 999
        The number of resamples.
    measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
        What is computed from the counts of the patterns.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result from 0 to 1.
    base : float, default 2
        The base of the logarithm, for a result that is not normalised.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    nan_policy : {"propagate", "omit", "raise"}, default "propagate"
        Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out each
        tuple that touches one.
    ties : {"time", "independent", "random", "equal"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent". For PE, "equal" gives them
        one rank, which makes more patterns: see `gpe.patterns`.
    seed : int or np.random.Generator, optional
        The seed of the resampling and of random ties. ``None`` draws a new one.
    labels : bool, default False
        Return a Polars table in place of the result. Its first columns name each series by what `x`
        knows: a frame's columns, a dictionary's keys, xarray's coordinates, or MNE's epochs and
        channels.

    Returns
    -------
    IntervalResult
        With ``estimate``, ``low``, ``high``, ``standard_error``, ``block`` and ``tie_share``. A
        series that is too short for two blocks has an estimate, and NaN for the interval.

    References
    ----------
    .. [1] Politis and Romano, in Exploring the Limits of Bootstrap, Wiley, 263 (1992).
    .. [2] Politis and White, Econometric Reviews 23, 53 (2004).

    Examples
    --------
    >>> walk = np.random.default_rng(0).normal(size=2000).cumsum()
    >>> result = gpe.confidence_interval(walk, k=3, delay=1, seed=0)
    >>> round(result.low, 2), round(result.estimate, 2), round(result.high, 2)
    (0.96, 0.97, 0.98)
    """
    return _intervals_module.confidence_interval(analyses.ConfidenceInterval(locals()))


@overload
def change_points(
    x: t.Data,
    k: int,
    *,
    span: int | None = None,
    delay: int | None = None,
    alpha: float = 0.05,
    min_size: int | None = None,
    block: int | None = None,
    n_resamples: int = 199,
    axis: int = DEFAULT_AXIS,
    nan_policy: Literal["omit", "raise"] = "omit",
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
    labels: Literal[False] = False,
) -> ChangeResult: ...
@overload
def change_points(
    x: t.Data,
    k: int,
    *,
    span: int | None = None,
    delay: int | None = None,
    alpha: float = 0.05,
    min_size: int | None = None,
    block: int | None = None,
    n_resamples: int = 199,
    axis: int = DEFAULT_AXIS,
    nan_policy: Literal["omit", "raise"] = "omit",
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
    labels: Literal[True],
) -> pl.DataFrame: ...
@overload
def change_points(
    x: t.Data,
    k: int,
    *,
    span: int | None = None,
    delay: int | None = None,
    alpha: float = 0.05,
    min_size: int | None = None,
    block: int | None = None,
    n_resamples: int = 199,
    axis: int = DEFAULT_AXIS,
    nan_policy: Literal["omit", "raise"] = "omit",
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
    labels: bool = False,
) -> ChangeResult | pl.DataFrame: ...
@public("gpe")
def change_points(
    x: t.Data,
    k: int,
    *,
    span: int | None = None,
    delay: int | None = None,
    alpha: float = 0.05,
    min_size: int | None = None,
    block: int | None = None,
    n_resamples: int = 199,
    axis: int = DEFAULT_AXIS,
    nan_policy: Literal["omit", "raise"] = "omit",
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
    labels: bool = False,
) -> ChangeResult | pl.DataFrame:
    """The points at which the distribution of patterns changes, however many there are.

    It compares the pattern counts before and after each point, in windows of many widths. A
    difference counts if it is larger than permuted blocks of counts give anywhere in the
    series. The search is repeated between the changes found, until it finds no more.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series that are each analysed by themselves. Their lengths may
        differ.
    k : int
        The order: the number of points in a pattern, from 2 to 7, or with a `delay` to 10.
    span : int, optional
        Count the subsets that fit in this many consecutive positions. Give this or a `delay`.
    delay : int, optional
        Count the evenly spaced points of classical PE with this spacing, and not the subsets of
        GPE.
    alpha : float, default 0.05
        The chance of finding any change in a series that has none.
    min_size : int, optional
        The fewest points between two changes, or between one and an end. The default is three
        blocks.
    block : int, optional
        The mean points in a block. Patterns further apart are taken to be independent, so a slow
        cycle needs a block as long as its period. The default is 32, or four times the points that
        a pattern spans if that is more, but at most half of `min_size`.
    n_resamples : int, default 199
        The number of permutations.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    nan_policy : {"omit", "raise"}, default "omit"
        Whether a missing value is left out, or raises `ValueError`.
    ties : {"time", "independent", "random", "equal"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent". For PE, "equal" gives them
        one rank, which makes more patterns: see `gpe.patterns`.
    seed : int or np.random.Generator, optional
        The seed of the resampling and of random ties. ``None`` draws a new one.
    labels : bool, default False
        Return a Polars table in place of the result. Its first columns name each series by what `x`
        knows: a frame's columns, a dictionary's keys, xarray's coordinates, or MNE's epochs and
        channels.

    Returns
    -------
    ChangeResult
        With ``positions``, ``pvalues``, ``segments`` and ``tie_share``. A series with fewer than
        twice `min_size` points has no changes. With `labels`, the table has a row for each change.

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=3000)
    >>> x[1000:2000] = x[1000:2000].cumsum()
    >>> result = gpe.change_points(x, k=4, span=8, seed=0)
    >>> result.positions.round(-2)
    array([1000, 2000])
    >>> gpe.entropy(x, k=4, span=8, segments=result.segments).round(1)
    array([1. , 0.9, 1. ])
    """
    return _changes_module.change_points(analyses.ChangePoints(locals()))


@overload
def connectivity(
    x: t.Data,
    k: int,
    delay: int = 1,
    *,
    kind: t.Coupling = "mi",
    lag: int | None = None,
    normalize: bool = True,
    base: float = 2,
    window: t.Window | None = None,
    pad: bool = False,
    stride: t.Window = 1,
    min_samples: int | None = None,
    by: Any = None,
    closed: t.Closed = "right",
    center: bool = False,
    at: Any = None,
    full: bool = False,
    nan_policy: t.NanPolicy = "omit",
    segments: Any = None,
    axis: int = DEFAULT_AXIS,
    ties: t.Ties = "time",
    seed: t.Seed = None,
    labels: Literal[False] = False,
) -> t.FloatArray: ...
@overload
def connectivity(
    x: t.Data,
    k: int,
    delay: int = 1,
    *,
    kind: t.Coupling = "mi",
    lag: int | None = None,
    normalize: bool = True,
    base: float = 2,
    window: t.Window | None = None,
    pad: bool = False,
    stride: t.Window = 1,
    min_samples: int | None = None,
    by: Any = None,
    closed: t.Closed = "right",
    center: bool = False,
    at: Any = None,
    full: bool = False,
    nan_policy: t.NanPolicy = "omit",
    segments: Any = None,
    axis: int = DEFAULT_AXIS,
    ties: t.Ties = "time",
    seed: t.Seed = None,
    labels: Literal[True],
) -> pl.DataFrame: ...
@overload
def connectivity(
    x: t.Data,
    k: int,
    delay: int = 1,
    *,
    kind: t.Coupling = "mi",
    lag: int | None = None,
    normalize: bool = True,
    base: float = 2,
    window: t.Window | None = None,
    pad: bool = False,
    stride: t.Window = 1,
    min_samples: int | None = None,
    by: Any = None,
    closed: t.Closed = "right",
    center: bool = False,
    at: Any = None,
    full: bool = False,
    nan_policy: t.NanPolicy = "omit",
    segments: Any = None,
    axis: int = DEFAULT_AXIS,
    ties: t.Ties = "time",
    seed: t.Seed = None,
    labels: bool = False,
) -> t.FloatArray | pl.DataFrame: ...
@public("gpe")
def connectivity(
    x: t.Data,
    k: int,
    delay: int = 1,
    *,
    kind: t.Coupling = "mi",
    lag: int | None = None,
    normalize: bool = True,
    base: float = 2,
    window: t.Window | None = None,
    pad: bool = False,
    stride: t.Window = 1,
    min_samples: int | None = None,
    by: Any = None,
    closed: t.Closed = "right",
    center: bool = False,
    at: Any = None,
    full: bool = False,
    nan_policy: t.NanPolicy = "omit",
    segments: Any = None,
    axis: int = DEFAULT_AXIS,
    ties: t.Ties = "time",
    seed: t.Seed = None,
    labels: bool = False,
) -> t.FloatArray | pl.DataFrame:
    """The `coupling` of every pair of channels. The symbols of each are found only once.

    Parameters
    ----------
    x : array_like
        Channels by time, or a batch of those, such as MNE's ``Epochs``. The channels are on the
        last axis that is not time.
    k : int
        The order: the number of points in a symbol, from 2 to 7, or for "te" to 5.
    delay : int, default 1
        The spacing of the points of a symbol.
    kind : {"mi", "wsmi", "te"}, default "mi"
        What is measured. "mi" is the mutual information of the symbol of x and that of y, `lag`
        steps later. "wsmi" leaves out the terms of symbols that are equal or each other upside
        down, which one common source would give. So it can be negative, and is 0 at ``k=2``. "te"
        is the transfer entropy from x to y: what the symbol of x tells of y's later one, beyond
        what y's present one does.
    lag : int, optional
        The positions from the symbol of x to that of y. The default is 0, and for "te" 1. Except
        for "te" it may be negative.
    normalize : bool, default True
        Divide by log k!, which is the most that the result can be.
    base : float, default 2
        The base of the logarithm, for a result that is not normalised.
    window : int or float or str or timedelta or np.timedelta64, optional
        Give a result for each trailing window of this many positions. With `by` it is a length in
        time: a duration such as "5m" or "1mo", a timedelta, or a number in the unit of `by`. A
        point at time t then gets the points with ``t - window < time <= t``.
    pad : bool, default False
        Give a result for each point, NaN where no window ends. Otherwise only full windows have
        one.
    stride : int or float or str or timedelta or np.timedelta64, default 1
        The positions from one window to the next. With `by` it is a length in time, such as "1m",
        or 2.0 for numbers. Windows then end on each of its whole multiples, from the first time to
        the last.
    min_samples : int, optional
        The fewest points present in each series for a result. By default one step is enough.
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
    nan_policy : {"propagate", "omit", "raise"}, default "omit"
        Whether a missing value drops the steps that touch it, gives NaN, or raises `ValueError`.
    segments : optional
        Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with `by`
        that of the points with ``start <= time < stop``. They may overlap, nest and come in any
        order. One that is too short has no result.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" is the same here, since shared draws would
        couple the series.
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.
    labels : bool, default False
        Return a Polars table with a row for each pair. Its columns ``from`` and ``to`` have the
        names of the channels: MNE's, xarray's coordinates, a frame's columns or a dictionary's
        keys.

    Returns
    -------
    ndarray
        Shape ``(..., channels, channels)``, with any windows or segments before the channels. The
        channel of a row is x, and that of a column y, so "te" flows from row to column.

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=5000)
    >>> gpe.connectivity([x, np.roll(x, 3)], k=3, kind="te").round(1)
    array([[0. , 0.1],
           [0. , 0. ]])
    >>> gpe.connectivity({"Cz": x, "Pz": -x}, k=3, labels=True).columns
    ['from', 'to', 'mi']
    """
    return _connectivity_module.connectivity(analyses.Connectivity(locals()))


@public("gpe")
def dependence(
    x: t.Data,
    y: t.Data,
    *,
    kind: t.Dependence = "tau_star",
    axis: int = DEFAULT_AXIS,
    seed: t.Seed = None,
) -> t.Values:
    """How much two paired samples depend on each other, in any way.

    Both kinds are 0 on average for independent samples, and positive for any dependence between
    continuous ones. They are means over the patterns of `y` sorted by `x`, and take n log n
    time. Ties in each are broken at random. A pair with a missing value is left out.

    Parameters
    ----------
    x : array_like
        A sample, or a batch of samples.
    y : array_like
        The second series, or a batch that broadcasts against `x`.
    kind : {"tau_star", "hoeffding"}, default "tau_star"
        Bergsma and Dassios' tau* [1]_, which is 2/3 for a monotone relation, or Hoeffding's D [2]_,
        which is then 1/30.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.

    Returns
    -------
    float or ndarray
        One value for each pair of series.

    References
    ----------
    .. [1] Bergsma and Dassios, Bernoulli 20, 1006 (2014).
    .. [2] Hoeffding, Annals of Mathematical Statistics 19, 546 (1948).

    Examples
    --------
    >>> x = np.linspace(-1, 1.01, 100)
    >>> print(gpe.dependence(x, x**3).round(3), gpe.dependence(x, x**2).round(3))
    0.667 0.157
    """
    return _dependence_module.dependence(analyses.Dependence(locals()))


@public("gpe")
def independence_test(
    x: t.Data,
    y: t.Data,
    *,
    kind: t.Dependence | t.Coupling = "tau_star",
    null: Literal["shuffle", "shift"] = "shuffle",
    k: int = 3,
    delay: int = 1,
    lag: int | None = None,
    n_resamples: int | None = None,
    axis: int = DEFAULT_AXIS,
    ties: t.Ties = "time",
    seed: t.Seed = None,
) -> IndependenceResult:
    """Test whether two series are independent, by any kind of `dependence` or `coupling`.

    The statistic is compared with its values after `x` is shuffled or shifted. Those have the
    same upward bias, so the test allows for it. Steps and pairs that touch a gap are left out.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series that each get their own test.
    y : array_like
        The second series, or a batch that broadcasts against `x`.
    kind : {"tau_star", "hoeffding"} or {"mi", "wsmi", "te"}, default "tau_star"
        The statistic. The options `k`, `delay`, `lag` and `ties` are for the kinds of `coupling`.
    null : {"shuffle", "shift"}, default "shuffle"
        Use "shuffle" for independent observations. For time series use "shift", which moves `x` in
        a circle, and so keeps the structure that each series has by itself.
    k : int, default 3
        The order: the number of points in a symbol.
    delay : int, default 1
        The spacing of the points of a symbol.
    lag : int, optional
        The positions from the symbol of `x` to that of `y`. The default is 0, and for "te" 1.
    n_resamples : int, optional
        The number of shuffles or of different shifts. The default is 999. But tau* and D of 200
        pairs or more then use their limiting distribution in place of shuffles.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered in a symbol. With "time" the earlier is the smaller. With
        "independent" or "random" a draw for each point of each series decides.
    seed : int or np.random.Generator, optional
        The seed of the resampling and of random ties. ``None`` draws a new one.

    Returns
    -------
    IndependenceResult
        With ``statistic``, ``pvalue``, ``null_distribution`` and ``tie_share``.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> angle = rng.uniform(0, 2 * np.pi, 300)
    >>> print(gpe.independence_test(np.cos(angle), np.sin(angle)).pvalue < 1e-6)
    True
    >>> x, y = rng.normal(size=(2, 1000)).cumsum(axis=1)
    >>> print(gpe.independence_test(x, y, kind="mi", null="shift", seed=0).pvalue > 0.05)
    True
    """
    return _independence_module.independence_test(analyses.IndependenceTest(locals()))
