"""Runs a request on an array in memory, and shapes the result."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpe import _gpe
from gpe._input import Input, read
from gpe._progress import Progress
from gpe._request import NanPolicy, Request


def read_for(request: Request, x: Any, axis: int = -1, scale: int = 1) -> Input:
    """`x`, with the sizes of its values if weights or means need them."""
    return read(
        x, axis, sizes=scale > 1 or request.counted.get("delayed", {}).get("weighted", False)
    )


def run(
    request: Request,
    data: Input,
    *,
    scale: int = 1,
    out: NDArray[np.float64] | None = None,
    threads: int | None = None,
) -> NDArray[Any]:
    """The result, shaped as the batch, then its rows, then for counts their patterns."""
    with Progress() as progress:
        flat, (_, rows, width) = _gpe.compute(
            request.pickled(), data, scale, out, threads, progress
        )
    if flat.dtype == np.uint64:
        flat = (flat[1::2].view(np.int64).astype(object) << 64) + flat[::2].astype(object)
    return flat.reshape((*data.values.shape[:-1], rows, *([] if request.measure else [width])))


def run_whole(
    request: Request, data: Input, nan_policy: NanPolicy, scale: int = 1, threads: int | None = None
) -> NDArray[Any]:
    """The result of each series, shaped as the batch, then for counts their patterns."""
    result = run(request, data, scale=scale, threads=threads)
    result = result[..., 0] if request.measure else result[..., 0, :]
    void = np.isnan(result) if request.measure else result[..., 0] < 0
    if not void.any():
        return result
    if nan_policy == "raise" and (found := _gpe.first_missing(data)):
        batch = data.values.shape[:-1]
        series = f" of series {tuple(map(int, np.unravel_index(found[0], batch)))}" if batch else ""
        raise ValueError(
            f"x has a missing value at position {found[1]}{series}, and nan_policy='raise'; "
            "pass nan_policy='omit' to count the points that are present"
        )
    if not request.measure:
        result = result.astype(object)
        result[void] = np.nan
    return result


def block(request: Request, rows: range) -> tuple[Request, slice]:
    """The request and the points that give just `rows` of a rolling request's result."""
    rolling = request.extent["rolling"]
    window, stride = rolling["window"], rolling["stride"]
    if rolling["pad"]:
        start = max(rows.start - window + 1, 0)
        return request.with_rolling(start, skip=rows.start - start), slice(start, rows.stop)
    start = rows.start * stride
    return request.with_rolling(start), slice(start, (rows.stop - 1) * stride + window)
