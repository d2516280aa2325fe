"""How far apart the patterns of two series are."""

import math
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpe import _arrays, _gpe, _where
from gpe._checks import as_int
from gpe._config import task_settings
from gpe._engine import need
from gpe._input import DEFAULT_AXIS, Input, is_dask, read
from gpe._options import EitherTieOptions, Method, NanPolicy, Window
from gpe._progress import Progress
from gpe._request import Request, counting, only, subsets_or_tuples


def distance(
    x: ArrayLike,
    y: ArrayLike,
    k: int,
    *,
    span: int | None = None,
    delay: int | None = None,
    window: Window | None = None,
    axis: int = DEFAULT_AXIS,
    nan_policy: NanPolicy = "propagate",
    method: Method = "auto",
    segments: ArrayLike | None = None,
    **options: Unpack[EitherTieOptions],
) -> Any:
    """The Jensen-Shannon distance between the patterns of two series [1]_.

    It is the root of the divergence over its largest value: 0 for equal distributions, and 1 for
    those that share no pattern.

    Parameters
    ----------
    x, y : array_like
        Series of any lengths, or batches whose other axes broadcast. Each series is counted once,
        so ``distance(x[:, None], x, k)`` gives the distances among all rows of `x`.
    k, span, axis, nan_policy, method, segments
        As for `entropy`.
    delay : int, optional
        Compare the patterns of `pe_profile` with this delay, and not those of all subsets.
    window : int or duration, optional
        Compare two series of one length window by window, as in `rolling`.
    **options
        As for `profile`, and with a `window` as for `rolling`.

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
    only(options, EitherTieOptions)
    where = _where.either(window, nan_policy, segments, options)
    space = subsets_or_tuples(k, span, None if delay is None else as_int("delay", delay), method)
    request = counting(space, where.extent, options)
    request.checked()
    (x, x_batch), (y, y_batch) = (_distinct(request, own, axis) for own in (x, y))
    try:
        batch = np.broadcast_shapes(x_batch, y_batch)
    except ValueError:
        raise ValueError(
            f"the batches of x and y must broadcast, got the shapes {x_batch} and {y_batch}"
        ) from None
    if window is not None and _shape(x)[-1] != _shape(y)[-1]:
        raise ValueError(
            "x and y must have one length, to be compared window by window; "
            f"got {_shape(x)[-1]} and {_shape(y)[-1]}"
        )
    p = _arrays.fields(request, where, x, -1, counts=float)[0]
    trailing = p.shape[len(x_batch) :]
    if _memory(x) is not None and _memory(x) == _memory(y):
        q = p.reshape(*_shape(y)[:-1], *trailing)
    else:
        q = _arrays.fields(request, where, y, -1, counts=float)[0]
    if is_dask(p) or is_dask(q):
        from gpe import _dask

        return _dask.pairwise_map(between, p, q)
    shape = (*batch, *trailing[:-1])
    return between(np.broadcast_to(p, (*shape, trailing[-1])), q)[()]


def _shape(series: Any) -> Any:
    return series.values.shape if isinstance(series, Input) else series.shape


def _distinct(request: Request, x: Any, axis: int) -> tuple[Any, tuple[int, ...]]:
    """`x` with time last and without the repeats of a broadcast, and the shape of its batch."""
    if is_dask(x):
        from gpe import _dask

        x = _dask.time_last(x, axis)
        return x, x.shape[:-1]
    data = read(x, axis, need(request))
    return data if data.mask is not None else data.viewed(_unrepeated), data.values.shape[:-1]


def _unrepeated(array: NDArray[Any]) -> NDArray[Any]:
    return array[tuple(slice(None if step else 1) for step in array.strides[:-1])]


def _memory(series: Any) -> Any:
    """What is equal for two views of the same series in the same order."""
    if not isinstance(series, Input) or series.mask is not None:
        return None
    values = series.values
    axes = [axis for axis in zip(values.shape, values.strides, strict=True) if axis[0] != 1]
    return values.ctypes.data, values.dtype, axes


def between(p: NDArray[Any], q: NDArray[Any]) -> NDArray[np.float64]:
    """The distances between profiles, which lie on the last axes and broadcast over the others."""
    shape, outcomes = np.broadcast_shapes(p.shape[:-1], q.shape[:-1]), p.shape[-1]
    sides = [np.ascontiguousarray(_unrepeated(own), float) for own in (p, q)]
    sizes = [(1,) * (len(shape) + 1 - own.ndim) + own.shape[:-1] for own in sides]
    axes = [
        (size, [0 if own[axis] == 1 else math.prod(own[axis + 1 :]) for own in sizes])
        for axis, size in enumerate(shape)
    ]
    with Progress() as progress:
        flat = [own.reshape(-1) for own in sides]
        found = _gpe.distances(flat, outcomes, axes, task_settings.get(), progress)
    return found.reshape(shape)
