"""Dask arrays stay lazy and give NumPy's bits, also on a cluster that loses a worker."""

import os
import signal
import time

import dask.array as da
import numpy as np
import pytest
import reference
import xarray as xr
from dask.distributed import Client, LocalCluster
from reference import assert_same_bits

import gpe

X = reference.series("gapped", 3 * 200).reshape(3, 200)
RANDOM = {"ties": "random", "seed": 1}


@pytest.mark.parametrize("chunks", [200, 64, 3, (7, 0, 1, 100, 2, 90)])
@pytest.mark.parametrize(
    "options", [{}, {"stride": 5, **RANDOM}, {"pad": True, **RANDOM}, {"pad": True, "stride": 17}]
)
def test_rolling_over_any_chunks(chunks, options):
    lazy, options = da.from_array(X, (2, chunks)), options | {"min_samples": 6}
    for function in (gpe.rolling, gpe.rolling_pe, gpe.rolling_ctpe):
        expected = function(X, 3, 12, **options)
        result = function(lazy, 3, 12, **options)
        assert isinstance(result, da.Array)
        assert result.shape == expected.shape
        assert_same_bits(result.compute(), expected)
    assert_same_bits(
        gpe.rolling(lazy.T, 3, 12, axis=0, **options).compute(), gpe.rolling(X, 3, 12, **options).T
    )
    assert_same_bits(
        gpe.rolling_profile(lazy, 3, 12, stride=2).compute(),
        gpe.rolling_profile(X, 3, 12, stride=2),
    )


@pytest.mark.parametrize("x", [X, X[0]])
def test_whole_series_functions_map_over_the_batch(x):
    lazy = da.ma.masked_invalid(da.from_array(x, 2 if x.ndim == 2 else 50))
    for function in (
        gpe.entropy,
        gpe.pe,
        gpe.ctpe,
        gpe.profile,
        gpe.pe_profile,
        gpe.corner_tree_counts,
    ):
        result = function(lazy, 3, nan_policy="omit")
        assert isinstance(result, da.Array)
        assert_same_bits(result.compute(), function(x, 3, nan_policy="omit"))
    scales = gpe.multiscale(lazy, 3, [1, 2], nan_policy="omit")
    assert_same_bits(scales.compute(), gpe.multiscale(x, 3, [1, 2], nan_policy="omit"))


def test_nothing_runs_until_asked_and_errors_come_at_once():
    def explode(chunk):
        raise AssertionError

    lazy = da.zeros(10**10, chunks=10**7).map_blocks(explode, meta=np.empty(0))
    assert gpe.rolling(lazy, 4, 30).shape == (10**10 - 29,)
    with pytest.raises(gpe.LimitError):
        gpe.rolling(lazy, 7, 1000)
    with pytest.raises(TypeError, match="real numbers"):
        gpe.rolling(lazy.astype(complex), 4, 30)
    with pytest.raises(ValueError, match="compute_chunk_sizes"):
        gpe.rolling(lazy[lazy > 0], 4, 30)


def test_each_task_asks_for_one_thread(monkeypatch):
    asked, compute = [], gpe._gpe.compute
    monkeypatch.setattr(
        gpe._gpe, "compute", lambda *args: asked.append(args[3][0]) or compute(*args)
    )
    lazy = da.from_array(X, (1, 200))
    da.compute(gpe.rolling(lazy, 3, 12), gpe.entropy(lazy, 3))
    assert asked == [1] * 6


@pytest.mark.parametrize("scheduler", ["threads", "processes"])
def test_a_graph_keeps_the_limits_that_it_was_built_under(scheduler):
    lazy = da.from_array(X, (1, 200))
    with gpe.config(max_hours=1, max_bytes=1e9):
        allowed = gpe.rolling(lazy, 3, 12), gpe.entropy(lazy, 3, nan_policy="omit")
    # Turning objects into numbers takes memory that shows only once a task runs.
    with gpe.config(max_bytes=1e6):
        refused = gpe.rolling(da.from_array(np.arange(10_000).astype(object), -1), 2, 5)
    with gpe.config(max_hours=1e-15, max_bytes=1):
        rolled, whole = da.compute(*allowed, scheduler=scheduler)
    assert_same_bits(rolled, gpe.rolling(X, 3, 12))
    assert_same_bits(whole, gpe.entropy(X, 3, nan_policy="omit"))
    with pytest.raises(gpe.LimitError, match="max_bytes=1000000"):
        refused.compute(scheduler=scheduler)


def test_a_gap_is_named_by_its_place_in_the_array():
    x = np.zeros((4, 6, 10))
    x[3, 4, 7] = np.nan
    for function in (gpe.entropy, gpe.profile):
        with pytest.raises(ValueError, match=r"position 7 of series \(3, 4\)"):
            function(da.from_array(x, (2, 3, 10)), 2, nan_policy="raise").compute()


def test_a_batch_of_objects_chunked_in_time():
    x = np.random.default_rng(0).integers(0, 9, (3, 40)).astype(object) + 2**70
    lazy = da.from_array(x, (2, 7))
    assert_same_bits(gpe.entropy(lazy, 3).compute(), gpe.entropy(x, 3))
    assert_same_bits(gpe.rolling(lazy, 3, 9).compute(), gpe.rolling(x, 3, 9))


def test_query_planning_is_refused_by_name():
    code = """
        import dask.array as da, gpe, pytest
        for call in (lambda x: gpe.entropy(x, 3), lambda x: gpe.rolling(x, 3, 5)):
            print(pytest.raises(NotImplementedError, call, da.zeros(9, chunks=3)).value)
        """
    printed = reference.run_python(code, DASK_ARRAY__QUERY_PLANNING="True")
    assert printed.count("does not support Dask's experimental setting array.query-planning") == 2


@pytest.mark.parametrize("mode", ["allowed", "parallelized"])
def test_xarray(mode):
    data = xr.DataArray(X.T, dims=["time", "sensor"]).chunk({"sensor": 2})
    common = {"input_core_dims": [["time"]], "dask": mode, "output_dtypes": [float]}
    rolled = xr.apply_ufunc(
        gpe.rolling,
        data,
        kwargs={"k": 3, "window": 5, "pad": True},
        output_core_dims=[["time"]],
        **common,
    )
    assert_same_bits(rolled.values, gpe.rolling(X, 3, 5, pad=True))
    whole = xr.apply_ufunc(gpe.pe, data, kwargs={"k": 3, "nan_policy": "omit"}, **common)
    assert_same_bits(whole.values, gpe.pe(X, 3, nan_policy="omit"))


def test_a_cluster_that_loses_a_worker_midway(tmp_path):
    x = np.random.default_rng(0).integers(0, 30, 400_000)
    expected, marker = gpe.rolling(x, 4, 30, pad=True, **RANDOM), tmp_path / "killed"

    def die_once(chunk, block_id=None):
        time.sleep(0.01)
        if block_id == (20,) and not marker.exists():
            marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return chunk

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster):
        lazy = da.from_array(x, 10_000)
        assert_same_bits(gpe.rolling(lazy, 4, 30, pad=True, **RANDOM).compute(), expected)
        doomed = lazy.map_blocks(die_once, meta=x[:0])
        assert_same_bits(gpe.rolling(doomed, 4, 30, pad=True, **RANDOM).compute(), expected)
    assert marker.exists()
