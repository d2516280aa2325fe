"""What the benchmarks share: options, timing against a peer, peak memory and Markdown tables."""

import argparse
import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from typing import Any

import bottleneck
import numpy as np
import polars as pl
import pywt.data
from numpy.typing import NDArray
from scipy.ndimage import median_filter

Call = Callable[[], object]


@cache
def options() -> argparse.Namespace:
    parser = argparse.ArgumentParser()
    parser.add_argument(
        "--data", help="an .npz file whose array `mlii` is an ECG; else a short one, repeated"
    )
    parser.add_argument("--only", nargs="*", help="the tables to print")
    parser.add_argument("--child", help=argparse.SUPPRESS)
    return parser.parse_args()


def ecg() -> NDArray[np.float64]:
    path = options().data
    return np.asarray(np.load(path)["mlii"] if path else np.resize(pywt.data.ecg(), 650_000), float)


def noise(*shape: int) -> NDArray[np.float64]:
    return np.random.default_rng(0).normal(size=shape)


def race(*calls: Call, rounds: int = 5) -> list[float]:
    """The least seconds of each call. They take turns, so that a slow spell hits them all."""
    best = [math.inf] * len(calls)
    for _ in range(rounds):
        for i, call in enumerate(calls):
            start = time.perf_counter()
            call()
            best[i] = min(best[i], time.perf_counter() - start)
    return best


def medians(x: NDArray[np.float64], window: int) -> dict[str, Call]:
    """The rolling medians of Python, by their packages."""
    return {
        "bottleneck": partial(bottleneck.move_median, x, window),
        "SciPy": partial(median_filter, x, window),
        "Polars": partial(pl.Series(x).rolling_median, window),
    }


@cache
def sorted_buffer_median() -> Callable[[NDArray[np.float64], int], NDArray[np.float64]]:
    """A rolling median in Numba, for data without NaN. A step costs the window, with no branch."""
    import numba

    @numba.njit
    def median(x: NDArray[np.float64], window: int) -> NDArray[np.float64]:
        out = np.empty(len(x) - window + 1)
        held, kept = np.sort(x[:window]), np.empty(window + 1)
        kept[0], kept[window] = -np.inf, np.inf
        for start in range(len(out)):
            out[start] = 0.5 * (held[(window - 1) // 2] + held[window // 2])
            old, new = x[start], x[min(start + window, len(x) - 1)]
            for i in range(window - 1):
                lower, upper = held[i], held[i + 1]
                kept[i + 1] = lower if lower < old else upper
            for i in range(window):
                lower, upper = kept[i], kept[i + 1]
                capped = new if new < upper else upper
                held[i] = capped if capped > lower else lower
        return out

    sample = noise(100).round(1)
    assert np.array_equal(median(sample, 30), bottleneck.move_median(sample, 30)[29:])
    return median


def ratio(ours: Call, *peers: Call, rounds: int = 7) -> float:
    """The time of `ours` over that of the fastest of `peers`."""
    own, *others = race(ours, *peers, rounds=rounds)
    return own / min(others)


def peak_growth(call: Call, field: str = "VmRSS") -> float:
    """The most bytes by which a field of Linux's process status grows during `call`."""
    from concurrent.futures import ThreadPoolExecutor, wait

    def now() -> int:
        with open("/proc/self/status") as status:
            return next(int(line.split()[1]) * 1024 for line in status if line.startswith(field))

    before = peak = now()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(call)
        while not wait([running], 0.001).done:
            peak = max(peak, now())
        running.result()
    return max(peak, now()) - before


def in_child(function: Callable[..., Any], *arguments: Any, **environment: str) -> Any:
    """The result of a function of the running script, in a new process with these variables."""
    command = [sys.executable, *sys.argv, "--child", json.dumps([function.__name__, *arguments])]
    output = subprocess.check_output(command, env=os.environ | environment)
    return json.loads(output)


def two_digits(value: float) -> str:
    """Timings move too much between runs for a third digit to mean anything."""
    rounded = float(f"{value:.2g}")
    return (
        f"{rounded:,.0f}" if abs(rounded) >= 10 else np.format_float_positional(rounded, trim="-")
    )


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Every ratio in a table is our time divided by the other's, so that lower is better."""

    def cell(value: object) -> str:
        if isinstance(value, float):
            return two_digits(value)
        return f"{value:,}" if isinstance(value, int) else str(value)

    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(cell, row)), "|")
    print(flush=True)


def main(*tables: Callable[[], None]) -> None:
    """Prints each table under its docstring, or answers `in_child`."""
    if options().child:
        name, *arguments = json.loads(options().child)
        print(json.dumps(getattr(sys.modules["__main__"], name)(*arguments)))
        return
    for show in tables:
        if not options().only or show.__name__ in options().only:
            print(f"{show.__name__}: {show.__doc__}\n", flush=True)
            show()
