"""Mutual information, its weighted form and transfer entropy, against the sums in their papers."""

import math
from collections import Counter

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pytest
import reference
import xarray as xr
from reference import assert_same_bits

import gpe
import gpe.pandas
import gpe.xarray

KINDS = ["mi", "wsmi", "te"]
#: Two stretches of an ECG, with ties and gaps.
X = np.where(np.arange(500) % 41 == 5, np.nan, reference.ecg()[:500] // 2)
Y = np.where(np.arange(500) % 67 < 2, np.nan, reference.ecg()[330:830])


def symbols(x, k, delay):
    tuples = (x[i : i + (k - 1) * delay + 1 : delay] for i in range(len(x) - (k - 1) * delay))
    return [None if np.isnan(own).any() else reference.pattern(own) for own in tuples]


def definition(x, y, k, delay=1, kind="mi", lag=None):
    lag = (kind == "te") if lag is None else lag
    x, y = symbols(x, k, delay), symbols(y, k, delay)
    steps = [
        (x[t], y[t + lag], y[t] if kind == "te" else ())
        for t in range(len(x))
        if 0 <= t + lag < len(y)
    ]
    steps = [step for step in steps if None not in step]
    if not steps:
        return math.nan

    def p(*places):
        found = Counter(tuple(step[i] for i in places) for step in steps)
        return {key: count / len(steps) for key, count in found.items()}

    if kind == "te":
        both, past_and_next, past = p(0, 2), p(1, 2), p(2)
        terms = (
            share * math.log((share / both[a, c]) / (past_and_next[b, c] / past[(c,)]))
            for (a, b, c), share in p(0, 1, 2).items()
        )
    else:
        of_x, of_y = p(0), p(1)
        terms = (
            share * math.log(share / (of_x[(a,)] * of_y[(b,)]))
            for (a, b), share in p(0, 1).items()
            if kind == "mi" or b not in (a, tuple(k + 1 - rank for rank in a))
        )
    return math.fsum(terms) / math.log(math.factorial(k))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("k", "delay", "lag"), [(2, 1, None), (3, 1, None), (3, 4, 7), (4, 2, 1), (5, 1, 2), (7, 1, -3)]
)
def test_whole_series_equal_the_definition(kind, k, delay, lag):
    k, lag = (5, 3) if kind == "te" and k == 7 else (k, lag)
    got = gpe.coupling(X, Y, k, delay, kind=kind, lag=lag)
    assert got == pytest.approx(definition(X, Y, k, delay, kind, lag), abs=1e-12)
    bits = gpe.coupling(X, Y, k, delay, kind=kind, lag=lag, normalize=False)
    assert bits == pytest.approx(got * math.log2(math.factorial(k)), abs=1e-12)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("k", [2, 3, 4])
@pytest.mark.parametrize("has_gaps", [False, True])
@pytest.mark.parametrize(("window", "stride"), [(7, 1), (60, 1), (60, 9), (150, 70), (30, 55)])
def test_each_window_has_the_bits_of_its_own_call(kind, k, has_gaps, window, stride):
    x, y = (X, Y) if has_gaps else np.nan_to_num([X, Y])
    options = {"k": k, "kind": kind, "lag": 2, "min_samples": 0}
    got = gpe.coupling(x, y, **options, window=window, stride=stride)
    windows = np.lib.stride_tricks.sliding_window_view([x, y], window, -1)[:, ::stride]
    assert_same_bits(got, gpe.coupling(*windows, **options))
    expected = definition(*windows[:, -1], k, 1, kind, 2)
    assert got[-1] == pytest.approx(expected, abs=1e-12, nan_ok=True)


@pytest.mark.parametrize("kind", KINDS)
def test_windows_by_time_and_segments(kind):
    times = np.random.default_rng(0).permutation(np.cumsum(np.arange(500) % 7 + 1))
    x, y, order = X[np.argsort(times)], Y[np.argsort(times)], np.sort(times)
    segments = np.searchsorted(order, np.column_stack([times - 200, times]), "right")
    by_segment = gpe.coupling(x, y, 3, kind=kind, segments=segments)
    assert_same_bits(gpe.coupling(X, Y, 3, kind=kind, window=200, by=times), by_segment)
    expected = [definition(x[a:b], y[a:b], 3, kind=kind) for a, b in segments[:40]]
    assert by_segment[:40] == pytest.approx(expected, abs=1e-12, nan_ok=True)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("k", [3, 5])
def test_a_long_series_has_the_same_bits_in_blocks_in_a_window_and_on_any_threads(kind, k):
    x, y = np.random.default_rng(0).integers(9, size=(2, 700_001)).astype(float)
    y[3:] += x[:-3]
    x[::5000] = np.nan
    options = {"k": k, "kind": kind, "lag": 3}
    whole = gpe.coupling(x[1:], y[1:], **options)
    assert_same_bits(gpe.coupling(x, y, **options, window=700_000)[1], whole)
    with gpe.config(threads=1):
        assert_same_bits(gpe.coupling(x[1:], y[1:], **options), whole)
    assert np.isnan(gpe.coupling(x, y, **options, min_samples=700_001 - 140))
    assert gpe.coupling(x, y, **options, min_samples=700_001 - 141) == pytest.approx(
        whole, abs=1e-4
    )


def test_a_series_shares_its_entropy_with_itself_and_nothing_with_a_constant():
    x = np.random.default_rng(0).normal(size=600_000)
    assert gpe.coupling(x, x, 6) == pytest.approx(gpe.pe(x, 6), abs=1e-12)
    for kind in KINDS:
        assert_same_bits(gpe.coupling(np.ones(500), Y, 3, kind=kind), 0.0)
    assert_same_bits(gpe.coupling(x, [x, -x], 3, kind="wsmi"), [0.0, 0.0])


def test_transfer_entropy_finds_the_driving_map():
    assert reference.example("calibrate", "independence").right_direction(0.4, 2000, 50) >= 0.95


@pytest.mark.parametrize("ties", ["random", "independent"])
def test_the_two_series_never_share_their_draws(ties):
    flat = np.zeros(5000)
    assert gpe.coupling(flat, flat, 3, ties=ties, seed=0) < 0.01
    assert pl.Series(flat).gpe.coupling(flat, 3, ties=ties, seed=0) < 0.01
    assert gpe.connectivity([flat, flat], 3, ties=ties, seed=0)[0, 1] < 0.01


def test_batches_broadcast_and_keep_their_types():
    x = np.random.default_rng(0).integers(2**62, 2**62 + 50, size=(3, 200))
    y = np.ma.masked_invalid(np.array([X[:200], Y[:200]], np.float32))
    expected = [[gpe.coupling(a - 2**62, b, 3, kind="te") for b in y] for a in x]
    assert_same_bits(gpe.coupling(x[:, None], y, 3, kind="te"), expected)
    ragged = gpe.coupling([X, X[:90], [1]], [Y, Y[:90], [1]], 3)
    assert_same_bits(ragged, [gpe.coupling(X, Y, 3), gpe.coupling(X[:90], Y[:90], 3), np.nan])


def test_labelled_series_are_paired_by_label():
    index = pd.date_range("2024-10-27", periods=500, freq="min", tz="Europe/Paris")
    x, y = pd.Series(X, index), pd.Series(Y, index).sample(frac=1, random_state=0)
    assert x.gpe.coupling(y, 3) == gpe.coupling(X, Y, 3)
    assert_same_bits(x.gpe.coupling(y, 3, window="1h")[59:], gpe.coupling(X, Y, 3, window=60))
    first = xr.DataArray(X, {"time": range(500)})
    assert first.gpe.coupling(first.copy(data=Y)[::-1], 3) == gpe.coupling(X, Y, 3)
    with pytest.raises(ValueError, match="no points in common"):
        x[:250].gpe.coupling(x[250:], 3)


def test_groups_and_lists_of_polars():
    frame = pl.DataFrame({"x": X, "y": Y, "g": np.arange(500) // 170}, nan_to_null=True)
    expected = [gpe.coupling(X[i : i + 170], Y[i : i + 170], 3, kind="te") for i in (0, 170, 340)]
    expression = pl.col("x").gpe.coupling("y", 3, kind="te")
    groups = frame.group_by("g", maintain_order=True)
    assert groups.agg(expression)["x"].to_list() == expected
    lists = groups.agg("x", "y")
    assert (
        lists.select(pl.col("x").gpe.coupling("y", 3, kind="te", rowwise=True))["x"].to_list()
        == expected
    )
    with pytest.raises(pl.exceptions.ComputeError, match="x and y must have one length"):
        lists.select(pl.col("x").gpe.coupling(pl.col("y").list.head(9), 3, rowwise=True))


APART = np.where(np.arange(500) < 250, [X, X * np.nan], [Y * np.nan, Y])


@pytest.mark.parametrize(
    ("x", "y", "options", "message"),
    [
        (X, Y[1:], {}, "x and y must have one length.*500 and 499"),
        (da.from_array(X), Y[1:], {}, "x and y must have one length.*500 and 499"),
        (*APART, {}, "x and y have no points in common"),
        ([X, APART[0]], APART[1], {}, r"x and y of series \(1,\) have no points in common"),
        ([X, X], [Y, Y, Y], {}, "batches of x and y must broadcast"),
        (X, Y, {"k": 8}, "k must be from 2 to 7 .*joint table"),
        (X, Y, {"k": 6, "kind": "te"}, "k must be from 2 to 5 .*joint table"),
        (X, Y, {"kind": "te", "lag": 0}, "lag must be at least 1"),
        (X, Y, {"lag": -(2**63)}, "lag must be from"),
        (X, Y, {"lag": -498}, "lag=-498 needs at least 501"),
        (X, Y, {"kind": "granger"}, "kind must be one of 'mi', 'wsmi', 'te'"),
        (X, Y, {"base": 1}, "base must be finite and above 1"),
        (X[6:40], [Y[6:40], Y[50:84]], {"nan_policy": "raise"}, r"y has .* 17 of series \(1,\)"),
    ],
)
def test_bad_input_is_refused_by_name(x, y, options, message):
    with pytest.raises(ValueError, match=message):
        gpe.coupling(x, y, **({"k": 3} | options))


def test_a_table_above_the_memory_limit_is_refused():
    with gpe.config(max_bytes=1e8), pytest.raises(gpe.LimitError, match="k=7"):
        gpe.coupling(X, Y, 7)


def test_every_instruction_set_gives_the_same_bits():
    code = """
        import gpe, reference
        x, y = reference.series("gapped", 3000), reference.series("tied", 3000)
        for kind in ("mi", "wsmi", "te"):
            print([gpe.coupling(x, y, k, kind=kind) for k in (2, 3, 5)])
        print([gpe.pe(x, k, ties="equal", nan_policy="omit") for k in (2, 3, 6, 7)])
    """
    found = {reference.run_python(code, GPE_SIMD=own) for own in ("scalar", "avx2", "avx512")}
    assert len(found) == 1
