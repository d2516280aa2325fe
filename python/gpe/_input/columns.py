"""One column of Polars, Arrow or pandas, as its values and its nulls.

Nothing here runs Polars' engine, which hangs in a forked child. Most methods of a Series do run it.
"""

import math
import sys
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from gpe._input.data import Input, UnequalLengthsError, is_a, unordered
from gpe._settings import require_memory

_UNEQUAL = "x must be a series, or a batch of series of one length, and its lists differ in length"


def from_polars(series: pl.Series) -> Input:
    dtype = series.dtype
    if isinstance(dtype, pl.List | pl.Array):
        return _from_polars_lists(series)
    if dtype == pl.Null:
        return Input(np.full(len(series), np.nan), None)
    if not (dtype.is_numeric() or dtype.is_temporal() or dtype == pl.Boolean):
        raise unordered(dtype)
    if dtype.is_decimal() or "128" in str(dtype):
        return _objects(series.to_list, len(series))
    series = series.cast(pl.Int64) if dtype == pl.Time else series
    if not series.null_count():
        return Input(series.to_numpy(), None)
    # NumPy gets NaN or NaT for a null, and floats for integers.
    series = series.cast(pl.UInt8) if dtype == pl.Boolean else series
    values = series.to_numpy()
    mask = values != values
    if series.dtype.is_integer():
        values = series.clone().scatter(np.flatnonzero(mask), 0).to_numpy()
    return Input(values, mask)


def _from_polars_lists(series: pl.Series) -> Input:
    """The first list at each depth gives the shape, and Polars checks that all others have it."""
    shape, first = [], series
    while isinstance(first.dtype, pl.List | pl.Array):
        if first.null_count():
            raise UnequalLengthsError(_UNEQUAL)
        first = first[0] if len(first) else pl.Series(dtype=first.dtype.inner)
        shape.append(len(first))
    try:
        flat = series.cast(pl.Array(first.dtype, tuple(shape))).reshape((-1,))
    except pl.exceptions.PolarsError:
        raise UnequalLengthsError(_UNEQUAL) from None
    if len(flat) != len(series) * math.prod(shape):
        raise UnequalLengthsError(_UNEQUAL)
    return from_polars(flat).viewed(lambda a: a.reshape(len(series), *shape))


def from_arrow(array: Any) -> Input:
    import pyarrow as pa
    import pyarrow.compute as pc

    array = array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    kind, types = array.type, pa.types
    if isinstance(kind, pa.FixedShapeTensorType):
        order = [0, *(axis + 1 for axis in kind.permutation or range(len(kind.shape)))]
        tensors = from_arrow(array.storage)
        return tensors.viewed(lambda a: a.reshape(len(array), *kind.shape).transpose(order))
    if isinstance(kind, pa.BaseExtensionType):
        return from_arrow(array.storage)
    if types.is_dictionary(kind):
        if kind.ordered:
            raise unordered("categories with an order of their own")
        return from_arrow(array.dictionary_decode())
    if types.is_run_end_encoded(kind):
        return from_arrow(pc.run_end_decode(array))
    if hasattr(kind, "value_field"):
        lengths = array.value_lengths().to_numpy(zero_copy_only=False)
        if array.null_count or (lengths != lengths[:1]).any():
            raise UnequalLengthsError(_UNEQUAL)
        length = int(lengths[0]) if len(lengths) else 0
        flat = from_arrow(array.flatten())
        return flat.viewed(lambda a: a.reshape(len(array), length, *a.shape[1:]))
    if types.is_null(kind):
        return Input(np.full(len(array), np.nan), None)
    if types.is_decimal(kind):
        return _objects(array.to_pylist, len(array))
    mask = array.is_null().to_numpy(zero_copy_only=False) if array.null_count else None
    if types.is_boolean(kind):
        return Input(array.fill_null(False).to_numpy(zero_copy_only=False), mask)
    # Times get the units that Polars gives them, since a stream keeps to its first unit.
    if types.is_date32(kind):
        return Input(_buffer(array, "i4").astype("M8[D]"), mask)
    if types.is_time(kind):
        return Input(_buffer(array.cast(pa.time64("ns")), "i8"), mask)
    if types.is_date64(kind):
        return Input(_buffer(array, "M8[ms]"), mask)
    if types.is_timestamp(kind) or types.is_duration(kind):
        unit = "ms" if kind.unit == "s" else kind.unit
        if types.is_duration(kind):
            return Input(_buffer(array.cast(pa.duration(unit)), f"m8[{unit}]"), mask)
        return Input(_buffer(array.cast(pa.timestamp(unit, kind.tz)), f"M8[{unit}]"), mask)
    if types.is_integer(kind) or types.is_floating(kind):
        letter = "f" if types.is_floating(kind) else "i" if types.is_signed_integer(kind) else "u"
        return Input(_buffer(array, f"{letter}{kind.bit_width // 8}"), mask)
    raise unordered(kind)


def _buffer(array: Any, dtype: str) -> NDArray[Any]:
    """The values of an Arrow array in place, with whatever lies under its nulls."""
    if not len(array):
        return np.empty(0, dtype)
    offset = array.offset * np.dtype(dtype).itemsize
    return np.frombuffer(array.buffers()[1], dtype, len(array), offset)


def from_pandas(series: Any) -> Input:
    """A Series, an Index or an extension array."""
    dtype = series.dtype
    if isinstance(dtype, np.dtype):
        return Input(np.asarray(series), None)
    if is_a(dtype, "pandas", "CategoricalDtype"):
        raise unordered("category")
    array = series.array if is_a(series, "pandas", "Series", "Index") else series
    if is_a(dtype, "pandas", "ArrowDtype"):
        return from_arrow(array.__arrow_array__())
    if is_a(dtype, "pandas", "SparseDtype"):
        return _from_sparse(array)
    if is_a(dtype, "pandas", "DatetimeTZDtype"):
        return Input(np.asarray(array.tz_convert(None)), None)
    if is_a(dtype, "pandas", "PeriodDtype"):
        return Input(array.asi8, np.asarray(array.isna()))
    if is_a(array, "pandas.arrays", "NumpyExtensionArray", "DatetimeArray", "TimedeltaArray"):
        return Input(np.asarray(array), None)
    if hasattr(dtype, "numpy_dtype") and dtype.kind in "biuf":
        zero = dtype.numpy_dtype.type(0)
        return Input(array.to_numpy(dtype.numpy_dtype, na_value=zero), np.asarray(array.isna()))
    return Input(np.asarray(array, object), None)


def _from_sparse(array: Any) -> Input:
    """NumPy's view of sparse integers among NaN is in floats, so the values are placed here."""
    require_memory(10 * len(array), "reading x")
    values, mask = np.zeros(len(array), array.sp_values.dtype), np.asarray(array.isna())
    if array.sp_index.ngaps and not sys.modules["pandas"].isna(array.fill_value):
        values[:] = array.fill_value
    values[array.sp_index.to_int_index().indices] = array.sp_values
    return Input(values, mask)


def _objects(to_list: Any, length: int) -> Input:
    require_memory(120 * length, "reading x as Python numbers")
    return Input(np.fromiter(to_list(), object, length), None)
