"""Entropy at coarser scales."""

from collections.abc import Iterable
from typing import Literal, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpe import _arrays, _where
from gpe._checks import as_ints, choice
from gpe._input import DEFAULT_AXIS
from gpe._options import EitherOptions, NanPolicy, Variant, Window
from gpe._request import Fields, Options, Request, measure, only, part, subsets_or_tuples, tie_seed


def parts(
    k: int, scales: Iterable[int], kind: str, span: int | None, variant: Variant, options: Options
) -> list[Fields]:
    """One for each scale."""
    space = subsets_or_tuples(k, span, None if choice("kind", kind, ["gpe", "pe"]) == "gpe" else 1)
    output = measure(options)
    return [part(space, output, scale=own, variant=variant) for own in as_ints("scales", scales)]


def multiscale(
    x: ArrayLike,
    k: int,
    scales: Iterable[int],
    *,
    kind: Literal["gpe", "pe"] = "gpe",
    variant: Variant = "plain",
    span: int | None = None,
    window: Window | None = None,
    axis: int = DEFAULT_AXIS,
    nan_policy: NanPolicy = "propagate",
    segments: ArrayLike | None = None,
    pool: int | None = None,
    **options: Unpack[EitherOptions],
) -> NDArray[np.float64]:
    """The `entropy` or `pe` of the means of consecutive blocks, for each block size [1]_.

    Blocks of integers, decimals and times are compared by their exact sums, and the means of floats
    are float64. Points past the last full block are dropped, and a block with a gap is missing.

    Parameters
    ----------
    x, k, span, axis, nan_policy, segments, pool
        As for `entropy`. A span counts blocks.
    scales : sequence of int
        The block sizes.
    kind : {"gpe", "pe"}
        Which entropy.
    variant : {"plain", "composite", "refined"}
        Blocks of size s can start at any of the first s points. "plain" starts them at the first.
        "composite" gives the mean of the s results [2]_, and "refined" the result of their mean
        distribution [3]_, for `k` up to 8.
    window : int or duration, optional
        Give results for each window, as `rolling` does. Blocks start with each window.
    **options
        As for `entropy`, and with a `window` as for `rolling`.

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
    only(options, EitherOptions)
    where = _where.either(window, nan_policy, segments, options)
    request = Request(
        parts(k, scales, kind, span, variant, options), where.extent, tie_seed(options)
    )
    return np.stack(_arrays.fields(request, where, x, axis, pool), axis=-1)
