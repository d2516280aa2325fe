"""The coupling of every pair of channels, as a matrix or as a table with their names."""

from typing import Any

import numpy as np
import polars as pl

from gpe._api.table import end_column
from gpe._input.axes import time_axis
from gpe._input.containers import is_dask
from gpe._input.label_columns import label_columns
from gpe._input.reader import read
from gpe._run.runner import Job, prepare, results, shape_of
from gpe._settings import require_memory
from gpe._spec.analyses import Connectivity
from gpe._spec.checks import flag


def connectivity(call: Connectivity) -> Any:
    has_labels = flag("labels", call.labels)
    call.replace(width=2).request().checked()
    x: Any = call.x if is_dask(call.x) else read(call.x, call.axis)
    shape = shape_of(x)
    if len(shape) < 2:
        raise ValueError(f"x must have an axis of channels and one of time, got the shape {shape}")
    time = time_axis(call.axis, len(shape))
    x = np.moveaxis(x, time, -1) if is_dask(x) else x
    channels = shape_of(x)[-2]
    job = prepare(call.replace(width=channels, axis=-1, pool=-2))
    (flat,) = results(job, x)
    matrices = flat.reshape(*flat.shape[:-1], channels, channels)
    if not has_labels:
        return matrices
    require_memory(100 * matrices.size, f"a table of {matrices.size} rows")
    axes = [axis for axis in range(len(shape)) if axis != time]
    return _table(job, call.x, axes, shape_of(x), np.asarray(matrices))


def _table(
    job: Job, x: Any, axes: list[int], shape: tuple[int, ...], matrices: Any
) -> pl.DataFrame:
    """`axes` are those of `x` but for time, and `shape` has time last."""
    *batch, channels, length = shape
    rows = matrices.shape[-3] if matrices.ndim > len(batch) + 2 else 1
    series, row, x_channel, y_channel = (
        own.ravel() for own in np.indices((int(np.prod(batch)), rows, channels, channels))
    )
    columns: dict[str, Any] = label_columns(x, axes[:-1], tuple(batch), series)
    if job.call.segments is not None:
        columns["segment"] = row
    elif job.call.is_rolling:
        columns["end"] = end_column(job.work.windows(length).ends[row])
    names, *_ = label_columns(x, axes[-1:], (channels,), np.arange(channels)).values()
    pairs = {"from": names[x_channel], "to": names[y_channel]}
    return pl.DataFrame(columns | pairs | {job.call.arguments["kind"]: matrices.ravel()})
