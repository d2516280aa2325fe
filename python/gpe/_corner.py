"""Corner-tree entropy: that of the counts of a fixed basis of corner trees, in n log n."""

from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpe import _arrays, _gpe, _where
from gpe._checks import integer
from gpe._input import DEFAULT_AXIS
from gpe._options import MeasureOptions, NanPolicy, RollingOptions, TieOptions, Window
from gpe._request import counting, measuring, only, trees


def corner_trees(k: int) -> list[tuple[tuple[int, str], ...]]:
    """The basis behind `ctpe`: 2, 6, 23, 100, 463 or 2,323 trees with `k` = 2 to 7 vertices.

    Vertex 0 is the root. A tree lists, for each further vertex, its parent and its direction from
    it: east is later, and north is higher. Take all such lists with parents before children, in
    lexicographic order with NE < NW < SE < SW. A tree is in the basis if its occurrences in the
    patterns of order `k` are linearly independent of those of the trees before it.

    Examples
    --------
    >>> gpe.corner_trees(2)
    [((0, 'NE'),), ((0, 'NW'),)]
    """
    return [tuple(tree) for tree in _gpe.corner_trees(integer("k", k, 2, 7))]


def corner_tree_counts(
    x: ArrayLike,
    k: int,
    *,
    axis: int = DEFAULT_AXIS,
    nan_policy: NanPolicy = "raise",
    segments: ArrayLike | None = None,
    pool: int | None = None,
    **options: Unpack[TieOptions],
) -> NDArray[Any]:
    """The occurrences of each of `corner_trees`, shaped and typed as a `profile`.

    An occurrence maps each vertex to a point in its direction from its parent's. Two vertices may
    share a point.

    Examples
    --------
    >>> gpe.corner_tree_counts([1, 3, 2, 4], k=2)
    array([5, 1])
    """
    only(options, TieOptions)
    where = _where.whole(nan_policy, segments)
    request = counting(trees(k), where.extent, options)
    counts: NDArray[Any] = _arrays.whole(request, where, x, axis, pool)
    return counts


def ctpe(
    x: ArrayLike,
    k: int,
    *,
    axis: int = DEFAULT_AXIS,
    nan_policy: NanPolicy = "propagate",
    segments: ArrayLike | None = None,
    pool: int | None = None,
    **options: Unpack[MeasureOptions],
) -> Any:
    """Corner-tree entropy of a whole series, normalised by the logarithm of the number of trees.

    Its value depends on the basis, `corner_trees`. The arguments are those of `entropy`, but
    "conditional", "irreversibility" and "fisher" are not defined for trees.

    Examples
    --------
    >>> print(gpe.ctpe([4, 1, 2, 3], k=2))
    1.0
    """
    only(options, MeasureOptions)
    where = _where.whole(nan_policy, segments)
    request = measuring(trees(k), where.extent, options)
    return _arrays.whole(request, where, x, axis, pool)


def rolling_ctpe(
    x: ArrayLike,
    k: int,
    window: Window,
    *,
    stride: int = 1,
    pad: bool = False,
    min_samples: int | None = None,
    axis: int = DEFAULT_AXIS,
    pool: int | None = None,
    out: NDArray[np.float64] | None = None,
    **options: Unpack[RollingOptions],
) -> NDArray[np.float64]:
    """The `ctpe` of each trailing window. The arguments are those of `rolling`.

    Examples
    --------
    >>> gpe.rolling_ctpe([4, 1, 2, 3, 5], k=2, window=4)
    array([1., 0.])
    """
    only(options, RollingOptions)
    where = _where.rolling(window, stride, min_samples, pad, options)
    request = measuring(trees(k), where.extent, options)
    return _arrays.rolling(request, where, x, axis, pool, out)
