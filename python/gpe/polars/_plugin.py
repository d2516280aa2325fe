"""The one call that turns a request into a Polars expression."""

from typing import Any

import polars as pl
from polars.plugins import register_plugin_function

from gpe import _gpe
from gpe._request import Request

#: A column's name, or an expression.
IntoExpr = str | pl.Expr


def expression(name: str, value: IntoExpr) -> pl.Expr:
    if not isinstance(value, IntoExpr):
        raise TypeError(
            f"{name} must be a column name or an expression, got {type(value).__name__}"
        )
    return pl.col(value) if isinstance(value, str) else value


def call(
    request: Request, x: IntoExpr, *times: pl.Expr, by: dict[str, Any] | None = None, scale: int = 1
) -> pl.Expr:
    """The plugin on `x`. It is never elementwise, since results would change at chunk borders."""
    return register_plugin_function(
        plugin_path=_gpe.__file__,
        function_name="compute",
        args=[expression("x", x), *times],
        kwargs={"request": request.plain(), "by": by, "scale": scale},
        returns_scalar="whole" in request.extent,
        use_abs_path=True,
    )
