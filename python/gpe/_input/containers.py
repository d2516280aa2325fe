"""The values and gaps of any container, by one recursive rule and never by way of floats.

A container is known by its type or by a protocol that it speaks. A sequence of containers is the
stack of what each of them holds, and a frame is that of its columns, side by side.
"""

import array
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from itertools import chain
from numbers import Number
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from gpe._input import columns
from gpe._input.data import Input, is_a, may_be_rounded, stack
from gpe._settings import require_memory

#: The most dimensions that every supported NumPy has.
_DEEPEST = 32

_PLAIN = (int, float, np.bool_, np.floating, np.integer)
#: Sequences that are one value, or that NumPy reads as they are.
_FLAT = (str, bytes, bytearray, memoryview, array.array)


def is_dask(x: Any) -> bool:
    """Whether `x` is a Dask array, without importing Dask."""
    return is_a(x, "dask.array", "Array")


def is_xarray(x: Any) -> bool:
    return is_a(x, "xarray", "DataArray", "Variable")


def is_recording(x: Any) -> bool:
    """Whether `x` is one of MNE's, without importing MNE."""
    modules = {"mne.io.base": "BaseRaw", "mne.epochs": "BaseEpochs", "mne.evoked": "Evoked"}
    return any(is_a(x, module, name) for module, name in modules.items())


def is_frame(x: Any) -> bool:
    """Whether `x` is a table with named columns."""
    return (
        isinstance(x, pl.DataFrame)
        or any(is_a(x, library, "DataFrame") for library in ("pandas", "dask.dataframe"))
        or is_a(x, "pyarrow", "Table", "RecordBatch")
        or (
            _speaks_arrow(type(x)) and any(hasattr(type(x), n) for n in ("columns", "column_names"))
        )
    )


def unwrap(x: Any, depth: int = 0) -> Input:
    """What `x` holds, in any NumPy type. `depth` counts the containers around it."""
    if depth > _DEEPEST:
        raise ValueError(f"x is nested more than {_DEEPEST} deep; does it contain itself?")
    if type(x) is Input:
        return x
    x = list(x.values()) if isinstance(x, Mapping) else x
    if isinstance(x, Sequence) and not isinstance(x, _FLAT):
        return _from_sequence(x, depth)
    data = _from_array(x) if isinstance(x, np.ndarray) else _from_library(x, depth)
    values, mask = data
    if values.dtype.kind != "O" or not values.ndim:
        return data
    require_memory(8 * values.size, "reading x")
    if mask is not None or not _holds_containers(set(map(type, values.flat))):
        return data
    rows = _from_sequence(list(values.flat), depth)
    return rows.viewed(lambda a: a.reshape(*values.shape, *a.shape[1:]))


def _from_array(x: NDArray[Any]) -> Input:
    # NumPy's masked arrays have a `mask`, and so have Astropy's.
    is_masked = isinstance(x, np.ma.MaskedArray) or hasattr(x, "unmasked")
    mask = getattr(x, "mask", np.ma.nomask) if is_masked else np.ma.nomask
    return Input(np.asarray(x), None if mask is np.ma.nomask else np.asarray(mask))


def _from_library(x: Any, depth: int) -> Input:
    if isinstance(x, pl.Expr | pl.LazyFrame):
        raise TypeError("x is lazy Polars data; use the expression pl.col(...).gpe instead")
    if isinstance(x, pl.Series):
        return columns.from_polars(x)
    if (found := frame_columns(x)) is not None:
        return _from_frame([column for _, column in found], len(x), depth)
    if is_a(x, "pandas", "Series", "Index") or is_a(x, "pandas.api.extensions", "ExtensionArray"):
        return columns.from_pandas(x)
    if is_a(x, "pyarrow", "Array", "ChunkedArray"):
        return columns.from_arrow(x)
    if is_xarray(x):
        return unwrap(x.data, depth + 1)
    if is_recording(x):
        return unwrap(x.get_data(), depth + 1)
    if hasattr(type(x), "__dask_graph__") and x.__dask_graph__() is not None:
        require_memory(8 * x.size if is_dask(x) else 0, "computing x")
        return unwrap(x.compute(), depth + 1)
    if is_only_arrow(x):
        return unwrap(imported(x), depth + 1)
    try:
        # An `__array__` method may return a masked array, as that of a netCDF variable does.
        return _from_array(np.asanyarray(x))
    except ValueError as error:
        raise ValueError(
            f"x must be a series, or a batch of series of one length: {error}"
        ) from None


def _speaks_arrow(kind: type) -> bool:
    return hasattr(kind, "__arrow_c_stream__") or hasattr(kind, "__arrow_c_array__")


def is_only_arrow(x: Any) -> bool:
    """Whether `x` is best read as its Arrow export. That of a matrix may be a table."""
    is_array = hasattr(x, "__array__") and len(getattr(x, "shape", ())) > 1 and not is_frame(x)
    return _speaks_arrow(type(x)) and not is_array


def imported(x: Any) -> Any:
    """Arrow data of any library, as that of PyArrow, or of Polars where PyArrow is missing."""
    if find_spec("pyarrow") is None:
        series = pl.Series(x)
        return series.struct.unnest() if series.dtype == pl.Struct else series
    import pyarrow as pa

    return pa.chunked_array(x) if hasattr(x, "__arrow_c_stream__") else pa.array(x)


def frame_columns(x: Any) -> list[tuple[Any, Any]] | None:
    """The name and the content of each column, if `x` is a table of Polars, pandas or PyArrow."""
    if isinstance(x, pl.DataFrame):
        return list(x.to_dict().items())
    if is_a(x, "pandas", "DataFrame"):
        return list(x.items())
    if is_a(x, "pyarrow", "Table", "RecordBatch"):
        return list(zip(x.column_names, x.columns, strict=True))
    if is_a(x, "pyarrow", "Array", "ChunkedArray") and is_a(x.type, "pyarrow", "StructType"):
        return list(zip((field.name for field in x.type), x.flatten(), strict=True))
    return None


def members(x: Any) -> list[Any]:
    """The series of a batch whose lengths differ. A null list is an empty one."""
    if isinstance(x, Mapping):
        return list(x.values())
    if is_a(x, "pyarrow", "Array", "ChunkedArray"):
        x = (item.values for item in x)
    return [[] if item is None else item for item in x]


def _from_frame(found: Sequence[Any], rows: int, depth: int) -> Input:
    if not found:
        return Input(np.empty((rows, 0)), None)
    parts = [unwrap(column, depth + 1) for column in found]
    return stack(parts).viewed(lambda a: a.swapaxes(0, 1))


def _holds_containers(types: set[type]) -> bool:
    return any(
        (hasattr(kind, "__len__") or hasattr(kind, "__array__") or _speaks_arrow(kind))
        and not issubclass(kind, (str, bytes, Number, np.generic, type(np.ma.masked)))
        for kind in types
    )


def _from_sequence(x: Sequence[Any], depth: int) -> Input:
    if depth == 0:
        require_memory((50 if isinstance(x, range) else 16) * _points(x), "reading x")
    types: set[type] = set(map(type, x))
    if (values := _plain_numbers(x, types, depth)) is not None:
        return Input(values, None)
    if _holds_containers(types):
        return stack([unwrap(item, depth + 1) for item in x])
    return Input(np.fromiter(x, object, len(x)), None)


def _plain_numbers(x: Sequence[Any], types: set[type], depth: int) -> NDArray[Any] | None:
    """A short cut for what NumPy reads without loss: lists of numbers, or arrays of one type."""
    if types == {np.ndarray}:
        (dtype, _), *others = {(row.dtype, row.shape) for row in x}
        if others or dtype.kind == "O":
            return None
        require_memory(len(x) * x[0].nbytes, "joining the parts of x")
        return np.array(x)
    items = x
    while types and types <= {list, tuple} and depth < _DEEPEST:
        if len(set(map(len, items))) > 1:
            return None
        items, depth = list(chain.from_iterable(items)), depth + 1
        types = set(map(type, items))
    # NumPy counts a timedelta among its integers.
    if np.timedelta64 in types or not all(issubclass(kind, _PLAIN) for kind in types):
        return None
    values = np.array(x)
    floats_only = all(issubclass(kind, float | np.floating) for kind in types)
    return values if floats_only or values.dtype.kind != "f" or not may_be_rounded(values) else None


def _points(x: Any) -> int:
    """The points in nested sequences, if all are like the first. Rows may be one shared list."""
    points = 1
    for _ in range(_DEEPEST):
        if not isinstance(x, Sequence) or isinstance(x, _FLAT) or not x:
            break
        points, x = points * len(x), x[0]
    return points
