"""The accessor gives the bits of NumPy, with pandas' labels."""

import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest
import reference
from pandas.testing import assert_frame_equal, assert_series_equal
from reference import assert_same_bits

import gpe
import gpe.pandas

INDEX = pd.date_range("2024-01-01", periods=60, freq="37s", name="t")
FRAME = pd.DataFrame({"a": reference.series("random", 60), "b": reference.ecg()[:60]}, INDEX)
A = FRAME["a"]


@pytest.mark.parametrize("name", ["rolling", "rolling_pe", "rolling_ctpe"])
def test_rolling_keeps_the_index_and_the_names(name):
    function = getattr(gpe, name)
    expected = pd.DataFrame(function(FRAME, 3, 9, pad=True, axis=0), INDEX, FRAME.columns)
    assert_frame_equal(getattr(FRAME.gpe, name)(3, 9), expected, check_exact=True)
    assert_series_equal(getattr(A.gpe, name)(k=3, window=9), expected["a"], check_exact=True)
    for window in ("5min", "5m", "300s", pd.Timedelta(minutes=5), "5 minutes"):
        assert_same_bits(getattr(A.gpe, name)(3, window).to_numpy(), function(A, 3, "5m", by=INDEX))


def test_times_from_a_column_and_moments():
    expected = FRAME.gpe.rolling(3, "5min")
    got = FRAME.reset_index().gpe.rolling(3, "5min", by="t")
    assert_frame_equal(got, expected.reset_index(drop=True))
    assert_frame_equal(
        FRAME.gpe.rolling(3, "5min", at=INDEX[::-7]), expected[::-7], check_freq=False
    )
    assert_series_equal(
        A.gpe.rolling(3, 9, at=[20, 10]), A.gpe.rolling(3, 9).iloc[[20, 10]], check_freq=False
    )
    assert_series_equal(A.gpe.rolling(3, "1D"), A.gpe.rolling(3, "24h"))


def test_whole_series_results_are_labelled():
    assert A.gpe.entropy(3) == gpe.entropy(A, 3)
    assert FRAME.gpe.pe(3, 2).to_dict() == {name: gpe.pe(FRAME[name], 3, 2) for name in "ab"}
    assert A.gpe.profile(3)["132"] == gpe.profile(A, 3)[1]
    assert FRAME.gpe.pe_profile(3).loc["321", "b"] == gpe.pe_profile(FRAME["b"], 3)[5]
    assert A.gpe.profiles(3)[2].tolist() == gpe.profile(A, 2).tolist()
    assert A.gpe.corner_tree_counts(3).tolist() == gpe.corner_tree_counts(A, 3).tolist()
    assert FRAME.gpe.multiscale(3, [1, 4]).loc[4, "a"] == gpe.multiscale(A, 3, [4])[0]
    assert A.gpe.transitions(2)["12", "21"] == gpe.transitions(A, 2)[0, 1]
    assert A.gpe.features()["pe_k4_delay1"] == gpe.pe(A, 4)
    assert FRAME.gpe.distance(A, 3).tolist() == [0, gpe.distance(FRAME["b"], A, 3)]
    assert FRAME.gpe.pe2d() == gpe.pe2d(FRAME.to_numpy())
    assert FRAME.gpe.entropy(3, pool=True) == gpe.entropy(FRAME, 3, axis=0, pool=1)
    assert A.gpe.entropy(3, segments=[(0, 9), (5, 30)])[5, 30] == gpe.entropy(A[5:30], 3)


def test_tables_have_a_row_for_each_row():
    counts = FRAME.gpe.rolling_profile(3, 9, stride=2)
    assert counts.index.equals(INDEX)
    assert_same_bits(counts["b"].to_numpy()[8::2], gpe.rolling_profile(FRAME["b"], 3, 9)[::2] * 1.0)
    assert counts["b"].iloc[[0, 9]].isna().all(axis=None)
    table = FRAME.gpe.features(window=9)
    assert_series_equal(table["a", "gpe_k3"], A.gpe.rolling(3, 9), check_names=False)
    timed = A.gpe.features(window="5min", center=True)["gpe_k4"]
    assert_series_equal(timed, A.gpe.rolling(4, "5min", center=True), check_names=False)
    assert A.gpe.symbols(3).tolist() == [-1, -1, *gpe.symbols(A, 3)]


def test_groups_that_are_too_short_give_nan():
    groups = A.groupby(np.repeat(["long", "short", "other"], [40, 2, 18]))
    expected = np.concatenate(
        [gpe.rolling(A[a:b], 3, 9, pad=True) for a, b in [(0, 40), (40, 42), (42, 60)]]
    )
    assert_same_bits(groups.transform(lambda own: own.gpe.rolling(3, 9)).to_numpy(), expected)
    whole = groups.apply(lambda own: own.gpe.entropy(3))
    assert_same_bits(whole.to_numpy(), [gpe.entropy(A[:40], 3), gpe.entropy(A[42:], 3), np.nan])
    assert groups.transform(lambda own: own.gpe.pe(3)).isna().sum() == 2
    for method in (
        lambda own: own.gpe.profile(3),
        lambda own: own.gpe.features(),
        lambda own: own.gpe.features(window=9),
        lambda own: own.gpe.rolling_profile(3, 9),
    ):
        result = groups.apply(method)
        assert result.loc["short"].isna().all(axis=None)
        assert not result.loc["long"].iloc[-1:].isna().any(axis=None)
    assert A[:0].gpe.rolling(3, "5min").empty


def test_mistakes_are_named():
    with pytest.raises(AttributeError, match="rolling_pe"):
        A.gpe.roling(3, 9)
    with pytest.raises(TypeError, match="takes no axis"):
        FRAME.gpe.entropy(3, axis=0)
    with pytest.raises(ValueError, match="`by` holds integers"):
        A.reset_index(drop=True).gpe.rolling(3, "5min")
    with pytest.raises(ValueError, match="positive duration"):
        A.gpe.rolling(3, "soon")


def test_a_polars_series_has_the_namespace_too():
    series = pl.Series("a", A.to_numpy())
    assert_same_bits(series.gpe.rolling(3, 9), gpe.rolling(A, 3, 9, pad=True))
    assert series.gpe.rolling(3, 9).name == "a"
    assert series.gpe.entropy(3) == gpe.entropy(A, 3)
    assert series.gpe.distance(-series, 3) == gpe.distance(A, -A, 3)
    by_time = series.gpe.rolling_by(pl.Series(INDEX.to_numpy()), 3, "5m")
    assert_same_bits(by_time, gpe.rolling(A, 3, "5m", by=INDEX))
    assert pl.Series([[1, 2, 3], [4, 1, 2, 3]]).gpe.entropy(2).to_list() == [0, 1]


def test_a_series_of_times_is_aligned_on_the_index():
    frame = FRAME.reset_index().sample(frac=1, random_state=0)
    expected = A.gpe.rolling(3, "5min").to_numpy()[frame.index]
    assert_same_bits(
        frame["a"].gpe.rolling(3, "5min", by=frame["t"].sort_index()).to_numpy(), expected
    )
    by_group = (
        frame["a"]
        .groupby(frame.index % 2)
        .transform(lambda own: own.gpe.rolling(3, "5min", by=frame["t"]))
    )
    assert_same_bits(
        by_group.sort_index()[::2].to_numpy(), A[::2].gpe.rolling(3, "5min").to_numpy()
    )
    for by in (frame["t"][1:], frame["t"].set_axis(frame.index + 100), pd.concat([frame["t"]] * 2)):
        with pytest.raises(ValueError, match="by is aligned on the index"):
            frame["a"].gpe.rolling(3, "5min", by=by)
    assert (A.gpe.distance(A[::-1], 3, window=9)[8:] == 0).all()


def test_short_series_and_first_windows_are_as_in_polars():
    series = pd.Series([1, 3, 2, 5, 4, 0])
    got = series.gpe.features(k=3, delay=(1, 3))
    assert got.to_numpy() == pytest.approx([0.8209, 0.5803, np.nan], abs=1e-4, nan_ok=True)
    rolled = series.gpe.features(k=3, delay=(), window=6, min_samples=4)["gpe_k3"]
    assert rolled[3:5].tolist() == pytest.approx([0.580, 0.589], abs=1e-3)
    assert series.gpe.multiscale(3, [1, 3]).isna().tolist() == [False, True]
    assert series[:3].gpe.profiles(4)[3].sum() == 1
    assert series.gpe.distance(-series, 3, window=9, min_samples=4).notna().sum() == 3


def test_pool_is_never_ignored():
    assert FRAME.gpe.entropy(3, pool=1) == FRAME.gpe.entropy(3, pool=True)
    for pool in (0, 2, "a"):
        with pytest.raises(TypeError, match="pool must be True or False"):
            FRAME.gpe.entropy(3, pool=pool)


@pytest.mark.parametrize(
    "window",
    [
        *(pd.Timedelta("24h"), datetime.timedelta(1), np.timedelta64(1, "D")),
        *("1D", "24h", "1 day", "1W", pd.offsets.Day(), pd.offsets.Hour(24)),
    ],
)
def test_durations_and_offsets_have_the_length_that_pandas_gives_them(window):
    flat = pd.Series(0, pd.date_range("2021-03-20", "2021-04-05", freq="h", tz="Europe/Berlin"))
    points = flat.rolling("7D" if str(window) == "1W" else "24h").count()
    pairs = flat.gpe.rolling_profile(2, window)["12"]
    assert (pairs == points * (points - 1) / 2).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": "1MS"}, "'MS' has none. For the calendar, write"),
        ({"window": pd.offsets.BusinessDay()}, "must have a fixed length"),
        ({"window": "30"}, "Write 30 for a number of rows, or '30s'"),
        ({"window": "5min", "stride": "1MS"}, "stride must have a fixed length"),
        ({"window": 3, "by": "t"}, "a duration such as '3s'. For 3 rows, leave `by` out"),
        ({"window": 2.5}, "must be a duration"),
    ],
)
def test_a_window_that_pandas_would_misread_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        FRAME.gpe.rolling(3, **options)
