"""Streams, Dask, memory maps and batches, at k = 4 and window 30."""

import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from harness import main, noise, peak_growth, race, table

import gpe


def stream() -> None:
    """A stream's time for each value, over a peer's."""
    x = noise(256, 4096)
    live, values, window = gpe.Stream(4, 30), x[:5].ravel().tolist(), x[0, :30]
    with gpe.config(threads=1):
        blocks, whole = race(
            lambda: [live.update(block) for block in x], partial(gpe.rolling, x.ravel(), 4, 30)
        )
    singly, sums = race(
        lambda: [live.update(value) for value in values], lambda: [np.sum(window) for _ in values]
    )
    table(
        ["fed", "ns a value", "peer", "ratio"],
        [
            ["blocks of 4,096", 1e9 * blocks / x.size, "`gpe.rolling`, one thread", blocks / whole],
            [
                "one value at a time",
                1e9 * singly / len(values),
                "`np.sum` of 30 values",
                singly / sums,
            ],
        ],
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
    """Nanoseconds a point on one thread, and the speed-up on two."""

    def run(threads: int, x: np.ndarray) -> None:
        with gpe.config(threads=threads):
            gpe.rolling(x, 4, 30)

    rows = []
    for shape in [(10, 1_000_000), (1_000, 10_000), (100_000, 100), (1_000_000, 30)]:
        x = noise(*shape)
        one, two = race(partial(run, 1, x), partial(run, 2, x), rounds=3)
        rows.append([*shape, 1e9 * one / x.size, one / two])
    table(["series", "points", "ns a point", "two threads"], rows)


if __name__ == "__main__":
    main(stream, dask, memory_map, batches)
