"""What the counts of a profile stand for."""

from itertools import chain, permutations
from math import factorial

import numpy as np
from numpy.typing import NDArray

from gpe import _gpe
from gpe._spec.checks import integer


def patterns(k: int) -> NDArray[np.int64]:
    """The patterns of order `k`, in the order of a profile.

    Parameters
    ----------
    k : int
        The order, from 2 to 10.

    Returns
    -------
    ndarray
        Shape ``(k!, k)``: the rank of each point, from 1. The values 7, 3, 5 form ``(3, 1, 2)``.

    Examples
    --------
    >>> gpe.patterns(3).tolist()
    [[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [3, 1, 2], [3, 2, 1]]
    """
    k = integer("k", k, 2, 10)
    ranks = chain.from_iterable(permutations(range(1, k + 1)))
    return np.fromiter(ranks, np.int64, k * factorial(k)).reshape(-1, k)


def corner_trees(k: int) -> list[tuple[tuple[int, str], ...]]:
    """The basis behind `ctpe`: 2, 6, 23, 100, 463 or 2,323 trees.

    Vertex 0 is the root. A tree lists, for each further vertex, its parent and its direction from
    it: east is later, and north is higher. Take all such lists with parents before children, in
    lexicographic order with NE < NW < SE < SW. A tree is in the basis if its occurrences in the
    patterns of order `k` are linearly independent of those of the trees before it.

    Parameters
    ----------
    k : int
        The vertices of a tree, from 2 to 7.

    Examples
    --------
    >>> gpe.corner_trees(2)
    [((0, 'NE'),), ((0, 'NW'),)]
    """
    return [tuple(tree) for tree in _gpe.corner_trees(integer("k", k, 2, 7))]
