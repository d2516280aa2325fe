"""Tests of whether two series are independent, by any kind of `coupling` or `dependence`."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, get_args

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from gpe._analysis import dependence, ties, trials
from gpe._analysis.resampling import pvalue_of, resample
from gpe._analysis.tail import tail
from gpe._input.data import Input
from gpe._run.runner import prepare, results
from gpe._settings import require_memory
from gpe._spec import types
from gpe._spec.analyses import IndependenceTest
from gpe._spec.checks import choice
from gpe._spec.functions import Coupling
from gpe._spec.request import Subsets

if TYPE_CHECKING:
    from gpe._spec import types as t

#: From this many pairs on, the limiting distribution takes the place of shuffles.
_LARGE_SAMPLE = 200
_RESAMPLES = 999
#: The options that only the kinds of `coupling` have.
_OF_SYMBOLS = ("k", "delay", "lag", "ties")


@dataclass(frozen=True, eq=False)
class IndependenceResult:
    """The result of `independence_test`.

    Attributes
    ----------
    statistic : float or ndarray
        The `coupling` or `dependence` of each pair of series.
    pvalue : float or ndarray
        The chance of a value as large from independent series.
    null_distribution : ndarray or None
        The values after each shuffle or shift, along a last axis. Their mean is the bias of the
        statistic. ``None`` if the p-value is from the limiting distribution.
    tie_share : float or ndarray
        The share of ties among the points that are compared, in the series that has more.
    """

    statistic: "t.Values"
    pvalue: "t.Values"
    null_distribution: NDArray[np.float64] | None = field(repr=False)
    tie_share: "t.Values"

    __module__ = "gpe"


def independence_test(call: IndependenceTest) -> IndependenceResult:
    kind = choice("kind", call.kind, [*get_args(types.Dependence), *get_args(types.Coupling)])
    null = choice("null", call.null, ["shuffle", "shift"])
    wanted = _RESAMPLES if call.n_resamples is None else call.n_resamples
    n_resamples = trials.size("n_resamples", wanted, 1)
    tie_seed, rng = call.tie_seed(), np.random.default_rng(call.seed)
    measure = _OfRanks(call, kind) if kind in dependence.STATISTICS else _OfSymbols(call, tie_seed)
    x, y = dependence.read_pairs(call, *measure.shortest)
    *batch, length = x.values.shape
    shares = np.maximum(*(ties.shares(own, measure.compared) for own in (x, y)))[()]
    pairs = length - (x.missing | y.missing).sum(axis=-1)

    is_large = null == "shuffle" and call.n_resamples is None and (pairs >= _LARGE_SAMPLE).all()
    if isinstance(measure, _OfRanks) and is_large:
        n_resamples = 0
    elif null == "shift":
        n_resamples = min(n_resamples, length - 1)
    require_memory(24 * n_resamples * math.prod(batch), f"n_resamples={n_resamples}")
    measure.require_time((n_resamples + 1) * math.prod(batch), length)
    if isinstance(measure, _OfRanks):
        x, y = dependence.untied(x, rng), dependence.untied(y, rng)
    statistic = measure.of(x, y, is_observed=True)
    if not n_resamples:
        limits = pairs * statistic / dependence.STATISTICS[kind].scale
        pvalue = np.reshape([tail(own) for own in np.ravel(limits)], batch)
        return IndependenceResult(statistic[()], pvalue[()], None, shares)

    draw = _shifts(x, n_resamples, rng) if null == "shift" else _shuffles(x, rng)
    nulls = resample(
        lambda count: measure.of(draw(count), y), n_resamples, tuple(batch), x.values.size
    )
    # A shift that leaves no points in common counts against the series.
    pvalue = pvalue_of(statistic, np.nan_to_num(nulls, nan=np.inf), "greater")
    return IndependenceResult(statistic[()], pvalue[()], nulls, shares)


def _shuffles(x: Input, rng: np.random.Generator) -> Callable[[int], Input]:
    gaps = x.missing
    return lambda count: trials.shuffled(x.values, gaps, count, rng)


def _shifts(x: Input, total: int, rng: np.random.Generator) -> Callable[[int], Input]:
    """What shifts `x` in a circle with its gaps, by another distance each time."""
    length = x.values.shape[-1]
    distances = iter(1 + rng.choice(length - 1, total, replace=False))
    every = x.viewed(lambda a: sliding_window_view(np.concatenate([a, a], -1), length, -1))

    def draw(count: int) -> Input:
        own = np.fromiter(distances, np.intp, count)
        return every.viewed(lambda a: np.moveaxis(a[..., own, :], -2, 0))

    return draw


class _OfRanks:
    """A kind of `dependence`."""

    def __init__(self, call: IndependenceTest, kind: str) -> None:
        for name in _OF_SYMBOLS:
            if (value := getattr(call, name)) != getattr(IndependenceTest, name):
                raise ValueError(
                    f"{name}={value!r} is for the kinds 'mi', 'wsmi' and 'te', got kind={kind!r}"
                )
        self.kind = kind
        order = dependence.STATISTICS[kind].order
        self.shortest = order, f"kind={kind!r}"
        self.compared = Subsets(order, None, "auto")

    def require_time(self, series: int, length: int) -> None:
        dependence.require_time(self.kind, series, length, "Lower n_resamples")

    def of(self, x: Input, y: Input, is_observed: bool = False) -> NDArray[np.float64]:
        y = y.viewed(lambda a: np.broadcast_to(a, x.values.shape))
        return dependence.of_ranks(self.kind, x, y)


class _OfSymbols:
    """A kind of `coupling`."""

    def __init__(self, call: IndependenceTest, tie_seed: int | None) -> None:
        arguments: dict[str, Any] = {name: getattr(call, name) for name in ("kind", *_OF_SYMBOLS)}
        self.call = Coupling(arguments | {"seed": tie_seed, "axis": -1})
        self.request = self.call.request()
        self.shortest = self.request.checked().shortest
        self.compared = self.call.tuples()

    def require_time(self, series: int, length: int) -> None:
        trials.require_time(self.request, series, length, "Lower n_resamples")

    def of(self, x: Input, y: Input, is_observed: bool = False) -> NDArray[np.float64]:
        """Only the observed pair is refused if it has no step."""
        call = self.call.replace(y=y, min_samples=None if is_observed else 0)
        return np.asarray(results(prepare(call), x)[0])
