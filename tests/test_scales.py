"""The means of blocks: rounding does not order them, and windows of them stand by themselves."""

import warnings

import numpy as np
import polars as pl
import pytest
import reference
from reference import assert_same_bits

import gpe

STEPS = np.random.default_rng(0).integers(-9, 10, 600)
VARIANTS = ["plain", "composite", "refined"]


@pytest.mark.parametrize(
    "floats", [STEPS / 10, STEPS * 0.1, STEPS / 1000 + 36.6, STEPS / 100 + 1e7, STEPS * 0.195]
)
@pytest.mark.parametrize("variant", VARIANTS)
def test_decimals_tie_where_their_integers_do(floats, variant):
    options = {"k": 3, "scales": [2, 3, 10], "variant": variant}
    expected = gpe.multiscale(STEPS, **options)
    with warnings.catch_warnings(action="error"):
        assert_same_bits(gpe.multiscale(floats, **options), expected)
        assert_same_bits(pl.Series(floats).gpe.multiscale(**options), expected)


@pytest.mark.parametrize("floats", [STEPS / 3, STEPS * np.pi + 1, (STEPS / 10).astype("f4")])
def test_other_steps_warn_that_rounding_decides(floats):
    with pytest.warns(UserWarning, match="differ only by rounding") as caught:
        gpe.multiscale(floats, 3, [3])
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="differ only by rounding"):
        pl.Series(floats).gpe.multiscale(3, [3])


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_noise_does_not_warn(dtype):
    with warnings.catch_warnings(action="error"):
        gpe.multiscale(reference.series("random", 200_000).astype(dtype), 3, [2, 5], kind="pe")


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("ties", ["random", "independent"])
def test_random_ties_of_a_window_do_not_depend_on_the_later_points(variant, ties):
    options = {"k": 3, "scales": [2, 3], "variant": variant, "ties": ties, "seed": 0}
    longest = gpe.multiscale(np.zeros(40), window=12, **options)
    parts = gpe.multiscale(np.zeros(40), segments=[(1, 13), (2, 14)], **options)
    assert_same_bits(parts, longest[1:3])
    for n in range(12, 20):
        assert_same_bits(gpe.multiscale(np.zeros(n), window=12, **options), longest[: n - 11])


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("least", [20, 38, 39, 40])
def test_min_samples_counts_points_and_not_blocks(variant, least):
    x = np.where(np.isin(np.arange(150), [5, 20, 70, 100, 101, 102]), np.nan, STEPS[:150])
    options = {"k": 3, "scales": [2, 3], "variant": variant}
    windows = np.lib.stride_tricks.sliding_window_view(x, 40)
    expected = gpe.multiscale(windows, nan_policy="omit", **options)
    expected[np.isfinite(windows).sum(axis=-1) < least] = np.nan
    assert_same_bits(gpe.multiscale(x, window=40, min_samples=least, **options), expected)


def test_a_gap_past_the_last_block_is_a_gap():
    x = [1, 5, 2, 4, 9, 3, np.nan]
    assert np.isnan(gpe.multiscale(x, 2, [2]))
    with pytest.raises(ValueError, match="position 6"):
        gpe.multiscale(x, 2, [2], nan_policy="raise")


@pytest.mark.parametrize("variant", VARIANTS)
def test_work_in_many_batches_equals_that_of_single_windows(variant):
    x = np.stack([reference.series(kind, 140_000) for kind in ("gapped", "tied")])
    options = {"k": 3, "scales": [1, 7], "kind": "pe", "variant": variant, "nan_policy": "omit"}
    rows = np.random.default_rng(0).integers(0, 139_900, 300)
    windows = np.lib.stride_tricks.sliding_window_view(x, 100, -1)[:, rows]
    assert_same_bits(
        gpe.multiscale(x, window=100, **options)[:, rows], gpe.multiscale(windows, **options)
    )
    many = x.reshape(-1, 70)
    assert_same_bits(
        gpe.multiscale(np.tile(many, (40, 1)), **options)[-4000:], gpe.multiscale(many, **options)
    )
