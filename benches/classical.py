"""Classical permutation entropy beside other packages, on one thread."""

import os

os.environ.update(GPE_NUM_THREADS="1", POLARS_MAX_THREADS="1", NUMBA_NUM_THREADS="1")

from functools import partial

import antropy
import numpy as np
import ordpy
import polars as pl
import polars_ds
from harness import main, noise, race, table

import gpe


def whole() -> None:
    """How many times faster PE of a million points is. `ordpy` is timed on a tenth of them."""
    x, rows = noise(1_000_000), []
    frame = pl.DataFrame({"x": x})
    for k in range(3, 8):
        ours, *others = race(
            partial(gpe.pe, x, k),
            partial(antropy.perm_entropy, x, k, normalize=True),
            partial(ordpy.permutation_entropy, x[:100_000], dx=k),
            partial(frame.select, polars_ds.query_permute_entropy("x", n_dims=k)),
            rounds=3,
        )
        rows.append([k, 1e3 * ours, others[0] / ours, 10 * others[1] / ours, others[2] / ours])
    table(["k", "ns a point", "antropy", "ordpy", "polars-ds"], rows)


def rolling() -> None:
    """Rolling PE at k = 4: time over the median's, and how many times faster than the others."""
    x, rows = noise(1_000_000), []
    for window in (30, 1_000):
        view = np.lib.stride_tricks.sliding_window_view(x, window)[:2_000]
        frame = pl.DataFrame({"x": x[: 2_000 + window]}).with_row_index("t")
        by_rows = frame.lazy().rolling("t", period=f"{window}i")
        ours, median, *others = race(
            partial(gpe.rolling_pe, x, 4, window),
            partial(pl.Series(x).rolling_median, window),
            # antropy takes a batch at this order, which is its quickest way.
            partial(antropy.perm_entropy, view, 4, normalize=True),
            lambda view=view: [ordpy.permutation_entropy(points, dx=4) for points in view[:200]],
            by_rows.agg(polars_ds.query_permute_entropy("x", n_dims=4)).collect,
            rounds=3,
        )
        counts = (len(view), 200, len(frame))
        faster = [
            other / count / (ours / len(x)) for other, count in zip(others, counts, strict=True)
        ]
        rows.append([window, 1e3 * ours, ours / median, *faster])
    table(["window", "ns a row", "over the median", "antropy", "ordpy", "polars-ds"], rows)


def drift() -> None:
    """The last of 10^8 rolling values, less the PE of that window alone."""
    x = np.random.default_rng(0).integers(0, 1000, 10**8, np.int16)
    table(["difference"], [[float(gpe.rolling_pe(x, 4, 1000)[-1] - gpe.pe(x[-1000:], 4))]])


if __name__ == "__main__":
    main(whole, rolling, drift)
