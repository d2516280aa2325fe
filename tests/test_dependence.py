"""Tau* and Hoeffding's D against their definitions, and the tests of independence."""

import math
from itertools import permutations

import numpy as np
import pytest
import reference
from reference import assert_same_bits

import gpe
from gpe._analysis.tail import tail

calibration = reference.example("calibrate", "independence")
X, Y = np.random.default_rng(0).normal(size=(2, 400))


def tau_star(x, y):
    """Bergsma and Dassios' mean of a product of signs, over distinct points."""

    def a(z):
        return np.sign(
            np.round(abs(z[0] - z[1]) + abs(z[2] - z[3]) - abs(z[0] - z[2]) - abs(z[1] - z[3]), 9)
        )

    chosen = np.array(list(permutations(range(len(x)), 4))).T
    return np.mean(a(x[chosen]) * a(y[chosen]))


def hoeffding(x, y):
    """Hoeffding's formula in the ranks, and the points below each in both."""
    n, (r, s) = len(x), (np.argsort(np.argsort(own)).astype(object) for own in (x, y))
    c = ((x < x[:, None]) & (y < y[:, None])).sum(axis=1).astype(object)
    sums = (r * (r - 1) * s * (s - 1)).sum(), ((r - 1) * (s - 1) * c).sum(), (c * (c - 1)).sum()
    return (sums[0] - 2 * (n - 2) * sums[1] + (n - 2) * (n - 3) * sums[2]) / math.perm(n, 5)


@pytest.mark.parametrize("n", [5, 6, 9, 14])
@pytest.mark.parametrize("strength", [0, 1, 5])
def test_small_samples_equal_the_definitions(n, strength):
    x, y = X[:n], Y[:n] + strength * X[:n] ** 2
    assert gpe.dependence(x, y) == pytest.approx(tau_star(x, y), abs=1e-14)
    assert gpe.dependence(x, y, kind="hoeffding") == hoeffding(x, y)


def test_real_data_with_gaps_equals_the_global_profile():
    x, y = reference.ecg()[[range(700), range(300, 1000)]] + X[:1] * np.linspace(0, 1e-3, 700)
    x[::13] = y[::17] = np.nan
    present = ~np.isnan(x + y)
    profile = gpe.profile(y[present][np.argsort(x[present])], 4)
    is_concordant = np.isin(gpe.patterns(4)[:, :2].sum(axis=1), [3, 7])
    expected = profile[is_concordant].sum() / profile.sum() - 1 / 3
    assert gpe.dependence(x, y) == pytest.approx(expected, abs=1e-14)
    assert gpe.dependence(x, y, kind="hoeffding") == hoeffding(x[present], y[present])


@pytest.mark.parametrize(("kind", "most"), [("tau_star", 2 / 3), ("hoeffding", 1 / 30)])
def test_a_monotone_relation_of_any_length_gives_the_most(kind, most):
    x = np.random.default_rng(0).normal(size=70_000)
    assert_same_bits(gpe.dependence(x, [x**3, -x], kind=kind), [most, most])


def test_ties_are_broken_apart_and_a_seed_repeats_that():
    steps = np.arange(1000) // 500
    assert abs(gpe.dependence(np.zeros(1000), np.zeros(1000), seed=0)) < 0.01
    assert gpe.dependence(steps, steps, seed=0) == pytest.approx(1 / 4, abs=0.01)
    assert gpe.dependence(steps, steps, seed=1) == gpe.dependence(steps, steps, seed=1)
    assert gpe.dependence(steps, steps, seed=1) != gpe.dependence(steps, steps, seed=2)


def test_the_limiting_distribution_is_that_of_its_sum():
    weights = 1 / np.outer(*[np.arange(1, 13) ** 2] * 2).ravel()
    sums = (np.random.default_rng(0).normal(size=(40_000, 144)) ** 2 - 1) @ weights
    for value in (-1.5, 0, 1, 3, 6):
        assert tail(value) == pytest.approx(np.mean(sums > value), abs=0.006)
    far = [tail(value) for value in (-10, 20, 60, 100, 150, 10**6)]
    assert far[0] == pytest.approx(1, abs=1e-9)
    assert np.log(far[2] / far[3]) == pytest.approx(20 + np.log(100 / 60) / 2, abs=0.02)
    assert 0 < far[5] == far[4] < 1e-30


@pytest.mark.parametrize("kind", ["tau_star", "hoeffding"])
def test_the_limit_agrees_with_shuffles(kind):
    y = Y + 0.03 * X
    limit = gpe.independence_test(X, y, kind=kind)
    shuffled = gpe.independence_test(X, y, kind=kind, n_resamples=1999, seed=0)
    assert limit.null_distribution is None
    assert limit.statistic == shuffled.statistic == gpe.dependence(X, y, kind=kind)
    assert limit.pvalue == pytest.approx(shuffled.pvalue, abs=3 * math.sqrt(limit.pvalue / 2000))


@pytest.mark.parametrize(
    ("process", "length", "options"),
    [
        ("coins", 200, {"kind": "tau_star"}),
        ("coins", 200, {"kind": "hoeffding"}),
        ("coins", 40, {"kind": "tau_star", "n_resamples": 19}),
        ("coins", 40, {"kind": "mi", "n_resamples": 19}),
        ("AR(1), 0.95", 200, {"kind": "tau_star", "null": "shift", "n_resamples": 19}),
        ("ARMA(2, 1)", 500, {"kind": "wsmi", "null": "shift", "n_resamples": 19}),
        ("AR(1), 0.95, quantised", 500, {"kind": "te", "null": "shift", "n_resamples": 19}),
    ],
)
def test_independent_series_are_seldom_rejected(process, length, options):
    assert 0.02 <= calibration.false_rejections(process, length, 500, **options) <= 0.08


@pytest.mark.parametrize("shape", ["circle", "parabola"])
def test_curves_are_detected_where_kendalls_tau_fails(shape):
    found = calibration.detections(shape, 40)
    assert found["tau_star"] == found["hoeffding"] == 1
    assert found["Kendall's tau"] < 0.25


@pytest.mark.parametrize("kind", ["mi", "wsmi", "te"])
def test_a_shifted_null_holds_the_coupling_at_other_shifts(kind):
    x = np.where(np.arange(100) == 9, np.nan, X[:100])
    y, options = np.roll(X[:100], 1) + 0.1 * Y[:100], {"k": 3, "kind": kind}
    result = gpe.independence_test(x, y, **options, null="shift", seed=0)
    assert result.statistic == gpe.coupling(x, y, **options)
    every = gpe.coupling([np.roll(x, shift) for shift in range(1, 100)], y, **options)
    assert_same_bits(np.sort(result.null_distribution), np.sort(every))
    assert result.pvalue == (1 + np.sum(every >= result.statistic)) / 100


def test_a_batch_gets_a_test_for_each_pair():
    result = gpe.independence_test(X[:99, None], np.c_[X**2, Y][:99], axis=0, seed=0)
    assert result.pvalue[0] == 0.001 < result.pvalue[1]
    assert result.null_distribution.shape == (2, 999)


@pytest.mark.parametrize("function", [gpe.dependence, gpe.independence_test])
@pytest.mark.parametrize(
    ("x", "y", "options", "message"),
    [
        (X, Y[1:], {}, "one length.*400 and 399"),
        ([], [], {}, "x and y have 0 points, but kind='tau_star' needs at least 4"),
        (X[:4], Y[:4], {"kind": "hoeffding"}, "needs at least 5"),
        (np.where(X > 0, X, np.nan), np.where(X > 0, np.nan, Y), {}, "no points in common"),
        (X, Y, {"kind": "kendall"}, "kind must be one of 'tau_star', 'hoeffding'"),
        (X, Y, {"seed": -1}, "seed must be from 0"),
    ],
)
def test_bad_input_is_refused_by_name(function, x, y, options, message):
    with pytest.raises(ValueError, match=message):
        function(x, y, **options)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"k": 4}, ValueError, "k=4 is for the kinds 'mi'"),
        ({"ties": "random"}, ValueError, "ties='random' is for the kinds 'mi'"),
        ({"null": "linear"}, ValueError, "null must be one of 'shuffle', 'shift'"),
        ({"kind": "te", "k": 6}, ValueError, "joint table"),
        ({"kind": "mi", "n_resamples": 10**9}, gpe.LimitError, "n_resamples"),
    ],
)
def test_bad_options_of_the_test_are_named(options, error, message):
    with pytest.raises(error, match=message):
        gpe.independence_test(X, Y, **options)
