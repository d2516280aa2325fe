"""The window scan: its curve, its minimum, and when it declines to name one."""

import dask.array as da
import numpy as np
import polars as pl
import pytest
import reference

import gpe


def noisy_sine(period, shape, scale=0.35):
    noise = np.random.default_rng(period).normal(scale=scale, size=shape)
    return np.sin(2 * np.pi * np.arange(noise.shape[-1]) / period) + noise


@pytest.mark.parametrize("k", [2, 3, 4])
@pytest.mark.parametrize("period", [24, 40, 60, 120])
def test_finds_half_the_period(k, period):
    scan = gpe.scan_windows(noisy_sine(period, 8 * period), k)
    assert scan.best == pytest.approx(period / 2, rel=0.25)
    assert scan.suggested == (scan.best, 2 * scan.best)
    assert f"minimum at {scan.best}," in str(scan)


@pytest.mark.parametrize("k", [2, 3, 4])
def test_noise_has_no_clear_minimum(k):
    rng = np.random.default_rng(k)
    series = [rng.normal(size=size) for size in (40, 100, 300, 700, (20, 100))]
    for x in [*series, rng.integers(3, size=300)]:
        scan = gpe.scan_windows(x, k)
        assert (scan.best, scan.suggested) == (None, None)
        assert "no clear minimum" in str(scan)


@pytest.mark.parametrize(
    "x",
    [
        np.zeros(200),
        np.arange(200),
        np.full(200, np.nan),
        np.arange(200) / 50 + np.random.default_rng(0).normal(size=200),
        noisy_sine(60, 600, scale=0),
    ],
    ids=["constant", "monotone", "missing", "noisy trend", "clean sine"],
)
def test_a_curve_without_a_dip_has_no_clear_minimum(x):
    assert gpe.scan_windows(x, 3).best is None


def test_mean_is_that_of_rolling_over_all_realisations():
    x = noisy_sine(30, (2, 3, 100))
    scan = gpe.scan_windows(np.moveaxis(x, -1, 0), 3, [100, 5, 20, 5], axis=0)
    assert scan.windows.tolist() == [5, 20, 100]
    assert scan.mean == pytest.approx([gpe.rolling(x, 3, w).mean() for w in (5, 20, 100)])


@pytest.mark.parametrize(("k", "first"), [(2, 7), (3, 9), (4, 11), (5, 13)])
def test_default_windows_run_to_half_the_series(k, first):
    windows = gpe.scan_windows(noisy_sine(30, 101), k).windows
    assert (windows[0], windows[-1]) == (first, 50)
    assert np.all(np.diff(windows) > 0)


def test_a_long_series_is_sampled_at_every_phase():
    # An even spacing of 1,024 windows would meet this period at one phase only.
    x, windows = noisy_sine(80, 80 * 1024), [12, 20, 30, 40, 55, 80, 120]
    sampled, exact = (gpe.scan_windows(x, 4, windows, exact=exact) for exact in (False, True))
    assert exact.mean == pytest.approx([gpe.rolling(x, 4, w).mean() for w in windows])
    assert sampled.mean != pytest.approx(exact.mean)
    assert sampled.mean == pytest.approx(exact.mean, abs=0.01)
    assert sampled.best == exact.best == 40


def test_a_window_counts_if_half_of_it_is_present():
    x = noisy_sine(60, 600)
    x[::7] = x[200:260] = np.nan
    scan = gpe.scan_windows(x, 3)
    expected = gpe.rolling(x, 3, scan.best, min_samples=(scan.best + 1) // 2)
    assert scan.mean[scan.windows == scan.best] == pytest.approx(np.nanmean(expected))
    assert scan.best == pytest.approx(30, rel=0.25)


@pytest.mark.parametrize(
    "form",
    [list, pl.Series, da.from_array, lambda x: x + 2**62, lambda x: x.astype("datetime64[s]")],
)
def test_every_form_of_input_gives_the_same(form):
    x = (1000 * noisy_sine(40, 200)).astype(np.int64)
    found, expected = gpe.scan_windows(form(x), 3), gpe.scan_windows(x, 3)
    np.testing.assert_array_equal([found.mean, found.noise], [expected.mean, expected.noise])


@pytest.mark.parametrize(
    ("x", "arguments", "error", "message"),
    [
        (range(17), {}, ValueError, "17 points.*at least 18"),
        (range(50), {"windows": [10, 51]}, ValueError, "at most the 50 points of x, got 51"),
        (range(50), {"windows": [2]}, ValueError, "windows must be at least 3, got 2"),
        (range(50), {"windows": 10}, TypeError, "windows must be a sequence"),
        (range(50), {"exact": "yes"}, TypeError, "exact must be True or False"),
        (np.empty((0, 50)), {}, ValueError, "at least one series"),
        (["a"] * 50, {}, TypeError, "real numbers"),
        (np.broadcast_to(0.0, 10**12), {}, gpe.LimitError, "max_bytes"),
        (da.zeros(10**12, chunks=10**10), {}, gpe.LimitError, "max_bytes"),
        (np.zeros(10**6), {"windows": range(10**5, 3 * 10**5)}, gpe.LimitError, "max_hours"),
    ],
)
def test_bad_arguments(x, arguments, error, message):
    with pytest.raises(error, match=message):
        gpe.scan_windows(x, 3, **arguments)


def brief_events():
    """Like an ECG: narrow peaks at uneven intervals, in noise."""
    random, t = np.random.default_rng(0), np.arange(20_000)
    peaks = np.isin(t, random.integers(260, 330, 80).cumsum())
    shaped = np.convolve(peaks, 100 * np.hanning(41), "same")
    return shaped + 5 * random.normal(size=len(t))


@pytest.mark.parametrize(
    ("x", "k", "why"),
    [
        (reference.series("random", 1000), 3, "No window is clearly more ordered"),
        (np.arange(600) + 30 * reference.series("random", 600), 3, "trend"),
        (brief_events(), 4, "events are short"),
        (reference.series("tied", 1000), 3, "ties='independent'"),
    ],
)
def test_a_scan_without_a_minimum_says_why(x, k, why):
    result = gpe.scan_windows(x, k)
    assert result.best is None
    assert why in result.advice
    assert " ".join(repr(result).split()).endswith(result.advice)


@pytest.mark.parametrize("options", [{"span": 8}, {"measure": "complexity"}])
def test_a_scan_takes_the_options_of_rolling(options):
    x = np.sin(2 * np.pi * np.arange(1000) / 80) + np.random.default_rng(0).normal(0, 0.3, 1000)
    scan = gpe.scan_windows(x, 3, **options)
    expected = [gpe.rolling(x, 3, int(window), **options).mean() for window in scan.windows]
    assert scan.mean == pytest.approx(expected, abs=1e-12)
    assert "span=8" in repr(scan) if "span" in options else 25 <= scan.best <= 55
