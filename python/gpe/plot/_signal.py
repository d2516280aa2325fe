"""One series as a plot takes it: its values, the time of each point, and their names."""

from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpe._analysis import trials
from gpe._input.data import Input
from gpe._input.labels import axis_labels
from gpe._input.times import Times, read_times
from gpe._spec.durations import is_number
from gpe._spec.plots import Plot


class Signal(NamedTuple):
    #: In its own type, and masked where it is missing.
    values: NDArray[Any]
    name: str
    #: Where its points are drawn.
    times: Times
    time_name: str
    #: The times that windows go by, if they are no numbers of positions.
    by: Any

    def label_time_axis(self, ax: Any) -> None:
        """Dates are shown on the clocks of their zone, and durations in seconds."""
        dates = import_module("matplotlib.dates")
        kind = self.times.data.values.dtype.kind
        ax.set_xlabel(f"{self.time_name} (s)".strip() if kind == "m" else self.time_name)
        if kind == "M":
            locator = dates.AutoDateLocator(tz=self.times.zone)
            ax.xaxis.set_major_locator(locator)
            ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, tz=self.times.zone))


def drawn(times: Times) -> NDArray[Any]:
    """`times` in a type that matplotlib has an axis for."""
    values = times.data.values
    return values / np.timedelta64(1, "s") if values.dtype.kind == "m" else values


def read_signal(call: Plot, lengths: list[Any]) -> Signal:
    """`lengths` are those of the windows and strides. A duration among them goes by the times."""
    data = trials.load(call.x, -1)
    if data.values.ndim != 1:
        raise ValueError(f"x must be one series to be drawn, got the shape {data.values.shape}")
    name, given = ("time", call.time) if call.time is not None else ("by", call.by)
    times = None if given is None else read_times(name, given)
    if times is None:
        given = next(iter(axis_labels(call.x).get(0, {}).values()), None)
        times = _index_times(given, len(data.values))
    if times.data.values.shape != data.values.shape:
        raise ValueError(
            f"{name} must have the shape of x, {data.values.shape}, got {times.data.values.shape}"
        )
    goes_by_time = call.by is None and not all(map(is_number, lengths))
    return Signal(
        values=np.ma.MaskedArray(data.values, data.missing),
        name=_name(call.x) or "signal",
        times=times,
        time_name=_name(given),
        by=given if goes_by_time else call.by,
    )


def _name(column: Any) -> str:
    name = getattr(column, "name", None)
    return "" if name is None else str(name)


def _index_times(index: Any, length: int) -> Times:
    """An index that holds no times in their order, such as one of names, gives the positions."""
    try:
        times = None if index is None else read_times("index", index)
    except TypeError:
        times = None
    if times is None or not (times.data.values[1:] >= times.data.values[:-1]).all():
        return Times(Input(np.arange(length), None))
    return times
