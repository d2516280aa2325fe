"""How far a window over time reaches."""

import re
from datetime import timedelta
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

#: In each unit of time that has one length.
NANOSECONDS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": 10**9, "m": 60 * 10**9, "h": 3600 * 10**9}
DAY = 24 * NANOSECONDS["h"]

_FIXED = NANOSECONDS | {"min": NANOSECONDS["m"], "i": 1}
_DAYS, _MONTHS = {"d": 1, "w": 7}, {"mo": 1, "q": 3, "y": 12}
_PART = r"(\d{1,30})(ns|us|ms|mo|min|[smhdwqyi])"


class Duration(NamedTuple):
    """Months and days, whose length depends on the date and time zone, and then a fixed length."""

    months: int
    weeks: int
    days: int
    #: In nanoseconds, or in steps of an integer column.
    fixed: int
    integers: bool

    @property
    def calendar(self) -> str:
        """The months and days in Polars' language, or "" if there are none."""
        parts = zip(self, ("mo", "w", "d"), strict=False)
        return "".join(f"{count}{unit}" for count, unit in parts if count)

    def with_even_days(self) -> "Duration":
        """The same where every day has 24 hours."""
        return self._replace(weeks=0, days=0, fixed=self.fixed + (7 * self.weeks + self.days) * DAY)


def _spelled(duration: Any) -> Any:
    if isinstance(duration, timedelta):
        nanoseconds = 1000 * duration.microseconds + 10**9 * duration.seconds
        # As in pandas, the days of its Timedelta have 24 hours. As in Polars, Python's have not.
        if hasattr(duration, "nanoseconds"):
            return f"{duration.days * DAY + nanoseconds + duration.nanoseconds}ns"
        return f"{duration.days}d{nanoseconds}ns"
    if isinstance(duration, np.timedelta64):
        unit, factor = np.datetime_data(duration.dtype)
        name = {"Y": "y", "M": "mo", "W": "w", "D": "d"}.get(unit, unit)
        return f"{int(duration.astype(np.int64)) * factor}{name}"
    return duration


def is_number(length: Any) -> bool:
    """Whether a window or a stride is a plain number. NumPy counts its durations among those."""
    if type(length) in (int, float):
        return True
    return isinstance(length, Real) and not isinstance(length, bool | np.timedelta64)


def is_whole_number(length: Any) -> bool:
    return type(length) is int or (is_number(length) and isinstance(length, Integral))


def parse(duration: Any, name: str = "window") -> Duration:
    """A positive duration in Polars' language, such as "5m", "1d12h" or "30i", or a timedelta."""
    text = _spelled(duration)
    if not isinstance(text, str):
        raise TypeError(
            f"{name} must be a timedelta or a string like '5m' or '30i', got {duration!r}"
        )
    parts = [(int(count), unit) for count, unit in re.findall(_PART, text) if int(count)]
    integers = {unit == "i" for _, unit in parts}
    if not re.fullmatch(rf"\+?(?:{_PART})+", text) or len(integers) != 1:
        raise ValueError(
            f"{name} must be a positive duration like '5m', '1d12h' or '30i', got {duration!r}"
        )

    def total(sizes: dict[str, int]) -> int:
        return sum(count * sizes.get(unit, 0) for count, unit in parts)

    if 30.5 * total(_MONTHS) + total(_DAYS) > 200 * 366:
        raise ValueError(f"{name} may reach back 200 calendar years, got {duration!r}")
    return Duration(total(_MONTHS), total({"w": 1}), total({"d": 1}), total(_FIXED), integers.pop())
