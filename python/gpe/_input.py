"""Anything array-like becomes an array that the core reads in place, with time as its last axis."""

import datetime
import sys
from collections.abc import Callable
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from gpe._checks import integer
from gpe._config import require_memory


class Input(NamedTuple):
    """Values in a type that the core compares, and where they are masked."""

    values: NDArray[Any]
    mask: NDArray[np.bool_] | None

    def viewed(self, view: Callable[[NDArray[Any]], NDArray[Any]]) -> "Input":
        """The same `view` of the values and of their mask."""
        return Input(view(self.values), None if self.mask is None else view(self.mask))


def is_dask(x: Any) -> bool:
    """Whether `x` is a Dask array, without importing Dask."""
    return isinstance(x, getattr(sys.modules.get("dask.array"), "Array", ()))


def time_axis(axis: int, ndim: int) -> int:
    """`axis`, counted from the front."""
    if ndim == 0:
        raise TypeError("x must be a series or a batch of series, got a single value")
    return integer("axis", axis, -ndim, ndim - 1, f"x has {ndim} dimensions") % ndim


def read(x: Any, axis: int = -1, *, sizes: bool = False) -> Input:
    """`x` with `axis` last. Ranks may stand in for values, unless their `sizes` matter."""
    values, mask = (x, None) if type(x) is np.ndarray else _unwrap(x)
    axis = time_axis(axis, values.ndim)
    if values.dtype.kind not in "biufmM" or values.itemsize > 8:
        values, mask = _convert(values, mask, sizes)
    data = Input(values, mask)
    return data if axis == values.ndim - 1 else data.viewed(lambda a: np.moveaxis(a, axis, -1))


def _unwrap(x: Any) -> Input:
    """The array behind a container, without a detour through floats."""
    library = type(x).__module__.partition(".")[0]
    if isinstance(x, np.ma.MaskedArray):
        mask = np.ma.getmask(x)
        return Input(np.asarray(x.data), mask if isinstance(mask, np.ndarray) else None)
    if isinstance(x, pl.Expr | pl.LazyFrame):
        raise TypeError("x is lazy Polars data; use the expression pl.col(...).gpe instead")
    if library == "pyarrow" and hasattr(x, "__len__"):
        x = pl.from_arrow(x)
    if isinstance(x, pl.DataFrame):
        return _stack([_from_polars(column) for column in x.get_columns()], x.height)
    if isinstance(x, pl.Series):
        return _from_polars(x)
    if library == "pandas" and hasattr(x, "columns"):
        return _stack([_from_pandas(column) for _, column in x.items()], len(x))
    if library == "pandas" and hasattr(x, "dtype"):
        return _from_pandas(x)
    if isinstance(x, range):
        require_memory(50 * len(x), "reading x")
    try:
        values = np.asarray(x)
    except ValueError as error:
        raise ValueError(
            f"x must be a series, or a batch of series of one length: {error}"
        ) from None
    if isinstance(x, list | tuple):
        if values.ndim > 1 and any(map(np.ma.isMaskedArray, x)):
            return _unwrap(np.ma.stack(x))
        if values.dtype.kind == "f" and _may_be_rounded(values):
            values = np.array(x, dtype=object)
    return Input(values, None)


def _may_be_rounded(values: NDArray[Any]) -> bool:
    """Whether some of these floats could have come from integers that they do not equal."""
    return values.itemsize == 8 and bool(((np.abs(values) >= 2**53) & np.isfinite(values)).any())


def _from_polars(series: pl.Series) -> Input:
    dtype = series.dtype
    if isinstance(dtype, pl.List | pl.Array):
        lengths = series.cast(pl.List(dtype.inner)).list.len()
        if lengths.null_count() or lengths.n_unique() > 1:
            raise ValueError("the lists of x differ in length; use the expression pl.col(...).gpe")
        length: int = lengths[0] if len(series) else 0
        flat = _from_polars(series.explode() if length else series.clear().explode().clear())
        return flat.viewed(lambda a: a.reshape(len(series), length, *a.shape[1:]))
    if dtype == pl.Null:
        return Input(np.full(len(series), np.nan), None)
    if not (dtype.is_numeric() or dtype.is_temporal() or dtype == pl.Boolean):
        raise _unordered(dtype)
    if dtype.is_decimal() or "128" in str(dtype):
        return Input(np.array(series.to_list(), dtype=object), None)
    mask = series.is_null().to_numpy() if series.null_count() else None
    if dtype == pl.Time:
        series = series.to_physical()
    if mask is not None and not series.dtype.is_temporal():
        series = series.fill_null(strategy="zero")
    return Input(series.to_numpy(), mask)


def _from_pandas(series: Any) -> Input:
    dtype = series.dtype
    if isinstance(dtype, np.dtype):
        return Input(np.asarray(series), None)
    if dtype.name == "category":
        raise _unordered("category")
    if hasattr(dtype, "pyarrow_dtype"):
        return _unwrap(sys.modules["pyarrow"].array(series))
    array = getattr(series, "array", series)
    if hasattr(dtype, "numpy_dtype") and dtype.kind in "biuf":
        zero = dtype.numpy_dtype.type(0)
        return Input(array.to_numpy(dtype.numpy_dtype, na_value=zero), np.asarray(array.isna()))
    if dtype.kind == "M":
        return Input(np.asarray(array.tz_convert(None)), None)
    if hasattr(array, "asi8"):
        return Input(array.asi8, np.asarray(array.isna()))
    return Input(np.asarray(array), None)


def _stack(columns: list[Input], length: int) -> Input:
    """The columns of a table side by side. Where their types differ, none is rounded to another."""
    if not columns:
        return Input(np.empty((length, 0)), None)
    arrays = [column.values for column in columns]
    if len({array.dtype for array in arrays}) > 1:
        if any(array.dtype.kind in "mM" for array in arrays):
            raise TypeError("the columns of x mix times with other types; pass them separately")
        if any(a.dtype.kind in "iu" and _may_be_rounded(a.astype(float)) for a in arrays):
            arrays = [array.astype(object) for array in arrays]
    masks = [np.zeros(c.values.shape, bool) if c.mask is None else c.mask for c in columns]
    return Input(np.stack(arrays, axis=1), np.stack(masks, axis=1))


def _unordered(kind: object) -> TypeError:
    return TypeError(
        f"x must hold real numbers, booleans or times, got {kind}. "
        "Cast text to numbers first, and take the real part or size of complex values"
    )


def _convert(values: NDArray[Any], mask: NDArray[np.bool_] | None, sizes: bool) -> Input:
    """Long doubles and objects, in a type that keeps their order: a number if exact, else ranks."""
    if values.dtype.kind not in "fO":
        raise _unordered(f"dtype {values.dtype}")
    require_memory(120 * values.size, f"converting x from dtype {values.dtype}")
    missing = np.zeros(values.shape, bool) if mask is None else mask.copy()
    if values.dtype.kind == "O":
        missing[~missing] = [_is_missing(value) for value in values[~missing]]
        present = _from_objects(values[~missing].tolist())
    else:
        missing |= np.isnan(values)
        present = values[~missing]
    if present.dtype.kind == "O" or present.itemsize > 8:
        present = _narrow(present, sizes)
    converted = np.zeros(values.shape, present.dtype)
    converted[~missing] = present
    return Input(converted, missing)


def _is_missing(value: Any) -> bool:
    pandas = sys.modules.get("pandas")
    if value is None or value is np.ma.masked or (pandas is not None and value is pandas.NA):
        return True
    if isinstance(value, Decimal):
        return value.is_nan()
    if isinstance(value, _NUMBERS + _TIMES):
        return bool(value != value)
    raise _unordered(f"{value!r} of type {type(value).__name__}")


_NUMBERS = (Real, Decimal, np.bool_)
_TIMES = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64)


def _from_objects(values: list[Any]) -> NDArray[Any]:
    """Integers in a 64-bit type if they fit one, and else objects that compare exactly."""
    # A NumPy integer would be rounded when it is compared with a float.
    values = [
        v.item() if isinstance(v, np.number | np.bool_) and not isinstance(v, _TIMES) else v
        for v in values
    ]
    if all(isinstance(value, Integral) and not isinstance(value, _TIMES) for value in values):
        for dtype in (np.int64, np.uint64):
            limits = np.iinfo(dtype)
            if limits.min <= min(values, default=0) and max(values, default=0) <= limits.max:
                return np.array(values, dtype)
    return np.array(values, dtype=object)


def _narrow(present: NDArray[Any], sizes: bool) -> NDArray[Any]:
    """The floats that equal `present`, or failing that its ranks."""
    floats = None
    if present.dtype != object or not any(isinstance(value, _TIMES) for value in present):
        try:
            with np.errstate(over="ignore"):
                floats = present.astype(np.float64)
        except OverflowError:
            pass
    if floats is not None and (floats.astype(present.dtype) == present).all():
        return floats
    try:
        distinct, ranks = np.unique(present, return_inverse=True)
    except TypeError as error:
        raise TypeError(f"the values of x cannot be compared: {error}") from None
    if not sizes:
        return ranks
    if floats is None or len(np.unique(floats)) < len(distinct):
        raise TypeError(
            "this call needs the sizes of the values as float64, which cannot tell those of x "
            "apart; cast x to the type that you mean first"
        )
    return floats
