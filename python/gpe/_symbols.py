"""The pattern of each step, and how patterns follow one another."""

from math import factorial
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpe import _arrays, _extents, _request, _where
from gpe._checks import TooShortError
from gpe._input import DEFAULT_AXIS
from gpe._options import EitherTieOptions, NanPolicy, TieOptions, Window
from gpe._request import SYMBOL, Options, Request, counting, only, part, single_tuples, tie_seed


def symbol_request(k: int, delay: int, pad: bool, options: Options) -> Request:
    """One window for each tuple."""
    only(options, TieOptions)
    parts = [part(single_tuples(k, delay), SYMBOL)]
    points, _ = Request(parts, _extents.whole(True)).checked().shortest
    return Request(parts, _extents.fixed(points, 1, 0, pad, {"full": True}), tie_seed(options))


def symbols(
    x: ArrayLike,
    k: int,
    delay: int = 1,
    *,
    pad: bool = False,
    axis: int = DEFAULT_AXIS,
    **options: Unpack[TieOptions],
) -> NDArray[np.int64]:
    """The pattern of each tuple of evenly spaced points [1]_, as its row of `patterns`.

    Parameters
    ----------
    x, k, delay, axis, **options
        As for `pe_profile`, with `k` up to 16.
    pad : bool
        Return one symbol for each point, that of the tuple which ends there.

    Returns
    -------
    ndarray
        Shaped as `x`, with ``n - (k - 1) * delay`` symbols along `axis`. A symbol is -1 where its
        tuple touches a gap, and where `pad` finds none.

    References
    ----------
    .. [1] Bandt and Pompe, Physical Review Letters 88, 174102 (2002).

    Examples
    --------
    >>> gpe.symbols([4, 7, 9, 6, np.nan], k=3)
    array([ 0,  3, -1])
    >>> gpe.patterns(3)[3]
    array([2, 3, 1])
    """
    request = symbol_request(k, delay, pad, options)
    try:
        return _arrays.rolling(request, _where.Where(request.extent), x, axis)
    except TooShortError as error:
        points, why = request.checked().shortest
        hint = str(error).partition(f"got {points}")[2]
        raise TooShortError(f"x is too short: {why} needs {points} points{hint}") from None


def transitions(
    x: ArrayLike,
    k: int,
    delay: int = 1,
    lag: int = 1,
    *,
    window: Window | None = None,
    axis: int = DEFAULT_AXIS,
    nan_policy: NanPolicy = "omit",
    segments: ArrayLike | None = None,
    pool: int | None = None,
    **options: Unpack[EitherTieOptions],
) -> NDArray[Any]:
    """How often each of `symbols` is followed by each other: the links of an ordinal network [1]_.

    Parameters
    ----------
    x, delay, axis, segments, pool
        As for `pe_profile`.
    k : int
        The order of the patterns, from 2 to 6.
    lag : int
        The positions from a symbol to the one that follows it.
    window : int or duration, optional
        Count within each window, as `rolling_profile` does.
    nan_policy : {"omit", "propagate", "raise"}
        "omit" skips each pair of which a tuple touches a gap.
    **options
        As for `pe_profile`, and with a `window` as for `rolling`.

    Returns
    -------
    ndarray
        Shape ``(..., k!, k!)``: from a row's pattern to a column's, typed as a `profile`.

    References
    ----------
    .. [1] Small, IEEE International Symposium on Circuits and Systems, 2509 (2013).

    Examples
    --------
    >>> gpe.transitions([1, 2, 3, 2, 3], k=2)
    array([[1, 1],
           [1, 0]])
    """
    only(options, EitherTieOptions)
    where = _where.either(window, nan_policy, segments, options)
    request = counting(_request.transitions(k, delay, lag), where.extent, options)
    counts: NDArray[Any] = _arrays.whole(request, where, x, axis, pool)
    return counts.reshape(*counts.shape[:-1], factorial(k), factorial(k))
