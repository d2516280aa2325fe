"""Classical permutation entropy beside other packages, on one thread."""

from functools import partial

import one_thread  # noqa: F401

import antropy
import numpy as np
import ordpy
import polars as pl
import polars_ds
from harness import main, medians, noise, race, table

import gpe


def whole() -> None:
    """PE of 200,000 points, relative to each package."""
    x, rows = noise(200_000), []
    frame = pl.DataFrame({"x": x})
    for k in range(3, 8):
        ours, *others = race(
            partial(gpe.pe, x, k),
            partial(antropy.perm_entropy, x, k, normalize=True),
            partial(ordpy.permutation_entropy, x, dx=k),
            partial(frame.select, polars_ds.query_permute_entropy("x", n_dims=k)),
            rounds=3,
        )
        rows.append([k, 1e9 * ours / len(x), *(ours / other for other in others)])
    table(["k", "ns a point", "antropy", "ordpy", "polars-ds"], rows)


def rolling() -> None:
    """Rolling PE at k = 4, relative to a median of a million points and to 1,000 windows of PE."""
    long, rows = noise(1_000_000), []
    for window in (30, 1_000):
        x = long[: 999 + window]
        view = np.lib.stride_tricks.sliding_window_view(x, window)
        by_rows = pl.LazyFrame({"x": x}).with_row_index("t").rolling("t", period=f"{window}i")
        full = by_rows.agg(polars_ds.query_permute_entropy("x", n_dims=4)).slice(window - 1)
        ours, *others = race(
            partial(gpe.rolling_pe, x, 4, window),
            # antropy takes a batch at this order, which is its quickest way.
            partial(antropy.perm_entropy, view, 4, normalize=True),
            lambda view=view: [ordpy.permutation_entropy(points, dx=4) for points in view],
            full.collect,
            rounds=3,
        )
        each, *peers = race(
            partial(gpe.rolling_pe, long, 4, window), *medians(long, window).values()
        )
        rows.append([window, 1e3 * each, each / min(peers), *(ours / other for other in others)])
    table(["window", "ns a row", "median", "antropy", "ordpy", "polars-ds"], rows)


def drift() -> None:
    """The last of 10^8 rolling values, less the PE of that window alone."""
    x = np.random.default_rng(0).integers(0, 1000, 10**8, np.int16)
    table(["difference"], [[float(gpe.rolling_pe(x, 4, 1000)[-1] - gpe.pe(x[-1000:], 4))]])


if __name__ == "__main__":
    main(whole, rolling, drift)
