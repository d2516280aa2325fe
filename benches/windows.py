"""Windows over time, segments and pandas, on one thread. Unless it is said, k = 4 on noise."""

from functools import partial

import one_thread  # noqa: F401

import numpy as np
import pandas as pd
import polars as pl
from harness import main, noise, race, ratio, table

import gpe
import gpe.pandas


def uneven(rows: int) -> np.ndarray:
    """The arrivals of a Poisson process, one a second."""
    steps = np.random.default_rng(1).exponential(1e6, rows).astype(np.int64)
    return np.datetime64("2024-01-01", "us") + steps.cumsum()


def windows() -> None:
    """A million rows, with about 30 points in a window."""
    x, times = noise(10**6), uneven(10**6)
    even = np.datetime64("2024-01-01", "us") + np.arange(len(x)) * 10**6
    frame, column = pl.DataFrame({"x": x, "t": times}), pl.col("x")
    median = partial(frame.select, column.rolling_median_by("t", "30s"))
    fixed, series = partial(gpe.rolling, x, 4, 30), pd.Series(x)
    stops = np.random.default_rng(2).integers(20, 61, 100_000).cumsum()
    segments, long = np.c_[np.r_[0, stops[:-1]], stops], noise(stops[-1])
    by_time = partial(gpe.rolling, k=4, window="30s")
    rows = {
        "uneven times": (partial(by_time, x, by=times), "Polars' `rolling_median_by`", median),
        "uneven times, in Polars": (
            partial(frame.select, column.gpe.rolling(4, "30s", by="t")),
            "Polars' `rolling_median_by`",
            median,
        ),
        "ten times those rows": (
            partial(by_time, noise(10**7), by=uneven(10**7)),
            "a million",
            partial(by_time, x, by=times),
        ),
        "even times": (partial(by_time, x, by=even), "a fixed window", fixed),
        "`center=True`": (partial(fixed, center=True), "a fixed window", fixed),
        "100,000 segments of 20 to 60 points": (
            partial(gpe.entropy, long, 4, segments=segments),
            "100,000 series of 40",
            partial(gpe.entropy, noise(100_000, 40), 4),
        ),
        "the pandas accessor": (partial(series.gpe.rolling, 4, 30), "the NumPy call", fixed),
    }
    table(
        ["call", "peer", "time"],
        (
            [name, peer, ratio(ours, theirs, rounds=5)]
            for name, (ours, peer, theirs) in rows.items()
        ),
    )


def burst() -> None:
    """A series with one burst in its timestamps, relative to the sum of its three pieces."""

    def compared(k: int, calm: int, burst: int) -> float:
        # The burst arrives within a second, between two calm stretches of a point a second.
        microseconds = np.r_[np.full(calm, 1e6), np.full(burst, 10), np.full(calm, 1e6)]
        jitter = np.random.default_rng(1).uniform(0.5, 1.5, len(microseconds))
        times = np.datetime64("2024-01-01", "us") + (microseconds * jitter).astype(int).cumsum()
        x, start, stop = noise(len(times)), calm - 20, calm + burst + 40
        parts = [slice(None), slice(start), slice(start, stop), slice(stop, None)]
        whole, *pieces = race(*(partial(gpe.rolling, x[p], k, "20s", by=times[p]) for p in parts))
        return whole / sum(pieces)

    shapes = [(4, 200_000, 5_000), (5, 50_000, 3_000), (6, 10_000, 250)]
    table(["k", "calm points", "burst", "time"], ([*own, compared(*own)] for own in shapes))


def wavelet() -> None:
    """The time of `method="wavelet"` relative to that of `"trees"`, on 100,000 points."""
    x, random = noise(100_000), np.random.default_rng(3)
    middles, reach = np.arange(2_000, 98_000, 400), random.integers(1_000, 2_000, 240)
    layouts = {
        "240 ranges that grow around one point": np.c_[
            50_000 - middles // 20, 50_000 + middles // 20
        ],
        "240 ranges of 2,000 to 4,000 that overlap": np.c_[middles - reach, middles + reach],
        "240 windows of 3,000 that slide": np.c_[middles - 1_500, middles + 1_500],
    }

    def compared(k: int, segments: np.ndarray) -> float:
        calls = [
            partial(gpe.entropy, x, k, segments=segments, method=m) for m in ("wavelet", "trees")
        ]
        ours, trees = race(*calls)
        return ours / trees

    table(
        ["", "k = 2", "k = 3"],
        ([name, compared(2, own), compared(3, own)] for name, own in layouts.items()),
    )


if __name__ == "__main__":
    main(windows, burst, wavelet)
