"""Global permutation entropy, and the profiles that it is computed from."""

from dataclasses import replace
from itertools import chain, permutations
from math import factorial
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpe import _arrays
from gpe._checks import integer
from gpe._input import DEFAULT_AXIS
from gpe._request import (
    MAX_PE_PROFILE_ORDER,
    MeasureOptions,
    Method,
    NanPolicy,
    TieOptions,
    subsets,
)


def entropy(
    x: ArrayLike,
    k: int,
    *,
    span: int | None = None,
    axis: int = DEFAULT_AXIS,
    nan_policy: NanPolicy = "propagate",
    method: Method = "auto",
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
    method : {"auto", "enumerate", "cells", "trees"}
        The counter. All give the same bits.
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
    """
    return _arrays.whole(subsets(k, span, method).measured(options), x, axis, nan_policy)


def rolling(
    x: ArrayLike,
    k: int,
    window: int,
    *,
    stride: int = 1,
    pad: bool = False,
    min_samples: int | None = None,
    span: int | None = None,
    axis: int = DEFAULT_AXIS,
    method: Method = "auto",
    out: NDArray[np.float64] | None = None,
    **options: Unpack[MeasureOptions],
) -> NDArray[np.float64]:
    """Global permutation entropy of each trailing window.

    Parameters
    ----------
    x, k, span, axis, method, **options
        As for `entropy`.
    window : int
        The positions in a window, at least `k`.
    stride : int
        The positions from one window to the next. The first full window is always among them.
    pad : bool
        Return one value for each position, NaN where no window ends. Otherwise return
        ``(n - window) // stride + 1`` values.
    min_samples : int, optional
        The fewest points present for a result, up to `window`, the default. Below `k` it acts as
        `k`. With `pad`, the short first windows count too.
    out : ndarray, optional
        A float64 array, memory-mapped if need be, that takes the result.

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
    """
    request = subsets(k, span, method).windowed(window, stride, min_samples, pad).measured(options)
    return _arrays.rolling(request, x, axis, out)


def profile(
    x: ArrayLike,
    k: int,
    *,
    span: int | None = None,
    axis: int = DEFAULT_AXIS,
    nan_policy: NanPolicy = "raise",
    method: Method = "auto",
    **options: Unpack[TieOptions],
) -> NDArray[Any]:
    """How many k-subsets of a series form each pattern, in the order of `patterns`.

    Parameters
    ----------
    x, k, span, axis, nan_policy, method
        As for `entropy`.
    **options
        ``ties`` and ``seed``: see `TieOptions`.

    Returns
    -------
    ndarray
        Shape ``(..., k!)``. It is int64, or holds Python ints if the number of subsets does not fit
        or if ``nan_policy="propagate"`` has to give NaN.

    Examples
    --------
    >>> gpe.profile([1, 3, 2, 4], k=3)
    array([2, 1, 1, 0, 0, 0])
    """
    request = subsets(k, span, method).counting(options)
    counts: NDArray[Any] = _arrays.whole(request, x, axis, nan_policy)
    return counts


def profiles(
    x: ArrayLike,
    k: int,
    *,
    span: int | None = None,
    axis: int = DEFAULT_AXIS,
    nan_policy: NanPolicy = "raise",
    method: Method = "auto",
    **options: Unpack[TieOptions],
) -> dict[int, NDArray[Any]]:
    """The `profile` of every order from 2 to `k`, by order.

    Examples
    --------
    >>> gpe.profiles([1, 3, 2, 4], k=3)
    {2: array([5, 1]), 3: array([2, 1, 1, 0, 0, 0])}
    """
    highest = subsets(k, span, method).counting(options)
    # The highest order goes first, since it is the one that may be refused.
    found = {
        order: _arrays.whole(replace(highest, order=order), x, axis, nan_policy)
        for order in range(highest.order, 1, -1)
    }
    return dict(reversed(found.items()))


def rolling_profile(
    x: ArrayLike,
    k: int,
    window: int,
    *,
    stride: int = 1,
    span: int | None = None,
    axis: int = DEFAULT_AXIS,
    method: Method = "auto",
    **options: Unpack[TieOptions],
) -> NDArray[Any]:
    """The `profile` of each full window. A window with gaps counts the points that it has.

    Parameters
    ----------
    x, k, window, stride, span, axis, method, **options
        As for `rolling` and `profile`.

    Returns
    -------
    ndarray
        Shape ``(..., windows, k!)``, whichever axis time was on.

    Examples
    --------
    >>> gpe.rolling_profile([1, 3, 2, 4], k=2, window=3)
    array([[2, 1],
           [2, 1]])
    """
    request = subsets(k, span, method).windowed(window, stride, pad=False).counting(options)
    return _arrays.rolling(request.with_rolling(min_samples=0), x, axis)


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
    k = integer("k", k, 2, MAX_PE_PROFILE_ORDER)
    ranks = chain.from_iterable(permutations(range(1, k + 1)))
    return np.fromiter(ranks, np.int64, k * factorial(k)).reshape(-1, k)
