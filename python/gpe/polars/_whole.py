"""The aggregations. They take the arguments of the NumPy functions, checked at once."""

from collections.abc import Iterable
from typing import Literal, Unpack

import polars as pl

from gpe._checks import integers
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
from gpe.polars._plugin import DataType, IntoExpr, aggregate, count_type


def entropy(
    x: IntoExpr,
    k: int,
    *,
    span: int | None = None,
    method: Method = "auto",
    rowwise: bool = False,
    **options: Unpack[MeasureOptions],
) -> pl.Expr:
    """Global permutation entropy of the column, of each group, or of each list.

    Like every aggregation here it skips nulls, gives NaN for a NaN, and null for too few points.

    Parameters
    ----------
    rowwise : bool
        Say that each row is a list, to be measured by itself. A Polars that has
        ``Expr.pipe_with_dtype`` finds that out. An older one needs to be told, and else warns.

    Examples
    --------
    >>> pl.DataFrame({"x": [4, 1, None, 2, 3]}).select(pl.col("x").gpe.entropy(k=2)).item()
    1.0
    """
    return aggregate(subsets(k, span, method).measured(options), x, rowwise)


def profile(
    x: IntoExpr,
    k: int,
    *,
    span: int | None = None,
    method: Method = "auto",
    dtype: DataType = pl.Int128,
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
    request = subsets(k, span, method).counting(options)
    return aggregate(request, x, rowwise, counts=count_type(dtype))


def pe(
    x: IntoExpr,
    k: int,
    delay: Delay = 1,
    *,
    weighted: bool = False,
    rowwise: bool = False,
    **options: Unpack[MeasureOptions],
) -> pl.Expr:
    """Classical permutation entropy, as an aggregation. It skips each tuple that touches a null.

    Examples
    --------
    >>> pl.DataFrame({"x": [1, 2, None, 4, 3]}).select(pl.col("x").gpe.pe(k=2)).item()
    1.0
    """
    return aggregate(tuples(k, delay, weighted).measured(options), x, rowwise)


def pe_profile(
    x: IntoExpr,
    k: int,
    delay: int = 1,
    *,
    dtype: DataType = pl.Int128,
    rowwise: bool = False,
    **options: Unpack[TieOptions],
) -> pl.Expr:
    """The counts behind `pe`, typed as a `profile`.

    Examples
    --------
    >>> pl.DataFrame({"x": [1, 3, 2, 4]}).select(pl.col("x").gpe.pe_profile(k=2))["x"].to_list()
    [[2, 1]]
    """
    request = tuple_counts(k, delay).counting(options)
    return aggregate(request, x, rowwise, counts=count_type(dtype))


def ctpe(
    x: IntoExpr, k: int, *, rowwise: bool = False, **options: Unpack[MeasureOptions]
) -> pl.Expr:
    """Corner-tree entropy, as an aggregation. See `gpe.ctpe`.

    Examples
    --------
    >>> pl.DataFrame({"x": [4, 1, 2, 3]}).select(pl.col("x").gpe.ctpe(k=2)).item()
    1.0
    """
    return aggregate(trees(k).measured(options), x, rowwise)


def corner_tree_counts(
    x: IntoExpr,
    k: int,
    *,
    dtype: DataType = pl.Int128,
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
    return aggregate(trees(k).counting(options), x, rowwise, counts=count_type(dtype))


def multiscale(
    x: IntoExpr,
    k: int,
    scales: Iterable[int],
    *,
    kind: Literal["gpe", "pe"] = "gpe",
    rowwise: bool = False,
    **options: Unpack[MeasureOptions],
) -> pl.Expr:
    """The `entropy` or `pe` at each scale, as an ``Array`` of Float64. See `gpe.multiscale`.

    Examples
    --------
    >>> frame = pl.DataFrame({"x": [4, 1, 2, 3]})
    >>> frame.select(pl.col("x").gpe.multiscale(k=2, scales=[1, 2]))["x"].to_list()
    [[1.0, 0.0]]
    """
    request = of_kind(kind, k).measured(options)
    return aggregate(request, x, rowwise, scales=integers("scales", scales, 1))
