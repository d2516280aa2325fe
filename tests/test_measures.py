"""Every measure, on everything that is counted, against its definition."""

import math

import numpy as np
import pytest
import reference
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import assert_same_bits

import gpe

MEASURES = reference.MEASURES + reference.MORE_MEASURES
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
values = st.lists(st.integers(0, 5).map(float) | st.floats(), min_size=7, max_size=12)


@seeded
@given(
    values,
    st.integers(3, 6),
    st.sampled_from(MEASURES),
    st.none() | st.integers(6, 9),
    st.sampled_from(["enumerate", "cells", "trees"]),
)
def test_global_measures_equal_their_definitions(x, k, measure, span, method):
    counts = reference.profile(x, k, span := None if method == "trees" else span)
    got = gpe.entropy(
        x, k, span=span, measure=measure[0], q=measure[1], method=method, nan_policy="omit"
    )
    expected = reference.measure(counts, k, *measure) if any(counts) else math.nan
    assert got == pytest.approx(expected, abs=1e-12, nan_ok=True)


@seeded
@given(values, st.integers(3, 4), st.integers(1, 2), st.sampled_from(MEASURES))
def test_classical_measures_equal_their_definitions(x, k, delay, measure):
    counts = reference.pe_profile(x, k, delay)
    got = gpe.pe(x, k, delay, measure=measure[0], q=measure[1], nan_policy="omit")
    expected = reference.measure(counts, k, *measure) if any(counts) else math.nan
    assert got == pytest.approx(expected, abs=1e-12, nan_ok=True)


@pytest.mark.parametrize(("name", "q"), MEASURES)
@pytest.mark.parametrize(
    ("rolling", "whole", "options"),
    [
        (gpe.rolling, gpe.entropy, {}),
        (gpe.rolling, gpe.entropy, {"span": 7}),
        (gpe.rolling_pe, gpe.pe, {"delay": [1, 3]}),
        (gpe.rolling_pe, gpe.pe, {"delay": "all", "weighted": True}),
    ],
)
def test_rolling_measures_have_the_bits_of_whole_ones(rolling, whole, options, name, q):
    x, options = reference.ecg(), options | {"measure": name, "q": q}
    windows = np.lib.stride_tricks.sliding_window_view(x, 20)
    got = rolling(x, 4, 20, **options)
    assert_same_bits(got, whole(windows, 4, **options))
    assert ((got >= 0) & (got <= 1) & ~np.signbit(got)).all()


@pytest.mark.parametrize("k", [3, 7])
@pytest.mark.parametrize("function", [gpe.entropy, gpe.pe])
def test_a_monotone_series_gives_exactly_zero(function, k):
    for name, q in reference.MEASURES[:-2] + reference.MORE_MEASURES[1:]:
        for x in (np.arange(40), -np.arange(40), np.ones(40)):
            assert_same_bits(function(x, k, measure=name, q=q), 0.0)


def test_raw_values_and_bases():
    x = reference.series("random", 25)
    counts = reference.profile(x, 4)
    p = np.array(counts) / sum(counts)

    def raw(**options):
        return pytest.approx(gpe.entropy(x, 4, normalize=False, **options), abs=1e-12)

    assert raw() == reference.nats(counts) / math.log(2)
    assert raw(base=math.e) == reference.nats(counts)
    assert raw(measure="renyi", q=2, base=10) == -math.log10((p**2).sum())
    assert raw(measure="tsallis", q=2) == 1 - (p**2).sum()
    assert raw(measure="conditional", base=3) == reference.measure(counts, 4, "conditional")
    assert raw(measure="irreversibility") == reference.measure(counts, 4, "irreversibility")
    assert gpe.entropy(np.arange(9), 4, measure="missing", normalize=False) == 23


def test_extreme_orders_of_renyi_entropy():
    x = reference.series("random", 25)
    counts = gpe.profile(x, 4)
    least = -math.log(counts.max() / counts.sum()) / math.log(24)
    for q in (1e15, math.inf):
        assert gpe.entropy(x, 4, measure="renyi", q=q) == pytest.approx(least, abs=1e-12)
    for name in ("renyi", "tsallis"):
        assert gpe.entropy(x, 4, measure=name, q=1) == gpe.entropy(x, 4)
        near = gpe.entropy(x, 4, measure=name, q=1 + 1e-13)
        assert near == pytest.approx(gpe.entropy(x, 4), abs=1e-12)


@pytest.mark.parametrize(("kind", "function"), [("gpe", gpe.entropy), ("pe", gpe.pe)])
def test_multiscale_is_the_entropy_of_block_means(kind, function):
    x, scales = np.stack([reference.ecg(), reference.ecg()[::-1]]), [3, 1, 10, 300]
    expected = [function(x[:, : 1024 // s * s].reshape(2, -1, s).mean(-1), 3) for s in scales]
    assert_same_bits(gpe.multiscale(x, 3, scales, kind=kind), np.stack(expected, -1))
    assert gpe.multiscale([1e308, 1e308, 1.5e308, 1.5e308, 1e308, 1e308], 2, [2], kind=kind) > 0
    with pytest.raises(ValueError, match="scale=400 needs at least 1200"):
        gpe.multiscale(x, 3, [1, 400], kind=kind)


@pytest.mark.parametrize(("name", "q"), [*MEASURES, ("renyi", math.inf)])
@pytest.mark.parametrize(("k", "window"), [(4, 40), (6, 400), (9, 60), (3, 9000)])
@pytest.mark.parametrize("weighted", [False, True])
def test_sliding_sums_have_the_bits_of_fresh_ones(k, window, weighted, name, q):
    """Through gaps, flat stretches and outliers, and on both sides of reading in blocks."""
    x = np.resize(reference.ecg() // 2, window + 700).astype(float)
    x[[5, window + 200]], x[window + 20], x[window + 300 : window + 400] = np.nan, 1e200, 3
    options = {"measure": name, "q": q, "weighted": weighted}
    rolled = gpe.rolling_pe(x, k, window, min_samples=k, **options)
    for start in range(0, 700, 37):
        whole = gpe.pe(x[start : start + window], k, nan_policy="omit", **options)
        assert_same_bits(rolled[start], whole)


@pytest.mark.parametrize(("name", "q"), MEASURES)
def test_tables_of_terms_give_the_bits_of_computed_ones(name, q):
    """A long series pays for a table, a single window does not, and some counts pass any table."""
    x, options = np.resize(reference.ecg(), 20_000).astype(float), {"measure": name, "q": q}
    x[15_000] = np.nan
    for window in (30, 70):
        rolled = gpe.rolling(x, 4, window, min_samples=9, **options)
        for start in (0, 9_000, 14_990, 19_000):
            whole = gpe.entropy(x[start : start + window], 4, nan_policy="omit", **options)
            assert_same_bits(rolled[start], whole)


def test_weighted_pe_does_not_drift_or_depend_on_threads():
    period = reference.series("random", 997) * 10.0 ** np.random.default_rng(0).integers(-9, 9, 997)
    x = np.tile(period, 300)
    with gpe.config(threads=1):
        one = gpe.rolling_pe(x, 4, 300, weighted=True)
    assert_same_bits(one[997 * 298 :][:500], one[:500])
    with gpe.config(threads=2):
        assert_same_bits(gpe.rolling_pe(x, 4, 300, weighted=True), one)


@pytest.mark.parametrize(("name", "q"), reference.MEASURES + reference.MORE_MEASURES)
def test_given_counts_are_measured(name, q):
    x, options = reference.ecg()[:300].reshape(3, -1), {"measure": name, "q": q}
    counts = gpe.profile(x, 4)
    assert_same_bits(gpe.measure(counts, **options), gpe.entropy(x, 4, **options))
    assert gpe.measure(counts.sum(axis=0), **options) == gpe.entropy(x, 4, pool=0, **options)
    for factor in (1e-300, 0.1, 1e40):
        got = gpe.measure(counts * factor, **options)
        assert got == pytest.approx(gpe.entropy(x, 4, **options), abs=1e-12)
    long = reference.ecg()
    got = gpe.measure(gpe.pe_profile(long, 9), **options)
    assert got == pytest.approx(gpe.pe(long, 9, **options), abs=1e-12)


def test_counts_of_any_kind():
    assert gpe.measure([3, 3, 3, 3, 0], normalize=False) == pytest.approx(2, abs=1e-12)
    assert gpe.measure([2**100, 2**100]) == 1
    assert gpe.measure(gpe.corner_tree_counts(reference.ecg(), 4)) == gpe.ctpe(reference.ecg(), 4)
    assert_same_bits(
        gpe.measure([[0, 0], [1, np.nan], [0.5, 0.5], [1, None], [1, 0]]),
        [np.nan, np.nan, 1, np.nan, 0],
    )
    for counts, message in [
        ([1, -1], "not negative"),
        ([1, np.inf], "finite"),
        ([1], "at least 2"),
    ]:
        with pytest.raises(ValueError, match=message):
            gpe.measure(counts)
    with pytest.raises(ValueError, match="needs patterns"):
        gpe.measure([1, 2, 3, 4], "fisher")
