"""The functions of `gpe`.

Generated from gpe/_spec by `make generate`. Do not edit.
"""

# mypy: disable-error-code="no-any-return"
# ruff: noqa: E501

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

import polars as pl

from gpe._spec.options import DEFAULT_AXIS
from gpe._spec.public import LazyModule, public

if TYPE_CHECKING:
    from gpe._api import arrays
    from gpe._spec import functions
    from gpe._spec import types as t
else:
    arrays = LazyModule("gpe._api.arrays")
    functions = LazyModule("gpe._spec.functions")

__all__ = [
    "corner_tree_counts",
    "coupling",
    "ctpe",
    "distance",
    "entropy",
    "features",
    "measure",
    "multiscale",
    "pe",
    "pe2d",
    "pe_profile",
    "profile",
    "profiles",
    "rolling",
    "rolling_ctpe",
    "rolling_pe",
    "rolling_profile",
    "symbols",
    "tie_share",
    "transitions",
]


@overload
def entropy(
    x: Sequence[float],
    k: int,
    *,
    span: int | None = None,
    method: t.Method = "auto",
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    nan_policy: t.NanPolicy = "propagate",
    min_samples: int | None = None,
    segments: None = None,
    by: Any = None,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.Ties = "time",
    seed: t.Seed = None,
) -> float: ...
@overload
def entropy(
    x: t.Data,
    k: int,
    *,
    span: int | None = None,
    method: t.Method = "auto",
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    nan_policy: t.NanPolicy = "propagate",
    min_samples: int | None = None,
    segments: Any = None,
    by: Any = None,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.Ties = "time",
    seed: t.Seed = None,
) -> t.Values: ...
@public("gpe")
def entropy(
    x: t.Data,
    k: int,
    *,
    span: int | None = None,
    method: t.Method = "auto",
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    nan_policy: t.NanPolicy = "propagate",
    min_samples: int | None = None,
    segments: Any = None,
    by: Any = None,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.Ties = "time",
    seed: t.Seed = None,
) -> t.Values:
    """Global permutation entropy of a whole series: that of the patterns of all its k-subsets.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series. Without a `window`, their lengths may differ.
    k : int
        The order: the number of points in a pattern, from 2 to 7.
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
    nan_policy : {"propagate", "omit", "raise"}, default "propagate"
        Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out each
        tuple that touches one.
    min_samples : int, optional
        The fewest points present for a result. By default a window of positions needs all its
        points, and anything else needs enough for one pattern.
    segments : optional
        Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with `by`
        that of the points with ``start <= time < stop``. They may overlap, nest and come in any
        order. One that is too short has no result.
    by : optional
        The time of each point, in any order: datetimes, dates, durations, integers or floats.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    pool : int, optional
        An axis of channels, whose counts are added up before they are measured.
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent".
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.

    Returns
    -------
    float or ndarray
        One value for each series, and along a last axis for each segment.

    Examples
    --------
    >>> print(gpe.entropy([7, 4, 3, 5, 2, 1, 6], k=3).round(4))
    0.8095
    >>> gpe.entropy([[1, 2, 3], [4, 1, 2, 3]], k=2)
    array([0., 1.])
    >>> gpe.entropy([1, 2, 3, 4, 1, 2, 3], k=2, segments=[(0, 4), (3, 7), (5, 6)])
    array([ 0.,  1., nan])
    """
    return arrays.run(
        functions.Entropy,
        x,
        "k span method measure q normalize base nan_policy min_samples segments by axis pool ties seed",
        k,
        span,
        method,
        measure,
        q,
        normalize,
        base,
        nan_policy,
        min_samples,
        segments,
        by,
        axis,
        pool,
        ties,
        seed,
    )


@public("gpe")
def rolling(
    x: t.Data,
    k: int,
    window: t.Window,
    *,
    span: int | None = None,
    method: t.Method = "auto",
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    pad: bool = False,
    stride: t.Window = 1,
    min_samples: int | None = None,
    by: Any = None,
    closed: t.Closed = "right",
    center: bool = False,
    at: Any = None,
    full: bool = False,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.Ties = "time",
    seed: t.Seed = None,
    out: t.FloatArray | None = None,
) -> t.FloatArray:
    """Global permutation entropy of each window.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series. Without a `window`, their lengths may differ.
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
    measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
        What is computed from the counts of the patterns.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result from 0 to 1.
    base : float, default 2
        The base of the logarithm, for a result that is not normalised.
    pad : bool, default False
        Give a result for each point, NaN where no window ends. Otherwise only full windows have
        one.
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
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    pool : int, optional
        An axis of channels, whose counts are added up before they are measured.
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent".
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.
    out : ndarray, optional
        A float64 array, memory-mapped if need be, that takes the result.

    Returns
    -------
    ndarray
        Shaped as `x`, with ``(n - window) // stride + 1`` windows along `axis`. With `pad`,
        `center` or `by` there is one for each point.

    Examples
    --------
    >>> gpe.rolling([1, 2, 3, 4, 0, 5], k=3, window=4).round(3)
    array([0.   , 0.314, 0.58 ])
    >>> gpe.rolling([1, 2, 3, 4, 0, 5], k=3, window=4, pad=True, min_samples=3).round(3)
    array([  nan,   nan, 0.   , 0.   , 0.314, 0.58 ])
    >>> gpe.rolling([1, 3, 2, 4], k=2, window=2.5, by=[0, 1, 2, 9]).round(3)
    array([  nan, 0.   , 0.918,   nan])
    """
    return arrays.run(
        functions.Rolling,
        x,
        "k window span method measure q normalize base pad stride min_samples by closed center at full axis pool ties seed out",
        k,
        window,
        span,
        method,
        measure,
        q,
        normalize,
        base,
        pad,
        stride,
        min_samples,
        by,
        closed,
        center,
        at,
        full,
        axis,
        pool,
        ties,
        seed,
        out,
    )


@public("gpe")
def profile(
    x: t.Data,
    k: int,
    *,
    span: int | None = None,
    method: t.Method = "auto",
    nan_policy: t.NanPolicy = "raise",
    min_samples: int | None = None,
    segments: Any = None,
    by: Any = None,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.Ties = "time",
    seed: t.Seed = None,
) -> t.Counts:
    """How many k-subsets of a series form each pattern, in the order of `gpe.patterns`.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series. Without a `window`, their lengths may differ.
    k : int
        The order: the number of points in a pattern, from 2 to 7.
    span : int, optional
        Count only the subsets that fit in this many consecutive positions. ``span=k`` is classical
        permutation entropy. By default all subsets count.
    method : {"auto", "enumerate", "cells", "trees", "wavelet"}, default "auto"
        The counter of subsets. All give the same bits, and "auto" takes the quickest.
    nan_policy : {"propagate", "omit", "raise"}, default "raise"
        Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out each
        tuple that touches one.
    min_samples : int, optional
        The fewest points present for a result. By default a window of positions needs all its
        points, and anything else needs enough for one pattern.
    segments : optional
        Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with `by`
        that of the points with ``start <= time < stop``. They may overlap, nest and come in any
        order. One that is too short has no result.
    by : optional
        The time of each point, in any order: datetimes, dates, durations, integers or floats.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    pool : int, optional
        An axis of channels, whose counts are added up before they are measured.
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent".
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.

    Returns
    -------
    ndarray
        Shape ``(..., k!)``. It is int64. It holds Python ints if the number of subsets does not
        fit that, or if a gap or a short segment has to give NaN.

    Examples
    --------
    >>> gpe.profile([1, 3, 2, 4], k=3)
    array([2, 1, 1, 0, 0, 0])
    """
    return arrays.run(
        functions.Profile,
        x,
        "k span method nan_policy min_samples segments by axis pool ties seed",
        k,
        span,
        method,
        nan_policy,
        min_samples,
        segments,
        by,
        axis,
        pool,
        ties,
        seed,
    )


@public("gpe")
def profiles(
    x: t.Data,
    k: int,
    *,
    span: int | None = None,
    method: t.Method = "auto",
    nan_policy: t.NanPolicy = "raise",
    min_samples: int | None = None,
    segments: Any = None,
    by: Any = None,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.Ties = "time",
    seed: t.Seed = None,
) -> dict[int, t.Counts]:
    """The `profile` of every order from 2 to `k`.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series. Without a `window`, their lengths may differ.
    k : int
        The order: the number of points in a pattern, from 2 to 7.
    span : int, optional
        Count only the subsets that fit in this many consecutive positions. ``span=k`` is classical
        permutation entropy. By default all subsets count.
    method : {"auto", "enumerate", "cells", "trees", "wavelet"}, default "auto"
        The counter of subsets. All give the same bits, and "auto" takes the quickest.
    nan_policy : {"propagate", "omit", "raise"}, default "raise"
        Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out each
        tuple that touches one.
    min_samples : int, optional
        The fewest points present for a result. By default a window of positions needs all its
        points, and anything else needs enough for one pattern.
    segments : optional
        Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with `by`
        that of the points with ``start <= time < stop``. They may overlap, nest and come in any
        order. One that is too short has no result.
    by : optional
        The time of each point, in any order: datetimes, dates, durations, integers or floats.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    pool : int, optional
        An axis of channels, whose counts are added up before they are measured.
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent".
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.

    Returns
    -------
    dict
        The profile of each order, under that order.

    Examples
    --------
    >>> gpe.profiles([1, 3, 2, 4], k=3)
    {2: array([5, 1]), 3: array([2, 1, 1, 0, 0, 0])}
    """
    return arrays.run(
        functions.Profiles,
        x,
        "k span method nan_policy min_samples segments by axis pool ties seed",
        k,
        span,
        method,
        nan_policy,
        min_samples,
        segments,
        by,
        axis,
        pool,
        ties,
        seed,
    )


@public("gpe")
def rolling_profile(
    x: t.Data,
    k: int,
    window: t.Window,
    *,
    span: int | None = None,
    method: t.Method = "auto",
    pad: bool = False,
    stride: t.Window = 1,
    min_samples: int | None = None,
    by: Any = None,
    closed: t.Closed = "right",
    center: bool = False,
    at: Any = None,
    full: bool = False,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.Ties = "time",
    seed: t.Seed = None,
) -> t.Counts:
    """The `profile` of each window.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series. Without a `window`, their lengths may differ.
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
    pad : bool, default False
        Give a result for each point, NaN where no window ends. Otherwise only full windows have
        one.
    stride : int or float or str or timedelta or np.timedelta64, default 1
        The positions from one window to the next. With `by` it is a length in time, such as "1m",
        or 2.0 for numbers. Windows then end on each of its whole multiples, from the first time to
        the last.
    min_samples : int, optional
        The fewest points present for a result. By default a window counts the points that it has.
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
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    pool : int, optional
        An axis of channels, whose counts are added up before they are measured.
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent".
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.

    Returns
    -------
    ndarray
        Shape ``(..., windows, k!)``, whichever axis time was on. It holds Python objects if a
        window has to give NaN.

    Examples
    --------
    >>> gpe.rolling_profile([1, 3, 2, 4], k=2, window=3)
    array([[2, 1],
           [2, 1]])
    """
    return arrays.run(
        functions.RollingProfile,
        x,
        "k window span method pad stride min_samples by closed center at full axis pool ties seed",
        k,
        window,
        span,
        method,
        pad,
        stride,
        min_samples,
        by,
        closed,
        center,
        at,
        full,
        axis,
        pool,
        ties,
        seed,
    )


@overload
def pe(
    x: Sequence[float],
    k: int,
    delay: t.Delay = 1,
    *,
    weighted: t.Weighted = False,
    balance: float = 0.5,
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    nan_policy: t.NanPolicy = "propagate",
    min_samples: int | None = None,
    segments: None = None,
    by: Any = None,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
) -> float: ...
@overload
def pe(
    x: t.Data,
    k: int,
    delay: t.Delay = 1,
    *,
    weighted: t.Weighted = False,
    balance: float = 0.5,
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    nan_policy: t.NanPolicy = "propagate",
    min_samples: int | None = None,
    segments: Any = None,
    by: Any = None,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
) -> t.Values: ...
@public("gpe")
def pe(
    x: t.Data,
    k: int,
    delay: t.Delay = 1,
    *,
    weighted: t.Weighted = False,
    balance: float = 0.5,
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    nan_policy: t.NanPolicy = "propagate",
    min_samples: int | None = None,
    segments: Any = None,
    by: Any = None,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
) -> t.Values:
    """Classical permutation entropy of a whole series [1]_.

    It can be weighted by variance [2]_ or by amplitude [3]_, and pooled over channels [4]_.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series. Without a `window`, their lengths may differ.
    k : int
        The order: the number of points in a pattern, from 2 to 16.
    delay : int or Iterable[int] or {"all"}, default 1
        The spacing of the points of a tuple. For several, the result is the mean. "all" takes every
        delay for which `k` points still fit.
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
    nan_policy : {"propagate", "omit", "raise"}, default "propagate"
        Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out each
        tuple that touches one.
    min_samples : int, optional
        The fewest points present for a result. By default a window of positions needs all its
        points, and anything else needs enough for one pattern.
    segments : optional
        Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with `by`
        that of the points with ``start <= time < stop``. They may overlap, nest and come in any
        order. One that is too short has no result.
    by : optional
        The time of each point, in any order: datetimes, dates, durations, integers or floats.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    pool : int, optional
        An axis of channels, whose counts are added up before they are measured.
    ties : {"time", "independent", "random", "equal"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent". For PE, "equal" gives them
        one rank, which makes more patterns: see `gpe.patterns`.
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.

    Returns
    -------
    float or ndarray
        One value for each series, and along a last axis for each segment.

    References
    ----------
    .. [1] Bandt and Pompe, Physical Review Letters 88, 174102 (2002).
    .. [2] Fadlallah, Chen, Keil and Príncipe, Physical Review E 87, 022911 (2013).
    .. [3] Azami and Escudero, Computer Methods and Programs in Biomedicine 128, 40 (2016).
    .. [4] Morabito and others, Entropy 14, 1186 (2012).

    Examples
    --------
    >>> print(gpe.pe([4, 7, 9, 10, 6, 11, 3], k=3, normalize=False).round(4))
    1.5219
    """
    return arrays.run(
        functions.Pe,
        x,
        "k delay weighted balance measure q normalize base nan_policy min_samples segments by axis pool ties seed",
        k,
        delay,
        weighted,
        balance,
        measure,
        q,
        normalize,
        base,
        nan_policy,
        min_samples,
        segments,
        by,
        axis,
        pool,
        ties,
        seed,
    )


@public("gpe")
def rolling_pe(
    x: t.Data,
    k: int,
    window: t.Window,
    delay: t.Delay = 1,
    *,
    weighted: t.Weighted = False,
    balance: float = 0.5,
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    pad: bool = False,
    stride: t.Window = 1,
    min_samples: int | None = None,
    by: Any = None,
    closed: t.Closed = "right",
    center: bool = False,
    at: Any = None,
    full: bool = False,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
    out: t.FloatArray | None = None,
) -> t.FloatArray:
    """Classical permutation entropy of each window, which must hold ``(k - 1) * delay + 1``
    points.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series. Without a `window`, their lengths may differ.
    k : int
        The order: the number of points in a pattern, from 2 to 16.
    window : int or float or str or timedelta or np.timedelta64
        Give a result for each trailing window of this many positions. With `by` it is a length in
        time: a duration such as "5m" or "1mo", a timedelta, or a number in the unit of `by`. A
        point at time t then gets the points with ``t - window < time <= t``.
    delay : int or Iterable[int] or {"all"}, default 1
        The spacing of the points of a tuple. For several, the result is the mean. "all" takes every
        delay for which `k` points still fit.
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
    pad : bool, default False
        Give a result for each point, NaN where no window ends. Otherwise only full windows have
        one.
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
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    pool : int, optional
        An axis of channels, whose counts are added up before they are measured.
    ties : {"time", "independent", "random", "equal"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent". For PE, "equal" gives them
        one rank, which makes more patterns: see `gpe.patterns`.
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.
    out : ndarray, optional
        A float64 array, memory-mapped if need be, that takes the result.

    Returns
    -------
    ndarray
        Shaped as the result of `rolling`.

    Examples
    --------
    >>> gpe.rolling_pe([1, 2, 3, 2, 1], k=2, window=3)
    array([0., 1., 0.])
    """
    return arrays.run(
        functions.RollingPe,
        x,
        "k window delay weighted balance measure q normalize base pad stride min_samples by closed center at full axis pool ties seed out",
        k,
        window,
        delay,
        weighted,
        balance,
        measure,
        q,
        normalize,
        base,
        pad,
        stride,
        min_samples,
        by,
        closed,
        center,
        at,
        full,
        axis,
        pool,
        ties,
        seed,
        out,
    )


@public("gpe")
def pe_profile(
    x: t.Data,
    k: int,
    delay: int = 1,
    *,
    nan_policy: t.NanPolicy = "raise",
    min_samples: int | None = None,
    segments: Any = None,
    by: Any = None,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
) -> t.Counts:
    """How many evenly spaced tuples form each pattern, in the order of `gpe.patterns`.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series. Without a `window`, their lengths may differ.
    k : int
        The order: the number of points in a pattern, from 2 to 10, or with equal ties to 8.
    delay : int, default 1
        The spacing of the points of a tuple.
    nan_policy : {"propagate", "omit", "raise"}, default "raise"
        Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out each
        tuple that touches one.
    min_samples : int, optional
        The fewest points present for a result. By default a window of positions needs all its
        points, and anything else needs enough for one pattern.
    segments : optional
        Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with `by`
        that of the points with ``start <= time < stop``. They may overlap, nest and come in any
        order. One that is too short has no result.
    by : optional
        The time of each point, in any order: datetimes, dates, durations, integers or floats.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    pool : int, optional
        An axis of channels, whose counts are added up before they are measured.
    ties : {"time", "independent", "random", "equal"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent". For PE, "equal" gives them
        one rank, which makes more patterns: see `gpe.patterns`.
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.

    Returns
    -------
    ndarray
        Shaped and typed as a `profile`.

    Examples
    --------
    >>> gpe.pe_profile([50, 90, 20], k=3)
    array([0, 0, 0, 1, 0, 0])
    """
    return arrays.run(
        functions.PeProfile,
        x,
        "k delay nan_policy min_samples segments by axis pool ties seed",
        k,
        delay,
        nan_policy,
        min_samples,
        segments,
        by,
        axis,
        pool,
        ties,
        seed,
    )


@public("gpe")
def symbols(
    x: t.Data,
    k: int,
    delay: int = 1,
    *,
    pad: bool = False,
    axis: int = DEFAULT_AXIS,
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
) -> t.IntArray:
    """The pattern of each tuple of evenly spaced points, as its row of `gpe.patterns`.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series. Without a `window`, their lengths may differ.
    k : int
        The order: the number of points in a pattern, from 2 to 16.
    delay : int, default 1
        The spacing of the points of a tuple.
    pad : bool, default False
        Give a symbol for each point: that of the tuple which ends there.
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

    Returns
    -------
    ndarray
        Shaped as `x`, with ``n - (k - 1) * delay`` symbols along `axis`. A symbol is -1 where its
        tuple touches a gap, and where `pad` finds none.

    Examples
    --------
    >>> gpe.symbols([4, 7, 9, 6, np.nan], k=3)
    array([ 0,  3, -1])
    >>> gpe.patterns(3)[3]
    array([2, 3, 1])
    """
    return arrays.run(
        functions.Symbols,
        x,
        "k delay pad axis ties seed",
        k,
        delay,
        pad,
        axis,
        ties,
        seed,
    )


@public("gpe")
def transitions(
    x: t.Data,
    k: int,
    delay: int = 1,
    lag: int = 1,
    *,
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
    pool: int | None = None,
    ties: t.Ties = "time",
    seed: t.Seed = None,
) -> t.Counts:
    """How often each of `symbols` is followed by each other: the links of an ordinal network [1]_.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series. Without a `window`, their lengths may differ.
    k : int
        The order: the number of points in a pattern, from 2 to 6.
    delay : int, default 1
        The spacing of the points of a tuple.
    lag : int, default 1
        The positions from a symbol to the one that follows it.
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
    nan_policy : {"propagate", "omit", "raise"}, default "omit"
        Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out each
        tuple that touches one.
    segments : optional
        Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with `by`
        that of the points with ``start <= time < stop``. They may overlap, nest and come in any
        order. One that is too short has no result.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    pool : int, optional
        An axis of channels, whose counts are added up before they are measured.
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent".
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.

    Returns
    -------
    ndarray
        Shape ``(..., k!, k!)``: from the pattern of a row to that of a column. It is typed as a
        `profile`.

    References
    ----------
    .. [1] Small, IEEE International Symposium on Circuits and Systems, 2509 (2013).

    Examples
    --------
    >>> gpe.transitions([1, 2, 3, 2, 3], k=2)
    array([[1, 1],
           [1, 0]])
    """
    return arrays.run(
        functions.Transitions,
        x,
        "k delay lag window pad stride min_samples by closed center at full nan_policy segments axis pool ties seed",
        k,
        delay,
        lag,
        window,
        pad,
        stride,
        min_samples,
        by,
        closed,
        center,
        at,
        full,
        nan_policy,
        segments,
        axis,
        pool,
        ties,
        seed,
    )


@overload
def ctpe(
    x: Sequence[float],
    k: int,
    *,
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    nan_policy: t.NanPolicy = "propagate",
    min_samples: int | None = None,
    segments: None = None,
    by: Any = None,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.Ties = "time",
    seed: t.Seed = None,
) -> float: ...
@overload
def ctpe(
    x: t.Data,
    k: int,
    *,
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    nan_policy: t.NanPolicy = "propagate",
    min_samples: int | None = None,
    segments: Any = None,
    by: Any = None,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.Ties = "time",
    seed: t.Seed = None,
) -> t.Values: ...
@public("gpe")
def ctpe(
    x: t.Data,
    k: int,
    *,
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    nan_policy: t.NanPolicy = "propagate",
    min_samples: int | None = None,
    segments: Any = None,
    by: Any = None,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.Ties = "time",
    seed: t.Seed = None,
) -> t.Values:
    """Corner-tree entropy of a whole series, normalised by the logarithm of the number of trees.

    Its value depends on the basis, `gpe.corner_trees`. The measures "conditional",
    "irreversibility" and "fisher" are not defined for trees.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series. Without a `window`, their lengths may differ.
    k : int
        The order: the number of points in a pattern, from 2 to 7.
    measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
        What is computed from the counts of the patterns.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result from 0 to 1.
    base : float, default 2
        The base of the logarithm, for a result that is not normalised.
    nan_policy : {"propagate", "omit", "raise"}, default "propagate"
        Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out each
        tuple that touches one.
    min_samples : int, optional
        The fewest points present for a result. By default a window of positions needs all its
        points, and anything else needs enough for one pattern.
    segments : optional
        Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with `by`
        that of the points with ``start <= time < stop``. They may overlap, nest and come in any
        order. One that is too short has no result.
    by : optional
        The time of each point, in any order: datetimes, dates, durations, integers or floats.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    pool : int, optional
        An axis of channels, whose counts are added up before they are measured.
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent".
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.

    Returns
    -------
    float or ndarray
        One value for each series, and along a last axis for each segment.

    Examples
    --------
    >>> print(gpe.ctpe([4, 1, 2, 3], k=2))
    1.0
    """
    return arrays.run(
        functions.Ctpe,
        x,
        "k measure q normalize base nan_policy min_samples segments by axis pool ties seed",
        k,
        measure,
        q,
        normalize,
        base,
        nan_policy,
        min_samples,
        segments,
        by,
        axis,
        pool,
        ties,
        seed,
    )


@public("gpe")
def rolling_ctpe(
    x: t.Data,
    k: int,
    window: t.Window,
    *,
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    pad: bool = False,
    stride: t.Window = 1,
    min_samples: int | None = None,
    by: Any = None,
    closed: t.Closed = "right",
    center: bool = False,
    at: Any = None,
    full: bool = False,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.Ties = "time",
    seed: t.Seed = None,
    out: t.FloatArray | None = None,
) -> t.FloatArray:
    """The `ctpe` of each window.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series. Without a `window`, their lengths may differ.
    k : int
        The order: the number of points in a pattern, from 2 to 7.
    window : int or float or str or timedelta or np.timedelta64
        Give a result for each trailing window of this many positions. With `by` it is a length in
        time: a duration such as "5m" or "1mo", a timedelta, or a number in the unit of `by`. A
        point at time t then gets the points with ``t - window < time <= t``.
    measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
        What is computed from the counts of the patterns.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result from 0 to 1.
    base : float, default 2
        The base of the logarithm, for a result that is not normalised.
    pad : bool, default False
        Give a result for each point, NaN where no window ends. Otherwise only full windows have
        one.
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
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    pool : int, optional
        An axis of channels, whose counts are added up before they are measured.
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent".
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.
    out : ndarray, optional
        A float64 array, memory-mapped if need be, that takes the result.

    Returns
    -------
    ndarray
        Shaped as the result of `rolling`.

    Examples
    --------
    >>> gpe.rolling_ctpe([4, 1, 2, 3, 5], k=2, window=4)
    array([1., 0.])
    """
    return arrays.run(
        functions.RollingCtpe,
        x,
        "k window measure q normalize base pad stride min_samples by closed center at full axis pool ties seed out",
        k,
        window,
        measure,
        q,
        normalize,
        base,
        pad,
        stride,
        min_samples,
        by,
        closed,
        center,
        at,
        full,
        axis,
        pool,
        ties,
        seed,
        out,
    )


@public("gpe")
def corner_tree_counts(
    x: t.Data,
    k: int,
    *,
    nan_policy: t.NanPolicy = "raise",
    min_samples: int | None = None,
    segments: Any = None,
    by: Any = None,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.Ties = "time",
    seed: t.Seed = None,
) -> t.Counts:
    """The occurrences of each of `gpe.corner_trees`.

    An occurrence maps each vertex to a point in its direction from the point of its parent. Two
    vertices may share a point.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series. Without a `window`, their lengths may differ.
    k : int
        The order: the number of points in a pattern, from 2 to 7.
    nan_policy : {"propagate", "omit", "raise"}, default "raise"
        Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out each
        tuple that touches one.
    min_samples : int, optional
        The fewest points present for a result. By default a window of positions needs all its
        points, and anything else needs enough for one pattern.
    segments : optional
        Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with `by`
        that of the points with ``start <= time < stop``. They may overlap, nest and come in any
        order. One that is too short has no result.
    by : optional
        The time of each point, in any order: datetimes, dates, durations, integers or floats.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    pool : int, optional
        An axis of channels, whose counts are added up before they are measured.
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent".
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.

    Returns
    -------
    ndarray
        Shaped and typed as a `profile`, with a count for each tree.

    Examples
    --------
    >>> gpe.corner_tree_counts([1, 3, 2, 4], k=2)
    array([5, 1])
    """
    return arrays.run(
        functions.CornerTreeCounts,
        x,
        "k nan_policy min_samples segments by axis pool ties seed",
        k,
        nan_policy,
        min_samples,
        segments,
        by,
        axis,
        pool,
        ties,
        seed,
    )


@public("gpe")
def pe2d(
    image: t.Data,
    shape: Iterable[int] = (2, 2),
    delay: int | Iterable[int] = (1, 1),
    *,
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    nan_policy: t.NanPolicy = "propagate",
    min_samples: int | None = None,
    pool: int | None = None,
    ties: t.Ties = "time",
    seed: t.Seed = None,
) -> t.Values:
    """Permutation entropy of the small rectangles of an image [1]_.

    The pixels of a rectangle are read row by row, and of two equal ones the first is the
    smaller. The measure cannot be "conditional".

    Parameters
    ----------
    image : array_like
        An image or a stack of them, with rows and columns on the last two axes.
    shape : Iterable[int], default (2, 2)
        The rows and columns of a rectangle, which has from 2 to 16 pixels.
    delay : int or Iterable[int], default (1, 1)
        The spacing of its rows and of its columns.
    measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
        What is computed from the counts of the patterns.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result from 0 to 1.
    base : float, default 2
        The base of the logarithm, for a result that is not normalised.
    nan_policy : {"propagate", "omit", "raise"}, default "propagate"
        Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out each
        tuple that touches one.
    min_samples : int, optional
        The fewest points present for a result. By default a window of positions needs all its
        points, and anything else needs enough for one pattern.
    pool : int, optional
        An axis of channels, whose counts are added up before they are measured.
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent".
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.

    Returns
    -------
    float or ndarray
        One value for each image.

    References
    ----------
    .. [1] Ribeiro, Zunino, Lenzi, Santoro and Mendes, PLoS ONE 7, e40689 (2012).

    Examples
    --------
    >>> print(gpe.pe2d([[1, 2, 1], [3, 4, 3]], normalize=False))
    1.0
    """
    return arrays.run(
        functions.Pe2d,
        image,
        "shape delay measure q normalize base nan_policy min_samples pool ties seed",
        shape,
        delay,
        measure,
        q,
        normalize,
        base,
        nan_policy,
        min_samples,
        pool,
        ties,
        seed,
    )


@public("gpe")
def multiscale(
    x: t.Data,
    k: int,
    scales: Iterable[int],
    *,
    kind: Literal["gpe", "pe"] = "gpe",
    variant: t.Variant = "plain",
    span: int | None = None,
    method: t.Method = "auto",
    delay: t.Delay | None = None,
    measure: t.Measure = "shannon",
    q: float | None = None,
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
    nan_policy: t.NanPolicy = "propagate",
    segments: Any = None,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
) -> t.FloatArray:
    """The `entropy` or `pe` of the means of consecutive blocks, for each block size [1]_.

    It has composite [2]_ and refined [3]_ variants. Blocks start with each window, and points
    past the last full block are dropped. A block with a gap is missing. Integers, times and
    short decimals such as 0.1 are added up exactly. Other floats get a warning if rounding
    orders their blocks.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series. Without a `window`, their lengths may differ.
    k : int
        The order: the number of points in a pattern, from 2 to 7.
    scales : Iterable[int]
        The block sizes. A `span` and a `delay` count blocks.
    kind : {"gpe", "pe"}, default "gpe"
        Which entropy. "pe" is the same as ``delay=1``.
    variant : {"plain", "composite", "refined"}, default "plain"
        Blocks of size s can start at any of the first s points. "plain" starts them at the first.
        "composite" gives the mean of the s results, and "refined" the result of their mean
        distribution, for `k` up to 8.
    span : int, optional
        Count only the subsets that fit in this many consecutive positions. ``span=k`` is classical
        permutation entropy. By default all subsets count.
    method : {"auto", "enumerate", "cells", "trees", "wavelet"}, default "auto"
        The counter of subsets. All give the same bits, and "auto" takes the quickest.
    delay : int or Iterable[int] or {"all"}, optional
        Count the evenly spaced points of classical PE with this spacing, and not the subsets of
        GPE.
    measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
        What is computed from the counts of the patterns.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result from 0 to 1.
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
    nan_policy : {"propagate", "omit", "raise"}, default "propagate"
        Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out each
        tuple that touches one.
    segments : optional
        Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with `by`
        that of the points with ``start <= time < stop``. They may overlap, nest and come in any
        order. One that is too short has no result.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    pool : int, optional
        An axis of channels, whose counts are added up before they are measured.
    ties : {"time", "independent", "random", "equal"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent". For PE, "equal" gives them
        one rank, which makes more patterns: see `gpe.patterns`.
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.

    Returns
    -------
    ndarray
        Shape ``(..., len(scales))``, with any windows or segments on the axis before the last.

    References
    ----------
    .. [1] Costa, Goldberger and Peng, Physical Review Letters 89, 068102 (2002).
    .. [2] Wu, Wu, Lin, Wang and Lee, Entropy 15, 1069 (2013).
    .. [3] Humeau-Heurtier, Wu and Wu, IEEE Signal Processing Letters 22, 2364 (2015).

    Examples
    --------
    >>> gpe.multiscale([2, 1, 4, 3, 6, 5], k=2, scales=[1, 2]).round(3)
    array([0.722, 0.   ])
    """
    return arrays.run(
        functions.Multiscale,
        x,
        "k scales kind variant span method delay measure q normalize base window pad stride min_samples by closed center at full nan_policy segments axis pool ties seed",
        k,
        scales,
        kind,
        variant,
        span,
        method,
        delay,
        measure,
        q,
        normalize,
        base,
        window,
        pad,
        stride,
        min_samples,
        by,
        closed,
        center,
        at,
        full,
        nan_policy,
        segments,
        axis,
        pool,
        ties,
        seed,
    )


@overload
def distance(
    x: Sequence[float],
    y: Sequence[float],
    k: int,
    *,
    span: int | None = None,
    method: t.Method = "auto",
    delay: int | None = None,
    window: None = None,
    pad: bool = False,
    stride: t.Window = 1,
    min_samples: int | None = None,
    by: Any = None,
    closed: t.Closed = "right",
    center: bool = False,
    at: Any = None,
    full: bool = False,
    nan_policy: t.NanPolicy = "propagate",
    segments: None = None,
    axis: int = DEFAULT_AXIS,
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
) -> float: ...
@overload
def distance(
    x: t.Data,
    y: t.Data,
    k: int,
    *,
    span: int | None = None,
    method: t.Method = "auto",
    delay: int | None = None,
    window: t.Window | None = None,
    pad: bool = False,
    stride: t.Window = 1,
    min_samples: int | None = None,
    by: Any = None,
    closed: t.Closed = "right",
    center: bool = False,
    at: Any = None,
    full: bool = False,
    nan_policy: t.NanPolicy = "propagate",
    segments: Any = None,
    axis: int = DEFAULT_AXIS,
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
) -> t.Values: ...
@public("gpe")
def distance(
    x: t.Data,
    y: t.Data,
    k: int,
    *,
    span: int | None = None,
    method: t.Method = "auto",
    delay: int | None = None,
    window: t.Window | None = None,
    pad: bool = False,
    stride: t.Window = 1,
    min_samples: int | None = None,
    by: Any = None,
    closed: t.Closed = "right",
    center: bool = False,
    at: Any = None,
    full: bool = False,
    nan_policy: t.NanPolicy = "propagate",
    segments: Any = None,
    axis: int = DEFAULT_AXIS,
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
) -> t.Values:
    """The Jensen-Shannon distance between the patterns of two series [1]_.

    It is the root of the divergence over its largest value: 0 for equal distributions, and 1
    for those that share no pattern. The lengths may differ, unless there is a `window`. Batches
    broadcast, so ``distance(x[:, None], x, k)`` compares all rows of `x`.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series. Without a `window`, their lengths may differ.
    y : array_like
        The second series, or a batch that broadcasts against `x`.
    k : int
        The order: the number of points in a pattern, from 2 to 7.
    span : int, optional
        Count only the subsets that fit in this many consecutive positions. ``span=k`` is classical
        permutation entropy. By default all subsets count.
    method : {"auto", "enumerate", "cells", "trees", "wavelet"}, default "auto"
        The counter of subsets. All give the same bits, and "auto" takes the quickest.
    delay : int, optional
        Count the evenly spaced points of classical PE with this spacing, and not the subsets of
        GPE.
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
    nan_policy : {"propagate", "omit", "raise"}, default "propagate"
        Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out each
        tuple that touches one.
    segments : optional
        Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with `by`
        that of the points with ``start <= time < stop``. They may overlap, nest and come in any
        order. One that is too short has no result.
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

    Returns
    -------
    float or ndarray
        Shaped as both batches together, with any windows or segments last.

    References
    ----------
    .. [1] Zunino, Olivares, Ribeiro and Rosso, Physical Review E 105, 045310 (2022).

    Examples
    --------
    >>> gpe.distance([1, 2, 3, 4], [[5, 6, 7], [7, 6, 5]], k=2)
    array([0., 1.])
    """
    return arrays.run(
        functions.Distance,
        x,
        "y k span method delay window pad stride min_samples by closed center at full nan_policy segments axis ties seed",
        y,
        k,
        span,
        method,
        delay,
        window,
        pad,
        stride,
        min_samples,
        by,
        closed,
        center,
        at,
        full,
        nan_policy,
        segments,
        axis,
        ties,
        seed,
    )


@overload
def coupling(
    x: Sequence[float],
    y: Sequence[float],
    k: int,
    delay: int = 1,
    *,
    kind: t.Coupling = "mi",
    lag: int | None = None,
    normalize: bool = True,
    base: float = 2,
    window: None = None,
    pad: bool = False,
    stride: t.Window = 1,
    min_samples: int | None = None,
    by: Any = None,
    closed: t.Closed = "right",
    center: bool = False,
    at: Any = None,
    full: bool = False,
    nan_policy: t.NanPolicy = "omit",
    segments: None = None,
    axis: int = DEFAULT_AXIS,
    ties: t.Ties = "time",
    seed: t.Seed = None,
) -> float: ...
@overload
def coupling(
    x: t.Data,
    y: t.Data,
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
) -> t.Values: ...
@public("gpe")
def coupling(
    x: t.Data,
    y: t.Data,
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
) -> t.Values:
    """The information that the symbols of two series share, or that passes from `x` to `y`.

    The kinds are mutual information, its weighted form [1]_, and transfer entropy [2]_. Both
    series must have one length. Short series give values above 0 even if they are independent:
    `gpe.independence_test` allows for that.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series. Without a `window`, their lengths may differ.
    y : array_like
        The second series, or a batch that broadcasts against `x`.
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

    Returns
    -------
    float or ndarray
        Shaped as both batches together, with any windows or segments last. Whole series that have
        no step in common raise `ValueError`, and such a window or segment gives NaN.

    References
    ----------
    .. [1] King and others, Current Biology 23, 1914 (2013).
    .. [2] Staniek and Lehnertz, Physical Review Letters 100, 158101 (2008).

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=10_000)
    >>> y = np.roll(x, 3)
    >>> print(gpe.coupling(x, y, k=3).round(2), gpe.coupling(x, y, k=3, lag=3).round(2))
    0.0 1.0
    >>> gpe.coupling([x, y], [y, x], k=3, kind="te").round(2)
    array([0.08, 0.  ])
    """
    return arrays.run(
        functions.Coupling,
        x,
        "y k delay kind lag normalize base window pad stride min_samples by closed center at full nan_policy segments axis ties seed",
        y,
        k,
        delay,
        kind,
        lag,
        normalize,
        base,
        window,
        pad,
        stride,
        min_samples,
        by,
        closed,
        center,
        at,
        full,
        nan_policy,
        segments,
        axis,
        ties,
        seed,
    )


@public("gpe")
def features(
    x: t.Data,
    *,
    k: int | Iterable[int] = (3, 4),
    span: int | Iterable[int | None] | None = None,
    method: t.Method = "auto",
    delay: int | Iterable[int] | str = 1,
    weighted: t.Weighted | Iterable[t.Weighted] = False,
    balance: float = 0.5,
    scale: int | Iterable[int] = 1,
    variant: t.Variant = "plain",
    measure: str | Iterable[str] = "shannon",
    q: float | None = None,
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
    nan_policy: t.NanPolicy = "propagate",
    segments: Any = None,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    ties: t.TupleTies = "time",
    seed: t.Seed = None,
    labels: bool = False,
) -> pl.DataFrame:
    """A table with a column for each order, span, delay and measure, and a row for each window.

    One count serves all measures of the same patterns, and a lower order comes from a higher
    one where that is cheaper. Each column equals the result of calling that function alone, bit
    for bit.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series. Without a `window`, their lengths may differ.
    k : int or Iterable[int], default (3, 4)
        The orders: the numbers of points in a pattern.
    span : int or Iterable[int or None], optional
        Each makes a GPE column of the subsets within that many positions, such as ``gpe_k4_span8``.
        ``None`` makes that of all subsets, ``gpe_k4``. A span below `k` is skipped, and ``()``
        leaves GPE out.
    method : {"auto", "enumerate", "cells", "trees", "wavelet"}, default "auto"
        The counter of subsets. All give the same bits, and "auto" takes the quickest.
    delay : int or Iterable[int] or str, default 1
        Each makes a PE column with that spacing, such as ``pe_k4_delay1``. ``()`` leaves PE out.
    weighted : bool or {"variance", "amplitude"} or Iterable[bool or {"variance", "amplitude"}], default False
        Any weights of `gpe.pe`. Each adds its name, as in ``pe_k4_delay1_variance``.
    balance : float, default 0.5
        For "amplitude": the part of a weight that is the mean size of the tuple's points. The rest
        is the mean size of its steps.
    scale : int or Iterable[int], default 1
        Any block sizes of `gpe.multiscale`. One above 1 adds to the name, as in ``gpe_k4_scale3``
        or ``gpe_k4_scale3_refined``.
    variant : {"plain", "composite", "refined"}, default "plain"
        Blocks of size s can start at any of the first s points. "plain" starts them at the first.
        "composite" gives the mean of the s results, and "refined" the result of their mean
        distribution, for `k` up to 8.
    measure : str or Iterable[str], default "shannon"
        Any measures of `gpe.entropy`. Each but "shannon" adds its name, as in
        ``gpe_k4_complexity``. "frequencies" gives the share of each pattern, as in ``gpe_k3_p132``,
        for `k` up to 8. "transitions" gives PE's share of each pair of consecutive patterns, as in
        ``pe_k3_delay1_p123_p132``, for `k` up to 5. "tie_share" gives the `gpe.tie_share` of the
        points that a column compares, as in ``gpe_k4_span8_tie_share``. Weighted columns have none
        of these three.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result from 0 to 1.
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
    nan_policy : {"propagate", "omit", "raise"}, default "propagate"
        Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out each
        tuple that touches one.
    segments : optional
        Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with `by`
        that of the points with ``start <= time < stop``. They may overlap, nest and come in any
        order. One that is too short has no result.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    pool : int, optional
        An axis of channels, whose counts are added up before they are measured.
    ties : {"time", "independent", "random", "equal"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent". For PE, "equal" gives them
        one rank, which makes more patterns: see `gpe.patterns`.
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.
    labels : bool, default False
        Name each row by what `x` knows: a frame's columns, a dictionary's keys, xarray's
        coordinates, or MNE's epochs and channels. A plain batch gets an index column for each axis.
        Windows get a column ``time`` where their times are known.

    Returns
    -------
    polars.DataFrame
        A batch adds the first column ``series``, its index in the flattened batch. A window adds
        ``end``, the position of its last point, and segments add ``segment``, their index. A Dask
        array is computed.

    Examples
    --------
    >>> table = gpe.features([1, 3, 2, 4, 5], k=(2, 3), span=(), window=4)
    >>> table.columns
    ['end', 'pe_k2_delay1', 'pe_k3_delay1']
    >>> table["pe_k3_delay1"].round(3).to_list()
    [0.387, 0.387]
    >>> gpe.features({"up": [1, 2, 3], "mixed": [4, 1, 2, 3]}, k=2, delay=(), labels=True).rows()
    [('up', 0.0), ('mixed', 1.0)]
    """
    return arrays.run(
        functions.Features,
        x,
        "k span method delay weighted balance scale variant measure q normalize base window pad stride min_samples by closed center at full nan_policy segments axis pool ties seed labels",
        k,
        span,
        method,
        delay,
        weighted,
        balance,
        scale,
        variant,
        measure,
        q,
        normalize,
        base,
        window,
        pad,
        stride,
        min_samples,
        by,
        closed,
        center,
        at,
        full,
        nan_policy,
        segments,
        axis,
        pool,
        ties,
        seed,
        labels,
    )


@overload
def tie_share(
    x: Sequence[float],
    span: int | None = None,
    *,
    delay: int | None = None,
    k: int = 2,
    window: None = None,
    pad: bool = False,
    stride: t.Window = 1,
    min_samples: int | None = None,
    by: Any = None,
    closed: t.Closed = "right",
    center: bool = False,
    at: Any = None,
    full: bool = False,
    nan_policy: t.NanPolicy = "omit",
    segments: None = None,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
) -> float: ...
@overload
def tie_share(
    x: t.Data,
    span: int | None = None,
    *,
    delay: int | None = None,
    k: int = 2,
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
    pool: int | None = None,
) -> t.Values: ...
@public("gpe")
def tie_share(
    x: t.Data,
    span: int | None = None,
    *,
    delay: int | None = None,
    k: int = 2,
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
    pool: int | None = None,
) -> t.Values:
    """The share of the comparisons between two points that are ties.

    Under the default ``ties="time"`` each of them counts as a rise.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series. Without a `window`, their lengths may differ.
    span : int, optional
        Compare only points within this many consecutive positions, as GPE with this span does. By
        default all pairs are compared.
    delay : int, optional
        Compare only the points that PE with this delay and the order `k` does.
    k : int, default 2
        The order of that PE. The default compares points that are one `delay` apart.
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
        The fewest points present for a result. By default one pair is enough.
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
        Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out each
        tuple that touches one.
    segments : optional
        Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with `by`
        that of the points with ``start <= time < stop``. They may overlap, nest and come in any
        order. One that is too short has no result.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    pool : int, optional
        An axis of channels, whose counts are added up before they are measured.

    Returns
    -------
    float or ndarray
        One share for each series, with any windows or segments last. It is NaN without a pair.

    Examples
    --------
    >>> print(gpe.tie_share([1, 1, 2, 3, 3], span=2))
    0.5
    >>> gpe.tie_share([1, 1, 2, 1, 3], window=3).round(2)
    array([0.33, 0.33, 0.  ])
    """
    return arrays.run(
        functions.TieShare,
        x,
        "span delay k window pad stride min_samples by closed center at full nan_policy segments axis pool",
        span,
        delay,
        k,
        window,
        pad,
        stride,
        min_samples,
        by,
        closed,
        center,
        at,
        full,
        nan_policy,
        segments,
        axis,
        pool,
    )


@overload
def measure(
    counts: Sequence[float],
    measure: t.Measure = "shannon",
    *,
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    axis: int = -1,
) -> float: ...
@overload
def measure(
    counts: t.Data,
    measure: t.Measure = "shannon",
    *,
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    axis: int = -1,
) -> t.Values: ...
@public("gpe")
def measure(
    counts: t.Data,
    measure: t.Measure = "shannon",
    *,
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    axis: int = -1,
) -> t.Values:
    """A measure of counts that you have already, such as the sum of several profiles.

    If there are k! counts, they are taken for those of the patterns of order k. Likewise, 3,
    13, 75 and so on are taken for the patterns of ``ties="equal"``. The measures "conditional",
    "irreversibility" and "fisher" need patterns.

    Parameters
    ----------
    counts : array_like
        A profile or a batch of them: counts, weights or shares, none of which is negative.
    measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
        What is computed from the counts of the patterns.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result from 0 to 1.
    base : float, default 2
        The base of the logarithm, for a result that is not normalised.
    axis : int, default -1
        The counts of one profile lie along this axis.

    Returns
    -------
    float or ndarray
        One value for each profile. It is NaN if all its counts are 0, or if one is missing.

    Examples
    --------
    >>> print(gpe.measure(gpe.profile([1, 2, 3], k=2) + gpe.profile([3, 2, 1], k=2)))
    1.0
    """
    return arrays.run(
        functions.Measure,
        counts,
        "measure q normalize base axis",
        measure,
        q,
        normalize,
        base,
        axis,
    )
