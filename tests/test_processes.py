"""Threads, forks and process pools; Ctrl-C; the progress bar."""

import io
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import polars as pl
import pytest
import reference
from reference import assert_same_bits

import gpe

X = reference.series("random", 200_000)


def test_python_threads():
    expected = gpe.rolling(X, 4, 30)
    stream = gpe.Stream(3, 10)
    with ThreadPoolExecutor(6) as pool:
        for result in pool.map(lambda _: gpe.rolling(X, 4, 30), range(12)):
            assert_same_bits(result, expected)
        results = list(pool.map(stream.update, X[:60_000].reshape(60, -1)))
    assert np.isnan(results).sum() == 9


@pytest.mark.parametrize(
    "start", [pytest.param("fork", marks=reference.on_linux), "spawn", "joblib"]
)
def test_children_compute_after_a_threaded_call(start):
    code = f"""
        import multiprocessing, gpe, joblib, numpy as np
        x = np.random.default_rng(0).normal(size=300_000)
        gpe.config(threads=2)
        expected = gpe.rolling(x, 4, 30)
        if "{start}" == "joblib":
            results = joblib.Parallel(2)(joblib.delayed(gpe.rolling)(x, 4, 30) for _ in range(2))
        else:
            with multiprocessing.get_context("{start}").Pool(2) as pool:
                results = pool.starmap(gpe.rolling, [(x, 4, 30)] * 2)
        print([np.array_equal(result, expected) for result in results])
        """
    assert reference.run_python(code).strip() == "[True, True]"


#: Calls whose input, times or result are Polars' objects, or need a calendar.
POLARS_CALLS = """
    import datetime, gpe, gpe.pandas, numpy as np, pandas as pd, polars as pl, pyarrow as pa
    x = np.random.default_rng(0).normal(size=300)
    times = pd.date_range("2021-03-01", periods=300, freq="7h", tz="Europe/Berlin")
    column, rows = pl.Series(times), [[1, None, 3, 2]] * 2
    inputs = [pa.array(rows), pa.table(rows, ["a", "b"]), pa.chunked_array(rows), pl.Series(rows)]
    inputs += [pl.Series(rows, dtype=pl.Array(pl.Float64, 4)), pl.DataFrame(rows)]
    inputs += [pl.concat([pl.Series(rows[0])] * 2, rechunk=False), pl.Series([[1, 2], [1, 3, 2]])]
    inputs += [pl.Series(rows[0]).cast(own) for own in (pl.Boolean, pl.Time, pl.Date)]
    inputs += [pl.Series(rows[0]).cast(pl.Decimal(9, 2))]
    frame = pl.DataFrame({"a": x, "b": -x})
    def calls(_=None):
        found = [gpe.profile(own, 2, axis=-1, nan_policy="omit") for own in inputs]
        found += [gpe.rolling(x, 3, "1mo", by=times.tz_convert(None).to_numpy())]
        found += [gpe.rolling(x, 3, "2d", by=own, stride="1d") for own in (times, column)]
        found += [pd.Series(x, times).gpe.features(window="2d").to_numpy()]
        tables = [gpe.features(x, window=20, stride=2, center=own) for own in (False, True)]
        tables += [gpe.features(frame, axis=0, window="1d", by=column, closed="left", labels=True)]
        return repr([own.tolist() for own in found] + [table.rows() for table in tables])
    """


@reference.on_linux
def test_a_forked_child_makes_the_calls_of_its_parent():
    code = """
    import multiprocessing
    expected = calls()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        print(pool.apply_async(calls).get(timeout=30) == expected)
    """
    assert reference.run_python(POLARS_CALLS + code).strip() == "True"


def test_no_call_on_arrays_runs_the_engine_of_polars():
    """Every query, and every method of a Series that is an expression, starts from these."""
    code = """
    pl.DataFrame.lazy = pl.DataFrame.select = pl.DataFrame.select_seq = pl.LazyFrame.collect = None
    calls()
    """
    reference.run_python(POLARS_CALLS + code)


@reference.on_linux
@pytest.mark.parametrize(
    "lower",
    [
        "os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])",
        "os.environ['GPE_NUM_THREADS'] = '1'",
    ],
)
def test_a_forked_child_can_lower_its_limits(lower):
    code = f"""
        import os, resource, gpe
        gpe.entropy([1, 2, 3], 2)
        if os.fork() == 0:
            {lower}
            resource.setrlimit(resource.RLIMIT_DATA, (2 * 10**9, 2 * 10**9))
            _, threads, _, size = gpe._gpe.in_effect()
            print(threads, size <= 10**9)
        else:
            os.wait()
        """
    assert reference.run_python(code).split() == ["1", "True"]


@reference.on_posix
@pytest.mark.parametrize(
    "call",
    [
        "gpe.entropy(x[:30_000], 6)",
        "gpe.entropy(x[:2_000], 7, method='cells')",
        "gpe.entropy(x[:2_000], 6, method='enumerate')",
        "gpe.rolling(x, 6, 150)",
        "gpe.pe(x, 3, 'all')",
        "gpe.Stream(6, 150).update(x)",
        "pl.DataFrame({'x': x}).select(pl.col('x').gpe.rolling(6, 150))",
    ],
)
def test_ctrl_c_stops_a_call_that_would_take_minutes(call):
    code = f"""
        import signal
        signal.signal(signal.SIGINT, signal.default_int_handler)
        import gpe, numpy as np, polars as pl
        gpe.config(max_hours=np.inf)
        x = np.random.default_rng(0).normal(size=2_000_000)
        try:
            print(flush=True)
            {call}
        except KeyboardInterrupt:
            print("stopped", gpe.entropy([1, 2, 3], 2))
        """
    with subprocess.Popen(**reference.python(code), stdout=subprocess.PIPE) as child:
        try:
            child.stdout.readline()
            time.sleep(0.5)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=30)[0].strip() == "stopped 0.0"
        finally:
            child.kill()


@reference.on_posix
@pytest.mark.parametrize(
    "call",
    [
        "gpe.rolling_pe(x[:60_000], 7, 3000, measure='complexity', weighted=True)",
        "gpe.connectivity(np.resize(x, (600, 9000)), 3, kind='te')",
        "gpe.confidence_interval(x, 4, span=8, n_resamples=10**6)",
        "gpe.change_points(x, 4, span=8, n_resamples=10**5, alpha=0.9)",
        "gpe.rolling_pe(gapped, 8, 50_000, min_samples=9, measure='complexity')",
    ],
)
def test_a_call_hears_signals_whatever_it_was_estimated_to_take(call):
    """The handler runs many times during a long call, and only once after a deaf one."""
    code = f"""
        import signal, time, gpe, numpy as np
        x, heard = np.random.default_rng(0).normal(size=200_000), []
        gapped = np.where(x > 2, np.nan, x)
        def hear(*_):
            heard.append(time.monotonic())
            if heard[-1] > heard[0] + 2:
                raise KeyboardInterrupt
        hear(signal.signal(signal.SIGALRM, hear), signal.setitimer(signal.ITIMER_REAL, 0.02, 0.02))
        try:
            {call}
        except KeyboardInterrupt:
            pass
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
        print(np.diff([*heard, time.monotonic()]).max() < 1.5)
        """
    assert reference.run_python(code).strip() == "True"


@pytest.mark.parametrize(
    ("terminal", "setting", "delay", "shown"),
    [
        (True, None, 0, True),
        (False, None, 0, False),
        (False, True, 0, True),
        (True, False, 0, False),
        (True, None, 600, False),
    ],
)
def test_when_the_progress_bar_shows(monkeypatch, terminal, setting, delay, shown):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr("gpe._run.progress.DELAY", delay)
    with gpe.config(progress=setting, threads=1):
        gpe.rolling(X[:40_000], 6, 30)
    assert ("gpe:" in screen.getvalue()) == shown


def test_a_long_polars_call_shows_the_bar_and_outlives_a_broken_one(monkeypatch):
    frame, x = pl.DataFrame({"x": np.tile(X, 2)}), pl.col("x")
    monkeypatch.setattr("gpe._run.progress.DELAY", 0)
    monkeypatch.setattr(sys, "stderr", screen := io.StringIO())
    with gpe.config(progress=True, threads=1):
        shown = frame.select(x.gpe.rolling(6, 30))
        assert "gpe:" in screen.getvalue()
        monkeypatch.setattr("gpe._run.progress.Progress.__call__", None)
        assert frame.select(x.gpe.rolling(6, 30)).equals(shown)
