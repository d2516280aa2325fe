"""Where the windows of an expression lie. Each row gets a result, unless `at` says which."""

from functools import partial
from typing import Any, TypeVar

import polars as pl

from gpe import _extents
from gpe._duration import parse
from gpe._guides import read_segments
from gpe._options import Window
from gpe._request import Options
from gpe.polars._plugin import Where

T = TypeVar("T")


def either_name(window: T | None, window_size: T | None) -> T:
    """The window, under our name for it or under Polars'."""
    if window is not None and window_size is None:
        return window
    if window is None and window_size is not None:
        return window_size
    raise TypeError(
        f"give either window or window_size, got window={window!r} and window_size={window_size!r}"
    )


def column(given: Any) -> pl.Expr:
    """A column's name, an expression, or the values themselves."""
    if isinstance(given, str | pl.Expr):
        return pl.col(given) if isinstance(given, str) else given
    return pl.lit(given if isinstance(given, pl.Series) else pl.Series(values=given))


def whole(rowwise: bool, segments: Any = None) -> Where:
    """The whole series, or the `segments` of it. Nulls are skipped."""
    bounds = () if segments is None else read_segments(segments).T
    return Where(_extents.whole(True, segments), [column(own) for own in bounds], rowwise)


def rolling(window: Window, stride: int, min_samples: int | None, options: Options) -> Where:
    """Windows of a number of rows, or over the times `by`."""
    guides = [column(options[name]) for name in ("by", "at") if options.get(name) is not None]
    if options.get("by") is None:
        return Where(_extents.fixed(window, stride, min_samples, True, options), guides)
    extent, calendar = _extents.timed(window, stride, min_samples, options, has_zone=True)
    if calendar:
        moved = partial(_moved_back, calendar)
        has_types = hasattr(guides[-1], "pipe_with_dtype")
        guides.append(guides[-1].pipe_with_dtype(moved) if has_types else moved(guides[-1], None))
    return Where(extent, guides)


def _moved_back(calendar: str, times: pl.Expr, dtype: pl.DataType | None) -> pl.Expr:
    duration = parse(calendar)
    if isinstance(dtype, pl.Duration) and not duration.months:
        return times - pl.duration(weeks=duration.weeks, days=duration.days, time_unit="ms")
    # The plugin says best what is wrong with other types.
    is_date = dtype is None or isinstance(dtype, pl.Date | pl.Datetime | pl.Duration)
    return times.dt.offset_by(f"-{calendar}") if is_date else times


def either(
    window: Window | None,
    rowwise: bool,
    segments: Any,
    options: Options,
    min_samples: int | None = None,
) -> Where:
    """`rolling` if there is a `window`, and else `whole`. `min_samples` is the default for that."""
    if window is None:
        _extents.refuse_window_options(options)
        return whole(rowwise, segments)
    if segments is not None:
        raise TypeError(f"give either segments or a window, got both, with window={window!r}")
    least = options.get("min_samples")
    return rolling(
        window, options.get("stride", 1), min_samples if least is None else least, options
    )
