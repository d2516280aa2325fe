"""What the analyses and the plots say of equal values."""

from typing import Any

import numpy as np

from gpe._analysis.trials import present_mean
from gpe._run.runner import prepare, results
from gpe._spec.functions import TieShare

#: From this share of ties on, they say so.
MANY = 0.1


def note(x: Any, span: int | None, ties: str, axis: int = -1) -> str:
    """What to say of the ties within `span` under that rule, if anything."""
    if ties != "time":
        return ""
    (shares,) = results(prepare(TieShare({"span": span, "axis": axis})), x)
    share = float(present_mean(np.ravel(shares)))
    if not share >= MANY:
        return ""
    return f"{share:.0%} of comparisons are ties, which count as rises; try ties='independent'"
