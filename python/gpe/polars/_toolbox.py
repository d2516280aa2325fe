"""The expressions that are aggregations, or rolling if they are given a `window`."""

from collections.abc import Iterable
from typing import Any, Literal, Unpack

import polars as pl

from gpe import _multiscale, _request
from gpe._checks import as_int
from gpe._options import (
    EitherOptions,
    EitherTieOptions,
    FeatureOptions,
    Method,
    Variant,
    Weighted,
    Window,
)
from gpe._request import Request, counting, only, subsets_or_tuples, tie_seed
from gpe._table import Table
from gpe.polars import _where
from gpe.polars._plugin import DataType, IntoExpr, Pool, call, count_type


def features(
    x: IntoExpr,
    *,
    k: int | Iterable[int] = (3, 4),
    span: int | Iterable[int | None] | None = None,
    delay: int | Iterable[int] | str = 1,
    measure: str | Iterable[str] = "shannon",
    window: Window | None = None,
    window_size: Window | None = None,
    weighted: Weighted | Iterable[Weighted] = False,
    balance: float = 0.5,
    scale: int | Iterable[int] = 1,
    variant: Variant = "plain",
    method: Method = "auto",
    segments: Any = None,
    pool: Pool = None,
    rowwise: bool = False,
    **options: Unpack[FeatureOptions],
) -> pl.Expr:
    """The columns of `gpe.features`, as a ``Struct``. With a `window`, each row gets one.

    Examples
    --------
    >>> frame = pl.DataFrame({"x": [4, 1, 2, 3]})
    >>> frame.select(pl.col("x").gpe.features(k=2, delay=3)).unnest("x").to_dicts()
    [{'gpe_k2': 1.0, 'pe_k2_delay3': 0.0}]
    """
    only(options, FeatureOptions)
    window = window if window_size is None else _where.either_name(window, window_size)
    where = _where.either(window, rowwise, segments, options)
    table = Table(k, span, delay, measure, weighted, balance, scale, variant, method)
    parts, names = table.columns(options)
    request = Request(parts, where.extent, tie_seed(options))
    return call(request, where, x, pool, packing={"struct": names})


def multiscale(
    x: IntoExpr,
    k: int,
    scales: Iterable[int],
    *,
    kind: Literal["gpe", "pe"] = "gpe",
    variant: Variant = "plain",
    span: int | None = None,
    window: Window | None = None,
    segments: Any = None,
    pool: Pool = None,
    rowwise: bool = False,
    **options: Unpack[EitherOptions],
) -> pl.Expr:
    """The `entropy` or `pe` at each scale, as an ``Array`` of Float64. See `gpe.multiscale`.

    Examples
    --------
    >>> frame = pl.DataFrame({"x": [4, 1, 2, 3]})
    >>> frame.select(pl.col("x").gpe.multiscale(k=2, scales=[1, 2]))["x"].to_list()
    [[1.0, 0.0]]
    """
    only(options, EitherOptions)
    where = _where.either(window, rowwise, segments, options)
    parts = _multiscale.parts(k, scales, kind, span, variant, options)
    return call(Request(parts, where.extent, tie_seed(options)), where, x, pool, packing="array")


def transitions(
    x: IntoExpr,
    k: int,
    delay: int = 1,
    lag: int = 1,
    *,
    window: Window | None = None,
    dtype: DataType = pl.Int64,
    segments: Any = None,
    pool: Pool = None,
    rowwise: bool = False,
    **options: Unpack[EitherTieOptions],
) -> pl.Expr:
    """The counts of `gpe.transitions`, one row of the matrix after another, as an ``Array``.

    Those of windows are Int64, whatever `dtype` is.

    Examples
    --------
    >>> pl.DataFrame({"x": [1, 2, 3, 2, 3]}).select(pl.col("x").gpe.transitions(2))["x"].to_list()
    [[1, 1, 1, 0]]
    """
    only(options, EitherTieOptions)
    where = _where.either(window, rowwise, segments, options)
    request = counting(_request.transitions(k, delay, lag), where.extent, options)
    return call(request, where, x, pool, counts=count_type(dtype))


def distance(
    x: IntoExpr,
    y: IntoExpr,
    k: int,
    *,
    span: int | None = None,
    delay: int | None = None,
    window: Window | None = None,
    method: Method = "auto",
    segments: Any = None,
    rowwise: bool = False,
    **options: Unpack[EitherTieOptions],
) -> pl.Expr:
    """The Jensen-Shannon distance between the patterns of two columns. See `gpe.distance`.

    Examples
    --------
    >>> frame = pl.DataFrame({"x": [1, 2, 3], "y": [3, 2, 1]})
    >>> frame.select(pl.col("x").gpe.distance("y", k=2)).item()
    1.0
    """
    only(options, EitherTieOptions)
    where = _where.either(window, rowwise, segments, options)
    space = subsets_or_tuples(k, span, None if delay is None else as_int("delay", delay), method)
    request = counting(space, where.extent, options)
    return call(request, where, x, _where.column(y), is_distance=True)
