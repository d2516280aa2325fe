"""The labels that a container knows, as the columns of a Polars table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from gpe._input.labels import axis_labels
from gpe._input.times import Times, read_times


def label_columns(
    x: Any, axes: Sequence[int], batch: tuple[int, ...], series: NDArray[Any]
) -> dict[str, pl.Series]:
    """The labels of each of `series`, their indices in the batch that these `axes` of `x` make."""
    known = axis_labels(x)
    places = np.unravel_index(series, batch) if series.size and batch else [series] * len(axes)
    columns = {}
    for axis, size, place in zip(axes, batch, places, strict=True):
        for name, labels in (known.get(axis) or {f"axis{axis}": np.arange(size)}).items():
            columns[name] = label_column(labels)[place]
    return columns


def label_column(labels: Any) -> pl.Series:
    values = np.asarray(labels) if hasattr(labels, "dtype") else None
    if values is not None and values.dtype.kind in "biuf":
        return pl.Series(values)
    if getattr(getattr(labels, "dtype", None), "kind", "") in ("m", "M"):
        return read_times("labels", labels).to_polars()
    items = list(labels) if values is None else values.tolist()
    is_plain = set(map(type, items)) in ({int}, {float}, {bool}) or all(
        isinstance(item, np.number) for item in items
    )
    return pl.Series(items if is_plain else list(map(str, items)))


def point_times(x: Any, axis: int) -> Times | None:
    """The times that `x` knows for its points, which lie along this `axis` from the front."""
    labels = axis_labels(x).get(axis, {})
    try:
        return read_times("time", next(iter(labels.values()))) if len(labels) else None
    except TypeError:
        return None
