"""Where do the patterns of neighbouring windows differ by more than chance?

A series is a row of blocks of counts. Each *split* between two blocks is scored with windows of
several widths on both sides. Permuting the blocks shows how high the best score gets by chance,
which allows for the search, and for the dependence within a block.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

#: The directions in which the counts of blocks vary most. The others are left out, for speed.
_COMPONENTS = 12
#: Splits lie this many to a window's width.
_SPLITS_PER_WIDTH = 4
#: The permutations that tell how the best score of a segment varies, and a floor for that.
_TRIALS, _LEAST_SPREAD = 32, 0.02
#: The scores that are computed at once.
_AT_ONCE = 2**16
#: There are more narrow windows than wide ones, so they need a higher score to stand out. This is
#: the weight of that allowance, as chosen on simulated changes between autoregressions.
_ALLOWANCE = 0.2


class Finding(NamedTuple):
    """There is a change at about the block `split`."""

    split: int
    pvalue: float


class _Segment:
    """The splits of the blocks between two known changes."""

    def __init__(self, counts: Floats, first: int, fewest: int) -> None:
        self.first = first
        self.spread = 1.0
        self.starts, self.splits, self.stops = _windows(len(counts), fewest)
        sizes = counts.sum(axis=1)
        self.blocks = np.column_stack([sizes / sizes.mean(), _components(counts)]).astype("f4")
        self.allowance = _ALLOWANCE * np.sqrt(2 * np.log(len(counts) / (self.stops - self.starts)))

    def standardise(self, rng: np.random.Generator) -> None:
        """Makes its scores comparable with those of segments whose counts vary in other ways."""
        best = np.concatenate([self.best_by_chance(4, rng) for _ in range(_TRIALS // 4)])
        self.allowance += best.mean()
        self.spread = max(best.std(), _LEAST_SPREAD)

    def scores(self, orders: NDArray[np.intp]) -> Floats:
        """For the blocks in each of these `orders`, the score of each split.

        Its square is Pearson's chi-squared between the two windows, over the noise. That is the
        weighted Jensen-Shannon divergence, to second order.
        """
        running = np.zeros((orders.shape[1] + 1, len(orders), self.blocks.shape[1]), "f4")
        blocks = self.blocks.take(orders.T, axis=0)
        np.cumsum(blocks, axis=0, out=running[1:])
        # The noise is judged from neighbours, so that the changes themselves do not add to it.
        steps = np.diff(blocks, axis=0)
        steps[..., 0] = 0
        noise = np.einsum("ijk,ijk->j", steps, steps) / (2 * len(steps))
        middle = running.take(self.splits, axis=0)
        left = middle - running.take(self.starts, axis=0)
        right = running.take(self.stops, axis=0) - middle
        left_size, right_size = left[..., :1].copy(), right[..., :1].copy()
        left *= right_size
        left -= right * left_size
        sizes = (left_size * right_size * (left_size + right_size))[..., 0]
        variances = np.maximum(sizes * noise, 1e-30)
        scores: Floats = (
            np.sqrt(np.einsum("ijk,ijk->ij", left, left) / variances).T - self.allowance
        )
        return scores / self.spread

    def best_by_chance(self, count: int, rng: np.random.Generator) -> Floats:
        orders = rng.permuted(np.tile(np.arange(len(self.blocks)), (count, 1)), axis=1)
        best: Floats = self.scores(orders).max(axis=1)
        return best


def _windows(blocks: int, fewest: int) -> NDArray[np.intp]:
    """The start, the split and the stop of each pair of windows. Their widths double."""
    found = []
    for doubling in range(((blocks - 1) // fewest).bit_length() + 1):
        width = fewest << doubling
        splits = np.arange(fewest, blocks - fewest + 1, max(width // _SPLITS_PER_WIDTH, 1))
        found.append([np.maximum(splits - width, 0), splits, np.minimum(splits + width, blocks)])
    return np.concatenate(found, axis=1)


def _components(counts: Floats) -> Floats:
    """What each block has beyond its share of the total, scaled to a mean square of 1."""
    total = counts.sum(axis=0)
    shares = total[total > 0] / total.sum()
    excess = (counts[:, total > 0] - np.outer(counts.sum(axis=1), shares)) / np.sqrt(shares)
    # Blocks that are alike differ by rounding alone.
    if np.abs(excess).max() < 1e-9 * counts.max():
        return np.zeros((len(counts), 1))
    if len(excess) > len(shares):
        _, directions = np.linalg.eigh(excess.T @ excess)
        components = excess @ directions[:, -_COMPONENTS:]
    else:
        variances, directions = np.linalg.eigh(excess @ excess.T)
        components = (directions * np.sqrt(np.abs(variances)))[:, -_COMPONENTS:]
    scaled: Floats = components / np.sqrt((components**2).sum() / len(counts))
    return scaled


def significant_splits(
    counts: Floats,
    known: Sequence[int],
    fewest: int,
    alpha: float,
    n_resamples: int,
    rng: np.random.Generator,
) -> list[Finding]:
    """The splits of the narrowest windows that show a further change, and do not overlap.

    `known` has the changes so far, between 0 and the number of blocks. No segment may get fewer
    than `fewest` blocks. If there is no further change, the chance of a finding is `alpha`.
    """
    # The blocks on both sides of a known change may hold some of both segments, and are left out.
    spans = ((a + (a > 0), b - (b < len(counts))) for a, b in pairwise(known))
    segments = [_Segment(counts[a:b], a, fewest) for a, b in spans if b - a >= 2 * fewest]
    if not segments:
        return []
    if len(segments) > 1:
        for segment in segments:
            segment.standardise(rng)
    scores = np.concatenate([own.scores(np.arange(len(own.blocks))[None])[0] for own in segments])
    # Sums in another order round differently, and must count as equal.
    scores -= 1e-3
    at_once = int(np.clip(_AT_ONCE * len(segments) // len(scores), 1, 50))
    null = np.empty(0)
    while len(null) < n_resamples:
        count = min(at_once, n_resamples - len(null))
        null = np.append(null, np.max([own.best_by_chance(count, rng) for own in segments], axis=0))
        if (1 + np.sum(null >= scores.max())) / (n_resamples + 1) > alpha:
            return []

    pvalues = (1 + n_resamples - np.searchsorted(np.sort(null), scores)) / (n_resamples + 1)
    windows = [np.stack([own.starts, own.splits, own.stops]) + own.first for own in segments]
    is_significant = pvalues <= alpha
    starts, splits, stops = np.concatenate(windows, axis=1)[:, is_significant]
    scores, pvalues = scores[is_significant], pvalues[is_significant]
    findings, is_taken = [], np.zeros(len(counts), bool)
    for i in np.lexsort([-scores, np.frexp(stops - starts - 1)[1]]):
        if not is_taken[starts[i] : stops[i]].any():
            is_taken[starts[i] : stops[i]] = True
            least = pvalues[(starts < splits[i]) & (splits[i] < stops)].min()
            findings.append(Finding(int(splits[i]), float(least)))
    return findings
