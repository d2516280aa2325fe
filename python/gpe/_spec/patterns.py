"""The patterns of one order, in the order of a profile."""

from itertools import chain, permutations
from math import factorial

import numpy as np
from numpy.typing import NDArray


def ranks(k: int, keeps_ties: bool = False) -> NDArray[np.int64]:
    """A row for each pattern, with the rank of each point from 1."""
    if not keeps_ties:
        flat = chain.from_iterable(permutations(range(1, k + 1)))
        return np.fromiter(flat, np.int64, k * factorial(k)).reshape(-1, k)
    rows = np.ones((1, 1), np.int64)
    for points in range(1, k):
        # A further point shares a rank, or takes a new one and moves those from there on up.
        levels, longer = rows.max(axis=1), []
        for rank in range(1, points + 2):
            sharing, moved = rows[levels >= rank], rows[levels + 1 >= rank]
            for own in (sharing, moved + (moved >= rank)):
                longer.append(np.column_stack([own, np.full(len(own), rank)]))
        rows = np.concatenate(longer)
    return rows[np.lexsort(rows.T[::-1])]


def pattern_names(k: int, keeps_ties: bool = False) -> list[str]:
    """Such as "132"."""
    if keeps_ties:
        return ["".join(map(str, row)) for row in ranks(k, keeps_ties).tolist()]
    return list(map("".join, permutations("123456789a"[:k])))
