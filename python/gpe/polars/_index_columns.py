"""The columns of times or positions that say where the windows of an expression lie."""

from functools import partial
from typing import Any

import polars as pl

from gpe._input.times import read_segments, read_times
from gpe._spec.call import Call
from gpe._spec.durations import parse
from gpe._spec.windows import calendar_part, has_time_stride


def column(given: Any) -> pl.Expr:
    """A column's name, an expression, or the values themselves."""
    if isinstance(given, str | pl.Expr):
        return pl.col(given) if isinstance(given, str) else given
    return pl.lit(given if isinstance(given, pl.Series) else pl.Series(values=given))


def _times(name: str, given: Any) -> pl.Expr:
    is_polars = isinstance(given, str | pl.Expr | pl.Series)
    return column(given if is_polars else read_times(name, given).to_polars())


def index_columns(call: Call) -> list[pl.Expr]:
    """In the order that the core reads them."""
    given = {"by": call.by, "at": call.at}
    found = [_times(name, own) for name, own in given.items() if own is not None]
    if call.segments is not None:
        ends = read_segments(call.segments, are_times=call.by is not None)
        return [*found, *(pl.lit(own.to_polars()) for own in ends)]
    if call.by is None:
        return found
    if has_time_stride(call):
        raise ValueError(
            f"stride must be 1 with `by` in Polars, got {call.stride!r}. Pass the moments as `at`, "
            "such as pl.datetime_range(...), so that the rows have their times"
        )
    if (window := calendar_part(call, has_zone=True)) is not None:
        moved, moments = partial(moved_back, window.calendar), found[-1]
        has_types = hasattr(moments, "pipe_with_dtype")
        found.append(moments.pipe_with_dtype(moved) if has_types else moved(moments, None))
    return found


def moved_back(calendar: str, times: pl.Expr, dtype: pl.DataType | None) -> pl.Expr:
    duration = parse(calendar)
    if isinstance(dtype, pl.Duration) and not duration.months:
        return times - pl.duration(weeks=duration.weeks, days=duration.days, time_unit="ms")
    # The plugin says best what is wrong with other types.
    is_date = dtype is None or isinstance(dtype, pl.Date | pl.Datetime | pl.Duration)
    return times.dt.offset_by(f"-{calendar}") if is_date else times
