"""The aggregations. They take the arguments of the NumPy functions, checked at once."""

from collections.abc import Iterable
from typing import Any, Unpack

import polars as pl

from gpe._options import Delay, MeasureOptions, Method, TieOptions, Weighted
from gpe._request import counting, measuring, only, pixels, single_tuples, subsets, trees, tuples
from gpe.polars import _where
from gpe.polars._plugin import DataType, IntoExpr, Pool, call, count_type


def entropy(
    x: IntoExpr,
    k: int,
    *,
    span: int | None = None,
    method: Method = "auto",
    segments: Any = None,
    pool: Pool = None,
    rowwise: bool = False,
    **options: Unpack[MeasureOptions],
) -> pl.Expr:
    """Global permutation entropy of the column, of each group, or of each list.

    Like every aggregation here it skips nulls, gives NaN for a NaN, and null for too few points.

    Parameters
    ----------
    segments : sequence of (start, stop), optional
        Give a row for each of these ranges of rows, as `gpe.entropy` does.
    pool : str, Expr, or a list of those, optional
        Further columns, whose counts are added to those of `x`.
    rowwise : bool
        Say that each row is a list, to be measured by itself. A Polars that has
        ``Expr.pipe_with_dtype`` finds that out. An older one needs to be told, and else warns.

    Examples
    --------
    >>> pl.DataFrame({"x": [4, 1, None, 2, 3]}).select(pl.col("x").gpe.entropy(k=2)).item()
    1.0
    """
    only(options, MeasureOptions)
    where = _where.whole(rowwise, segments)
    return call(measuring(subsets(k, span, method), where.extent, options), where, x, pool)


def profile(
    x: IntoExpr,
    k: int,
    *,
    span: int | None = None,
    method: Method = "auto",
    dtype: DataType = pl.Int128,
    segments: Any = None,
    pool: Pool = None,
    rowwise: bool = False,
    **options: Unpack[TieOptions],
) -> pl.Expr:
    """The profile, as ``Array(dtype, k!)``. It is null where `entropy` is null or NaN.

    Parameters
    ----------
    dtype : {pl.Int128, pl.Int64, pl.Float64}
        Int128 holds every count, but does not convert to NumPy or pandas. Int64 does, and a count
        that does not fit it is an error. Float64 rounds counts above 2^53.

    Examples
    --------
    >>> pl.DataFrame({"x": [1, 3, 2, 4]}).select(pl.col("x").gpe.profile(k=2))["x"].to_list()
    [[5, 1]]
    """
    only(options, TieOptions)
    where = _where.whole(rowwise, segments)
    request = counting(subsets(k, span, method), where.extent, options)
    return call(request, where, x, pool, counts=count_type(dtype))


def pe(
    x: IntoExpr,
    k: int,
    delay: Delay = 1,
    *,
    weighted: Weighted = False,
    balance: float = 0.5,
    segments: Any = None,
    pool: Pool = None,
    rowwise: bool = False,
    **options: Unpack[MeasureOptions],
) -> pl.Expr:
    """Classical permutation entropy, as an aggregation. It skips each tuple that touches a null.

    Examples
    --------
    >>> pl.DataFrame({"x": [1, 2, None, 4, 3]}).select(pl.col("x").gpe.pe(k=2)).item()
    1.0
    """
    only(options, MeasureOptions)
    where = _where.whole(rowwise, segments)
    return call(
        measuring(tuples(k, delay, weighted, balance), where.extent, options), where, x, pool
    )


def pe_profile(
    x: IntoExpr,
    k: int,
    delay: int = 1,
    *,
    dtype: DataType = pl.Int128,
    segments: Any = None,
    pool: Pool = None,
    rowwise: bool = False,
    **options: Unpack[TieOptions],
) -> pl.Expr:
    """The counts behind `pe`, typed as a `profile`.

    Examples
    --------
    >>> pl.DataFrame({"x": [1, 3, 2, 4]}).select(pl.col("x").gpe.pe_profile(k=2))["x"].to_list()
    [[2, 1]]
    """
    only(options, TieOptions)
    where = _where.whole(rowwise, segments)
    request = counting(single_tuples(k, delay), where.extent, options)
    return call(request, where, x, pool, counts=count_type(dtype))


def ctpe(
    x: IntoExpr,
    k: int,
    *,
    segments: Any = None,
    pool: Pool = None,
    rowwise: bool = False,
    **options: Unpack[MeasureOptions],
) -> pl.Expr:
    """Corner-tree entropy, as an aggregation. See `gpe.ctpe`.

    Examples
    --------
    >>> pl.DataFrame({"x": [4, 1, 2, 3]}).select(pl.col("x").gpe.ctpe(k=2)).item()
    1.0
    """
    only(options, MeasureOptions)
    where = _where.whole(rowwise, segments)
    return call(measuring(trees(k), where.extent, options), where, x, pool)


def corner_tree_counts(
    x: IntoExpr,
    k: int,
    *,
    dtype: DataType = pl.Int128,
    segments: Any = None,
    pool: Pool = None,
    rowwise: bool = False,
    **options: Unpack[TieOptions],
) -> pl.Expr:
    """The counts behind `ctpe`, typed as a `profile`.

    Examples
    --------
    >>> frame = pl.DataFrame({"x": [1, 3, 2, 4]})
    >>> frame.select(pl.col("x").gpe.corner_tree_counts(k=2))["x"].to_list()
    [[5, 1]]
    """
    only(options, TieOptions)
    where = _where.whole(rowwise, segments)
    request = counting(trees(k), where.extent, options)
    return call(request, where, x, pool, counts=count_type(dtype))


def pe2d(
    x: IntoExpr,
    width: int,
    shape: Iterable[int] = (2, 2),
    delay: int | Iterable[int] = (1, 1),
    *,
    pool: Pool = None,
    rowwise: bool = False,
    **options: Unpack[MeasureOptions],
) -> pl.Expr:
    """`gpe.pe2d` of the column or of each list, which holds rows of `width` pixels end to end.

    Examples
    --------
    >>> frame = pl.DataFrame({"x": [1, 2, 1, 3, 4, 3]})
    >>> frame.select(pl.col("x").gpe.pe2d(width=3, normalize=False)).item()
    1.0
    """
    only(options, MeasureOptions)
    where = _where.whole(rowwise)
    return call(measuring(pixels(shape, delay, width), where.extent, options), where, x, pool)
