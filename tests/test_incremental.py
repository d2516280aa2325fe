"""The paths of PE that update a result rather than count anew, against the definitions."""

import math
import pickle
from functools import partial

import numpy as np
import pytest
import reference
from reference import assert_same_bits, series

import gpe

INSTRUCTION_SETS = ["scalar", "avx2", "avx512"]


@pytest.fixture(params=INSTRUCTION_SETS)
def simd(request, monkeypatch):
    """Runs a test on each instruction set. `gpe.config` reads the environment again."""
    with monkeypatch.context() as patch:
        patch.setenv("GPE_SIMD", request.param)
        assert gpe.config().simd in (*INSTRUCTION_SETS[: request.param_index + 1], "neon")
        yield
    gpe.config()


def heartbeats(n, gaps=0.0):
    """A few patterns are frequent, and most are rare."""
    rng = np.random.default_rng(3)
    x = np.resize(reference.ecg(), n) + rng.integers(0, 2, n)
    return np.where(rng.random(n) < gaps, np.nan, x)


def windows_by(times, duration):
    starts = np.searchsorted(times, times - duration, "right")
    return list(map(slice, starts, np.searchsorted(times, times, "right")))


def trailing(n, window):
    return [slice(max(0, end - window), end) for end in range(1, n + 1)]


def assert_windows_equal_whole_series(got, x, windows, whole, step=1):
    expected = [whole(x[window], nan_policy="omit") for window in windows[::step]]
    assert np.isfinite(expected).any()
    assert_same_bits(got[::step], expected)


@pytest.mark.parametrize(("k", "window"), [(6, 700), (7, 3000), (3, 5000), (9, 400)])
@pytest.mark.parametrize("is_timed", [False, True])
def test_complexity_follows_a_changing_total(simd, k, window, is_timed):
    x = heartbeats(window + 3000, gaps=0.02)
    times = np.random.default_rng(0).integers(1, 20, len(x)).cumsum()
    if is_timed:
        got = gpe.rolling_pe(x, k, 10 * window, by=times, min_samples=k, measure="complexity")
    else:
        got = gpe.rolling_pe(x, k, window, pad=True, min_samples=k, measure="complexity")
    windows = windows_by(times, 10 * window) if is_timed else trailing(len(x), window)
    whole = partial(gpe.pe, k=k, measure="complexity")
    assert_windows_equal_whole_series(got[50:], x, windows[50:], whole, step=7)
    if k <= 7:
        counts = reference.pe_profile(x[windows[-1]], k)
        assert got[-1] == pytest.approx(reference.measure(counts, k, "complexity"), abs=1e-11)


@pytest.mark.parametrize("k", [3, 6])
@pytest.mark.parametrize("kind", ["plain", "gapped", "far apart", "partly flat"])
@pytest.mark.parametrize("measure", ["complexity", "renyi"])
def test_weighted_measures_that_depend_on_all_patterns(simd, k, kind, measure):
    x = heartbeats(1200, gaps=0.03 * (kind == "gapped"))
    if kind == "far apart":
        x *= 10.0 ** np.random.default_rng(0).integers(-60, 60, len(x))
    if kind == "partly flat":
        x[400:800] = 1
    options = {"weighted": True, "measure": measure, "q": math.inf if measure == "renyi" else None}
    got = gpe.rolling_pe(x, k, 300, min_samples=k, **options)
    windows = trailing(len(x), 300)[299:]
    assert_windows_equal_whole_series(got, x, windows, partial(gpe.pe, k=k, **options))
    for row in (0, 150, 900):
        weights = reference.weighted_profile(x[windows[row]], k, 1, np.var)
        if measure == "renyi":
            expected = math.log(sum(weights) / max(weights)) / math.log(len(weights))
        else:
            expected = reference.measure(weights, k, "complexity")
        assert got[row] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(("k", "window"), [(6, 150), (6, 600), (9, 140), (9, 400)])
@pytest.mark.parametrize(
    "kind", ["steady", "swelling", "spiked", "far apart", "with flat stretches"]
)
def test_weighted_complexity_of_many_patterns(k, window, kind):
    """Beyond 128 patterns it comes from a Taylor series, which is made anew as the total moves."""
    rng = np.random.default_rng(5)
    x = rng.normal(size=window + 500)
    if kind == "swelling":
        x *= np.exp(4 * np.sin(np.arange(len(x)) / 60))
    if kind == "spiked":
        x[::170] *= 300
    if kind == "far apart":
        x[::200] *= 1e-40
        x[100:110] *= 1e-40
    if kind == "with flat stretches":
        x[np.arange(len(x)) % 200 < 30] = 0
    options = {"weighted": True, "measure": "complexity"}
    got = gpe.rolling_pe(x, k, window, **options)
    windows = trailing(len(x), window)[window - 1 :]
    assert_windows_equal_whole_series(got, x, windows, partial(gpe.pe, k=k, **options), step=3)
    stream = gpe.Stream(k, window, delay=1, **options)
    assert_same_bits(np.hstack([stream.update(value) for value in x])[window - 1 :], got)
    for row in (0, 250, 500) if k < 9 else ():
        weights = reference.weighted_profile(x[windows[row]], k, 1, np.var)
        assert got[row] == pytest.approx(reference.measure(weights, k, "complexity"), abs=1e-12)


@pytest.mark.parametrize("k", [2, 3, 4, 5, 6])
@pytest.mark.parametrize("tuples", [1, 27, 255, 256])
@pytest.mark.parametrize("kind", ["random", "tied", "rising"])
def test_short_windows_on_both_sides_of_a_byte(simd, k, tuples, kind):
    x, window = series(kind, 900), tuples + 2 * (k - 1)
    got, windows = gpe.rolling_pe(x, k, window, 2), trailing(len(x), window)[window - 1 :]
    assert_windows_equal_whole_series(got, x, windows, partial(gpe.pe, k=k, delay=2), step=5)
    for row in (0, 300, -1):
        expected = reference.entropy(reference.pe_profile(x[windows[row]], k, 2))
        assert got[row] == pytest.approx(expected, abs=1e-12)


def plain_distance(x, y, k, delay):
    p, q = (np.array(reference.pe_profile(own, k, delay)) for own in (x, y))
    p, q = p / p.sum(), q / q.sum()
    divergence = reference.nats(p + q) - (reference.nats(p) + reference.nats(q)) / 2
    return math.sqrt(max(0, divergence) / math.log(2))


@pytest.mark.parametrize(("k", "window"), [(2, 9), (4, 30), (4, 900), (6, 200)])
@pytest.mark.parametrize("kind", ["unlike", "nearly equal", "gapped", "timed", "strided"])
def test_a_rolling_distance_equals_that_of_each_window(simd, k, window, kind):
    x, y = heartbeats(2500, gaps=0.01 * (kind == "gapped")), series("random", 2500)
    if kind == "nearly equal":
        y = np.where(np.arange(len(x)) % 1100 == 7, y, x)
    options, windows = {"window": window, "pad": True}, trailing(len(x), window)
    if kind == "timed":
        times = np.random.default_rng(0).integers(0, 20, len(x)).cumsum()
        options, windows = {"window": 10 * window, "by": times}, windows_by(times, 10 * window)
    if kind == "strided":
        options, windows = {"window": window, "stride": 3}, windows[window - 1 :: 3]
    got = gpe.distance(x, y, k, delay=1, min_samples=k + 1, **options)
    whole = partial(gpe.distance, k=k, delay=1, nan_policy="omit")
    expected = [
        whole(x[own], y[own]) if np.isfinite(x[own]).sum() > k else math.nan for own in windows[::3]
    ]
    assert_same_bits(got[::3], expected)
    last = windows[-1]
    assert got[-1] == pytest.approx(plain_distance(x[last], y[last], k, 1), abs=1e-7)


@pytest.mark.parametrize("threads", [1, 2])
def test_rolling_distances_of_all_pairs_across_tasks(threads):
    x, y = series("random", 3 * 7000).reshape(3, 1, -1), heartbeats(2 * 7000).reshape(1, 2, -1)
    with gpe.config(threads=threads):
        got = gpe.distance(x, y, 3, delay=2, window=50)
    # So wide a stride counts each series by itself.
    assert_same_bits(got[..., ::10], gpe.distance(x, y, 3, delay=2, window=50, stride=10))


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("threads", [1, 2])
def test_every_delay_around_bursts_and_pauses(weighted, threads):
    steps = np.full(3000, 100)
    steps[1000:1150], steps[1900], steps[2500:2560], steps[-40:] = 1, 10**6, 0, 2
    times, x = steps.cumsum(), np.stack([heartbeats(3000, gaps=0.001), series("random", 3000)])
    with gpe.config(threads=threads):
        got = gpe.rolling_pe(x, 3, 2000, "all", by=times, min_samples=3, weighted=weighted)
    windows = windows_by(times, 2000)
    whole = partial(gpe.pe, k=3, delay="all", weighted=weighted, nan_policy="omit")
    for own, results in zip(x, got, strict=True):
        expected = [whole(own[w]) if w.stop - w.start >= 3 else math.nan for w in windows]
        assert_same_bits(results, expected)
    if not weighted:
        points = x[1, windows[1140]]
        delays = range(1, (len(points) + 1) // 2)
        each = [reference.entropy(reference.pe_profile(points, 3, delay)) for delay in delays]
        assert got[1, 1140] == pytest.approx(np.mean(each), abs=1e-12)


def fed(stream, x, sizes):
    """The results of blocks of these sizes in turn, the last of which repeats."""
    borders = np.cumsum([*sizes, *[sizes[-1]] * x.shape[-1]])
    blocks = np.split(x, borders[borders < x.shape[-1]], axis=-1)
    return np.concatenate([stream.update(block) for block in blocks], axis=-1)


def expected_of_stream(x, k, window, delay=None, **options):
    if delay is None:
        return gpe.rolling(x, k, window, pad=True, **options)
    return gpe.rolling_pe(x, k, window, delay, pad=True, **options)


@pytest.mark.parametrize(
    ("measure", "q"), [*reference.MEASURES, *reference.MORE_MEASURES, ("renyi", math.inf)]
)
@pytest.mark.parametrize("weighted", [False, True, "amplitude"])
@pytest.mark.parametrize("k", [3, 5, 9])
def test_single_values_of_pe_give_every_measure(measure, q, weighted, k):
    x = heartbeats(700, gaps=0.02)
    x[300:420], x[500] = 1, math.inf
    options = {"delay": 2, "measure": measure, "q": q, "weighted": weighted, "min_samples": 78}
    got = fed(gpe.Stream(k, 80, **options), x, [1])
    assert_same_bits(got, expected_of_stream(x, k, 80, **options))


@pytest.mark.parametrize("space", [{"delay": 1}, {"delay": [1, 7]}, {"span": 6}, {"span": 90}])
@pytest.mark.parametrize("ties", ["time", "random", "independent"])
@pytest.mark.parametrize("pool", [None, 1])
@pytest.mark.parametrize("sizes", [[1], [3], [250, 1], [1] * 200 + [400, 2, 1]])
def test_a_stream_reads_only_the_ends_of_its_window(simd, space, ties, pool, sizes):
    x = np.stack([series("tied", 900, seed) for seed in range(4)]).reshape(2, 2, -1)
    x[0, 1, 300:320] = x[1, 0, ::17] = np.nan
    seed = None if ties == "time" else 5
    options = {**space, "ties": ties, "seed": seed, "pool": pool, "min_samples": 135}
    got = fed(gpe.Stream(3, 150, **options), x, sizes)
    assert_same_bits(got, expected_of_stream(x, 3, 150, **options))


@pytest.mark.parametrize("space", [{"delay": 1}, {"span": 5}])
def test_a_stream_compares_integers_that_no_float_tells_apart(space):
    x = 2**60 + series("tied", 300).astype(np.int64) * (np.arange(300) % 100 < 30)
    got = fed(gpe.Stream(3, 60, **space), x, [1])
    assert_same_bits(got, expected_of_stream(x, 3, 60, **space))


def test_a_stream_forgets_patterns_that_have_left():
    x = series("random", 5000)
    stream = gpe.Stream(12, 40, delay=1, measure="fisher")
    assert_same_bits(fed(stream, x, [1]), expected_of_stream(x, 12, 40, 1, measure="fisher"))


@pytest.mark.parametrize("space", [{"delay": 1}, {"span": 5}])
def test_a_value_that_is_taken_back_leaves_no_trace(space):
    x, options = series("tied", 400), {**space, "ties": "independent", "seed": 1}
    stream = gpe.Stream(3, 50, **options)
    got = list(stream.update(x[:10]))
    for i, value in enumerate(x[10:].tolist()):
        if i % 37 == 0:
            saved, core = pickle.dumps(stream), stream._started.core
            core.push(99.0, 2**60)
            core.undo(2**60)
            assert pickle.dumps(stream) == saved
        if i % 101 == 0:
            stream = pickle.loads(pickle.dumps(stream))
        got.append(stream.update(value))
    assert_same_bits(got, expected_of_stream(x, 3, 50, **options))
