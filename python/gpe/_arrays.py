"""From a NumPy function's request to its result: in memory, into `out`, or lazily."""

from operator import itemgetter
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from gpe import _gpe
from gpe._checks import choice
from gpe._engine import block, read_for, run, run_whole
from gpe._input import Input, is_dask, other_axis, time_axis
from gpe._request import NanPolicy, Request

#: The results computed at once for an `out` that cannot be written in place.
BLOCK = 2**21

_POLICIES = get_args(NanPolicy)


def whole(request: Request, x: Any, axis: int, nan_policy: NanPolicy, scale: int = 1) -> Any:
    """One result for each series: a scalar for a single one."""
    nan_policy = choice("nan_policy", nan_policy, _POLICIES)
    request = request.whole(omit=nan_policy == "omit")
    if is_dask(x):
        from gpe import _dask

        x = _dask.time_last(x, axis)
        require_length(request, x.shape, axis, scale)
        return _dask.whole(request, x, nan_policy, scale)
    data = read_for(request, x, axis, scale)
    require_length(request, data.values.shape, axis, scale)
    result = run_whole(request, data, nan_policy, scale)
    return result[()]


def rolling(
    request: Request, x: Any, axis: int, out: NDArray[np.float64] | None = None
) -> NDArray[Any]:
    """A result for each window. Measures keep time on its axis; counts have it last but one."""
    can_pad = request.measure is not None
    if is_dask(x):
        from gpe import _dask

        if out is not None:
            raise TypeError("out cannot take a lazy result; write it with dask.array.store")
        x = _dask.time_last(x, axis)
        require_window(request, x.shape, axis, can_pad)
        result: NDArray[Any] = _dask.rolling(request, x)
    else:
        data = read_for(request, x, axis)
        require_window(request, data.values.shape, axis, can_pad)
        if out is not None:
            _fill(request, data, out, time_axis(axis, data.values.ndim))
            return out
        result = run(request, data)
    return np.moveaxis(result, -1, axis) if request.measure and axis != -1 else result


def require_length(request: Request, shape: tuple[int, ...], axis: int, scale: int = 1) -> None:
    """Refuses series too short for a pattern. `shape` has time last, where x had it on `axis`."""
    shortest, why = request.shortest()
    needed = shortest * scale
    if shape[-1] < needed:
        why += f" at scale={scale}" if scale > 1 else ""
        raise ValueError(
            f"x has {shape[-1]} points, but {why} needs at least {needed}"
            + other_axis(shape, axis, needed)
        )


def require_window(request: Request, shape: tuple[int, ...], axis: int, can_pad: bool) -> None:
    """Refuses series too short for a window, likewise."""
    window = request.extent["rolling"]["window"]
    if window > shape[-1] and not request.extent["rolling"]["pad"]:
        advice = ", or pass pad=True;" if can_pad else ","
        raise ValueError(
            f"window must be at most the {shape[-1]} points of x{advice} got {window}"
            + other_axis(shape, axis, window)
        )


def _fill(request: Request, data: Input, out: NDArray[np.float64], axis: int) -> None:
    """Writes a rolling measure into `out`, which may be larger than memory."""
    (series, rows, _), _ = _gpe.shape(request.pickled(), data, False)
    batch = data.values.shape[:-1]
    shape = (*batch[:axis], rows, *batch[axis:])
    if not isinstance(out, np.ndarray) or np.ma.isMaskedArray(out) or out.dtype != np.float64:
        raise TypeError(f"out must be a float64 array, got {getattr(out, 'dtype', type(out))}")
    if out.shape != shape:
        raise ValueError(f"out must have the result's shape {shape}, got {out.shape}")
    if not out.flags.writeable:
        raise ValueError("out must be writable, got a read-only array")
    if any(np.may_share_memory(out, array) for array in data if array is not None):
        raise ValueError("out must not overlap x, whose points each window reads again")
    target = np.moveaxis(out, axis, -1)
    if target.flags.c_contiguous and target.flags.aligned:
        run(request, data, out=target.reshape(-1))
        return
    size = max(BLOCK // max(series, 1), 1)
    for first in range(0, rows, size):
        part, points = block(request, range(first, min(first + size, rows)))
        target[..., first : first + size] = run(part, data.viewed(itemgetter((..., points))))
