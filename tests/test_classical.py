"""Classical PE against other packages, and the traps that have caught their users."""

import math
from collections import Counter

import antropy
import numpy as np
import ordpy
import pytest
import reference
from reference import assert_same_bits
from scipy.stats import permutation_test
from statsmodels.datasets import sunspots

import gpe

SIGNALS = {
    "ecg": reference.ecg().astype(float),
    "sunspots": sunspots.load().data["SUNACTIVITY"].to_numpy(),
    "tied": reference.series("tied", 2000),
    "noise": reference.series("random", 10_000),
}


def close(value):
    return pytest.approx(value, abs=1e-12)


@pytest.mark.parametrize("name", SIGNALS)
@pytest.mark.parametrize("k", range(2, 8))
def test_pe_equals_antropy_and_ordpy(name, k):
    x = SIGNALS[name]
    # Both sort each tuple with NumPy's default sort, which is not stable on every processor. Ranks
    # with ties settled by time keep their results from depending on it.
    ranks = np.argsort(np.argsort(x, kind="stable")).astype(float)
    for delay in (1, 2, 5):
        got = gpe.pe(x, k, delay)
        assert got == close(antropy.perm_entropy(ranks, k, delay, normalize=True))
        assert got == close(ordpy.permutation_entropy(ranks, dx=k, taux=delay))


@pytest.mark.parametrize("name", ["noise", "tied"])
@pytest.mark.parametrize("k", [3, 5])
def test_the_other_measures_equal_ordpy(name, k):
    x = SIGNALS[name][:1500] + 1e-9 * np.arange(1500)
    assert gpe.pe(x, k, 2, weighted=True) == close(
        ordpy.weighted_permutation_entropy(x, dx=k, taux=2)
    )
    assert gpe.pe(x, k, measure="complexity") == close(ordpy.complexity_entropy(x, dx=k)[1])
    for q in (0.5, 2.0):
        assert gpe.pe(x, k, measure="renyi", q=q) == close(ordpy.renyi_entropy(x, q, dx=k))
        assert gpe.pe(x, k, measure="tsallis", q=q) == close(ordpy.tsallis_entropy(x, q, dx=k))


def test_scipy_takes_a_measure_as_its_statistic():
    options = {"permutation_type": "pairings", "alternative": "less", "n_resamples": 99, "rng": 0}
    test = permutation_test(
        [SIGNALS["sunspots"]], lambda x, axis: gpe.pe(x, 3, axis=axis), **options
    )
    assert test.pvalue == 0.01


def test_ordpy_labels_a_pattern_by_the_inverse():
    labels, shares = ordpy.ordinal_distribution(SIGNALS["noise"], dx=4)
    counts = Counter(
        {tuple(np.argsort(label) + 1): s * 9997 for label, s in zip(labels, shares, strict=True)}
    )
    assert gpe.pe_profile(SIGNALS["noise"], 4) == pytest.approx(reference.as_profile(counts, 4))


def test_known_traps():
    assert round(gpe.pe([4, 7, 9, 10, 6, 11, 3], 3, normalize=False), 4) == 1.5219
    assert_same_bits(gpe.pe([5, 5, 8], 2), 0.0)
    assert_same_bits(gpe.pe(range(6), 3, delay=2), 0.0)
    assert gpe.pe_profile([3, 1, 4, 1, 5], 3, delay=2).sum() == 1
    assert gpe.patterns(3)[gpe.pe_profile([50, 90, 20], 3) == 1].tolist() == [[2, 3, 1]]
    assert math.isnan(gpe.pe([1, 2, np.nan, 3, 1, 2], 2))
    with pytest.raises(ValueError, match="x has 6 points, but k=3 with delay=3 needs at least 7"):
        gpe.pe(range(6), 3, delay=3)


@pytest.mark.parametrize("k", [3, 6])
def test_ties_of_a_long_quantised_ecg_go_by_time(k):
    x = np.tile(reference.ecg() // 4, 40)
    assert gpe.pe_profile(x, k, 3).tolist() == reference.pe_profile(x, k, 3)


@pytest.mark.parametrize("k", [8, 9, 12, 16])
@pytest.mark.parametrize("n", [300, 9000])
def test_high_orders(k, n):
    x = np.sin(np.arange(n) / 3).round(1)
    x[100] = np.nan
    counts = Counter(map(reference.pattern, reference.tuples(x, k, 2)))
    expected = reference.nats(counts.values()) / math.log(math.factorial(k))
    assert gpe.pe(x, k, 2, nan_policy="omit") == close(expected)
    for measure in ("shannon", "irreversibility"):
        last = gpe.rolling_pe(x[-150:], k, 60, measure=measure)[-1]
        assert last == gpe.pe(x[-60:], k, measure=measure)


def test_the_mean_over_delays():
    x = SIGNALS["noise"][:30]
    each = [gpe.pe(x, 4, delay) for delay in range(1, 10)]
    assert gpe.pe(x, 4, "all") == close(np.mean(each))
    assert gpe.pe(x, 4, np.array([2, 7])) == close((each[1] + each[6]) / 2)
    short = gpe.rolling_pe(x, 4, 30, "all", pad=True, min_samples=4)
    assert short[9] == gpe.pe(x[:10], 4, "all")
    assert np.isnan(gpe.rolling_pe(x, 4, 30, [1, 5], pad=True, min_samples=4)[:15]).all()


def test_rolling_does_not_drift():
    period = SIGNALS["noise"][:997]
    result = gpe.rolling_pe(np.tile(period, 3000), 5, 400)
    assert_same_bits(result[997 * 2998 :][:500], result[:500])
    assert result[997 * 2999] == gpe.pe(period[:400], 5)


def test_weights_survive_any_scale_and_offset():
    x = reference.ecg().astype(np.int64)
    expected = gpe.pe(x, 4, weighted=True)
    for same in (x * 2.0**1000, x * 2.0**-1060, x + 2**62):
        assert gpe.pe(same, 4, weighted=True) == expected
    assert gpe.pe(np.ones(9), 3, weighted=True) == 0
    assert math.isnan(gpe.pe([1, 2, np.inf, 3], 2, weighted=True))


@pytest.mark.parametrize("weighted", ["variance", "amplitude"])
@pytest.mark.parametrize("options", [{}, {"measure": "complexity"}, {"measure": "renyi", "q": 2}])
def test_weights_have_the_same_bits_beside_a_huge_outlier(weighted, options):
    """Weights of like size are summed in 128 bits, and others by a slower ledger."""
    x = reference.ecg() / 7
    plain = gpe.rolling_pe(x, 4, 50, weighted=weighted, **options)
    beside = gpe.rolling_pe(np.r_[x, 1e100], 4, 50, weighted=weighted, **options)
    reference.assert_same_bits(beside[:-1], plain)
