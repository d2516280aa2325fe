"""Calls of the second release. Run with that release installed, this file records what they give.

A call is its source text. Its record is every number of the result, and a description of the rest:
types, shapes and labels.
"""

import datetime as dt
import inspect
import itertools
import json
import pickle
from pathlib import Path
from unittest import mock

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
from released import BATCH, ECG, GAPPED

import gpe
import gpe.pandas
from gpe.sklearn import OrdinalFeatures

RECORD = Path(__file__).parent / "data" / "released-second.npz"

TIMES = pd.date_range("2021-03-26", periods=300, freq="23min", tz="Europe/Berlin", name="t")
STEPS = (ECG[:300] % 4).cumsum()
TABLE = pd.DataFrame({"a": GAPPED, "b": ECG[400:700] // 4}, TIMES)
FRAME = pl.DataFrame({"x": GAPPED, "y": ECG[400:700] // 4, "i": STEPS, "g": np.arange(300) % 3})
FRAME = FRAME.fill_nan(None).with_columns(
    t=pl.Series(TIMES.tz_convert(None).to_numpy("M8[us]")).dt.convert_time_zone("Europe/Berlin")
)
NAMES = {
    **{"gpe": gpe, "np": np, "pd": pd, "pl": pl, "da": da, "dt": dt, "Step": OrdinalFeatures},
    **{"ecg": ECG[:300], "gapped": GAPPED, "batch": BATCH, "times": TIMES, "steps": STEPS},
    **{"table": TABLE, "a": TABLE["a"], "b": TABLE["b"], "frame": FRAME, "x": pl.col("x")},
    "parts": [(0, 40), (30, 140), (7, 9)],
    "random": {"ties": "random", "seed": 4},
}

WHOLE = ["entropy", "pe", "ctpe"]
COUNTS = ["profile", "pe_profile", "corner_tree_counts", "transitions"]
ROLLING = ["rolling", "rolling_pe", "rolling_ctpe", "rolling_profile"]
WINDOWS = [
    "12, stride=5",
    "12, center=True, stride=2",
    "12, closed='none', full=True",
    "12, at=[149, 20, 3], **random",
]
#: The functions that are rolling if they are given a window, with what they need beside it.
EITHER = [
    "multiscale({}3, [1, 2], kind='pe', variant='refined'",
    "multiscale({}3, [3], span=5, variant='composite'",
    "transitions({}2, 2, 3",
    "features({}k=(2, 3), span=(None, 5), delay=(1, 2), measure=('shannon', 'fisher')",
    "features({}k=3, measure=('frequencies', 'transitions', 'renyi'), q=2, weighted=(False, True)",
    "features({}k=3, scale=(1, 2), weighted='amplitude', balance=0.2",
]


def numpy_calls():
    for name in WHOLE + COUNTS:
        yield f"gpe.{name}(batch, 3, pool=0)"
        yield f"gpe.{name}(gapped, 3, segments=parts, nan_policy='propagate')"
        yield f"gpe.{name}(batch.T, 3, axis=0, segments=parts[:2], **random)"
        yield f"gpe.{name}(da.from_array(batch, 70), 3, nan_policy='omit').compute()"
    for name in ROLLING:
        for window in WINDOWS:
            yield f"gpe.{name}(batch.T, 3, {window}, axis=0)"
        yield f"gpe.{name}(batch, 3, 20, pool=0, closed='both')"
        yield f"gpe.{name}(gapped, 3, '1d', by=times, full=True)"
        yield f"gpe.{name}(gapped, 3, dt.timedelta(hours=9), by=times, at=times[::40], center=True)"
        yield f"gpe.{name}(gapped, 3, 25.5, by=steps[::-1], closed='left')"
        yield f"gpe.{name}(da.from_array(gapped, 70), 3, 20, stride=3).compute()"
    for call, more in itertools.product(
        EITHER, ["", ", window=40, stride=30", ", segments=parts", ", window=40, at=[9, 99]"]
    ):
        yield f"gpe.{call.format('batch, ')}{more})"
    for call in EITHER:
        yield f"gpe.{call.format('gapped, ')}, window=40, stride=9, nan_policy='omit')"
        yield f"gpe.{call.format('ecg, ')}, window='20h', by=times, at=times[::50])"
        yield f"gpe.{call.format('ecg, ')}, window=40, stride=50, center=True)"
        yield f"gpe.{call.format('batch, ')}, pool=0, **random)"
    for more in ["", ", span=6", ", delay=2", ", window=30, stride=20", ", segments=parts"]:
        yield f"gpe.distance(batch[:, None], batch, 3{more})"
    yield "gpe.distance(ecg, gapped, 3, window=30, by=steps, delay=1, nan_policy='omit')"
    yield "gpe.symbols(gapped, 4, 2, pad=True)"
    yield "gpe.symbols(batch.T, 3, axis=0, **random)"
    yield "gpe.profiles(batch, 4, segments=parts, pool=0)"
    yield "gpe.pe(gapped, 4, [1, 2], weighted='amplitude', balance=0.1, nan_policy='omit')"
    yield "gpe.pe2d(ecg.reshape(2, 15, 10), (2, 3), (2, 1), measure='complexity')"
    yield "gpe.pe2d(ecg.reshape(2, 15, 10), delay=2, pool=0)"
    yield "gpe.entropy(ecg, 3, segments=[(0, 300), (5, 295)], method='wavelet')"
    yield "gpe.rolling(ecg, 4, 30, out=np.empty((271, 2))[:, 0], measure='fisher')"
    yield "gpe.tie_share(gapped)"
    yield "gpe.tie_share(batch.T, 8, axis=0)"
    yield "gpe.tie_share(da.from_array(batch, 50), 100).compute()"
    yield "gpe.patterns(4)"
    yield "gpe.corner_trees(3)"
    yield "[curve[::40] for curve in gpe.complexity_bounds(4)]"
    yield "gpe.randomness_test(batch, 3, span=[4, None], n_resamples=9, seed=0)"
    yield "gpe.randomness_test(gapped, 3, window=9, nan_policy='omit', n_resamples=9, **random)"
    yield "gpe.null_threshold(3, 20, 0.1, delay=[1, 2], measure='renyi', q=2, n_resamples=99)"
    yield "gpe.scan_windows(batch, 3, [9, 20, 40], exact=True, **random)"
    yield "gpe.Stream(3, 9, delay=[1, 2], weighted=True, channels=2, pool=0).update(batch)"
    yield "repr(gpe.Stream(3, 9, span=5, measure='renyi', q=2, **random))"


def pandas_calls():
    for owner in ("a", "table"):
        for name in WHOLE + COUNTS:
            yield f"{owner}.gpe.{name}(3, nan_policy='omit')"
            yield f"{owner}.gpe.{name}(3, segments=parts, nan_policy='omit')"
        for name, window in itertools.product(ROLLING, [*WINDOWS, "'5h'", "'1d', full=True"]):
            yield f"{owner}[:150].gpe.{name}(2, {window})"
        for call, more in itertools.product(EITHER[::2], ["", ", window=40", ", window='9h'"]):
            yield f"{owner}[:90].fillna(0).gpe.{call.format('')}{more})"
        yield f"{owner}.gpe.distance(b, 3, window=20, nan_policy='omit')"
        yield f"{owner}.gpe.distance(ecg[:99], 3, delay=1)"
        yield f"{owner}.gpe.symbols(3)"
        yield f"{owner}.gpe.profiles(3, nan_policy='omit')"
        yield f"{owner}[:2].gpe.entropy(3)"
        yield f"{owner}[:2].gpe.profile(3)"
        yield f"{owner}[:5].gpe.rolling_profile(3, 9)"
    yield "table.gpe.rolling(3, '1D', at=times[::30], pool=True)"
    yield "table.gpe.features(pool=True, nan_policy='omit')"
    yield "table.reset_index().gpe.rolling_pe(3, '5 hours', by='t')"
    yield "table.gpe.rolling(3, 20.0, by=steps)"
    yield "table.gpe.pe2d(nan_policy='omit')"
    yield "Step(3, (None, 6), (1, 2), 'complexity').fit_transform(batch)"
    yield "Step(pool=True, nan_policy='omit', **random).fit_transform([batch, batch[:, :3]])"
    yield "Step(k=3).fit(batch[None]).get_feature_names_out().tolist()"


def polars_calls():
    """Expressions. Their plans are recorded too."""
    for name in WHOLE + COUNTS:
        yield f"x.gpe.{name}(3, pool='y')"
        yield f"x.gpe.{name}(3, segments=parts)"
    for name in ROLLING:
        for window in [*WINDOWS, "'1d', by='t'", "window_size=9.5, by='i', min_samples=4"]:
            yield f"x.gpe.{name}(2, {window})"
    for call, more in itertools.product(EITHER, ["", ", window=40, stride=30"]):
        yield f"x.gpe.{call.format('')}{more})"
    yield "x.gpe.profile(3, dtype=pl.Float64)"
    yield "x.gpe.rolling_by('t', 3, '1d5h', closed='both')"
    yield "x.gpe.rolling(3, 9, **random).over('g')"
    yield "x.gpe.distance('y', 3, span=6)"
    yield "x.gpe.distance('y', 3, delay=1, window=20, min_samples=9)"
    yield "x.gpe.symbols(3, 2)"
    yield "x.gpe.pe2d(20, (2, 3))"
    yield "x.reshape((3, 100)).gpe.pe(3, weighted='amplitude', rowwise=True)"


def series_calls():
    yield "frame['x'].gpe.entropy(3)"
    yield "frame['x'].gpe.profile(3, dtype=pl.Int64)"
    yield "frame['x'].gpe.features(k=3)"
    yield "frame['x'].gpe.distance(frame['y'], 3)"
    yield "frame['x'].gpe.rolling_by(frame['t'], 3, '5h')"
    yield "frame['x'].gpe.rolling_pe(3, 9, pool=frame['y'])"
    yield "frame['x'].reshape((3, 100)).gpe.multiscale(3, [1, 2])"


#: Objects that users store, and a use of each as `stored`.
STORED = [
    ("gpe.Stream(3, 9, delay='all', weighted='amplitude', balance=0.2)", "stored.update(ecg)"),
    ("started(gpe.Stream(4, 20, pool=0, span=6, **random), batch)", "stored.update(batch)"),
    ("started(gpe.Stream(3, 500, delay=2, min_samples=9), gapped)", "stored.update(ecg)"),
    ("Step(k=3, span=5, **random).fit(batch[None])", "stored.transform(batch[None])"),
    ("gpe.scan_windows(ecg, 3, [9, 30])", "[stored, repr(stored)]"),
    ("gpe.randomness_test(ecg, 3, span=[4, 8], n_resamples=9, seed=0)", "stored"),
    ("[gpe.rolling, gpe.rolling_pe, gpe.rolling_ctpe]", "[f(ecg, 3, 9) for f in stored]"),
    ("[gpe.symbols, gpe.tie_share, gpe.scan_windows]", "[f(ecg, 3) for f in stored]"),
    ("[gpe.features, gpe.pe2d]", "[f(batch) for f in stored]"),
    ("[gpe.distance, gpe.multiscale]", "[stored[0](ecg, batch, 3), stored[1](ecg, 3, [2])]"),
    ("[gpe.complexity_bounds, gpe.config]", "[f.__name__ for f in stored]"),
    ("gpe.polars.entropy", "frame.select(stored('x', 3))"),
    ("gpe.polars.rolling", "frame.select(stored('x', 3, 9))"),
    ("gpe.polars.features", "frame.select(stored('x'))"),
    ("raised(lambda: gpe.entropy([1], 3))", "[str(stored), isinstance(stored, ValueError)]"),
    ("callback(lambda: x.gpe.entropy(3, span=5))", "frame.select(stored(x, pl.Float64()))"),
    (
        "callback(lambda: x.gpe.rolling(3, '1d', by='t'))",
        "frame.select(stored(pl.col('t'), frame['t'].dtype).to_physical())",
    ),
]


def started(stream, values):
    stream.update(values)
    return stream


def raised(call):
    try:
        call()
    except ValueError as error:
        return error.with_traceback(None)


def callback(build):
    """What a pickled expression holds, to be called once its column's type is known."""
    with mock.patch.object(pl.Expr, "pipe_with_dtype", return_value=pl.col("t")) as pipe:
        build()
    return pipe.call_args.args[0]


def evaluate(call, **more):
    helpers = {"started": started, "raised": raised, "callback": callback}
    result = eval(call, NAMES | helpers | more)
    return FRAME.select(result) if isinstance(result, pl.Expr) else result


def described(result, numbers):
    """All of `result` but its numbers, which are appended to `numbers`."""
    if isinstance(result, gpe.RandomnessResult):
        result = [result.statistic, result.pvalue, result.null_distribution, result.span]
    if isinstance(result, gpe.WindowScan):
        result = [result.windows, result.mean, result.noise, result.best, result.advice]
    if isinstance(result, pl.Series):
        result = result.to_frame()
    if isinstance(result, pl.DataFrame):
        return [str(result.schema), described(result.rows(), numbers).count("None")]
    if isinstance(result, pd.Series | pd.DataFrame):
        labels = [[list(axis.names), len(axis), str(list(axis[:2]))] for axis in result.axes]
        name = str(result.name) if result.ndim == 1 else None
        return [name, labels, described(result.to_numpy(float), numbers)]
    if isinstance(result, dict):
        return described([list(result), *result.values()], numbers)
    if isinstance(result, list | tuple):
        return str([described(part, numbers) for part in result])
    if result is None or isinstance(result, str):
        return result
    numbers.extend(np.ravel(np.asarray(result, float)))
    return f"{type(result).__name__} {getattr(result, 'dtype', '')} {np.shape(result)}"


def outcome(result):
    """The description of `result` as text, and its numbers."""
    numbers = []
    return json.dumps(described(result, numbers)), np.array(numbers, float)


def public_functions():
    """The source text of each, by which it is found again."""
    names = [f"gpe.{name}" for name in gpe.__all__] + ["Step"]
    names += [f"gpe.{own}.{n}" for own in ("plot", "polars") for n in getattr(gpe, own).__all__]
    found = {name: evaluate(name) for name in names}
    classes = (gpe.Stream, gpe.config, OrdinalFeatures)
    return [name for name, own in found.items() if inspect.isfunction(own) or own in classes]


def parameters(name):
    """For each parameter of a function: its position if it has one, and its default."""
    found = {}
    for place, own in enumerate(inspect.signature(evaluate(name)).parameters.values()):
        if own.kind is own.VAR_KEYWORD:
            (options,) = own.annotation.__args__
            found |= dict.fromkeys(options.__optional_keys__)
        else:
            default = None if own.default is own.empty else repr(own.default)
            found[own.name] = [None if own.kind is own.KEYWORD_ONLY else place, default]
    return found


def record():
    calls = [*numpy_calls(), *pandas_calls(), *polars_calls(), *series_calls()]
    results = {call: outcome(evaluate(call)) for call in calls}
    pickles = {}
    for made, used in STORED:
        pickles[made] = pickle.dumps(evaluate(made))
        results[made] = outcome(evaluate(used, stored=pickle.loads(pickles[made])))
    for call in polars_calls():
        original = pl.plugins.register_plugin_function
        with mock.patch("gpe.polars._plugin.register_plugin_function", wraps=original) as register:
            evaluate(call)
        pickles[call] = pickle.dumps(register.call_args.kwargs["kwargs"])
    index = {
        "results": {call: [text, len(numbers)] for call, (text, numbers) in results.items()},
        "pickles": {call: stored.hex() for call, stored in pickles.items()},
        "signatures": {name: parameters(name) for name in public_functions()},
        "names": gpe.__all__,
    }
    numbers = np.concatenate([numbers for _, numbers in results.values()])
    np.savez_compressed(RECORD, index=json.dumps(index).encode(), numbers=numbers)


if __name__ == "__main__":
    record()
