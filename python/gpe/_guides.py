"""Times and positions in any container, as the arrays that say where windows lie."""

import datetime
import re
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from gpe._duration import DAY, NANOSECONDS
from gpe._input import Input, Need, is_dask, read

#: An array for the core, with the nanoseconds in its unit if it holds times.
Guide = tuple[Input, int | None]

_UNITS = NANOSECONDS | {"D": DAY, "W": 7 * DAY}
_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)


class Times(NamedTuple):
    """One series of times or numbers. Times with a zone are in UTC."""

    data: Input
    #: As its container gives it: a name, or a `tzinfo`.
    zone: Any

    @property
    def guide(self) -> Guide:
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


def read_times(name: str, given: Any) -> Times:
    """`given`, which must be one series of times or numbers."""
    given = given.compute() if is_dask(given) else given
    if not np.iterable(given) and not hasattr(given, "__array__"):
        raise TypeError(f"{name} must be an array with one item for each, got {given!r}")
    given = given.to_timestamp() if hasattr(given, "asi8") and hasattr(given, "qyear") else given
    dtype = getattr(given, "dtype", None)
    kind = getattr(dtype, "pyarrow_dtype", getattr(given, "type", dtype))
    zone = getattr(kind, "time_zone", None) or getattr(kind, "tz", None)
    if isinstance(given, list | tuple) or getattr(dtype, "name", "") == "object":
        given, zone = _from_objects(name, given)
    try:
        data = read(given, need=Need.SIZES)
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


def _from_objects(name: str, given: Any) -> tuple[Any, Any]:
    """Python's times as NumPy's, and their zone. Anything else stays as it is."""
    items = [None if item is None or item != item else item for item in given if np.ndim(item) == 0]
    kinds = (datetime.date, datetime.timedelta)
    if len(items) < len(given) or not any(isinstance(item, kinds) for item in items):
        return given, None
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

    return [converted(item) for item in items], zones[0]


def moved_back(times: Times, zone: Any, calendar: str) -> Times:
    """`times`, each moved back by some months and days on the clocks of `zone`."""
    values = times.data.values
    if values.dtype.kind != "M":
        raise ValueError(f"a window of months needs dates, and `by` holds {times.kind}")
    unit = np.datetime_data(values.dtype)[0]
    name, offset = _resolved(zone)
    unit = unit if unit in ("ns", "us") else "D" if unit in "DW" and zone is None else "ms"
    local = values.astype(f"M8[{unit}]")
    series = pl.Series(local + offset.astype(f"m8[{unit}]"))
    if name:
        series = series.dt.replace_time_zone("UTC").dt.convert_time_zone(name)
    moved = read(series.dt.offset_by(f"-{calendar}"))
    return Times(Input(moved.values - offset.astype(f"m8[{unit}]"), times.data.mask), zone)


def _resolved(zone: Any) -> tuple[str, np.timedelta64]:
    """The name of a zone, or else its fixed distance from UTC."""
    if isinstance(zone, str) and (found := re.fullmatch(r"([+-])(\d\d):?(\d\d)", zone)):
        return "", np.timedelta64(int(f"{found[1]}1") * (60 * int(found[2]) + int(found[3])), "m")
    if zone is None or isinstance(zone, str):
        return zone or "", np.timedelta64(0, "m")
    if name := getattr(zone, "key", None) or getattr(zone, "zone", None):
        return name, np.timedelta64(0, "m")
    if zone.utcoffset(None) is not None:
        return "", np.timedelta64(zone.utcoffset(None))
    if found := re.search(r"zoneinfo/(.+)", getattr(zone, "_filename", "")):
        return found[1], np.timedelta64(0, "m")
    raise TypeError(f"the zone {zone!r} of `by` has no name; convert it to a zoneinfo.ZoneInfo")


def read_segments(segments: Any) -> NDArray[np.int64]:
    """The start and the stop of each segment, in a row."""
    pairs = segments
    if not hasattr(segments, "__array__") and np.iterable(segments):
        pairs = [_ends(pair) if isinstance(pair, slice | range) else pair for pair in segments]
    try:
        bounds = np.asarray(pairs)
    except ValueError:
        bounds = np.empty(1)
    bounds = np.empty((0, 2), np.int64) if bounds.shape in ((0,), (0, 2)) else bounds
    if bounds.ndim != 2 or bounds.shape[1] != 2 or bounds.dtype.kind not in "iu":
        raise TypeError(
            "segments must be pairs of integers (start, stop), "
            f"got the shape {bounds.shape} and the type {bounds.dtype}"
        )
    return (
        np.minimum(bounds, 2**62).astype(np.int64) if bounds.itemsize == 8 else bounds.astype(int)
    )


def _ends(segment: slice | range) -> tuple[Any, Any]:
    if segment.step not in (None, 1):
        raise ValueError(f"segments must have no step, got {segment!r}")
    return segment.start or 0, segment.stop
