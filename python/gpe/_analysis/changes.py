"""Change points. `split_test` finds them, and each is then moved to where it explains the most."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from gpe._analysis import ties, trials
from gpe._analysis.batch import Batch, Report, labelled, read_batch
from gpe._analysis.running_counts import RunningCounts
from gpe._analysis.split_test import significant_splits
from gpe._input.axes import time_axis
from gpe._input.data import Input
from gpe._input.label_columns import point_times
from gpe._settings import require_hours, require_memory
from gpe._spec.analyses import ChangePoints
from gpe._spec.checks import chance, choice, flag

if TYPE_CHECKING:
    from gpe._spec import types as t

Floats = NDArray[np.float64]

#: A default block has this many steps, or four times the points that a pattern spans.
_BLOCK = 32
#: By default a segment has at least the points of this many blocks.
_FEWEST_BLOCKS = 3
#: About what one permutation takes for each block, in all rounds of the search together.
_BLOCK_SECONDS = 2e-6


@dataclass(frozen=True, eq=False)
class ChangeResult:
    """The result of `change_points`. For a batch, the first three hold an array for each series.

    Attributes
    ----------
    positions : ndarray
        The first point after each change, in ascending order.
    pvalues : ndarray
        For each, the chance of as much evidence anywhere in a series without that change. At least
        ``1 / (n_resamples + 1)``.
    segments : ndarray
        The start and the stop of each stretch between changes, for the option `segments`.
    tie_share : float or ndarray
        The share of ties among the points that the span or the delay compares.
    options : dict
        What was counted: the arguments `k`, `span`, `delay`, `ties` and `seed`.
    """

    positions: NDArray[Any]
    pvalues: NDArray[Any]
    segments: NDArray[Any]
    tie_share: "t.Values"
    options: dict[str, Any]

    __module__ = "gpe"


class _Changes(NamedTuple):
    positions: NDArray[np.int64]
    pvalues: Floats


def change_points(call: ChangePoints) -> Any:
    tie_seed, has_labels = call.tie_seed(), flag("labels", call.labels)
    search = _Search(call, RunningCounts(call.replace(seed=tie_seed)))
    batch = read_batch(call, search.counter.work)
    search.require_limits(batch.lengths)
    found = batch.map(search.changes)
    shares = np.array([float(ties.shares(own, search.counter.space)) for own in batch.series])
    if has_labels:
        return _table(call, batch, found, shares)
    borders = [[0, *own.positions, n] for own, n in zip(found, batch.lengths, strict=True)]
    return ChangeResult(
        positions=batch.shaped([own.positions for own in found], object),
        pvalues=batch.shaped([own.pvalues for own in found], object),
        segments=batch.shaped([np.column_stack([own[:-1], own[1:]]) for own in borders], object),
        tie_share=batch.shaped(shares.tolist()),
        options={n: getattr(call, n) for n in ("k", "span", "delay", "ties")} | {"seed": tie_seed},
    )


def _table(call: ChangePoints, batch: Batch, found: list[_Changes], shares: Floats) -> pl.DataFrame:
    series = np.repeat(np.arange(len(found)), [len(own.positions) for own in found])
    positions = np.concatenate([np.empty(0, np.int64), *(own.positions for own in found)])
    columns: dict[str, Any] = {"position": positions}
    if (times := point_times(call.x, time_axis(call.axis, len(batch.shape) + 1))) is not None:
        columns["time"] = times.to_polars()[positions]
    columns["pvalue"] = np.concatenate([np.empty(0), *(own.pvalues for own in found)])
    return labelled(call, batch.shape, columns | {"tie_share": shares[series]}, series)


class _Search:
    def __init__(self, call: ChangePoints, counter: RunningCounts) -> None:
        choice("nan_policy", call.nan_policy, ["omit", "raise"])
        self.counter = counter
        self.alpha = chance("alpha", call.alpha)
        self.n_resamples = trials.resamples_for(self.alpha, call.n_resamples)
        points = counter.reach + 1
        self.block = max(_BLOCK, 4 * points)
        if call.block is not None:
            self.block = trials.size("block", call.block, points, "the points that a pattern spans")
        self.min_size = _FEWEST_BLOCKS * self.block
        if call.min_size is not None:
            least = 2 * (points if call.block is None else self.block)
            self.min_size = trials.size("min_size", call.min_size, least, "for two blocks")
            self.block = min(self.block, self.min_size // 2)
        self.rng = np.random.default_rng(call.seed)

    def require_limits(self, lengths: list[int]) -> None:
        blocks, outcomes = max(lengths, default=0) // self.block, self.counter.outcomes
        what = f"a search of {blocks} blocks with n_resamples={self.n_resamples}"
        smaller = min(blocks, outcomes)
        require_memory(1000 * blocks + 24 * smaller**2 + 24 * self.n_resamples, what)
        each = self.n_resamples * _BLOCK_SECONDS + 1e-9 * outcomes * smaller
        require_hours(sum(lengths) / self.block * each / 3600, what, "Lower n_resamples or k")
        trials.require_time(self.counter.work.request, 2, sum(lengths), "Use less data")

    def changes(self, series: Input, place: int, report: Report) -> _Changes:
        length, jitter = len(series.values), self.block // 4
        fewest = math.ceil((self.min_size + 2 * jitter) / self.block)
        if (count := (length - self.counter.reach) // self.block) < 2 * fewest:
            return _Changes(np.empty(0, np.int64), np.empty(0))
        borders = self.counter.borders(length, count)
        # Even blocks would beat against a cycle of nearly their length, which looks like a drift.
        borders[1:-1] += self.rng.integers(-jitter, jitter + 1, count - 1)
        counts = self.counter.between(series, place, borders)
        # A block that gaps have emptied joins the one before it.
        is_used = counts.any(axis=1)
        counts, borders = counts[is_used], np.append(borders[:-1][is_used], length)
        running = np.cumsum(np.vstack([np.zeros(counts.shape[1]), counts]), axis=0)

        splits, pvalues, rounds = [0, len(counts)], [math.nan] * 2, 0
        while found := significant_splits(
            counts, splits, fewest, self.alpha, self.n_resamples, self.rng
        ):
            merged = sorted([*zip(splits, pvalues, strict=True), *found])
            splits, pvalues = [own[0] for own in merged], [own[1] for own in merged]
            _relocate(running, splits, fewest)
            # How many rounds it takes is not known, and each is shorter than the last.
            rounds += 1
            report(1 - 0.5**rounds)
        positions = self._to_the_point(series, place, borders, running, splits)
        return _Changes(positions, np.array(pvalues[1:-1]))

    def _to_the_point(
        self,
        series: Input,
        place: int,
        borders: NDArray[np.int64],
        running: Floats,
        splits: list[int],
    ) -> NDArray[np.int64]:
        """Moves each split between blocks to the best step within a block of it."""
        # The patterns that end at a step have their middle this far before it.
        middle = self.counter.reach // 2
        positions = np.maximum(borders[splits] - middle, 0)
        positions[-1] = borders[-1]
        for i, split in enumerate(splits[1:-1], 1):
            first = max(borders[split - 1], positions[i - 1] + self.min_size + middle)
            last = min(borders[split + 1], positions[i + 1] - self.min_size + middle)
            if first > last:
                continue
            steps = np.arange(first, last + 1)
            counts = self.counter.between(series, place, np.append(borders[split - 1], steps))
            before = running[split - 1] + np.cumsum(counts, axis=0) - running[splits[i - 1]]
            total = running[splits[i + 1]] - running[splits[i - 1]]
            positions[i] = steps[_best_split(before, total)] - middle
        return positions[1:-1]


def _relocate(running: Floats, splits: list[int], fewest: int) -> None:
    """Moves each split to the best place between its two neighbours."""
    for i in 2 * list(range(1, len(splits) - 1)):
        start, stop = splits[i - 1], splits[i + 1]
        before = running[start + fewest : stop - fewest + 1] - running[start]
        splits[i] = start + fewest + _best_split(before, running[stop] - running[start])


def _best_split(before: Floats, total: Floats) -> int:
    """The row of counts `before` a split that differs most from the rest of the `total`.

    That has the largest weighted Jensen-Shannon divergence, and the least entropy on both sides.
    """

    def entropy(counts: Floats) -> Floats:
        sizes = counts.sum(axis=1)
        nats: Floats = sizes * np.log(np.maximum(sizes, 1))
        nats -= (counts * np.log(np.maximum(counts, 1))).sum(axis=1)
        return nats

    return int(np.argmin(entropy(before) + entropy(total - before)))
