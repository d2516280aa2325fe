"""What the second release returned is still returned, and what it stored still opens."""

import json
import pickle

import numpy as np
import polars as pl
import pytest
import released_second as released
from polars.plugins import register_plugin_function
from released_second import evaluate, outcome

import gpe

RECORD = np.load(released.RECORD)
INDEX = json.loads(RECORD["index"].item())
ENDS = np.cumsum([size for _, size in INDEX["results"].values()])
NUMBERS = dict(zip(INDEX["results"], np.split(RECORD["numbers"], ENDS[:-1]), strict=True))


def assert_as_recorded(result, call):
    description, numbers = outcome(result)
    assert description == INDEX["results"][call][0]
    # NumPy's own sums and logarithms differ between processors. The core's do not.
    uses_numpy = any(name in call for name in ("complexity_bounds", "scan_windows", "randomness"))
    np.testing.assert_allclose(numbers, NUMBERS[call], rtol=0, atol=1e-12 * uses_numpy)


def stored(call):
    return pickle.loads(bytes.fromhex(INDEX["pickles"][call]))


@pytest.mark.parametrize("call", [*released.numpy_calls(), *released.pandas_calls()])
def test_functions_and_accessors(call):
    assert_as_recorded(evaluate(call), call)


def skip_days_in_older_polars(call):
    if "'1d" in call and pl.__version__ < "2":
        pytest.skip("older Polars refuses a time that the clocks skip")


@pytest.mark.parametrize("call", [*released.polars_calls(), *released.series_calls()])
def test_polars_expressions(call):
    skip_days_in_older_polars(call)
    assert_as_recorded(evaluate(call), call)


@pytest.mark.parametrize("call", list(released.polars_calls()))
def test_serialised_polars_plans(call, monkeypatch):
    """A stored plan holds the arguments that the release handed to the plugin."""
    skip_days_in_older_polars(call)

    def register(**given):
        return register_plugin_function(**given | {"kwargs": stored(call)})

    monkeypatch.setattr("gpe.polars._plugin.register_plugin_function", register)
    assert_as_recorded(evaluate(call), call)


@pytest.mark.parametrize(("made", "used"), released.STORED)
def test_pickles(made, used):
    assert_as_recorded(evaluate(used, stored=stored(made)), made)


#: "less" looked at the wrong side for the measures that structure raises.
CORRECTED_DEFAULTS = {("gpe.randomness_test", "alternative")}


@pytest.mark.parametrize("name", INDEX["signatures"])
def test_every_parameter_keeps_its_place_and_default(name):
    now = released.parameters(name)
    for parameter, then in INDEX["signatures"][name].items():
        assert parameter in now
        if then is not None:
            assert then[0] in (None, now[parameter][0]), parameter
            is_corrected = (name, parameter) in CORRECTED_DEFAULTS
            assert is_corrected or then[1] in (None, now[parameter][1]), parameter


def test_every_name_is_still_exported():
    assert set(INDEX["names"]) <= set(gpe.__all__)
