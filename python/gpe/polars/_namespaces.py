"""The namespace ``.gpe`` of expressions and of series."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import polars as pl

from gpe._generated.namespaces import ExprMethods, SeriesMethods
from gpe._spec.public import LazyModule

if TYPE_CHECKING:
    from gpe._spec.call import Call
    from gpe.polars import _plugin
else:
    _plugin = LazyModule("gpe.polars._plugin")


@pl.api.register_expr_namespace("gpe")
class ExprNamespace(ExprMethods):
    """The functions of `gpe.polars`, with this expression as their first argument."""

    def __init__(self, owner: pl.Expr) -> None:
        self._owner = owner

    def _run(self, function: type[Call], arguments: dict[str, Any]) -> pl.Expr:
        return _plugin.expression(function, arguments | {"x": self._owner})


@pl.api.register_series_namespace("gpe")
class SeriesNamespace(SeriesMethods):
    """The same, computed at once. As in Polars, an aggregation of a plain series gives a value."""

    def __init__(self, owner: pl.Series) -> None:
        self._owner = owner

    def _run(self, function: type[Call], arguments: dict[str, Any]) -> Any:
        call, has_lists = function(arguments), isinstance(self._owner.dtype, pl.List | pl.Array)
        is_whole = not call.is_rolling and call.window_size is None and call.segments is None
        own = {"x": pl.first(), "rowwise": True if has_lists else call.rowwise}
        result = self._owner.to_frame().select(_plugin.expression(function, call.arguments | own))
        return result.item() if is_whole and not has_lists else result.to_series()
