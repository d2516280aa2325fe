"""Classical permutation entropy (Bandt and Pompe): the patterns of evenly spaced points."""

from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpe import _arrays, _lone, _where
from gpe._input import DEFAULT_AXIS
from gpe._options import (
    Delay,
    MeasureOptions,
    NanPolicy,
    RollingOptions,
    TieOptions,
    Weighted,
    Window,
)
from gpe._request import counting, measuring, only, single_tuples, tuples


def pe(
    x: ArrayLike,
    k: int,
    delay: Delay = 1,
    *,
    weighted: Weighted = False,
    balance: float = 0.5,
    axis: int = DEFAULT_AXIS,
    nan_policy: NanPolicy = "propagate",
    segments: ArrayLike | None = None,
    pool: int | None = None,
    **options: Unpack[MeasureOptions],
) -> Any:
    """Permutation entropy of a whole series [1]_, or of several channels together [4]_.

    Parameters
    ----------
    x, axis, segments, pool, **options
        As for `entropy`.
    k : int
        The order of the patterns, from 2 to 16.
    delay : int, sequence of int, or "all"
        The spacing of a tuple's points. For several, or all that fit, the result is the mean.
    weighted : bool, "variance" or "amplitude"
        Count each tuple by its variance [2]_, which is what ``True`` means, or by its amplitude
        [3]_. An infinite value then gives NaN.
    balance : float
        For "amplitude": the part of a weight that is the mean size of the tuple's points. The rest
        is the mean size of its steps.
    nan_policy : {"propagate", "omit", "raise"}
        "omit" skips each tuple that touches a gap.

    Returns
    -------
    float or ndarray
        One value for each series.

    References
    ----------
    .. [1] Bandt and Pompe, Physical Review Letters 88, 174102 (2002).
    .. [2] Fadlallah, Chen, Keil and Príncipe, Physical Review E 87, 022911 (2013).
    .. [3] Azami and Escudero, Computer Methods and Programs in Biomedicine 128, 40 (2016).
    .. [4] Pooled channels: Morabito and others, Entropy 14, 1186 (2012).

    Examples
    --------
    >>> print(gpe.pe([4, 7, 9, 10, 6, 11, 3], k=3, normalize=False).round(4))
    1.5219
    """
    only(options, MeasureOptions)
    if segments is None and pool is None:
        found = _lone.measure(tuples, (k, delay, weighted, balance), options, x, axis, nan_policy)
        if found is not None:
            return found
    where = _where.whole(nan_policy, segments)
    request = measuring(tuples(k, delay, weighted, balance), where.extent, options)
    return _arrays.whole(request, where, x, axis, pool)


def rolling_pe(
    x: ArrayLike,
    k: int,
    window: Window,
    delay: Delay = 1,
    *,
    stride: int = 1,
    pad: bool = False,
    min_samples: int | None = None,
    weighted: Weighted = False,
    balance: float = 0.5,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    out: NDArray[np.float64] | None = None,
    **options: Unpack[RollingOptions],
) -> NDArray[np.float64]:
    """Permutation entropy of the tuples within each trailing window. NaN where there are none.

    Parameters
    ----------
    x, k, delay, weighted, balance, axis, pool
        As for `pe`.
    window, stride, pad, min_samples, out, **options
        As for `rolling`. The window must hold a tuple: ``(k - 1) * delay + 1`` points.

    Examples
    --------
    >>> gpe.rolling_pe([1, 2, 3, 2, 1], k=2, window=3)
    array([0., 1., 0.])
    """
    only(options, RollingOptions)
    where = _where.rolling(window, stride, min_samples, pad, options)
    request = measuring(tuples(k, delay, weighted, balance), where.extent, options)
    return _arrays.rolling(request, where, x, axis, pool, out)


def pe_profile(
    x: ArrayLike,
    k: int,
    delay: int = 1,
    *,
    axis: int = DEFAULT_AXIS,
    nan_policy: NanPolicy = "raise",
    segments: ArrayLike | None = None,
    pool: int | None = None,
    **options: Unpack[TieOptions],
) -> NDArray[Any]:
    """How many evenly spaced tuples form each pattern, in the order of `patterns`. `k` is 2 to 10.

    Examples
    --------
    >>> gpe.pe_profile([50, 90, 20], k=3)
    array([0, 0, 0, 1, 0, 0])
    """
    only(options, TieOptions)
    where = _where.whole(nan_policy, segments)
    request = counting(single_tuples(k, delay), where.extent, options)
    counts: NDArray[Any] = _arrays.whole(request, where, x, axis, pool)
    return counts
