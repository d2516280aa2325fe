"""`rolling_by` picks the rows that Polars' own `rolling_*_by` do."""

import datetime as dt

import numpy as np
import pandas as pd
import polars as pl
import pytest

import gpe

RNG = np.random.default_rng(0)
STEPS = RNG.integers(0, 4, 200).cumsum()
HOURS = pl.Series(np.datetime64("2021-03-20", "us") + STEPS * np.timedelta64(1, "h"))
CASES = [
    (pl.Series(STEPS), "9i"),
    (pl.Series(STEPS, dtype=pl.UInt32), "9i"),
    (HOURS, "12h"),
    (HOURS.dt.cast_time_unit("ms"), dt.timedelta(hours=7, minutes=30)),
    (HOURS.dt.cast_time_unit("ns"), "1d2h"),
    (
        HOURS.dt.offset_by("30m").filter(HOURS.dt.hour() > 3).dt.convert_time_zone("Europe/Berlin"),
        "1d",
    ),
    (pl.Series(STEPS).cast(pl.Date), "1w"),
    (pl.Series(STEPS).cast(pl.Date), "1mo"),
    (pl.Series(STEPS).cast(pl.Date), "5d12h"),
]


@pytest.mark.parametrize(("times", "window"), CASES)
@pytest.mark.parametrize("closed", ["right", "left", "both", "none"])
@pytest.mark.parametrize("shuffled", [False, True])
def test_the_rows_are_those_of_polars(times, window, closed, shuffled):
    rng = np.random.default_rng(1)
    values = np.where(rng.random(len(times)) < 0.1, np.nan, rng.integers(0, 20, len(times)))
    frame = pl.DataFrame({"t": times.shuffle(1) if shuffled else times, "x": values})
    place = pl.col("t").rank("ordinal").cast(pl.Int64) - 1
    got = frame.select(
        pl.col("x").gpe.rolling_by("t", 3, window, closed=closed),
        first=place.rolling_min_by("t", window, closed=closed),
        last=place.rolling_max_by("t", window, closed=closed),
    )
    in_order = frame.sort("t", maintain_order=True)["x"].to_numpy()
    assert got["x"].count() > len(times) / 3
    for value, first, last in got.rows():
        points = in_order[:0] if first is None else in_order[first : last + 1]
        enough = np.isfinite(points).sum() >= 3
        assert value == (gpe.entropy(points, 3, nan_policy="omit") if enough else None)


def test_regular_times_give_the_rolling_result_in_each_group():
    frame = pl.DataFrame({"x": RNG.normal(size=30_000)}).with_row_index("t")
    x, group = pl.col("x").gpe, pl.col("t") // 10_000
    for k, window in [(2, 3000), (4, 30)]:
        by_time = x.rolling_by("t", k, f"{window}i", min_samples=window).over(group)
        assert frame.select(by_time).equals(frame.select(x.rolling(k, window).over(group)))


def test_a_row_without_a_time_is_in_no_window():
    frame = pl.DataFrame({"t": [0, None, 1], "x": [1, 9, 2]})
    assert frame.select(pl.col("x").gpe.rolling_by("t", 2, "5i"))["x"].to_list() == [None, None, 0]


@pytest.mark.parametrize(
    "window", ["", "5", "-5m", "0s", "5x", "3i2m", "9999y", dt.timedelta(-1), -5, np.nan, True]
)
def test_a_bad_window_is_refused_at_once(window):
    with pytest.raises((TypeError, ValueError), match="window m"):
        pl.col("x").gpe.rolling_by("t", 3, window)


@pytest.mark.parametrize(("times", "window"), [(STEPS, "5m"), (HOURS, "5i"), (STEPS / 2, "5i")])
def test_times_that_do_not_suit_the_window_are_refused(times, window):
    with pytest.raises(pl.exceptions.ComputeError, match="`by`"):
        pl.DataFrame({"t": times, "x": STEPS}).select(pl.col("x").gpe.rolling_by("t", 3, window))


def test_a_window_that_starts_before_the_last_one():
    times = [(2, 28, 12), (3, 10, 0), (3, 28, 18), (3, 29, 6)]
    frame = pl.DataFrame({"t": [dt.datetime(2021, *t) for t in times], "x": [9, 1, 2, 3]})
    got = frame.select(pl.col("x").gpe.rolling_by("t", k=2, window="1mo"))
    assert got["x"].to_list() == [None, 0, 0, 1]


@pytest.mark.parametrize(
    ("first", "minutes", "zone", "window"),
    [
        ("2021-02-26", 600, None, "1mo"),
        ("2021-02-26", 600, "America/New_York", "1mo2h"),
        ("2021-10-29T12", 15, "Europe/Berlin", "1d"),
    ],
)
@pytest.mark.parametrize("closed", ["right", "left", "both", "none"])
def test_calendar_windows_follow_the_definition(first, minutes, zone, window, closed):
    times = pl.Series(np.datetime64(first, "us") + STEPS * np.timedelta64(minutes * 40, "s"))
    times = times.dt.convert_time_zone(zone) if zone else times
    starts, ends = (t.to_physical().to_numpy() for t in (times.dt.offset_by(f"-{window}"), times))
    assert (np.diff(starts) < 0).any()
    values = np.random.default_rng(2).integers(0, 20, len(times))
    frame = pl.DataFrame({"t": times, "x": values})
    got = frame.select(pl.col("x").gpe.rolling_by("t", 3, window, closed=closed))["x"]
    for value, start, end in zip(got, starts, ends, strict=True):
        after = ends >= start if closed in ("left", "both") else ends > start
        before = ends <= end if closed in ("right", "both") else ends < end
        points = values[after & before]
        assert value == (gpe.entropy(points, 3) if len(points) >= 3 else None)


def test_other_spellings_of_a_window():
    frame, x = pl.DataFrame({"t": STEPS, "x": RNG.normal(size=200)}), pl.col("x").gpe
    expected = frame.select(x.rolling_by("t", 3, "9i"))
    assert frame.select(x.rolling_by("t", 3, window_size="+9i", min_samples=1)).equals(expected)
    timed = frame.cast({"t": pl.Datetime("ns")})
    assert timed.select(x.rolling_by("t", 3, pd.Timedelta(9, "ns"))).equals(expected)
