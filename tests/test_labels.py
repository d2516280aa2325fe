"""Results keep the labels of real MNE, xarray and pandas objects, and batches may be ragged."""

import warnings

import dask
import dask.array as da
import mne
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import reference
import xarray as xr
from reference import assert_same_bits
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import gpe
import gpe.pandas
import gpe.xarray
from gpe.sklearn import OrdinalFeatures

mne.set_log_level("ERROR")
CHANNELS = ["Fz", "Cz", "Pz"]
NOISE = np.random.default_rng(0).normal(size=(20, 3, 100))
X, Y = np.concatenate([NOISE[:10], NOISE[10:].cumsum(axis=-1)]), np.repeat([0, 1], 10)
TIMES = pd.date_range("2021-03-28", periods=100, freq="90s", tz="Europe/Berlin", name="time")
ARRAY = xr.DataArray(
    X[:4],
    {"trial": [7, 5, 9, 8], "channel": CHANNELS, "time": TIMES, "subject": ("trial", list("aabb"))},
    ["trial", "channel", "time"],
    "eeg",
)
RAGGED = [reference.series("gapped", n, n) for n in (40, 25, 2, 40, 31)]


@pytest.fixture
def epochs():
    return mne.EpochsArray(X, mne.create_info(CHANNELS, 50, "eeg"), tmin=-0.5)


def test_the_objects_of_mne_are_arrays(epochs):
    assert_same_bits(gpe.entropy(epochs, 3), gpe.entropy(X, 3))
    assert_same_bits(gpe.pe(epochs.average(), 3), gpe.pe(X.mean(axis=0), 3))
    raw = mne.io.RawArray(X[0], epochs.info)
    assert_same_bits(gpe.rolling(raw, 3, 20), gpe.rolling(X[0], 3, 20))
    assert_same_bits(gpe.Stream(3, 20).update(raw), gpe.rolling(X[0], 3, 20, pad=True))
    assert_same_bits(gpe.distance(epochs, raw, 3), gpe.distance(X, X[0], 3))


def test_epochs_become_a_labelled_table(epochs):
    table = gpe.features(epochs.drop([1]), k=4, labels=True)
    assert table.columns == ["epoch", "channel", "gpe_k4", "pe_k4_delay1"]
    assert table.row(4) == (2, "Cz", gpe.entropy(X[2, 1], 4), gpe.pe(X[2, 1], 4))
    pooled = gpe.features(epochs, k=3, delay=(), window=50, stride=25, pool=1, labels=True)
    assert pooled.columns == ["epoch", "end", "time", "gpe_k3"]
    assert pooled.row(4) == (2, 74, epochs.times[74], gpe.entropy(X[2, :, 25:75], 3, pool=0))


def test_epochs_are_cross_validated(epochs):
    model = make_pipeline(OrdinalFeatures(k=3), StandardScaler(), LogisticRegression())
    scores = cross_val_score(model, epochs, Y, cv=2, error_score="raise")
    assert scores.tolist() == cross_val_score(model, X, Y, cv=2).tolist() == [1, 1]
    step = OrdinalFeatures(k=3, delay=()).fit(epochs)
    assert step.get_feature_names_out().tolist() == [f"{name}_gpe_k3" for name in CHANNELS]
    assert step.fit(X).get_feature_names_out(list("abc"))[1] == "b_gpe_k3"
    with pytest.raises(ValueError, match="was fitted with"):
        step.fit(epochs).transform(epochs.copy().reorder_channels(CHANNELS[::-1]))


@pytest.mark.parametrize(
    ("x", "options", "labels"),
    [
        (X[:2, :2], {}, {"axis0": [0, 0, 1, 1], "axis1": [0, 1, 0, 1]}),
        (X[0, :2].T, {"axis": 0}, {"axis1": [0, 1]}),
        (X[0, 0], {}, {}),
        ({"a": X[0, 0], "b": X[0, 1, :50]}, {}, {"series": ["a", "b"]}),
        (pd.DataFrame(X[0].T, columns=CHANNELS), {"axis": 0}, {"series": CHANNELS}),
        (pl.DataFrame(X[0].T, CHANNELS), {"axis": 0}, {"series": CHANNELS}),
        (pa.table(list(X[0]), CHANNELS), {"axis": 0}, {"series": CHANNELS}),
        (pd.DataFrame(X[0], pd.Index([9, 4, 6], name="id")), {"axis": 1}, {"id": [9, 4, 6]}),
        (pd.DataFrame(X[0], TIMES[:3]), {"axis": 1}, {"time": list(TIMES[:3])}),
        (pd.Series(RAGGED[:2], ["u", "v"]), {}, {"series": ["u", "v"]}),
        (ARRAY[1:3, 0], {}, {"trial": [5, 9], "subject": ["a", "b"]}),
        (ARRAY[0].T, {"axis": 0}, {"channel": CHANNELS}),
        (
            ARRAY[:2, :1].stack(row=["trial", "channel"]).drop_vars("subject").T,
            {},
            {"trial": [7, 5], "channel": ["Fz", "Fz"]},
        ),
    ],
)
def test_rows_are_named_by_what_the_input_knows(x, options, labels):
    table = gpe.features(x, k=3, labels=True, **options)
    assert table.drop("gpe_k3", "pe_k3_delay1").to_dict(as_series=False) == labels
    assert table["gpe_k3"].equals(gpe.features(x, k=3, **options)["gpe_k3"])


@pytest.mark.parametrize(
    ("options", "times"),
    [
        ({"window": 30, "stride": 40}, TIMES[[29, 69]]),
        ({"window": 30, "center": True, "stride": 50}, TIMES[[15, 65]]),
        ({"window": 30, "at": [99, 40]}, TIMES[[99, 40]]),
        ({"window": "1h", "by": TIMES}, TIMES),
        ({"window": "1h", "by": TIMES, "stride": "1h"}, TIMES[[0, 40, 80]]),
    ],
)
def test_labelled_windows_have_their_times(options, times):
    table = gpe.features(ARRAY[0, 0], k=3, labels=True, **options)
    assert table["time"].to_list() == list(times)
    assert table["time"].dtype.time_zone == "Europe/Berlin"


def test_xarray_keeps_dimensions_and_coordinates():
    whole = ARRAY.gpe.entropy(k=4, span=8, dim="time")
    expected = ARRAY.isel(time=0, drop=True).copy(data=gpe.entropy(X[:4], 4, span=8))
    xr.testing.assert_identical(whole, expected)
    turned = ARRAY.transpose("time", "channel", "trial")
    rolled = gpe.rolling(turned.values, 4, "30m", by=TIMES, axis=0)
    xr.testing.assert_identical(turned.gpe.rolling(k=4, window="30min"), turned.copy(data=rolled))
    table = ARRAY.gpe.features(k=[3, 4], dim="time")
    assert list(table) == ["gpe_k3", "gpe_k4", "pe_k3_delay1", "pe_k4_delay1"]
    assert table["pe_k4_delay1"].sel(trial=9, channel="Pz") == gpe.pe(X[2, 2], 4)
    links = ARRAY.gpe.transitions(2, pool="channel")
    assert (
        links.sel({"trial": 5, "from": "12", "to": "21"}) == gpe.transitions(X[1], 2, pool=0)[0, 1]
    )
    hourly = ARRAY.gpe.rolling(3, "1h", stride="1h")
    assert hourly.indexes["time"].equals(TIMES[[0, 40, 80]])
    stages = ARRAY.gpe.pe(3, segments=[(TIMES[5], TIMES[50])])
    assert stages.dims == ("trial", "channel", "segment")
    assert stages.sel(trial=7, channel="Fz").item() == gpe.pe(X[0, 0, 5:50], 3)
    xr.testing.assert_identical(ARRAY.gpe.profile(4).gpe.measure(), ARRAY.gpe.entropy(4))


def test_xarray_pairs_two_arrays_by_their_labels():
    shuffled = ARRAY.isel(time=np.random.default_rng(0).permutation(100), channel=[2, 0, 1])
    assert (ARRAY.gpe.distance(shuffled, 3, window=20)[..., 19:] == 0).all()
    among = ARRAY[0].gpe.distance(ARRAY[0].rename(channel="other"), 3)
    assert among.dims == ("channel", "other")
    assert_same_bits(among.values, gpe.distance(X[0][:, None], X[0], 3))
    steps = xr.DataArray(np.arange(100) ** 1.5, {"time": TIMES})
    got = ARRAY.gpe.rolling(3, 99.0, by=steps[::-1])
    assert_same_bits(got.values, gpe.rolling(X[:4], 3, 99.0, by=steps.values))


def test_a_dataset_is_taken_variable_by_variable():
    data = xr.Dataset({"eeg": ARRAY, "pulse": ("time", X[9, 0]), "age": ("trial", [1, 2, 3, 4])})
    result = data.gpe.entropy(3)
    assert list(result) == ["eeg", "pulse"]
    assert result["pulse"] == gpe.entropy(X[9, 0], 3)
    assert list(data.gpe.features(k=3, delay=())) == ["eeg_gpe_k3", "pulse_gpe_k3"]
    with pytest.raises(ValueError, match="dim must name one of"):
        data.gpe.entropy(3, dim="samples")


def test_a_chunked_array_stays_lazy():
    def refuse(*_, **__):
        raise AssertionError("it was computed")

    lazy = ARRAY.chunk({"trial": 1, "time": 30})
    calls = [
        lambda x: x.gpe.rolling(4, 20),
        lambda x: x.gpe.rolling(4, "20min"),
        lambda x: x.gpe.features(window=20),
        lambda x: x.gpe.profile(3).gpe.measure(),
        lambda x: x.gpe.distance(x[0], 3, window=20),
    ]
    for call in calls:
        with dask.config.set(scheduler=refuse):
            result = call(lazy)
        assert dask.is_dask_collection(result)
        xr.testing.assert_identical(result.compute(), call(ARRAY))


@pytest.mark.parametrize(
    "wrap", [list, lambda rows: dict(enumerate(rows)), pd.Series, pl.Series, pa.array]
)
@pytest.mark.parametrize("name", ["entropy", "pe", "ctpe", "profile", "transitions", "multiscale"])
def test_series_of_unequal_lengths_are_a_batch(name, wrap):
    function = getattr(gpe, name)
    options = {"k": 3, "nan_policy": "omit"} | ({"scales": [1, 2]} if name == "multiscale" else {})
    got = function(wrap([own.tolist() for own in RAGGED]), **options).astype(float)
    assert np.isnan(got[2]).all()
    for row in (0, 1, 3, 4):
        assert_same_bits(got[row], function(RAGGED[row], **options) * 1.0)


def test_ragged_batches_are_pooled_compared_and_cut_into_windows():
    omit, long = {"nan_policy": "omit"}, [RAGGED[row] for row in (0, 1, 4)]
    total = sum(gpe.profile(own, 3, span=5, **omit) for own in [*long, RAGGED[3]])
    assert_same_bits(gpe.profile(RAGGED, 3, span=5, pool=0, **omit), total)
    assert np.isnan(gpe.entropy(RAGGED, 3, pool=0))
    whole = [X[0, 0], X[0, 1, :30]]
    assert gpe.entropy(whole, 3, pool=0) == gpe.measure(sum(gpe.profile(own, 3) for own in whole))
    assert_same_bits(gpe.pe([X[0], X[1, :, :30]], 3, pool=1)[1], gpe.pe(X[1, :, :30], 3, pool=0))
    expected = [gpe.distance(own, X[0, 0], 3, **omit) for own in long]
    assert_same_bits(gpe.distance(long, X[0, 0], 3, **omit), expected)
    table = gpe.features(RAGGED, k=3, window=30, stride=10, **omit)
    assert table.select("series", "end").rows() == [(0, 29), (0, 39), (3, 29), (3, 39), (4, 29)]
    assert table["gpe_k3"][4] == gpe.entropy(RAGGED[4][:30], 3, **omit)
    with pytest.raises(ValueError, match=r"position 1 of series \(1,\)"):
        gpe.profile([[1, 2, 3], [1, np.nan, 3, 4]], 2)
    with pytest.raises(ValueError, match="axis must be the last"):
        gpe.entropy(RAGGED, 3, axis=0)
    many = [np.zeros(300 + extra) for extra in range(200)]
    with gpe.config(max_hours=1e-4), pytest.raises(gpe.LimitError, match="this batch"):
        gpe.entropy(many, 6)


@pytest.mark.parametrize(
    "column",
    [
        {"Time (s)": np.arange(100) / 250},
        {"Zeit": np.random.default_rng(0).exponential(size=100).cumsum()},
        {"t": np.tile(np.arange(50), 2)},
        {"when": TIMES},
    ],
)
def test_a_time_column_is_not_analysed_without_a_word(column):
    signals = pd.DataFrame({"a": X[0, 0], "b": X[0, 1]})
    frame, (name,) = signals.assign(**column), column
    calls = [lambda own: own.gpe.entropy(3), lambda own: own.gpe.rolling(3, 9)]
    if name != "when":
        calls += [lambda own: gpe.features(own, axis=0), lambda own: own.gpe.pe(3, pool=True)]
        calls += [lambda own: gpe.entropy(pl.from_pandas(own), 3, axis=0)]
    for call in calls:
        with pytest.warns(UserWarning, match="looks like times") as caught:
            call(frame)
        assert name in str(caught[0].message)
        assert caught[0].filename == __file__
        with warnings.catch_warnings(action="error"):
            call(signals)
    with warnings.catch_warnings(action="error"):
        frame.gpe.rolling(3, "1h" if name == "when" else 9.0, by=name)


def test_chunked_counts_are_measured_lazily():
    counts = gpe.profile(X[0], 4)
    assert_same_bits(gpe.measure(da.from_array(counts, (1, 5))).compute(), gpe.entropy(X[0], 4))
