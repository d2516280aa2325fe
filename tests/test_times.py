"""Strides and segments in time, float times, calendars, and times in unusual containers."""

import datetime as dt

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute
import pytest
import reference
import xarray as xr
from reference import assert_same_bits

import gpe
import gpe.pandas

X = reference.series("random", 400)
BERLIN = pd.date_range("2021-03-26", periods=400, freq="37min", tz="Europe/Berlin")


def sizes(by, window, **options):
    """The points in each window, from its number of pairs."""
    pairs = gpe.rolling_profile(
        np.zeros(len(by) if hasattr(by, "__len__") else 400), 2, window, by=by, **options
    )[:, 0].astype(float)
    return np.where(pairs > 0, (1 + np.sqrt(1 + 8 * pairs)) / 2, pairs).tolist()


@pytest.mark.parametrize(
    "times",
    [
        np.arange(400) / 100,
        np.arange(400) * 0.01 + 1.7e9,
        np.linspace(-2, 1.99, 400),
        np.full(400, 0.01).cumsum(),
        (np.arange(400) / 100).astype("f4"),
    ],
)
@pytest.mark.parametrize("closed", ["right", "left", "both", "none"])
@pytest.mark.parametrize("center", [False, True])
def test_a_float_time_within_rounding_of_an_edge_is_on_it(times, closed, center):
    options = {"closed": closed, "center": center, "full": True}
    np.testing.assert_array_equal(
        sizes(times, 0.3, **options), sizes(np.arange(400), 30, **options)
    )
    in_polars = pl.Series(X).gpe.rolling(3, 0.3, by=times, **options)
    assert_same_bits(in_polars, gpe.rolling(X, 3, 30, by=np.arange(400), **options))


def test_rounding_decides_no_other_edge_and_merges_no_distinct_times():
    times, steps = np.arange(400) * 0.01, np.arange(400)
    assert sizes(times, 0.3, at=steps[::7] / 100) == sizes(steps, 30, at=steps[::7])
    assert sizes(times, 0.3, stride=0.1) == sizes(steps, 30, at=steps[::10])
    assert sizes(steps, 0.1 * 30) == sizes(steps, 3)
    tenths = [(a / 10, a / 10 + 0.7) for a in range(30)]
    expected = gpe.pe(X, 3, segments=[(10 * a, 10 * a + 70) for a in range(30)])
    assert_same_bits(gpe.pe(X, 3, by=times, segments=tenths), expected)
    assert sizes([0.1 + 1e-10, 0.2, 0.4], 0.3) == [0, 2, 3]
    assert sizes(steps + 2.0**52, 30) == sizes(steps, 30)


@pytest.mark.parametrize("zone", [None, "Europe/Berlin", "Asia/Kolkata", "America/Santiago"])
@pytest.mark.parametrize(
    ("stride", "step"),
    [
        ("1m", "7s"),
        ("1h", "11min"),
        ("7m", "1min"),
        ("1d", "9h"),
        ("1w", "1D"),
        ("1mo", "3D"),
        ("1q", "5D"),
    ],
)
def test_a_stride_in_time_ends_windows_on_its_whole_multiples(zone, stride, step):
    times = pd.date_range("2021-03-25 10:03:21", periods=400, freq=step, tz="UTC").tz_convert(zone)
    first, last = pl.Series(times[[0, -1]]).dt.replace_time_zone(None)
    start = pl.Series([first]).dt.truncate(stride)[0]
    local = pd.DatetimeIndex(pl.datetime_range(start, last, stride, eager=True).to_numpy())
    if stride[-1] in "mh" and zone is not None:
        # Steps of one length go on evenly through a clock change.
        local = pd.date_range(
            local[:1].tz_localize(zone)[0], times[-1], freq=stride.replace("m", "min")
        )
    elif zone is not None:
        local = local.tz_localize(zone, ambiguous=[True] * len(local), nonexistent="shift_forward")
    moments = local[local >= times[0]]
    order = np.random.default_rng(0).permutation(400)
    got = gpe.rolling(X[order], 3, f"5{stride[1:]}", by=times[order], stride=stride)
    assert_same_bits(got, gpe.rolling(X, 3, f"5{stride[1:]}", by=times, at=moments))
    assert list(pd.Series(X, times).gpe.rolling(3, "1h", stride=stride).index) == list(moments)


def test_strides_of_numbers_and_durations():
    steps = np.arange(400) * 3 + 5
    expected = gpe.rolling(X, 3, 50, by=steps, at=np.arange(20, 1203, 20))
    assert_same_bits(gpe.rolling(X, 3, 50, by=steps, stride=20.0), expected)
    assert_same_bits(gpe.rolling(X, 3, "50i", by=steps, stride="20i"), expected)
    assert_same_bits(gpe.rolling(X, 3, "50s", by=steps.astype("m8[s]"), stride="20s"), expected)
    assert gpe.rolling([], 3, "5m", by=np.array([], "M8[s]"), stride="1m").shape == (0,)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"stride": 60}, ValueError, "Write '60s'"),
        ({"stride": 60.0}, ValueError, "stride must be a duration"),
        ({"stride": "1m", "at": BERLIN[:1]}, ValueError, "either at or a stride"),
        ({"stride": "1mo1h"}, ValueError, "no other unit"),
        ({"stride": "1ns"}, gpe.LimitError, "max_bytes"),
        ({"stride": "0m"}, ValueError, "stride must be a positive duration"),
        ({"stride": "1m", "by": None, "window": 9}, TypeError, "needs the times"),
    ],
)
def test_bad_strides(options, error, message):
    with pytest.raises(error, match=message):
        gpe.rolling(X, 3, **{"window": "5h", "by": BERLIN} | options)


def test_segments_in_time():
    order = np.random.default_rng(0).permutation(400)
    second = pd.Timedelta("1s")
    pairs = [(BERLIN[5], BERLIN[90]), (BERLIN[5] + second, BERLIN[90] + second), (BERLIN[9],) * 2]
    expected = gpe.entropy(X, 3, segments=[(5, 90), (6, 91), (9, 9)])
    as_text = [(a.isoformat(), b.isoformat()) for a, b in pairs]
    for segments in (
        pairs,
        as_text,
        pd.DataFrame(pairs),
        pd.IntervalIndex.from_tuples(pairs, "left"),
    ):
        assert_same_bits(gpe.entropy(X[order], 3, by=BERLIN[order], segments=segments), expected)
    labelled = pd.Series(X, BERLIN).gpe.entropy(3, segments=pairs)
    assert labelled[pairs[1]] == expected[1]
    spoilt = pl.DataFrame({"x": np.where(np.arange(400) == 5, np.nan, X), "t": BERLIN})[order]
    got = spoilt.select(pl.col("x").gpe.entropy(3, by="t", segments=pairs))["x"].to_list()
    assert repr(got) == repr([np.nan, float(expected[1]), None])
    with pytest.raises(ValueError, match=f"position {order.tolist().index(5)}"):
        gpe.profile(spoilt["x"], 3, by=spoilt["t"], segments=pairs)
    with pytest.raises(ValueError, match="start <= stop"):
        gpe.entropy(X, 3, by=BERLIN, segments=[pairs[0][::-1]])
    with pytest.raises(TypeError, match="segments must hold datetimes with a time zone"):
        gpe.entropy(X, 3, by=BERLIN, segments=[(0, 9)])
    with pytest.raises(TypeError, match="as `by`"):
        gpe.entropy(X, 3, segments=pairs)
    with pytest.raises(TypeError, match="by needs a window or segments"):
        gpe.entropy(X, 3, by=BERLIN)


@pytest.mark.skipif(pl.__version__ < "2", reason="older Polars refuses ambiguous times")
@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Santiago", "Australia/Lord_Howe"])
@pytest.mark.parametrize("window", ["1d", "1w", "1mo", "7mo", "1mo1d3h"])
def test_the_calendar_is_that_of_polars(zone, window):
    times = pl.datetime_range(dt.date(2020, 8, 1), dt.date(2021, 12, 1), "30m", eager=True)
    times = times.dt.convert_time_zone(zone)
    x = reference.series("random", len(times))
    assert_same_bits(
        gpe.rolling_pe(x, 3, window, by=times), pl.Series(x).gpe.rolling_pe(3, window, by=times)
    )


class OnlyTheProtocol:
    def __arrow_c_array__(self, requested_schema=None):
        return pa.array(BERLIN).__arrow_c_array__(requested_schema)


@pytest.mark.parametrize(
    "by",
    [
        pa.array(BERLIN).dictionary_encode(),
        pa.compute.run_end_encode(pa.array(BERLIN)),
        pd.Series(pd.arrays.ArrowExtensionArray(pa.array(BERLIN).dictionary_encode())),
        OnlyTheProtocol(),
        xr.DataArray(X, {"t": BERLIN})["t"],
        xr.DataArray(BERLIN).rename("when"),
    ],
    ids=lambda by: type(by).__name__,
)
def test_a_zone_survives_any_container(by):
    assert sizes(by, "1d") == sizes(BERLIN, "1d") != sizes(BERLIN.tz_convert(None), "1d")


def test_ranges_periods_and_text_serve_as_times():
    series, days = pd.Series(X[:6], list("abcdef")), pd.period_range("2024-02-27", periods=6)
    expected = gpe.rolling(X[:6], 2, 3, by=np.arange(6))
    assert_same_bits(gpe.rolling(X[:6], 2, 3, by=range(6)), expected)
    assert_same_bits(series.gpe.rolling(2, 3, by=range(6)).to_numpy(), expected)
    text = days.astype(str)
    for by in (
        days,
        pd.Series(days),
        list(days),
        text,
        list(text),
        pl.Series(list(text)),
        pa.array(text),
    ):
        assert_same_bits(gpe.rolling(X[:6], 2, "3d", by=by), expected)
    frame = pd.DataFrame({"x": X[:6], "day": days})
    assert_same_bits(frame.gpe.rolling(2, "3D", by="day")["x"].to_numpy(), expected)
    for by in ([1, pd.NA, 3], [BERLIN[0], pd.NA, BERLIN[1]], pd.array([1, None, 3])):
        with pytest.raises(ValueError, match="`by` has a missing value at position 1"):
            gpe.rolling(X[:3], 2, 3, by=by)
    with pytest.raises(TypeError, match="by holds the text '01/02/2024'"):
        gpe.rolling(X[:1], 2, "3d", by=["01/02/2024"])
