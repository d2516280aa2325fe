"""The arrays of one call into the core."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpe._input.data import Input
from gpe._input.times import IndexColumn


class Given(NamedTuple):
    """What a request is run on. The core reads these fields in their order."""

    #: With time last, and any series that are pooled on the axis before.
    data: Input
    index_columns: Sequence[IndexColumn] = ()
    #: How many those are, or 0 if there is no such axis.
    pooled: int = 0
    #: The position of the first point in a longer series.
    origin: int = 0
    #: For padded windows: how many first points are only context, and get no result.
    skip: int = 0
    #: For independent draws: the place of each series in the caller's batch, if it is not 0, 1, ...
    places: NDArray[np.uint64] | None = None
    #: For joint symbols: the second series of each pair, whose places take turns with the first's.
    partner: Input | None = None

    @property
    def batch(self) -> tuple[int, ...]:
        """The shape of the series that have results."""
        return self.data.values.shape[: -2 if self.pooled else -1]
