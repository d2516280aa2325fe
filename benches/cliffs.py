"""Calls of classical PE that could cost far more than their neighbours, on one thread."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import one_thread  # noqa: F401

import numba
import numpy as np
from harness import Call, ecg, main, noise, race, table
from numpy.typing import NDArray

import gpe

Series = NDArray[np.float64]
#: From a series, the call that is measured, the call that it is compared with, and their rows.
Pair = Callable[[Series], tuple[Call, Call, int]]


def compare(pairs: dict[str, Pair]) -> None:
    """Prints the time of each first call relative to that of the second, on the ECG and on
    noise."""
    rows = []
    for name, pair in pairs.items():
        row: list[object] = [name]
        for x in (ecg(), noise(650_000)):
            ours, peer, count = pair(x)
            own, other = race(ours, peer)
            row += [own / other, 1e9 * own / count, 1e9 * other / count]
        rows.append(row)
    times = ["ns a row", "the other's"]
    table(["call", "ECG", *times, "noise", *times], rows)


def with_gaps(x: Series, share: float) -> Series:
    return np.where(np.random.default_rng(1).random(len(x)) < share, np.nan, x)


def arrivals(count: int) -> NDArray[np.int64]:
    """Irregular times, 100 apart on average."""
    return np.random.default_rng(2).integers(1, 200, count).cumsum()


def measures() -> None:
    """Rolling PE at k = 7 and a window of 3,000: one measure relative to another, in like calls."""

    def complexity(x: Series, window: int = 3000, **options: Any) -> tuple[Call, Call, int]:
        shannon = partial(gpe.rolling_pe, x, 7, window, **options)
        return partial(shannon, measure="complexity"), shannon, len(x)

    def min_entropy(x: Series) -> tuple[Call, Call, int]:
        renyi = partial(gpe.rolling_pe, x, 7, 3000, weighted=True, measure="renyi")
        return partial(renyi, q=math.inf), partial(renyi, q=2), len(x)

    def gapped(x: Series, share: float) -> tuple[Call, Call, int]:
        return complexity(with_gaps(x[:200_000], share), min_samples=1000)

    compare(
        {
            "complexity relative to Shannon, 1% gaps": partial(gapped, share=0.01),
            "the same, 10% gaps": partial(gapped, share=0.1),
            "the same, `by`": lambda x: complexity(x[:200_000], 300_000, by=arrivals(200_000)),
            "the same, weighted": lambda x: complexity(x[:30_000], weighted=True),
            "weighted Renyi, q = inf relative to q = 2": lambda x: min_entropy(x[:100_000]),
        }
    )


def distance() -> None:
    """Rolling distances of PE at k = 4 between the halves of a series, relative to `rolling_pe`."""

    def halves(x: Series, window: int) -> tuple[Call, Call, int]:
        left, right = np.split(x, 2)
        ours = partial(gpe.distance, left, right, 4, delay=1, window=window)
        return ours, partial(gpe.rolling_pe, left, 4, window), len(left)

    compare({f"window {window:,}": partial(halves, window=window) for window in (30, 300, 3000)})


def stream() -> None:
    """Single values into a full `Stream` at k = 4: a window of 30,000 relative to one of 100."""

    def singles(x: Series, **options: Any) -> tuple[Call, Call, int]:
        values = x[30_000:40_000].tolist()

        def feeder(window: int) -> Call:
            live = gpe.Stream(4, window, **options)
            live.update(x[:30_000])
            return lambda: [live.update(value) for value in values]

        return feeder(30_000), feeder(100), len(values)

    compare(
        {
            "PE": partial(singles, delay=1),
            "weighted PE": partial(singles, delay=1, weighted=True),
            "PE, independent ties": partial(singles, delay=1, ties="independent", seed=0),
            "GPE, span 8": partial(singles, span=8),
        }
    )


def burst() -> None:
    """Windows by time, of 30 points but for one burst: the series relative to its three pieces."""

    def pieces(x: Series, length: int) -> tuple[Call, Call, int]:
        steps = np.full(100_000, 1000)
        borders = [50_000, 50_000 + length]
        steps[slice(*borders)] = 1
        x, times = x[: len(steps)], steps.cumsum()
        parts = list(zip(np.split(x, borders), np.split(times, borders), strict=True))

        def rolling(values: Series, by: NDArray[np.int64]) -> object:
            return gpe.rolling_pe(values, 4, 30_000, "all", by=by)

        return partial(rolling, x, times), lambda: [rolling(*part) for part in parts], len(x)

    compare({f'`delay="all"`, burst of {n:,}': partial(pieces, length=n) for n in (300, 1000)})


@numba.njit
def plain_rolling_pe(x: Series, window: int) -> Series:
    """Rolling PE at k = 4 in one pass, with a table of c ln c."""
    tuples = window - 3
    terms = np.zeros(tuples + 1)
    for count in range(1, tuples + 1):
        terms[count] = count * math.log(count)
    scale = 1 / (tuples * math.log(24))
    codes, counts = np.empty(len(x) - 3, np.uint8), np.zeros(24, np.int64)
    out, total = np.empty(len(x) - window + 1), 0.0
    for i in range(len(codes)):
        a, b, c, d = x[i], x[i + 1], x[i + 2], x[i + 3]
        code = 6 * ((b < a) + (c < a) + (d < a)) + 2 * ((c < b) + (d < b)) + (d < c)
        codes[i] = code
        total += terms[counts[code] + 1] - terms[counts[code]]
        counts[code] += 1
        if i >= tuples - 1:
            out[i - tuples + 1] = (terms[tuples] - total) * scale
            old = codes[i - tuples + 1]
            total += terms[counts[old] - 1] - terms[counts[old]]
            counts[old] -= 1
    return out


@numba.njit
def tuned_rolling_pe(x: Series, window: int) -> Series:
    """The same, with the patterns found in a pass that vectorises, and a table of differences."""
    tuples = window - 3
    counts = np.arange(tuples + 1)
    terms = counts * np.log(np.maximum(counts, 1))
    rises, scale = np.diff(terms), 1 / (tuples * math.log(24))
    # Unsigned indices spare Numba the test for negative ones.
    codes, held = np.empty(len(x) - 3, np.uint8), np.zeros(24, np.uint32)
    for i in range(len(codes)):
        a, b, c, d = x[i], x[i + 1], x[i + 2], x[i + 3]
        codes[i] = 6 * ((b < a) + (c < a) + (d < a)) + 2 * ((c < b) + (d < b)) + (d < c)
    out, total = np.empty(len(x) - window + 1), 0.0
    for code in codes[: tuples - 1]:
        total += rises[held[code]]
        held[code] += 1
    entering = codes[tuples - 1 :]
    for i in range(len(out)):
        new, old = entering[i], codes[i]
        rise = rises[held[new]]
        held[new] += 1
        out[i] = (terms[tuples] - (total + rise)) * scale
        held[old] -= 1
        total += rise - rises[held[old]]
    return out


def loop() -> None:
    """Rolling PE at k = 4 and a window of 30, relative to Numba loops that update counts in
    place."""

    def both(x: Series, peer: Callable[[Series, int], Series]) -> tuple[Call, Call, int]:
        ours, other = partial(gpe.rolling_pe, x, 4, 30), partial(peer, x, 30)
        np.testing.assert_allclose(ours(), other(), atol=1e-9)
        return ours, other, len(x)

    compare(
        {
            "a plain loop": partial(both, peer=plain_rolling_pe),
            "a tuned loop": partial(both, peer=tuned_rolling_pe),
        }
    )


if __name__ == "__main__":
    main(measures, distance, stream, burst, loop)
