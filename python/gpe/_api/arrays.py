"""The NumPy front end: what the functions of the table do with arrays."""

from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from gpe import _gpe
from gpe._api.table import table
from gpe._input.axes import result_axis
from gpe._input.data import PLAIN
from gpe._run import out
from gpe._run.arranged import arranged
from gpe._run.runner import Job, prepare, results
from gpe._settings import task_settings
from gpe._spec.call import Call
from gpe._spec.options import DEFAULT_AXIS
from gpe._spec.request import Measure

#: Arguments of these types mean the same each time.
_CONSTANT = frozenset({bool, int, float, str, type(None), type(DEFAULT_AXIS)})


class _Known(NamedTuple):
    """A call that loops may make by the thousand. Checking it takes longer than a short count."""

    job: Job
    #: If it gives one measure of a plain series, its query.
    query: _gpe.Query | None


@lru_cache(64, typed=True)
def _known(function: Any, names: str, *values: Any) -> _Known | None:
    if not _CONSTANT.issuperset(map(type, values)) or function.required[0] != "x":
        return None
    call = function(dict(zip(_split(names), values, strict=True)))
    if call.ties != "time" and call.seed is None:
        return None
    job = prepare(call)
    work, query = job.work, job.work.request.checked()
    is_plain = call.packing == "first" and isinstance(work.request.parts[0].outputs[0], Measure)
    is_plain = is_plain and call.axis is DEFAULT_AXIS and not (work.pools or work.refuses_gaps)
    return _Known(job, query if is_plain and not work.guides else None)


_split = cache(str.split)


def run(function: type[Call], x: Any, names: str, *values: Any) -> Any:
    """`names` has the name of each of `values`. A dictionary would slow down the shortest calls."""
    try:
        known = _known(function, names, *values)  # type: ignore[arg-type]
    except TypeError:
        # An argument cannot be hashed, or it is wrong, which `prepare` says below.
        known = None
    if known is None:
        call, x = arranged(function(dict(zip(_split(names), values, strict=True))), x)
        return _result(prepare(call), x)
    job, query = known
    is_plain = type(x) is np.ndarray and x.ndim == 1 and x.dtype in PLAIN
    if query is None or not is_plain or len(x) < job.fewest_points:
        return _result(job, x)
    (found,) = _gpe.compute(query, ((x, None), (), 0, 0, 0, None), None, task_settings.get())[2]
    return found if job.call.window else found[0]


def _result(job: Job, x: Any) -> Any:
    call = job.call
    if call.packing == "table":
        return table(job, x)
    if call.out is not None:
        out.fill(job, x, call.out)
        return call.out
    found = results(job, x)
    if call.packing == "dictionary":
        return dict(zip(call.field_names(), found, strict=True))
    if call.keeps_axis and call.axis != -1:
        return np.moveaxis(found[0], -1, result_axis(call.axis, call.pool, found[0].ndim))
    return found[0][()]
