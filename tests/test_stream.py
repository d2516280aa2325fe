"""A stream gives the bits of `rolling`, survives pickling, and is unchanged by an error."""

import copy
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import reference
from reference import assert_same_bits

import gpe

X = np.r_[reference.series("gapped", 300), reference.series("tied", 5000)]


@pytest.mark.parametrize(
    "options",
    [
        {"k": 4, "window": 30},
        {"k": 2, "window": 500, "min_samples": 2},
        {"k": 3, "window": 20, "span": 6, "measure": "tsallis", "q": 2, "normalize": False},
        {"k": 5, "window": 9, "min_samples": 6, "ties": "random", "seed": 2**62},
    ],
)
def test_any_cuts_and_pickles_give_the_rolling_result(options):
    rng, stream, results, start = np.random.default_rng(0), gpe.Stream(**options), [], 0
    while start < len(X):
        size = rng.choice([0, 1, 1, 1, 1, 2, 7, 200])
        block = X[start] if size == 1 else X[start : start + size]
        results.append(np.atleast_1d(stream.update(block)))
        start += size
        if rng.random() < 0.1:
            stream = pickle.loads(pickle.dumps(stream))
    assert_same_bits(np.concatenate(results), gpe.rolling(X, pad=True, **options))


def test_many_channels():
    x = X[:600].reshape(6, 100)
    expected = gpe.rolling(x, 3, 10, pad=True, min_samples=5)
    stream = gpe.Stream(3, 10, min_samples=5, channels=6)
    assert_same_bits(stream.update(x[:, :50]), expected[:, :50])
    assert_same_bits([stream.update(column) for column in x.T[50:]], expected.T[50:])
    grid, stream = x.reshape(2, 3, 100), gpe.Stream(3, 10, min_samples=5)
    halves = [stream.update(grid[..., :9]), copy.copy(stream).update(grid[..., 9:])]
    assert_same_bits(np.concatenate(halves, -1).reshape(6, 100), expected)


def test_values_of_mixed_types_are_compared_exactly():
    values = [
        2**60 + 1,
        2.0**60,
        None,
        np.uint64(2**64 - 1),
        True,
        2**60 - 1,
        np.float32(0.5),
        pd.NA,
        3,
    ]
    stream = gpe.Stream(2, 4, min_samples=2)
    results = [stream.update(value) for value in values]
    assert all(type(result) is float for result in results)
    assert_same_bits(results, gpe.rolling(values, 2, 4, pad=True, min_samples=2))


def test_a_rejected_block_changes_nothing():
    stream = gpe.Stream(3, 10)
    with pytest.raises(TypeError):
        stream.update([["a"], ["b"]])
    stream.update(X[300:320])
    before = pickle.dumps(stream)
    for block in (
        [1.0, "x"],
        [1j],
        np.ones((2, 5)),
        np.array([1], "M8[s]"),
        np.broadcast_to(0.0, 10**12),
    ):
        with pytest.raises((TypeError, ValueError, gpe.LimitError)):
            stream.update(block)
    assert pickle.dumps(stream) == before
    assert_same_bits(stream.update(X[320:340]), gpe.rolling(X[300:340], 3, 10)[-20:])


def test_the_saved_state_does_not_grow():
    stream = gpe.Stream(4, 30)
    stream.update(X)
    assert len(pickle.dumps(stream)) < 1000


def test_a_stream_saved_in_format_1_resumes():
    x = np.stack([reference.ecg(), reference.ecg()[::-1]]) // 8
    stream = pickle.loads((Path(__file__).parent / "data" / "stream-format-1.pickle").read_bytes())
    options = {
        "min_samples": 10,
        "span": 20,
        "measure": "renyi",
        "q": 2,
        "ties": "random",
        "seed": 7,
    }
    assert_same_bits(stream.update(x[:, 100:]), gpe.rolling(x, 4, 30, pad=True, **options)[:, 100:])


def test_a_stream_saved_in_format_2_resumes():
    x = np.stack([reference.ecg(), reference.ecg()[::-1]]) // 8
    stream = pickle.loads((Path(__file__).parent / "data" / "stream-format-2.pickle").read_bytes())
    options = {"weighted": "amplitude", "balance": 0.25, "pool": 0, "measure": "complexity"}
    expected = gpe.rolling_pe(x, 4, 30, delay=[1, 2], pad=True, **options)
    assert_same_bits(stream.update(x[:, 100:]), expected[100:])


def test_a_later_format_is_refused():
    with pytest.raises(ValueError, match=r"format 3.*upgrade"):
        gpe.Stream(3, 5).__setstate__({"format": 3})
