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


class _Prepared(NamedTuple):
    job: Job
    #: If it gives one measure of a plain series, its query. That goes straight to the core.
    query: _gpe.Query | None


def _prepared(call: Call) -> _Prepared:
    job = prepare(call)
    work = job.work
    is_plain = call.packing == "first" and type(work.request.parts[0].outputs[0]) is Measure
    is_plain = is_plain and call.axis is DEFAULT_AXIS and call.out is None
    is_plain = is_plain and not (work.pools or work.refuses_gaps)
    return _Prepared(job, job.query if is_plain else None)


@lru_cache(64, typed=True)
def _remembered(function: Any, names: str, *values: Any) -> _Prepared | None:
    """Loops make one call by the thousand, and checking it takes longer than a short count."""
    if not _CONSTANT.issuperset(map(type, values)) or function.required[0] != "x":
        return None
    call = function(dict(zip(_split(names), values, strict=True)))
    draws_anew = call.ties in ("random", "independent") and call.seed is None
    return None if draws_anew else _prepared(call)


_split = cache(str.split)


def run(function: type[Call], x: Any, names: str, *values: Any) -> Any:
    """`names` has the name of each of `values`. A dictionary would slow down the shortest calls."""
    try:
        prepared = _remembered(function, names, *values)  # type: ignore[arg-type]
    except TypeError:
        # An argument cannot be hashed, or it is wrong, which `prepare` says below.
        prepared = None
    if prepared is None:
        call, x = arranged(function(dict(zip(_split(names), values, strict=True))), x)
        prepared = _prepared(call)
    job, query = prepared
    is_plain = type(x) is np.ndarray and x.ndim == 1 and x.dtype in PLAIN
    if query is None or not is_plain or len(x) < query.fewest_points:
        return _result(job, x)
    index_columns = job.work.index_columns
    (found,) = _gpe.compute(
        query, ((x, None), index_columns, 0, 0, 0, None, None), None, task_settings.get()
    )[2]
    return found if index_columns or job.call.window else found[0]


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
