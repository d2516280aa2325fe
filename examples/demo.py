"""Rolling GPE from Polars on an ECG and on a sine in growing noise: result, speed and a plot."""

import platform
import re
import timeit
from functools import partial
from pathlib import Path

import bottleneck
import matplotlib.pyplot as plt
import numpy as np
import polars as pl
import pywt
from scipy.ndimage import median_filter

import gpe

K, WINDOW = 4, 30
PICTURE = Path("build/demo.png")


def noisy_sine(length: int, period: int = 60) -> np.ndarray:
    """The paper's signal: the deviation of its noise grows from 0 to 1."""
    t = np.arange(1, length + 1)
    return np.sin(2 * np.pi * t / period) + t / length * np.random.default_rng(0).normal(
        size=length
    )


def show_result(name: str, signal: np.ndarray) -> None:
    frame = pl.DataFrame({"x": signal}).with_columns(
        gpe=pl.col("x").gpe.rolling(k=K, window=WINDOW),
        pe=pl.col("x").gpe.rolling_pe(k=K, window=WINDOW),
    )
    ours = (frame["gpe"] < gpe.null_threshold(K, WINDOW)).mean()
    theirs = (frame["pe"] < gpe.null_threshold(K, WINDOW, delay=1)).mean()
    with pl.Config(tbl_rows=6):
        print(f"{name}\n{frame}")
    print(f"Windows below the 5% level of noise: {ours:.0%} by GPE, {theirs:.0%} by classical PE\n")


def processor() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text("utf-8")) if info.exists() else None
    return found[1] if found else platform.processor() or platform.machine()


def show_speed(rows: int = 1_000_000) -> None:
    x = noisy_sine(rows)
    frame, column = pl.DataFrame({"x": x}), pl.col("x")
    calls = {
        f"gpe.rolling(k={K}, window={WINDOW})": partial(
            frame.select, column.gpe.rolling(K, WINDOW)
        ),
        "bottleneck's move_median": partial(bottleneck.move_median, x, WINDOW),
        "SciPy's median_filter": partial(median_filter, x, WINDOW),
        "Polars' rolling_median": partial(frame.select, column.rolling_median(WINDOW)),
    }
    with gpe.config(threads=1) as settings:
        rounds = [[timeit.timeit(call, number=1) for call in calls.values()] for _ in range(5)]
    ours, *medians = best = np.min(rounds, axis=0)
    print(f"{rows:,} rows of the noisy sine, best of 5")
    print(f"One thread of {processor()}, with {settings.simd}")
    for name, seconds in zip(calls, best, strict=True):
        print(f"  {name:30}{1e3 * seconds:6.1f} ms")
    print(f"Here GPE takes {ours / min(medians):.2f} times as long as the fastest of these three")


def draw(signals: dict[str, np.ndarray]) -> None:
    figure, axes = plt.subplots(
        2, 2, figsize=(12, 3.8), sharex="col", height_ratios=(2, 3), layout="constrained"
    )
    for column, (name, signal) in zip(axes.T, signals.items(), strict=True):
        top, _ = gpe.plot.rolling(signal, K, WINDOW, axes=column)
        top.set_title(name, loc="left")
    for ax in axes.flat:
        ax.spines[["top", "right"]].set_visible(False)
        ax.margins(x=0)
    figure.align_ylabels()
    PICTURE.parent.mkdir(exist_ok=True)
    figure.savefig(PICTURE, dpi=96)
    print(f"\nThe plot is in {PICTURE}")


def main() -> None:
    signals = {"An electrocardiogram": pywt.data.ecg(), "A sine in growing noise": noisy_sine(600)}
    for name, signal in signals.items():
        show_result(name, signal)
    show_speed()
    draw(signals)


if __name__ == "__main__":
    main()
