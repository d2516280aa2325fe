"""Rolling GPE beside Polars' rolling median."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import polars as pl
from harness import ecg, in_child, main, noise, peak_growth, race, table

import gpe

#: Order, window, the bound on the ratio, its aim, and the points used.
ROWS = [
    (2, 30, 0.2, 0.05, 650_000),
    (3, 30, 0.4, 0.12, 650_000),
    (4, 30, 0.7, 0.25, 650_000),
    (4, 150, 3, 1, 650_000),
    (5, 30, 15, 7, 65_000),
    (6, 30, 100, 30, 16_000),
    (7, 30, 5000, 1500, 500),
]
ONE_THREAD = {"GPE_NUM_THREADS": "1", "POLARS_MAX_THREADS": "1"}


def measure_rows(signal: str, method: str) -> list[tuple[float, float]]:
    """For each row, the nanoseconds of a window and their ratio to a row of the median."""
    x, found = ecg() if signal == "ecg" else noise(650_000), []
    for k, window, _, _, points in ROWS:
        if method == "enumerate":
            points = max(points // 2000, 2 * window)
        ours, median = race(
            partial(gpe.rolling, x[:points], k, window, method=method),
            partial(pl.Series(x).rolling_median, window),
            rounds=5 if method == "auto" else 2,
        )
        each = ours / (points - window + 1)
        found.append((1e9 * each, each / (median / len(x))))
    return found


def against_the_median() -> None:
    """Time of a window over the time of a row of `rolling_median`, one thread each."""
    best, on_noise = (in_child(measure_rows, s, "auto", **ONE_THREAD) for s in ("ecg", "noise"))
    others = [
        in_child(measure_rows, "ecg", "auto", GPE_SIMD=s, **ONE_THREAD) for s in ("avx2", "scalar")
    ]
    others.append(in_child(measure_rows, "ecg", "enumerate", **ONE_THREAD))
    simd = gpe.config().simd
    table(
        [
            "k",
            "window",
            "bound",
            "aim",
            f"{simd}, ECG",
            f"{simd}, noise",
            "avx2",
            "scalar",
            "enumeration",
            "ns a window",
        ],
        (
            [*row[:4], *(run[i][1] for run in (best, on_noise, *others)), best[i][0]]
            for i, row in enumerate(ROWS)
        ),
    )


def threads() -> None:
    """Speed-up on two threads. The ceiling is that of two independent one-thread calls at once."""

    def run(count: int, *arguments: object) -> None:
        with gpe.config(threads=count):
            gpe.rolling(*arguments)

    def side_by_side(*arguments: object) -> None:
        with gpe.config(threads=1), ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda _: gpe.rolling(*arguments), range(2)))

    rows = []
    for k, window, _, _, points in ROWS:
        job = (np.tile(ecg(), 2)[: 2 * points], k, window)
        one, two, pair = race(
            partial(run, 1, *job), partial(run, 2, *job), partial(side_by_side, *job)
        )
        rows.append([k, window, one / two, 2 * one / pair])
    table(["k", "window", "two threads", "ceiling"], rows)


def measure_polars() -> list[float]:
    x = noise(1_000_000)
    frame = pl.DataFrame({"x": x, "g": np.arange(len(x)) // 100}).with_row_index("t")
    column = pl.col("x")
    expressions = [
        column.gpe.rolling(4, 30),
        column.gpe.rolling(4, 30).over("g"),
        column.reshape((-1, 100)).gpe.rolling(4, 30),
        column.cum_max().over("g"),
        column.rolling_median(30).over("g"),
        column.gpe.rolling_by("t", 4, "30i"),
    ]
    return race(
        partial(gpe.rolling, x, 4, 30), *(partial(frame.select, e) for e in expressions), rounds=7
    )


def polars() -> None:
    """A million rows at k = 4 and window 30, over the time of the plain expression."""
    runs = [in_child(measure_polars, **ONE_THREAD), in_child(measure_polars)]
    names = [
        "NumPy call",
        "expression",
        "over 10,000 groups",
        "the same groups as lists",
        "`cum_max` over the groups",
        "`rolling_median` over the groups",
        "`rolling_by`",
    ]
    table(
        ["", "one thread", "all threads"],
        ([name, *(run[i] / run[1] for run in runs)] for i, name in enumerate(names)),
    )


def batch() -> None:
    """`entropy(k=4)` of 100,000 series of 50 points, one thread, beside their medians in NumPy."""
    x = noise(100_000, 50)
    with gpe.config(threads=1):
        ours, median = race(partial(gpe.entropy, x, 4), partial(np.median, x, axis=-1))
    table(["ms", "ns a series", "over `np.median`"], [[1e3 * ours, 1e4 * ours, ours / median]])


def measure_memory(points: int) -> float:
    x, out = noise(points), np.ones(points - 29)
    return peak_growth(partial(gpe.rolling, x, 4, 30, out=out))


def length() -> None:
    """Ten times the length at k = 4 and window 30: time, and memory beyond input and output."""
    sizes = (2_000_000, 20_000_000)
    times = race(*(partial(gpe.rolling, noise(n), 4, 30) for n in sizes))
    table(
        ["points", "relative time", "MB"],
        (
            [n, t / times[0], in_child(measure_memory, n) / 1e6]
            for n, t in zip(sizes, times, strict=True)
        ),
    )


if __name__ == "__main__":
    main(against_the_median, threads, polars, batch, length)
