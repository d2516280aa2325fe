"""The rolling expressions. They take the arguments of the NumPy functions, checked at once."""

from dataclasses import replace
from datetime import timedelta
from typing import Literal, TypeVar, Unpack, get_args

import polars as pl

from gpe._checks import choice, integer
from gpe._request import (
    Delay,
    MeasureOptions,
    Method,
    TieOptions,
    subsets,
    trees,
    tuples,
)
from gpe.polars._duration import parse
from gpe.polars._plugin import IntoExpr, call, expression

Closed = Literal["right", "left", "both", "none"]

T = TypeVar("T")


def _either(window: T | None, window_size: T | None) -> T:
    """The window, under our name for it or under Polars'."""
    if window is not None and window_size is None:
        return window
    if window is None and window_size is not None:
        return window_size
    raise TypeError(
        f"give either window or window_size, got window={window!r} and window_size={window_size!r}"
    )


def rolling(
    x: IntoExpr,
    k: int,
    window: int | None = None,
    *,
    window_size: int | None = None,
    min_samples: int | None = None,
    center: bool = False,
    stride: int = 1,
    span: int | None = None,
    method: Method = "auto",
    **options: Unpack[MeasureOptions],
) -> pl.Expr:
    """Global permutation entropy of each window, as in `gpe.rolling` with ``pad=True``.

    The result is null where a window has fewer than `min_samples` points, and where a stride skips.
    Null and NaN are both missing. With `center`, row ``i`` of a window of 4 covers ``i - 2`` to
    ``i + 1``. In every rolling expression `window_size` is another name for `window`.

    Examples
    --------
    >>> frame = pl.DataFrame({"x": [1, 2, 3, 2, 1]})
    >>> frame.select(pl.col("x").gpe.rolling(k=2, window=2))["x"].to_list()
    [None, 0.0, 0.0, 0.0, 0.0]
    """
    window = _either(window, window_size)
    request = subsets(k, span, method).windowed(window, stride, min_samples, center=center)
    return call(request.measured(options), x)


def rolling_by(
    x: IntoExpr,
    by: IntoExpr,
    k: int,
    window: str | timedelta | None = None,
    *,
    window_size: str | timedelta | None = None,
    min_samples: int | None = None,
    closed: Closed = "right",
    span: int | None = None,
    method: Method = "auto",
    **options: Unpack[MeasureOptions],
) -> pl.Expr:
    """Global permutation entropy of the rows within `window` before each row's time.

    A row at time ``t`` gets the rows with ``t.dt.offset_by(f"-{window}") < time <= t``, as Polars
    defines its ``rolling_*_by``. Rows with equal times share a window, in which they keep their
    order, and `by` may be unsorted. A row whose time is null is in no window.

    Parameters
    ----------
    by : str or Expr
        A Date, Datetime or integer column.
    window : str or timedelta
        A duration such as "5m" or "1mo", or "30i" for integers.
    min_samples : int, optional
        The fewest points present for a result. Default: `k`.
    closed : {"right", "left", "both", "none"}
        Which ends of the window belong to it.

    Examples
    --------
    >>> frame = pl.DataFrame({"t": [0, 1, 2, 9], "x": [1, 3, 2, 4]})
    >>> frame.select(pl.col("x").gpe.rolling_by("t", k=2, window="3i").round(3))["x"].to_list()
    [None, 0.0, 0.918, None]
    """
    request = subsets(k, span, method).measured(options)
    least = max(integer("min_samples", k if min_samples is None else min_samples, 0), request.order)
    closed, duration = (
        choice("closed", closed, get_args(Closed)),
        parse(_either(window, window_size)),
    )
    times = [expression("by", by)]
    if duration.calendar:
        times.append(times[0].dt.offset_by(f"-{duration.calendar}"))
    reach = {
        "reach": str(duration.fixed),
        "integers": duration.integers,
        "closed_left": closed in ("left", "both"),
        "closed_right": closed in ("right", "both"),
    }
    return call(replace(request, extent={"ranges": {"min_samples": least}}), x, *times, by=reach)


def rolling_profile(
    x: IntoExpr,
    k: int,
    window: int | None = None,
    *,
    window_size: int | None = None,
    min_samples: int | None = None,
    center: bool = False,
    stride: int = 1,
    span: int | None = None,
    method: Method = "auto",
    **options: Unpack[TieOptions],
) -> pl.Expr:
    """The profile of each window, as ``Array(Int64, k!)``. It is null where `rolling` is.

    Examples
    --------
    >>> frame = pl.DataFrame({"x": [1, 3, 2]})
    >>> frame.select(pl.col("x").gpe.rolling_profile(k=2, window=2))["x"].to_list()
    [None, [1, 0], [0, 1]]
    """
    window = _either(window, window_size)
    request = subsets(k, span, method).windowed(window, stride, min_samples, center=center)
    return call(request.counting(options), x)


def rolling_pe(
    x: IntoExpr,
    k: int,
    window: int | None = None,
    delay: Delay = 1,
    *,
    window_size: int | None = None,
    min_samples: int | None = None,
    center: bool = False,
    stride: int = 1,
    weighted: bool = False,
    **options: Unpack[MeasureOptions],
) -> pl.Expr:
    """Classical permutation entropy of each window. See `rolling` and `gpe.rolling_pe`.

    Examples
    --------
    >>> frame = pl.DataFrame({"x": [1, 2, 3, 2]})
    >>> frame.select(pl.col("x").gpe.rolling_pe(k=2, window=3))["x"].to_list()
    [None, None, 0.0, 1.0]
    """
    window = _either(window, window_size)
    request = tuples(k, delay, weighted).windowed(window, stride, min_samples, center=center)
    return call(request.measured(options), x)


def rolling_ctpe(
    x: IntoExpr,
    k: int,
    window: int | None = None,
    *,
    window_size: int | None = None,
    min_samples: int | None = None,
    center: bool = False,
    stride: int = 1,
    **options: Unpack[MeasureOptions],
) -> pl.Expr:
    """Corner-tree entropy of each window. See `rolling` and `gpe.ctpe`.

    Examples
    --------
    >>> frame = pl.DataFrame({"x": [4, 1, 2, 3]})
    >>> frame.select(pl.col("x").gpe.rolling_ctpe(k=2, window=4))["x"].to_list()
    [None, None, None, 1.0]
    """
    window = _either(window, window_size)
    request = trees(k).windowed(window, stride, min_samples, center=center)
    return call(request.measured(options), x)
