"""From a call and any container to the arrays of its result. All front ends but Polars use it."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from gpe import _gpe
from gpe._input.axes import other_axis, pooled_axis
from gpe._input.containers import is_dask
from gpe._input.data import Input, UnequalLengthsError
from gpe._input.reader import read
from gpe._run import ragged
from gpe._run.engine import SECOND_INPUT, Work
from gpe._run.index_columns import IndexColumns, read_index_columns
from gpe._settings import require_memory
from gpe._spec.call import Call
from gpe._spec.checks import TooShortError
from gpe._spec.request import Whole

#: Up to this many numbers, fields are put side by side by copying all at once.
_SMALL_RESULT = 2**20


class Job(NamedTuple):
    """A call whose arguments have been checked, and whose times have been read."""

    call: Call
    index_columns: IndexColumns
    work: Work
    query: _gpe.Query
    #: For independent draws: the place of the first series, and after how many the places repeat.
    first_place: int = 0
    period: int = SECOND_INPUT

    def places(self, shape: Sequence[int], side: int = 0) -> Any:
        """The place of each series of an input of this `shape`, if its draws depend on that."""
        if not self.work.request.independent_draws:
            return None
        require_memory(16 * math.prod(shape[:-1]), "numbering the series of x")
        places = np.arange(math.prod(shape[:-1])).reshape(shape[:-1]) % self.period
        return places + (SECOND_INPUT if side else self.first_place)

    def after_load(self, **changes: Any) -> "Job":
        """The same for what `load` returned, whose axes are in place, with any other arguments."""
        pool = -2 if self.work.pools else None
        return self._replace(call=self.call.replace(axis=-1, pool=pool, **changes))


def prepare(call: Call) -> Job:
    index_columns = read_index_columns(call)
    request = call.request(index_columns.has_zone)
    query = request.checked()
    refuses_gaps, pools = call.nan_policy == "raise", call.pool is not None
    void_type = float if call.keeps_rows else object
    refuses_disjoint = call.pairs_points and not call.keeps_rows
    refuses_disjoint = refuses_disjoint and request.extent == Whole(omit=True, min_samples=None)
    work = Work(
        request, index_columns.for_the_core(), refuses_gaps, pools, void_type, refuses_disjoint
    )
    return Job(call, index_columns, work, query)


def shape_of(series: Any) -> tuple[int, ...]:
    """That of an `Input` or of a Dask array."""
    shape: tuple[int, ...] = series.values.shape if isinstance(series, Input) else series.shape
    return shape


def load(job: Job, x: Any) -> Any:
    """`x` as an `Input` or a Dask array, with time last and any pooled axis before that."""
    call = job.call
    if type(x) is not np.ndarray and is_dask(x):
        from gpe._run import lazy

        series = lazy.time_last(x, call.axis)
    else:
        series = read(x, call.axis, job.work.value_use)
    if shape_of(series)[-1] < job.query.fewest_points and not call.keeps_rows:
        require_length(call, job.work, shape_of(series))
    if call.pool is None:
        return series
    own = pooled_axis(call.pool, call.axis, shape_of(series))
    if isinstance(series, Input):
        return series.viewed(lambda a: np.moveaxis(a, own, -2))
    return np.moveaxis(series, own, -2)


def require_length(call: Call, work: Work, shape: Sequence[int]) -> None:
    """Refuses series too short for any result. `shape` has time last."""
    query = work.request.checked()
    needed, length = query.fewest_points, shape[-1]
    if length >= needed:
        return
    if call.required[0] == "image":
        rows, least = length // call.width, needed // call.width
        raise TooShortError(f"the image has {rows} rows, but {query.shortest[1]} needs {least}")
    if call.window is not None:
        advice = ", or pass pad=True;" if "pad" in call.keywords else ","
        message = f"window must be at most the {length} points of x{advice} got {needed}"
    elif call.is_rolling:
        message = f"x is too short: {query.shortest[1]} needs {needed} points"
    else:
        message = f"x has {length} points, but {query.shortest[1]} needs at least {needed}"
    raise TooShortError(message + other_axis(shape, call.axis, needed))


def fields(job: Job, x: Any) -> list[Any]:
    """Each field, shaped as the batch, then any windows or segments, then any outcomes."""
    inputs = [x, job.call.y] if "y" in job.call.required else [x]
    try:
        loaded = [load(job, own) for own in inputs]
    except UnequalLengthsError:
        if job.call.is_rolling:
            raise
        return ragged.fields(job.call, job.work, inputs, job.places)
    places = [job.places(own, side) for side, own in enumerate(map(shape_of, loaded))]
    if isinstance(loaded[0], Input) and isinstance(loaded[-1], Input):
        return job.work.fields(list(map(job.work.given, loaded, places)))
    from gpe._run import lazy

    return lazy.fields(job.work, loaded, places)


def results(job: Job, x: Any) -> list[Any]:
    """The result, shaped as the batch, then any windows or segments, then the axes of its outcomes.

    There is one, or one for each key of a dictionary. The columns of a table are side by side.
    """
    call = job.call
    if call.packing in ("stacked", "table"):
        return [_side_by_side(job, x)]
    found = fields(job, x)
    if call.packing == "dictionary":
        return found
    return [call.folded(found[0])]


def _side_by_side(job: Job, x: Any) -> Any:
    """All fields along a last axis. A large result of scales is filled scale by scale."""
    work, count = job.work, len(job.work.request.parts)
    if job.call.packing == "stacked" and job.call.is_rolling:
        x = load(job, x)
        job = job.after_load()
        if isinstance(x, Input) and x.values.size * count > _SMALL_RESULT:
            given = work.given(x, job.places(x.values.shape))
            result = np.empty((*given.batch, work.check(given).rows, count))
            for index in range(count):
                result[..., index] = work.of_part(index).fields([given])[0]
            return result
    found = fields(job, x)
    if type(found[0]) is not np.ndarray:
        return np.stack(found, -1)
    require_memory(16 * found[0].size * len(found), f"a table of {len(found)} columns")
    return np.concatenate([own[..., None] for own in found], -1)
