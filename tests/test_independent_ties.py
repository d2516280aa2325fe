"""`ties="independent"` gives each series its own draws, and keeps its bits however it is run."""

import pickle

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pytest
import reference
from reference import assert_same_bits

import gpe
import gpe.pandas
from gpe.sklearn import OrdinalFeatures

OWN = {"ties": "independent", "seed": 5}
TIED = np.random.default_rng(0).integers(0, 2, (30, 2000))
FLAT = np.zeros((6, 700))


def coupled_share(curves):
    """The share of pairs of curves whose correlation is three standard errors above 0."""
    pairs = np.corrcoef(curves)[np.triu_indices(len(curves), 1)]
    return np.mean(pairs > 3 / np.sqrt(curves.shape[-1]))


def test_unrelated_series_do_not_look_coupled():
    windows = {"k": 3, "window": 10, "stride": 10}
    mostly_flat = TIED * np.roll(TIED, 1, -1) * np.roll(TIED, 2, -1)
    assert coupled_share(gpe.rolling(mostly_flat, **windows, ties="random", seed=5)) > 0.9
    assert coupled_share(gpe.rolling(mostly_flat, **windows, **OWN)) < 0.02
    one_by_one = np.array([gpe.rolling(own, **windows, **OWN) for own in mostly_flat])
    assert coupled_share(one_by_one) < 0.02
    frame = pl.DataFrame({"x": mostly_flat.ravel(), "g": np.arange(30).repeat(2000)})
    groups = frame.select(pl.col("x").gpe.rolling(**windows, **OWN).over("g").drop_nulls())
    assert_same_bits(groups["x"], one_by_one.ravel())
    by_pandas = (
        frame.to_pandas().groupby("g")["x"].transform(lambda own: own.gpe.rolling(**windows, **OWN))
    )
    assert_same_bits(by_pandas.dropna().to_numpy(), one_by_one.ravel())


@pytest.mark.parametrize("seed", range(4))
def test_tied_noise_falls_below_the_threshold_as_often_as_it_should(seed):
    noise = np.random.default_rng(seed).normal(scale=0.3, size=(20_000, 30)).round()
    values = gpe.entropy(noise, 3, ties="independent", seed=seed)
    assert np.mean(values < gpe.null_threshold(3, 30)) == pytest.approx(0.05, abs=0.008)


def test_equal_series_get_different_draws():
    found = [
        gpe.entropy(FLAT, 4, **OWN),
        gpe.entropy([np.zeros(50), np.zeros(60)] * 3, 4, **OWN),
        gpe.multiscale(FLAT, 4, [3], variant="composite", **OWN)[:, 0],
        pd.DataFrame(FLAT.T).gpe.entropy(4, **OWN),
        gpe.Stream(4, 700, **OWN).update(FLAT)[:, -1],
        OrdinalFeatures(k=4, delay=(), **OWN).fit_transform(FLAT[None])[0],
        pl.DataFrame({"x": FLAT.ravel(), "g": np.arange(4200) % 6})
        .group_by("g")
        .agg(pl.col("x").gpe.entropy(4, ties="independent"))["x"],
    ]
    assert [len(set(own)) for own in found] == [6] * len(found)
    assert gpe.distance(FLAT[0], FLAT[0], 3, **OWN) > 0
    assert (gpe.profile(FLAT, 3, pool=0, **OWN) % 6 != 0).any()


def test_unequal_values_keep_their_order():
    x = reference.series("random", 300)
    assert_same_bits(gpe.rolling(x, 4, 30, **OWN), gpe.rolling(x, 4, 30))
    assert gpe.entropy(TIED[0], 4, **OWN) == gpe.entropy(np.exp(TIED[0]), 4, **OWN)


def test_the_bits_do_not_depend_on_how_the_work_is_cut():
    x = np.where(TIED[:4] + TIED[4:8] + TIED[8:12] + TIED[12:16] == 4, np.nan, TIED[:4])
    options = {"k": 4, "window": 30, "min_samples": 20, **OWN}
    with gpe.config(threads=1):
        expected = gpe.rolling(x, pad=True, **options)
    with gpe.config(threads=2):
        assert_same_bits(gpe.rolling(np.tile(x, 20), pad=True, **options)[:, :2000], expected)
    assert_same_bits(gpe.rolling(x, stride=7, **options), expected[:, 29::7])
    assert_same_bits(
        gpe.rolling(da.from_array(x, (3, 300)), pad=True, **options).compute(), expected
    )
    assert_same_bits(gpe.rolling(x, pad=True, out=np.empty((2000, 4)).T, **options), expected)
    stream, results = gpe.Stream(**options), []
    for block in np.split(x, [1, 2, 29, 31, 32, 33, 900, 901], axis=-1):
        results.append(stream.update(block))
        stream = pickle.loads(pickle.dumps(stream))
    assert_same_bits(np.concatenate(results, -1), expected)
    lazy = gpe.distance(da.from_array(x[:, None], (1, 1, 500)), x, 3, **OWN, nan_policy="omit")
    assert_same_bits(lazy.compute(), gpe.distance(x[:, None], x, 3, **OWN, nan_policy="omit"))


def test_a_sample_has_the_same_features_in_any_row():
    step = OrdinalFeatures(**OWN).fit(TIED[:6].reshape(3, 2, -1))
    samples = TIED[:6].reshape(3, 2, -1)
    assert_same_bits(step.transform(samples[::-1]), step.transform(samples)[::-1])


def test_the_draws_of_a_seed_never_change():
    assert gpe.symbols([[0, 0, 0, 1, 1, 1, 1, 0, 0]] * 2, 3, **OWN).tolist() == [
        [1, 2, 0, 0, 3, 5, 4],
        [4, 0, 0, 0, 3, 5, 5],
    ]
