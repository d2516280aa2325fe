"""Permutation entropy of images."""

from collections.abc import Iterable
from typing import Any, Unpack

from numpy.typing import ArrayLike

from gpe import _arrays, _where
from gpe._checks import TooShortError
from gpe._config import require_memory
from gpe._input import is_dask, read
from gpe._options import MeasureOptions, NanPolicy
from gpe._request import measuring, only, pixels


def pe2d(
    image: ArrayLike,
    shape: Iterable[int] = (2, 2),
    delay: int | Iterable[int] = (1, 1),
    *,
    nan_policy: NanPolicy = "propagate",
    pool: int | None = None,
    **options: Unpack[MeasureOptions],
) -> Any:
    """Permutation entropy of the small rectangles of an image [1]_.

    The pixels of a rectangle are read row by row, and of two equal ones the first is the smaller.

    Parameters
    ----------
    image : array_like
        An image or a stack of them, with rows and columns on the last two axes.
    shape : pair of int
        The rows and columns of a rectangle, which has from 2 to 16 pixels.
    delay : int, or pair of int
        The spacing of its rows and of its columns.
    pool : int, optional
        An axis of the stack, such as colours, whose counts are added up.
    nan_policy, **options
        As for `pe`. The measure cannot be "conditional".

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
    only(options, MeasureOptions)
    stack: Any = image if is_dask(image) else read(image)
    sizes = stack.shape if is_dask(image) else stack.values.shape
    if len(sizes) < 2:
        raise ValueError(f"image must have rows and columns, got the shape {sizes}")
    *batch, rows, columns = sizes
    where = _where.whole(nan_policy)
    request = measuring(pixels(shape, delay, columns), where.extent, options)
    needed, why = request.checked().shortest
    if rows * columns < needed:
        raise TooShortError(f"the image has {rows} rows, but {why} needs {needed // columns}")
    if pool is not None and pool not in (*range(len(batch)), *range(-len(sizes), -2)):
        raise ValueError(f"pool must be an axis before the rows and columns, got {pool!r}")
    if is_dask(image):
        flat = stack.rechunk({-1: -1}).reshape(*batch, rows * columns)
    else:
        if not stack.values.flags.c_contiguous:
            require_memory(stack.values.nbytes, "putting the pixels of image in order")
        flat = stack.viewed(lambda a: a.reshape(*batch, rows * columns))
    return _arrays.whole(request, where, flat, -1, None if pool is None else pool % len(sizes))
