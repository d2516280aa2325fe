"""Every function of the table, in every front end, with every option that it has there.

The results equal NumPy's bit for bit, but for the differences that the table declares.
"""

import inspect
import math
import sys

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pytest
import reference
import xarray as xr
from reference import ROOT, assert_same_bits

import gpe
import gpe.pandas
import gpe.xarray

sys.path.append(str(ROOT / "tools" / "generate"))
from declarations import FRONT_ENDS, name_of, parameters, table

ROWS = 60
#: Two channels with ties, and with the gaps that only some options need.
FULL = (reference.ecg()[[range(ROWS), range(200, 200 + ROWS)]] // 2).astype(float)
GAPPED = np.where(np.arange(ROWS) % 23 == 11, np.nan, FULL)
TIMES = np.datetime64("2024-01-01", "us") + (np.arange(ROWS) ** 1.3).astype("m8[s]")

REQUIRED = {"k": 3, "window": 20, "scales": [1, 2], "y": FULL[1], "by": TIMES}
ROLLING = {"window": 20}
#: For each option: sets of arguments in which it changes the result.
CASES = {
    "k": [{"k": 2}, {"k": 4, "delay": 1}],
    "span": [{"span": 5}],
    "method": [{"method": "enumerate"}],
    "delay": [{"delay": 2}],
    "lag": [{"lag": 3}],
    "shape": [{"shape": (1, 3)}],
    "weighted": [{"weighted": True}],
    "balance": [{"weighted": "amplitude", "balance": 0.1}],
    "kind": [{"kind": "pe"}, {"kind": "te"}, {"kind": "wsmi", **ROLLING}],
    "scale": [{"scale": (1, 3)}],
    "scales": [{"scales": [3]}],
    "variant": [{"variant": "refined", "scale": 2}],
    "measure": [{"measure": "complexity"}],
    "q": [{"measure": "renyi", "q": 3}],
    "normalize": [{"normalize": False}],
    "base": [{"normalize": False, "base": 10}],
    "ties": [
        {"ties": "random", "seed": 1},
        {"ties": "independent", "seed": 1},
        {"ties": "equal", "delay": 1, "span": None},
    ],
    "seed": [{"ties": "independent", "seed": 2, "pool": True}],
    "nan_policy": [{"nan_policy": "omit", "x": GAPPED}, {"nan_policy": "propagate", "x": GAPPED}],
    "min_samples": [
        {"min_samples": 18, "x": GAPPED, **ROLLING},
        {"min_samples": ROWS - 1, "x": GAPPED, "nan_policy": "omit", "window": None},
    ],
    "segments": [{"segments": [(0, 30), (10, 50), (4, 5)]}],
    "by": [
        {"by": TIMES, "window": "40s"},
        {"by": TIMES, "segments": [(TIMES[3], TIMES[40]), (TIMES[9], TIMES[9])], "window": None},
    ],
    "window": [{"window": 25}],
    "stride": [{"stride": 4, **ROLLING}, {"stride": "30s", "by": TIMES, "window": "1m"}],
    "closed": [{"closed": "left", **ROLLING}, {"closed": "neither", "by": TIMES, "window": "40s"}],
    "center": [{"center": True, **ROLLING}],
    "at": [{"at": [50, 25, 3], **ROLLING}, {"at": TIMES[::9], "by": TIMES, "window": "40s"}],
    "full": [{"full": True, "by": TIMES, "window": "40s"}],
    "pool": [{"pool": True}],
}
#: These say how data comes in or goes out. Each has its own test below.
OF_ONE_FRONT_END = {"axis", "out", "pad", "labels", "dim", "window_size", "rowwise", "dtype"}
DATA = {"x", "y", "image", "counts", "width"}
#: All counters give the same bits.
NO_EFFECT = {"method"}

FUNCTIONS = {name_of(function): function for function in table("functions")}


def options_of(name, front_end):
    return {own.name for own in parameters(FUNCTIONS[name], front_end)}


def arguments_for(name, case):
    """The case with what the function requires, or `None` if it is for another kind of function."""
    function, known = FUNCTIONS[name], options_of(name, "NumPy")
    required = {own: REQUIRED[own] for own in function.required if own in REQUIRED}
    arguments = required | {"x": FULL} | case
    if "window" in required and arguments["window"] is None:
        return None
    if "window" not in known and case.get("window") is not None:
        return None
    if "segments" in case and "segments" not in known:
        return None
    if "kind" in case and (case["kind"] == "pe") != (name == "multiscale"):
        return None
    if case.get("ties") == "equal":
        if "equal" not in function.tie_rules:
            return None
        arguments |= {"span": ()} if name == "features" else {}
    if name == "rolling_by" and not isinstance(arguments["window"], str):
        arguments["window"] = "40s"
        arguments |= {"min_samples": 12} if "min_samples" in arguments else {}
    return {own: value for own, value in arguments.items() if own in known | {"x"}}


def shaped(name, x):
    """The data of one series: an image or a profile for the functions that take those."""
    if name == "pe2d":
        return x.reshape(*x.shape[:-1], 6, 10)
    return np.abs(x[..., :24]) if name == "measure" else x


def numbers(result):
    """As floats in one row, where every kind of missing result is NaN."""
    if isinstance(result, dict):
        return np.concatenate([numbers(own) for own in result.values()])
    if isinstance(result, pl.DataFrame):
        return result.drop("end", "segment", strict=False).to_numpy().ravel()
    if isinstance(result, xr.Dataset):
        return result.to_dataarray().transpose(..., "variable").values.ravel()
    return np.asarray(result, float).ravel()


def in_numpy(name, x, pool=False, **options):
    options |= {"pool": 0} if pool else {}
    if options.get("window") is not None or name == "symbols":
        options["pad"] = True
    function = getattr(gpe, "rolling" if name == "rolling_by" else name)
    return function(shaped(name, x if pool else x[0]), **options)


def in_dask(name, x, pool=False, **options):
    result = in_numpy(name, da.from_array(x, (1, 17)), pool, **options)
    assert isinstance(result, da.Array | dict | pl.DataFrame)
    return result


def in_pandas(name, x, pool=False, **options):
    x = shaped(name, x if pool else x[0])
    owner = pd.DataFrame(x.T if pool else x) if x.ndim == 2 else pd.Series(x)
    return getattr(owner.gpe, name)(**options, **({"pool": True} if pool else {}))


def in_xarray(name, x, pool=False, chunks=None, **options):
    dims = {"pe2d": ["row", "column"], "measure": ["pattern"]}.get(name, ["time"])
    owner = xr.DataArray(shaped(name, x), dims=["channel", *dims])
    owner = owner if chunks is None else owner.chunk(chunks)
    if pool:
        return getattr(owner.transpose(..., "channel").gpe, name)(
            **options, pool="channel", dim=dims if name == "pe2d" else "time"
        )
    return getattr(owner[0].gpe, name)(**options)


def polars_numbers(column):
    if column.dtype == pl.Struct:
        return [polars_numbers(own) for own in column.struct.unnest()]
    if column.dtype == pl.Array:
        width = column.dtype.size
        return np.array([[None] * width if row is None else row for row in column.to_list()], float)
    return np.array(column.to_list(), float)


def from_polars(name, column):
    found = polars_numbers(column)
    if name == "features":
        return np.stack(found, -1)
    if name == "symbols":
        return np.nan_to_num(found, nan=-1)
    return dict(enumerate(found)) if name == "profiles" else found


def polars_options(name, x, pool, options):
    """Polars has no `nan_policy`. A null stands for "omit", and a NaN for "propagate"."""
    columns = [pl.Series(own, nan_to_null=options.get("nan_policy") != "propagate") for own in x]
    options = {own: value for own, value in options.items() if own != "nan_policy"}
    options |= {"width": 10} if name == "pe2d" else {}
    return columns[0], options | ({"pool": columns[1]} if pool else {})


def in_polars(name, x, pool=False, **options):
    column, options = polars_options(name, x, pool, options)
    expression = getattr(gpe.polars, name)("x", **options)
    found = column.to_frame("x").select(expression).to_series()
    assert found.equals(column.to_frame("x").select(getattr(pl.col("x").gpe, name)(**options))["x"])
    of_series = getattr(column.gpe, name)(**options)
    is_value = not isinstance(of_series, pl.Series) or of_series.dtype != found.dtype
    assert repr(of_series) == repr(found.item() if is_value else found.rename(""))
    return from_polars(name, found)


RUNNERS = {
    "Dask": ("NumPy", in_dask),
    "Polars": ("Polars", in_polars),
    "pandas": ("pandas", in_pandas),
    "xarray": ("xarray", in_xarray),
    "xarray on Dask": ("xarray", lambda *given, **options: in_xarray(*given, chunks=7, **options)),
}
PAIRS = [
    (name, runner)
    for name, function in FUNCTIONS.items()
    for runner, (front_end, _) in RUNNERS.items()
    if front_end not in function.missing_from
]


@pytest.mark.parametrize(("name", "runner"), PAIRS)
def test_each_option_gives_the_bits_of_numpy(name, runner):
    front_end, run = RUNNERS[runner]
    options = options_of(name, front_end) - DATA - OF_ONE_FRONT_END
    assert options <= CASES.keys(), "a new option needs a case here"
    for option in sorted(options | (options_of(name, "NumPy") & {"nan_policy"})):
        tried = 0
        for arguments in filter(None, (arguments_for(name, case) for case in CASES[option])):
            if arguments.get("pool") and (name, runner) == ("pe2d", "pandas"):
                with pytest.raises(ValueError, match="pool"):
                    pd.DataFrame(FULL).gpe.pe2d(pool=True)
                tried += 1
                continue
            if front_end == "Polars" and isinstance(arguments.get("stride"), str):
                with pytest.raises(ValueError, match="stride"):
                    run(name, **arguments)
                continue
            if front_end in FUNCTIONS[name].differences and isinstance(
                arguments.get("window"), int
            ):
                arguments.setdefault("min_samples", 15)
            expected = numbers(in_numpy(name, **arguments))
            got = numbers(run(name, **arguments))
            if front_end == "Polars" and name in ("rolling_profile", "transitions"):
                counts = expected.reshape(
                    -1, math.factorial(arguments["k"]) ** (1 + (name == "transitions"))
                )
                counts[~counts.any(axis=-1)] = np.nan
            assert_same_bits(got, expected, f"{option}: {list(arguments)}")
            tried += 1
        assert tried, option


@pytest.mark.parametrize("name", [own for own in FUNCTIONS if own != "rolling_by"])
def test_no_option_is_ignored(name):
    for option in sorted(options_of(name, "NumPy") - DATA - OF_ONE_FRONT_END - NO_EFFECT):
        changed = []
        for arguments in filter(None, (arguments_for(name, case) for case in CASES[option])):
            without = {own: value for own, value in arguments.items() if own != option}
            without |= {option: REQUIRED[option]} if option in FUNCTIONS[name].required else {}
            result = numbers(in_numpy(name, **arguments))
            try:
                other = numbers(in_numpy(name, **without))
            except (TypeError, ValueError):
                other = None
            changed.append(not np.array_equal(result, other, equal_nan=other is not None))
        assert any(changed), option


def method_of(name, front_end):
    owners = {"NumPy": gpe, "Polars": pl.col("x").gpe, "pandas": pd.Series([1]).gpe}
    return getattr(owners.get(front_end, xr.DataArray([1]).gpe), name)


@pytest.mark.parametrize("front_end", FRONT_ENDS)
@pytest.mark.parametrize("name", FUNCTIONS)
def test_what_a_front_end_lacks_is_refused_by_name(name, front_end):
    if front_end in FUNCTIONS[name].missing_from:
        with pytest.raises(AttributeError, match=name):
            method_of(name, front_end)
        return
    method, own = method_of(name, front_end), parameters(FUNCTIONS[name], front_end)
    advertised = list(inspect.signature(method).parameters)
    assert advertised == [parameter.name for parameter in own[front_end != "NumPy" :]]
    for option in (CASES.keys() | OF_ONE_FRONT_END) - set(advertised):
        with pytest.raises(TypeError, match=option):
            method(**{option: 1})


@pytest.mark.parametrize("name", [own for own in FUNCTIONS if own not in ("rolling_by", "pe2d")])
def test_the_options_of_numpy_and_xarray_alone(name):
    arguments, function = arguments_for(name, {}), getattr(gpe, name)
    x, known = shaped(name, arguments.pop("x")), options_of(name, "NumPy")
    expected = function(x, **arguments)
    turned = function(x.T, axis=0, **arguments)
    assert_same_bits(numbers(turned.T if FUNCTIONS[name].keeps_axis else turned), numbers(expected))
    along = getattr(xr.DataArray(x.T, dims=["t", "channel"]).gpe, name)(dim="t", **arguments)
    last = getattr(xr.DataArray(x, dims=["channel", "t"]).gpe, name)(dim="t", **arguments)
    if isinstance(along, xr.DataArray):
        assert along.dims[0] == ("t" if "t" in along.dims else "channel")
        along = along.transpose(*last.dims)
    assert_same_bits(numbers(along), numbers(last))
    if "out" in known:
        out = np.empty_like(expected)
        assert function(x, out=out, **arguments) is out
        assert_same_bits(out, expected)
    if "pad" in known:
        arguments |= ROLLING if "window" in known else {}
        full, padded = (numbers(function(x[0], pad=pad, **arguments)) for pad in (False, True))
        assert_same_bits(padded[-len(full) :], full)
        assert len(padded) > len(full)


@pytest.mark.parametrize("name", [own for own in FUNCTIONS if own != "measure"])
def test_the_options_of_polars_alone(name):
    arguments, known = arguments_for(name, {}), options_of(name, "Polars")
    x = arguments.pop("x")
    if "window_size" in known:
        window = arguments.pop("window", 20)
        named = [
            in_polars(name, x, **arguments, **{own: window}) for own in ("window", "window_size")
        ]
        assert_same_bits(*map(numbers, named))
        arguments |= {"window": window} if "window" in FUNCTIONS[name].required else {}
    if "dtype" in known:
        result = getattr(pl.Series(x[0]).gpe, name)(**arguments, dtype=pl.Float64)
        assert type((result["2"] if name == "profiles" else result)[0]) is float
    if "rowwise" in known:
        options = {"ties": "independent", "seed": 3} if "ties" in known else {}
        if name in ("distance", "coupling"):
            arguments["y"] = x[::-1].copy()
        expected = getattr(gpe, name)(shaped(name, x), **arguments, **options)
        expected = expected.drop("series") if name == "features" else expected
        options |= {"width": 10} if name == "pe2d" else {}
        expression = getattr(pl.col("x").gpe, name)(**arguments, **options, rowwise=True)
        got = from_polars(name, pl.DataFrame({"x": x}).select(expression)["x"])
        assert_same_bits(numbers(got), numbers(expected))
