"""Patterns in which equal values share a rank, against their definition."""

import math
import pickle
from collections import Counter
from functools import cache
from itertools import product

import numpy as np
import polars as pl
import pytest
import reference
from reference import assert_same_bits

import gpe

EQUAL = {"ties": "equal"}
ECG = reference.ecg()[:400] // 3


def pattern(values):
    return tuple(sorted(set(values)).index(own) + 1 for own in values)


def counts(x, k, delay=1):
    return Counter(map(pattern, reference.tuples(x, k, delay)))


@cache
def fubini(k):
    return 1 if k == 0 else sum(math.comb(k, i) * fubini(k - i) for i in range(1, k + 1))


@pytest.mark.parametrize(("k", "size"), [(2, 3), (3, 13), (4, 75), (5, 541), (6, 4683)])
def test_the_patterns_are_dense_ranks_in_lexicographic_order(k, size):
    expected = sorted({pattern(word) for word in product(range(k), repeat=k)})
    assert list(map(tuple, gpe.patterns(k, **EQUAL))) == expected
    assert len(expected) == size


@pytest.mark.parametrize("kind", reference.KINDS)
@pytest.mark.parametrize(("k", "delay"), [(2, 1), (3, 2), (4, 1), (5, 3), (6, 1), (7, 1)])
def test_symbols_and_counts_equal_the_definition(kind, k, delay):
    x, patterns = reference.series(kind, 700), gpe.patterns(k, **EQUAL)
    symbols = gpe.symbols(x, k, delay, **EQUAL)
    expected = list(map(pattern, reference.tuples(x, k, delay)))
    assert list(map(tuple, patterns[symbols[symbols >= 0]])) == expected
    profile = gpe.pe_profile(x, k, delay, nan_policy="omit", **EQUAL)
    assert np.array_equal(profile, np.bincount(symbols[symbols >= 0], minlength=len(patterns)))


@pytest.mark.parametrize("k", [2, 3, 5, 7, 9, 16])
def test_the_entropy_is_normalised_by_the_number_of_patterns(k):
    expected = reference.nats(counts(ECG, k).values()) / math.log(fubini(k))
    assert gpe.pe(ECG, k, **EQUAL) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("k", [3, 4])
@pytest.mark.parametrize(
    ("measure", "q"), [("renyi", 2), ("tsallis", 0.5), ("complexity", None), ("missing", None)]
)
def test_measures_of_shares_equal_their_definitions(k, measure, q):
    found = counts(ECG, k)
    profile = np.array([found[tuple(own)] for own in gpe.patterns(k, **EQUAL)])
    got = gpe.pe(ECG, k, measure=measure, q=q, **EQUAL)
    assert got == pytest.approx(
        reference.measure_of_shares(profile.tolist(), measure, q), abs=1e-12
    )


def of_patterns(x, k, measure):
    found = counts(x, k)
    if measure == "irreversibility":
        both = {*found, *(own[::-1] for own in found)}
        forward, backward = ([found[own[::way]] for own in both] for way in (1, -1))
        return reference.divergence(forward, backward) / math.log(2)
    pairs = Counter((pattern(own[:-1]), pattern(own[1:])) for own in found.elements())
    firsts = Counter(first for first, _ in pairs.elements())
    return (reference.nats(pairs.values()) - reference.nats(firsts.values())) / math.log(2 * k - 3)


@pytest.mark.parametrize("k", [3, 4, 6, 7, 12])
@pytest.mark.parametrize("measure", ["conditional", "irreversibility"])
def test_measures_of_patterns_equal_their_definitions(k, measure):
    options = {"k": k, "measure": measure, **EQUAL}
    expected = [of_patterns(ECG[i : i + 390], k, measure) for i in range(11)]
    rolling = gpe.rolling_pe(ECG, **options, window=390)
    assert rolling == pytest.approx(expected, abs=1e-12)
    stream = gpe.Stream(**options, window=390, delay=1)
    assert_same_bits([stream.update(own) for own in ECG][389:], rolling)
    if k <= 7:
        of_counts = gpe.measure(gpe.pe_profile(ECG[:390], k, **EQUAL), measure)
        assert of_counts == pytest.approx(expected[0], abs=1e-12)


def test_ties_alone_do_not_make_a_series_irreversible():
    half = reference.series("tied", 500)
    x = np.concatenate([half, half[::-1]])
    assert gpe.pe(x, 3, measure="irreversibility") > 0.05
    assert gpe.pe(x, 3, measure="irreversibility", **EQUAL) < 1e-12


def test_windows_streams_and_features_agree():
    x = np.where(np.arange(400) % 61 == 7, np.nan, ECG)
    options = {"k": 3, "window": 40, "min_samples": 30, **EQUAL}
    rolling = gpe.rolling_pe(x, **options, pad=True)
    assert_same_bits(rolling[-1], gpe.pe(x[-40:], 3, nan_policy="omit", **EQUAL))
    stream = gpe.Stream(**options, delay=1)
    first = [stream.update(own) for own in x[:100]]
    assert_same_bits([*first, *pickle.loads(pickle.dumps(stream)).update(x[100:])], rolling)
    table = gpe.features(x, **options, span=(), pad=True, measure=["shannon", "frequencies"])
    assert table.columns[1:4] == ["pe_k3_delay1", "pe_k3_delay1_p111", "pe_k3_delay1_p112"]
    assert_same_bits(table["pe_k3_delay1"].to_numpy(), rolling)


def test_a_flat_stretch_is_no_ramp():
    x = [0, 0, 0, 0, 1, 2, 3]
    assert gpe.pe(x, 2) == 0
    assert gpe.pe(x, 2, normalize=False, **EQUAL) == pytest.approx(1)
    assert gpe.distance([0, 0, 0], [1, 2, 3], 2, delay=1, **EQUAL) == 1


@pytest.mark.parametrize(
    "call",
    [
        lambda: gpe.entropy(ECG, 3, **EQUAL),
        lambda: gpe.transitions(ECG, 3, **EQUAL),
        lambda: gpe.ctpe(ECG, 3, **EQUAL),
        lambda: gpe.multiscale(ECG, 3, [1], **EQUAL),
        lambda: gpe.features(ECG, **EQUAL),
        lambda: gpe.features(ECG, span=(), measure="transitions", **EQUAL),
        lambda: gpe.coupling(ECG, ECG, 3, **EQUAL),
        lambda: gpe.Stream(3, 10, **EQUAL),
        lambda: gpe.pe_profile(ECG, 9, **EQUAL),
        lambda: gpe.pe(ECG, 3, measure="fisher", **EQUAL),
        lambda: pl.col("x").gpe.rolling(3, 10, **EQUAL),
    ],
)
def test_what_has_no_such_patterns_refuses_them(call):
    with pytest.raises(ValueError, match="ties='equal'"):
        call()
