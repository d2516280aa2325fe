"""The arguments about windows become the extent of a request. The times are read elsewhere."""

import math
from typing import Any

from gpe._spec.checks import as_int, choice, flag
from gpe._spec.durations import Duration, is_number, is_whole_number, parse
from gpe._spec.options import Options
from gpe._spec.request import Choice, Extent, Rolling, Segments, Timed, Whole

_NEED_A_WINDOW = ("stride", "pad", "closed", "center", "at", "full")


def extent(call: Options, is_rolling: bool, pads: bool, has_zone: bool) -> Extent:
    """`pads` asks for a row for each point. `has_zone` says that `by` may have a time zone."""
    omits = choice("nan_policy", call.nan_policy, ("propagate", "omit", "raise")) == "omit"
    least = None if call.min_samples is None else as_int("min_samples", call.min_samples)
    if not is_rolling:
        _refuse_window_options(call)
        if call.segments is None:
            return Whole(omits, least)
        return Segments(omits, least, call.by is not None)
    if call.segments is not None:
        raise TypeError(f"give either segments or a window, got both, with window={call.window!r}")

    center, full = flag("center", call.center), flag("full", call.full)
    closed, has_moments = str(call.closed), call.at is not None
    counts_what_it_has = omits and least is None
    least = 0 if counts_what_it_has else least
    if call.by is not None:
        has_moments = has_time_stride(call) or has_moments
        reach, calendar = _reach(call, has_zone), bool(calendar_part(call, has_zone))
        return Timed(reach, calendar, False, least, center, closed, full, has_moments)
    window, stride = _positions("window", call.window), _positions("stride", call.stride)
    pads = flag("pad", call.pad) or pads
    # Leaving out missing points does not make the first, short windows count.
    full = full or (counts_what_it_has and pads and not (center or has_moments))
    return Rolling(window, stride, pads, least, center, closed, full, has_moments)


def _refuse_window_options(call: Options) -> None:
    for name in _NEED_A_WINDOW:
        value, default = getattr(call, name), getattr(Options, name)
        if not (value is default or (isinstance(value, int | str) and value == default)):
            raise TypeError(f"{name} needs a window, and got none")
    if call.by is not None and call.segments is None:
        raise TypeError("by needs a window or segments, and got neither")


def _positions(name: str, value: Any) -> int:
    try:
        return as_int(name, value)
    except TypeError as error:
        raise TypeError(f"{error}. A duration needs the times, as `by`") from None


def has_time_stride(call: Options) -> bool:
    """Whether the windows of a call with `by` end at even steps of time, and not at each point."""
    if is_whole_number(call.stride):
        if as_int("stride", call.stride) == 1:
            return False
        raise ValueError(
            f"stride must be 1 with `by`, or a length in time; got {call.stride}. "
            f"Write '{call.stride}s' for seconds, or {call.stride}.0 in the unit of numbers"
        )
    if call.at is not None:
        raise ValueError(f"give either at or a stride, got both, with stride={call.stride!r}")
    return True


def _duration(call: Options, has_zone: bool) -> Duration:
    duration = parse(call.window)
    has_even_days = call.center or not (has_zone or duration.months)
    return duration.with_even_days() if has_even_days else duration


def calendar_part(call: Options, has_zone: bool) -> Duration | None:
    """The window, if some of it needs a calendar. Days need one only in a time zone."""
    duration = None if is_number(call.window) else _duration(call, has_zone)
    return duration if duration is not None and duration.calendar else None


def _reach(call: Options, has_zone: bool) -> Choice:
    """The length of a window without its calendar part. Whole numbers may pass 64 bits."""
    window: Any = call.window
    if not is_number(window):
        duration = _duration(call, has_zone)
        return Choice("steps" if duration.integers else "nanoseconds", str(duration.fixed))
    if not 0 < window < math.inf:
        raise ValueError(f"window must be positive and finite, got {window}")
    # 0.1 * 30 is a little above 3, and must not let in the integer time that 3 leaves out.
    if is_whole_number(window) or abs(window - round(window)) <= 2 * math.ulp(window):
        return Choice("units", (str(round(window)), 0.0))
    return Choice("units", (str(math.floor(window)), float(window - math.floor(window))))
