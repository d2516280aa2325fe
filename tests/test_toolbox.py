"""Symbols, transitions, weights, pooling, images, scales and distances, by definition."""

import math
import pickle
from collections import Counter
from itertools import pairwise, product

import dask.array as da
import numpy as np
import ordpy
import polars as pl
import pytest
import pywt.data
import reference
from reference import assert_same_bits
from scipy.spatial.distance import jensenshannon

import gpe

ECG = reference.ecg() // 4
GAPPED = reference.series("gapped", 200)
CHANNELS = np.stack([ECG[:200], GAPPED, ECG[300:500] * 0.5])
IMAGE = pywt.data.camera()[100:140, 200:250] // 8
WINDOWS = np.lib.stride_tricks.sliding_window_view
x = pl.col("x")


def close(value):
    return pytest.approx(value, abs=1e-12, nan_ok=True)


def plain_symbols(values, k, delay):
    rows = {tuple(ranks): i for i, ranks in enumerate(gpe.patterns(k).tolist())}
    tuples = WINDOWS(values, (k - 1) * delay + 1)[:, ::delay]
    return [-1 if np.isnan(own).any() else rows[reference.pattern(own)] for own in tuples]


@pytest.mark.parametrize(("k", "delay"), [(2, 1), (3, 4), (7, 1)])
def test_symbols(k, delay):
    expected = np.array([plain_symbols(own, k, delay) for own in CHANNELS])
    assert_same_bits(gpe.symbols(CHANNELS, k, delay), expected)
    assert_same_bits(
        gpe.symbols(da.from_array(CHANNELS.T, 30), k, delay, axis=0).compute(), expected.T
    )
    padded = pl.Series(GAPPED).gpe.symbols(k, delay)
    assert padded.null_count() == (k - 1) * delay + np.sum(expected[1] < 0)
    assert_same_bits(padded.fill_null(-1), gpe.symbols(GAPPED, k, delay, pad=True))
    assert gpe.symbols(-np.arange(17), 16).tolist() == [math.factorial(16) - 1] * 2


@pytest.mark.parametrize(("k", "delay", "lag"), [(2, 1, 1), (3, 2, 5), (6, 1, 1)])
def test_transitions(k, delay, lag):
    for values in (GAPPED, np.tile(GAPPED, 50)):
        symbols, expected = plain_symbols(values, k, delay), np.zeros([math.factorial(k)] * 2, int)
        for pair in zip(symbols, symbols[lag:], strict=False):
            expected[pair] += min(pair) >= 0
        assert_same_bits(gpe.transitions(values, k, delay, lag), expected)
    column = pl.Series(values).fill_nan(None)
    assert_same_bits(column.gpe.transitions(k, delay, lag).to_numpy(), expected.ravel())
    rolled = gpe.transitions(GAPPED, k, delay, lag, window=40, stride=50)
    assert_same_bits(rolled, gpe.transitions(WINDOWS(GAPPED, 40)[::50], k, delay, lag))


@pytest.mark.parametrize("balance", [0, 0.02, 0.5, 1])
@pytest.mark.parametrize(("k", "delay"), [(2, 1), (4, 3)])
def test_amplitude_aware_pe(k, delay, balance):
    def weight(values):
        steps = sum(abs(b - a) for a, b in pairwise(values))
        return balance * sum(map(abs, values)) / k + (1 - balance) * steps / (k - 1)

    options = {"weighted": "amplitude", "balance": balance}
    for values in (ECG, GAPPED - 4, np.tile(ECG, 9)):
        expected = reference.entropy(reference.weighted_profile(values.tolist(), k, delay, weight))
        assert gpe.pe(values, k, delay, nan_policy="omit", **options) == close(expected)
    expected = gpe.pe(WINDOWS(ECG, 30), k, delay, **options)
    assert_same_bits(gpe.rolling_pe(ECG, k, 30, delay, **options), expected)
    for factor in (2.0**-1070, 2.0**1015):
        assert gpe.pe(ECG[:30] * factor, k, delay, **options) == expected[0]
    assert gpe.pe(np.zeros(20), k, delay, **options) == 0


@pytest.mark.parametrize(
    ("whole", "rolling", "counts"),
    [
        (gpe.entropy, gpe.rolling, gpe.profile),
        (gpe.pe, gpe.rolling_pe, gpe.pe_profile),
        (gpe.ctpe, gpe.rolling_ctpe, gpe.corner_tree_counts),
    ],
)
def test_pooling_adds_the_counts(whole, rolling, counts):
    omit = {"nan_policy": "omit"}
    for values in (CHANNELS, np.tile(CHANNELS, 45)):
        total = counts(values, 3, **omit).sum(axis=0)
        assert_same_bits(counts(values, 3, pool=0, **omit), total)
        assert whole(values, 3, pool=0, **omit) == close(reference.entropy(total.tolist()))
        assert np.isnan(whole(values, 3, pool=0))
    assert whole(CHANNELS[:1], 3, pool=0) == whole(CHANNELS[0], 3)
    rolled = rolling(CHANNELS, 3, 20, pool=0, min_samples=17, pad=True)
    is_enough = np.isfinite(WINDOWS(GAPPED, 20)).sum(axis=-1) >= 17
    expected = whole(WINDOWS(CHANNELS, 20, -1), 3, pool=0, **omit)
    assert_same_bits(rolled[19:], np.where(is_enough, expected, np.nan))

    options = {"min_samples": 17, "pad": True, "axis": 1, "pool": 2}
    batch = np.stack([CHANNELS.T, CHANNELS.T])
    assert_same_bits(rolling(batch, 3, 20, **options), [rolled, rolled])
    assert_same_bits(
        rolling(da.from_array(batch, (1, 70, 2)), 3, 20, **options).compute(), [rolled] * 2
    )
    assert whole(da.from_array(CHANNELS, 2), 3, pool=0, **omit).compute() == whole(
        CHANNELS, 3, pool=0, **omit
    )
    frame = pl.DataFrame({"x": ECG[:200], "b": GAPPED, "c": CHANNELS[2]}).fill_nan(None)
    expr = getattr(x.gpe, rolling.__name__)(3, 20, min_samples=17, pool=["b", pl.col("c")])
    assert_same_bits(frame.select(expr)["x"], rolled)
    pooled = frame.select(getattr(x.gpe, whole.__name__)(3, pool=["b", "c"])).item()
    assert pooled == whole(CHANNELS, 3, pool=0, **omit)


def test_pooled_weights():
    weights = np.sum([reference.weighted_profile(own, 3, 1, np.var) for own in CHANNELS], axis=0)
    got = gpe.pe(CHANNELS, 3, weighted=True, pool=0, nan_policy="omit")
    assert got == close(reference.entropy(weights.tolist()))


@pytest.mark.parametrize(
    ("shape", "delay"), [((2, 2), (1, 1)), ((1, 3), (1, 4)), ((3, 2), (2, 3)), ((4, 4), (1, 1))]
)
def test_images(shape, delay):
    (rows, columns), (down, across) = shape, delay
    for image in (IMAGE.astype(float), np.tile(IMAGE, (5, 1)).astype(float)):
        image[3, 4] = np.nan
        boxes = WINDOWS(image, ((rows - 1) * down + 1, (columns - 1) * across + 1))
        boxes = boxes[..., ::down, ::across].reshape(-1, rows * columns)
        counts = Counter(map(tuple, np.argsort(boxes[~np.isnan(boxes).any(axis=1)], kind="stable")))
        expected = reference.nats(counts.values()) / math.lgamma(rows * columns + 1)
        assert gpe.pe2d(image, shape, delay, nan_policy="omit") == close(expected)
        assert np.isnan(gpe.pe2d(image, shape, delay))
    stack = np.stack([IMAGE, IMAGE[::-1]])
    expected = [gpe.pe2d(own, shape, delay) for own in stack]
    assert_same_bits(gpe.pe2d(np.asfortranarray(stack), shape, delay), expected)
    assert_same_bits(gpe.pe2d(da.from_array(stack, (1, 9, 9)), shape, delay).compute(), expected)
    assert_same_bits(pl.Series(stack.reshape(2, -1)).gpe.pe2d(50, shape, delay), expected)
    assert gpe.pe2d([IMAGE, IMAGE], shape, delay, pool=0) == close(expected[0])


def layings(values, scale):
    return [
        own[: len(own) // scale * scale].reshape(-1, scale).sum(-1)
        for own in (values[o:] for o in range(scale))
    ]


@pytest.mark.parametrize(("kind", "counts"), [("gpe", gpe.profile), ("pe", gpe.pe_profile)])
@pytest.mark.parametrize(
    ("name", "q"), [("shannon", None), ("complexity", None), ("missing", None), ("renyi", 2)]
)
def test_composite_and_refined_multiscale(kind, counts, name, q):
    options = {"kind": kind, "measure": name, "q": q, "nan_policy": "omit"}
    for values, scale in product([ECG[:203], np.r_[ECG[:99], np.nan, ECG[:80]]], [1, 2, 7]):
        each = [counts(own, 3, nan_policy="omit") for own in layings(values, scale)]
        composite = np.mean([reference.measure(own.tolist(), 3, name, q) for own in each])
        mean = np.mean([own / own.sum() for own in each], axis=0)
        refined = reference.measure(mean.tolist(), 3, name, q)
        for variant, expected in [("composite", composite), ("refined", refined)]:
            assert gpe.multiscale(values, 3, [scale], variant=variant, **options) == close(
                [expected]
            )


@pytest.mark.parametrize("variant", ["plain", "composite", "refined"])
def test_multiscale_in_every_front_end(variant):
    options = {"k": 3, "scales": [3, 1, 4], "variant": variant}
    expected = gpe.multiscale(WINDOWS(ECG[:200], 50), **options)
    assert_same_bits(gpe.multiscale(ECG[:200], window=50, **options), expected)
    assert_same_bits(
        gpe.multiscale(da.from_array(ECG[:200], 30), window=50, **options).compute(), expected
    )
    assert_same_bits(
        pl.Series(ECG[:200]).gpe.multiscale(window=50, **options)[49:].to_numpy(), expected
    )
    assert_same_bits(pl.Series(ECG[:50]).gpe.multiscale(**options), expected[0])
    assert np.isnan(gpe.multiscale(GAPPED, **options)).all()


@pytest.mark.parametrize(
    ("options", "counts"),
    [({}, gpe.profile), ({"span": 6}, gpe.profile), ({"delay": 2}, gpe.pe_profile)],
)
def test_distances(options, counts):
    series = ECG[:1000].reshape(5, 200)
    profiles = counts(series, 4, **options)
    expected = np.array([[jensenshannon(p, q, base=2) for q in profiles] for p in profiles])
    got = gpe.distance(series[:, None], series, 4, **options)
    assert got == close(expected)
    assert_same_bits(got, got.T)
    assert_same_bits(got.diagonal(), np.zeros(5))
    assert_same_bits(
        gpe.distance(*np.broadcast_arrays(series[:, None], series.copy()), 4, **options), got
    )
    lazy = da.from_array(series, (2, 90))
    assert_same_bits(gpe.distance(lazy[:, None], series, 4, **options).compute(), got)
    frame = pl.DataFrame({"x": series[0], "y": series[1]})
    assert frame.select(x.gpe.distance("y", 4, **options)).item() == got[0, 1]
    lists = pl.DataFrame({"x": series, "y": series[::-1]})
    assert_same_bits(
        lists.select(x.gpe.distance("y", 4, rowwise=True, **options))["x"], got[::-1].diagonal()
    )
    rolled = gpe.distance(*WINDOWS(series[:2], 30, -1), 4, **options)
    assert_same_bits(gpe.distance(*series[:2], 4, window=30, **options), rolled)
    assert_same_bits(frame.select(x.gpe.distance("y", 4, window=30, **options))["x"][29:], rolled)
    assert np.isnan(gpe.distance(GAPPED, series[0, :50], 4, **options))


def test_a_tiny_distance_keeps_its_digits():
    """Shares of rises of 1/2 and 1/2 + 1/n are about 1 / (n sqrt(2 ln 2)) apart."""
    zigzag = np.arange(2_000_001) % 2
    other = np.r_[zigzag[:-1], 2]
    assert gpe.distance(zigzag, other, 2, delay=1) == pytest.approx(
        5e-7 / math.sqrt(2 * math.log(2)), rel=1e-8
    )


@pytest.mark.parametrize(
    "options",
    [
        {"delay": 2},
        {"delay": [1, 2], "weighted": True, "measure": "renyi", "q": 2},
        {"delay": "all", "weighted": "amplitude", "balance": 0.1, "measure": "fisher"},
        {"delay": 1, "measure": "complexity", "ties": "random", "seed": 1, "min_samples": 5},
    ],
)
@pytest.mark.parametrize("pool", [None, 0])
def test_streams_of_pe(options, pool):
    stream, results = gpe.Stream(3, 12, channels=3, pool=pool, **options), []
    for start, stop in pairwise([0, 1, 2, 9, 9, 10, 150, 200]):
        block = CHANNELS[:, start] if stop == start + 1 else CHANNELS[:, start:stop]
        results.append(
            np.reshape(stream.update(block), (*([] if pool == 0 else [3]), stop - start))
        )
        stream = pickle.loads(pickle.dumps(stream))
    expected = gpe.rolling_pe(CHANNELS, 3, 12, pad=True, pool=pool, **options)
    assert_same_bits(np.concatenate(results, -1), expected)


@pytest.mark.parametrize("k", [2, 3, 5])
def test_the_bounds_of_complexity_are_those_of_ordpy(k):
    theirs = ordpy.minimum_complexity_entropy(k), ordpy.maximum_complexity_entropy(k, m=7)
    for ours, (entropy, complexity) in zip(
        gpe.complexity_bounds(k), (own.T for own in theirs), strict=True
    ):
        assert np.interp(entropy, *ours.T) == pytest.approx(complexity, abs=5e-4)
    lower, upper = gpe.complexity_bounds(16)
    assert (np.interp(lower[:, 0], *upper.T) >= lower[:, 1] - 1e-9).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gpe.pe2d(IMAGE, (5, 5)), r"shape must have from 2 to 16 pixels, got \(5, 5\)"),
        (lambda: gpe.pe2d(IMAGE, (1, 1)), "from 2 to 16 pixels"),
        (lambda: gpe.pe2d(IMAGE, (2, 2, 2)), "shape must be a pair"),
        (lambda: gpe.pe2d(IMAGE, delay=(40, 1)), "has 40 rows, but .* needs 41"),
        (lambda: gpe.pe2d(IMAGE[:, :1]), "has 1 columns, but .* needs at least 2"),
        (lambda: gpe.pe2d(np.empty((0, 0))), "has 0 columns"),
        (lambda: gpe.pe2d(ECG), "must have rows and columns"),
        (lambda: gpe.pe2d(IMAGE, measure="conditional"), "follow in time"),
        (lambda: gpe.pe2d(IMAGE, pool=0), "an axis before the rows"),
        (lambda: gpe.transitions(ECG, 9), "k must be from 2 to 6 .for transitions"),
        (lambda: gpe.transitions(ECG, 3, lag=0), "lag must be at least 1"),
        (lambda: gpe.transitions([1, 2, 3], 3), "needs at least 4"),
        (lambda: gpe.symbols([], 3), "k=3 needs 3 points"),
        (lambda: gpe.symbols(ECG, 17), "k must be from 2 to 16"),
        (lambda: gpe.pe(ECG, 3, weighted="amplitude", balance=2), "balance must be from 0 to 1"),
        (lambda: gpe.pe(ECG, 3, balance=0.2), "needs weighted='amplitude'"),
        (lambda: gpe.pe(ECG, 3, weighted="size"), "'variance', 'amplitude'"),
        (lambda: gpe.pe(CHANNELS, 3, pool=1), "axis 1 is time"),
        (lambda: gpe.pe(CHANNELS[:0], 3, pool=0), "at least one channel"),
        (lambda: gpe.ctpe(ECG, 3, measure="fisher"), "needs patterns"),
        (lambda: gpe.multiscale(ECG, 9, [2], kind="pe", variant="refined"), "from 2 to 8"),
        (lambda: gpe.multiscale(ECG[:12], 3, [4], variant="composite"), "needs at least 15"),
        (lambda: gpe.multiscale(ECG, 3, [2], variant="fine"), "variant must be one of"),
        (lambda: gpe.distance(ECG, ECG, 3, span=4, delay=1), "span is for GPE"),
        (lambda: gpe.distance(CHANNELS, CHANNELS[:2], 3), "must broadcast"),
        (lambda: gpe.distance(ECG, ECG[1:], 3, window=9), "one length"),
        (lambda: gpe.Stream(3, 9, weighted=True), "needs a delay"),
        (lambda: gpe.entropy(ECG, 4, method="wavelet"), "counts k=2 and k=3"),
    ],
)
def test_what_cannot_work_is_refused_at_once(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_flat_and_empty_input():
    flat = np.ones((4, 30))
    assert gpe.pe2d(flat) == gpe.distance(flat[0], flat[1], 3) == gpe.pe(flat, 3, pool=0) == 0
    assert gpe.pe(flat[0], 3, measure="fisher") == 1
    assert gpe.multiscale(flat[0], 3, [2], variant="refined") == 0
    assert gpe.transitions(flat[0], 2).tolist() == [[28, 0], [0, 0]]
    assert gpe.distance(flat[:0, None], flat, 3).shape == (0, 4)
    assert gpe.pe2d(np.empty((0, 5, 5))).shape == (0,)
    assert gpe.features(flat[:0], window=9).shape == (0, 6)
    assert np.isnan(gpe.pe2d(flat * np.nan, nan_policy="omit"))
