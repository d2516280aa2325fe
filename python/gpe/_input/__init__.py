"""Anything array-like becomes an array that the core reads in place, with time as its last axis."""

from gpe._input.axes import DEFAULT_AXIS, other_axis, time_axis, warn_of_frame
from gpe._input.containers import is_dask
from gpe._input.data import PLAIN, Input, Need
from gpe._input.reader import read

__all__ = [
    "DEFAULT_AXIS",
    "PLAIN",
    "Input",
    "Need",
    "is_dask",
    "other_axis",
    "read",
    "time_axis",
    "warn_of_frame",
]
