"""The one call that turns a request into a Polars expression."""

from functools import partial
from typing import Any

import polars as pl
from polars.plugins import register_plugin_function

from gpe import _gpe
from gpe._checks import flag, warn
from gpe._request import Request

#: A column's name, or an expression.
IntoExpr = str | pl.Expr
#: The class of a Polars type, or an instance of it.
DataType = type[pl.DataType] | pl.DataType

_COUNT_TYPES = {"int128": pl.Int128, "int64": pl.Int64, "float64": pl.Float64}


def expression(name: str, value: IntoExpr) -> pl.Expr:
    if not isinstance(value, IntoExpr):
        raise TypeError(
            f"{name} must be a column name or an expression, got {type(value).__name__}"
        )
    return pl.col(value) if isinstance(value, str) else value


def call(request: Request, x: IntoExpr, *times: pl.Expr, **more: Any) -> pl.Expr:
    """The plugin on `x`, with `more` fields of its `Call`.

    Only an aggregation of each row is elementwise. Other results would change at chunk borders.
    """
    return register_plugin_function(
        plugin_path=_gpe.__file__,
        function_name="compute",
        args=[expression("x", x), *times],
        kwargs={"request": request.plain(), **more},
        is_elementwise=more.get("reduces") == "row",
        returns_scalar=more.get("reduces") == "column",
        use_abs_path=True,
    )


def aggregate(request: Request, x: IntoExpr, rowwise: bool, **more: Any) -> pl.Expr:
    """One result for the column, or one for each row if the rows are lists.

    Polars has to be told which: it takes the first kind for a constant, and drops it from a sort.
    """
    x, request = expression("x", x), request.whole(omit=True)
    if flag("rowwise", rowwise):
        return call(request, x, reduces="row", **more)
    if hasattr(x, "pipe_with_dtype"):
        return x.pipe_with_dtype(partial(_by_type, request, more))
    return call(request, x, reduces="column", **more)


def _by_type(request: Request, more: dict[str, Any], x: pl.Expr, dtype: pl.DataType) -> pl.Expr:
    reduces = "row" if isinstance(dtype, pl.List | pl.Array) else "column"
    return call(request, x, reduces=reduces, **more)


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
