"""How much of a result rests on the rule for equal values."""

from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from gpe._global import profile
from gpe._input import DEFAULT_AXIS, is_dask, read

#: From this share of ties on, plots and scans say so.
MANY = 0.1


def tie_share(x: ArrayLike, span: int | None = None, *, axis: int = DEFAULT_AXIS) -> Any:
    """The share of the comparisons between two points that are ties.

    Under the default ``ties="time"`` each of them counts as a rise.

    Parameters
    ----------
    x, axis
        As for `entropy`. Missing points are left out.
    span : int, optional
        Compare only points within this many consecutive positions. Pass the span or the window of
        a GPE, or the order of a PE with delay 1. By default all pairs are compared.

    Returns
    -------
    float or ndarray
        One share for each series, or NaN if it has no pair.

    Examples
    --------
    >>> print(gpe.tie_share([1, 1, 2, 3, 3], span=2))
    0.5
    """
    series: Any
    if is_dask(x):
        series = np.moveaxis(cast(Any, x), axis, -1)
        backwards = series[..., ::-1]
    else:
        series = read(x, axis)
        backwards = series.viewed(lambda a: a[..., ::-1])
    ahead, back = (profile(own, 2, span=span, nan_policy="omit") for own in (series, backwards))
    # A tie is a rise in both directions of time, and any other pair a fall in one.
    ties, pairs = ahead[..., 0] - back[..., 1], ahead.sum(axis=-1)
    return np.where(pairs > 0, ties / np.maximum(pairs, 1), np.nan)[()]


def note(share: float, ties: str) -> str:
    """What to say of this `share` of ties under that rule, if anything."""
    if ties == "time" and share >= MANY:
        return f"{share:.0%} of comparisons are ties, which count as rises; try ties='random'"
    return ""
