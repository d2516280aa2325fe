"""Matrices of couplings: their values, their labels and their plot."""

import dask.array as da
import matplotlib.pyplot as plt
import mne
import numpy as np
import pandas as pd
import pytest
import reference
import xarray as xr
from reference import assert_same_bits

import gpe

NAMES = ["Fz", "Cz", "Pz", "Oz"]
EPOCHS = np.random.default_rng(0).normal(size=(3, 4, 300)).cumsum(axis=1).round(1)


@pytest.mark.parametrize("kind", ["mi", "wsmi", "te"])
@pytest.mark.parametrize(
    "options",
    [{}, {"lag": 2, "delay": 3}, {"window": 100, "stride": 3}, {"segments": [(0, 200), (5, 7)]}],
)
def test_each_entry_is_the_coupling_from_its_row_to_its_column(kind, options):
    x = np.where(np.random.default_rng(1).random(EPOCHS.shape) < 0.02, np.nan, EPOCHS)
    pairs = gpe.coupling(x[:, :, None], x[:, None], 3, kind=kind, **options)
    expected = np.moveaxis(pairs, (1, 2), (-2, -1))
    assert_same_bits(gpe.connectivity(x, 3, kind=kind, **options), expected)
    assert_same_bits(gpe.connectivity(x[0].T, 3, kind=kind, axis=0, **options), expected[0])
    lazy = gpe.connectivity(da.from_array(x, (1, 2, 70)), 3, kind=kind, **options)
    assert_same_bits(lazy.compute(), expected)


@pytest.mark.parametrize(("k", "kind"), [(3, "wsmi"), (3, "te"), (6, "mi")])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_long_recording_is_shared_among_threads(k, kind, threads):
    x = np.random.default_rng(0).normal(size=(5, 60_000)).cumsum(axis=0)
    x[2, 40_000:40_050] = np.nan
    with gpe.config(threads=threads):
        got = gpe.connectivity(x, k, kind=kind)
    assert_same_bits(got, gpe.coupling(x[:, None], x, k, kind=kind))


def epochs():
    return mne.EpochsArray(EPOCHS, mne.create_info(NAMES, 100, "eeg"), verbose=False)


@pytest.mark.parametrize(
    ("make", "axis", "first_columns"),
    [
        (epochs, -1, ["epoch"]),
        (
            lambda: xr.DataArray(EPOCHS, {"channel": NAMES}, ["trial", "channel", "time"]),
            -1,
            ["trial"],
        ),
        (lambda: pd.DataFrame(EPOCHS[0].T, columns=NAMES), 0, []),
        (lambda: dict(zip(NAMES, EPOCHS[0], strict=True)), -1, []),
    ],
)
def test_names_reach_the_table_and_the_plot(make, axis, first_columns):
    table = gpe.connectivity(make(), 3, kind="te", axis=axis, labels=True)
    matrices = gpe.connectivity(EPOCHS if first_columns else EPOCHS[:1], 3, kind="te")
    assert table.columns == [*first_columns, "from", "to", "te"]
    assert table.filter(**{"from": "Cz", "to": "Oz"})["te"].to_list() == list(matrices[:, 1, 3])
    ax = gpe.plot.connectivity(table)
    assert [own.get_text() for own in ax.get_xticklabels()] == NAMES
    expected = np.where(np.eye(4), np.nan, matrices.mean(axis=0))
    np.testing.assert_allclose(ax.images[0].get_array().filled(np.nan), expected)
    plt.close(ax.figure)


def test_a_table_of_windows_says_where_each_ends():
    table = gpe.connectivity(EPOCHS[0], 3, window=100, stride=100, labels=True)
    assert table["end"].to_list() == np.repeat([99, 199, 299], 16).tolist()


def test_the_plot_takes_arrays_and_frames_and_leaves_them_unchanged():
    matrix = gpe.connectivity(EPOCHS[0], 3)
    before = matrix.copy()
    for given, labels in [(matrix, NAMES), (pd.DataFrame(matrix, NAMES, NAMES), None)]:
        ax = gpe.plot.connectivity(given, labels)
        assert [own.get_text() for own in ax.get_yticklabels()] == NAMES
        plt.close(ax.figure)
    assert_same_bits(matrix, before)
    with pytest.raises(ValueError, match="labels must name each of the 4 channels, got 2"):
        gpe.plot.connectivity(matrix, NAMES[:2])
    with pytest.raises(ValueError, match=r"same channels, got the shape \(4, 300\)"):
        gpe.plot.connectivity(EPOCHS[0])


@pytest.mark.parametrize(
    ("x", "message"),
    [
        (EPOCHS[0, 0], "an axis of channels and one of time"),
        (EPOCHS[0, :1], "number of channels must be from 2"),
        ([[1, 2, 3, 4], [1, 2, 3]], "series of one length"),
        (EPOCHS[..., :2], "x has 2 points"),
        (EPOCHS * [[1], [1], [np.nan], [1]], r"channels 0 and 2 of series \(0,\) have no points"),
    ],
)
def test_bad_input_is_refused_by_name(x, message):
    with pytest.raises(ValueError, match=message):
        gpe.connectivity(x, 3)


def test_the_example_goes_from_epochs_to_a_labelled_plot(tmp_path):
    table = reference.example("", "eeg_connectivity").main(tmp_path / "plot.png")
    means = table.group_by("from", "to").mean().sort("te", descending=True)
    assert set(means.select("from", "to").rows()[:2]) == {("Oz", "Pz"), ("C3", "C4")}
    assert (tmp_path / "plot.png").stat().st_size
    plt.close("all")
