"""Calls work in little more memory than their results, or are refused before they take it."""

import tracemalloc

import numpy as np
import polars as pl
import pytest
import reference
from reference import assert_same_bits

import gpe


@reference.on_linux
@pytest.mark.parametrize(
    ("call", "result_bytes"),
    [
        ("gpe.multiscale(x, 3, range(21, 31), window=1000, kind='pe', variant='composite')", 16e6),
        ("gpe.multiscale(x, 4, [20], window=1000, kind='pe', variant='refined')", 1.6e6),
        ("gpe.features(x, k=3, span=(), scale=[10, 30], variant='composite', window=999)", 5e6),
        ("gpe.distance(x, x[::-1], 5, delay=1, window=1000)", 1.6e6),
        ("gpe.distance(x.reshape(2000, -1), x[:100], 5, delay=1, window=50)", 1e6),
        ("gpe.distance(x.reshape(20_000, -1), x[:99], 7, delay=1)", 1e6),
        ("pl.Series(x).gpe.distance(pl.Series(-x), 5, delay=1, window=1000)", 3e6),
        ("gpe.pe_profile(np.broadcast_to(1.0, 10**10), 3, segments=[(0, 10)])", 0),
    ],
)
def test_the_peak_is_near_the_size_of_the_result(call, result_bytes):
    code = f"""
        import re, gpe, numpy as np, polars as pl
        def peak():
            return 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
        x = np.random.default_rng(0).normal(size=200_000)
        pl.Series(x[:99]).gpe.distance(pl.Series(x[:99]), 3, window=9), gpe.features(x[:99])
        before = peak()
        {call}
        print(peak() - before)
        """
    assert int(reference.run_python(code)) < 1.2 * result_bytes + 40e6


def test_counts_with_nan_keep_to_the_limit():
    x, times = reference.series("random", 20_000), np.arange(20_000) ** 1.1
    options = {"k": 4, "window": 300, "by": times, "full": True}
    size = 8 * 24 * len(x)
    with gpe.config(max_bytes=3 * size), pytest.raises(gpe.LimitError, match="NaN"):
        gpe.rolling_profile(x, **options)
    tracemalloc.start()
    with gpe.config(max_bytes=6 * size):
        gpe.rolling_profile(x, **options)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert 3 * size < peak < 6.1 * size


def test_distances_in_many_batches_equal_those_of_single_windows():
    x = np.stack([reference.series(kind, 9000) for kind in ("gapped", "tied", "random")])
    options = {"k": 5, "delay": 1, "nan_policy": "omit"}
    rows = np.arange(0, 8900, 97)
    windows = np.lib.stride_tricks.sliding_window_view(x, 100, -1)[:, rows]
    for left, right in [(np.s_[:], np.s_[::-1]), (np.s_[:, None], np.s_[:]), (np.s_[:], 1)]:
        got = gpe.distance(x[left], x[right], window=100, **options)
        assert_same_bits(got[..., rows], gpe.distance(windows[left], windows[right], **options))
    frame = pl.DataFrame({"x": x, "y": x[::-1]})
    lists = frame.select(pl.col("x").gpe.distance("y", 5, delay=1, window=100, min_samples=5))
    assert_same_bits(
        np.array(lists["x"].to_list(), float)[:, 99:],
        gpe.distance(x, x[::-1], window=100, **options),
    )


def test_out_may_not_overlap_what_is_read(tmp_path):
    x, times = reference.series("random", 100), np.arange(100.0)
    for name, options in {"by": {"by": times}, "at": {"by": times + 0, "at": times}}.items():
        with pytest.raises(ValueError, match=f"out must not overlap {name}"):
            gpe.rolling(x, 3, 9, out=times, **options)
    np.r_[x, x].tofile(tmp_path / "x")
    (tmp_path / "link").hardlink_to(tmp_path / "x")
    source = np.memmap(tmp_path / "x", float, "r")[:100]
    for name in ("x", "link"):
        same = np.memmap(tmp_path / name, float, "r+", offset=400, shape=100)
        with pytest.raises(ValueError, match="out must not overlap x"):
            gpe.rolling(np.asarray(source), 3, 9, pad=True, out=same)
        with pytest.raises(ValueError, match="out must not overlap by"):
            gpe.rolling(x, 3, 9, by=source, out=same)
    beside = np.memmap(tmp_path / "x", float, "r+")[100:]
    assert_same_bits(
        gpe.rolling(source, 3, 9, pad=True, out=beside), gpe.rolling(x, 3, 9, pad=True)
    )
