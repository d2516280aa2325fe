"""The call into the core: a request on arrays in memory, and the fields that come of it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpe import _gpe
from gpe._input.data import Input, ValueUse
from gpe._input.times import IndexColumn
from gpe._run.given import Given
from gpe._run.pairs import distances, paired, refuse_disjoint
from gpe._settings import require_memory, task_settings
from gpe._spec.checks import warn
from gpe._spec.request import (
    FIRST_FREQUENCY,
    JointSymbols,
    Part,
    Request,
    Rolling,
    TiedPairs,
    Timed,
    Tuples,
    Whole,
)

#: What is added to the places of the second input, so that it shares no draws with the first.
SECOND_INPUT = 2**62
#: The bytes of a count as a Python int, with the array that it is made from.
_OBJECT_BYTES = 48
#: Where windows lie does not depend on what is counted in them.
_ANY_PART = Part(TiedPairs(2), (FIRST_FREQUENCY,))


class Work(NamedTuple):
    """All that is done to a batch or to a chunk of one. It can be pickled."""

    request: Request
    index_columns: Sequence[IndexColumn] = ()
    #: Whether a missing point is an error.
    refuses_gaps: bool = False
    #: Whether the axis before time holds series that are pooled.
    pools: bool = False
    #: The type of counts of which some have to be NaN.
    void_type: type = object
    #: Whether it is an error if two whole series have no step in common.
    refuses_disjoint: bool = False

    @property
    def is_joint(self) -> bool:
        return isinstance(self.request.parts[0].space, JointSymbols)

    @property
    def value_use(self) -> ValueUse:
        """Whether it needs the sizes of the values, for weights or for means."""
        found = ValueUse.ORDER
        for part in self.request.parts:
            if isinstance(part.space, Tuples) and part.space.weighting:
                return ValueUse.RATIOS
            found = found if part.scale == 1 else ValueUse.SUMS
        return found

    def given(self, data: Input, places: Any = None, origin: int = 0, skip: int = 0) -> Given:
        pooled = data.values.shape[-2] if self.pools else 0
        flat = None if places is None else np.ravel(places).astype(np.uint64)
        return Given(data, self.index_columns, pooled, origin, skip, flat)

    def of_part(self, index: int) -> "Work":
        """The same for one part of the request."""
        return self._replace(request=self.request._replace(parts=(self.request.parts[index],)))

    def fields(self, inputs: Sequence[Given], corner: Sequence[int] = ()) -> list[NDArray[Any]]:
        """Each field, shaped as the batch, then any windows or segments, then any outcomes.

        Two inputs give their distances or couplings. If the batch is a chunk of a larger one,
        `corner` is the place of its first series in that.
        """
        query = self.request.checked()
        if len(inputs) == 1:
            found = compute(query, inputs[0])
        else:
            found = (
                compute(query, paired(*inputs)) if self.is_joint else [distances(query, *inputs)]
            )
        rows_axis = max(len(inputs[0].batch), len(inputs[-1].batch))
        is_whole, has_voids = isinstance(self.request.extent, Whole), False
        for index, field in enumerate(found):
            # Counts have an axis after their rows, and are negative where they are void.
            has_counts = field.ndim > rows_axis + 1 and field.dtype.kind != "f"
            if has_counts and (void := field[..., 0] < 0).any():
                has_voids = True
                field = _with_nan(field, void, self.void_type)
            found[index] = field.squeeze(rows_axis) if is_whole else field
        if self.refuses_gaps:
            # A whole series with a gap has no result, so only then the data is searched.
            floats = (own for own in found if own.dtype.kind == "f")
            if not is_whole or has_voids or any(np.isnan(own).any() for own in floats):
                for name, given in zip("xy", inputs, strict=False):
                    refuse_gaps(query, self._alone(given), name, corner)
        if self.refuses_disjoint and inputs[0].data.values.shape[-1] >= query.fewest_points:
            refuse_disjoint(found[0], self.pools, corner)
        return found

    def check(self, given: Given, is_stored: bool = True) -> "Layout":
        """Raises `LimitError` if running it would, and runs nothing."""
        query, settings = self.request.checked(), task_settings.get()
        return Layout(*_gpe.shape(query, self._alone(given), is_stored, settings))

    def _alone(self, given: Given) -> Given:
        """One input, as the request can be planned for it. A series stands in for its partner."""
        return given._replace(partner=given.data) if self.is_joint and not self.pools else given

    def windows(self, length: int) -> "Windows":
        """Where its rolling windows lie in a series of this length, even those with no result."""
        extent = self.request.extent
        assert isinstance(extent, Rolling | Timed)
        every = Request((_ANY_PART,), extent._replace(min_samples=0, full=False))
        stand_in = Input(np.broadcast_to(False, length), None)
        return Windows(*_gpe.windows(every.checked(), Given(stand_in, self.index_columns)))


class Layout(NamedTuple):
    #: Of each series.
    rows: int
    #: The type of each field, and its width if it has one.
    fields: list[tuple[str, int | None]]
    #: The estimated time.
    seconds: float


class Windows(NamedTuple):
    #: For each row, the position of the last point of its window, or -1 if it has none.
    ends: NDArray[np.int64]
    sizes: NDArray[np.int64]


def compute(query: _gpe.Query, given: Given, out: Any = None) -> list[NDArray[Any]]:
    """Each field, shaped as the batch, then its rows, then any outcomes. Void counts are -1."""
    rows, layouts, arrays = _gpe.compute(query, given, out, task_settings.get())
    shape, fields = (*given.batch, rows), []
    for (dtype, width), words in zip(layouts, arrays, strict=True):
        flat = words if dtype == "f8" else words.view(dtype)
        if dtype == "u8":
            flat = (flat[1::2].view(np.int64).astype(object) << 64) + flat[::2].astype(object)
        fields.append(flat.reshape(shape if width is None else (*shape, width)))
    return fields


def _with_nan(counts: NDArray[Any], void: NDArray[np.bool_], dtype: type) -> NDArray[Any]:
    """`counts`, where the profiles that are `void` are NaN. No count is rounded for that."""
    dtype = dtype if counts.max() <= 2**53 else object
    size = (_OBJECT_BYTES if dtype is object else 16) * counts.size
    require_memory(size, f"a table of {counts.size} counts with NaN among them")
    counts = counts.astype(dtype)
    counts[void] = np.nan
    return counts


def refuse_gaps(
    query: _gpe.Query, given: Given, name: str = "x", corner: Sequence[int] = ()
) -> None:
    """Raises for the first missing point that a result depends on, if there is one."""
    if found := _gpe.first_missing(query, given):
        batch = given.data.values.shape[:-1]
        series_index = found[0] // (1 if given.partner is None else 2)
        first = corner[len(corner) - len(batch) :] or 0
        place = np.add(np.unravel_index(series_index, batch), first).tolist() if batch else []
        series = f" of series {tuple(place)}" if batch else ""
        raise ValueError(
            f"{name} has a missing value at position {found[1]}{series}, and nan_policy='raise'; "
            "pass nan_policy='omit' to count the points that are present"
        )


def warn_of_near_ties() -> None:
    """The core calls this when many means of blocks differ by no more than their rounding."""
    warn(
        "many blocks of x have means that differ only by rounding, which then decides their order. "
        "If the values are whole multiples of one step, pass those integers"
    )
