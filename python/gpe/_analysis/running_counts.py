"""The counts of a series up to any point, from which those of any block of steps follow.

A *step* is a point with the patterns that end there. Blocks of steps can be resampled or permuted.
Blocks of values cannot, since their joins would make patterns that the series does not have.
"""

import numpy as np
from numpy.typing import NDArray

from gpe._input.data import Input
from gpe._run.engine import Work, compute
from gpe._run.given import Given
from gpe._settings import require_memory
from gpe._spec.call import Call
from gpe._spec.checks import as_int
from gpe._spec.request import COUNTS, Part, Request, Segments, Subsets, Whole


class RunningCounts:
    """Counts the patterns that a call names: those of a span, or those of one delay."""

    def __init__(self, call: Call) -> None:
        if call.span is None and call.delay is None:
            raise ValueError(
                "give a span, such as span=8, or a delay, such as delay=1. Without either, a "
                "pattern can reach over the whole series, and no block of it stands by itself"
            )
        if call.delay is not None:
            as_int("delay", call.delay)
        self.space = call.subsets_or_tuples()
        extent = Segments(omit=True, min_samples=None, timed=False)
        parts = (Part(self.space, (COUNTS,)),)
        self._request = Request(parts, extent, call.tie_seed(), call.draws_independently)
        #: The same for whole series.
        self.work = Work(self._request._replace(extent=Whole()))
        shortest, _ = self._request.checked().shortest
        span = self.space.span if isinstance(self.space, Subsets) else None
        #: How far the first point of a pattern can be from its last.
        self.reach = (span or shortest) - 1
        nothing = Given(Input(np.zeros((0, shortest), bool), None))
        self.outcomes = self.work.check(nothing).fields[0][1] or 1

    def borders(self, length: int, blocks: int) -> NDArray[np.int64]:
        """The positions that cut the steps of a series into so many even `blocks`.

        The first points have too few before them to be steps. They join the first block.
        """
        steps = length - self.reach
        return np.append(0, self.reach + np.arange(1, blocks + 1) * steps // blocks)

    def between(self, series: Input, place: int, borders: NDArray[np.int64]) -> NDArray[np.float64]:
        """The counts of the patterns that end between each two of some ascending `borders`.

        `place` is that of the series in its batch, for independent draws.
        """
        blocks = len(borders) - 1
        require_memory(64 * blocks * self.outcomes, f"{blocks} blocks of {self.outcomes} counts")
        starts = np.maximum(borders[:-1] - self.reach, 0)
        counts = self._of_segments(series, place, starts, borders[1:])
        if isinstance(self.space, Subsets):
            counts -= self._of_segments(series, place, starts, borders[:-1])
        return counts.astype(float)

    def _of_segments(
        self, series: Input, place: int, starts: NDArray[np.int64], stops: NDArray[np.int64]
    ) -> NDArray[np.int64]:
        index_columns = [(Input(own, None), None) for own in (starts, stops)]
        given = Given(series, index_columns, places=np.array([place], np.uint64))
        (counts,) = compute(self._request.checked(), given)
        # A segment that is too short for a pattern is void, which the core marks by -1.
        return counts.clip(min=0)
