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

import inspect
from collections.abc import Callable, Hashable
from functools import update_wrapper
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

import gpe
from gpe._checks import TooShortError, flag
from gpe._duration import parse
from gpe._guides import read_segments
from gpe._table import pattern_names

try:
    import pandas as pd
except ImportError as error:
    raise ImportError(
        "gpe.pandas needs pandas: pip install 'global-permutation-entropy[pandas]'"
    ) from error

Arguments = dict[str, Any]


def _patterns(arguments: Arguments) -> Any:
    return pd.Index(pattern_names(arguments["k"]), name="pattern")


def _links(arguments: Arguments) -> Any:
    return pd.MultiIndex.from_product([_patterns(arguments)] * 2, names=["from", "to"])


#: Each method, with the labels of its several results for one window, if it has several.
_METHODS: dict[str, Callable[[Arguments], Any] | None] = {
    **dict.fromkeys(["entropy", "pe", "ctpe", "rolling", "rolling_pe", "rolling_ctpe"]),
    **dict.fromkeys(["symbols", "distance", "features"]),
    **dict.fromkeys(["profile", "pe_profile", "rolling_profile"], _patterns),
    "corner_tree_counts": lambda a: pd.RangeIndex(len(gpe.corner_trees(a["k"])), name="tree"),
    "multiscale": lambda arguments: pd.Index(arguments["scales"], name="scale"),
    "transitions": _links,
}


def _duration(window: Any) -> Any:
    """`window` as `gpe` takes it. Pandas' own units, such as "2D", have a fixed length."""
    try:
        parse(window)
    except ValueError as error:
        try:
            return f"{pd.Timedelta(window).value}ns"
        except ValueError:
            raise error from None
    return window


class _Call:
    """One method with its arguments, for the columns of one object."""

    def __init__(self, name: str, owner: Any, arguments: Arguments) -> None:
        self.name, self.arguments, self.index = name, arguments, owner.index
        window, at, by = (arguments.get(key) for key in ("window", "at", "by"))
        for refused in {"axis", "out", "pad"} & arguments.keys():
            raise TypeError(f"the accessor takes no {refused}: it gives a row for each row")
        if "scales" in arguments and np.iterable(arguments["scales"]):
            arguments["scales"] = list(arguments["scales"])
        if isinstance(by, Hashable) and by is not None:
            is_column = isinstance(owner, pd.DataFrame) and by in owner.columns
            arguments["by"] = owner[by] if is_column else owner.index.get_level_values(by)
        if isinstance(window, np.timedelta64) or not isinstance(window, Real | None):
            arguments["window"] = _duration(window)
            arguments["by"] = owner.index if by is None else arguments["by"]
        self.is_rolling = window is not None or name == "symbols"
        is_placed = at is not None or arguments.get("by") is not None or arguments.get("center")
        #: Whether the function gives a row only for each full window.
        self.is_compact = self.is_rolling and not is_placed
        if self.is_compact and "pad" in inspect.signature(getattr(gpe, name)).parameters:
            arguments["pad"], self.is_compact = True, False
        if at is not None:
            self.index = pd.Index(at) if arguments.get("by") is not None else self.index[at]
        elif arguments.get("segments") is not None:
            bounds = arguments["segments"] = read_segments(arguments["segments"])
            self.index = pd.MultiIndex.from_arrays(bounds.T, names=["start", "stop"])
        elif not self.is_rolling:
            self.index = None

    def __call__(self, values: Any, name: Hashable, **more: Any) -> Any:
        """The labelled result of one series, or of the pooled channels of a frame."""
        arguments = self.arguments | more
        try:
            result, labels = self._compute(values, arguments)
            result = self._padded(result) if self.is_compact else result
        except TooShortError:
            # A series of one segment is never too short to be asked.
            lenient = {"center": True} if self.is_rolling else {"segments": [(0, 0)]}
            result, labels = self._compute(values, arguments | lenient)
            shape = result.shape[1:] if self.index is None else (len(self.index), *result.shape[1:])
            result = np.full(shape, np.nan)
        if labels is None:
            return (
                result[()]
                if self.index is None
                else pd.Series(result, self.index, name=name, copy=False)
            )
        if self.index is None:
            return pd.Series(result.ravel(), labels, name=name)
        return pd.DataFrame(
            result.reshape(len(self.index), len(labels)), self.index, labels, copy=False
        )

    def _compute(self, values: Any, arguments: Arguments) -> tuple[NDArray[Any], Any]:
        result, labels = getattr(gpe, self.name)(values, **arguments), _METHODS[self.name]
        if self.name != "features":
            return np.asarray(result), labels and labels(arguments)
        table = result.drop("segment", "end", strict=False)
        if arguments.get("center") and len(table) < len(values) and arguments.get("stride", 1) > 1:
            raise ValueError("the accessor's features take center=True or a stride, and not both")
        is_single = self.index is None and "segments" not in arguments
        return table.to_numpy()[0 if is_single else ...], pd.Index(table.columns)

    def _padded(self, result: NDArray[Any]) -> NDArray[Any]:
        """A row for each row, from those of the full windows."""
        padded = np.full((len(self.index), *result.shape[1:]), np.nan)
        first = self.arguments["window"] - (self.arguments.get("closed") not in ("left", "both"))
        padded[first :: self.arguments.get("stride", 1)] = result
        return padded


class _Accessor:
    """The functions of `gpe`, on this series or on each column of this frame."""

    def __init__(self, owner: Any) -> None:
        self._owner = owner

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in _METHODS:
            raise AttributeError(f"the gpe accessor has no {name!r}; it has {', '.join(dir(self))}")
        function = getattr(gpe, name)

        def method(*arguments: Any, **options: Any) -> Any:
            given = inspect.signature(function).bind(None, *arguments, **options).arguments
            return self._apply(name, {**dict(list(given.items())[1:]), **given.get("options", {})})

        return update_wrapper(method, function)

    def __dir__(self) -> list[str]:
        return sorted([*_METHODS, "pe2d", "profiles"])

    def profiles(self, k: int, **options: Any) -> dict[int, Any]:
        """The `gpe.profile` of every order from 2 to `k`, by order."""
        highest = self.profile(k, **options)
        return {order: self.profile(order, **options) for order in range(2, k)} | {k: highest}

    def pe2d(self, *arguments: Any, **options: Any) -> Any:
        """`gpe.pe2d` of this frame as one image."""
        return gpe.pe2d(self._owner, *arguments, **options)

    def _apply(self, name: str, arguments: Arguments) -> Any:
        owner, by = self._owner, arguments.get("by")
        arguments.pop("options", None)
        is_pooled = flag("pool", arguments.pop("pool", None) or False)
        call = _Call(name, owner, arguments)
        if isinstance(owner, pd.Series):
            return call(owner, owner.name)
        frame = (
            owner.drop(columns=by) if isinstance(by, Hashable) and by in owner.columns else owner
        )
        if is_pooled:
            return call(frame, None, axis=0, pool=1)
        results = [call(column, label) for label, column in frame.items()]
        if call.index is None and not any(isinstance(own, pd.Series) for own in results):
            return pd.Series(results, frame.columns, float)
        if not results:
            return pd.DataFrame(index=call.index, columns=frame.columns)
        joined = pd.concat(results, axis=1, keys=range(len(results)))
        if isinstance(results[0], pd.Series):
            return joined.set_axis(frame.columns, axis=1)
        outer = frame.columns.repeat(results[0].shape[1])
        levels = [outer.to_frame(index=False), joined.columns.droplevel(0).to_frame(index=False)]
        columns = pd.MultiIndex.from_frame(
            pd.concat(levels, axis=1), names=[*outer.names, *results[0].columns.names]
        )
        return joined.set_axis(columns, axis=1)


pd.api.extensions.register_series_accessor("gpe")(_Accessor)
pd.api.extensions.register_dataframe_accessor("gpe")(_Accessor)
