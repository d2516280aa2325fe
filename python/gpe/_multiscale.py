"""Entropy at coarser scales (Costa and others)."""

from collections.abc import Iterable
from typing import Literal, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpe import _arrays
from gpe._checks import integers
from gpe._input import DEFAULT_AXIS
from gpe._request import MeasureOptions, NanPolicy, of_kind


def multiscale(
    x: ArrayLike,
    k: int,
    scales: Iterable[int],
    *,
    kind: Literal["gpe", "pe"] = "gpe",
    axis: int = DEFAULT_AXIS,
    nan_policy: NanPolicy = "propagate",
    **options: Unpack[MeasureOptions],
) -> NDArray[np.float64]:
    """The `entropy` or `pe` of the means of consecutive blocks, for each block size.

    Blocks of integers, decimals and times are compared by their exact sums, and the means of floats
    are float64. Points past the last full block are dropped, and a block with a gap is missing.

    Parameters
    ----------
    x, k, axis, nan_policy, **options
        As for `entropy`.
    scales : sequence of int
        The block sizes.
    kind : {"gpe", "pe"}
        Which entropy.

    Returns
    -------
    ndarray
        Shape ``(..., len(scales))``.

    Examples
    --------
    >>> gpe.multiscale([2, 1, 4, 3, 6, 5], k=2, scales=[1, 2]).round(3)
    array([0.722, 0.   ])
    """
    request, scales = of_kind(kind, k).measured(options), integers("scales", scales, 1)
    # The largest scale is the one that the series may be too short for.
    found = {s: _arrays.whole(request, x, axis, nan_policy, s) for s in sorted(set(scales))[::-1]}
    return np.stack([found[scale] for scale in scales], axis=-1)
