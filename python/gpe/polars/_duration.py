"""How far back a window over time reaches."""

import re
from datetime import timedelta
from typing import NamedTuple

_NANOSECONDS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": 10**9, "m": 60 * 10**9, "h": 3600 * 10**9}
_PART = r"(\d{1,18})(ns|us|ms|mo|[smhdwqyi])"


class Duration(NamedTuple):
    """Calendar units, whose length depends on the date and time zone, and then a fixed length."""

    calendar: str
    #: In nanoseconds, or in steps of an integer column.
    fixed: int
    integers: bool


def parse(window: str | timedelta) -> Duration:
    """A positive duration in Polars' language, such as "5m", "1d12h" or "30i"."""
    text = window
    if isinstance(window, timedelta):
        # A pandas Timedelta is a timedelta with nanoseconds.
        nanoseconds = 1000 * window.microseconds + getattr(window, "nanoseconds", 0)
        text = f"{window.days}d{window.seconds}s{nanoseconds}ns"
    if not isinstance(text, str):
        raise TypeError(
            f"window must be a timedelta or a string like '5m' or '30i', got {window!r}"
        )
    parts = [(int(count), unit) for count, unit in re.findall(_PART, text) if int(count)]
    integers = {unit == "i" for _, unit in parts}
    if not re.fullmatch(rf"\+?(?:{_PART})+", text) or len(integers) != 1:
        raise ValueError(
            f"window must be a positive duration like '5m', '1d12h' or '30i', got {window!r}"
        )
    sizes = _NANOSECONDS | {"i": 1}
    calendar = [(count, unit) for count, unit in parts if unit not in sizes]
    days = {"d": 1, "w": 7, "mo": 31, "q": 92, "y": 366}
    if sum(count * days[unit] for count, unit in calendar) > 200 * 366:
        raise ValueError(f"window may reach back 200 calendar years, got {window!r}")
    fixed = sum(count * sizes.get(unit, 0) for count, unit in parts)
    return Duration("".join(f"{count}{unit}" for count, unit in calendar), fixed, integers.pop())
