"""Whole long series, and the planner."""

import math
import signal
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from harness import in_child, main, noise, peak_growth, race, table
from permuta import Perm
from scipy.stats import kendalltau

import gpe

#: Order and length.
ROWS = [(2, 1_000_000), (3, 1_000_000), (4, 100_000), (5, 10_000), (6, 1_000), (7, 300)]
METHODS = ["enumerate", "cells", "trees", "wavelet"]


def measure_memory(k: int, n: int) -> float:
    return peak_growth(partial(gpe.profile, noise(n), k, method="trees"))


def trees() -> None:
    """Two threads. U is `kendalltau` on a million pairs. The exponent is over n / 10 to n."""
    rows, pairs = [], noise(2, 1_000_000)
    for k, n in ROWS:
        calls = [partial(gpe.profile, noise(size), k, method="trees") for size in (n, n // 10)]
        with gpe.config(threads=2):
            long, short, unit = race(*calls, partial(kendalltau, *pairs), rounds=3)
        memory = in_child(measure_memory, k, n) / 1e6
        rows.append([k, n, long, long / unit, math.log10(long / short), memory])
    table(["k", "n", "seconds", "in U", "exponent", "peak MB"], rows)


def permuta() -> None:
    """A profile, relative to `permuta`'s count of every pattern."""
    rows = []
    for k, n in [(3, 30), (4, 30), (5, 30), (3, 100), (4, 100)]:
        ranks = np.random.default_rng(0).permutation(n)
        text, patterns = Perm(ranks.tolist()), list(Perm.of_length(k))
        theirs, ours = race(
            lambda t=text, ps=patterns: [t.count_occurrences_of(p) for p in ps],
            partial(gpe.profile, ranks, k),
            rounds=3,
        )
        rows.append([k, n, 1e3 * theirs, 1e3 * ours, ours / theirs])
    table(["k", "n", "permuta, ms", "gpe, ms", "ratio"], rows)


def interrupt() -> None:
    """Seconds from Ctrl-C to `KeyboardInterrupt`, two seconds into a long call."""
    x, rows = noise(20_000_000), []
    calls = {
        f"`entropy`, k = {k}": partial(gpe.entropy, x[:n], k)
        for k, n in [(4, 10**6), (5, 10**5), (7, 10**4)]
    }
    calls["`rolling`, k = 6"] = partial(gpe.rolling, x, 6, 30)
    calls['`pe`, delay "all"'] = partial(gpe.pe, x[: 10**6], 3, "all")
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    for name, call in calls.items():
        start = time.perf_counter()
        signal.alarm(2)
        try:
            with gpe.config(progress=False, max_hours=math.inf):
                call()
        except KeyboardInterrupt:
            rows.append([name, time.perf_counter() - start - 2])
    table(["call", "seconds"], rows)


def contest(call: Callable[..., object]) -> tuple[str, float]:
    """The quickest method, and the time of "auto" over its time. Slow methods are left out."""

    def admitted(method: str, seconds: float) -> bool:
        try:
            with gpe.config(max_hours=seconds / 3600):
                call(method=method)
        except (gpe.LimitError, ValueError):
            return False
        return True

    budget = next((s for s in (0.001, 0.01, 0.1, 0.5) if admitted("auto", s)), None)
    if budget is None:
        return "", math.nan
    methods = [method for method in METHODS if admitted(method, 4 * budget)]
    calls = [partial(call, method=method) for method in ("auto", *methods)]
    auto, *forced = race(*calls, rounds=max(3, int(0.03 / budget)))
    return methods[int(np.argmin(forced))], auto / min(forced)


def planner() -> None:
    """The time of "auto" relative to that of the quickest method, on 14 shapes at each order."""
    jobs = {
        f"whole, n = {n:,}": partial(gpe.entropy, noise(n)) for n in (12, 50, 300, 2_000, 20_000)
    }
    jobs |= {
        f"{m:,} series of {n}": partial(gpe.entropy, noise(m, n))
        for m, n in [(1_000, 12), (200, 100)]
    }
    for n, window, stride in [
        (2_000, 12, 1),
        (2_000, 30, 1),
        (2_000, 30, 15),
        (20_000, 300, 1),
        (20_000, 300, 100),
        (50_000, 3_000, 1),
        (50_000, 3_000, 1_000),
    ]:
        name = f"n = {n:,}, window {window:,}, stride {stride:,}"
        jobs[name] = partial(gpe.rolling, noise(n), window=window, stride=stride)
    found = [
        (contest(partial(job, k=k)), k, name) for name, job in jobs.items() for k in range(2, 8)
    ]
    ratios = sorted((ratio, f"k = {k}, {name}") for (best, ratio), k, name in found if best)
    table(
        ["cases", "median", "worst", "which"],
        [[len(ratios), ratios[len(ratios) // 2][0], *ratios[-1]]],
    )


if __name__ == "__main__":
    main(trees, permuta, interrupt, planner)
