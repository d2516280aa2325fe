"""How often the test against linear noise rejects."""

from typing import Any

import numpy as np
from processes import ALL, PATTERNS, sample
from tables import percent, print_table

import gpe


def rejections(process: str, runs: int, **options: Any) -> float:
    x = sample(ALL[process], runs, 512)
    result = gpe.randomness_test(x, **options, null="linear", n_resamples=199, seed=0)
    return np.mean(result.pvalue <= 0.05)


def linear_null(runs: int) -> None:
    """Rejections at 5% with 199 surrogates of 512 points. The first 11 processes are linear."""
    cases = PATTERNS | {"irreversibility": PATTERNS["PE, k = 3"] | {"measure": "irreversibility"}}
    rows = (
        [name, *(percent(rejections(name, runs, **own)) for own in cases.values())] for name in ALL
    )
    print_table(["", *cases], rows)


TABLES = [linear_null]
