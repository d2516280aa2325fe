"""Is it more than noise? A shuffle test for a series, and a threshold for single windows."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, get_args

import numpy as np
from numpy.typing import NDArray

from gpe._analysis import trials
from gpe._input.data import Input
from gpe._run.engine import Given, Work, compute, refuse_gaps
from gpe._run.progress import Progress
from gpe._run.runner import require_length
from gpe._settings import require_memory
from gpe._spec.analyses import NullThreshold, RandomnessTest
from gpe._spec.checks import as_int, chance, choice
from gpe._spec.request import Extent, Part, Request, Rolling, Whole
from gpe._spec.types import Alternative, NanPolicy

if TYPE_CHECKING:
    from gpe._spec import types as t

#: Values this close count as equal, since each measure is only exact to 1e-12.
_TOLERANCE = 2e-12


@dataclass(frozen=True, eq=False)
class RandomnessResult:
    """The result of `randomness_test`, with the fields of SciPy's ``permutation_test``.

    Attributes
    ----------
    statistic : float or ndarray
        The value of each series.
    pvalue : float or ndarray
        The chance of a value as extreme from a shuffle. At least ``1 / (n_resamples + 1)``.
    null_distribution : ndarray
        The values of the shuffles, with shape ``(..., n_resamples)``.
    span : int, None or ndarray
        Of several spans, the one with the strongest evidence. All but `pvalue` belong to it.
    """

    statistic: "t.Values"
    pvalue: "t.Values"
    null_distribution: NDArray[np.float64] = field(repr=False)
    span: Any = None

    __module__ = "gpe"


def randomness_test(call: RandomnessTest) -> RandomnessResult:
    nan_policy = choice("nan_policy", call.nan_policy, get_args(NanPolicy))
    extent: Extent = Whole(nan_policy == "omit")
    if call.window is not None:
        extent = Rolling(as_int("window", call.window), min_samples=0)
    spans: list[Any] = list(call.span) if np.iterable(call.span) else [call.span]
    if not spans:
        raise ValueError(f"span must hold at least one span, got {call.span!r}")
    parts = tuple(Part(call.replace(span=own).subsets(), call.measured()) for own in spans)
    request = Request(parts, extent, call.tie_seed(), call.ties == "independent")
    query = request.checked()
    n_resamples = trials.size("n_resamples", call.n_resamples, 1)
    alternative = choice("alternative", call.alternative, get_args(Alternative))
    data = trials.load(call.x, call.axis)
    *batch, length = data.values.shape
    require_length(call, Work(request), data.values.shape)
    shuffles = n_resamples * math.prod(batch)
    require_memory(50 * len(spans) * max(shuffles, n_resamples), f"n_resamples={n_resamples}")
    trials.require_time(request, shuffles, length, "Lower n_resamples")

    gaps = data.missing
    if nan_policy == "raise" and gaps.any():
        refuse_gaps(query, Given(data))
    void = gaps.any(axis=-1) & (nan_policy == "propagate")
    rng = np.random.default_rng(call.seed)

    def value(series: Input) -> NDArray[np.float64]:
        means = np.stack([trials.present_mean(own) for own in compute(query, Given(series))], -1)
        return np.where(void[..., np.newaxis], np.nan, means)

    statistics = value(data)
    nulls = _resample(
        lambda count: value(trials.shuffled(data.values, gaps, count, rng)),
        n_resamples,
        statistics.shape,
        data.values.size,
    )
    if len(spans) == 1:
        best, pvalue = np.zeros(batch, int), _pvalue(statistics, nulls, alternative)[..., 0]
    else:
        best, pvalue = _strongest(statistics, nulls, alternative)
    statistic = np.take_along_axis(statistics, best[..., None], -1)[..., 0]
    null = np.take_along_axis(nulls, best[..., None, None], -2)[..., 0, :]
    if not batch:
        return RandomnessResult(float(statistic), float(pvalue), null, spans[best])
    return RandomnessResult(
        statistic, pvalue, null, np.array(spans)[best] if spans[1:] else spans[0]
    )


def null_threshold(call: NullThreshold) -> float:
    request, n_resamples = call.request(), call.n_resamples
    shortest, why = request.checked().shortest
    window = trials.size("window", call.window, shortest, f"for {why}")
    alpha = chance("alpha", call.alpha)
    if n_resamples is None:
        require_memory(1600 / alpha, f"alpha={alpha}")
        n_resamples = max(math.ceil(100 / alpha), 9999)
    n_resamples = trials.size("n_resamples", n_resamples, 1)
    # A new draw is below the j-th smallest of n with a chance of j / (n + 1) at most.
    rank = math.floor(alpha * (n_resamples + 1))
    if rank == 0:
        raise ValueError(
            f"n_resamples must be at least 1 / alpha - 1 for alpha={alpha}, got {n_resamples}"
        )
    require_memory(16 * (n_resamples + window), f"window={window} with n_resamples={n_resamples}")
    trials.require_time(request, n_resamples, window, "Lower n_resamples")

    rng = np.random.default_rng(call.seed)
    null = _resample(
        lambda count: trials.run_one(request, Input(rng.random((count, window)), None))[:, 0],
        n_resamples,
        (),
        window,
    )
    return float(np.partition(null, rank - 1)[rank - 1])


def _resample(
    draw: Callable[[int], NDArray[np.float64]], count: int, shape: tuple[int, ...], points: int
) -> NDArray[np.float64]:
    """Values of this `shape` for each of `count` resamples of so many `points`, in batches."""
    null = np.empty((*shape, count))
    with Progress() as progress:
        for own in trials.blocks(count, points):
            null[..., own] = np.moveaxis(draw(own.stop - own.start), 0, -1)
            progress(own.stop / count)
    return null


def _pvalue(
    statistic: NDArray[np.float64], null: NDArray[np.float64], alternative: Alternative
) -> NDArray[np.float64]:
    """The series counts as one of its shuffles, so the test never rejects more than it should."""
    observed, total = statistic[..., np.newaxis], null.shape[-1] + 1
    less = (1 + np.sum(null <= observed + _TOLERANCE, axis=-1)) / total
    greater = (1 + np.sum(null >= observed - _TOLERANCE, axis=-1)) / total
    both = np.minimum(2 * np.minimum(less, greater), 1)
    pvalue = {"less": less, "greater": greater, "two-sided": both}[alternative]
    return np.where(np.isnan(statistic), np.nan, pvalue)


def _strongest(
    statistics: NDArray[np.float64], nulls: NDArray[np.float64], alternative: Alternative
) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """The span with the most evidence, and the chance that a shuffle has as much at any span.

    The series and its shuffles are all scored alike, which makes the test exact.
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
