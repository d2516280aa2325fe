"""Which axis is time, and what to say when the caller may have meant another."""

from collections.abc import Sequence
from typing import Any

from gpe._input.containers import is_frame, is_xarray
from gpe._spec.checks import integer, warn
from gpe._spec.options import DEFAULT_AXIS


def time_axis(axis: int, ndim: int) -> int:
    """`axis`, counted from the front."""
    if ndim == 0:
        raise TypeError("x must be a series or a batch of series, got a single value")
    if axis is DEFAULT_AXIS:
        return ndim - 1
    return integer("axis", axis, -ndim, ndim - 1, f"x has {ndim} dimensions") % ndim


def pooled_axis(pool: int, axis: int, shape: Sequence[int]) -> int:
    """Where the axis `pool` of x is in `shape`, which has time last."""
    ndim = len(shape)
    pool = integer("pool", pool, -ndim, ndim - 1, f"an axis of x, which has {ndim}") % ndim
    if pool == time_axis(axis, ndim):
        raise ValueError(f"pool must be an axis of channels, and axis {pool} is time")
    own = pool - (pool > time_axis(axis, ndim))
    if not shape[own]:
        raise ValueError(f"pool must be an axis with at least one channel, and {pool} has none")
    return own


def result_axis(axis: int, pool: int | None, ndim: int) -> int:
    """Where time goes among `ndim` axes, of which `pool` is no longer one."""
    if pool is None:
        return time_axis(axis, ndim)
    axis = time_axis(axis, ndim + 1)
    return axis - (pool % (ndim + 1) < axis)


def warn_of_last_axis(x: Any, advice: str) -> None:
    """Warns if the last axis of `x` is taken for time, and its labels say otherwise."""
    if is_frame(x):
        warn(f"each row of this data frame is read as one series, across the columns. {advice}")
    elif is_xarray(x) and "time" in x.dims[:-1]:
        warn(f"this array is read along {x.dims[-1]!r}, and not along 'time'; transpose it first")


def other_axis(shape: Sequence[int], axis: int, needed: int) -> str:
    """For an error: names the longest axis of x if it has `needed` points. `shape` ends in time."""
    sizes = list(shape[:-1])
    if max(sizes, default=0) < needed:
        return ""
    longest = sizes.index(max(sizes))
    longest += longest >= time_axis(axis, len(shape))
    return f". Axis {longest} has {max(sizes)} points: if that is time, pass axis={longest}"
