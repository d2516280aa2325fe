"""Ctrl-C in a long Polars query does what it does in `gpe.rolling`."""

import signal
import subprocess
import textwrap
import time

import polars as pl
import pytest
import reference

pytestmark = reference.on_posix

#: On all points they would take minutes, and on 200 they are long enough to be watched.
CALLS = {
    "NumPy": "gpe.rolling(x[:points], 7, 40)",
    "Polars": "pl.DataFrame({'x': x[:points]}).select(pl.col('x').gpe.rolling(7, 40))",
}


@pytest.fixture(params=CALLS)
def interrupted(request):
    """Runs `code`, where `call` works, and sends SIGINT after each line that says "ready"."""

    def run(code):
        start = f"""
            import signal, sys, time, gpe, numpy as np, polars as pl
            signal.signal(signal.SIGINT, signal.default_int_handler)
            gpe.config(max_hours=np.inf)
            x = np.random.default_rng(0).normal(size=200_000)
            def call(points=None):
                return {CALLS[request.param]}
            def ready():
                print("ready", flush=True)
            call(200)
            """
        program = textwrap.dedent(start) + textwrap.dedent(code)
        with subprocess.Popen(**reference.python(program), stdout=subprocess.PIPE) as child:
            try:
                assert child.stdout.readline() == "ready\n"
                time.sleep(0.3)
                child.send_signal(signal.SIGINT)
                return child.communicate(timeout=60)[0].split(), child.returncode
            finally:
                child.kill()

    return run


def test_a_handler_set_anew_as_notebooks_do_raises_keyboard_interrupt(interrupted):
    code = """
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            ready(), call()
        except KeyboardInterrupt:
            print("stopped", len(call(200)) > 0)
        """
    assert interrupted(code) == (["stopped", "True"], 0)


@pytest.mark.parametrize("then", ["call()", "time.sleep(50)"])
def test_the_default_action_ends_the_process(interrupted, then):
    code = f"""
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        call(200), ready(), {then}
        """
    assert interrupted(code) == ([], -signal.SIGINT)


@pytest.mark.parametrize(
    ("handler", "printed"),
    [
        ("signal.SIG_IGN", []),
        ("lambda *_: print('handled')", ["handled"]),
        ("lambda *_: (signal.signal(signal.SIGINT, signal.SIG_DFL), print('once'))", ["once"]),
    ],
)
def test_a_handler_that_does_not_raise_lets_the_call_finish(interrupted, handler, printed):
    code = f"""
        signal.signal(signal.SIGINT, {handler})
        ready()
        end = time.monotonic() + 1
        while time.monotonic() < end:
            result = call(2_000)
        print("done")
        """
    assert interrupted(code) == ([*printed, "done"], 0)


def test_the_exception_of_a_handler_comes_out_of_the_call(interrupted):
    code = """
        signal.signal(signal.SIGINT, lambda *_: 1 / 0)
        try:
            ready(), call()
        except ZeroDivisionError:
            print(pl.exceptions.ComputeError("the computation was interrupted"))
        """
    assert interrupted(code) == (["the", "computation", "was", "interrupted"], 0)


def test_a_call_on_another_thread_leaves_the_signal_to_the_main_one(interrupted):
    code = """
        import os, threading
        thread = threading.Thread(target=call)
        thread.start()
        try:
            ready(), time.sleep(50)
        except KeyboardInterrupt:
            time.sleep(0.3)
            print(thread.is_alive(), flush=True)
            os._exit(0)
        """
    assert interrupted(code) == (["True"], 0)


@pytest.mark.parametrize("query", ["slow_python", "short_expression"])
def test_a_query_on_the_main_thread_does_not_give_the_signal_to_another(interrupted, query):
    code = f"""
        import os, threading
        thread = threading.Thread(target=call)
        thread.start()
        time.sleep(0.2)
        slow = pl.col("x").map_batches(lambda own: time.sleep(1.5) or own, pl.Int64)
        slow_python, short_expression = slow, slow.gpe.rolling(2, 2)
        try:
            ready(), pl.DataFrame({{"x": [1, 2]}}).select({query}), time.sleep(9)
        except KeyboardInterrupt:
            time.sleep(0.3)
            print(thread.is_alive(), flush=True)
            os._exit(0)
        """
    assert interrupted(code) == (["True"], 0)


@pytest.mark.skipif(not hasattr(pl, "scan_arrow_c_stream"), reason="this Polars lacks the reader")
@pytest.mark.parametrize("progress", [False, True])
def test_the_plugin_never_waits_for_a_reader_that_holds_the_gil(progress):
    code = f"""
        import faulthandler, time, gpe, numpy as np, polars as pl
        faulthandler.dump_traceback_later(100, exit=True)
        gpe.config(progress={progress}, threads=1)
        points, lasted = 1000, 0
        while lasted < 0.8:
            points, start = 2 * points, time.monotonic()
            frame = pl.LazyFrame({{"x": np.random.default_rng(0).normal(size=points)}})
            batches = frame.select(pl.col("x").gpe.rolling(7, 20)).collect_batches(lazy=True)
            assert pl.scan_arrow_c_stream(batches).collect().height == points
            lasted = time.monotonic() - start
        """
    reference.run_python(code)


def test_python_does_not_shut_down_under_the_thread_of_a_progress_bar():
    code = """
        import time, gpe, gpe._run.progress, numpy as np, polars as pl
        closing = []
        def close(self):
            closing.append(True), time.sleep(1), print("closed", flush=True)
        gpe._run.progress.Progress.close = close
        gpe.config(progress=True, threads=1)
        points = 1000
        while not closing:
            points *= 2
            pl.Series(np.random.default_rng(0).normal(size=points)).gpe.rolling(7, 20)
        """
    assert "closed" in str(reference.run_python(code))
