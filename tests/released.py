"""Calls of the first release. Run with that release installed, this file records what they give."""

import itertools
import pickle
from pathlib import Path
from unittest import mock

import numpy as np
import polars as pl
import reference

import gpe

RECORD = Path(__file__).parent / "data" / "released.npz"

ECG = reference.ecg()
GAPPED = np.where(np.arange(300) % 41 == 17, np.nan, ECG[:300] // 3)
BATCH = np.stack([ECG[:150], ECG[500:650] // 8])
LONG = np.tile(ECG, 20) + np.arange(20 * len(ECG)) % 7
FRAME = pl.DataFrame({"x": GAPPED, "t": (ECG[:300] % 4).cumsum(), "g": np.arange(300) % 3})
FRAME = FRAME.fill_nan(None).with_columns(day=pl.col("t").cast(pl.Date))

MEASURES = [{"measure": name, "q": q} for name, q in reference.MEASURES]
MEASURES += [{"measure": "renyi", "q": q} for q in (1.001, 0.97, 12, 300, np.inf)]
MEASURES += [{"measure": "tsallis", "q": q, "normalize": False} for q in (0, 1.01, 400)]
MEASURES += [{"normalize": False, "base": 10}, {"ties": "random", "seed": 5}]
WINDOWS = {"stride": 7, "min_samples": 20, "pad": True}


def numpy_calls():
    for options in MEASURES:
        for k in (3, 4, 6):
            yield "entropy", (BATCH[:, :40], k), options
            yield "rolling", (GAPPED, k, 24), options | WINDOWS
            yield "pe", (LONG, k, [1, 3]), options
            yield "rolling_pe", (GAPPED, k, 24, 2), options | WINDOWS
            yield "rolling_pe", (GAPPED // 9, k, 24), options | WINDOWS | {"weighted": True}
        yield "entropy", (LONG, 3), options
        yield "entropy", (LONG, 5), options | {"span": 9}
        yield "rolling", (ECG[:200], 4, 150), options
        yield "pe", (ECG, 11), options
        yield "pe", (LONG, 4), options | {"weighted": True}
        yield "pe", (BATCH, 3, "all"), options | {"weighted": True}
        yield "multiscale", (ECG, 3, [1, 2, 7]), options
        yield "multiscale", (GAPPED, 4, [3, 1]), options | {"kind": "pe", "nan_policy": "omit"}
        if options.get("measure") not in ("conditional", "irreversibility"):
            yield "ctpe", (BATCH, 5), options
            yield "rolling_ctpe", (GAPPED, 4, 24), options | WINDOWS
    for k, policy in itertools.product((2, 4, 5), ("omit", "propagate")):
        for name in ("profile", "pe_profile", "corner_tree_counts", "entropy", "pe", "ctpe"):
            yield name, (GAPPED[:80].reshape(5, 16), k), {"nan_policy": policy}
    yield "profiles", (BATCH.T, 6), {"axis": 0}
    yield "profiles", (ECG, 4), {"span": 12, "ties": "random", "seed": 1}
    yield "rolling_profile", (GAPPED, 3, 9), {"stride": 4}
    yield "null_threshold", (3, 20), {"delay": 1}
    yield "null_threshold", (4, 20), {"span": 8, "alpha": 0.1}
    yield "randomness_test", (BATCH, 3), {"window": 10, "seed": 0, "n_resamples": 19}
    yield "randomness_test", (ECG, 3), {"span": 5, "seed": 0, "n_resamples": 19, "ties": "random"}
    yield "scan_windows", (ECG, 3), {}


def polars_calls():
    for name in ("entropy", "pe", "ctpe", "profile", "pe_profile", "corner_tree_counts"):
        yield name, (3,), {}
    for name in ("rolling", "rolling_pe", "rolling_ctpe", "rolling_profile"):
        yield name, (3, 12), {"center": True, "min_samples": 8, "stride": 2}
    yield "rolling_pe", (3, 12, [1, 2]), {"weighted": True, "measure": "renyi", "q": 2}
    yield "rolling", (4, 12), {"span": 6, "method": "cells", "ties": "random", "seed": 3}
    yield "pe", (3, "all"), {"measure": "complexity"}
    yield "multiscale", (3, [4]), {"kind": "pe"}
    yield "rolling_by", ("t", 3, "20i"), {"closed": "both"}
    yield "rolling_by", ("day", 3, "1mo2d"), {"min_samples": 5}


STREAMS = [
    ({"k": 4, "window": 30}, ECG[:200]),
    ({"k": 3, "window": 300, "min_samples": 3, "measure": "complexity"}, GAPPED),
    ({"k": 5, "window": 12, "span": 8, "ties": "random", "seed": 2**62, "channels": 2}, BATCH),
    ({"k": 2, "window": 9, "normalize": False, "base": 3}, ECG[:150].astype(np.int64) + 2**60),
    ({"k": 3, "window": 9, "measure": "tsallis", "q": 0.5}, ECG[:150].astype("M8[s]")),
]


def numbers(result):
    """Every number in a result, as floats."""
    if isinstance(result, dict | list):
        parts = result.values() if isinstance(result, dict) else result
        return np.concatenate([numbers(part) for part in parts])
    if isinstance(result, gpe.RandomnessResult):
        return numbers([result.statistic, result.pvalue, result.null_distribution])
    if isinstance(result, gpe.WindowScan):
        return numbers([result.windows, result.mean, result.noise, result.best])
    if isinstance(result, pl.DataFrame):
        return numbers(result["x"].to_list())
    return np.ravel(np.asarray(result, float))


def record():
    found = [numbers(getattr(gpe, name)(*args, **options)) for name, args, options in numpy_calls()]
    arrays = {"numpy": np.concatenate(found), "sizes": [len(part) for part in found]}
    for i, (name, args, options) in enumerate(polars_calls()):
        original = pl.plugins.register_plugin_function
        with mock.patch("gpe.polars._plugin.register_plugin_function", wraps=original) as register:
            expression = getattr(pl.col("x").gpe, name)(*args, **options)
        arrays[f"polars{i}"] = numbers(FRAME.select(expression))
        stored = pickle.dumps(register.call_args.kwargs["kwargs"])
        arrays[f"plan{i}"] = np.frombuffer(stored, np.uint8)
    for i, (options, x) in enumerate(STREAMS):
        stream = gpe.Stream(**options)
        stream.update(x[..., :100])
        arrays[f"stream{i}"] = np.frombuffer(pickle.dumps(stream), np.uint8)
        arrays[f"resumed{i}"] = stream.update(x[..., 100:])
    results = [gpe.Stream(3, 5), gpe.scan_windows(ECG, 3), gpe.randomness_test(ECG[:50], 3, seed=0)]
    arrays["objects"] = np.frombuffer(pickle.dumps(results), np.uint8)
    np.savez_compressed(RECORD, **arrays)


if __name__ == "__main__":
    record()
