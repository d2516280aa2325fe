"""Days and months on the clocks of a time zone, as Polars counts them, but without its engine."""

import datetime
import math
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpe._input.data import Input
from gpe._input.times import Times
from gpe._settings import require_memory
from gpe._spec.checks import real
from gpe._spec.durations import Duration, is_number, parse

_DAY = 86_400
_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
#: The seconds that Python's datetimes can hold, with a year to spare.
_EARLIEST, _LATEST = -62_104_060_800, 253_370_764_800
_FIRST_MONDAY = np.datetime64("1970-01-05")
#: The memory of one moment, with its window in the core.
_MOMENT_BYTES = 80


def _tzinfo(zone: Any) -> Any:
    from zoneinfo import ZoneInfo

    if not isinstance(zone, str):
        return zone
    if found := re.fullmatch(r"([+-])(\d\d):?(\d\d)", zone):
        minutes = int(f"{found[1]}1") * (60 * int(found[2]) + int(found[3]))
        return datetime.timezone(datetime.timedelta(minutes=minutes))
    return datetime.UTC if zone == "UTC" else ZoneInfo(zone)


def _offsets(zone: Any, times: NDArray[Any]) -> NDArray[np.timedelta64]:
    """How far the clocks of `zone` are ahead of UTC at each of `times`."""
    if zone is None or not len(times):
        return np.zeros(len(times), "m8[s]")
    tzinfo = _tzinfo(zone)

    def offset(second: int) -> float:
        moment = (_EPOCH + datetime.timedelta(seconds=second)).astimezone(tzinfo)
        return (moment.utcoffset() or datetime.timedelta()).total_seconds()

    # The zone is asked at the ends of each day, and where they differ the change is sought.
    seconds = times.astype("M8[s]").astype(np.int64).clip(_EARLIEST, _LATEST)
    changes = {}
    for day in np.unique(seconds // _DAY).tolist():
        before, after = day * _DAY, (day + 1) * _DAY
        changes[before] = offset(before)
        if offset(after) != (old := changes[before]):
            while after - before > 1:
                middle = (before + after) // 2
                before, after = (middle, after) if offset(middle) == old else (before, middle)
            changes[after] = offset(after)
    latest = np.searchsorted(list(changes), seconds, "right") - 1
    return np.array(list(changes.values()), np.int64).astype("m8[s]")[latest]


def _to_utc(zone: Any, local: NDArray[Any], preferred: Any) -> NDArray[Any]:
    """When the clocks of `zone` show `local`.

    Of a time that they show twice, this is the one with the `preferred` offset. One that they skip
    moves an hour towards the side with that offset. That is the rule of RFC 5545, as in Polars.
    """
    if zone is None:
        return local
    before, after = (_offsets(zone, local + np.timedelta64(side, "D")) for side in (-1, 1))
    fits_before, fits_after = (_offsets(zone, local - own) == own for own in (before, after))
    prefers_after = preferred == after
    takes_after = np.where(fits_before == fits_after, prefers_after == fits_after, fits_after)
    utc: NDArray[Any] = local - np.where(takes_after, after, before)
    return utc


def moved_back(times: Times, zone: Any, window: Duration) -> Times:
    """`times`, each moved back by the months and days of `window` on the clocks of `zone`."""
    if times.data.values.dtype.kind != "M":
        raise ValueError(f"a window of months needs dates, and `by` holds {times.kind}")
    missing = times.data.missing
    values = np.where(missing, np.zeros((), times.data.values.dtype), times.data.values)
    offsets = _offsets(zone, values)
    local = values + offsets
    # NumPy would wrap around below the earliest time of a unit, so the dates go first.
    day, month = local.astype("M8[D]"), local.astype("M8[M]")
    first, after = ((month - window.months + own).astype("M8[D]") for own in (0, 1))
    date = np.minimum(first + (day - month), after - 1) - (7 * window.weeks + window.days)
    if ((date - 2).astype(local.dtype).astype(date.dtype) != date - 2).any():
        raise ValueError("`window` reaches back past the earliest time")
    return Times(Input(_to_utc(zone, date + (local - day), offsets), missing), zone)


def multiples(by: Times, stride: Any) -> Times:
    """The whole multiples of `stride` from the first to the last of `by`, on its own clocks."""
    values = by.data.values[~by.data.missing]
    duration = None if is_number(stride) else parse(stride, "stride")
    are_numbers = by.kind == "numbers"
    if are_numbers != (duration is None or duration.integers):
        wanted = "a number such as 2.0" if are_numbers else "a duration such as '1m'"
        raise ValueError(f"`by` holds {by.kind}, so stride must be {wanted}; got {stride!r}")
    if not len(values):
        return Times(Input(values, None), by.zone)
    ends = np.array([values.min(), values.max()])
    if are_numbers:
        return Times(Input(_numbers(ends, duration.fixed if duration else stride), None))
    assert duration is not None
    if duration.months or (duration.calendar and not duration.fixed and ends.dtype.kind == "M"):
        found = _dates(ends, by.zone, duration)
    else:
        found = _even_times(ends, by.zone, duration.with_even_days().fixed)
    return Times(Input(found[(found >= ends[0]) & (found <= ends[1])], None), by.zone)


def _steps(first: Any, last: Any) -> NDArray[np.int64]:
    require_memory(_MOMENT_BYTES * float(last - first), "a window at each multiple of stride")
    return np.arange(first, last + 1)


def _numbers(ends: NDArray[Any], stride: Any) -> NDArray[Any]:
    if not 0 < real("stride", stride) < math.inf:
        raise ValueError(f"stride must be positive and finite, got {stride}")
    if not np.isfinite(ends).all():
        raise ValueError("`by` must be finite")
    first, last = ends.tolist()
    if ends.dtype.kind != "f" and stride == round(stride):
        whole: int = round(stride)
        return _steps(-(-first // whole), last // whole) * whole
    # An end that lies on a multiple, but for rounding, gets its window.
    slack = min(4 * float(np.spacing(np.abs(ends).max())) / stride, 0.25)
    return _steps(math.ceil(first / stride - slack), math.floor(last / stride + slack)) * float(
        stride
    )


def _even_times(ends: NDArray[Any], zone: Any, nanoseconds: int) -> NDArray[Any]:
    """Steps of one length, from a multiple of that on the clock at the first time."""
    offset = int(_offsets(zone, ends[:1])[0].astype(np.int64)) * 10**9
    size = Times(Input(ends, None)).index_column[1] or 1
    first, last = (int(own) * size + offset for own in ends.astype(np.int64))
    steps = _steps(-(-first // nanoseconds), last // nanoseconds)
    unit = next(own for own in (9, 6, 3, 0) if nanoseconds % 10**own == 0)
    ticks: NDArray[np.int64] = steps * min(nanoseconds // 10**unit, 2**62) - offset // 10**unit
    return ticks.astype(f"{ends.dtype.kind}8[{['ns', 'us', 'ms', 's'][unit // 3]}]")


def _dates(ends: NDArray[Any], zone: Any, stride: Duration) -> NDArray[Any]:
    """Midnights: every so many days, Mondays, or first days of a month."""
    if stride.months and (stride.weeks or stride.days or stride.fixed or ends.dtype.kind != "M"):
        raise ValueError("a stride of months needs dates, and can have no other unit")
    start: Any = np.datetime64("0000-01") if stride.months else np.datetime64(0, "D")
    start = _FIRST_MONDAY if stride.weeks else start
    size = stride.months or 7 * stride.weeks + stride.days
    local = (ends + _offsets(zone, ends)).astype(start.dtype)
    dates = (start + size * _steps(*((local - start).astype(np.int64) // size))).astype("M8[s]")
    # A midnight that the clocks skip moves forward, and of two the first is taken.
    earlier, later = (_offsets(zone, dates + np.timedelta64(side, "D")) for side in (-1, 1))
    return _to_utc(zone, dates, np.maximum(earlier, later))
