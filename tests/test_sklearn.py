"""`OrdinalFeatures` is a transformer like any other."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from reference import assert_same_bits
from sklearn.compose import ColumnTransformer
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks, get_tags

import gpe
from gpe.sklearn import OrdinalFeatures

NOISE = np.random.default_rng(0).normal(size=(60, 2, 50))
X, Y = np.concatenate([NOISE[:30], NOISE[30:].cumsum(axis=-1)]), np.repeat([0, 1], 30)


@estimator_checks.parametrize_with_checks([OrdinalFeatures(), OrdinalFeatures(k=2, span=(None, 3))])
def test_the_checks_of_scikit_learn(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    "check",
    [
        estimator_checks.check_transformer_get_feature_names_out,
        estimator_checks.check_transformer_get_feature_names_out_pandas,
        estimator_checks.check_set_output_transform,
        estimator_checks.check_set_output_transform_pandas,
        estimator_checks.check_set_output_transform_polars,
        estimator_checks.check_dataframe_column_names_consistency,
    ],
)
@pytest.mark.filterwarnings("ignore:X (has|does not have valid) feature names")
def test_its_checks_of_names_and_output(check):
    check("OrdinalFeatures", OrdinalFeatures(k=2))


def test_each_layout_gives_the_rows_of_features():
    options = {"k": (3, 4), "span": (None, 6), "measure": ("shannon", "frequencies")}
    step, table = OrdinalFeatures(**options), gpe.features(X, **options).drop("series")
    assert_same_bits(step.fit_transform(X[:, 0]), table[::2].to_numpy())
    assert step.get_feature_names_out().tolist() == table.columns
    assert_same_bits(step.fit_transform(X), table.to_numpy().reshape(60, -1))
    assert step.get_feature_names_out()[table.width] == "ch1_gpe_k3"
    uneven = [sample[:, : 50 - i % 3] for i, sample in enumerate(X)]
    expected = [gpe.features(sample, pool=0, **options).row(0) for sample in uneven]
    assert_same_bits(step.set_params(pool=True).fit_transform(uneven), expected)
    with pytest.raises(ValueError, match="1 channels, and was fitted with 2"):
        step.transform(X[:, :1])


def test_a_short_sample_gives_nan_only_where_it_must():
    got = OrdinalFeatures(delay=()).fit_transform([np.arange(9), np.arange(3), np.arange(0)])
    assert_same_bits(got, [[0, 0], [0, np.nan], [np.nan, np.nan]])


@pytest.mark.parametrize("samples", [X, [own[0, : 50 - i % 5] for i, own in enumerate(X)]])
def test_a_pipeline_is_searched_in_two_processes(samples):
    pipeline = make_pipeline(OrdinalFeatures(), StandardScaler(), LogisticRegression())
    grid = {"ordinalfeatures__k": [3, (3, 4)], "ordinalfeatures__span": [None, 8]}
    assert GridSearchCV(pipeline, grid, cv=3, n_jobs=2).fit(samples, Y).best_score_ > 0.9


def test_set_output_gives_frames():
    frame = pd.DataFrame(X[:, 0], index=np.arange(60) + 7)
    result = OrdinalFeatures().set_output(transform="pandas").fit_transform(frame)
    assert result.index.equals(frame.index)
    assert result.columns[0] == "gpe_k3"
    assert isinstance(
        OrdinalFeatures().set_output(transform="polars").fit_transform(X), pl.DataFrame
    )


def test_a_column_of_series_is_read_by_position():
    ramp, zigzag = np.arange(20), np.arange(21) % 2
    got = OrdinalFeatures(k=3).fit_transform(pd.Series([ramp, zigzag], index=[1, 0]))
    assert_same_bits(got, OrdinalFeatures(k=3).fit_transform([ramp, zigzag]))
    frame = pd.DataFrame({"a": list(X[:, 0]), "b": list(X[:, 1]), "y": Y}).sample(
        frac=1, random_state=0
    )
    for columns in ("a", ["a"], ["a", "b"]):
        steps = ColumnTransformer([("signal", OrdinalFeatures(), columns)])
        model = make_pipeline(steps, StandardScaler(), LogisticRegression())
        assert cross_val_score(model, frame, frame["y"], cv=3, error_score="raise").mean() > 0.9
    assert steps.fit(frame).get_feature_names_out()[0] == "signal__a_gpe_k3"


def test_options_are_not_ignored():
    with pytest.raises(TypeError, match="pool must be True or False"):
        OrdinalFeatures(pool=0).fit(X)
    assert OrdinalFeatures(pool=1).fit_transform(X).shape == (60, 4)
    assert not get_tags(OrdinalFeatures(nan_policy="raise")).input_tags.allow_nan


def test_large_integers_beside_nan_are_not_rounded():
    rows = [[2**60 + 1, 2**60, np.nan, 2**60 + 2], [1, 0, np.nan, 2]]
    first, second = OrdinalFeatures(k=2, nan_policy="omit").fit_transform(rows)
    assert_same_bits(first, second)
