"""Polars expressions as typed functions, and as the namespace ``.gpe`` of ``Expr`` and ``Series``.

Type checkers cannot see a registered namespace, so ``gpe.polars.rolling("x", 4, 30)`` is there for
them. On a ``List`` or ``Array`` column each row is one series.
"""

from collections.abc import Callable
from functools import partial, update_wrapper
from typing import Any

import polars as pl

from gpe.polars._rolling import (
    rolling,
    rolling_by,
    rolling_ctpe,
    rolling_pe,
    rolling_profile,
    symbols,
)
from gpe.polars._toolbox import distance, features, multiscale, transitions
from gpe.polars._whole import corner_tree_counts, ctpe, entropy, pe, pe2d, pe_profile, profile

__all__ = [
    "corner_tree_counts",
    "ctpe",
    "distance",
    "entropy",
    "features",
    "multiscale",
    "pe",
    "pe2d",
    "pe_profile",
    "profile",
    "rolling",
    "rolling_by",
    "rolling_ctpe",
    "rolling_pe",
    "rolling_profile",
    "symbols",
    "transitions",
]


def _function(name: str) -> Callable[..., pl.Expr]:
    if name not in __all__:
        raise AttributeError(f"the gpe namespace has no {name!r}; it has {', '.join(__all__)}")
    function: Callable[..., pl.Expr] = globals()[name]
    return function


@pl.api.register_expr_namespace("gpe")
class _Namespace:
    """The functions of `gpe.polars`, with this expression as their first argument."""

    def __init__(self, expr: pl.Expr) -> None:
        self._expr = expr

    def __getattr__(self, name: str) -> Callable[..., pl.Expr]:
        return update_wrapper(partial(_function(name), self._expr), _function(name))

    def __dir__(self) -> list[str]:
        return __all__


@pl.api.register_series_namespace("gpe")
class _SeriesNamespace:
    """The same, computed at once. As in Polars, an aggregation of a plain series gives a value."""

    def __init__(self, series: pl.Series) -> None:
        self._series = series

    def __getattr__(self, name: str) -> Callable[..., Any]:
        function, series = _function(name), self._series
        is_flat = not isinstance(series.dtype, pl.List | pl.Array)

        def method(*arguments: Any, **options: Any) -> Any:
            by_position = [pl.lit(a) if isinstance(a, pl.Series) else a for a in arguments]
            shaping = (options.get(key) for key in ("window", "window_size", "segments"))
            is_whole = not name.startswith(("rolling", "symbols")) and all(
                o is None for o in shaping
            )
            if is_whole and not is_flat:
                options = {"rowwise": True} | options
            expression = function(pl.first(), *by_position, **options)
            result = series.to_frame().select(expression).to_series()
            return result.item() if is_whole and is_flat else result

        return update_wrapper(method, function)

    def __dir__(self) -> list[str]:
        return __all__
