"""No container loses a gap, rounds an integer or has its axes taken for granted."""

import collections
import datetime as dt
import warnings
from decimal import Decimal
from zoneinfo import ZoneInfo

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import reference
import xarray as xr

import gpe

BIG = [2**60 + 3, 2**60 + 2, None, 2**60 + 1]
MASKED = np.ma.array([2**60 + 3, 2**60 + 2, 99, 2**60 + 1], mask=[0, 0, 1, 0])
GAPPED_TIMES = np.array([3, 2, None, 1], "M8[s]")


class OwnSeries(pd.Series):
    pass


class OwnPolarsSeries(pl.Series):
    pass


class SpeaksArrow:
    def __init__(self, data):
        self.data = data

    def __arrow_c_stream__(self, requested_schema=None):
        return self.data.__arrow_c_stream__(requested_schema)


class GivesMasked:
    def __array__(self, dtype=None, copy=None):
        return MASKED


#: Each falls three times, and has a gap.
FALLING = {
    "list": BIG,
    "masked": MASKED,
    "masked items": list(MASKED),
    "masked items without dimensions": [np.ma.array(v or 0, mask=v is None) for v in BIG],
    "__array__": GivesMasked(),
    "Polars": pl.Series(BIG),
    "Polars subclass": OwnPolarsSeries(BIG),
    "pandas subclass": OwnSeries(BIG, dtype="Int64"),
    "pandas label columns": pd.Series(BIG, ["a", "columns", "array", "items"], "Int64"),
    "pandas index": pd.Index(BIG, "Int64"),
    "pandas sparse times": pd.Series(pd.arrays.SparseArray(GAPPED_TIMES)),
    "pandas sparse integers": pd.Series(
        pd.arrays.SparseArray(np.array([v or np.nan for v in BIG], object))
    ).astype(pd.SparseDtype(np.int64, np.nan)),
    "pandas periods": pd.Series(GAPPED_TIMES).dt.to_period("s"),
    "Arrow": pa.array(BIG),
    "Arrow slice": pa.array([0, *BIG])[1:],
    "Arrow dictionary": pa.array(BIG).dictionary_encode(),
    "Arrow protocol": SpeaksArrow(pa.chunked_array([BIG[:1], BIG[1:]])),
    **{
        f"Arrow {kind}": pa.array([3, 2, None, 1], kind)
        for kind in (
            *(pa.timestamp("us", "+05:30"), pa.timestamp("s"), pa.duration("s"), pa.uint8()),
            *(pa.date32(), pa.time32("s"), pa.time64("ns"), pa.float32()),
        )
    },
    "Arrow decimal256": pa.array([v and Decimal(v + 10**60) for v in BIG], pa.decimal256(70, 2)),
    "Dask": da.from_array(MASKED, 2, asarray=False),
    "xarray": xr.DataArray(pd.array(BIG, "Int64")),
    "times in several units": [
        *(np.datetime64("3000", "Y"), np.datetime64("2020-01-01", "ns")),
        *(np.datetime64("NaT"), np.datetime64("1000-01-01", "D")),
    ],
}


def objects(*items):
    return np.fromiter(items, object, len(items))


@pytest.mark.parametrize("name", FALLING)
def test_a_series_is_the_same_in_any_nesting(name):
    x = FALLING[name]
    nestings = [
        (x, ()),
        ([x, x], (2,)),
        ([[x, x], (x, x)], (2, 2)),
        (collections.deque([x]), (1,)),
        (objects(x, x, x), (3,)),
        (pd.Series(objects(x, x)), (2,)),
    ]
    for nested, batch in nestings:
        counts = np.asarray(gpe.profile(nested, 2, nan_policy="omit"))
        assert counts.tolist() == np.broadcast_to([0, 3], (*batch, 2)).tolist()


def test_rows_of_different_types_are_not_rounded_to_one():
    rows = [MASKED, [0.3, 0.2, np.nan, 0.1], pa.array(BIG, pa.uint64()), pl.Series([None] * 4)]
    assert gpe.profile(rows, 2, nan_policy="omit").tolist() == [[0, 3]] * 3 + [[0, 0]]
    with pytest.raises(TypeError, match="mix times with other types"):
        gpe.profile([MASKED, GAPPED_TIMES], 2)


def test_arrow_data_is_read_without_pyarrow_too():
    code = """
        import sys
        sys.modules["pyarrow"] = None
        import gpe, polars as pl
        class Foreign:
            def __arrow_c_stream__(self, requested_schema=None):
                return pl.Series([2**60 + 3, 2**60 + 2, None, 2**60 + 1]).__arrow_c_stream__()
        print(gpe.profile(Foreign(), 2, nan_policy="omit"))
        """
    assert reference.run_python(code).strip() == "[0 3]"


def test_nesting_without_end_is_refused():
    loop, doubled = [], [1, 2]
    loop.append(loop)
    for _ in range(30):
        doubled = [doubled] * 4
    with pytest.raises(ValueError, match="contain itself"):
        gpe.entropy(loop, 2)
    with pytest.raises(gpe.LimitError):
        gpe.entropy(doubled, 2)


@pytest.mark.parametrize("library", [pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize("year", [2020, 3000])
def test_time_columns_in_different_units(library, year):
    coarse = np.array([f"{year}-01-01", "2000-01-01", "NaT", "1999-01-01"], "M8[ms]")
    fine = np.datetime64("2000-01-01", "ns") + np.array([1, 2, 3, 4])
    frame = library({"a": coarse, "b": fine})
    assert gpe.profile(frame, 2, axis=0, nan_policy="omit").tolist() == [[0, 3], [6, 0]]
    across = gpe.profile(frame, 2, axis=1, nan_policy="omit")
    assert across.tolist() == [[0, 1], [1, 0], [0, 0], [1, 0]]


def test_python_times_keep_their_order_when_the_clocks_go_back():
    start, zone = dt.datetime(2021, 10, 31, tzinfo=dt.UTC), ZoneInfo("Europe/Berlin")
    times = [(start + dt.timedelta(minutes=20 * i)).astimezone(zone) for i in range(7)]
    assert gpe.profile(times, 2).tolist() == [21, 0]
    with pytest.raises(TypeError, match="cannot be compared"):
        gpe.profile([*times, dt.datetime(2022, 1, 1)], 2)


TABLE = dict(zip("abc", np.random.default_rng(0).normal(size=(3, 500)), strict=True))


@pytest.mark.parametrize("library", [pd.DataFrame, pl.DataFrame, pa.table, pa.record_batch])
def test_a_frame_without_an_axis_warns(library):
    frame, matrix = library(TABLE), np.column_stack(list(TABLE.values()))
    calls = [
        lambda x, **axis: gpe.pe(x, 3, **axis),
        lambda x, **axis: gpe.profiles(x, 2, **axis)[2],
        lambda x, **axis: gpe.rolling(x, 2, 3, **axis),
        lambda x, **axis: gpe.multiscale(x, 2, [1], **axis),
        lambda x, **axis: gpe.scan_windows(x, 2, [3], **axis).mean,
        lambda x, **axis: gpe.randomness_test(x, 2, n_resamples=3, seed=0, **axis).pvalue,
    ]
    for call in calls:
        with pytest.warns(UserWarning, match="axis=0") as caught:
            np.testing.assert_array_equal(call(frame), call(matrix))
        assert caught[0].filename == __file__
        with warnings.catch_warnings(action="error"):
            for axis in (0, -1):
                np.testing.assert_array_equal(call(frame, axis=axis), call(matrix, axis=axis))
    with pytest.warns(UserWarning, match="list of its columns"):
        gpe.Stream(2, 3, channels=len(frame)).update(frame)


@pytest.mark.parametrize("wrap", [np.asarray, da.from_array])
def test_a_short_series_names_the_axis_that_is_long_enough(wrap):
    calls = [
        lambda x, axis: gpe.pe(x, 4, axis=axis),
        lambda x, axis: gpe.rolling(x, 2, 30, axis=axis),
        lambda x, axis: gpe.multiscale(x, 2, [5], axis=axis),
        lambda x, axis: gpe.scan_windows(x, 3, axis=axis),
        lambda x, axis: gpe.randomness_test(x, 2, window=9, axis=axis),
    ]
    for call in calls:
        for shape, axis, long in [((500, 3), -1, 0), ((3, 2, 500), 0, 2)]:
            with pytest.raises(ValueError, match=f"Axis {long} has 500 points.*axis={long}"):
                call(wrap(np.zeros(shape)), axis)
        with pytest.raises(ValueError, match="3 points") as error:
            call(wrap(np.zeros((2, 3))), -1)
        assert "Axis" not in str(error.value)


def test_an_array_is_read_as_one_whatever_else_it_offers():
    x = np.random.default_rng(0).normal(size=(4, 2, 50))

    class AlsoArrow:
        shape = x.shape

        def __array__(self, dtype=None, copy=None):
            return x

        def __arrow_c_stream__(self, requested_schema=None):
            return pa.table({"value": x.ravel()}).__arrow_c_stream__(requested_schema)

    labelled = xr.DataArray(x, coords={"trial": range(4), "ch": [0, 1], "t": range(50)})
    turned = np.ascontiguousarray(x.swapaxes(1, 2)).swapaxes(1, 2)
    tensors = [pa.FixedShapeTensorArray.from_numpy_ndarray(own) for own in (x, turned)]
    for given in (
        labelled,
        labelled.variable,
        AlsoArrow(),
        *tensors,
        pa.chunked_array(tensors[:1]),
    ):
        np.testing.assert_array_equal(gpe.pe(given, 3), gpe.pe(x, 3), strict=True)
    assert gpe.pe(labelled[0, 0], 3) == gpe.pe(x[0, 0], 3)
    with pytest.warns(UserWarning, match="not along 'time'"):
        gpe.pe(labelled.rename(trial="time"), 3)


def test_an_ordered_dictionary_is_refused():
    ordered = pa.DictionaryArray.from_arrays([0, 1, 2], [30, 10, 20], ordered=True)
    for given in (
        ordered,
        pa.chunked_array([ordered]),
        pd.Series(pd.arrays.ArrowExtensionArray(ordered)),
    ):
        with pytest.raises(TypeError, match="categories"):
            gpe.pe(given, 2)


def test_a_colour_image_gets_a_warning():
    image = np.random.default_rng(0).normal(size=(20, 30, 3))
    with pytest.warns(UserWarning, match="3 colours"):
        gpe.pe2d(image)
    with warnings.catch_warnings(action="error"):
        assert gpe.pe2d(np.moveaxis(image, -1, 0)).shape == (3,)
