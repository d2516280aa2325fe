"""Confidence intervals, from a circular bootstrap of blocks of counts.

The steps of a series are counted in up to about a thousand *cells*. A block is a run of cells, and
may start at any of them. A resample adds up the counts of as many blocks as fill the series.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import TYPE_CHECKING, Any, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from gpe._analysis import ties, trials
from gpe._analysis.batch import Report, labelled, read_batch
from gpe._analysis.block_length import block_length
from gpe._analysis.running_counts import RunningCounts
from gpe._input.data import Input
from gpe._run.engine import compute
from gpe._run.given import Given
from gpe._settings import require_hours, require_memory
from gpe._spec.analyses import ConfidenceInterval
from gpe._spec.checks import chance, choice, flag, warn
from gpe._spec.request import GivenCounts, Part, Request, Whole
from gpe._spec.types import NanPolicy

if TYPE_CHECKING:
    from gpe._spec import types as t

#: With more cells, a resample takes longer and is no better.
_CELLS = 1024
#: The block that best estimates a variance is too short for coverage, so it is stretched.
_STRETCH = 2.0
#: An automatic block leaves at least this many blocks, and a series with fewer gets a warning.
_FEWEST_BLOCKS = 10
#: A pattern that occurs less often is rare.
_RARE = 5
#: A resample takes about this long for each cell and outcome, and for each cell.
_PRODUCT_SECONDS, _CELL_SECONDS = 2e-10, 1e-8


@dataclass(frozen=True, eq=False)
class IntervalResult:
    """The result of `confidence_interval`. Each field has a value for each series.

    Attributes
    ----------
    estimate : float or ndarray
        The measure of the series, as `gpe.entropy` or `gpe.pe` gives it.
    low, high : float or ndarray
        The ends of the interval.
    standard_error : float or ndarray
        The standard deviation of the resampled values.
    block : float or ndarray
        The points in a block.
    tie_share : float or ndarray
        The share of ties among the points that the span or the delay compares.
    """

    estimate: "t.Values"
    low: "t.Values"
    high: "t.Values"
    standard_error: "t.Values"
    block: "t.Values"
    tie_share: "t.Values"

    __module__ = "gpe"


class _Interval(NamedTuple):
    estimate: float = math.nan
    low: float = math.nan
    high: float = math.nan
    standard_error: float = math.nan
    block: float = math.nan
    #: Why it cannot be trusted, if that is known.
    doubt: str = ""


def confidence_interval(call: ConfidenceInterval) -> Any:
    bootstrap, has_labels = _Bootstrap(call), flag("labels", call.labels)
    batch = read_batch(call, bootstrap.counter.work)
    bootstrap.require_limits(batch.lengths)
    found = batch.map(bootstrap.interval)
    for doubt in dict.fromkeys(own.doubt for own in found if own.doubt):
        warn(f"this interval may miss the true value more often than it says, since {doubt}")
    fields = {
        name: batch.shaped([getattr(own, name) for own in found])
        for name in ("estimate", "low", "high", "standard_error", "block")
    }
    shares = [float(ties.shares(own, bootstrap.counter.space)) for own in batch.series]
    fields["tie_share"] = batch.shaped(shares)
    return labelled(call, batch.shape, fields) if has_labels else IntervalResult(**fields)


class _Bootstrap:
    def __init__(self, call: ConfidenceInterval) -> None:
        self.call = call
        self.counter = RunningCounts(call)
        self.level = chance("confidence_level", call.confidence_level)
        self.n_resamples = trials.size("n_resamples", call.n_resamples, 2)
        self.block = None if call.block is None else trials.size("block", call.block, 1)
        self.omits = choice("nan_policy", call.nan_policy, get_args(NanPolicy)) == "omit"
        self.rng = np.random.default_rng(call.seed)
        measured = call.measured()
        parts = (Part(self.counter.space, measured),)
        self.of_series = self.counter.work.request._replace(parts=parts).checked()
        self.of_counts = Request((Part(GivenCounts(self.counter.outcomes), measured),), Whole())
        self.most = self._most()

    def _most(self) -> float:
        """The most that the measure can be: its ratio to the normalised one, for any counts."""
        space = GivenCounts(self.counter.outcomes)
        normalized = Request((Part(space, self.call.replace(normalize=True).measured()),), Whole())
        # With two outcomes, each measure is above 0 for only one of these.
        uneven = Input((np.arange(self.counter.outcomes) + np.array([[0.0], [1.0]])) ** 2, None)
        plain, unit = (trials.run_one(own, uneven).max() for own in (self.of_counts, normalized))
        return float(plain / unit)

    def require_limits(self, lengths: list[int]) -> None:
        outcomes, what = self.counter.outcomes, f"n_resamples={self.n_resamples}"
        cells = sum(min(n, max(2 * _CELLS, n // (self.block or n or 1))) for n in lengths)
        each = cells * (_CELL_SECONDS + _PRODUCT_SECONDS * outcomes)
        require_memory(24 * self.n_resamples, what)
        require_hours(self.n_resamples * each / 3600, what, "Lower n_resamples or k")
        trials.require_time(self.counter.work.request, 2, sum(lengths), "Use less data")

    def measure(self, counts: NDArray[np.float64]) -> NDArray[np.float64]:
        return trials.run_one(self.of_counts, Input(counts, None))[..., 0]

    def interval(self, series: Input, place: int, report: Report) -> _Interval:
        length = len(series.values)
        steps = length - self.counter.reach
        if not self.omits and series.missing.any():
            return _Interval()
        count = max(min(steps, _CELLS), 1)
        if self.block is not None and steps >= 2 * self.block:
            per_block = math.ceil(self.block * count / steps)
            count = min(round(steps * per_block / self.block), steps)
        elif self.block is not None and steps > 0:
            raise ValueError(
                f"block must be at most half of the {steps} steps of x, got {self.block}"
            )
        cells = self.counter.between(series, place, self.counter.borders(length, count))
        total = cells.sum(axis=0)
        given = Given(series, places=np.array([place], np.uint64))
        estimate = float(compute(self.of_series, given)[0][0])
        cells = cells[cells.any(axis=1)]
        cell_size = steps / count
        if self.block is None:
            per_block = self._cells_per_block(cells, total, cell_size)
        if steps < 1 or len(cells) < 2 * per_block:
            return _Interval(estimate)

        deviations = self._deviations(cells, per_block, report)
        blocks = len(cells) / per_block
        low, high = self._ends(estimate, deviations, blocks)
        error = float(deviations.std(ddof=1))
        doubt = self._doubt(total, blocks, len(cells) * cell_size)
        return _Interval(estimate, low, high, error, round(per_block * cell_size), doubt)

    def _cells_per_block(
        self, cells: NDArray[np.float64], total: NDArray[np.float64], cell_size: float
    ) -> int:
        """By the dependence of what each cell adds to the measure.

        Weak dependence can go unseen, so the cube root of the steps is a floor. Neighbouring steps
        share points, which sets another.
        """
        least = math.ceil(2 * (self.counter.reach + 1) / max(cell_size, 1))
        if len(cells) < 2 * least:
            return least
        influence = self.measure(total - cells)
        usual = np.cbrt(len(cells) * cell_size) / cell_size
        wanted = math.ceil(_STRETCH * max(block_length(influence), usual))
        return max(min(wanted, len(cells) // _FEWEST_BLOCKS), least)

    def _deviations(
        self, cells: NDArray[np.float64], per_block: int, report: Report
    ) -> NDArray[np.float64]:
        """The measure of each resample, less that of the series."""
        count = len(cells)
        running = np.cumsum(np.concatenate([cells[-1:], cells, cells[: per_block - 1]]), axis=0)
        blocks = running[per_block:] - running[:count]
        draws = round(count / per_block)
        values = np.empty(self.n_resamples)
        for part in trials.blocks(self.n_resamples, 32 * max(count, self.counter.outcomes)):
            size = part.stop - part.start
            starts = self.rng.integers(count, size=(size, draws), dtype=np.int32)
            places = starts + count * np.arange(size)[:, np.newaxis]
            times_drawn = np.bincount(places.ravel(), minlength=size * count).reshape(size, count)
            values[part] = self.measure(times_drawn.astype(float) @ blocks)
            report(part.stop / self.n_resamples)
        # A resample has a whole number of blocks, and each block is part of the mean that it is
        # compared with.
        scale = math.sqrt(draws * per_block / (count - per_block))
        return scale * (values - self.measure(cells.sum(axis=0)))

    def _ends(
        self, estimate: float, deviations: NDArray[np.float64], blocks: float
    ) -> tuple[float, float]:
        tail = (1 - self.level) / 2
        lower, middle, upper = np.quantile(deviations, [tail, 0.5, 1 - tail])
        # Few blocks tell the spread only roughly. This is Student's quantile over the normal one,
        # to first order, for overlapping blocks.
        widening = 1 + (NormalDist().inv_cdf(tail) ** 2 + 1) / (6 * (blocks - 1))
        # Near an end of its range a measure is skewed, and its spread changes with its value. The
        # first moves the interval one way and the second the other, so the wider side serves both.
        radius = widening * max(upper - middle, middle - lower)
        low, high = np.clip(estimate - middle + np.array([-radius, radius]), 0, self.most)
        return float(low), float(high)

    def _doubt(self, total: NDArray[np.float64], blocks: float, steps: float) -> str:
        call = self.call
        if call.measure == "missing" or call.q == 0:
            return "no resample can hold a pattern that the series lacks"
        if blocks < _FEWEST_BLOCKS + 1:
            return "the series has few independent blocks. Use a longer series or a shorter span"
        if steps < 10 * np.count_nonzero(total):
            return "the series has under ten points for each of its patterns. Use a lower k"
        stresses_rare = call.measure == "fisher" or (call.q is not None and call.q < 1)
        if stresses_rare and total[total > 0].min() < _RARE:
            return "this measure gives much weight to rare patterns, and some are very rare here"
        return ""
