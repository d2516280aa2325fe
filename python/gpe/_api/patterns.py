"""What the counts of a profile stand for."""

from typing import get_args

import numpy as np
from numpy.typing import NDArray

from gpe import _gpe
from gpe._spec.checks import choice, integer
from gpe._spec.patterns import ranks
from gpe._spec.types import TupleTies


def patterns(k: int, *, ties: TupleTies = "time") -> NDArray[np.int64]:
    """The patterns of order `k`, in the order of a profile.

    Parameters
    ----------
    k : int
        The order, from 2 to 10, or with equal ties to 8.
    ties : {"time", "independent", "random", "equal"}, default "time"
        With "equal", equal values share a rank [1]_. That makes 3, 13, 75, 541 and 4,683 patterns
        for `k` from 2 to 6. All other rules have the same k! patterns.

    Returns
    -------
    ndarray
        A row for each pattern: the rank of each point, from 1. The values 7, 3, 5 form
        ``(3, 1, 2)``.

    References
    ----------
    .. [1] Bian, Qin, Ma and Shen, Physical Review E 85, 021906 (2012).

    Examples
    --------
    >>> gpe.patterns(3).tolist()
    [[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [3, 1, 2], [3, 2, 1]]
    >>> gpe.patterns(2, ties="equal").tolist()
    [[1, 1], [1, 2], [2, 1]]
    """
    keeps_ties = choice("ties", ties, get_args(TupleTies)) == "equal"
    return ranks(integer("k", k, 2, 8 if keeps_ties else 10), keeps_ties)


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
