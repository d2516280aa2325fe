"""Requests on Dask arrays, lazily. Each task runs on one thread, since Dask fills the cores."""

from collections.abc import Callable
from contextvars import copy_context
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import dask.array as da
import numpy as np
from dask.array.core import normalize_chunks
from dask.base import tokenize
from dask.highlevelgraph import HighLevelGraph
from numpy.typing import NDArray

from gpe import _arrays, _gpe
from gpe._config import Chosen, task_settings
from gpe._engine import Given, block, need
from gpe._input import Input, read, time_axis
from gpe._request import Request
from gpe._where import Where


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


class _Work(NamedTuple):
    """What a task does to its chunk. Several fields come out along a last axis."""

    request: Request
    where: Where
    is_pooled: bool
    counts: Any
    dtype: Any = None

    def given(self, data: Input, origin: int = 0, skip: int = 0) -> Given:
        pooled = data.values.shape[-2] if self.is_pooled else 0
        return Given(data, self.where.guides, pooled, origin, skip)

    def run(self, chunk: Any, corner: list[int], origin: int = 0, skip: int = 0) -> NDArray[Any]:
        given = self.given(read(chunk, need=need(self.request)), origin, skip)
        query = self.request.checked()
        found = _arrays.computed(self.request, query, self.where, given, self.counts, corner)
        return (found[0] if len(found) == 1 else np.stack(found, -1)).astype(self.dtype, copy=False)

    def layout(self, x: Any, length: int) -> tuple[int, tuple[int, ...], Any]:
        """The rows, trailing shape and type of a result, if the limits admit the largest task."""
        stand_in = Input(np.broadcast_to(0.0, (*map(max, x.chunks[:-1]), length)), None)
        rows, layouts = _gpe.shape(self.request.checked(), self.given(stand_in), True)
        (dtype, width), count = layouts[0], len(layouts)
        if width is None:
            return rows, (count,) * (count > 1), dtype
        # A chunk's type cannot depend on whether it turns out to need NaN.
        (own,) = self.request.extent.values()
        if self.request.kind in ("whole", "segments"):
            is_sure = self.request.kind == "whole" and (own["omit"] or self.where.raises)
        else:
            is_sure = own["min_samples"] == 0 and not (own["full"] or own["center"] or own["at"])
            is_sure = is_sure and self.request.kind == "rolling"
        is_plain = is_sure and dtype == "i8" and self.counts is object
        return rows, (width,), np.int64 if is_plain else self.counts


def fields(request: Request, where: Where, x: Any, is_pooled: bool, counts: Any) -> list[Any]:
    """`_arrays.fields` of `x`, which has time last, and any pooled axis before that."""
    has_counts = any("counts" in output for part in request.parts for output in part["outputs"])
    if has_counts and len(request.parts) > 1:
        each = (request._replace(parts=[part]) for part in request.parts)
        return [fields(own, where, x, is_pooled, counts)[0] for own in each]
    work, x = _Work(request, where, is_pooled, counts), x.rechunk({-2: -1}) if is_pooled else x
    # Blocks of a scale, and the place of a gap, are counted from the start of a series.
    can_cut = request.kind == "rolling" and not where.guides and not where.raises
    can_cut = can_cut and all(part["scale"] == 1 for part in request.parts)
    result, trailing = _along_time(work, x) if can_cut else _by_series(work, x)
    return [result] if has_counts or not trailing else [result[..., i] for i in range(trailing[0])]


def _by_series(work: _Work, x: Any) -> tuple[Any, tuple[int, ...]]:
    """Maps over the batch. Each task holds whole series."""
    held = 1 + work.is_pooled
    if len(x.chunks[-1]) > 1:
        # Dask cannot size chunks of objects, so they are sized as 8-byte values.
        sized_as = np.float64 if x.dtype == object else x.dtype
        wanted = (*["auto"] * (x.ndim - held), *[-1] * held)
        x = x.rechunk(normalize_chunks(wanted, x.shape, dtype=sized_as, previous_chunks=x.chunks))
    rows, trailing, dtype = work.layout(x, x.shape[-1])
    added = (*([] if work.request.kind == "whole" else [rows]), *trailing)
    task = partial(_series_task, _settings(), work._replace(dtype=dtype))
    batch = x.ndim - held
    result = x.map_blocks(
        task,
        drop_axis=range(batch, x.ndim),
        new_axis=range(batch, batch + len(added)) or None,
        chunks=(*x.chunks[:batch], *[(size,) for size in added]),
        meta=np.empty((0,) * (batch + len(added)), dtype),
        name=f"gpe-{tokenize(x, tuple(work), _settings())}",
    )
    return result, trailing


def _series_task(settings: Chosen, work: _Work, chunk: Any, block_info: Any) -> NDArray[Any]:
    corner = [start for start, _ in block_info[0]["array-location"][:-1]]
    return _under(settings, work.run, chunk, corner)


def _along_time(work: _Work, x: Any) -> tuple[Any, tuple[int, ...]]:
    """One task for the windows that end in each chunk, with as many other points as they need.

    `map_overlap` cannot follow a stride or a window over many chunks.
    """
    own = work.request.extent["rolling"]
    window, stride, length = own["window"], own["stride"], x.shape[-1]
    borders = np.cumsum((0, *x.chunks[-1]))
    reach = window + (own["closed"] in ("left", "both"))
    is_padded = own["pad"] or own["center"]
    rows_before = borders if is_padded else np.maximum((borders - reach) // stride + 1, 0)
    parts = [range(*ends) for ends in pairwise(np.unique(rows_before).tolist())]
    _, trailing, dtype = work.layout(x, min(max(x.chunks[-1]) + 2 * window, length))
    batch = x.ndim - 1 - work.is_pooled
    if not parts:
        return da.empty((*x.shape[:batch], 0, *trailing), dtype=dtype), trailing

    work, settings = work._replace(dtype=dtype), _settings()
    name, cuts = f"gpe-rolling-{tokenize(x, tuple(work), settings)}", f"gpe-cut-{tokenize(x)}"
    graph: dict[tuple[Any, ...], tuple[Any, ...]] = {}
    for index, rows in enumerate(parts):
        points, origin, skip = block(work.request, rows)
        ends = (points.start, min(points.stop, length) - 1)
        first, last = (int(np.searchsorted(borders, end, "right")) - 1 for end in ends)
        task = partial(_under, settings, _rolling_task, work, (origin, skip, len(rows), batch))
        for place in np.ndindex(*x.numblocks[:-1]):
            # Only what is needed of a neighbouring chunk travels between workers.
            needed = []
            for chunk in range(first, last + 1):
                start, size = int(borders[chunk]), x.chunks[-1][chunk]
                cut = max(points.start - start, 0), min(points.stop - start, size)
                needed.append((x.name, *place, chunk))
                if cut != (0, size):
                    graph[cuts, *place, chunk, *cut] = (partial(_cut, slice(*cut)), needed.pop())
                    needed.append((cuts, *place, chunk, *cut))
            graph[name, *place[:batch], index, *[0] * len(trailing)] = (task, *needed)
    chunks = (*x.chunks[:batch], tuple(map(len, parts)), *[(size,) for size in trailing])
    layers = HighLevelGraph.from_collections(name, graph, dependencies=[x])
    return da.Array(layers, name, chunks, meta=np.empty((0,) * len(chunks), dtype)), trailing


def _cut(points: slice, chunk: Any) -> Any:
    return chunk[..., points].copy()


def _rolling_task(work: _Work, place: tuple[int, int, int, int], *chunks: Any) -> NDArray[Any]:
    origin, skip, rows, batch = place
    join: Any = np.ma.concatenate if any(map(np.ma.isMaskedArray, chunks)) else np.concatenate
    joined = join(chunks, axis=-1) if len(chunks) > 1 else chunks[0]
    return work.run(joined, [], origin, skip)[(slice(None),) * batch + (slice(rows),)]


def pairwise_map(work: Callable[..., NDArray[Any]], p: Any, q: Any) -> Any:
    """`work` on the chunks of two arrays of profiles, which broadcast."""
    p, q = da.asarray(p), da.asarray(q)
    axes = tuple(range(max(p.ndim, q.ndim)))
    task, (left, right) = partial(_under, _settings(), work), (axes[-own.ndim :] for own in (p, q))
    return da.blockwise(task, axes[:-1], p, left, q, right, concatenate=True, dtype=float)
