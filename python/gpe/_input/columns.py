"""One column of Polars, Arrow or pandas, as its values and its nulls.

Nothing here waits for a thread pool, since a forked child inherits none of its threads.
"""

import sys
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from gpe._config import require_memory
from gpe._input.data import Input, is_a, unordered


def from_polars(series: pl.Series) -> Input:
    dtype = series.dtype
    if isinstance(dtype, pl.List | pl.Array):
        lengths = series.cast(pl.List(dtype.inner)).list.len()
        length = _common_length(lengths.to_numpy(), lengths.null_count())
        flat = from_polars(series.explode() if length else series.clear().explode().clear())
        return flat.viewed(lambda a: a.reshape(len(series), length, *a.shape[1:]))
    if dtype == pl.Null:
        return Input(np.full(len(series), np.nan), None)
    if not (dtype.is_numeric() or dtype.is_temporal() or dtype == pl.Boolean):
        raise unordered(dtype)
    if dtype.is_decimal() or "128" in str(dtype):
        return _objects(series.to_list, len(series))
    mask = series.is_null().to_numpy() if series.null_count() else None
    if dtype == pl.Time:
        series = series.to_physical()
    if mask is not None and not series.dtype.is_temporal():
        series = series.fill_null(strategy="zero")
    return Input(series.to_numpy(), mask)


def from_arrow(array: Any) -> Input:
    import pyarrow as pa
    import pyarrow.compute as pc

    array = array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    kind, types = array.type, pa.types
    if isinstance(kind, pa.BaseExtensionType):
        return from_arrow(array.storage)
    if types.is_dictionary(kind):
        return from_arrow(array.dictionary_decode())
    if types.is_run_end_encoded(kind):
        return from_arrow(pc.run_end_decode(array))
    if hasattr(kind, "value_field"):
        lengths = array.value_lengths().to_numpy(zero_copy_only=False)
        length = _common_length(lengths, array.null_count)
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


def _common_length(lengths: NDArray[Any], nulls: int) -> int:
    if nulls or (lengths != lengths[:1]).any():
        raise ValueError("the lists of x differ in length; use the expression pl.col(...).gpe")
    return int(lengths[0]) if len(lengths) else 0


def _objects(to_list: Any, length: int) -> Input:
    require_memory(120 * length, "reading x as Python numbers")
    return Input(np.fromiter(to_list(), object, length), None)
