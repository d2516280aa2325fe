"""What the analyses and the plots say of equal values."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpe._analysis.trials import present_mean
from gpe._run.runner import prepare, results
from gpe._spec.functions import TieShare
from gpe._spec.request import FIRST_FREQUENCY, Part, Subsets, TiedPairs, Tuples

#: From this share of ties on, they say so.
MANY = 0.1


class _ShareOfPairs(TieShare):
    keeps_rows = True
    pairs: TiedPairs

    def parts(self) -> list[Part]:
        return [Part(self.pairs, (FIRST_FREQUENCY,))]


def _compared(space: Subsets | Tuples, window: int | None) -> TiedPairs:
    span, delay = TiedPairs.of(space)
    if window is None:
        return TiedPairs(span, delay)
    return TiedPairs(max(min(span or window, window), delay + 1), delay)


def shares(
    x: Any, space: Subsets | Tuples, window: int | None = None, axis: int = -1
) -> NDArray[np.float64]:
    """For each series, the share of ties among the pairs that `space` compares in a `window`."""
    call = _ShareOfPairs({"pairs": _compared(space, window), "axis": axis})
    return np.asarray(results(prepare(call), x)[0])


def note(
    x: Any, space: Subsets | Tuples, ties: str, window: int | None = None, axis: int = -1
) -> str:
    """What to say of those ties under that rule, if anything."""
    if ties != "time":
        return ""
    share = float(present_mean(np.ravel(shares(x, space, window, axis))))
    if not share >= MANY:
        return ""
    span = _compared(space, window).span
    where = "" if span is None else f" within {span} points"
    if isinstance(space, Tuples) and len(delays := space.delays.content or []) == 1:
        where = f" at delay {delays[0]}"
    return (
        f"{share:.0%} of comparisons{where} are ties, which count as rises; try ties='independent'"
    )
