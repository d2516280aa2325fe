"""The values of a statistic under a null hypothesis, and the p-values that follow from them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from gpe._analysis import trials
from gpe._run.progress import Progress
from gpe._spec.types import Alternative

#: Values this close count as equal, since each measure is only exact to 1e-12.
_TOLERANCE = 2e-12


def resample(
    draw: Callable[[int], NDArray[np.float64]], count: int, shape: tuple[int, ...], points: int
) -> NDArray[np.float64]:
    """Values of this `shape` for each of `count` resamples of so many `points`, in batches."""
    null = np.empty((*shape, count))
    with Progress() as progress:
        for own in trials.blocks(count, points):
            null[..., own] = np.moveaxis(draw(own.stop - own.start), 0, -1)
            progress(own.stop / count)
    return null


def pvalue_of(
    statistic: NDArray[np.float64], null: NDArray[np.float64], alternative: Alternative
) -> NDArray[np.float64]:
    """The series counts as one of its resamples, so the test never rejects more than it should."""
    observed, total = statistic[..., np.newaxis], null.shape[-1] + 1
    less = (1 + np.sum(null <= observed + _TOLERANCE, axis=-1)) / total
    greater = (1 + np.sum(null >= observed - _TOLERANCE, axis=-1)) / total
    both = np.minimum(2 * np.minimum(less, greater), 1)
    pvalue = {"less": less, "greater": greater, "two-sided": both}[alternative]
    return np.where(np.isnan(statistic), np.nan, pvalue)


def strongest(
    statistics: NDArray[np.float64], nulls: NDArray[np.float64], alternative: Alternative
) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """The span with the most evidence, and the chance that a resample has as much at any span.

    The series and its resamples are all scored alike, which makes the test exact.
    """
    values = np.concatenate([statistics[..., np.newaxis], nulls], -1)
    is_void, total = np.isnan(values).any(axis=-1), values.shape[-1]
    values = np.where(is_void[..., np.newaxis], 0, values)
    deviations = values - values.mean(axis=-1, keepdims=True)
    deviations /= deviations.std(axis=-1, keepdims=True) + _TOLERANCE
    scores = np.full(values.shape, np.inf)
    for sign in {"less": [1], "greater": [-1], "two-sided": [1, -1]}[alternative]:
        for own in np.ndindex(values.shape[:-1]):
            signed = sign * values[own]
            rank = np.searchsorted(np.sort(signed), signed + _TOLERANCE, "right")
            # The most extreme at each span share the rank 1, so their distances tell them apart.
            score = rank + np.arctan(sign * deviations[own]) / 4
            scores[own] = np.minimum(scores[own], np.inf if is_void[own] else score)
    least = scores.min(axis=-2)
    pvalue = np.sum(least <= least[..., :1] + 1e-9, axis=-1) / total
    return scores[..., 0].argmin(axis=-1), np.where(is_void.all(axis=-1), np.nan, pvalue)
