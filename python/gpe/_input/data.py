"""Values with their mask, and how several become one without a value being changed."""

import sys
from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpe._settings import require_memory

#: The types of numbers that the core reads as they are.
PLAIN = frozenset(map(np.dtype, "bBhHiIlLqQefd"))


class ValueUse(Enum):
    """What a call has to know of the values."""

    #: Ranks would do.
    ORDER = "order"
    #: The values themselves, for streams and times.
    SIZES = "sizes"
    #: Their ratios, for weights, which a common factor keeps.
    RATIOS = "ratios"
    #: The order of sums of equally many, which a common factor keeps.
    SUMS = "sums"


class UnequalLengthsError(ValueError):
    """The series of a batch differ in length, which only some functions allow."""


class Input(NamedTuple):
    """Values, and where they are masked."""

    values: NDArray[Any]
    mask: NDArray[np.bool_] | None

    def viewed(self, view: Callable[[NDArray[Any]], NDArray[Any]]) -> "Input":
        """The same `view` of the values and of their mask."""
        return Input(view(self.values), None if self.mask is None else view(self.mask))

    @property
    def missing(self) -> NDArray[np.bool_]:
        """Where a value is masked, NaN or NaT."""
        gaps: NDArray[np.bool_] = self.values != self.values
        return gaps if self.mask is None else gaps | self.mask


def is_a(x: Any, module: str, *names: str) -> bool:
    """Whether `x` has one of these types of a library. If that is not imported, it cannot."""
    library = sys.modules.get(module)
    return library is not None and isinstance(x, tuple(getattr(library, n, ()) for n in names))


def unordered(kind: object) -> TypeError:
    return TypeError(
        f"x must hold real numbers, booleans or times, got {kind}. "
        "Cast text to numbers first, and take the real part or size of complex values"
    )


def may_be_rounded(values: NDArray[Any]) -> bool:
    """Whether some of these floats could have come from integers that they do not equal."""
    return values.itemsize == 8 and bool(((np.abs(values) >= 2**53) & np.isfinite(values)).any())


def stack(parts: Sequence[Input]) -> Input:
    """One or more `parts` of one shape, along a new first axis."""
    shape = parts[0].values.shape
    for part in parts:
        if part.values.shape != shape:
            raise UnequalLengthsError(
                "x must be a series, or a batch of series of one length; "
                f"got parts with the shapes {shape} and {part.values.shape}"
            )
    require_memory(10 * len(parts) * parts[0].values.size, "joining the parts of x")
    arrays = [part.values for part in parts]
    if len({array.dtype for array in arrays}) > 1:
        parts = _typed_blanks(parts)
        arrays = in_common_type([part.values for part in parts])
    if all(part.mask is None for part in parts):
        return Input(np.stack(arrays), None)
    unmasked = np.zeros(shape, bool)
    masks = [unmasked if part.mask is None else part.mask for part in parts]
    return Input(np.stack(arrays), np.stack(masks))


def _typed_blanks(parts: Sequence[Input]) -> list[Input]:
    """`parts`, where one with nothing but gaps has the type of the others, since it suits any."""

    def is_blank(part: Input) -> bool:
        values, mask = part
        if mask is not None and mask.all():
            return True
        if values.dtype.kind == "O":
            return all(value is None for value in values.flat)
        return values.dtype.kind == "f" and bool(np.isnan(values).all())

    blanks = list(map(is_blank, parts))
    model = parts[0 if all(blanks) else blanks.index(False)].values
    blank = Input(np.zeros_like(model), np.ones(model.shape, bool))
    return [blank if empty else part for part, empty in zip(parts, blanks, strict=True)]


def in_common_type(arrays: list[NDArray[Any]]) -> list[NDArray[Any]]:
    """`arrays` in types that NumPy joins without rounding or overflow: objects if need be."""
    kinds = {array.dtype.kind for array in arrays}
    for array in arrays:
        if array.dtype.kind not in "biufmMO":
            raise unordered(f"dtype {array.dtype}")
    if kinds in ({"m"}, {"M"}):
        return _in_common_unit(arrays)
    if kinds & {"m", "M"}:
        raise TypeError("the parts of x mix times with other types; pass them separately")
    integers = (array for array in arrays if array.dtype.kind in "iu" and array.itemsize == 8)
    if len(kinds) > 1 and any(may_be_rounded(array.astype(float)) for array in integers):
        return [array.astype(object) for array in arrays]
    return arrays


def _in_common_unit(arrays: list[NDArray[Any]]) -> list[NDArray[Any]]:
    """Times in the finest of their units. If that cannot hold them, as Python ints of that unit."""
    try:
        finest = np.result_type(*{array.dtype for array in arrays})
    except (TypeError, OverflowError) as error:
        raise TypeError(f"the times of x have no common unit: {error}") from None
    if finest.kind == "M" and np.datetime_data(finest)[0] not in ("Y", "M"):
        # Years and months differ in length, and days do not.
        arrays = [a.astype("M8[D]") if np.datetime_data(a.dtype)[0] in "YM" else a for a in arrays]
        finest = np.result_type(*{array.dtype for array in arrays})
    factors = [_ticks(array.dtype) // _ticks(finest) for array in arrays]
    counts = [np.where(np.isnat(array), 0, array.astype(np.int64)) for array in arrays]
    sizes = (int(np.abs(count).max(initial=0)) for count in counts)
    if all(size * factor < 2**63 for size, factor in zip(sizes, factors, strict=True)):
        return [array.astype(finest) for array in arrays]
    return [
        np.where(np.isnat(array), np.array(None), count.astype(object) * factor)
        for array, count, factor in zip(arrays, counts, factors, strict=True)
    ]


_SECONDS = {"W": 604_800, "D": 86_400, "h": 3_600, "m": 60}
_TICKS: dict[str, int] = {
    **{unit: 1000**i for i, unit in enumerate(["as", "fs", "ps", "ns", "us", "ms", "s"])},
    **{unit: seconds * 10**18 for unit, seconds in _SECONDS.items()},
    **{"Y": 12, "M": 1, "generic": 0},
}


def _ticks(dtype: np.dtype[Any]) -> int:
    """The length of a unit of time: in attoseconds, or for years and months in months."""
    unit, count = np.datetime_data(dtype)
    return _TICKS[unit] * count
