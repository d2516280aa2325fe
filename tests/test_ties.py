"""Ties broken at random."""

import numpy as np
import pytest
import reference
from reference import assert_same_bits

import gpe

RANDOM = {"ties": "random", "seed": 5}


@pytest.mark.parametrize("function", [gpe.entropy, gpe.pe])
def test_a_flat_signal_is_a_ramp_by_time_and_noise_at_random(function):
    assert function(np.zeros(3000), 3) == 0
    assert function(np.zeros(3000), 3, **RANDOM) > 0.99


def test_unequal_values_keep_their_order():
    x = reference.series("random", 500)
    assert_same_bits(gpe.rolling(x, 4, 20, **RANDOM), gpe.rolling(x, 4, 20))


def test_a_draw_depends_on_the_seed_and_the_position_alone():
    x = reference.series("tied", 40_000)
    expected = gpe.rolling(x, 4, 12, **RANDOM)
    for same in (x.astype(np.int8), np.exp(x), x.astype(np.uint64) + np.uint64(2**64 - 3)):
        assert_same_bits(gpe.rolling(same, 4, 12, **RANDOM), expected)
    assert_same_bits(gpe.rolling([x[::-1], x], 4, 12, stride=7, **RANDOM)[1], expected[::7])
    assert_same_bits(gpe.rolling(x[:99], 4, 12, method="trees", **RANDOM), expected[:88])
    assert_same_bits(gpe.profile(x, 4, span=4, **RANDOM), gpe.pe_profile(x, 4, **RANDOM))
    for other in ({"seed": 6}, {}):
        assert not np.array_equal(gpe.rolling(x, 4, 12, ties="random", **other), expected)


def test_the_draws_of_a_seed_never_change():
    assert gpe.profile(np.zeros(12), 3, **RANDOM).tolist() == [62, 58, 18, 41, 21, 20]


@pytest.mark.parametrize("span", [None, 2, 7])
def test_the_share_of_ties_is_that_among_the_pairs_compared(span):
    x = np.stack([reference.series("gapped", 40), reference.series("random", 40), np.ones(40)])
    pairs = [(i, j) for j in range(40) for i in range(j) if span is None or j - i < span]
    expected = [np.mean([s[i] == s[j] for i, j in pairs if not np.isnan(s[i] + s[j])]) for s in x]
    assert gpe.tie_share(x.T, span, axis=0) == pytest.approx(expected)
    assert np.isnan(gpe.tie_share([1, np.nan], span))


@pytest.mark.parametrize("span", [2, 16, 17, 1100, None])
def test_the_share_of_ties_of_a_long_series_with_gaps(span):
    x = reference.series("gapped", 2500)
    lags = range(1, span or len(x))
    ties = sum(np.sum(x[lag:] == x[:-lag]) for lag in lags)
    assert gpe.tie_share(x, span) == ties / sum(
        np.isfinite(x[lag:] + x[:-lag]).sum() for lag in lags
    )
