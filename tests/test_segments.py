"""A segment gives what its slice does."""

import dask.array as da
import numpy as np
import polars as pl
import pytest
import reference
from reference import assert_same_bits

import gpe

X = np.stack([reference.series("random", 400), reference.series("tied", 400)])
X[1, 300] = np.nan
SEGMENTS = [(250, 400), (0, 300), (10, 40), (12, 30), (10, 40), (7, 9), (400, 400), (290, 301)]
FUNCTIONS = [
    (gpe.entropy, {}),
    (gpe.entropy, {"span": 5, "measure": "fisher"}),
    (gpe.entropy, {"method": "wavelet"}),
    (gpe.pe, {"delay": "all", "weighted": True}),
    (gpe.ctpe, {}),
    (gpe.profile, {}),
    (gpe.pe_profile, {"delay": 2}),
    (gpe.corner_tree_counts, {}),
    (gpe.transitions, {}),
    (gpe.multiscale, {"scales": [1, 3]}),
    (gpe.multiscale, {"scales": [2], "variant": "refined", "kind": "pe"}),
]


@pytest.mark.parametrize(("function", "options"), FUNCTIONS)
@pytest.mark.parametrize("nan_policy", ["omit", "propagate"])
def test_each_segment_has_the_bits_of_its_slice(function, options, nan_policy):
    options = {"k": 3, "nan_policy": nan_policy} | options
    got = function(X, segments=SEGMENTS, **options)
    for index, (start, stop) in enumerate(SEGMENTS):
        own = got[:, index].astype(float)
        if stop - start < 3:
            assert np.isnan(own).all()
        else:
            assert_same_bits(own, function(X[:, start:stop], **options).astype(float))
    lazy = function(da.from_array(X, (1, 90)), segments=SEGMENTS, **options).compute()
    assert_same_bits(lazy.astype(float), got.astype(float))
    assert_same_bits(function(X.T, segments=SEGMENTS, axis=0, **options), got)


@pytest.mark.parametrize("k", range(2, 8))
def test_many_short_segments_equal_enumeration(k):
    rng = np.random.default_rng(k)
    starts = rng.integers(0, 380, 300)
    segments = np.c_[starts, starts + rng.integers(k, 12, 300)]
    got = gpe.profile(X[1], k, segments=segments, nan_policy="omit")
    assert got[::10].tolist() == [reference.profile(X[1, a:b], k) for a, b in segments[::10]]


def test_other_spellings_and_none_at_all():
    expected = gpe.entropy(X[0], 3, segments=[(0, 9), (5, 30)])
    for segments in (
        [slice(9), range(5, 30)],
        zip([0, 5], [9, 30], strict=True),
        pl.DataFrame({"a": [0, 5], "b": [9, 30]}),
    ):
        assert_same_bits(gpe.entropy(X[0], 3, segments=segments), expected)
    assert gpe.profile(X, 3, segments=[]).shape == (2, 0, 6)
    assert gpe.profiles(X[0], 3, segments=[(0, 2)])[2].sum() == 1


def test_only_a_gap_within_a_segment_raises():
    assert gpe.profile(X, 3, segments=[(0, 300), (301, 400)]).dtype == np.int64
    with pytest.raises(ValueError, match=r"position 300 of series \(1,\)"):
        gpe.profile(X, 3, segments=[(0, 10), (299, 301)])


@pytest.mark.parametrize(
    ("segments", "error"),
    [
        ([(0, 401)], ValueError),
        ([(5, 4)], ValueError),
        ([(-1, 4)], ValueError),
        ([(0.5, 4)], TypeError),
        ([0, 4], TypeError),
        ([(0, 4), (1,)], TypeError),
        (3, TypeError),
    ],
)
def test_bad_segments_are_refused(segments, error):
    with pytest.raises(error, match="segments must"):
        gpe.entropy(X, 3, segments=segments)


def test_the_series_is_not_copied_for_each_segment():
    x, segments = reference.series("random", 100_000), [(i, i + 99_000) for i in range(1000)]
    with gpe.config(max_bytes=30e6):
        assert gpe.pe(x, 3, segments=segments)[-1] == gpe.pe(x[999:99_999], 3)


def test_polars_gives_a_row_for_each_segment():
    got = pl.Series(X[1]).gpe.entropy(3, segments=SEGMENTS)
    assert_same_bits(got, gpe.entropy(X[1], 3, segments=SEGMENTS))
    assert got.is_null().arg_true().to_list() == [5, 6]
    skipped = pl.Series(X[1]).fill_nan(None).gpe.entropy(3, segments=SEGMENTS)
    assert_same_bits(skipped, gpe.entropy(X[1], 3, segments=SEGMENTS, nan_policy="omit"))
