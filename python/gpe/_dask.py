"""Requests on Dask arrays, lazily. Each task runs on one thread, since Dask fills the cores."""

from collections.abc import Callable
from contextvars import copy_context
from functools import partial
from itertools import pairwise
from typing import Any

import dask.array as da
import numpy as np
from dask.array.core import normalize_chunks
from dask.base import tokenize
from dask.highlevelgraph import HighLevelGraph
from numpy.typing import NDArray

from gpe import _gpe
from gpe._config import Chosen, task_settings
from gpe._engine import block, read_for, run, run_whole
from gpe._input import Input, read, time_axis
from gpe._request import NanPolicy, Request


def time_last(x: Any, axis: int) -> Any:
    """`x` with `axis` last, once its type and sizes are known to be usable."""
    if getattr(da, "array_expr_enabled", bool)():
        raise NotImplementedError(
            "gpe does not support Dask's experimental setting array.query-planning; "
            "turn it off before dask.array is imported"
        )
    axis = time_axis(axis, x.ndim)
    read(np.empty(0, x.dtype))
    if np.isnan(x.size):
        raise ValueError("x has chunks of unknown size; call x.compute_chunk_sizes() first")
    return da.moveaxis(x, axis, -1)


def _settings() -> Chosen:
    """One thread, and the limits that are chosen now, while the graph is built."""
    _, hours, size = _gpe.chosen()
    return 1, hours, size


def _under(settings: Chosen, work: Callable[..., NDArray[Any]], *arguments: Any) -> NDArray[Any]:
    """Runs `work` with `settings`, which no other thread of the worker sees."""
    context = copy_context()
    context.run(task_settings.set, settings)
    return context.run(work, *arguments)


def _layout(request: Request, x: Any, length: int) -> tuple[tuple[int, ...], Any]:
    """The trailing shape and the type of a result, if the limits admit the largest task."""
    largest = (*map(max, x.chunks[:-1]), length)
    stand_in = Input(np.broadcast_to(0.0, largest), None)
    (_, _, width), is_long = _gpe.shape(request.pickled(), stand_in, True)
    return ((), np.float64) if request.measure else ((width,), object if is_long else np.int64)


def whole(request: Request, x: Any, nan_policy: NanPolicy, scale: int) -> Any:
    """Maps over the batch. Each task holds whole series."""
    if len(x.chunks[-1]) > 1:
        # Dask cannot size chunks of objects, so they are sized as 8-byte values.
        sized_as = np.float64 if x.dtype == object else x.dtype
        wanted = (*["auto"] * (x.ndim - 1), -1)
        x = x.rechunk(normalize_chunks(wanted, x.shape, dtype=sized_as, previous_chunks=x.chunks))
    trailing, dtype = _layout(request, x, x.shape[-1] // scale)
    # A chunk's type cannot depend on whether it turns out to need NaN.
    dtype = object if trailing and nan_policy == "propagate" else dtype
    work = partial(_whole_chunk, request, nan_policy, scale, dtype)
    task = partial(_whole_task, _settings(), work)
    meta = np.empty((0,) * (x.ndim - 1 + len(trailing)), dtype)
    if trailing:
        return x.map_blocks(task, chunks=(*x.chunks[:-1], trailing), meta=meta)
    return x.map_blocks(task, drop_axis=x.ndim - 1, meta=meta)


def _whole_task(settings: Chosen, work: Any, chunk: Any, block_info: Any) -> NDArray[Any]:
    corner = [start for start, _ in block_info[0]["array-location"][:-1]]
    return _under(settings, work, chunk, corner)


def _whole_chunk(
    request: Request, nan_policy: NanPolicy, scale: int, dtype: Any, chunk: Any, corner: list[int]
) -> NDArray[Any]:
    data = read_for(request, chunk, scale=scale)
    return run_whole(request, data, nan_policy, scale, corner).astype(dtype, copy=False)


def rolling(request: Request, x: Any) -> Any:
    """One task for the windows that end in each chunk, with as many earlier points as they need.

    `map_overlap` cannot follow a stride or a window over many chunks.
    """
    window, stride, pad = (request.extent["rolling"][key] for key in ("window", "stride", "pad"))
    borders = np.cumsum((0, *x.chunks[-1]))
    rows_before = borders if pad else np.maximum((borders - window) // stride + 1, 0)
    parts = [range(*ends) for ends in pairwise(np.unique(rows_before).tolist())]
    trailing, dtype = _layout(request, x, min(max(x.chunks[-1]) + window - 1, x.shape[-1]))
    if not parts:
        return da.empty(x.shape, chunks=x.chunks, dtype=dtype)

    settings = _settings()
    name = f"gpe-rolling-{tokenize(x, request.pickled(), settings)}"
    tails = f"gpe-tail-{tokenize(x, window)}"
    graph: dict[tuple[Any, ...], tuple[Any, ...]] = {}
    for index, rows in enumerate(parts):
        part, points = block(request, rows)
        first, last = (
            int(np.searchsorted(borders, p, "right")) - 1 for p in (points.start, points.stop - 1)
        )
        # Only the end of an earlier chunk travels between workers.
        kept = int(np.minimum(np.diff(borders[first : last + 1]), window - 1).sum())
        start = points.start - (int(borders[last]) - kept)
        own = slice(start, start + points.stop - points.start)
        task = partial(_under, settings, _rolling_task, part, own)
        for batch in np.ndindex(*x.numblocks[:-1]):
            earlier = [(tails, *batch, chunk) for chunk in range(first, last)]
            graph |= {key: (partial(_tail, window - 1), (x.name, *key[1:])) for key in earlier}
            graph[name, *batch, index, *[0] * len(trailing)] = (
                task,
                *earlier,
                (x.name, *batch, last),
            )
    chunks = (*x.chunks[:-1], tuple(map(len, parts)), *[(size,) for size in trailing])
    layers = HighLevelGraph.from_collections(name, graph, dependencies=[x])
    return da.Array(layers, name, chunks, meta=np.empty((0,) * len(chunks), dtype))


def _tail(length: int, chunk: Any) -> Any:
    return chunk[..., -length:].copy()


def _rolling_task(request: Request, points: slice, *chunks: Any) -> NDArray[Any]:
    join: Any = np.ma.concatenate if any(map(np.ma.isMaskedArray, chunks)) else np.concatenate
    joined = join(chunks, axis=-1) if len(chunks) > 1 else chunks[0]
    return run(request, read_for(request, joined[..., points]))
