"""Is it more than noise? A shuffle test for a series, and a threshold for single windows."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpe import _extents, _request, _trials
from gpe._arrays import require_length
from gpe._checks import choice, real
from gpe._config import require_memory
from gpe._engine import Given, refuse_gaps, run, run_one
from gpe._input import DEFAULT_AXIS, Input
from gpe._options import Delay, Measure, NanPolicy, Seed, Ties
from gpe._progress import Progress
from gpe._request import Request, measuring, part, subsets, subsets_or_tuples

Alternative = Literal["less", "greater", "two-sided"]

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

    statistic: Any
    pvalue: Any
    null_distribution: NDArray[np.float64] = field(repr=False)
    span: Any = None


def randomness_test(
    x: ArrayLike,
    k: int,
    *,
    window: int | None = None,
    span: int | Iterable[int | None] | None = None,
    n_resamples: int = 999,
    alternative: Alternative = "less",
    axis: int = DEFAULT_AXIS,
    nan_policy: NanPolicy = "propagate",
    measure: Measure = "shannon",
    q: float | None = None,
    ties: Ties = "time",
    seed: Seed = None,
) -> RandomnessResult:
    """Test whether the order of a series is random, by comparing its GPE with that of shuffles.

    The null hypothesis is that every order of the values is equally likely, as it is for
    independent noise of any one distribution. A shuffle keeps the values, so the test is valid
    with ties.

    Parameters
    ----------
    x, k, axis, measure, q, ties
        As for `entropy`. Each series of a batch has its own test. A Dask array is computed.
    span : int or sequence of int, optional
        As for `entropy`. Several, such as ``[4, 8, 16, 32]``, look for structure at all those
        ranges at once. The one p-value allows for the choice: it compares the least p-value of any
        span with the least that each shuffle has [1]_.
    window : int, optional
        Test the mean of `rolling` GPE, not the GPE of the whole series. That one sees a trend or a
        single swing, but cycles cancel out in it. For a cycle, pass about half its period.
    n_resamples : int
        The number of shuffles.
    alternative : {"less", "greater", "two-sided"}
        How the series differs from its shuffles. Structure lowers an entropy, but it raises
        "complexity", "irreversibility" and "missing".
    nan_policy : {"propagate", "omit", "raise"}
        With "omit" the gaps stay where they are, and a window counts the points that it has.
    seed : int or Generator, optional
        The seed of the shuffles and of random ties. By default each call draws a new one.

    Returns
    -------
    RandomnessResult
        With ``statistic``, ``pvalue``, ``null_distribution`` and ``span``.

    References
    ----------
    .. [1] Westfall and Young, Resampling-Based Multiple Testing, Wiley (1993).

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=200)
    >>> gpe.randomness_test(noise, k=3, seed=0).pvalue > 0.05
    True
    >>> gpe.randomness_test(noise + np.sin(np.arange(200) / 3), k=3, window=10, seed=0).pvalue
    0.001
    >>> gpe.randomness_test(noise + np.sin(np.arange(200) / 3), 3, span=[4, 8, 16], seed=0).pvalue
    0.001
    """
    extent = _extents.whole(nan_policy == "omit")
    extent = extent if window is None else _extents.fixed(window, 1, 0, False, {})
    options = {"measure": measure, "q": q, "ties": ties, "seed": seed}
    spans: list[Any] = list(span) if np.iterable(span) else [span]
    if not spans:
        raise ValueError(f"span must hold at least one span, got {span!r}")
    parts = [part(subsets(k, own), _request.measure(options)) for own in spans]
    request = Request(parts, extent, _request.tie_seed(options))
    query = request.checked()
    n_resamples = _trials.size("n_resamples", n_resamples, 1)
    alternative = choice("alternative", alternative, get_args(Alternative))
    nan_policy = choice("nan_policy", nan_policy, get_args(NanPolicy))
    data = _trials.load(x, axis)
    *batch, length = data.values.shape
    require_length(request, query, data.values.shape, axis, can_pad=False)
    shuffles = n_resamples * math.prod(batch)
    require_memory(50 * len(spans) * max(shuffles, n_resamples), f"n_resamples={n_resamples}")
    _trials.require_time(request, shuffles, length, "Lower n_resamples")

    gaps = _trials.missing(data)
    if nan_policy == "raise" and gaps.any():
        refuse_gaps(data)
    void = gaps.any(axis=-1) & (nan_policy == "propagate")
    rng = np.random.default_rng(seed)

    def value(series: Input) -> NDArray[np.float64]:
        means = np.stack([_trials.present_mean(own) for own in run(query, Given(series))], -1)
        return np.where(void[..., np.newaxis], np.nan, means)

    statistics = value(data)
    nulls = _resample(
        lambda count: value(_trials.shuffled(data.values, gaps, count, rng)),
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


def null_threshold(
    k: int,
    window: int,
    alpha: float = 0.05,
    *,
    span: int | None = None,
    delay: Delay | None = None,
    n_resamples: int | None = None,
    measure: Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    seed: Seed = 0,
) -> float:
    """The level that the GPE of a window of independent noise falls below with chance `alpha`.

    It is simulated, and holds for noise of any distribution without ties; compare tied data under
    ``ties="random"``. The chance is for one window: among many, a share `alpha` falls below it.
    Where a short window has only a few possible values, the chance can be well below `alpha`.

    Parameters
    ----------
    k, window, span, measure, q, normalize, base
        As for `rolling`.
    alpha : float
        The chance, between 0 and 1.
    delay : int, sequence of int, or "all", optional
        Give the threshold of `rolling_pe` with this delay instead.
    n_resamples : int, optional
        The number of simulated windows. Default: ``100 / alpha``, and at least 9,999.
    seed : int or Generator, optional
        The seed of the simulation. ``None`` draws a new one.

    Returns
    -------
    float

    Examples
    --------
    >>> threshold = gpe.null_threshold(k=4, window=30)
    >>> noise = np.random.default_rng(1).normal(size=300_000)
    >>> round(float(np.mean(gpe.rolling(noise, k=4, window=30) < threshold)), 2)
    0.05
    """
    options = {"measure": measure, "q": q, "normalize": normalize, "base": base, "seed": seed}
    request = measuring(subsets_or_tuples(k, span, delay), _extents.whole(False), options)
    shortest, why = request.checked().shortest
    window = _trials.size("window", window, shortest, f"for {why}")
    alpha = real("alpha", alpha)
    if not 0 < alpha < 1:
        raise ValueError(f"alpha must be above 0 and below 1, got {alpha}")
    if n_resamples is None:
        require_memory(1600 / alpha, f"alpha={alpha}")
        n_resamples = max(math.ceil(100 / alpha), 9999)
    n_resamples = _trials.size("n_resamples", n_resamples, 1)
    # A new draw is below the j-th smallest of n with a chance of j / (n + 1) at most.
    rank = math.floor(alpha * (n_resamples + 1))
    if rank == 0:
        raise ValueError(
            f"n_resamples must be at least 1 / alpha - 1 for alpha={alpha}, got {n_resamples}"
        )
    require_memory(16 * (n_resamples + window), f"window={window} with n_resamples={n_resamples}")
    _trials.require_time(request, n_resamples, window, "Lower n_resamples")

    rng = np.random.default_rng(seed)
    null = _resample(
        lambda count: run_one(request, Input(rng.random((count, window)), None))[:, 0],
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
        for own in _trials.blocks(count, points):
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
