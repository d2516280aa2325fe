"""Polars expressions as typed functions, and the same as the namespace ``pl.col(...).gpe``.

Type checkers cannot see a registered namespace, so ``gpe.polars.rolling("x", 4, 30)`` is there for
them. On a ``List`` or ``Array`` column each row is one series.
"""

from collections.abc import Callable
from functools import partial, update_wrapper

import polars as pl

from gpe.polars._rolling import rolling, rolling_by, rolling_ctpe, rolling_pe, rolling_profile
from gpe.polars._whole import (
    corner_tree_counts,
    ctpe,
    entropy,
    multiscale,
    pe,
    pe_profile,
    profile,
)

__all__ = [
    "corner_tree_counts",
    "ctpe",
    "entropy",
    "multiscale",
    "pe",
    "pe_profile",
    "profile",
    "rolling",
    "rolling_by",
    "rolling_ctpe",
    "rolling_pe",
    "rolling_profile",
]


@pl.api.register_expr_namespace("gpe")
class _Namespace:
    """The functions of `gpe.polars`, with this expression as their first argument."""

    def __init__(self, expr: pl.Expr) -> None:
        self._expr = expr

    def __getattr__(self, name: str) -> Callable[..., pl.Expr]:
        if name not in __all__:
            raise AttributeError(f"the gpe namespace has no {name!r}; it has {', '.join(__all__)}")
        return update_wrapper(partial(globals()[name], self._expr), globals()[name])

    def __dir__(self) -> list[str]:
        return __all__
