"""Confidence intervals: their coverage, and every kind of input."""

import numpy as np
import pandas as pd
import pytest
import reference
from reference import assert_same_bits

import gpe
from gpe._analysis.block_length import block_length
from gpe._analysis.running_counts import RunningCounts
from gpe._input.data import Input
from gpe._spec.analyses import ConfidenceInterval

processes = reference.example("calibrate", "processes")
WALK = np.random.default_rng(0).normal(size=1500).cumsum()
FIELDS = ("estimate", "low", "high", "standard_error", "block", "tie_share")


@pytest.mark.parametrize(
    ("process", "patterns"),
    [("AR(1), 0.95", "k = 4, span 8"), ("ARMA(2, 1), quantised", "PE, k = 3")],
)
def test_the_interval_covers_and_its_error_is_the_spread_of_estimates(process, patterns):
    x, options = processes.sample(processes.ALL[process], 150, 2000), processes.PATTERNS[patterns]
    result = gpe.confidence_interval(x, **options, n_resamples=199, seed=0)
    truth = gpe.measure(
        (gpe.pe_profile if "delay" in options else gpe.profile)(x, **options, pool=0)
    )
    assert 0.9 <= np.mean((result.low <= truth) & (truth <= result.high)) < 1
    assert result.standard_error.mean() == pytest.approx(result.estimate.std(), rel=0.2)


@pytest.mark.parametrize("options", [{"span": 6}, {"span": 3}, {"delay": 2}])
@pytest.mark.parametrize("kind", ["tied", "gapped"])
def test_blocks_of_counts_add_up_to_the_profile_so_far(kind, options):
    x, borders = reference.series(kind, 60), np.array([0, 1, 7, 8, 9, 30, 60])
    counts = RunningCounts(ConfidenceInterval({"k": 3, **options})).between(
        Input(x, None), 0, borders
    )
    profile = reference.pe_profile if "delay" in options else reference.profile
    assert np.cumsum(counts, axis=0).tolist() == [profile(x[:n], 3, **options) for n in borders[1:]]


@pytest.mark.parametrize("coefficient", [0.5, 0.9])
def test_the_block_length_is_that_of_the_theory_for_an_autoregression(coefficient):
    x = processes.sample(processes.arma([coefficient]), 20, 20_000)
    expected = np.cbrt(1.5 * (2 * coefficient / (1 - coefficient**2)) ** 2 * 20_000)
    assert np.median(list(map(block_length, x))) == pytest.approx(expected, rel=0.15)


@pytest.mark.filterwarnings("ignore:this interval may miss")
def test_the_block_follows_the_dependence():
    slow = processes.sample(processes.ALL["noisy sine, period 400"], 9, 20_000)
    shuffled = np.random.default_rng(0).permuted(slow, axis=1)
    blocks = gpe.confidence_interval([slow, shuffled], 3, span=16, n_resamples=2).block
    assert np.median(blocks[0]) > 3 * np.median(blocks[1])
    assert gpe.confidence_interval(slow[0], 3, delay=1, block=97).block == 97


@pytest.mark.filterwarnings("ignore:this interval may miss")
@pytest.mark.parametrize(("measure", "q"), [*reference.MEASURES, ("fisher", None)])
@pytest.mark.parametrize("units", [{}, {"normalize": False, "base": 10}])
def test_the_estimate_is_that_of_the_plain_call(measure, q, units):
    options = {"measure": measure, "q": q, **units}
    for reach, plain in [({"span": 7}, gpe.entropy), ({"delay": 2}, gpe.pe)]:
        result = gpe.confidence_interval(WALK, 4, **reach, **options, n_resamples=50, seed=0)
        assert result.estimate == plain(WALK, 4, **reach, **options)
        assert 0 <= result.low <= result.high
        assert abs(result.estimate - result.low) <= 6 * result.standard_error + 1e-12


def test_an_interval_stays_within_the_range_of_its_measure():
    noise = np.diff(WALK)
    assert gpe.confidence_interval(noise, 3, delay=1, seed=0).high == 1
    bits = gpe.confidence_interval(noise, 3, delay=1, seed=0, normalize=False)
    assert bits.high == pytest.approx(np.log2(6))


@pytest.mark.parametrize("measure", ["shannon", "complexity", "irreversibility", "fisher"])
def test_two_patterns_are_enough(measure):
    result = gpe.confidence_interval(WALK, 2, delay=1, measure=measure, seed=0)
    assert result.low <= result.estimate <= result.high


def test_a_seed_repeats_it_and_a_higher_level_widens_it():
    options = {"k": 3, "span": 6, "ties": "independent", "seed": 5}
    x = WALK.round()
    first, again = (gpe.confidence_interval(x, **options) for _ in range(2))
    assert vars(first) == vars(again)
    assert first.estimate == gpe.entropy(x, **options)
    wider = gpe.confidence_interval(x, **options, confidence_level=0.99)
    assert wider.low < first.low < first.high < wider.high


def test_batches_axes_and_labels():
    frame = pd.DataFrame({"walk": WALK, "steps": np.diff(WALK, prepend=0)})
    options = {"k": 3, "delay": 1, "seed": 0, "n_resamples": 99}
    result = gpe.confidence_interval(frame, axis=0, **options)
    table = gpe.confidence_interval(frame, axis=0, labels=True, **options)
    assert table.columns == ["series", *FIELDS]
    assert table["series"].to_list() == ["walk", "steps"]
    for name in FIELDS:
        assert_same_bits(table[name].to_numpy(), getattr(result, name))
    ragged = gpe.confidence_interval({"a": WALK, "b": WALK[:700], "c": [1]}, labels=True, **options)
    assert_same_bits(ragged["estimate"], gpe.pe([WALK, WALK[:700], [1]], 3))
    assert gpe.confidence_interval(np.empty((0, 2, 50)), **options).low.shape == (0, 2)


def test_gaps():
    x = np.where((np.arange(1500) % 97 == 0) | (np.arange(1500) // 300 == 1), np.nan, WALK)
    assert np.isnan(gpe.confidence_interval(x, 3, span=5).estimate)
    result = gpe.confidence_interval(x, 3, span=5, nan_policy="omit", seed=0)
    assert (
        result.low < result.estimate == gpe.entropy(x, 3, span=5, nan_policy="omit") < result.high
    )
    with pytest.raises(ValueError, match="missing value at position 0"):
        gpe.confidence_interval(x, 3, span=5, nan_policy="raise")
    assert np.isnan(gpe.confidence_interval(x * np.nan, 3, span=5, nan_policy="omit").estimate)


def test_flat_and_short_series_have_defined_values():
    flat = gpe.confidence_interval(np.ones(1000), 3, span=5)
    assert (flat.estimate, flat.low, flat.high, flat.standard_error, flat.tie_share) == (
        0,
        0,
        0,
        0,
        1,
    )
    for length in (3, 5, 12):
        short = gpe.confidence_interval(WALK[:length], 3, span=8)
        assert short.estimate == gpe.entropy(WALK[:length], 3, span=8)
        assert np.isnan([short.low, short.high, short.standard_error]).all()
    with pytest.raises(gpe.TooShortError, match="x has 0 points"):
        gpe.confidence_interval([], 3, delay=1)


@pytest.mark.parametrize(
    ("length", "options", "message"),
    [
        (1500, {"k": 4, "measure": "missing"}, "no resample can hold"),
        (1500, {"k": 3, "block": 400}, "few independent blocks"),
        (1500, {"k": 5, "measure": "tsallis", "q": 0.5}, "rare patterns"),
        (1500, {"k": 6}, "under ten points for each"),
    ],
)
def test_it_warns_where_coverage_is_known_to_be_poor(length, options, message):
    with pytest.warns(UserWarning, match=message):
        gpe.confidence_interval(WALK[:length], **options, delay=1, n_resamples=20)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"delay": None}, ValueError, "give a span"),
        ({"span": 5}, ValueError, "span is for GPE"),
        ({"delay": [1, 2]}, TypeError, "delay must be an integer"),
        ({"confidence_level": 95}, ValueError, "confidence_level must be above 0 and below 1"),
        ({"block": 0}, ValueError, "block must be at least 1"),
        ({"block": 800}, ValueError, "block must be at most half"),
        ({"n_resamples": 1}, ValueError, "n_resamples must be at least 2"),
        ({"n_resamples": 10**12}, gpe.LimitError, "n_resamples="),
        ({"k": 11}, ValueError, "k must be from 2 to 10"),
        ({"k": 10}, gpe.LimitError, "max_bytes"),
    ],
)
def test_bad_arguments_are_named(options, error, message):
    with gpe.config(max_bytes=1e9), pytest.raises(error, match=message):
        gpe.confidence_interval(WALK, **({"k": 3, "delay": 1} | options))
