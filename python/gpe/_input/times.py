"""Times and positions in any container, as the arrays that say where windows lie."""

import datetime
import re
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from gpe._input.containers import imported, is_dask, is_only_arrow, is_xarray
from gpe._input.data import Input, ValueUse, is_a
from gpe._input.objects import is_missing
from gpe._input.reader import read
from gpe._spec.durations import DAY, NANOSECONDS

#: An array for the core, with the nanoseconds in its unit if it holds times.
IndexColumn = tuple[Input, int | None]

_UNITS = NANOSECONDS | {"D": DAY, "W": 7 * DAY}
_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)


class Times(NamedTuple):
    """One series of times or numbers. Times with a zone are in UTC."""

    data: Input
    #: As its container gives it: a name, or a `tzinfo`.
    zone: Any = None

    @property
    def index_column(self) -> IndexColumn:
        dtype = self.data.values.dtype
        if dtype.kind not in "mM":
            return self.data, None
        unit, count = np.datetime_data(dtype)
        return self.data, _UNITS.get(unit, 1) * count

    @property
    def kind(self) -> str:
        """What it holds, for a message."""
        dates = "datetimes" if self.zone is None else "datetimes with a time zone"
        return {"M": dates, "m": "durations"}.get(self.data.values.dtype.kind, "numbers")

    def require_like(self, name: str, by: "Times") -> "Times":
        """These times, which have this `name`, if they can be compared with `by`."""
        if self.kind != by.kind and self.data.values.size:
            raise TypeError(f"{name} must hold {by.kind}, as `by` does; got {self.kind}")
        return self

    def to_polars(self) -> pl.Series:
        """The same times. A zone that has no name becomes UTC."""
        values = self.data.values
        if values.dtype.kind in "mM" and np.datetime_data(values.dtype)[0] not in ("us", "ns"):
            values = values.astype(f"{values.dtype.kind}8[ms]")
        series = pl.Series(values)
        if self.data.mask is not None and self.data.mask.any():
            series = series.clone().scatter(np.flatnonzero(self.data.mask), None)
        if not isinstance(series.dtype, pl.Datetime) or self.zone is None:
            return series
        name = getattr(self.zone, "key", None) or getattr(self.zone, "zone", self.zone)
        name = name if isinstance(name, str) and name[0].isalpha() else "UTC"
        return series.cast(pl.Int64).cast(pl.Datetime(series.dtype.time_unit, name))


def read_times(name: str, given: Any) -> Times:
    """`given`, which must be one series of times or numbers."""
    is_plain = type(given) is np.ndarray and given.ndim and given.dtype.kind in "iufmM"
    given, zone = (given, None) if is_plain else _with_zone(name, _column(given))
    try:
        data = read(given, use=ValueUse.SIZES)
    except TypeError as error:
        raise TypeError(re.sub(r"\bx\b", name, str(error))) from None
    values = data.values
    if values.ndim != 1:
        raise ValueError(f"{name} must be one series, got the shape {values.shape}")
    if values.dtype.kind in "mM":
        unit, count = np.datetime_data(values.dtype)
        if values.dtype.kind == "M" and unit in ("Y", "M"):
            data = Input(values.astype("M8[D]"), data.mask)
        elif unit != "generic" and _UNITS.get(unit, 2**64) * count >= 2**60:
            raise TypeError(
                f"{name} must have a unit from nanoseconds to weeks, got {values.dtype}"
            )
    return Times(data, zone)


def _with_zone(name: str, given: Any) -> tuple[Any, Any]:
    """`given` in a form that `read` takes, and its zone."""
    if isinstance(given, str) or not np.iterable(given):
        if not hasattr(given, "__array__"):
            raise TypeError(f"{name} must be an array with one item for each, got {given!r}")
        return given, None
    return _from_objects(name, given) if _holds_objects(given) else (given, _zone(_type(given)))


def _column(given: Any) -> Any:
    """`given` in a container whose type tells what it holds. A period stands for its start."""
    if is_xarray(given) and given.ndim == 1:
        # Only the index of a coordinate has its zone.
        is_index = getattr(given, "name", None) in getattr(given, "indexes", ())
        given = given.indexes[given.name] if is_index else given.data
    if is_dask(given):
        given = given.compute()
    if is_a(getattr(given, "dtype", None), "pandas", "PeriodDtype"):
        return getattr(given, "array", given).to_timestamp()
    is_known = type(given).__module__.partition(".")[0] in ("pandas", "polars", "pyarrow")
    return imported(given) if is_only_arrow(given) and not is_known else given


def _type(given: Any) -> Any:
    return getattr(given, "dtype", getattr(given, "type", None))


def _zone(kind: Any) -> Any:
    """That of a type of NumPy, pandas, Polars or Arrow, however its values are encoded."""
    for inner in ("pyarrow_dtype", "storage_type", "value_type"):
        if hasattr(kind, inner):
            return _zone(getattr(kind, inner))
    return getattr(kind, "time_zone", None) or getattr(kind, "tz", None)


def _holds_objects(given: Any) -> bool:
    """Whether it may hold Python's times, or times as text."""
    kind = _type(given)
    is_text = getattr(kind, "kind", "") == "U" or "str" in str(kind).lower().partition("(")[0]
    return isinstance(given, list | tuple) or is_text or getattr(kind, "name", "") == "object"


def _from_objects(name: str, given: Any) -> tuple[Any, Any]:
    """Python's times and text as NumPy's times, with their zone. Anything else stays as it is."""
    items = given.to_pylist() if hasattr(given, "to_pylist") else list(given)
    kinds = (datetime.date, datetime.timedelta, str)
    if not any(isinstance(own, kinds) or is_a(own, "pandas", "Period") for own in items):
        return given, None
    items = [_python_time(name, item) for item in items]
    zones = [getattr(item, "tzinfo", None) for item in items if item is not None]
    if len({zone is None for zone in zones}) > 1:
        raise TypeError(f"{name} mixes times that have a zone with times that have none")

    def converted(item: Any) -> Any:
        if hasattr(item, "to_numpy"):
            return item.to_numpy()
        if getattr(item, "tzinfo", None) is not None:
            return np.datetime64(0, "us") + np.timedelta64(item - _EPOCH)
        if isinstance(item, datetime.date):
            return np.datetime64(item)
        return np.timedelta64(item) if isinstance(item, datetime.timedelta) else item

    return [converted(item) for item in items], zones[0] if zones else None


def _python_time(name: str, item: Any) -> Any:
    """Only ISO 8601 is parsed, since "01/02/2024" has two meanings."""
    if isinstance(item, str):
        try:
            return datetime.datetime.fromisoformat(item.strip() if "-" in item else "")
        except ValueError:
            raise TypeError(
                f"{name} holds the text {str(item)!r}, which is no date like '2024-01-31 08:00'; "
                "convert it first, as with pandas.to_datetime(..., format=...)"
            ) from None
    item = item.to_timestamp() if is_a(item, "pandas", "Period") else item
    return None if is_missing(item) else item


def segment_ends(segments: Any) -> tuple[Any, Any]:
    """The starts and the stops, as they were given."""
    if is_a(segments, "pandas", "IntervalIndex") and segments.closed == "left":
        return segments.left, segments.right
    if len(getattr(segments, "columns", ())) == 2:
        start, stop = (segments[name] for name in segments.columns)
        return start, stop
    pairs = np.asarray(segments) if hasattr(segments, "__array__") else segments
    if isinstance(pairs, np.ndarray) and pairs.shape[1:] == (2,):
        return pairs[:, 0], pairs[:, 1]
    pairs = list(map(_ends, pairs)) if np.iterable(pairs) else [()]
    if any(len(pair) != 2 for pair in pairs):
        raise TypeError(
            "segments must be pairs of integers (start, stop), or with `by` pairs of times; "
            f"got {segments!r:.80}"
        )
    return [pair[0] for pair in pairs], [pair[1] for pair in pairs]


def _ends(segment: Any) -> tuple[Any, ...]:
    if type(segment) is tuple:
        return segment
    if not isinstance(segment, slice | range):
        return tuple(segment) if np.iterable(segment) else ()
    if segment.step not in (None, 1):
        raise ValueError(f"segments must have no step, got {segment!r}")
    return segment.start or 0, segment.stop


def read_segments(segments: Any, are_times: bool) -> list[Times]:
    """The starts and the stops: times, or else positions."""
    ends = segment_ends(segments)
    if are_times:
        return [read_times("segments", own) for own in ends]
    return [Times(Input(_positions(np.asarray(own)), None)) for own in ends]


def _positions(ends: NDArray[Any]) -> NDArray[np.int64]:
    if ends.size and (ends.ndim != 1 or ends.dtype.kind not in "iu"):
        raise TypeError(
            f"segments must be pairs of integers (start, stop), got the type {ends.dtype}. "
            "Times need the time of each point, as `by`"
        )
    return (np.minimum(ends, 2**62) if ends.itemsize == 8 else ends).astype(np.int64, copy=False)
