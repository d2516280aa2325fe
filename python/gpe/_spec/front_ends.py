"""What sets each front end apart: the options that not all have, and those that differ in it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

if TYPE_CHECKING:
    from gpe._spec import types as t


class FrontEnd:
    """A subclass's name is that of its library."""

    #: An option that any front end lists here is missing from those that do not.
    own: ClassVar[tuple[str, ...]]
    #: How its result is laid out.
    result: ClassVar[str] = ""
    #: Where the values of all its functions differ from those in NumPy.
    differences: ClassVar[tuple[str, ...]] = ()


class NumPy(FrontEnd):
    own = ("axis", "out", "pad", "labels", "nan_policy")


class Polars(FrontEnd):
    own = ("window_size", "rowwise", "dtype", "width")
    result = (
        "With a `window` there is a row for each row, or for each of `at`. Otherwise there is one "
        "for the column, for each group, for each list or for each segment. Counts and scales are "
        "an ``Array``, and named results a ``Struct``."
    )
    differences = (
        "A missing result is null, and not NaN. So are counts that are all 0.",
        "There is no `nan_policy`. An aggregation skips nulls, and gives NaN for a NaN.",
        "A `stride` in time is refused, since its rows would have no times. `at` serves instead.",
    )

    x: t.IntoExpr
    """A column's name, or an expression. In a ``List`` or ``Array`` column each row is one
    series."""

    y: Any
    """The second column, as a name, an expression or values."""

    by: Any = None
    """The time of each row, in any order, as a column's name, an expression or values."""

    stride: int = 1
    """The rows from one window to the next. The rows between are null."""

    pool: t.Columns | None = None
    """Further columns, whose counts are added to those of the first before they are measured."""


class _Accessor(FrontEnd):
    differences = (
        "A series that is too short gives NaN, so that every group has a result.",
        "Every timedelta has a fixed length. In NumPy the days of Python's follow the calendar.",
        "A plain number is refused as the `window` of datetimes or durations.",
    )


class Pandas(_Accessor):
    own = ("nan_policy",)
    result = (
        "It keeps the index and the names, and a frame is taken column by column. With a `window` "
        "there is a row for each row, or for each moment of `at` or of a `stride` in time."
    )

    y: Any
    """The second series. A Series is aligned on the index wherever points or windows are paired."""

    by: Any = None
    """The time of each row: the name of a column or of a level of the index, a Series, which is
    aligned on the index, or values. A duration goes by the index if this is left out."""

    pool: bool | None = False
    """Take the columns of a frame as channels, whose counts are added up before they are
    measured."""


class Xarray(_Accessor):
    own = ("dim", "nan_policy")
    result = (
        "It keeps the other dimensions and their coordinates, and is lazy if the data is chunked. "
        "With a `window` it keeps `dim` too. `features` gives a variable for each column."
    )

    y: Any
    """The second DataArray. The other dimensions broadcast by name."""

    by: Any = None
    """The time of each point: the name of a coordinate, a DataArray, or values. A duration goes by
    the coordinate of `dim` if this is left out."""

    pool: Any = None
    """A dimension of channels, whose counts are added up before they are measured."""
