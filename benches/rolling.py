"""Rolling GPE beside the fastest rolling median, on one thread each."""

from collections import deque
from functools import partial

import one_thread  # noqa: F401

import numpy as np
import polars as pl
from harness import ecg, in_child, main, medians, noise, race, ratio, table

import gpe

#: Order, window, span, and the points used.
ROWS = [
    (2, 30, None, 650_000),
    (3, 30, None, 650_000),
    (4, 30, None, 650_000),
    (4, 150, None, 200_000),
    (5, 30, None, 100_000),
    (6, 30, None, 8_000),
    (7, 30, None, 200),
    (5, 64, 8, 650_000),
]


def measure_rows(signal: str) -> list[tuple[float, float, str]]:
    """For each row: the nanoseconds of a window, their ratio to a row of the median, and whose."""
    x, found = ecg() if signal == "ecg" else noise(650_000), []
    for k, window, span, points in ROWS:
        peers = medians(x, window)
        call = partial(gpe.rolling, x[:points], k, window, span=span)
        ours, *others = race(call, *peers.values(), rounds=7)
        each, (median, name) = ours / (points - window + 1), min(zip(others, peers, strict=True))
        found.append((1e9 * each, each / (median / len(x)), name))
    return found


def against_the_median() -> None:
    """The time of a window, over that of a row of the fastest median with the same window."""
    runs = {
        "AVX2, ECG": in_child(measure_rows, "ecg", GPE_SIMD="avx2"),
        "AVX2, noise": in_child(measure_rows, "noise", GPE_SIMD="avx2"),
        "128 bits, ECG": in_child(measure_rows, "ecg", GPE_SIMD="scalar"),
    }
    if gpe.config().simd == "avx512":
        runs["AVX-512, ECG"] = in_child(measure_rows, "ecg")
    first = runs["AVX2, ECG"]
    table(
        ["k", "window", "span", *runs, "ns a window", "fastest median"],
        (
            [k, window, span or "", *(run[i][1] for run in runs.values()), *first[i][::2]]
            for i, (k, window, span, _) in enumerate(ROWS)
        ),
    )


def inputs() -> None:
    """Other input at k = 4 and window 30, over the time of the ECG as float64."""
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
        ["the Polars expression", "the fastest median", ratio(select(ours), *fastest)],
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
            "the fastest median",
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
    """`entropy` at k = 4, over `np.median` of the same series."""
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
    main(against_the_median, inputs, front_ends, short_series)
