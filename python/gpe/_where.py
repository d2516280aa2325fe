"""Where the windows of a NumPy call lie: the extent of its request, and the arrays with it."""

from collections.abc import Sequence
from typing import Any, NamedTuple, get_args

from gpe import _extents
from gpe._checks import choice
from gpe._guides import Guide, moved_back, read_segments, read_times
from gpe._input import Input
from gpe._options import NanPolicy, Window
from gpe._request import Fields, Options

_POLICIES = get_args(NanPolicy)


class Where(NamedTuple):
    extent: Fields
    guides: Sequence[Guide] = ()
    #: Whether a missing point within a window is an error.
    raises: bool = False


def whole(nan_policy: NanPolicy, segments: Any = None) -> Where:
    """The whole series, or the `segments` of it."""
    nan_policy = choice("nan_policy", nan_policy, _POLICIES)
    bounds = () if segments is None else read_segments(segments).T
    guides = [(Input(own, None), None) for own in bounds]
    return Where(_extents.whole(nan_policy == "omit", segments), guides, nan_policy == "raise")


def rolling(
    window: Window, stride: int, min_samples: int | None, pad: bool, options: Options
) -> Where:
    """Windows of a number of positions, or over the times `by`."""
    at = None if options.get("at") is None else read_times("at", options["at"])
    if options.get("by") is None:
        extent = _extents.fixed(window, stride, min_samples, pad, options)
        return Where(extent, [] if at is None else [at.guide])
    by = read_times("by", options["by"])
    if at is not None and at.kind != by.kind and at.data.values.size:
        raise TypeError(f"at must hold {by.kind}, as `by` does; got {at.kind}")
    extent, calendar = _extents.timed(window, stride, min_samples, options, by.zone is not None)
    times = [by] if at is None else [by, at]
    if calendar:
        times.append(
            moved_back(times[-1], by.zone, calendar) if len(times[-1].data[0]) else times[-1]
        )
    return Where(extent, [own.guide for own in times])


def either(
    window: Window | None,
    nan_policy: NanPolicy,
    segments: Any,
    options: Options,
    min_samples: int | None = None,
) -> Where:
    """`rolling` if there is a `window`, and else `whole`. `min_samples` is the default for that."""
    if window is None:
        _extents.refuse_window_options(options)
        return whole(nan_policy, segments)
    if segments is not None:
        raise TypeError(f"give either segments or a window, got both, with window={window!r}")
    least = options.get("min_samples")
    where = rolling(
        window, options.get("stride", 1), min_samples if least is None else least, False, options
    )
    policy = choice("nan_policy", nan_policy, _POLICIES)
    if policy == "omit" and least is None:
        (fields,) = where.extent.values()
        fields["min_samples"] = 0
    return where._replace(raises=policy == "raise")
