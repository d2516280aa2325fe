"""What the accessors of pandas and xarray share: times from an index, and labels for a result."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gpe._input.times import Times, segment_ends
from gpe._run.arranged import arranged
from gpe._run.runner import Job, prepare, results
from gpe._spec.call import Axis, Call
from gpe._spec.durations import is_number, is_whole_number, parse


class Labelled(NamedTuple):
    """One result of a call."""

    #: Shaped as the batch, then `rows` if there are any, then `axes`.
    values: Any
    #: The windows or the segments. For a window at each point, it is the caller's own index.
    rows: Any
    axes: list[Axis]


def _fixed(name: str, length: Any) -> Any:
    """A window or a stride as `gpe` takes it. As in pandas, a timedelta has a fixed length."""
    if is_number(length) or length is None:
        return length
    if isinstance(length, str):
        try:
            parse(length, name)
            return length
        except ValueError as error:
            length = _parsed(name, length, error)
    if isinstance(length, pd.offsets.BaseOffset):
        if not isinstance(length, pd.offsets.Tick | pd.offsets.Day):
            raise ValueError(
                f"{name} must have a fixed length, and pandas' {length.freqstr!r} has none. "
                "For the calendar, write '1w', '1mo', '1q' or '1y'"
            )
        return f"{length.nanos}ns"
    duration = parse(length, name)
    return length if duration.months else f"{duration.with_even_days().fixed}ns"


def _parsed(name: str, text: str, error: ValueError) -> Any:
    """One of pandas' durations or offsets. Pandas would take "1MS" for a millisecond."""
    if re.fullmatch(r"[\d\s.+-]*", text):
        raise ValueError(
            f"{name} {text!r} has no unit. Write {text} for a number of rows, or '{text}s'"
        )
    if not re.fullmatch(r"\d+W", text):
        try:
            return pd.tseries.frequencies.to_offset(text)
        except ValueError:
            pass
    try:
        return pd.Timedelta(text)
    except ValueError:
        raise error from None


def _goes_by_time(call: Call) -> bool:
    if call.segments is not None:
        ends = [np.asarray(own) for own in segment_ends(call.segments)]
        return any(own.size and own.dtype.kind not in "iu" for own in ends)
    lengths = [] if call.window is None else [call.window, call.stride]
    return not all(map(is_whole_number, lengths))


def labelled_call(function: type[Call], arguments: dict[str, Any], index: Any) -> Call:
    """The call for series along this `index`, with time on their last axis."""
    call = function(arguments | {"keeps_rows": True, "axis": -1})
    call = call.replace(window=_fixed("window", call.window), stride=_fixed("stride", call.stride))
    # All columns or variables get the same seed, as the series of a batch do.
    call = call.replace(seed=call.tie_seed())
    return call.replace(by=index) if call.by is None and _goes_by_time(call) else call


def labelled_results(call: Call, x: Any, index: Any, first_place: int = 0) -> list[Labelled]:
    """The result, or one for each key of a dictionary."""
    call, x = arranged(call, x)
    job = prepare(call)._replace(first_place=first_place)
    by = job.index_columns.by
    if by is not None and by.kind != "numbers" and is_number(call.window):
        raise ValueError(
            f"`by` holds {by.kind}, so window must be a duration such as '{call.window}s'. For "
            f"{call.window} rows, leave `by` out"
        )
    rows = _rows(job, index)
    if call.packing == "table":
        return [Labelled(results(job, x)[0], rows, [Axis("", call.field_names())])]
    return [Labelled(own, rows, call.outcome_axes(i)) for i, own in enumerate(results(job, x))]


def packed(call: Call, found: list[Any]) -> Any:
    """What a method returns for its `labelled_results`."""
    if call.packing == "dictionary":
        return dict(zip(call.field_names(), found, strict=True))
    return found[0]


def _rows(job: Job, index: Any) -> Any:
    call, (by, moments, ends) = job.call, job.index_columns
    if call.segments is not None:
        return pd.MultiIndex.from_arrays(list(map(_as_index, ends)), names=["start", "stop"])
    if moments is None:
        return index if call.is_rolling else None
    if by is None:
        return index[moments.data.values.astype(np.intp)]
    named = call.by if call.at is None else call.at
    return _as_index(moments).rename(getattr(named, "name", None))


def _as_index(times: Times) -> Any:
    index = pd.Index(times.data.values)
    return index if times.zone is None else index.tz_localize("UTC").tz_convert(times.zone)
