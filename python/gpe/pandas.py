"""The accessor ``.gpe`` of pandas' ``Series`` and ``DataFrame``. Importing this registers it.

Its methods are the functions of `gpe`, without their first argument, and differ in four ways.

- Results keep the index and the names. A rolling one has a row for each row, or for each of ``at``.
- A frame is taken column by column, or with ``pool=True`` as channels of one signal.
- A `window` such as "5min" goes by the index, unless ``by`` gives times or names a column.
- A series that is too short gives NaN, so that every group of a ``groupby`` has a result.

Examples
--------
>>> import pandas as pd
>>> import gpe.pandas
>>> x = pd.Series([1, 3, 2, 4], pd.date_range("2024-01-01", periods=4, freq="min"), name="x")
>>> x.gpe.rolling(2, "3min").round(3).tolist()
[nan, 0.0, 0.918, 0.918]
>>> x.groupby(list("aaab")).apply(lambda group: group.gpe.entropy(2)).round(3).to_dict()
{'a': 0.918, 'b': nan}
"""

from collections.abc import Hashable
from typing import Any

import numpy as np

from gpe._generated.pandas import Methods
from gpe._input.labels import warn_of_time_column
from gpe._spec.call import Call
from gpe._spec.checks import missing_extra, pools_channels

try:
    import pandas as pd
except ImportError as error:
    raise missing_extra("gpe.pandas", "pandas", "pandas") from error

from gpe._run.labelled import Labelled, labelled_call, labelled_results, packed

__all__ = ["Accessor"]


class Accessor(Methods):
    """The functions of `gpe`, on this series or on each column of this frame."""

    def __init__(self, owner: pd.Series | pd.DataFrame) -> None:
        self._owner = owner

    def _run(self, function: type[Call], arguments: dict[str, Any]) -> Any:
        owner, by = self._times(arguments.get("by"))
        is_pooled = pools_channels(arguments.get("pool"))
        call = labelled_call(function, arguments | {"by": by, "pool": None}, owner.index)
        is_paired = call.pairs_points or call.is_rolling or call.segments is not None
        if is_paired and isinstance(y := arguments.get("y"), pd.Series):
            # For a distance, two recordings with no label in common are meant by position.
            if len(y.index.intersection(owner.index)):
                call = call.replace(y=_aligned("y", y, owner.index))
            elif call.pairs_points and len(owner):
                raise ValueError(
                    "x and y have no points in common: their indexes share no label. To pair the "
                    "rows by position, pass y.array"
                )

        def results(call: Call, x: Any, name: Hashable = None, place: int = 0) -> list[Any]:
            return [_wrapped(own, name) for own in labelled_results(call, x, owner.index, place)]

        if is_pooled and call.required[0] == "image":
            raise ValueError("pool needs a stack of images, and a frame is a single one")
        if isinstance(owner, pd.Series) or call.required[0] == "image":
            return packed(call, results(call, owner, getattr(owner, "name", None)))
        if is_pooled:
            return packed(call, results(call.replace(axis=0, pool=1), owner))
        if call.required[0] == "x":
            warn_of_time_column(owner)
        columns = [results(call, own, name, i) for i, (name, own) in enumerate(owner.items())]
        # Without columns, the labels come from a column of gaps.
        layouts = columns[0] if columns else results(call, np.full(len(owner), np.nan))
        joined = [
            _side_by_side([own[i] for own in columns], layout, owner.columns)
            for i, layout in enumerate(layouts)
        ]
        return packed(call, joined)

    def _times(self, by: Any) -> tuple[Any, Any]:
        """The owner without a column that `by` names, and the times in the order of its rows."""
        owner = self._owner
        if isinstance(by, pd.Series):
            return owner, _aligned("by", by, owner.index)
        if by is None or not isinstance(by, Hashable) or isinstance(by, range):
            return owner, by
        if isinstance(owner, pd.DataFrame) and by in owner.columns:
            return owner.drop(columns=by), owner[by]
        if by in owner.index.names or (type(by) is int and by in range(owner.index.nlevels)):
            return owner, owner.index.get_level_values(by)
        if np.iterable(by) and not isinstance(by, str):
            return owner, by
        raise KeyError(f"by={by!r} names no column and no level of the index")


def _aligned(name: str, series: pd.Series, index: pd.Index) -> pd.Series:
    """`series` in the order of `index`, as pandas pairs two objects."""
    if series.index.equals(index):
        return series
    if not series.index.is_unique or not index.isin(series.index).all():
        raise ValueError(
            f"{name} is aligned on the index, and must have each of its labels once. To pair the "
            f"rows by position, pass {name}.array"
        )
    return series.reindex(index)


def _wrapped(result: Labelled, name: Hashable) -> Any:
    """The result of one series: a value, a Series or a DataFrame."""
    values, rows, axes = result
    if not axes:
        return values[()] if rows is None else pd.Series(values, rows, name=name, copy=False)
    levels = [pd.Index(axis.labels, name=axis.name or None) for axis in axes]
    labels = levels[0] if len(levels) == 1 else pd.MultiIndex.from_product(levels)
    if rows is None:
        return pd.Series(values.ravel(), labels, name=name)
    return pd.DataFrame(values.reshape(len(rows), len(labels)), rows, labels, copy=False)


def _side_by_side(results: list[Any], layout: Any, columns: pd.Index) -> Any:
    """The `results` of the `columns` of a frame, which all have the labels of `layout`."""
    if not isinstance(layout, pd.Series | pd.DataFrame):
        return pd.Series(results, columns, float)
    if not results:
        return pd.DataFrame(index=layout.index, columns=columns)
    joined = pd.concat(results, axis=1, keys=range(len(results)))
    if isinstance(layout, pd.Series):
        return joined.set_axis(columns, axis=1)
    outer = columns.repeat(layout.shape[1])
    levels = [outer.to_frame(index=False), joined.columns.droplevel(0).to_frame(index=False)]
    names = [*outer.names, *layout.columns.names]
    return joined.set_axis(pd.MultiIndex.from_frame(pd.concat(levels, axis=1), names=names), axis=1)


pd.api.extensions.register_series_accessor("gpe")(Accessor)
pd.api.extensions.register_dataframe_accessor("gpe")(Accessor)
