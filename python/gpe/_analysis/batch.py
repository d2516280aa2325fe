"""A batch that is analysed series by series, and the table that names its results."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import polars as pl
from numpy.typing import NDArray

from gpe._analysis import trials
from gpe._input.axes import time_axis
from gpe._input.data import Input, UnequalLengthsError
from gpe._input.label_columns import label_columns
from gpe._run import ragged
from gpe._run.engine import Work, refuse_gaps
from gpe._run.given import Given
from gpe._run.progress import Progress
from gpe._run.runner import require_length
from gpe._spec.call import Call

T = TypeVar("T")

#: Takes the part of the work on one series that is done.
Report = Callable[[float], None]


@dataclass(frozen=True)
class Batch:
    shape: tuple[int, ...]
    #: The arrays that were read: one with all series, or one for each member of a ragged batch.
    arrays: list[Input]
    is_ragged: bool

    @cached_property
    def series(self) -> list[Input]:
        """Each series by itself, in the order of the flattened batch."""
        return [own for array in self.arrays for own in each_series(array)]

    @property
    def lengths(self) -> list[int]:
        return [len(own.values) for own in self.series]

    def map(self, work: Callable[[Input, int, Report], T]) -> list[T]:
        """`work` gets each series with its index, under one progress bar."""
        found: list[T] = []
        with Progress() as progress:

            def report(done: float) -> None:
                progress((len(found) + done) / len(self.series))

            for index, own in enumerate(self.series):
                found.append(work(own, index, report))
                report(0)
        return found

    def shaped(self, values: Sequence[Any], dtype: type = float) -> Any:
        """A value for each series: by itself for a single one, and otherwise in an array."""
        if not self.shape:
            return values[0]
        array: NDArray[Any] = np.empty(len(values), dtype)
        for index, value in enumerate(values):
            array[index] = value
        return array.reshape(self.shape)


def read_batch(call: Call, work: Work) -> Batch:
    """As in the whole-series functions, too short a series is an error unless lengths differ."""
    try:
        data = trials.load(call.x, call.axis)
    except UnequalLengthsError:
        items = ragged.read_members(call, work, call.x)
        shape = (len(items), *items[0].values.shape[:-1])
        trials.require_copies(sum(item.values.size for item in items))
        if call.nan_policy == "raise":
            ragged.refuse_gaps(work._replace(refuses_gaps=True), items)
        return Batch(shape, items, is_ragged=True)
    require_length(call, work, data.values.shape)
    if call.nan_policy == "raise":
        refuse_gaps(work.request.checked(), Given(data))
    return Batch(data.values.shape[:-1], [data], is_ragged=False)


def each_series(data: Input) -> list[Input]:
    values, mask = data
    places = np.ndindex(values.shape[:-1])
    return [Input(values[place], None if mask is None else mask[place]) for place in places]


def labelled(
    call: Call,
    batch: tuple[int, ...],
    columns: Mapping[str, Any],
    series: NDArray[np.intp] | None = None,
) -> pl.DataFrame:
    """A table of `columns` after the labels of the `series` of each row: by default, one each."""
    ndim = len(batch) + 1
    axes = [axis for axis in range(ndim) if axis != time_axis(call.axis, ndim)]
    series = np.arange(math.prod(batch)) if series is None else series
    flat = {n: own if isinstance(own, pl.Series) else np.ravel(own) for n, own in columns.items()}
    return pl.DataFrame(label_columns(call.x, axes, batch, series) | flat)
