"""Python objects and long doubles, in a type of the core that keeps what a call needs of them."""

import datetime
import math
import sys
from decimal import Decimal
from numbers import Integral, Rational, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpe._input.data import Input, ValueUse, in_common_type, unordered
from gpe._settings import require_memory

_NUMBERS = (Real, Decimal, np.bool_)
_TIMES = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64)

#: The core reads these 16 bytes as one signed integer.
_WIDE = np.dtype("V16")
#: The core holds a size as the sum of two floats, and adds up integers in 128 bits.
_LARGEST = {ValueUse.SIZES: 2**105, ValueUse.RATIOS: 2**105, ValueUse.SUMS: 2**127 - 1}


def convert(data: Input, use: ValueUse) -> Input:
    """`data` as numbers that equal its values if there are such, and else as their ranks."""
    values, mask = data
    if values.dtype.kind not in "fO":
        raise unordered(f"dtype {values.dtype}")
    require_memory(120 * values.size, f"converting x from dtype {values.dtype}")
    missing = np.zeros(values.shape, bool) if mask is None else mask.copy()
    if values.dtype.kind == "O":
        missing[~missing] = [is_missing(value) for value in values[~missing]]
        present = _from_objects(values[~missing].tolist(), use)
    else:
        missing |= np.isnan(values)
        present = _narrow(values[~missing], use)
    converted = np.zeros(values.shape, present.dtype)
    converted[~missing] = present
    return Input(converted, missing)


def is_missing(value: Any) -> bool:
    pandas = sys.modules.get("pandas")
    if value is None or value is np.ma.masked or (pandas is not None and value is pandas.NA):
        return True
    if isinstance(value, Decimal):
        return value.is_nan()
    if isinstance(value, _NUMBERS + _TIMES):
        return bool(value != value)
    raise unordered(f"{value!r} of type {type(value).__name__}")


def _from_objects(values: list[Any], use: ValueUse) -> NDArray[Any]:
    times = sum(isinstance(value, _TIMES) for value in values)
    if times:
        if times < len(values):
            raise TypeError("the values of x cannot be compared: some are times and some numbers")
        return _from_times(values, use)
    # A NumPy integer would be rounded when it is compared with a float.
    values = [v.item() if isinstance(v, np.number | np.bool_) else v for v in values]
    integers = values if all(isinstance(value, Integral) for value in values) else None
    if integers is None and use is ValueUse.SUMS:
        integers = _numerators(values)
    elif integers is None and use is ValueUse.RATIOS:
        integers = _digits(values)
    if integers is not None:
        least, most = min(integers, default=0), max(integers, default=0)
        for dtype in (np.int64, np.uint64):
            if np.iinfo(dtype).min <= least and most <= np.iinfo(dtype).max:
                return np.array(integers, dtype)
        if max(-least, most) <= _LARGEST.get(use, 0):
            parts = (int(value).to_bytes(16, sys.byteorder, signed=True) for value in integers)
            return np.frombuffer(b"".join(parts), _WIDE)
    return _narrow(np.array(values, dtype=object), use)


def _is_short_decimal(value: Any) -> bool:
    return isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) < 100


def _digits(values: list[Any]) -> list[int] | None:
    """Decimals without their point, as Polars stores them, which gives weights the same bits."""
    if not all(map(_is_short_decimal, values)):
        return None
    factor = 10 ** max(0, *(-value.as_tuple().exponent for value in values))
    return [top * factor // bottom for top, bottom in map(Decimal.as_integer_ratio, values)]


def _numerators(values: list[Any]) -> list[int] | None:
    """`values` over their common denominator, if all are exact numbers and that is not huge."""
    if not all(isinstance(value, Rational) or _is_short_decimal(value) for value in values):
        return None
    ratios, common = [value.as_integer_ratio() for value in values], 1
    for denominator in {denominator for _, denominator in ratios}:
        common = math.lcm(common, denominator)
        if common.bit_length() > 256:
            return None
    return [numerator * (common // denominator) for numerator, denominator in ratios]


def _from_times(values: list[Any], use: ValueUse) -> NDArray[Any]:
    if set(map(type, values)) in ({np.datetime64}, {np.timedelta64}):
        places: dict[Any, list[int]] = {}
        for place, value in enumerate(values):
            places.setdefault(value.dtype, []).append(place)
        parts = in_common_type([np.array([values[i] for i in own]) for own in places.values()])
        joined = np.concatenate(parts)[np.argsort(np.concatenate(list(places.values())))]
        return _from_objects(joined.tolist(), use) if joined.dtype == object else joined
    if all(isinstance(v, datetime.datetime) and v.utcoffset() is not None for v in values):
        # Python compares two times of one zone by their clocks, which repeat an hour each year.
        epoch = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
        values = [value - epoch for value in values]
    ranks = _ranks(np.fromiter(values, object, len(values)))
    if use is not ValueUse.ORDER:
        raise TypeError(
            "this call needs the sizes of the values, and those of x are Python times; "
            "cast x to datetime64 or timedelta64 first"
        )
    return ranks


def _ranks(values: NDArray[Any]) -> NDArray[np.intp]:
    try:
        return np.unique(values, return_inverse=True)[1]
    except TypeError as error:
        raise TypeError(f"the values of x cannot be compared: {error}") from None


def _narrow(numbers: NDArray[Any], use: ValueUse) -> NDArray[Any]:
    """The floats that equal `numbers`, or failing that its ranks, or the nearest floats."""
    try:
        with np.errstate(over="ignore"):
            floats = numbers.astype(np.float64)
    except OverflowError:
        floats = None
    if floats is not None and (floats.astype(numbers.dtype) == numbers).all():
        return floats
    ranks = _ranks(numbers)
    if use is ValueUse.ORDER:
        return ranks
    if floats is None or len(np.unique(floats)) <= ranks.max():
        raise TypeError(
            "this call needs the sizes of the values as float64, which cannot tell those of x "
            "apart; cast x to the type that you mean first"
        )
    return floats
