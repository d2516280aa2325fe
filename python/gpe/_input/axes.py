"""Which axis is time, and what to say when the caller may have meant another."""

from collections.abc import Sequence
from typing import Any

from gpe._checks import integer, warn
from gpe._input.containers import is_frame


class _DefaultAxis(int):
    """Has the value -1, and can be told from a -1 that the caller wrote."""


DEFAULT_AXIS: int = _DefaultAxis(-1)


def time_axis(axis: int, ndim: int) -> int:
    """`axis`, counted from the front."""
    if ndim == 0:
        raise TypeError("x must be a series or a batch of series, got a single value")
    return integer("axis", axis, -ndim, ndim - 1, f"x has {ndim} dimensions") % ndim


def warn_of_frame(x: Any, advice: str) -> None:
    """Warns if `x` is a frame, whose last axis runs across its columns."""
    if is_frame(x):
        warn(f"each row of this data frame is read as one series, across the columns. {advice}")


def other_axis(shape: Sequence[int], axis: int, needed: int) -> str:
    """For an error: names the longest axis of x if it has `needed` points. `shape` ends in time."""
    sizes = list(shape[:-1])
    if max(sizes, default=0) < needed:
        return ""
    longest = sizes.index(max(sizes))
    longest += longest >= time_axis(axis, len(shape))
    return f". Axis {longest} has {max(sizes)} points: if that is time, pass axis={longest}"
