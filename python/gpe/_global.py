"""Global permutation entropy, and the profiles that it is computed from."""

from itertools import chain, permutations
from math import factorial
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpe import _arrays, _lone, _where
from gpe._checks import as_int, integer
from gpe._input import DEFAULT_AXIS
from gpe._options import (
    MeasureOptions,
    Method,
    NanPolicy,
    RollingOptions,
    RollingTieOptions,
    TieOptions,
    Window,
)
from gpe._request import COUNTS, Request, counting, measuring, only, part, subsets, tie_seed


def entropy(
    x: ArrayLike,
    k: int,
    *,
    span: int | None = None,
    axis: int = DEFAULT_AXIS,
    nan_policy: NanPolicy = "propagate",
    method: Method = "auto",
    segments: ArrayLike | None = None,
    pool: int | None = None,
    **options: Unpack[MeasureOptions],
) -> Any:
    """Global permutation entropy of a whole series: that of the patterns of all its k-subsets.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series.
    k : int
        The order of the patterns, from 2 to 7.
    span : int, optional
        Count only the subsets that fit in this many consecutive positions. ``span=k`` is classical
        permutation entropy.
    axis : int
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    nan_policy : {"propagate", "omit", "raise"}
        Whether a missing value gives NaN, is left out, or raises `ValueError`.
    method : {"auto", "enumerate", "cells", "trees", "wavelet"}
        The counter. All give the same bits.
    segments : sequence of (start, stop), optional
        Give a result for each ``x[start:stop]``, along a new last axis. Segments may overlap, nest
        and come in any order. One that is too short gives NaN.
    pool : int, optional
        An axis of channels, whose counts are added up before they are measured.
    **options
        ``measure``, ``q``, ``normalize``, ``base``, ``ties`` and ``seed``: see `MeasureOptions`.

    Returns
    -------
    float or ndarray
        One value for each series.

    Examples
    --------
    >>> print(gpe.entropy([7, 4, 3, 5, 2, 1, 6], k=3).round(4))
    0.8095
    >>> gpe.entropy([[1, 2, 3, 4], [4, 1, 2, 3]], k=2)
    array([0., 1.])
    >>> gpe.entropy([1, 2, 3, 4, 1, 2, 3], k=2, segments=[(0, 4), (3, 7), (5, 6)])
    array([ 0.,  1., nan])
    """
    only(options, MeasureOptions)
    if segments is None and pool is None:
        found = _lone.measure(subsets, (k, span, method), options, x, axis, nan_policy)
        if found is not None:
            return found
    where = _where.whole(nan_policy, segments)
    request = measuring(subsets(k, span, method), where.extent, options)
    return _arrays.whole(request, where, x, axis, pool)


def rolling(
    x: ArrayLike,
    k: int,
    window: Window,
    *,
    stride: int = 1,
    pad: bool = False,
    min_samples: int | None = None,
    span: int | None = None,
    axis: int = DEFAULT_AXIS,
    method: Method = "auto",
    pool: int | None = None,
    out: NDArray[np.float64] | None = None,
    **options: Unpack[RollingOptions],
) -> NDArray[np.float64]:
    """Global permutation entropy of each trailing window.

    Parameters
    ----------
    x, k, span, axis, method, pool
        As for `entropy`.
    window : int, or with ``by`` a duration or a number
        The positions in a window, at least `k`, or its length in time.
    stride : int
        The positions from one window to the next. The first full window is always among them.
    pad : bool
        Return one value for each position, NaN where no window ends. Otherwise return
        ``(n - window) // stride + 1`` values.
    min_samples : int, optional
        The fewest points present for a result, up to `window`, the default. Below `k` it acts as
        `k`. With `pad`, the short first windows count too. With ``by`` the default is `k`.
    out : ndarray, optional
        A float64 array, memory-mapped if need be, that takes the result.
    **options
        Those of `entropy`, and ``by``, ``closed``, ``center``, ``at`` and ``full``: see
        `WindowOptions`.

    Returns
    -------
    ndarray
        Shaped as `x`, with the windows along `axis`.

    Examples
    --------
    >>> gpe.rolling([1, 2, 3, 4, 0, 5], k=3, window=4).round(3)
    array([0.   , 0.314, 0.58 ])
    >>> gpe.rolling([1, 2, 3, 4, 0, 5], k=3, window=4, pad=True, min_samples=3).round(3)
    array([  nan,   nan, 0.   , 0.   , 0.314, 0.58 ])
    >>> gpe.rolling([1, 3, 2, 4], k=2, window=2.5, by=[0, 1, 2, 9]).round(3)
    array([  nan, 0.   , 0.918,   nan])
    """
    only(options, RollingOptions)
    where = _where.rolling(window, stride, min_samples, pad, options)
    request = measuring(subsets(k, span, method), where.extent, options)
    return _arrays.rolling(request, where, x, axis, pool, out)


def profile(
    x: ArrayLike,
    k: int,
    *,
    span: int | None = None,
    axis: int = DEFAULT_AXIS,
    nan_policy: NanPolicy = "raise",
    method: Method = "auto",
    segments: ArrayLike | None = None,
    pool: int | None = None,
    **options: Unpack[TieOptions],
) -> NDArray[Any]:
    """How many k-subsets of a series form each pattern, in the order of `patterns`.

    Parameters
    ----------
    x, k, span, axis, nan_policy, method, segments, pool
        As for `entropy`.
    **options
        ``ties`` and ``seed``: see `TieOptions`.

    Returns
    -------
    ndarray
        Shape ``(..., k!)``. It is int64, or holds Python ints if the number of subsets does not fit
        or if a gap or a short segment has to give NaN.

    Examples
    --------
    >>> gpe.profile([1, 3, 2, 4], k=3)
    array([2, 1, 1, 0, 0, 0])
    """
    only(options, TieOptions)
    where = _where.whole(nan_policy, segments)
    request = counting(subsets(k, span, method), where.extent, options)
    counts: NDArray[Any] = _arrays.whole(request, where, x, axis, pool)
    return counts


def profiles(
    x: ArrayLike,
    k: int,
    *,
    span: int | None = None,
    axis: int = DEFAULT_AXIS,
    nan_policy: NanPolicy = "raise",
    method: Method = "auto",
    segments: ArrayLike | None = None,
    pool: int | None = None,
    **options: Unpack[TieOptions],
) -> dict[int, NDArray[Any]]:
    """The `profile` of every order from 2 to `k`, by order.

    Examples
    --------
    >>> gpe.profiles([1, 3, 2, 4], k=3)
    {2: array([5, 1]), 3: array([2, 1, 1, 0, 0, 0])}
    """
    only(options, TieOptions)
    where = _where.whole(nan_policy, segments)
    # The highest order goes first, since it is the one that may be refused.
    orders = [k, *range(min(as_int("k", k), 8) - 1, 1, -1)]
    parts = [part(subsets(order, span, method), COUNTS) for order in orders]
    found = _arrays.fields(Request(parts, where.extent, tie_seed(options)), where, x, axis, pool)
    return dict(enumerate(reversed(found), 2))


def rolling_profile(
    x: ArrayLike,
    k: int,
    window: Window,
    *,
    stride: int = 1,
    span: int | None = None,
    axis: int = DEFAULT_AXIS,
    method: Method = "auto",
    pool: int | None = None,
    **options: Unpack[RollingTieOptions],
) -> NDArray[Any]:
    """The `profile` of each full window. A window with gaps counts the points that it has.

    Parameters
    ----------
    x, k, window, stride, span, axis, method, pool, **options
        As for `rolling` and `profile`.

    Returns
    -------
    ndarray
        Shape ``(..., windows, k!)``, whichever axis time was on. It holds Python objects if
        ``full`` or a centred ``stride`` leaves a window with NaN.

    Examples
    --------
    >>> gpe.rolling_profile([1, 3, 2, 4], k=2, window=3)
    array([[2, 1],
           [2, 1]])
    """
    only(options, RollingTieOptions)
    where = _where.rolling(window, stride, 0, False, options)
    request = counting(subsets(k, span, method), where.extent, options)
    counts: NDArray[Any] = _arrays.whole(request, where, x, axis, pool)
    return counts


def patterns(k: int) -> NDArray[np.int64]:
    """The patterns of order `k`, from 2 to 10, in the order of a profile.

    Returns
    -------
    ndarray
        Shape ``(k!, k)``: the rank of each point, from 1. The values 7, 3, 5 form ``(3, 1, 2)``.

    Examples
    --------
    >>> gpe.patterns(3).tolist()
    [[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [3, 1, 2], [3, 2, 1]]
    """
    k = integer("k", k, 2, 10)
    ranks = chain.from_iterable(permutations(range(1, k + 1)))
    return np.fromiter(ranks, np.int64, k * factorial(k)).reshape(-1, k)
