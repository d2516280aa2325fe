"""What a container knows of its axes: the names of its series, and the times of its points."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from gpe._input.containers import frame_columns, is_recording, is_xarray, unwrap
from gpe._input.data import is_a
from gpe._spec.checks import warn

#: The labels along one axis, by their name. The first are the main ones.
Labels = dict[str, Any]

_TIME_NAME = (
    r"(?i)(?:^|[^a-z])(?:time(?:stamp)?|date(?:time)?|t|sec(?:onds)?|index|sample)(?![a-z])"
)
#: The rows of a column that are looked at.
_ROWS = 1000
#: So many rising values in a row are no chance.
_LONG_RISE = 20


def axis_labels(x: Any) -> dict[int, Labels]:
    """The labels of those axes of `x` that have any."""
    if is_xarray(x):
        return {axis: _coordinates(x, dim) for axis, dim in enumerate(x.dims)}
    if is_recording(x):
        epochs = [{"epoch": x.selection}] if hasattr(x, "selection") else []
        return dict(enumerate([*epochs, {"channel": x.ch_names}, {"time": x.times}]))
    if isinstance(x, Mapping):
        return {0: {"series": list(x)}}
    found: dict[int, Labels] = {}
    if is_a(x, "pandas", "Series", "DataFrame"):
        found = {axis: _levels(index) for axis, index in enumerate(x.axes)}
    elif (columns := frame_columns(x)) is not None:
        found[1] = {"series": [name for name, _ in columns]}
    return found


def _coordinates(x: Any, dim: Any) -> Labels:
    found = _levels(x.indexes[dim]) if dim in getattr(x, "indexes", ()) else {}
    found = found or {str(dim): np.arange(x.sizes[dim])}
    others = (own for own in getattr(x, "coords", {}).values() if own.dims == (dim,))
    return found | {str(own.name): own for own in others if own.name not in (dim, *found)}


def _levels(index: Any) -> Labels:
    unnamed = "series" if index.nlevels == 1 else "level{}"
    return {
        unnamed.format(level) if name is None else str(name): index.get_level_values(level)
        for level, name in enumerate(index.names)
    }


def warn_of_time_column(x: Any) -> None:
    """Warns if `x` is a frame that has signals, and a column that looks like their times."""
    columns = frame_columns(x) or []
    suspects = [name for name, column in columns if _looks_like_times(name, column)]
    if suspects and len(suspects) < len(columns):
        warn(
            f"the column {suspects[0]!r} looks like times, and is analysed as a signal. "
            "Drop it, make it the index, or pass it as `by`"
        )


def _looks_like_times(name: Any, column: Any) -> bool:
    first = column.iloc[:_ROWS] if hasattr(column, "iloc") else column[:_ROWS]
    try:
        data = unwrap(first)
    except (TypeError, ValueError):
        return False
    if data.values.dtype.kind not in "iufmM" or data.values.ndim != 1:
        return False
    values = data.values[~data.missing]
    rises = values[1:] > values[:-1]
    if re.search(_TIME_NAME, str(name)):
        # Times repeat, or start again with each trial or subject, and may run backwards.
        falls = values[1:] < values[:-1]
        return len(values) > 1 and bool(min(rises.mean(), falls.mean()) < 0.1)
    return values.dtype.kind == "M" or (len(values) >= _LONG_RISE and bool(rises.all()))
