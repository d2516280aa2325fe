"""Many orders, spans, delays and measures at once, as a table."""

import math
from collections.abc import Iterable
from typing import Any, Unpack

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from gpe import _arrays, _gpe, _where
from gpe._config import require_memory
from gpe._engine import Given, need
from gpe._input import DEFAULT_AXIS, Input, is_dask, read, time_axis
from gpe._options import FeatureOptions, Method, NanPolicy, Variant, Weighted, Window
from gpe._request import COUNTS, Request, only, part, single_tuples, tie_seed
from gpe._table import Table


def features(
    x: ArrayLike,
    *,
    k: int | Iterable[int] = (3, 4),
    span: int | Iterable[int | None] | None = None,
    delay: int | Iterable[int] | str = 1,
    measure: str | Iterable[str] = "shannon",
    window: Window | None = None,
    weighted: Weighted | Iterable[Weighted] = False,
    balance: float = 0.5,
    scale: int | Iterable[int] = 1,
    variant: Variant = "plain",
    axis: int = DEFAULT_AXIS,
    nan_policy: NanPolicy = "propagate",
    method: Method = "auto",
    segments: ArrayLike | None = None,
    pool: int | None = None,
    **options: Unpack[FeatureOptions],
) -> pl.DataFrame:
    """A table with a column for each order, span, delay and measure, and a row for each window.

    One count serves all measures of a column's patterns, and a lower order comes from a higher one
    where that is cheaper. Each column has the bits of the single call.

    Parameters
    ----------
    x, axis, nan_policy, method, segments, pool
        As for `entropy`. A Dask array is computed.
    k : int or sequence of int
        The orders.
    span : int, None, or a sequence of those
        Each makes a GPE column, such as ``gpe_k4_span8``, and ``None`` that of all subsets,
        ``gpe_k4``. A span below `k` is skipped, and ``()`` leaves GPE out.
    delay : int or sequence of int
        Each makes a PE column, such as ``pe_k4_delay1``. ``()`` leaves PE out.
    measure : str or sequence of str
        Each but "shannon" adds its name, as in ``gpe_k4_complexity``. "frequencies" gives the share
        of each pattern, as in ``gpe_k3_p132``, for `k` up to 8. "transitions" gives PE's share of
        each pair of consecutive patterns, as in ``pe_k3_delay1_p123_p132``, for `k` up to 5.
        Weighted columns have neither.
    window : int or duration, optional
        Give a row for each window of `rolling`, and not one for the whole series.
    weighted, balance
        As for `pe`, or a sequence of weights. Each adds its name: ``pe_k4_delay1_variance``.
    scale, variant
        As the `scales` and `variant` of `multiscale`. A scale above 1 adds to the name:
        ``gpe_k4_scale3``, or ``gpe_k4_scale3_refined``.
    **options
        As for `entropy`, and with a `window` as for `rolling`.

    Returns
    -------
    polars.DataFrame
        A batch adds the first column ``series``, its index in the flattened batch. A window adds
        ``end``, the position of its last point, and segments add ``segment``, their index.

    Examples
    --------
    >>> table = gpe.features([1, 3, 2, 4, 5], k=(2, 3), span=(), window=4)
    >>> table.columns
    ['end', 'pe_k2_delay1', 'pe_k3_delay1']
    >>> table["pe_k3_delay1"].round(3).to_list()
    [0.387, 0.387]
    """
    only(options, FeatureOptions)
    where = _where.either(window, nan_policy, segments, options)
    table = Table(k, span, delay, measure, weighted, balance, scale, variant, method)
    parts, names = table.columns(options)
    request = Request(parts, where.extent, tie_seed(options))
    if is_dask(x):
        found = _computed(_arrays.fields(request, where, x, axis, pool))
        length = x.shape[time_axis(axis, x.ndim)]  # type: ignore[union-attr]
    else:
        data = read(x, axis, need(request))
        length, back = data.values.shape[-1], time_axis(axis, data.values.ndim)
        found = _arrays.fields(
            request, where, data.viewed(lambda a: np.moveaxis(a, -1, back)), back, pool
        )

    shape = found[0].shape
    batch, rows = (shape, 1) if request.kind == "whole" else (shape[:-1], shape[-1])
    labels: dict[str, Any] = (
        {"series": np.repeat(np.arange(math.prod(batch)), rows)} if batch else {}
    )
    if request.kind == "segments":
        labels["segment"] = np.tile(np.arange(rows), math.prod(batch))
    elif window is not None:
        ends = _ends(where, length)
        labels["end"] = pl.Series(
            ends if math.prod(batch) == 1 else np.tile(ends, math.prod(batch))
        )
        if ends.min(initial=0) < 0:
            labels["end"] = labels["end"].replace(-1, None)
    frame = pl.DataFrame(labels | {n: own.reshape(-1) for n, own in zip(names, found, strict=True)})
    # A centred stride leaves rows without a window.
    return frame.drop_nulls("end") if options.get("stride", 1) > 1 else frame


def _computed(lazy: list[Any]) -> Any:
    import dask

    rows, columns = lazy[0].size, len(lazy)
    require_memory(16 * rows * columns, f"a table of {rows} rows and {columns} columns")
    return [np.asarray(own) for own in dask.compute(*lazy)]


def _ends(where: _where.Where, length: int) -> NDArray[np.int64]:
    """The position of the last point of each window, even of one that gets no result."""
    ((kind, own),) = where.extent.items()
    if kind == "rolling" and not (own["center"] or own["at"]):
        closed_left, closed_right = (own["closed"] in (side, "both") for side in ("left", "right"))
        first = own["window"] + closed_left + closed_right - 2
        return np.arange(first, length - (not closed_right), own["stride"])
    lenient = {kind: own | {"min_samples": 0, "full": False}}
    query = Request([part(single_tuples(2, 1), COUNTS)], lenient).checked()
    stand_in = Input(np.broadcast_to(False, length), None)
    return _gpe.last_points(query, Given(stand_in, where.guides))
