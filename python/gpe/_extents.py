"""Arguments become the windows of a request. The times are for each front end to read."""

import math
from numbers import Integral, Real
from typing import Any

import numpy as np

from gpe._checks import as_int, flag
from gpe._duration import parse
from gpe._options import OptionalWindow, Window
from gpe._request import Fields, Options


def whole(omit: bool, segments: Any = None) -> Fields:
    """The whole series, or the `segments` of it."""
    return {"whole" if segments is None else "segments": {"omit": omit}}


def refuse_window_options(options: Options) -> None:
    for name in OptionalWindow.__optional_keys__ & options.keys():
        default = {"stride": 1, "closed": "right", "center": False, "full": False}.get(name)
        value = options[name]
        if not (value is default or (isinstance(value, int | str) and value == default)):
            raise TypeError(f"{name} needs a window, and got none")


def _shared(min_samples: int | None, options: Options) -> Fields:
    return {
        "min_samples": None if min_samples is None else as_int("min_samples", min_samples),
        "center": flag("center", options.get("center", False)),
        "closed": str(options.get("closed", "right")),
        "full": flag("full", options.get("full", False)),
        "at": options.get("at") is not None,
    }


def fixed(window: Any, stride: int, min_samples: int | None, pad: bool, options: Options) -> Fields:
    """Windows of a number of positions."""
    try:
        size = as_int("window", window)
    except TypeError as error:
        raise TypeError(f"{error}. A duration needs the times, as `by`") from None
    sizes = {"window": size, "stride": as_int("stride", stride), "pad": flag("pad", pad)}
    return {"rolling": sizes | _shared(min_samples, options)}


def timed(
    window: Window, stride: int, min_samples: int | None, options: Options, has_zone: bool
) -> tuple[Fields, str]:
    """Windows over time, and the part of their length that needs a calendar, if any.

    Days need one only if the times may have a zone.
    """
    if as_int("stride", stride) != 1:
        raise ValueError(f"stride must be 1 with `by`, got {stride}; `at` picks some windows")
    fields, calendar = _shared(min_samples, options), ""
    if isinstance(window, Real) and not isinstance(window, bool | np.timedelta64):
        if not 0 < window < math.inf:
            raise ValueError(f"window must be positive and finite, got {window}")
        units = int(window) if isinstance(window, Integral) else math.floor(float(window))
        reach: Fields = {"units": (str(units), float(window - units))}
    else:
        duration = parse(window)
        if fields["center"] or not (has_zone or duration.months):
            duration = duration.with_even_days()
        reach = {"steps" if duration.integers else "nanoseconds": str(duration.fixed)}
        calendar = duration.calendar
    fields |= {"reach": reach, "calendar": bool(calendar), "omit": False}
    return {"timed": fields}, calendar
