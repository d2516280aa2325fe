"""Each column of `features` has the bits of the single call, in every front end."""

import re

import dask.array as da
import numpy as np
import polars as pl
import pytest
import reference
from polars.testing import assert_frame_equal
from reference import assert_same_bits

import gpe

X = np.stack([reference.ecg()[:300] // 3, reference.series("random", 300)])
GAPPED = np.where(np.arange(300) % 50 == 7, np.nan, X)
MEASURES = ["shannon", "complexity", "renyi", "irreversibility", "missing", "fisher"]
WIDE = {"k": (5, 2, 3, 4), "span": (None, 4, 9), "delay": (1, 3), "measure": MEASURES, "q": 2}
NAME = re.compile(
    r"(gpe|pe)_k(\d)(?:_span(\d+))?(?:_delay(\d+))?(_variance|_amplitude)?(?:_(\w+))?"
)


def single(name, x, window=None, **options):
    family, k, span, delay, weight, measure = NAME.fullmatch(name).groups()
    options |= {"measure": measure or "shannon", "q": 2 if measure == "renyi" else None}
    if family == "gpe":
        options["span"], functions = span and int(span), (gpe.entropy, gpe.rolling)
    else:
        options.pop("method", None)
        options |= {"delay": int(delay), "weighted": bool(weight) and weight[1:]}
        functions = (gpe.pe, gpe.rolling_pe)
    if window is None:
        return functions[0](x, int(k), **options)
    return functions[1](x, int(k), window, **options)


@pytest.mark.parametrize(
    ("x", "options"),
    [
        (X, {}),
        (X[0], {"ties": "random", "seed": 4, "normalize": False}),
        (GAPPED, {"nan_policy": "omit"}),
        (GAPPED, {"window": 40}),
        (X, {"window": 150, "method": "cells"}),
        (GAPPED, {"window": 20, "stride": 7, "min_samples": 2}),
        (GAPPED[0], {"window": 20, "center": True, "min_samples": 6}),
        (X, {"window": 25.5, "by": np.random.default_rng(0).random(300) * 300}),
        (GAPPED, {"segments": [(0, 7), (10, 50), (3, 6), (20, 40)]}),
        (X, {"window": 30, "pool": 0}),
    ],
)
def test_each_column_has_the_bits_of_the_single_call(x, options):
    table = gpe.features(x, **WIDE, weighted=(False, True, "amplitude"), **options)
    table = table.drop("series", "end", "segment", strict=False)
    assert table.width == (4 + 3 + 4 + 4 * 2 * 3) * len(MEASURES)
    for name in table.columns:
        assert_same_bits(table[name].to_numpy(), np.ravel(single(name, x, **options)))


def test_the_names_and_labels():
    assert gpe.features(X[0]).columns == ["gpe_k3", "gpe_k4", "pe_k3_delay1", "pe_k4_delay1"]
    table = gpe.features(
        X.T, k=4, span=(8, 3), delay=(), measure="complexity", window=99, stride=100, axis=0
    )
    assert table.columns == ["series", "end", "gpe_k4_span8_complexity"]
    assert table.select("series", "end").rows() == [(s, e) for s in (0, 1) for e in (98, 198, 298)]
    small = {"k": 2, "delay": ()}
    centred = gpe.features(X[0, :6], window=4, center=True, **small)
    assert centred["end"].to_list() == [1, 2, 3, 4, 5, 5]
    timed = gpe.features([1, 2, 3, 4], window=2, by=[5, 0, 1, 9], closed="left", **small)
    assert timed["end"].to_list() == [None, None, 1, None]
    assert gpe.features(X, segments=[(0, 9)] * 2, **small)["segment"].to_list() == [0, 1, 0, 1]
    scaled = gpe.features(X[0], scale=(1, 3), variant="refined", **small)
    assert scaled.columns == ["gpe_k2", "gpe_k2_scale3_refined"]
    assert_same_bits(scaled.row(0), gpe.multiscale(X[0], 2, [1, 3], variant="refined"))


@pytest.mark.parametrize("window", [None, 30])
def test_frequencies_and_transitions_are_shares(window):
    x = X[0] if window is None else X[0, :30]
    table = gpe.features(x, k=(3, 4), measure=("frequencies", "transitions"), window=window)
    assert table.select(pl.col("^gpe_k3.*$")).columns[:2] == ["gpe_k3_p123", "gpe_k3_p132"]
    for pattern, counts in [
        (r"^gpe_k3_p\d+$", gpe.profile(x, 3)),
        (r"^gpe_k4_p\d+$", gpe.profile(x, 4)),
        (r"^pe_k4_delay1_p\d+$", gpe.pe_profile(x, 4)),
        (r"^pe_k3_delay1_p\d+_p\d+$", gpe.transitions(x, 3).ravel()),
    ]:
        assert_same_bits(table.select(pl.col(pattern)).row(0), counts / counts.sum())


@pytest.mark.parametrize("n", [40, 3000, 70_000])
def test_lower_profiles_from_a_higher_one_are_exact(n):
    x, k = reference.series("tied", n), 5 if n < 5000 else 3
    for order, counts in gpe.profiles(x, k).items():
        assert_same_bits(counts, gpe.profile(x, order))


def test_a_table_that_is_too_large_is_refused_with_its_size():
    x = np.broadcast_to(0.0, 10**8)
    with pytest.raises(gpe.LimitError, match=r"99999971 rows and 720 columns.*GB.*max_bytes"):
        gpe.features(x, k=6, span=(), measure="frequencies", window=30)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"span": (), "delay": ()}, ValueError, "no column is left"),
        ({"k": ()}, ValueError, "no column is left"),
        ({"k": 8}, ValueError, "k must be from 2 to 7"),
        ({"k": 16, "span": (), "measure": "frequencies"}, ValueError, "k must be from 2 to 8"),
        ({"span": 0}, ValueError, "span must be at least 3"),
        ({"measure": ["shannon", "gini"]}, ValueError, "got 'gini'"),
        ({"measure": "renyi"}, ValueError, "needs its order q"),
        ({"q": 2}, ValueError, "q=2 needs"),
        ({"stride": 2}, TypeError, "stride needs a window"),
        ({"window": 9, "segments": [(0, 9)]}, TypeError, "either segments or a window"),
        ({"window": 9, "delay": 4}, ValueError, r"at least 13 \(for k=4 with delay=4\)"),
    ],
)
def test_bad_tables_are_refused_by_both_front_ends(options, error, message):
    with pytest.raises(error, match=message):
        gpe.features(X, **options)
    with pytest.raises(error, match=message):
        pl.col("x").gpe.features(**options)


def test_polars_and_dask_give_the_same_table():
    frame, x = pl.DataFrame({"x": X.ravel(), "g": np.repeat([0, 1], 300)}), pl.col("x").gpe
    whole, rolled = gpe.features(X, **WIDE), gpe.features(X, **WIDE, window=30)
    grouped = frame.group_by("g", maintain_order=True).agg(x.features(**WIDE)).unnest("x")
    assert_frame_equal(grouped.drop("g"), whole.drop("series"), check_exact=True)
    lists = pl.DataFrame({"x": X}).select(x.features(**WIDE, rowwise=True)).unnest("x")
    assert_frame_equal(lists, whole.drop("series"), check_exact=True)
    over = frame.select(x.features(**WIDE, window=30).over("g")).unnest("x").drop_nulls()
    assert_frame_equal(over, rolled.drop("series", "end"), check_exact=True)
    lazy = da.from_array(X, (1, 70))
    assert_frame_equal(gpe.features(lazy, **WIDE), whole, check_exact=True)
    assert_frame_equal(gpe.features(lazy, **WIDE, window=30), rolled, check_exact=True)


def test_unnesting_leaves_one_call_of_the_polars_plugin():
    frame = pl.LazyFrame({"x": np.arange(50.0)})
    query = frame.select(pl.col("x").gpe.features(window=10)).unnest("x")
    assert query.collect().width == 4
    assert query.explain().count(":compute") == 1
