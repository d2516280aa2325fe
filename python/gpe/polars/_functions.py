"""The Polars expressions. Their arguments are those of the NumPy functions, and checked at once."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import timedelta
from typing import Literal, Unpack, get_args

import polars as pl

from gpe._checks import choice, integer, integers
from gpe._request import (
    Delay,
    MeasureOptions,
    Method,
    TieOptions,
    of_kind,
    subsets,
    trees,
    tuple_counts,
    tuples,
)
from gpe.polars._duration import parse
from gpe.polars._plugin import IntoExpr, call, expression

Closed = Literal["right", "left", "both", "none"]


def rolling(
    x: IntoExpr,
    k: int,
    window: int,
    *,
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
    ``i + 1``.

    Examples
    --------
    >>> frame = pl.DataFrame({"x": [1, 2, 3, 2, 1]})
    >>> frame.select(pl.col("x").gpe.rolling(k=2, window=2))["x"].to_list()
    [None, 0.0, 0.0, 0.0, 0.0]
    """
    request = subsets(k, span, method).windowed(window, stride, min_samples, center=center)
    return call(request.measured(options), x)


def rolling_by(
    x: IntoExpr,
    by: IntoExpr,
    k: int,
    window: str | timedelta,
    *,
    min_samples: int | None = None,
    closed: Closed = "right",
    span: int | None = None,
    method: Method = "auto",
    **options: Unpack[MeasureOptions],
) -> pl.Expr:
    """Global permutation entropy of the rows within `window` before each row's time.

    It picks the rows that Polars' own ``rolling_*_by`` do. Rows with equal times share a window, in
    which they keep their order, and `by` may be unsorted. A row whose time is null is in no window.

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
    least = integer("min_samples", k if min_samples is None else min_samples, request.order)
    closed, duration = choice("closed", closed, get_args(Closed)), parse(window)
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
    window: int,
    *,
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
    request = subsets(k, span, method).windowed(window, stride, min_samples, center=center)
    return call(request.counting(options), x)


def rolling_pe(
    x: IntoExpr,
    k: int,
    window: int,
    delay: Delay = 1,
    *,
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
    request = tuples(k, delay, weighted).windowed(window, stride, min_samples, center=center)
    return call(request.measured(options), x)


def rolling_ctpe(
    x: IntoExpr,
    k: int,
    window: int,
    *,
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
    request = trees(k).windowed(window, stride, min_samples, center=center)
    return call(request.measured(options), x)


def entropy(
    x: IntoExpr,
    k: int,
    *,
    span: int | None = None,
    method: Method = "auto",
    **options: Unpack[MeasureOptions],
) -> pl.Expr:
    """Global permutation entropy of the column, of each group, or of each list.

    Like every aggregation here it skips nulls, gives NaN for a NaN, and null for too few points.

    Examples
    --------
    >>> pl.DataFrame({"x": [4, 1, None, 2, 3]}).select(pl.col("x").gpe.entropy(k=2)).item()
    1.0
    """
    return call(subsets(k, span, method).whole(omit=True).measured(options), x)


def profile(
    x: IntoExpr,
    k: int,
    *,
    span: int | None = None,
    method: Method = "auto",
    **options: Unpack[TieOptions],
) -> pl.Expr:
    """The profile, as ``Array(Int128, k!)``. It is null where `entropy` is null or NaN.

    Examples
    --------
    >>> pl.DataFrame({"x": [1, 3, 2, 4]}).select(pl.col("x").gpe.profile(k=2))["x"].to_list()
    [[5, 1]]
    """
    return call(subsets(k, span, method).whole(omit=True).counting(options), x)


def pe(
    x: IntoExpr,
    k: int,
    delay: Delay = 1,
    *,
    weighted: bool = False,
    **options: Unpack[MeasureOptions],
) -> pl.Expr:
    """Classical permutation entropy, as an aggregation. It skips each tuple that touches a null.

    Examples
    --------
    >>> pl.DataFrame({"x": [1, 2, None, 4, 3]}).select(pl.col("x").gpe.pe(k=2)).item()
    1.0
    """
    return call(tuples(k, delay, weighted).whole(omit=True).measured(options), x)


def pe_profile(x: IntoExpr, k: int, delay: int = 1, **options: Unpack[TieOptions]) -> pl.Expr:
    """The counts behind `pe`, as ``Array(Int128, k!)``.

    Examples
    --------
    >>> pl.DataFrame({"x": [1, 3, 2, 4]}).select(pl.col("x").gpe.pe_profile(k=2))["x"].to_list()
    [[2, 1]]
    """
    return call(tuple_counts(k, delay).whole(omit=True).counting(options), x)


def ctpe(x: IntoExpr, k: int, **options: Unpack[MeasureOptions]) -> pl.Expr:
    """Corner-tree entropy, as an aggregation. See `gpe.ctpe`.

    Examples
    --------
    >>> pl.DataFrame({"x": [4, 1, 2, 3]}).select(pl.col("x").gpe.ctpe(k=2)).item()
    1.0
    """
    return call(trees(k).whole(omit=True).measured(options), x)


def corner_tree_counts(x: IntoExpr, k: int, **options: Unpack[TieOptions]) -> pl.Expr:
    """The counts behind `ctpe`, as an ``Array`` of Int128.

    Examples
    --------
    >>> frame = pl.DataFrame({"x": [1, 3, 2, 4]})
    >>> frame.select(pl.col("x").gpe.corner_tree_counts(k=2))["x"].to_list()
    [[5, 1]]
    """
    return call(trees(k).whole(omit=True).counting(options), x)


def multiscale(
    x: IntoExpr,
    k: int,
    scales: Iterable[int],
    *,
    kind: Literal["gpe", "pe"] = "gpe",
    **options: Unpack[MeasureOptions],
) -> pl.Expr:
    """The `entropy` or `pe` at each scale, as an ``Array`` of Float64. See `gpe.multiscale`.

    Examples
    --------
    >>> frame = pl.DataFrame({"x": [4, 1, 2, 3]})
    >>> frame.select(pl.col("x").gpe.multiscale(k=2, scales=[1, 2]))["x"].to_list()
    [[1.0, 0.0]]
    """
    request = of_kind(kind, k).whole(omit=True).measured(options)
    return pl.concat_arr([call(request, x, scale=scale) for scale in integers("scales", scales, 1)])
