"""Windows, strides, padding, gaps, batches and `out`."""

import numpy as np
import pytest
import reference
from reference import assert_same_bits

import gpe

PAIRS = [(gpe.rolling, gpe.entropy), (gpe.rolling_pe, gpe.pe), (gpe.rolling_ctpe, gpe.ctpe)]


@pytest.mark.parametrize(("rolling", "whole"), PAIRS)
@pytest.mark.parametrize("stride", [1, 3, 25, 1000])
@pytest.mark.parametrize("min_samples", [None, 4, 9])
def test_each_window_has_the_bits_of_the_whole_series_function(rolling, whole, stride, min_samples):
    x, window = reference.series("gapped", 150), 11
    x[40:80] = reference.series("random", 40)
    expected = np.full(len(x), np.nan)
    for end in range((window - 1) % stride, len(x), stride):
        points = x[max(end + 1 - window, 0) : end + 1]
        if np.isfinite(points).sum() >= (min_samples or window):
            expected[end] = whole(points, 4, nan_policy="omit")
    options = {"stride": stride, "min_samples": min_samples}
    assert_same_bits(rolling(x, 4, window, pad=True, **options), expected)
    assert_same_bits(rolling(x, 4, window, **options), expected[window - 1 :: stride])


@pytest.mark.parametrize(("rolling", "whole"), PAIRS)
@pytest.mark.parametrize("axis", [0, 1, 2, -2])
def test_a_batch_gives_what_each_series_does(rolling, whole, axis):
    x = reference.series("tied", 13 * 12 * 11).reshape(13, 12, 11)
    for options in ({}, {"pad": True}, {"pad": True, "stride": 2}):
        expected = np.apply_along_axis(rolling, axis, x, 3, 6, **options)
        assert_same_bits(rolling(x, 3, 6, axis=axis, **options), expected)
    assert_same_bits(whole(x, 3, axis=axis), np.apply_along_axis(whole, axis, x, 3))


def test_profiles_put_windows_and_patterns_last():
    x = reference.series("random", 60).reshape(20, 3)
    assert gpe.profile(x, 3, axis=0).shape == (3, 6)
    assert_same_bits(
        gpe.rolling_profile(x, 3, 8, stride=4, axis=0)[1], gpe.rolling_profile(x[:, 1], 3, 8)[::4]
    )


def test_a_padded_window_may_be_longer_than_the_series():
    x = reference.series("random", 9)
    assert np.isnan(gpe.rolling(x, 3, 10**12, pad=True)).all()
    growing = gpe.rolling(x, 3, 10**12, pad=True, min_samples=3)
    assert growing[2:].tolist() == [gpe.entropy(x[:end], 3) for end in range(3, 10)]


@pytest.mark.parametrize("function", [gpe.entropy, gpe.pe, gpe.ctpe])
@pytest.mark.parametrize("n", [20, 20_000])
def test_nan_policy_of_measures(function, n):
    x = reference.series("random", 2 * n).reshape(2, n)
    x[1, 7] = np.nan
    assert_same_bits(function(x, 3), [function(x[0], 3), np.nan])
    assert np.isfinite(function(x, 3, nan_policy="omit")).all()
    assert np.isnan(function([1, np.nan, np.nan, 2], 3, nan_policy="omit"))
    with pytest.raises(ValueError, match=r"position 7 of series \(1,\)"):
        function(x, 3, nan_policy="raise")


@pytest.mark.parametrize("function", [gpe.profile, gpe.pe_profile, gpe.corner_tree_counts])
def test_nan_policy_of_counts(function):
    x = [[1, 3, 2, 4], [1, np.nan, 2, 3]]
    with pytest.raises(ValueError, match="nan_policy='omit'"):
        function(x, 2)
    clean, spoilt = function(x, 2, nan_policy="propagate")
    assert clean.tolist() == function(x[0], 2).tolist()
    assert all(np.isnan(count) for count in spoilt)


@pytest.mark.parametrize("axis", [0, 1])
@pytest.mark.parametrize(
    "options", [{}, {"pad": True, "stride": 3, "min_samples": 5, "ties": "random", "seed": 1}]
)
def test_memory_mapped_input_and_output(tmp_path, monkeypatch, axis, options):
    monkeypatch.setattr("gpe._run.out.BLOCK", 5000)
    x = np.random.default_rng(0).integers(-99, 99, (300, 200), np.int16)
    np.save(tmp_path / "x.npy", x)
    expected = gpe.rolling(x, 4, 30, axis=axis, **options)
    out = np.lib.format.open_memmap(tmp_path / "out.npy", "w+", float, expected.shape)
    mapped = np.load(tmp_path / "x.npy", mmap_mode="r")
    assert gpe.rolling(mapped, 4, 30, axis=axis, out=out, **options) is out
    out.flush()
    assert_same_bits(np.load(tmp_path / "out.npy"), expected)


def test_a_result_in_out_does_not_count_against_the_memory_limit(tmp_path):
    x = np.zeros(2_000_000, np.int16)
    out = np.memmap(tmp_path / "out", float, "w+", shape=len(x))
    with gpe.config(max_bytes=4e6):
        assert (gpe.rolling(x, 3, 30, pad=True, out=out)[29:] == 0).all()
        with pytest.raises(gpe.LimitError):
            gpe.rolling(x, 3, 30, pad=True)


def test_an_unfit_out_is_refused_untouched():
    x = np.arange(10.0)
    unfit = [
        (np.ones(8, "f4"), TypeError),
        (np.ones(9), ValueError),
        (x[:8], ValueError),
        (np.broadcast_to(1.0, 8), ValueError),
    ]
    for out, error in unfit:
        before = out.copy()
        with pytest.raises(error, match="out must"):
            gpe.rolling(x, 2, 3, out=out)
        assert_same_bits(out, before)
