"""The Polars frame of `gpe.features`, and the columns that say what each row is.

It is built from finished arrays. Polars' engine would hang in a forked child.
"""

import math
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from gpe._input.axes import time_axis
from gpe._input.containers import is_dask
from gpe._input.data import Input, UnequalLengthsError
from gpe._input.label_columns import label_columns, point_times
from gpe._input.times import Times
from gpe._run import ragged
from gpe._run.runner import Job, fields, load, shape_of
from gpe._settings import require_memory
from gpe._spec.checks import flag


def table(job: Job, x: Any) -> pl.DataFrame:
    call = job.call
    has_labels = flag("labels", call.labels)
    if call.is_rolling:
        batch, series, rows, found = _rolling_rows(job, x)
    else:
        found = _computed(fields(job, x))
        batch = found[0].shape if call.segments is None else found[0].shape[:-1]
        each = 1 if call.segments is None else found[0].shape[-1]
        series = np.repeat(np.arange(math.prod(batch)), each)
        segment = np.tile(np.arange(each), math.prod(batch))
        rows = {} if call.segments is None else {"segment": segment}

    columns: dict[str, Any] = {"series": series} if batch else {}
    if has_labels:
        ndim = len(batch) + 1 + job.work.pools
        time, pool = time_axis(call.axis, ndim), None if call.pool is None else call.pool % ndim
        axes = [axis for axis in range(ndim) if axis not in (time, pool)]
        columns = label_columns(x, axes, batch, series)
        if call.is_rolling and (times := job.index_columns.by or point_times(x, time)) is not None:
            rows["time"] = _times(job, times, rows)
    if call.is_rolling:
        del rows["row"]
        rows["end"] = end_column(rows["end"])
    values = zip(call.field_names(), found, strict=True)
    return pl.DataFrame(columns | rows | {name: own.reshape(-1) for name, own in values})


def end_column(ends: NDArray[np.int64]) -> pl.Series:
    """The position of the last point of each window, or null where it has none."""
    column, is_empty = pl.Series(ends), ends < 0
    return column.scatter(np.flatnonzero(is_empty), None) if is_empty.any() else column


def _computed(found: list[Any]) -> list[NDArray[np.float64]]:
    if not is_dask(found[0]):
        return found
    import dask

    rows, columns = found[0].size, len(found)
    require_memory(16 * rows * columns, f"a table of {rows} rows and {columns} columns")
    return [np.asarray(own) for own in dask.compute(*found)]


def _rolling_rows(job: Job, x: Any) -> tuple[tuple[int, ...], Any, dict[str, Any], list[Any]]:
    """The batch's shape, the series of each row, its number and its end, and the fields."""
    call, work = job.call, job.work
    try:
        items, batch = [load(job, x)], None
    except UnequalLengthsError:
        if work.pools:
            raise
        items = ragged.read_members(call, work, x)
        batch = (len(items), *items[0].values.shape[:-1])
    loaded = job.after_load(keeps_rows=True)
    series, numbers, ends, found, first = [], [], [], [], 0
    for item in items:
        own = _computed(fields(loaded._replace(first_place=first), item))
        batch, count = batch or own[0].shape[:-1], math.prod(own[0].shape[:-1])
        last = work.windows(shape_of(item)[-1]).ends
        number = np.arange(len(last))
        # A centred stride leaves rows without a window.
        if call.by is None and call.stride != 1 and not call.pad and (last < 0).any():
            number, last, own = number[last >= 0], last[last >= 0], [a[..., last >= 0] for a in own]
        series.append(
            np.repeat(np.arange(first, first + count), len(last)) if batch else number[:0]
        )
        numbers.append(np.tile(number, count) if call.labels else number[:0])
        ends.append(last if count == 1 else np.tile(last, count))
        found.append(own)
        first += count
    rows = {"row": _joined(numbers), "end": _joined(ends)}
    return batch or (), _joined(series), rows, [_joined(own) for own in zip(*found, strict=True)]


def _joined(arrays: Any) -> NDArray[Any]:
    joined: NDArray[Any] = arrays[0] if len(arrays) == 1 else np.concatenate(arrays, axis=None)
    return joined


def _times(job: Job, times: Times, rows: dict[str, Any]) -> pl.Series:
    """The moment of each window: as it was asked for, or else the time of its point."""
    call, moments, numbers = job.call, job.index_columns.moments, rows["row"]
    if moments is not None and job.index_columns.by is not None:
        times = moments
    elif moments is not None:
        numbers = moments.data.values.astype(np.intp)[numbers]
    elif not (call.by is not None or call.pad or call.center):
        numbers = rows["end"]
    return Times(Input(times.data.values[numbers], None), times.zone).to_polars()
