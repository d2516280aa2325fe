"""The arrays of times or positions that say where the windows of a call lie."""

from typing import NamedTuple

from gpe._input import calendar
from gpe._input.times import IndexColumn, Times, read_segments, read_times
from gpe._spec.call import Call
from gpe._spec.windows import calendar_part, has_time_stride


class IndexColumns(NamedTuple):
    by: Times | None = None
    #: The moments of the windows, if there is not one for each point.
    moments: Times | None = None
    #: Each moment moved back by the days and months of the window, or the ends of the segments.
    others: tuple[Times, ...] = ()

    @property
    def has_zone(self) -> bool:
        return self.by is not None and self.by.zone is not None

    def for_the_core(self) -> list[IndexColumn]:
        return [
            own.index_column for own in (self.by, self.moments, *self.others) if own is not None
        ]


def read_index_columns(call: Call) -> IndexColumns:
    by = None if call.by is None else read_times("by", call.by)
    if call.segments is not None and not call.is_rolling:
        ends = read_segments(call.segments, are_times=by is not None)
        return IndexColumns(
            by, None, tuple(own.require_like("segments", by) if by else own for own in ends)
        )
    moments = None if call.at is None else read_times("at", call.at)
    if by is None or not call.is_rolling:
        return IndexColumns(by, moments)

    moments = calendar.multiples(by, call.stride) if has_time_stride(call) else moments
    ends_of_windows = by if moments is None else moments.require_like("at", by)
    window = calendar_part(call, by.zone is not None)
    if window is None:
        return IndexColumns(by, moments)
    if not len(ends_of_windows.data.values):
        return IndexColumns(by, moments, (ends_of_windows,))
    return IndexColumns(by, moments, (calendar.moved_back(ends_of_windows, by.zone, window),))
