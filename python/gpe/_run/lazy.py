"""Requests on Dask arrays, lazily. Each task runs on one thread, since Dask fills the cores."""

from collections.abc import Sequence
from contextvars import copy_context
from functools import partial
from typing import Any, NamedTuple

import dask.array as da
import numpy as np
from dask.array.core import normalize_chunks
from dask.base import tokenize
from dask.highlevelgraph import HighLevelGraph
from numpy.typing import NDArray

from gpe import _gpe
from gpe._input.axes import time_axis
from gpe._input.data import Input
from gpe._input.reader import read
from gpe._run.engine import Work
from gpe._run.pairs import common_batch, require_one_length
from gpe._settings import Chosen, task_settings
from gpe._spec.request import COUNTS, Rolling, Whole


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


class _Stretch(NamedTuple):
    """The rows of one task, and the points that it reads for them."""

    #: `None` for all that there are.
    rows: int | None
    start: int
    stop: int
    skip: int


class _Task(NamedTuple):
    """What is done to one chunk of each input. Several fields come out along a last axis."""

    work: Work
    #: One thread, and the limits that were chosen while the graph was built.
    settings: Chosen
    dtype: Any
    stretch: _Stretch
    #: The place of its first series along each axis of the batch.
    corner: list[int]
    #: For each input: the places of its series, and the number of pieces that it comes in.
    inputs: list[tuple[Any, int]]

    def run(self, *pieces: Any) -> NDArray[Any]:
        """No other thread of the worker sees the settings."""
        context = copy_context()
        context.run(task_settings.set, self.settings)
        return context.run(self.compute, list(pieces))

    def compute(self, pieces: list[Any]) -> NDArray[Any]:
        work, (rows, start, _, skip), inputs = self.work, self.stretch, []
        for places, count in self.inputs:
            own, pieces = pieces[:count], pieces[count:]
            join: Any = np.ma.concatenate if any(map(np.ma.isMaskedArray, own)) else np.concatenate
            data = read(join(own, axis=-1) if count > 1 else own[0], use=work.value_use)
            inputs.append(work.given(data, places, start, skip))
        found = work.fields(inputs, [*self.corner, *[0] * work.pools])
        result = found[0] if len(found) == 1 else np.stack(found, -1)
        if result.dtype == object and self.dtype is float:
            raise ValueError("these counts are too large for lazy floats; compute x first")
        if rows is not None:
            result = result[(slice(None),) * len(self.corner) + (slice(rows),)]
        return result.astype(self.dtype, copy=False)


def fields(work: Work, inputs: Sequence[Any], places: Sequence[Any]) -> list[Any]:
    """`Work.fields` of one or two arrays, which have time last and any pooled axis before that."""
    parts = work.request.parts
    has_counts = len(inputs) == 1 and COUNTS in parts[0].outputs
    if has_counts and len(parts) > 1:
        return [fields(work.of_part(index), inputs, places)[0] for index in range(len(parts))]
    arrays = [_as_dask(own) for own in inputs]
    result, count = _mapped(
        work, [own.rechunk({-2: -1}) if work.pools else own for own in arrays], places
    )
    return [result] if count == 1 else [result[..., index] for index in range(count)]


def _as_dask(x: Any) -> Any:
    if not isinstance(x, Input):
        return x
    return da.from_array(
        x.values if x.mask is None else np.ma.MaskedArray(x.values, x.mask), -1, asarray=False
    )


def _in_whole_series(x: Any, held: int) -> Any:
    """`x` with its last `held` axes in one chunk."""
    if len(x.chunks[-1]) == 1:
        return x
    # Dask cannot size chunks of objects, so they are sized as 8-byte values.
    sized_as = np.float64 if x.dtype == object else x.dtype
    wanted = (*["auto"] * (x.ndim - held), *[-1] * held)
    return x.rechunk(normalize_chunks(wanted, x.shape, dtype=sized_as, previous_chunks=x.chunks))


def _aligned(arrays: list[Any], held: int) -> tuple[list[Any], list[tuple[int, ...]]]:
    """`arrays` with the same chunks along the axes of the batch, and those chunks."""
    batch = common_batch(arrays[0].shape[:-held], arrays[-1].shape[:-held])
    arrays = [own[(np.newaxis,) * (len(batch) + held - own.ndim)] for own in arrays]
    chunks = [
        max((own.chunks[axis] for own in arrays if own.shape[axis] == size), key=len)
        for axis, size in enumerate(batch)
    ]
    wanted = [{a: chunks[a] for a, n in enumerate(batch) if own.shape[a] == n} for own in arrays]
    return [own.rechunk(new) for own, new in zip(arrays, wanted, strict=True)], chunks


def _layout(work: Work, arrays: list[Any], length: int | None) -> tuple[int, int, int | None, Any]:
    """The rows, fields, width and type of a result, if the limits admit the largest task."""
    for x in arrays:
        shape = (*map(max, x.chunks[:-1]), min(length or x.shape[-1], x.shape[-1]))
        given = work.given(Input(np.broadcast_to(0.0, shape), None))
        rows, layouts, _ = work.check(given, is_stored=len(arrays) == 1)
    dtype, width = layouts[0] if len(arrays) == 1 else ("f8", None)
    if width is None or dtype == "f8":
        return rows, len(layouts), width, dtype
    # The type of a chunk cannot depend on whether it turns out to need NaN.
    extent, is_long = work.request.extent, x.shape[-1] >= work.request.checked().fewest_points
    if isinstance(extent, Whole):
        is_sure = (extent.omit or work.refuses_gaps) and not extent.min_samples and is_long
    else:
        is_sure = isinstance(extent, Rolling) and extent.min_samples == 0
        is_sure = is_sure and not any(getattr(extent, n) for n in ("pad", "center", "at", "full"))
    return rows, 1, width, object if dtype != "i8" else np.int64 if is_sure else work.void_type


def _mapped(work: Work, arrays: list[Any], places: Sequence[Any]) -> tuple[Any, int]:
    """The lazy result, and the number of fields along its last axis.

    Where the core can cut the series, each task has the windows that end in one chunk, with as many
    other points as they need. `map_overlap` cannot follow a stride or a window over many chunks.
    """
    held, lengths = 1 + work.pools, [own.shape[-1] for own in arrays]
    borders = np.cumsum((0, *max((own.chunks[-1] for own in arrays), key=len))).tolist()
    # The place of a gap is counted from the start of a series.
    cuts = None if work.refuses_gaps else work.request.checked().chunks(borders)
    if work.is_joint or isinstance(work.request.extent, Rolling):
        require_one_length(lengths[0], lengths[-1])
    if cuts is None:
        arrays = [_in_whole_series(own, held) for own in arrays]
    arrays, chunks = _aligned(arrays, held)
    longest = max((stop - start for _, _, start, stop, _ in cuts or ()), default=None)
    rows, count, width, dtype = _layout(work, arrays, longest)
    stretches = [_Stretch(end - first, *points) for first, end, *points in cuts or ()]
    row_chunks = [tuple(end - first for first, end, *_ in cuts or ()) or (rows,)]
    row_chunks = [] if isinstance(work.request.extent, Whole) else row_chunks
    stretches = stretches or [_Stretch(None, 0, max(lengths), 0)]
    trailing = [(width,)] if width else [(count,)] * (count > 1)

    settings = (1, *_gpe.chosen()[1:])
    name = f"gpe-{tokenize(*arrays, tuple(work), list(places), settings)}"
    graph: dict[tuple[Any, ...], tuple[Any, ...]] = {}
    starts = [np.cumsum((0, *own)).tolist() for own in chunks]
    for block in np.ndindex(*map(len, chunks)):
        spans = [slice(own[i], own[i + 1]) for own, i in zip(starts, block, strict=True)]
        for index, stretch in enumerate(stretches):
            keys = [_pieces(own, block, stretch, graph) for own in arrays]
            inputs = [
                (_places_in(numbers, own, spans), len(pieces))
                for numbers, own, pieces in zip(places, arrays, keys, strict=True)
            ]
            task = _Task(work, settings, dtype, stretch, [own.start for own in spans], inputs)
            key = (name, *block, *[index] * len(row_chunks), *[0] * len(trailing))
            graph[key] = (task.run, *(piece for pieces in keys for piece in pieces))
    layers = HighLevelGraph.from_collections(name, graph, dependencies=arrays)
    chunks = [*chunks, *row_chunks, *trailing]
    return da.Array(layers, name, tuple(chunks), meta=np.empty((0,) * len(chunks), dtype)), count


def _places_in(places: Any, x: Any, spans: list[slice]) -> Any:
    """Those of the `places` of the series of `x` that a task has."""
    own = (span if size > 1 else slice(None) for span, size in zip(spans, x.shape, strict=False))
    return None if places is None else places.reshape(x.shape[:-1])[tuple(own)]


def _pieces(x: Any, block: tuple[int, ...], stretch: _Stretch, graph: dict[Any, Any]) -> list[Any]:
    """The keys of the pieces of `x` that a task needs. Only those travel between workers."""
    place = [index % count for index, count in zip(block, x.numblocks, strict=False)]
    place += [0] * (x.ndim - 1 - len(place))
    borders = np.cumsum((0, *x.chunks[-1]))
    first = min(int(np.searchsorted(borders, stretch.start, "right")), len(borders) - 1) - 1
    end = min(int(np.searchsorted(borders, stretch.stop)), len(borders) - 1)
    keys = []
    for chunk in range(first, max(end, first + 1)):
        start, size = int(borders[chunk]), x.chunks[-1][chunk]
        cut = max(stretch.start - start, 0), min(stretch.stop - start, size)
        key = (x.name, *place, chunk)
        if cut != (0, size):
            whole, key = key, (f"gpe-cut-{x.name}", *place, chunk, *cut)
            graph[key] = (partial(_cut, slice(*cut)), whole)
        keys.append(key)
    return keys


def _cut(points: slice, chunk: Any) -> Any:
    return chunk[..., points].copy()
