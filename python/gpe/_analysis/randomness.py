"""Is a series more than noise? It is compared with shuffles, or with other surrogates."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, get_args

import numpy as np
from numpy.typing import NDArray

from gpe._analysis import ties, trials
from gpe._analysis.batch import Batch, each_series, labelled, read_batch
from gpe._analysis.resampling import pvalue_of, resample, strongest
from gpe._analysis.surrogates import LinearSurrogates
from gpe._input.data import Input, stack
from gpe._input.reader import read
from gpe._run.engine import Work, compute
from gpe._run.given import Given
from gpe._settings import require_hours, require_memory
from gpe._spec.analyses import RandomnessTest
from gpe._spec.checks import as_int, choice, flag
from gpe._spec.request import Extent, Part, Request, Rolling, Whole
from gpe._spec.types import RISING_MEASURES, Alternative, NanPolicy

if TYPE_CHECKING:
    from gpe._spec import types as t

#: About what one point of a linear surrogate takes: a Fourier transform and a sort.
_LINEAR_SECONDS = 1e-7


@dataclass(frozen=True, eq=False)
class RandomnessResult:
    """The result of `randomness_test`, with the fields of SciPy's ``permutation_test``.

    Attributes
    ----------
    statistic : float or ndarray
        The value of each series.
    pvalue : float or ndarray
        The chance of a value as extreme from a surrogate. At least ``1 / (n_resamples + 1)``.
    null_distribution : ndarray
        The values of the surrogates, with shape ``(..., n_resamples)``.
    span : int, None or ndarray
        Of several spans, the one with the strongest evidence. All but `pvalue` belong to it.
    tie_share : float or ndarray
        The share of ties among the points that the span, the delay or the window compares.
    """

    statistic: "t.Values"
    pvalue: "t.Values"
    null_distribution: NDArray[np.float64] = field(repr=False)
    span: Any = None
    tie_share: "t.Values" = math.nan

    __module__ = "gpe"


def randomness_test(call: RandomnessTest) -> Any:
    test, has_labels = _Test(call), flag("labels", call.labels)
    batch = read_batch(call, Work(test.request))
    count, points = math.prod(batch.shape), sum(own.values.size for own in batch.arrays)
    test.require_limits(count, points // max(count, 1))
    result = test.of_unequal_lengths(batch) if batch.is_ragged else test.run(batch.arrays[0])
    if not has_labels:
        return result
    columns = {name: getattr(result, name) for name in ("statistic", "pvalue", "tie_share")}
    if len(test.spans) > 1:
        columns["span"] = [math.inf if own is None else float(own) for own in np.ravel(result.span)]
    return labelled(call, np.shape(result.pvalue), columns)


class _Test:
    def __init__(self, call: RandomnessTest) -> None:
        self.call = call
        nan_policy = choice("nan_policy", call.nan_policy, get_args(NanPolicy))
        extent: Extent = Whole(nan_policy == "omit")
        if call.window is not None:
            extent = Rolling(as_int("window", call.window), min_samples=0)
        self.spans: list[Any] = list(call.span) if np.iterable(call.span) else [call.span]
        if not self.spans:
            raise ValueError(f"span must hold at least one span, got {call.span!r}")
        self.spaces = [call.replace(span=own).subsets_or_tuples() for own in self.spans]
        parts = tuple(Part(space, call.measured()) for space in self.spaces)
        self.request = Request(parts, extent, call.tie_seed(), call.draws_independently)
        self.request.checked()
        self.n_resamples = trials.size("n_resamples", call.n_resamples, 1)
        side = "greater" if call.measure in RISING_MEASURES else "less"
        wanted = side if call.alternative is None else call.alternative
        self.alternative = choice("alternative", wanted, get_args(Alternative))
        if not callable(call.null):
            choice("a null that is no function", call.null, ["shuffle", "linear"])
        self.rng = np.random.default_rng(call.seed)

    def require_limits(self, series: int, length: int) -> None:
        surrogates, what = self.n_resamples * series, f"n_resamples={self.n_resamples}"
        require_memory(50 * len(self.spans) * max(surrogates, self.n_resamples), what)
        trials.require_time(self.request, surrogates, length, "Lower n_resamples")
        if self.call.null == "linear":
            require_memory(16 * series * length + 100 * length, "making linear surrogates")
            require_hours(surrogates * length * _LINEAR_SECONDS / 3600, what, "Lower n_resamples")

    def run(self, data: Input) -> RandomnessResult:
        batch, gaps = data.values.shape[:-1], data.missing
        void = np.asarray(gaps.any(axis=-1) & (self.call.nan_policy == "propagate"))

        def value(series: Input) -> NDArray[np.float64]:
            fields = compute(self.request.checked(), Given(series))
            means = np.stack([trials.present_mean(own) for own in fields], -1)
            return np.where(void[..., np.newaxis], np.nan, means)

        statistics, draw = value(data), self._surrogates(data, gaps)
        nulls = resample(
            lambda count: value(draw(count)), self.n_resamples, statistics.shape, data.values.size
        )
        if len(self.spans) == 1:
            best = np.zeros(batch, int)
            pvalue = pvalue_of(statistics, nulls, self.alternative)[..., 0]
        else:
            best, pvalue = strongest(statistics, nulls, self.alternative)
        shares = np.stack([ties.shares(data, own, self.call.window) for own in self.spaces], -1)
        statistic, share = (
            np.take_along_axis(own, best[..., None], -1)[..., 0] for own in (statistics, shares)
        )
        null = np.take_along_axis(nulls, best[..., None, None], -2)[..., 0, :]
        if not batch:
            span = self.spans[best]
            return RandomnessResult(float(statistic), float(pvalue), null, span, float(share))
        span = np.array(self.spans)[best] if self.spans[1:] else self.spans[0]
        return RandomnessResult(statistic, pvalue, null, span, share)

    def of_unequal_lengths(self, batch: Batch) -> RandomnessResult:
        nothing = RandomnessResult(math.nan, math.nan, np.full(self.n_resamples, np.nan))
        shortest = self.request.checked().fewest_points
        found = [
            self.run(own) if len(own.values) >= shortest else replace(nothing, span=self.spans[0])
            for own in batch.series
        ]
        statistic, pvalue, share = (
            batch.shaped([getattr(own, name) for own in found])
            for name in ("statistic", "pvalue", "tie_share")
        )
        null = np.reshape([own.null_distribution for own in found], (*batch.shape, -1))
        spans = np.reshape([own.span for own in found], batch.shape)
        span = spans if self.spans[1:] else self.spans[0]
        return RandomnessResult(statistic, pvalue, null, span, share)

    def _surrogates(self, data: Input, gaps: NDArray[np.bool_]) -> Callable[[int], Input]:
        """What draws some surrogates of each series, along a new first axis."""
        if self.call.null == "shuffle" or not data.values.size:
            return lambda count: trials.shuffled(data.values, gaps, count, self.rng)
        kind = self._given_surrogates if callable(self.call.null) else self._linear_surrogates
        makers = [kind(own) for own in each_series(data)]

        def draw(count: int) -> Input:
            drawn = stack([make(count) for make in makers])
            return drawn.viewed(lambda a: a.swapaxes(0, 1).reshape(count, *data.values.shape))

        return draw

    def _linear_surrogates(self, series: Input) -> Callable[[int], Input]:
        return LinearSurrogates(series, self.rng).draw

    def _given_surrogates(self, series: Input) -> Callable[[int], Input]:
        null: Any = self.call.null
        values, mask = series
        x = values if mask is None or not mask.any() else np.ma.MaskedArray(values, mask)

        def one() -> Input:
            surrogate = read(null(x.copy(), self.rng))
            if surrogate.values.shape != values.shape:
                raise ValueError(
                    f"null must return a series of the shape {values.shape}, "
                    f"got {surrogate.values.shape}"
                )
            if self.call.nan_policy != "omit" and (surrogate.missing & ~series.missing).any():
                raise ValueError("null returned a missing value where x has none")
            return surrogate

        return lambda count: stack([one() for _ in range(count)])
