"""What the first release returned is still returned, and what it stored still opens."""

import pickle

import numpy as np
import polars as pl
import pytest
import released
from polars.plugins import register_plugin_function
from released import FRAME, numbers

import gpe

RECORD = np.load(released.RECORD)
POLARS_CALLS = list(enumerate(released.polars_calls()))


def assert_close(got, expected, note=""):
    np.testing.assert_allclose(got, expected, rtol=1e-14, atol=1e-12, err_msg=note, strict=True)


def test_numpy_functions():
    recorded = np.split(RECORD["numpy"], RECORD["sizes"].cumsum()[:-1])
    for (name, args, options), expected in zip(released.numpy_calls(), recorded, strict=True):
        got = numbers(getattr(gpe, name)(*args, **options))
        assert_close(got, expected, f"{name} {args[1:]} {options}")


@pytest.mark.parametrize(("index", "call"), POLARS_CALLS)
def test_polars_expressions(index, call):
    name, args, options = call
    got = FRAME.select(getattr(pl.col("x").gpe, name)(*args, **options))
    assert_close(numbers(got), RECORD[f"polars{index}"])


@pytest.mark.parametrize(("index", "call"), POLARS_CALLS)
def test_serialised_polars_plans(index, call):
    """A stored plan holds the arguments that the release handed to the plugin."""
    name, args, _ = call
    times = [pl.col(args[0])] if name == "rolling_by" else []
    if "day" in args:
        times.append(pl.col("day").dt.offset_by("-1mo2d"))
    expression = register_plugin_function(
        plugin_path=gpe._gpe.__file__,
        function_name="compute",
        args=["x", *times],
        kwargs=pickle.loads(RECORD[f"plan{index}"].tobytes()),
        returns_scalar=not name.startswith("rolling"),
    )
    assert_close(numbers(FRAME.select(expression)), RECORD[f"polars{index}"])


@pytest.mark.parametrize("index", range(len(released.STREAMS)))
def test_saved_streams(index):
    stream = pickle.loads(RECORD[f"stream{index}"].tobytes())
    assert_close(stream.update(released.STREAMS[index][1][..., 100:]), RECORD[f"resumed{index}"])


def test_saved_results():
    stream, scan, test = pickle.loads(RECORD["objects"].tobytes())
    assert stream.update(range(5))[-1] == 0
    assert_close(numbers(scan), numbers(gpe.scan_windows(released.ECG, 3)))
    assert_close(numbers(test), numbers(gpe.randomness_test(released.ECG[:50], 3, seed=0)))
    assert "WindowScan" in repr(scan)
    assert "pvalue" in repr(test)
