"""The rolling expressions. They take the arguments of the NumPy functions, checked at once."""

from typing import Any, Unpack

import polars as pl

from gpe._options import (
    Closed,
    Delay,
    MeasureOptions,
    Method,
    RollingOptions,
    RollingTieOptions,
    TieOptions,
    Weighted,
    Window,
)
from gpe._request import counting, measuring, only, subsets, trees, tuples
from gpe._symbols import symbol_request
from gpe.polars import _where
from gpe.polars._plugin import IntoExpr, Pool, Where, call, expression


def rolling(
    x: IntoExpr,
    k: int,
    window: Window | None = None,
    *,
    window_size: Window | None = None,
    min_samples: int | None = None,
    stride: int = 1,
    span: int | None = None,
    method: Method = "auto",
    pool: Pool = None,
    **options: Unpack[RollingOptions],
) -> pl.Expr:
    """Global permutation entropy of each window, as in `gpe.rolling` with ``pad=True``.

    The result is null where a window has fewer than `min_samples` points, and where a stride skips.
    Null and NaN are both missing. With `center`, row ``i`` of a window of 4 covers ``i - 2`` to
    ``i + 1``. In every rolling expression `window_size` is another name for `window`.

    Parameters
    ----------
    pool : str, Expr, or a list of those, optional
        Further columns, whose counts are added to those of `x`.
    **options
        As for `gpe.rolling`. ``by`` and ``at`` are columns, expressions or values. With ``at`` the
        result has its length, so it belongs in ``select`` or ``agg``.

    Examples
    --------
    >>> frame = pl.DataFrame({"x": [1, 2, 3, 2, 1]})
    >>> frame.select(pl.col("x").gpe.rolling(k=2, window=2))["x"].to_list()
    [None, 0.0, 0.0, 0.0, 0.0]
    """
    only(options, RollingOptions)
    where = _where.rolling(_where.either_name(window, window_size), stride, min_samples, options)
    return call(measuring(subsets(k, span, method), where.extent, options), where, x, pool)


def rolling_by(
    x: IntoExpr,
    by: IntoExpr,
    k: int,
    window: Window | None = None,
    *,
    window_size: Window | None = None,
    min_samples: int | None = None,
    closed: Closed = "right",
    span: int | None = None,
    method: Method = "auto",
    **options: Unpack[MeasureOptions],
) -> pl.Expr:
    """Global permutation entropy of the rows within `window` before each row's time.

    A row at time ``t`` gets the rows with ``t.dt.offset_by(f"-{window}") < time <= t``, as Polars
    defines its ``rolling_*_by``. Rows with equal times share a window, in which they keep their
    order, and `by` may be unsorted. A row whose time is null is in no window, which is all that
    sets this apart from `rolling` with ``by``.

    Parameters
    ----------
    by : str or Expr
        A column of times or numbers.
    window : str, timedelta or number
        A duration such as "5m" or "1mo", "30i" for integers, or a number in the unit of `by`.
    min_samples : int, optional
        The fewest points present for a result. Default: `k`.
    closed : {"right", "left", "both", "none"}
        Which ends of the window belong to it.

    Examples
    --------
    >>> frame = pl.DataFrame({"t": [0, 1, 2, 9], "x": [1, 3, 2, 4]})
    >>> frame.select(pl.col("x").gpe.rolling_by("t", k=2, window="3i").round(3))["x"].to_list()
    [None, 0.0, 0.918, None]
    """
    only(options, MeasureOptions)
    given: dict[str, Any] = {"by": expression("by", by), "closed": closed}
    where = _where.rolling(_where.either_name(window, window_size), 1, min_samples, given)
    where.extent["timed"]["omit"] = True
    return call(measuring(subsets(k, span, method), where.extent, options), where, x)


def rolling_profile(
    x: IntoExpr,
    k: int,
    window: Window | None = None,
    *,
    window_size: Window | None = None,
    min_samples: int | None = None,
    stride: int = 1,
    span: int | None = None,
    method: Method = "auto",
    pool: Pool = None,
    **options: Unpack[RollingTieOptions],
) -> pl.Expr:
    """The profile of each window, as ``Array(Int64, k!)``. It is null where `rolling` is.

    Examples
    --------
    >>> frame = pl.DataFrame({"x": [1, 3, 2]})
    >>> frame.select(pl.col("x").gpe.rolling_profile(k=2, window=2))["x"].to_list()
    [None, [1, 0], [0, 1]]
    """
    only(options, RollingTieOptions)
    where = _where.rolling(_where.either_name(window, window_size), stride, min_samples, options)
    return call(counting(subsets(k, span, method), where.extent, options), where, x, pool)


def rolling_pe(
    x: IntoExpr,
    k: int,
    window: Window | None = None,
    delay: Delay = 1,
    *,
    window_size: Window | None = None,
    min_samples: int | None = None,
    stride: int = 1,
    weighted: Weighted = False,
    balance: float = 0.5,
    pool: Pool = None,
    **options: Unpack[RollingOptions],
) -> pl.Expr:
    """Classical permutation entropy of each window. See `rolling` and `gpe.rolling_pe`.

    Examples
    --------
    >>> frame = pl.DataFrame({"x": [1, 2, 3, 2]})
    >>> frame.select(pl.col("x").gpe.rolling_pe(k=2, window=3))["x"].to_list()
    [None, None, 0.0, 1.0]
    """
    only(options, RollingOptions)
    where = _where.rolling(_where.either_name(window, window_size), stride, min_samples, options)
    return call(
        measuring(tuples(k, delay, weighted, balance), where.extent, options), where, x, pool
    )


def rolling_ctpe(
    x: IntoExpr,
    k: int,
    window: Window | None = None,
    *,
    window_size: Window | None = None,
    min_samples: int | None = None,
    stride: int = 1,
    pool: Pool = None,
    **options: Unpack[RollingOptions],
) -> pl.Expr:
    """Corner-tree entropy of each window. See `rolling` and `gpe.ctpe`.

    Examples
    --------
    >>> frame = pl.DataFrame({"x": [4, 1, 2, 3]})
    >>> frame.select(pl.col("x").gpe.rolling_ctpe(k=2, window=4))["x"].to_list()
    [None, None, None, 1.0]
    """
    only(options, RollingOptions)
    where = _where.rolling(_where.either_name(window, window_size), stride, min_samples, options)
    return call(measuring(trees(k), where.extent, options), where, x, pool)


def symbols(x: IntoExpr, k: int, delay: int = 1, **options: Unpack[TieOptions]) -> pl.Expr:
    """The pattern of the tuple that ends at each row, or null. See `gpe.symbols`.

    Examples
    --------
    >>> pl.DataFrame({"x": [4, 7, 9, 6]}).select(pl.col("x").gpe.symbols(k=3))["x"].to_list()
    [None, None, 0, 3]
    """
    request = symbol_request(k, delay, True, options)
    return call(request, Where(request.extent), x)
