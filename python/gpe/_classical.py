"""Classical permutation entropy (Bandt and Pompe): the patterns of evenly spaced points."""

from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpe import _arrays
from gpe._input import DEFAULT_AXIS
from gpe._request import Delay, MeasureOptions, NanPolicy, TieOptions, tuple_counts, tuples


def pe(
    x: ArrayLike,
    k: int,
    delay: Delay = 1,
    *,
    weighted: bool = False,
    axis: int = DEFAULT_AXIS,
    nan_policy: NanPolicy = "propagate",
    **options: Unpack[MeasureOptions],
) -> Any:
    """Permutation entropy of a whole series.

    Parameters
    ----------
    x, axis, **options
        As for `entropy`.
    k : int
        The order of the patterns, from 2 to 16.
    delay : int, sequence of int, or "all"
        The spacing of a tuple's points. For several, or all that fit, the result is the mean.
    weighted : bool
        Count each tuple by its variance (Fadlallah and others). An infinite value then gives NaN.
    nan_policy : {"propagate", "omit", "raise"}
        "omit" skips each tuple that touches a gap.

    Returns
    -------
    float or ndarray
        One value for each series.

    Examples
    --------
    >>> print(gpe.pe([4, 7, 9, 10, 6, 11, 3], k=3, normalize=False).round(4))
    1.5219
    """
    return _arrays.whole(tuples(k, delay, weighted).measured(options), x, axis, nan_policy)


def rolling_pe(
    x: ArrayLike,
    k: int,
    window: int,
    delay: Delay = 1,
    *,
    stride: int = 1,
    pad: bool = False,
    min_samples: int | None = None,
    weighted: bool = False,
    axis: int = DEFAULT_AXIS,
    out: NDArray[np.float64] | None = None,
    **options: Unpack[MeasureOptions],
) -> NDArray[np.float64]:
    """Permutation entropy of the tuples within each trailing window. NaN where there are none.

    Parameters
    ----------
    x, k, delay, weighted, axis, **options
        As for `pe`.
    window, stride, pad, min_samples, out
        As for `rolling`. The window must hold a tuple: ``(k - 1) * delay + 1`` points.

    Examples
    --------
    >>> gpe.rolling_pe([1, 2, 3, 2, 1], k=2, window=3)
    array([0., 1., 0.])
    """
    request = tuples(k, delay, weighted).windowed(window, stride, min_samples, pad)
    return _arrays.rolling(request.measured(options), x, axis, out)


def pe_profile(
    x: ArrayLike,
    k: int,
    delay: int = 1,
    *,
    axis: int = DEFAULT_AXIS,
    nan_policy: NanPolicy = "raise",
    **options: Unpack[TieOptions],
) -> NDArray[Any]:
    """How many evenly spaced tuples form each pattern, in the order of `patterns`. `k` is 2 to 10.

    Examples
    --------
    >>> gpe.pe_profile([50, 90, 20], k=3)
    array([0, 0, 0, 1, 0, 0])
    """
    request = tuple_counts(k, delay).counting(options)
    counts: NDArray[Any] = _arrays.whole(request, x, axis, nan_policy)
    return counts
