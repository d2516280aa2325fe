"""Change points: how often they are found, and every kind of input."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import reference

import gpe

calibration = reference.example("calibrate", "changes")
SPAN = {"k": 4, "span": 8}


def alternating(borders, seed=0):
    """Noise and a sawtooth in turns."""
    rng, positions = np.random.default_rng(seed), np.arange(borders[-1])
    is_noise = np.searchsorted(borders, positions, "right") % 2 == 0
    return rng.normal(size=borders[-1]) + np.where(is_noise, 0, 5 * (positions % 11))


X = alternating([700, 1300, 2000])


@pytest.mark.parametrize("process", ["AR(1), 0", "AR(1), 0.95, quantised"])
def test_a_series_without_a_change_seldom_gets_one(process):
    assert calibration.false_alarms(process, 250, **SPAN, n_resamples=19) <= 0.08


def test_a_change_of_correlation_and_its_return_are_found():
    found, too_many = calibration.found(0.8, [1333, 2667], 60, **SPAN, n_resamples=39)
    assert found >= 0.85
    assert too_many <= 0.15


@pytest.mark.parametrize("options", [SPAN, {"k": 3, "delay": 1}, {"k": 5, "delay": 2}])
def test_many_clear_changes_are_placed_within_a_few_points(options):
    borders = np.cumsum(np.random.default_rng(1).integers(400, 1200, 25))
    result = gpe.change_points(alternating(borders), **options, seed=0, alpha=0.01)
    assert len(result.positions) == 24
    assert np.median(np.abs(result.positions - borders[:-1])) <= 5
    assert np.all((result.pvalues >= 0.005) & (result.pvalues <= 0.01))
    assert result.segments.ravel().tolist() == [0, *result.positions.repeat(2), borders[-1]]


@pytest.mark.parametrize("min_size", [16, 50, 333, 650])
def test_no_segment_is_shorter_than_min_size(min_size):
    result = gpe.change_points(X, **SPAN, min_size=min_size, seed=0)
    assert len(result.positions)
    assert np.diff(result.segments).min() >= min_size


def test_gaps_are_left_out():
    x = np.where((np.arange(2000) % 53 == 0) | (np.arange(2000) // 150 == 2), np.nan, X)
    assert gpe.change_points(x, **SPAN, seed=0).positions == pytest.approx([700, 1300], abs=10)
    with pytest.raises(ValueError, match="missing value at position 0"):
        gpe.change_points(x, **SPAN, nan_policy="raise")


@pytest.mark.parametrize(
    "x", [np.ones(1000), np.arange(1000), np.full(1000, np.nan), X[:4], X[600:800], [0, 1] * 500]
)
def test_flat_empty_and_short_series_have_no_change(x):
    result = gpe.change_points(x, **SPAN, seed=0)
    assert result.segments.tolist() == [[0, len(x)]]
    assert result.positions.shape == result.pvalues.shape == (0,)


def test_batches_and_labels():
    times = pd.date_range("2024-03-30", periods=2000, freq="min", tz="Europe/Paris")
    frame = pd.DataFrame({"two": X, "none": np.ones(2000), "one": alternating([900, 2000])}, times)
    result = gpe.change_points(frame, **SPAN, axis=0, seed=0)
    assert [len(own) for own in result.positions] == [2, 0, 1]
    table = gpe.change_points(frame, **SPAN, axis=0, seed=0, labels=True)
    assert table["series"].to_list() == ["two", "two", "one"]
    assert table["position"].to_list() == np.concatenate(result.positions).tolist()
    assert table["time"].to_list() == times[table["position"].to_numpy()].to_list()
    ragged = gpe.change_points([X, X[:1100], []], **SPAN, seed=0)
    assert [len(own) for own in ragged.positions] == [2, 1, 0]
    assert gpe.change_points(np.ones(500), **SPAN, labels=True).is_empty()


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"span": None}, ValueError, "give a span"),
        ({"alpha": 0.001}, ValueError, "n_resamples must be at least 1 / alpha - 1"),
        ({"min_size": 15}, ValueError, "min_size must be at least 16"),
        ({"block": 7}, ValueError, "block must be at least 8"),
        ({"nan_policy": "propagate"}, ValueError, "nan_policy must be one of 'omit', 'raise'"),
        ({"n_resamples": 10**9}, gpe.LimitError, "n_resamples="),
    ],
)
def test_bad_arguments_are_named(options, error, message):
    with pytest.raises(error, match=message):
        gpe.change_points(X, **(SPAN | options))


def test_the_plot_shows_the_changes_and_the_entropy_of_each_segment():
    x = pd.Series(X.round(), np.arange(2000) / 100, name="volts")
    result = gpe.change_points(x, 3, delay=1, seed=0)
    top, bottom = gpe.plot.changes(x, result)
    assert [line[0, 0] for line in top.collections[0].get_segments()] == list(
        result.positions / 100
    )
    levels = [line[0, 1] for line in bottom.collections[0].get_segments()]
    assert levels == gpe.pe(x, 3, segments=result.segments).tolist()
    assert f"{result.tie_share:.0%} of comparisons at delay 1 are ties" in top.texts[0].get_text()
    plt.close(top.figure)
    with pytest.raises(ValueError, match="result is for a series of 2000 points"):
        gpe.plot.changes(x[:100], result)
    with pytest.raises(TypeError, match="for one series"):
        gpe.plot.changes(x, gpe.change_points([x], 3, delay=1))
