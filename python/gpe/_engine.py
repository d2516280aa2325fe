"""Runs a request on an array in memory, and shapes the result."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpe import _gpe
from gpe._config import task_settings
from gpe._input import Input, Need, read
from gpe._progress import Progress
from gpe._request import NanPolicy, Request


def read_for(request: Request, x: Any, axis: int = -1, scale: int = 1) -> Input:
    """`x`, with the sizes of its values if weights or means need them."""
    weighted = request.counted.get("delayed", {}).get("weighted", False)
    return read(x, axis, Need.SUMS if scale > 1 else Need.SIZES if weighted else Need.ORDER)


def run(
    request: Request,
    data: Input,
    *,
    scale: int = 1,
    out: NDArray[np.float64] | None = None,
) -> NDArray[Any]:
    """The result, shaped as the batch, then its rows, then for counts their patterns."""
    with Progress() as progress:
        flat, (_, rows, width) = _gpe.compute(
            request.pickled(), data, scale, out, task_settings.get(), progress
        )
    if flat.dtype == np.uint64:
        flat = (flat[1::2].view(np.int64).astype(object) << 64) + flat[::2].astype(object)
    return flat.reshape((*data.values.shape[:-1], rows, *([] if request.measure else [width])))


def run_whole(
    request: Request, data: Input, nan_policy: NanPolicy, scale: int = 1, corner: Sequence[int] = ()
) -> NDArray[Any]:
    """The result of each series, shaped as the batch, then for counts their patterns.

    If the batch is a chunk of a larger one, `corner` is the place of its first series in that.
    """
    result = run(request, data, scale=scale)
    result = result[..., 0] if request.measure else result[..., 0, :]
    void = np.isnan(result) if request.measure else result[..., 0] < 0
    if not void.any():
        return result
    if nan_policy == "raise" and (found := _gpe.first_missing(data)):
        batch = data.values.shape[:-1]
        place = np.add(np.unravel_index(found[0], batch), corner or 0).tolist() if batch else []
        series = f" of series {tuple(place)}" if batch else ""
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
