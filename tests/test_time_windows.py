"""Each window over time holds the rows of its definition, in NumPy, pandas and Polars."""

import datetime as dt
from zoneinfo import ZoneInfo

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import reference
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from reference import assert_same_bits

import gpe
import gpe.pandas

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=120)
CLOSED = st.sampled_from(["right", "left", "both", "none"])
#: A first time, a step in minutes, a zone and a window: across month ends and both clock changes.
CLOCKS = [
    ("2021-01-25", 1500, None, "1mo"),
    ("2021-02-26", 1100, "America/New_York", "1mo2h"),
    ("2021-03-27T12", 120, "Europe/Berlin", "1d"),
    ("2021-10-30T12", 120, "Europe/Berlin", "1d"),
    ("2021-10-30T22", 10, "Europe/Berlin", "1h"),
    ("2021-06-01", 1, None, "5m"),
    ("2021-06-01", 60, None, "1d"),
]


@st.composite
def recordings(draw):
    """Times with duplicates and gaps, or at even steps, in or out of order, with their values."""
    first, minutes, zone, window = draw(st.sampled_from(CLOCKS))
    step = draw(st.sampled_from([st.just(1), st.sampled_from([0, 0, 1, 1, 2, 3, 9])]))
    steps = np.cumsum(draw(st.lists(step, min_size=1, max_size=45)))
    if draw(st.booleans()):
        steps = np.array(draw(st.permutations(steps.tolist())))
    times = pl.Series("t", np.datetime64(first, "us") + steps * np.timedelta64(minutes, "m"))
    x = reference.series("gapped", len(steps), draw(st.integers(0, 9)))
    return x, times.dt.convert_time_zone(zone) if zone else times, window


def members(times, lower, upper, closed):
    """The rows of each window, in the order of time."""
    order = np.argsort(times, kind="stable")
    after = np.greater_equal if closed in ("left", "both") else np.greater
    before = np.less_equal if closed in ("right", "both") else np.less
    inside = (
        after(times[order], a) & before(times[order], b) for a, b in zip(lower, upper, strict=True)
    )
    return [order[own] for own in inside]


def ticks(times):
    return times.to_physical().to_numpy()


def assert_rows(x, windows, void=None, **options):
    """The counts of order 3 equal enumeration, and NumPy's entropies have their bits."""
    void = np.zeros(len(windows), bool) if void is None else void
    expected = np.array([reference.profile(x[own], 3) for own in windows], float).reshape(-1, 6)
    expected[void] = np.nan
    assert_same_bits(gpe.rolling_profile(x, 3, **options).astype(float), expected)
    whole = [gpe.entropy(np.r_[x[own], [np.nan] * 3], 3, nan_policy="omit") for own in windows]
    got = gpe.rolling(x, 3, **options)
    assert_same_bits(got, np.where(void, np.nan, whole))
    return got


@seeded
@given(recordings(), CLOSED, st.booleans())
def test_trailing_windows(recording, closed, full):
    x, times, window = recording
    try:
        lower, upper = ticks(times.dt.offset_by(f"-{window}")), ticks(times)
    except pl.exceptions.ComputeError:
        assume(False)
    windows, options = (
        members(upper, lower, upper, closed),
        {"window": window, "closed": closed, "full": full},
    )
    got = assert_rows(x, windows, full & (lower < upper.min()), by=times, **options)
    frame = pl.DataFrame({"x": x, "t": times})
    assert_same_bits(frame.select(pl.col("x").gpe.rolling(3, by="t", **options))["x"], got)
    assert_same_bits(pd.Series(x, times.to_pandas()).gpe.rolling(3, **options).to_numpy(), got)
    if (np.diff(lower[np.argsort(upper)]) >= 0).all():
        sizes = frame.select(pl.repeat(1, pl.len()).rolling_sum_by("t", window, closed=closed))
        assert sizes.to_series().fill_null(0).to_list() == [len(own) for own in windows]


@seeded
@given(recordings(), CLOSED, st.booleans(), st.sampled_from([1, 4, 5, 6]))
def test_centred_windows(recording, closed, full, width):
    x, times, _ = recording
    own = ticks(times)
    reach = width * max(np.ptp(own) // 12 // 10**6, 1) * 10**6
    reach = width * np.diff(np.unique(own)).min() if len(np.unique(own)) == 9 else reach
    window = dt.timedelta(microseconds=int(reach))
    lower, upper = own - reach // 2, own + reach // 2
    windows = members(own, lower, upper, closed)
    options = {"window": window, "closed": closed, "full": full, "center": True}
    got = assert_rows(
        x, windows, full & ((lower < own.min()) | (upper > own.max())), by=times, **options
    )
    frame = pl.DataFrame({"x": x, "t": times})
    assert_same_bits(frame.select(pl.col("x").gpe.rolling(3, by="t", **options))["x"], got)
    order = np.argsort(own, kind="stable")
    theirs = pd.Series(2.0 ** np.arange(len(x))[order], times.to_pandas()[order])
    theirs = theirs.rolling(window, center=True, closed=closed.replace("none", "neither")).sum()
    assert theirs.fillna(0).tolist() == [np.sum(2.0 ** windows[row]) for row in order]


@seeded
@given(recordings(), st.lists(st.integers(-20, 140), max_size=9), CLOSED)
def test_windows_at_given_moments(recording, places, closed):
    x, times, window = recording
    own = ticks(times)
    moments = own.min() + np.array(places, np.int64) * (np.ptp(own) // 120)
    at = pl.Series(moments).cast(times.dtype)
    try:
        lower = ticks(at.dt.offset_by(f"-{window}"))
    except pl.exceptions.ComputeError:
        assume(False)
    options = {"window": window, "closed": closed, "at": at}
    got = assert_rows(x, members(own, lower, moments, closed), by=times, **options)
    frame = pl.DataFrame({"x": x, "t": times})
    assert_same_bits(frame.select(pl.col("x").gpe.rolling(3, by="t", **options))["x"], got)


@seeded
@given(
    st.lists(st.integers(0, 40), min_size=1, max_size=40) | st.just(list(range(0, 40, 2))),
    st.sampled_from(["i1", "u8", "f4", "f8", "m8[s]", "M8[D]"]),
    st.sampled_from([1, 4, 7.5, 10**30]),
    CLOSED,
    st.booleans(),
    st.booleans(),
)
def test_a_number_is_in_the_unit_of_the_times(steps, dtype, window, closed, center, full):
    own, x = np.array(steps), reference.series("gapped", len(steps))
    lower, upper = own - float(window) / (1 + center), own + center * float(window) / 2
    void = full & ((lower < own.min()) | (upper > own.max()))
    options = {"window": window, "closed": closed, "center": center, "full": full}
    assert_rows(x, members(own, lower, upper, closed), void, by=own.astype(dtype), **options)


@pytest.mark.parametrize("window", [4, 5, 40])
@pytest.mark.parametrize("closed", ["right", "left", "both", "none"])
@pytest.mark.parametrize("center", [False, True])
def test_fixed_windows_are_those_of_pandas(window, closed, center):
    x, options = reference.series("gapped", 30), {"closed": closed, "center": center}
    theirs = pd.Series(x).rolling(
        window, 2, center=center, closed=closed.replace("none", "neither")
    )
    expected = theirs.apply(lambda own: gpe.entropy(own, 2, nan_policy="omit"), raw=True).to_numpy()
    options["min_samples"] = 2
    assert_same_bits(gpe.rolling(x, 2, window, pad=True, **options), expected)
    assert_same_bits(pl.Series(x).gpe.rolling(2, window, **options), expected)
    lazy = gpe.rolling(da.from_array(x, 4), 2, window, pad=True, **options)
    assert_same_bits(lazy.compute(), expected)
    at = [29, 0, 7, 7]
    assert_same_bits(gpe.rolling(x, 2, window, at=at, **options), expected[at])
    sizes = pd.Series(1, range(30)).rolling(window, 0, center=center, closed=theirs.closed).sum()
    is_full = sizes == window + (closed == "both") - (closed == "none")
    full = gpe.rolling(x, 2, window, pad=True, full=True, **options)
    assert_same_bits(full, np.where(is_full, expected, np.nan))
    if window < 30 and not center:
        compact = expected[window - (closed in ("right", "none")) :: 3]
        assert_same_bits(gpe.rolling(x, 2, window, stride=3, **options), compact)
        lazy = gpe.rolling(da.from_array(x, 4), 2, window, stride=3, **options)
        assert_same_bits(lazy.compute(), compact)


RNG = np.random.default_rng(0)
TIMES = RNG.permutation(RNG.exponential(size=3000).cumsum())
X = np.stack([reference.series("gapped", 3000), reference.series("random", 3000)])


@pytest.mark.parametrize(
    ("rolling", "whole", "options"),
    [
        (gpe.rolling, gpe.entropy, {"span": 9, "measure": "complexity"}),
        (gpe.rolling, gpe.entropy, {"pool": 0}),
        (gpe.rolling_pe, gpe.pe, {"delay": [1, 2]}),
        (gpe.rolling_pe, gpe.pe, {"weighted": True, "pool": 0}),
        (gpe.rolling_ctpe, gpe.ctpe, {}),
    ],
)
def test_every_rolling_function_takes_times_in_any_order(rolling, whole, options):
    got = rolling(X, 4, 50, by=TIMES, **options)
    rows = np.flatnonzero(TIMES > 100)[::100]
    for row, own in zip(rows, members(TIMES, TIMES[rows] - 50, TIMES[rows], "right"), strict=True):
        assert_same_bits(got[..., row], whole(X[:, own], 4, nan_policy="omit", **options))
    assert_same_bits(rolling(da.from_array(X, (1, 700)), 4, 50, by=TIMES, **options).compute(), got)
    out = np.empty((*got.shape, 2))[..., 0]
    assert_same_bits(rolling(X, 4, 50, by=TIMES, out=out, **options), got)


def test_times_come_in_any_container():
    naive = pd.date_range("2021-03-26", periods=60, freq="97min")
    x = reference.series("random", 60)
    for zone in (None, ZoneInfo("Europe/Berlin"), dt.timezone(dt.timedelta(hours=5.5))):
        times = naive if zone is None else naive.tz_localize("UTC").tz_convert(zone)
        moments = [own.to_pydatetime() for own in times]
        lower = [own - dt.timedelta(days=1) for own in moments]
        stamps = [np.array([pd.Timestamp(t).value for t in own]) for own in (moments, lower)]
        windows = members(stamps[0], stamps[1], stamps[0], "right")
        expected = [reference.profile(x[own], 2) for own in windows]
        for by in (times, pd.Series(times), list(times), moments, pa.array(times)):
            for window in ("1d", dt.timedelta(1), np.timedelta64(1, "D")):
                assert gpe.rolling_profile(x, 2, window, by=by).tolist() == expected


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"by": [0, 1, None, 3]}, ValueError, "`by` has a missing value at position 2"),
        ({"by": [0, np.nan, 2, 3]}, ValueError, "`by` has a missing value at position 1"),
        ({"by": np.array([0, 1, 2, "NaT"], "M8[s]")}, ValueError, "missing value at position 3"),
        ({"by": [0, 1, 2]}, ValueError, "a time for each of the 4 points, got 3"),
        ({"by": [0, 1, 2, np.inf]}, ValueError, "`by` must be finite"),
        ({"by": [0, 1, 2, 3], "window": "5m"}, ValueError, "`by` holds integers"),
        ({"by": [0, 1, 2, 3], "at": [1, None]}, ValueError, "`at` has a missing value"),
        ({"by": [0, 1, 2, 3], "stride": 2}, ValueError, "stride must be 1 with `by`"),
        ({"by": [0, 1, 2, 3], "window": 0}, ValueError, "window must be positive"),
        ({"by": [0, 1, 2, 3], "closed": "open"}, ValueError, "closed must be one of"),
        ({"at": [4]}, ValueError, "positions from 0 to below 4"),
        ({"at": [1.5]}, ValueError, "integer positions"),
        ({"window": "5m"}, TypeError, "needs the times, as `by`"),
        (
            {"by": np.arange(4).astype("M8[D]"), "window": "1mo", "center": True},
            ValueError,
            "a centred window needs a fixed length",
        ),
    ],
)
def test_bad_times_are_refused_by_both_front_ends(options, error, message):
    options = {"window": 3} | options
    with pytest.raises(error, match=message):
        gpe.rolling([1, 2, 3, 4], 2, **options)
    if isinstance(options.get("by"), np.ndarray):
        options["by"] = options["by"].astype("M8[ms]")
    if np.nan in list(options.get("by", ())) or np.inf in list(options.get("by", ())):
        options["by"] = np.array(options["by"])
    with pytest.raises((error, pl.exceptions.ComputeError), match=message):
        pl.Series([1, 2, 3, 4]).gpe.rolling(2, **options)


def test_moments_must_be_of_the_kind_of_the_times():
    times = pl.Series(np.arange(4).astype("M8[ms]"))
    for at in (times.dt.replace_time_zone("UTC"), times - times[0], pl.Series([1])):
        with pytest.raises(TypeError, match="at must hold datetimes, as `by` does"):
            gpe.rolling([1, 2, 3, 4], 2, "3ms", by=times, at=at)
        with pytest.raises(pl.exceptions.ComputeError, match="as `by` does"):
            pl.Series([1, 2, 3, 4]).gpe.rolling(2, "3ms", by=times, at=at)
