"""The randomness test with PE, the linear null, and the caller's own surrogates."""

import numpy as np
import pytest
import reference
from reference import assert_same_bits

import gpe
from gpe._analysis.surrogates import LinearSurrogates
from gpe._input.data import Input

processes = reference.example("calibrate", "processes")
linear_null = reference.example("calibrate", "linear_null")
NOISE = np.random.default_rng(0).normal(size=300)
LINEAR = {"k": 3, "delay": 1, "null": "linear", "n_resamples": 19, "seed": 0}


@pytest.mark.parametrize("process", ["AR(1), 0.95, skewed", "AR(1), 0.95, quantised"])
def test_linear_noise_is_seldom_rejected(process):
    x = processes.sample(processes.ALL[process], 300, 512)
    assert 0.01 <= np.mean(gpe.randomness_test(x, **LINEAR).pvalue <= 0.05) <= 0.08
    assert np.all(gpe.randomness_test(x[:9], **LINEAR | {"null": "shuffle"}).pvalue == 0.05)


def test_linear_noise_with_gaps_is_seldom_rejected():
    x = processes.sample(processes.ALL["AR(1), 0.8"], 150, 512)
    x[np.random.default_rng(1).random(x.shape) < 0.15] = np.nan
    assert np.mean(gpe.randomness_test(x, **LINEAR, nan_policy="omit").pvalue <= 0.05) <= 0.08


@pytest.mark.parametrize("process", processes.MAPS)
def test_noisy_maps_are_rejected(process):
    assert linear_null.rejections(process, 20, k=4, delay=1) >= 0.9


@pytest.mark.parametrize("dtype", [float, np.int64, "M8[s]"])
def test_a_linear_surrogate_keeps_the_values_the_gaps_and_the_correlation(dtype):
    smooth = (100 * processes.sample(processes.arma([0.9]), 1, 3001)[0]).round()
    gaps = np.arange(3001) % 50 == 3
    values = smooth.astype(np.int64).astype(dtype)
    drawn = LinearSurrogates(Input(values, gaps), np.random.default_rng(0)).draw(5)
    assert (drawn.missing == gaps).all()
    for own in drawn.values:
        assert_same_bits(np.sort(own[~gaps]), np.sort(values[~gaps]))
        kept, original = own[~gaps].astype(float), smooth[~gaps]
        assert abs(np.corrcoef(kept, original)[0, 1]) < 0.3
        assert np.corrcoef(kept[1:], kept[:-1])[0, 1] == pytest.approx(0.9, abs=0.03)


@pytest.mark.parametrize("x", [np.ones(50), [1, 2, 3], [0, 1] * 20, np.arange(40), [0] * 30 + [1]])
def test_degenerate_series_have_a_pvalue(x):
    assert 0 < gpe.randomness_test(x, **LINEAR).pvalue <= 1


def test_a_series_of_gaps_has_none():
    assert np.isnan(gpe.randomness_test([np.nan] * 20, **LINEAR, nan_policy="omit").pvalue)


@pytest.mark.parametrize(
    "measure", ["irreversibility", "missing", "fisher", "complexity", "shannon"]
)
def test_the_default_side_follows_the_measure(measure):
    sawtooth = np.arange(300) % 10 + 0.1 * NOISE
    options = {"k": 4, "delay": 1, "measure": measure, "n_resamples": 99, "seed": 0}
    assert gpe.randomness_test(sawtooth, **options).pvalue == 0.01
    wrong = "greater" if measure == "shannon" else "less"
    assert gpe.randomness_test(sawtooth, **options, alternative=wrong).pvalue == 1


def test_the_callers_surrogates_are_used():
    def shifted(x, rng):
        return np.roll(x, rng.integers(len(x)))

    batch = NOISE.reshape(2, 150)
    result = gpe.randomness_test(batch, 3, delay=2, null=shifted, n_resamples=7, seed=0)
    assert_same_bits(result.statistic, gpe.pe(batch, 3, 2))
    for x, null in zip(batch, result.null_distribution, strict=True):
        assert set(null) <= {gpe.pe(np.roll(x, i), 3, 2) for i in range(150)}


def test_a_surrogate_function_cannot_change_the_series():
    x = NOISE.copy()
    gpe.randomness_test(x, 3, null=lambda x, rng: rng.shuffle(x) or x, n_resamples=3)
    assert_same_bits(x, NOISE)


@pytest.mark.parametrize(
    ("null", "message"),
    [
        ("iaaft", "must be one of 'shuffle', 'linear'"),
        (lambda x, _: x[1:], r"null must return a series of the shape \(300,\)"),
        (lambda x, _: x * np.nan, "null returned a missing value"),
    ],
)
def test_a_bad_null_is_named(null, message):
    with pytest.raises(ValueError, match=message):
        gpe.randomness_test(NOISE, 3, null=null)


def test_series_of_unequal_lengths_with_labels():
    x = {"walk": NOISE.cumsum(), "noise": NOISE[:200], "short": [1]}
    table = gpe.randomness_test(x, 3, span=[4, 8], n_resamples=99, seed=0, labels=True)
    assert table.columns == ["series", "statistic", "pvalue", "tie_share", "span"]
    assert table["series"].to_list() == list(x)
    assert table["pvalue"][0] == 0.01 < table["pvalue"][1]
    assert np.isnan(table["pvalue"][2])
