"""The one call that turns a request into a Polars expression."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import polars as pl
from polars.plugins import register_plugin_function

from gpe import _gpe
from gpe._checks import flag, warn
from gpe._request import Fields, Request

#: A column's name, or an expression.
IntoExpr = str | pl.Expr
#: Further columns whose counts are added to those of the first.
Pool = IntoExpr | Sequence[IntoExpr] | None
#: The class of a Polars type, or an instance of it.
DataType = type[pl.DataType] | pl.DataType

_COUNT_TYPES = {"int128": pl.Int128, "int64": pl.Int64, "float64": pl.Float64}


class Where(NamedTuple):
    """The extent of a request, and the columns that go with it."""

    extent: Fields
    guides: Sequence[pl.Expr] = ()
    #: For a whole series: whether the caller says that each row is one.
    rowwise: bool = False


def expression(name: str, value: IntoExpr) -> pl.Expr:
    if not isinstance(value, IntoExpr):
        raise TypeError(
            f"{name} must be a column name or an expression, got {type(value).__name__}"
        )
    return pl.col(value) if isinstance(value, str) else value


def call(request: Request, where: Where, x: IntoExpr, pool: Pool = None, **options: Any) -> pl.Expr:
    """The plugin on `x`, with these fields of its `Options`.

    A whole series gives one result for the column, or one for each row if the rows are lists.
    Polars has to be told which: it takes the first kind for a constant, and drops it from a sort.
    """
    request.checked()
    others: list[Any] = (
        [] if pool is None else list(pool) if isinstance(pool, list | tuple) else [pool]
    )
    columns = [pl.lit(own) if isinstance(own, pl.Series) else own for own in others]
    x, rest = expression("x", x), [*(expression("pool", own) for own in columns), *where.guides]
    register = partial(_register, request, rest, options | {"others": len(others)})
    if request.kind != "whole":
        return register(None, x)
    if flag("rowwise", where.rowwise):
        return register("row", x)
    if hasattr(x, "pipe_with_dtype"):
        return x.pipe_with_dtype(partial(_by_type, register))
    return register("column", x)


def _by_type(register: Any, x: pl.Expr, dtype: pl.DataType) -> pl.Expr:
    result: pl.Expr = register("row" if isinstance(dtype, pl.List | pl.Array) else "column", x)
    return result


def _register(
    request: Request, rest: list[pl.Expr], options: Fields, reduces: str | None, x: pl.Expr
) -> pl.Expr:
    """Only an aggregation of each row is elementwise. Others would change at chunk borders."""
    (extent,) = request.extent.values()
    return register_plugin_function(
        plugin_path=_gpe.__file__,
        function_name="compute",
        args=[x, *rest],
        kwargs={"request": request.plain(), "options": options | {"reduces": reduces}},
        is_elementwise=reduces == "row",
        returns_scalar=reduces == "column",
        changes_length=request.kind == "segments" or extent.get("at", False),
        use_abs_path=True,
    )


def count_type(dtype: DataType) -> str:
    """The plugin's name for a type of counts."""
    for name, allowed in _COUNT_TYPES.items():
        if dtype is allowed or isinstance(dtype, allowed):
            return name
    raise ValueError(f"dtype must be pl.Int128, pl.Int64 or pl.Float64, got {dtype!r}")


def warn_of_lists() -> None:
    """The plugin calls this when it finds lists in a column that it was told to reduce."""
    warn(
        f"Polars {pl.__version__} takes a gpe aggregation of a List or Array column for a "
        "constant, so sort, top_k and group_by can go wrong. Pass rowwise=True, or upgrade Polars"
    )
