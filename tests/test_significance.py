"""The shuffle test and the noise threshold keep their rates, and find what they should."""

from itertools import permutations

import dask.array as da
import numpy as np
import polars as pl
import pytest
from scipy import stats

import gpe

NOISE = np.random.default_rng(0).normal(size=200)


def assert_rate(events, rate):
    assert stats.binomtest(int(events.sum()), events.size, rate).pvalue > 0.001


@pytest.mark.parametrize(
    "options", [{}, {"window": 10}, {"span": 8}, {"ties": "random"}, {"alternative": "two-sided"}]
)
@pytest.mark.parametrize("levels", [2, 5, 2**60])
def test_rejects_independent_data_at_the_nominal_rate(levels, options):
    x = np.random.default_rng(1).integers(levels, size=(1000, 30))
    result = gpe.randomness_test(x, 3, n_resamples=19, seed=2, **options)
    assert_rate(result.pvalue <= 0.1, 0.1)


def test_keeps_its_rate_with_gaps():
    rng = np.random.default_rng(3)
    x = np.ma.masked_array(rng.integers(4, size=(1000, 30)), rng.random((1000, 30)) < 0.3)
    result = gpe.randomness_test(x, 3, window=10, nan_policy="omit", n_resamples=19, seed=4)
    assert_rate(result.pvalue <= 0.1, 0.1)


@pytest.mark.parametrize(
    ("signal", "window"),
    [
        (np.arange(200) / 80, None),
        (np.sin(np.arange(200) / 32), None),
        (np.sin(np.arange(200) / 3), 12),
    ],
    ids=["trend", "slow sine", "fast sine"],
)
def test_rejects_structure(signal, window):
    result = gpe.randomness_test(signal + NOISE, 4, window=window, seed=0)
    assert result.pvalue == 0.001
    assert result.statistic == pytest.approx(gpe.rolling(signal + NOISE, 4, window or 200).mean())


@pytest.mark.parametrize("alternative", ["less", "greater", "two-sided"])
def test_agrees_with_scipys_exact_test(alternative):
    x = [1, 2, 2, 5, 3, 4]
    exact = stats.permutation_test(
        [x],
        lambda y, axis: np.asarray(gpe.entropy(y, 3, axis=axis)),
        permutation_type="pairings",
        alternative=alternative,
    )
    result = gpe.randomness_test(x, 3, n_resamples=49_999, alternative=alternative, seed=0)
    assert result.statistic == exact.statistic
    assert result.pvalue == pytest.approx(exact.pvalue, abs=0.01)


@pytest.mark.parametrize("ties", ["time", "random"])
def test_a_constant_series_is_no_evidence(ties):
    assert gpe.randomness_test(np.ones(50), 3, ties=ties).pvalue == 1


def test_shapes_and_seeds():
    x = NOISE.reshape(2, 25, 4)
    first, again, other = (gpe.randomness_test(x, 3, axis=1, seed=seed) for seed in (0, 0, 1))
    np.testing.assert_array_equal(first.statistic, gpe.entropy(x, 3, axis=1))
    assert (first.pvalue.shape, first.null_distribution.shape) == ((2, 4), (2, 4, 999))
    np.testing.assert_array_equal(first.null_distribution, again.null_distribution)
    assert not np.array_equal(first.null_distribution, other.null_distribution)
    assert gpe.randomness_test(np.empty((0, 9)), 3).null_distribution.shape == (0, 999)


def test_shuffles_in_several_batches_are_all_new(monkeypatch):
    monkeypatch.setattr("gpe._analysis.trials.BLOCK", 1000)
    null = gpe.randomness_test(NOISE, 4, n_resamples=23, seed=0).null_distribution
    assert len(set(null[(null > 0.9) & (null < 1)])) == 23


@pytest.mark.parametrize("window", [None, 5])
def test_nan_policy(window):
    x = NOISE.reshape(2, 100).copy()
    x[1, 7] = np.nan
    assert np.isnan(gpe.randomness_test(x, 3, window=window).pvalue).tolist() == [False, True]
    assert np.all(gpe.randomness_test(x, 3, window=window, nan_policy="omit").pvalue > 0)
    assert np.isnan(gpe.randomness_test([np.nan] * 9, 3, window=window, nan_policy="omit").pvalue)
    with pytest.raises(ValueError, match=r"position 7 of series \(1,\)"):
        gpe.randomness_test(x, 3, window=window, nan_policy="raise")


@pytest.mark.parametrize(
    "form",
    [
        lambda x: x.tolist(),
        lambda x: pl.Series(x.tolist()),
        lambda x: x + 2**62,
        lambda x: x.astype(">f8").filled(np.nan),
        lambda x: x.astype("timedelta64[s]").filled(np.timedelta64("NaT")),
        da.from_array,
    ],
)
def test_every_form_of_input_gives_the_same(form):
    x = np.ma.masked_greater((10 * NOISE).astype(np.int64), 15)
    found, expected = (
        gpe.randomness_test(y, 3, nan_policy="omit", n_resamples=9, seed=0) for y in (form(x), x)
    )
    assert found.statistic == expected.statistic
    np.testing.assert_array_equal(found.null_distribution, expected.null_distribution)


@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.5])
@pytest.mark.parametrize("options", [{}, {"span": 10}, {"normalize": False}, {"delay": [1, 2]}])
def test_noise_falls_below_the_threshold_with_chance_alpha(alpha, options):
    x = np.random.default_rng(5).exponential(size=(3000, 30))
    values = (gpe.pe if "delay" in options else gpe.entropy)(x, 4, **options)
    assert_rate(values < gpe.null_threshold(4, 30, alpha, **options), alpha)


@pytest.mark.parametrize("window", [3, 4, 5, 6])
def test_the_threshold_errs_on_the_safe_side_for_tiny_windows(window):
    values = gpe.entropy(list(permutations(range(window))), 3)
    threshold = gpe.null_threshold(3, window, 0.1)
    assert np.mean(values < threshold) < 0.11
    assert np.mean(values <= threshold) > 0.09


@pytest.mark.parametrize(
    ("x", "arguments", "error", "message"),
    [
        ([1, 2], {}, ValueError, "x has 2 points, but k=3 needs at least 3"),
        (NOISE, {"window": 201}, ValueError, "at most the 200 points of x, got 201"),
        (NOISE, {"n_resamples": 0}, ValueError, "n_resamples must be at least 1, got 0"),
        (NOISE, {"n_resamples": 9.5}, TypeError, "n_resamples must be an integer"),
        (NOISE, {"alternative": "lower"}, ValueError, "alternative must be one of"),
        (NOISE, {"seed": -1}, ValueError, "seed must be from 0"),
        (NOISE, {"n_resamples": 10**12}, gpe.LimitError, "n_resamples"),
        (NOISE, {"n_resamples": 10**400}, gpe.LimitError, "n_resamples"),
        (np.zeros(10**6), {"n_resamples": 10**6}, gpe.LimitError, "max_hours"),
        (np.broadcast_to(0.0, 10**12), {}, gpe.LimitError, "max_bytes"),
    ],
)
def test_bad_arguments_of_the_test(x, arguments, error, message):
    with pytest.raises(error, match=message):
        gpe.randomness_test(x, 3, **arguments)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"window": 6}, ValueError, r"window must be at least 7 \(for k=7\), got 6"),
        ({"delay": 5}, ValueError, "window must be at least 31"),
        ({"delay": 1, "span": 9}, ValueError, "span is for GPE and delay for PE"),
        ({"alpha": 0}, ValueError, "alpha must be above 0 and below 1"),
        ({"alpha": np.nan}, ValueError, "alpha must be above 0 and below 1"),
        ({"alpha": "5%"}, TypeError, "alpha must be a number"),
        ({"n_resamples": 10}, ValueError, "n_resamples must be at least"),
        ({"alpha": 5e-324}, gpe.LimitError, "alpha"),
        ({"n_resamples": 10**12}, gpe.LimitError, "n_resamples"),
        ({"window": 2**62}, gpe.LimitError, "window"),
        ({"window": 10**4}, gpe.LimitError, "max_hours"),
    ],
)
def test_bad_arguments_of_the_threshold(arguments, error, message):
    with pytest.raises(error, match=message):
        gpe.null_threshold(**{"k": 7, "window": 30} | arguments)


SPANS = {"k": 3, "span": [4, 8, 16, 32], "n_resamples": 199, "seed": 0}


def test_several_spans_find_a_cycle_under_noise():
    noise = np.random.default_rng(0).normal(size=(100, 500))
    result = gpe.randomness_test(np.sin(2 * np.pi * np.arange(500) / 20) + noise, **SPANS)
    assert np.sum(result.pvalue <= 0.05) >= 95
    assert set(result.span) <= {4, 8, 16, 32}
    assert result.null_distribution.shape == (100, 199)


@pytest.mark.parametrize("alternative", ["less", "two-sided"])
@pytest.mark.parametrize(("levels", "ties"), [(10**9, "time"), (3, "time"), (3, "random")])
def test_several_spans_reject_noise_at_the_level(levels, ties, alternative):
    noise = np.random.default_rng(1).integers(0, levels, (1000, 100))
    options = SPANS | {"n_resamples": 39, "ties": ties, "alternative": alternative}
    assert 0.03 < np.mean(gpe.randomness_test(noise, **options).pvalue <= 0.05) < 0.07


def test_the_strongest_span_is_reported_with_its_own_values():
    x = np.sin(np.arange(300) / 3) + np.random.default_rng(2).normal(size=300)
    result = gpe.randomness_test(x, **SPANS)
    alone = gpe.randomness_test(x, **SPANS | {"span": result.span})
    assert (result.statistic, result.span) == (gpe.entropy(x, 3, span=alone.span), alone.span)
    assert (result.null_distribution == alone.null_distribution).all()
    assert np.isnan(gpe.randomness_test([1, np.nan, 2, 3], **SPANS).pvalue)
    assert gpe.randomness_test(np.ones(40), **SPANS).pvalue == 1
    with pytest.raises(ValueError, match="at least one span"):
        gpe.randomness_test(x, 3, span=[])
