"""Imported before any other package, this keeps them all to one thread."""

import os

os.environ.update(
    dict.fromkeys(
        ["GPE_NUM_THREADS", "POLARS_MAX_THREADS", "NUMBA_NUM_THREADS", "OMP_NUM_THREADS"], "1"
    )
)
