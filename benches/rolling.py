"""Rolling GPE beside the rolling medians of bottleneck, SciPy and Polars, on one thread each."""

from collections import deque
from functools import partial
from typing import Any, NamedTuple

import one_thread  # noqa: F401

import numpy as np
import polars as pl
from harness import ecg, in_child, main, medians, noise, race, ratio, sorted_buffer_median, table

import gpe

#: The least seconds of so many rounds count. A slow spell of a shared machine can last for seconds,
#: so the rounds are spread over several sweeps of all rows.
SWEEPS, ROUNDS = 3, 2


class Row(NamedTuple):
    k: int
    window: int
    #: The points of the signal that are used: enough for the first window not to count.
    points: int
    span: int | None = None


ROWS = [
    Row(2, 30, 650_000),
    Row(2, 1_000, 650_000),
    Row(2, 100_000, 650_000),
    Row(3, 30, 650_000),
    Row(3, 1_000, 650_000),
    Row(3, 100_000, 650_000),
    Row(4, 30, 650_000),
    Row(4, 150, 100_000),
    Row(4, 1_000, 40_000),
    Row(4, 3_000, 30_000),
    Row(5, 30, 50_000),
    Row(5, 60, 30_000),
    Row(5, 150, 20_000),
    Row(5, 300, 10_000),
    Row(5, 1_000, 10_000),
    Row(6, 30, 4_000),
    Row(6, 150, 1_500),
    Row(7, 30, 200),
    Row(5, 64, 300_000, span=8),
]


def time_row(x: np.ndarray, row: Row) -> dict[str, float]:
    """The nanoseconds of a window of GPE, and of a row of each median."""
    own, peer_input = x[: row.points], x[: max(row.points, 100_000)]
    peers = medians(peer_input, row.window)
    call = partial(gpe.rolling, own, row.k, row.window, span=row.span)
    ours, *others = race(call, *peers.values(), rounds=ROUNDS)
    nanos = {name: 1e9 * own / len(peer_input) for name, own in zip(peers, others, strict=True)}
    return nanos | {"gpe": 1e9 * ours / (row.points - row.window + 1)}


def measure_rows(signal: str) -> list[dict[str, Any]]:
    """For each row: the nanoseconds of a window, their ratio to a row of the median, and whose."""
    x, found = ecg() if signal == "ecg" else noise(650_000), []
    sweeps = [[time_row(x, row) for row in ROWS] for _ in range(SWEEPS)]
    for timings in zip(*sweeps, strict=True):
        least = {name: min(timing[name] for timing in timings) for name in timings[0]}
        nanos = least.pop("gpe")
        median = min(least, key=least.__getitem__)
        found.append({"nanos": nanos, "ratio": nanos / least[median], "median": median})
    return found


def against_the_median() -> None:
    """The time of a window, relative to that of a row of the fastest of the three medians."""
    runs = {
        "AVX2, ECG": in_child(measure_rows, "ecg", GPE_SIMD="avx2"),
        "AVX2, noise": in_child(measure_rows, "noise", GPE_SIMD="avx2"),
        "128 bits, ECG": in_child(measure_rows, "ecg", GPE_SIMD="scalar"),
    }
    if gpe.config().simd == "avx512":
        runs["AVX-512, ECG"] = in_child(measure_rows, "ecg")
    rows = []
    for i, (row, first) in enumerate(zip(ROWS, runs["AVX2, ECG"], strict=True)):
        ratios = [run[i]["ratio"] for run in runs.values()]
        rows.append([row.k, row.window, row.span or "", *ratios, first["nanos"], first["median"]])
    table(["k", "window", "span", *runs, "ns a window", "fastest of the three"], rows)


def sorted_buffer() -> None:
    """A median in Numba that keeps its window sorted, relative to the fastest of the three
    libraries."""
    signals = [ecg()[:200_000], noise(200_000)]

    def compared(x: np.ndarray, window: int) -> float:
        return ratio(partial(sorted_buffer_median(), x, window), *medians(x, window).values())

    rows = ([window, *(compared(x, window) for x in signals)] for window in (30, 150, 1_000))
    table(["window", "ECG", "noise"], rows)


def inputs() -> None:
    """Other input at k = 4 and window 30, relative to the ECG as float64."""
    x = ecg()
    gapped = np.where(np.random.default_rng(0).random(len(x)) < 0.01, np.nan, x)
    calls = {
        "int16": partial(gpe.rolling, x.astype(np.int16), 4, 30),
        "float32": partial(gpe.rolling, x.astype(np.float32), 4, 30),
        "1% missing, `min_samples=20`": partial(gpe.rolling, gapped, 4, 30, min_samples=20),
        '`ties="random"`': partial(gpe.rolling, x, 4, 30, ties="random"),
        "`stride=10`": partial(gpe.rolling, x, 4, 30, stride=10),
        "6,500 series of 100": partial(gpe.rolling, x.reshape(-1, 100), 4, 30),
    }
    plain, *times = race(partial(gpe.rolling, x, 4, 30), *calls.values(), rounds=15)
    table(["input", "time"], ([name, t / plain] for name, t in zip(calls, times, strict=True)))


def front_ends() -> None:
    """The ECG at k = 4 and window 30, in other ways."""
    x, column = ecg()[: 2_500 * 256], pl.col("x")
    frame = pl.DataFrame({"x": x, "g": np.arange(len(x)) // 100})
    stream, blocks, fastest = gpe.Stream(4, 30), x.reshape(-1, 256), medians(x, 30).values()
    select, ours = (lambda e: partial(frame.select, e)), column.gpe.rolling(4, 30)
    grouped = select(column.rolling_median(30).over("g"))
    values, window = x[:20_000].tolist(), x[:30]
    rows = [
        [
            "the Polars expression",
            "the fastest of the three medians",
            ratio(select(ours), *fastest),
        ],
        [
            "`over` groups of 100 rows",
            "`rolling_median().over()`",
            ratio(select(ours.over("g")), grouped),
        ],
        [
            "the same groups as lists",
            "`rolling_median().over()`",
            ratio(select(column.reshape((-1, 100)).gpe.rolling(4, 30)), grouped),
        ],
        [
            "a `Stream`, 256 values at a time",
            "the fastest of the three medians",
            ratio(lambda: deque(map(stream.update, blocks), 1), *fastest),
        ],
        [
            "a `Stream`, one value at a time",
            "`np.sum` of 30 values",
            ratio(
                lambda: [stream.update(value) for value in values],
                lambda: [np.sum(window) for _ in values],
            ),
        ],
    ]
    table(["call", "peer", "time"], rows)


def short_series() -> None:
    """`entropy` at k = 4, relative to `np.median` of the same series."""
    one, many = noise(30), noise(100_000, 50)
    rows = [
        [
            "one of 30 points",
            ratio(
                lambda: [gpe.entropy(one, 4) for _ in range(500)],
                lambda: [np.median(one) for _ in range(500)],
                rounds=20,
            ),
        ],
        [
            "100,000 of 50 points",
            ratio(partial(gpe.entropy, many, 4), partial(np.median, many, axis=-1)),
        ],
    ]
    table(["series", "time"], rows)


if __name__ == "__main__":
    main(against_the_median, sorted_buffer, inputs, front_ends, short_series)
