"""From a NumPy function's request to its result: in memory, into `out`, or lazily."""

from collections.abc import Sequence
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpe import _gpe
from gpe._checks import TooShortError, integer
from gpe._engine import Given, block, need, refuse_gaps, run, with_nan
from gpe._input import Input, is_dask, other_axis, read, time_axis
from gpe._request import Request
from gpe._where import Where

#: The results computed at once for an `out` that cannot be written in place.
BLOCK = 2**21


def fields(
    request: Request,
    where: Where,
    x: Any,
    axis: int,
    pool: int | None = None,
    counts: Any = object,
    can_pad: bool = False,
) -> list[Any]:
    """Each field, shaped as the batch, then any windows or segments, then any outcomes.

    Counts have the type `counts` if that is a float, or if they need NaN for some window.
    `can_pad` says that the caller takes ``pad``.
    """
    query = request.checked()
    if type(x) is not np.ndarray and is_dask(x):
        from gpe import _dask

        x = _dask.time_last(x, axis)
        require_length(request, query, x.shape, axis, can_pad)
        if pool is not None:
            x = np.moveaxis(x, _pooled_axis(pool, axis, x.shape), -2)
        return _dask.fields(request, where, x, pool is not None, counts)
    data = read(x, axis, need(request))
    require_length(request, query, data.values.shape, axis, can_pad)
    return computed(request, query, where, _given(data, where, axis, pool), counts)


def whole(request: Request, where: Where, x: Any, axis: int, pool: int | None = None) -> Any:
    """The only field: a scalar for one measure of one series."""
    return fields(request, where, x, axis, pool)[0][()]


def rolling(
    request: Request,
    where: Where,
    x: Any,
    axis: int,
    pool: int | None = None,
    out: NDArray[np.float64] | None = None,
) -> NDArray[Any]:
    """One number for each window, along the axis that time had."""
    if out is not None:
        if is_dask(x):
            raise TypeError("out cannot take a lazy result; write it with dask.array.store")
        query, data = request.checked(), read(x, axis, need(request))
        require_length(request, query, data.values.shape, axis, can_pad=True)
        given = _given(data, where, axis, pool)
        _fill(request, query, given, out, result_axis(axis, pool, len(given.batch) + 1))
        return out
    result: NDArray[Any] = fields(request, where, x, axis, pool, can_pad=True)[0]
    axis = -1 if axis == -1 else result_axis(axis, pool, result.ndim)
    return result if axis == -1 else np.moveaxis(result, -1, axis)


def computed(
    request: Request,
    query: _gpe.Query,
    where: Where,
    given: Given,
    counts: Any,
    corner: Sequence[int] = (),
) -> list[NDArray[Any]]:
    """`fields` of data in memory. `corner` is the place of its first series in a larger batch."""
    results, kind, depth = run(query, given), request.kind, len(given.batch) + 1
    bounds = [guide[0].values for guide in where.guides] if kind == "segments" else None
    # A whole series with a gap has no result, so only then the data is searched.
    is_suspect = where.raises and kind != "whole"
    for i, result in enumerate(results):
        if result.ndim > depth:
            void = result[..., 0] < 0
            if bounds is not None:
                shortest, _ = request._replace(parts=[request.parts[i]]).checked().shortest
                void |= bounds[1] - bounds[0] < shortest
            result = with_nan(result if counts is object else result.astype(counts), void, counts)
            is_suspect = is_suspect or (where.raises and bool(void.any()))
        elif where.raises:
            is_suspect = is_suspect or bool(np.isnan(result).any())
        results[i] = result[(slice(None),) * (depth - 1) + (0, ...)] if kind == "whole" else result
    if is_suspect:
        refuse_gaps(given.data, corner, bounds)
    return results


def _given(data: Input, where: Where, axis: int, pool: int | None) -> Given:
    if pool is None:
        return Given(data, where.guides)
    shape = data.values.shape
    own = _pooled_axis(pool, axis, shape)
    return Given(data.viewed(lambda a: np.moveaxis(a, own, -2)), where.guides, shape[own])


def _pooled_axis(pool: int, axis: int, shape: Sequence[int]) -> int:
    """Where the axis `pool` of x is in `shape`, which has time last."""
    ndim = len(shape)
    pool = integer("pool", pool, -ndim, ndim - 1, f"an axis of x, which has {ndim}") % ndim
    if pool == time_axis(axis, ndim):
        raise ValueError(f"pool must be an axis of channels, and axis {pool} is time")
    own = pool - (pool > time_axis(axis, ndim))
    if not shape[own]:
        raise ValueError(f"pool must be an axis with at least one channel, and {pool} has none")
    return own


def result_axis(axis: int, pool: int | None, ndim: int) -> int:
    """Where time goes among `ndim` axes, of which `pool` is no longer one."""
    if pool is None:
        return time_axis(axis, ndim)
    axis = time_axis(axis, ndim + 1)
    return axis - (pool % (ndim + 1) < axis)


def require_length(
    request: Request, query: _gpe.Query, shape: tuple[int, ...], axis: int, can_pad: bool
) -> None:
    """Refuses series too short for any result. `shape` has time last, where x had it on `axis`."""
    if "whole" in request.extent:
        needed, why = query.shortest
        if shape[-1] < needed:
            raise TooShortError(
                f"x has {shape[-1]} points, but {why} needs at least {needed}"
                + other_axis(shape, axis, needed)
            )
    elif own := request.extent.get("rolling"):
        window = own["window"]
        if window > shape[-1] and not (own["pad"] or own["center"] or own["at"]):
            advice = ", or pass pad=True;" if can_pad else ","
            raise TooShortError(
                f"window must be at most the {shape[-1]} points of x{advice} got {window}"
                + other_axis(shape, axis, window)
            )


def _fill(
    request: Request, query: _gpe.Query, given: Given, out: NDArray[np.float64], axis: int
) -> None:
    """Writes a rolling measure into `out`, which may be larger than memory."""
    rows, _ = _gpe.shape(query, given, False)
    shape = (*given.batch[:axis], rows, *given.batch[axis:])
    if not isinstance(out, np.ndarray) or np.ma.isMaskedArray(out) or out.dtype != np.float64:
        raise TypeError(f"out must be a float64 array, got {getattr(out, 'dtype', type(out))}")
    if out.shape != shape:
        raise ValueError(f"out must have the result's shape {shape}, got {out.shape}")
    if not out.flags.writeable:
        raise ValueError("out must be writable, got a read-only array")
    if any(np.may_share_memory(out, array) for array in given.data if array is not None):
        raise ValueError("out must not overlap x, whose points each window reads again")
    target = np.moveaxis(out, axis, -1)
    if target.flags.c_contiguous and target.flags.aligned:
        run(query, given, target.reshape(-1))
    elif given.guides:
        target[...] = run(query, given)[0]
    else:
        size = max(BLOCK * rows // max(out.size, 1), 1)
        for first in range(0, rows, size):
            own = range(first, min(first + size, rows))
            points, origin, skip = block(request, own)
            data: Input = given.data.viewed(itemgetter((..., points)))
            part = run(query, given._replace(data=data, origin=origin, skip=skip))[0]
            target[..., first : first + size] = part[..., : len(own)]
