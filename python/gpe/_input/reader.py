"""The one way in for data in memory."""

from typing import Any

import numpy as np

from gpe._input.axes import time_axis, warn_of_last_axis
from gpe._input.containers import unwrap
from gpe._input.data import Input, ValueUse
from gpe._input.labels import warn_of_time_column
from gpe._input.objects import convert
from gpe._spec.options import DEFAULT_AXIS


def read(x: Any, axis: int | None = None, use: ValueUse = ValueUse.ORDER) -> Input:
    """`x` with any `axis` last, in a type that the core compares. An `Input` has such a type."""
    if type(x) is np.ndarray and x.dtype.kind != "O":
        data = Input(x, None)
    elif type(x) is Input:
        data = x
    else:
        if axis is DEFAULT_AXIS:
            warn_of_last_axis(x, "Pass axis=0 for a series in each column, or axis=1 to keep this")
        elif axis in (0, -2):
            warn_of_time_column(x)
        data = unwrap(x)
    values = data.values
    axis = time_axis(DEFAULT_AXIS if axis is None else axis, values.ndim)
    if type(x) is not Input and (values.dtype.kind not in "biufmM" or values.itemsize > 8):
        data = convert(data, use)
    return data if axis == values.ndim - 1 else data.viewed(lambda a: np.moveaxis(a, axis, -1))
