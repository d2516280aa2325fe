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


def test_a_damaged_history_is_refused():
    for seen in (20, 100):
        stream = gpe.Stream(3, 30, channels=2)
        stream.update(X[: 2 * seen].reshape(2, -1))
        state = stream.__getstate__()
        history = state["history"]
        damages = [{"last": history["last"][:-cut]} for cut in (3, 8, 16, 32)]
        damages += [{"last": b""}, {"shape": (1, 2)}]
        for damage in damages:
            with pytest.raises(ValueError, match=r"damaged|channels"):
                gpe.Stream(3, 5).__setstate__(state | {"history": history | damage})
    # Earlier releases did not save the size.
    del history["size"]
    with pytest.raises(ValueError, match="damaged"):
        gpe.Stream(3, 5).__setstate__(state | {"history": history | {"last": history["last"][32:]}})


def test_a_duration_is_refused_without_advice_that_a_stream_cannot_take():
    with pytest.raises(TypeError, match=r"window must be an integer, got '5m'$"):
        gpe.Stream(3, "5m")


def test_a_block_with_a_row_for_each_sample_is_not_misread_in_silence():
    block = X[:768].reshape(256, 3)
    with pytest.warns(UserWarning, match="256 channels of 3 values"):
        gpe.Stream(3, 30).update(block)
    with pytest.raises(ValueError, match="transpose"):
        gpe.Stream(3, 30, channels=3).update(block)


@reference.on_posix
@pytest.mark.parametrize("wrap", ["", ".tolist()"])
def test_a_signal_handler_saves_the_last_whole_state(wrap):
    code = f"""
        import pickle, signal, gpe, numpy as np, pytest
        x = np.random.default_rng(0).normal(size=500_000)
        stream = gpe.Stream(6, 150)
        stream.update(x[:200])
        before = pickle.dumps(stream)
        def save(*_):
            print(pickle.dumps(stream) == before)
            print(pytest.raises(RuntimeError, stream.update, 1.0).match("middle of an update"))
            raise SystemExit
        signal.signal(signal.SIGALRM, save)
        signal.setitimer(signal.ITIMER_REAL, 0.7)
        pytest.raises(SystemExit, stream.update, x{wrap})
        print(pickle.dumps(stream) == before)
        """
    assert reference.run_python(code).split() == ["True"] * 3


@reference.on_posix
@pytest.mark.parametrize("block", ["1.0", "np.ones(50)", "[[1.0, 2.0]]"])
def test_a_brief_update_that_is_interrupted_changes_nothing(block):
    code = f"""
        import signal, gpe, numpy as np
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        block, wrong = {block}, 0
        for delay in np.random.default_rng(0).uniform(2e-5, 4e-4, 300):
            stream, taken = gpe.Stream(3, 5), 0
            try:
                signal.setitimer(signal.ITIMER_REAL, delay)
                while True:
                    stream.update(block)
                    taken += 1
            except KeyboardInterrupt:
                history = stream.__getstate__()["history"] or {{"position": 0, "last": b""}}
                wrong += history["position"] + len(history["last"]) // 16 != taken * np.size(block)
        print(wrong)
        """
    assert reference.run_python(code).strip() == "0"
