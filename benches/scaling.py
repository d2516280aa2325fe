"""Threads, length, Dask, memory maps and batches. Unless it is said, k = 4 and the window is 30."""

import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from harness import ecg, in_child, main, noise, peak_growth, race, table

import gpe


def threads() -> None:
    """Two threads, relative to one. The best possible is that of two separate calls at once."""

    def run(count: int, *arguments: object) -> None:
        with gpe.config(threads=count):
            gpe.rolling(*arguments)

    def side_by_side(*arguments: object) -> None:
        with gpe.config(threads=1), ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda _: gpe.rolling(*arguments), range(2)))

    rows = []
    for k, window, points in [
        (2, 30, 650_000),
        (4, 30, 650_000),
        (4, 150, 200_000),
        (6, 30, 8_000),
    ]:
        job = (np.tile(ecg(), 2)[: 2 * points], k, window)
        one, two, pair = race(
            partial(run, 1, *job), partial(run, 2, *job), partial(side_by_side, *job)
        )
        rows.append([k, window, two / one, pair / (2 * one)])
    table(["k", "window", "two threads", "best possible"], rows)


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


def dask() -> None:
    """10^8 points in 20 chunks on two worker processes, which hold input and result."""
    import dask.array as da
    from dask.distributed import Client, LocalCluster, wait

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster):
        lazy = da.random.default_rng(0).normal(size=10**8, chunks=5 * 10**6).persist()
        x, fresh = lazy.compute(), iter(range(10))
        with gpe.config(threads=2):
            workers, native = race(
                # Another base changes no normalised value, and keeps Dask from reusing the result.
                lambda: wait(gpe.rolling(lazy, 4, 30, base=2 + next(fresh)).persist()),
                partial(gpe.rolling, x, 4, 30),
                rounds=3,
            )
    table(["Dask, s", "two threads, s", "ratio"], [[workers, native, workers / native]])


def memory_map() -> None:
    """10^9 int16 points from a file into a file. This needs 10 GB of temporary disk."""
    with tempfile.TemporaryDirectory() as folder:
        x = np.memmap(Path(folder, "x"), np.int16, "w+", shape=10**9)
        x.reshape(1000, -1)[:] = (1000 * noise(10**6)).astype(np.int16)
        out = np.memmap(Path(folder, "out"), np.float64, "w+", shape=len(x) - 29)
        start = time.perf_counter()
        heap = peak_growth(partial(gpe.rolling, x, 4, 30, out=out), "RssAnon")
        table(["seconds", "heap growth, MB"], [[time.perf_counter() - start, heap / 1e6]])


def batches() -> None:
    """Nanoseconds a point on one thread, and two threads relative to one."""

    def run(threads: int, x: np.ndarray) -> None:
        with gpe.config(threads=threads):
            gpe.rolling(x, 4, 30)

    rows = []
    for shape in [(10, 1_000_000), (1_000, 10_000), (100_000, 100), (1_000_000, 30)]:
        x = noise(*shape)
        one, two = race(partial(run, 1, x), partial(run, 2, x), rounds=3)
        rows.append([*shape, 1e9 * one / x.size, two / one])
    table(["series", "points", "ns a point", "two threads"], rows)


if __name__ == "__main__":
    main(threads, length, dask, memory_map, batches)
