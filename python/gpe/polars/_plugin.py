"""The one function that turns a call into a Polars expression."""

from functools import partial
from typing import Any

import polars as pl
from polars.plugins import register_plugin_function

from gpe import _gpe
from gpe._spec.call import Call
from gpe._spec.checks import flag, warn
from gpe._spec.request import Whole
from gpe.polars._index_columns import column, index_columns

_COUNT_TYPES = {"int128": pl.Int128, "int64": pl.Int64, "float64": pl.Float64}


def expression(function: type[Call], arguments: dict[str, Any]) -> pl.Expr:
    """A whole series gives one result for the column, or one for each row if the rows are lists.

    Polars has to be told which: it takes the first kind for a constant, and drops it from a sort.
    """
    window = _window(function, arguments)
    # Nulls are skipped, but a window needs all its rows unless the function says otherwise.
    counts_what_it_has = function.nan_policy == "omit" and "Polars" not in function.differences
    policy = "omit" if window is None or counts_what_it_has else "propagate"
    call = function(arguments | {"keeps_rows": True, "window": window, "nan_policy": policy})
    request = call.request(has_zone=True)
    _, fields = request.encoded()
    x = _expression("x", call.x)
    pool: Any = call.pool
    pool = [] if pool is None else pool if isinstance(pool, list | tuple) else [pool]
    has_y = "y" in call.required
    others = [column(call.y)] if has_y else [_expression("pool", own) for own in pool]
    options = {
        "others": len(others),
        "is_distance": has_y and not call.pairs_points,
        "packing": _packing(call),
        "counts": _count_type(call.dtype),
        "draws_anew": request.independent_draws and call.seed is None,
    }
    register = partial(_register, fields, [*others, *index_columns(call)], options)
    is_rowwise = flag("rowwise", call.rowwise)
    if not isinstance(request.extent, Whole):
        return register(None, x)
    if is_rowwise:
        return register("row", x)
    if hasattr(x, "pipe_with_dtype"):
        return x.pipe_with_dtype(partial(_by_type, register))
    return register("column", x)


def _window(function: type[Call], arguments: dict[str, Any]) -> Any:
    """The window, under our name for it or under Polars'."""
    window, size = arguments.get("window"), arguments.get("window_size")
    count = (window is not None) + (size is not None)
    if count > 1 or (count == 0 and "window" in function.required):
        raise TypeError(
            f"give either window or window_size, got window={window!r} and window_size={size!r}"
        )
    return size if window is None else window


def _expression(name: str, value: Any) -> pl.Expr:
    if not isinstance(value, str | pl.Expr) and (name == "x" or not isinstance(value, pl.Series)):
        raise TypeError(
            f"{name} must be a column name or an expression, got {type(value).__name__}"
        )
    return column(value)


def _packing(call: Call) -> Any:
    if call.packing in ("table", "dictionary"):
        return {"struct": list(map(str, call.field_names()))}
    return "array" if call.packing == "stacked" else "single"


def _count_type(dtype: Any) -> str:
    for name, allowed in _COUNT_TYPES.items():
        if dtype is allowed or isinstance(dtype, allowed):
            return name
    raise ValueError(f"dtype must be pl.Int128, pl.Int64 or pl.Float64, got {dtype!r}")


# Pickled expressions name the next two functions, and hold their first arguments.


def _by_type(register: Any, x: pl.Expr, dtype: pl.DataType) -> pl.Expr:
    result: pl.Expr = register("row" if isinstance(dtype, pl.List | pl.Array) else "column", x)
    return result


def _register(
    request: dict[str, Any],
    rest: list[pl.Expr],
    options: dict[str, Any],
    reduces: str | None,
    x: pl.Expr,
) -> pl.Expr:
    """Only an aggregation of each row is elementwise. Others would change at chunk borders."""
    ((kind, extent),) = request["extent"].items()
    return register_plugin_function(
        plugin_path=_gpe.__file__,
        function_name="compute",
        args=[x, *rest],
        kwargs={"request": request, "options": options | {"reduces": reduces}},
        # Independent draws depend on the number of the row.
        is_elementwise=reduces == "row" and not request.get("independent_draws"),
        returns_scalar=reduces == "column",
        changes_length=kind == "segments" or extent.get("at", False),
        use_abs_path=True,
    )


def warn_of_lists() -> None:
    """The plugin calls this when it finds lists in a column that it was told to reduce."""
    warn(
        f"Polars {pl.__version__} takes a gpe aggregation of a List or Array column for a "
        "constant, so sort, top_k and group_by can go wrong. Pass rowwise=True, or upgrade Polars"
    )
