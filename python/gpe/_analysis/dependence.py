"""Two measures of any dependence between paired samples, from the patterns of y sorted by x.

Each is a mean of weights over the global profile. Both means are also sums of the counts of corner
trees, which take n log n where the profiles take far longer. Even-Zohar and Leng, SODA 2021, 2288.
"""

import math
from functools import cache
from typing import Any, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from gpe._analysis import trials
from gpe._input.data import Input
from gpe._run.engine import compute
from gpe._run.given import Given
from gpe._run.pairs import common_batch, require_one_length
from gpe._spec import types
from gpe._spec.analyses import Dependence
from gpe._spec.call import Call
from gpe._spec.checks import TooShortError, choice
from gpe._spec.patterns import ranks
from gpe._spec.request import COUNTS, CornerTrees, Part, Request, Subsets, Whole

#: The weights of the corner trees are whole multiples of one over this.
_TREE_DENOMINATOR = 12


class Statistic(NamedTuple):
    order: int
    #: The weight of each pattern is a whole number over this.
    denominator: int
    #: Under independence, n times the statistic tends to this multiple of the limit in `tail`.
    scale: float


STATISTICS = {
    "tau_star": Statistic(4, 3, 36 / math.pi**4),
    "hoeffding": Statistic(5, 60, 1 / math.pi**4),
}


def _pattern_weights(order: int) -> NDArray[np.int64]:
    patterns = ranks(order)
    first, second = patterns[:, 0], patterns[:, 1]
    # Whether the first two points lie on one side of the middle.
    are_together = (2 * first < order + 1) == (2 * second < order + 1)
    weights = np.where(are_together, 2, -1)
    return weights if order == 4 else weights * (patterns[:, 2] == 3)


def _trees(order: int) -> Request:
    return Request(tuple(Part(CornerTrees(k), (COUNTS,)) for k in range(2, order + 1)), Whole())


def _tree_counts(order: int, data: Input) -> NDArray[Any]:
    fields = compute(_trees(order).checked(), Given(data))
    counts: NDArray[Any] = np.concatenate(fields, axis=-1)[..., 0, :]
    return counts


@cache
def _tree_weights(order: int) -> NDArray[Any]:
    """The weights that give the same sums as those of the patterns, solved for on random series."""
    values = np.random.default_rng(0).random((400, 12))
    values[np.arange(12) >= 5 + np.arange(400)[:, None] % 8] = np.nan
    data = Input(values, None)
    profiles = trials.run_one(
        Request((Part(Subsets(order, None, "auto"), (COUNTS,)),), Whole()), data
    )
    sums = _TREE_DENOMINATOR * profiles[:, 0] @ _pattern_weights(order)
    solution = np.linalg.lstsq(_tree_counts(order, data).astype(float), sums, rcond=None)[0]
    return np.array([round(own) for own in solution], object)


def _sorting(data: Input, rng: np.random.Generator) -> NDArray[np.intp]:
    """The order of each series from its least value, with ties at random and gaps anywhere."""
    order = np.argsort(data.values, axis=-1)
    ascending = np.take_along_axis(data.values, order, -1)
    if not (ascending[..., 1:] == ascending[..., :-1]).any():
        return order
    shuffle = rng.permuted(order, axis=-1)
    shuffled = np.take_along_axis(data.values, shuffle, -1)
    return np.take_along_axis(shuffle, np.argsort(shuffled, axis=-1, kind="stable"), -1)


def untied(data: Input, rng: np.random.Generator) -> Input:
    """Ranks with ties broken at random. Gaps are masked."""
    order = _sorting(data, rng)
    found = np.empty_like(order)
    np.put_along_axis(found, order, np.arange(order.shape[-1]), -1)
    return Input(found, data.missing)


def of_ranks(kind: str, x: Input, y: Input) -> NDArray[np.float64]:
    """The statistic of `untied` series of one shape. It is NaN where too few pairs are present."""
    order, denominator, _ = STATISTICS[kind]
    values, gaps = np.empty(y.values.shape, np.intp), np.empty(y.values.shape, bool)
    np.put_along_axis(values, x.values, y.values, -1)
    np.put_along_axis(gaps, x.values, x.missing | y.missing, -1)
    counts = _tree_counts(order, Input(values, gaps if gaps.any() else None))
    sums = np.ravel(counts.astype(object) @ _tree_weights(order))
    subsets = (math.comb(int(pairs), order) for pairs in np.ravel((~gaps).sum(axis=-1)))
    means = [
        own / (_TREE_DENOMINATOR * denominator * count) if count else math.nan
        for own, count in zip(sums, subsets, strict=True)
    ]
    return np.reshape(means, gaps.shape[:-1])


def read_pairs(call: Call, fewest: int, why: str) -> tuple[Input, Input]:
    """`x` and `y` in one shape, with time last. Each pair needs the `fewest` points."""
    x, y = trials.load(call.x, call.axis), trials.load(call.y, call.axis)
    length = x.values.shape[-1]
    require_one_length(length, y.values.shape[-1])
    if length < fewest:
        raise TooShortError(f"x and y have {length} points, but {why} needs at least {fewest}")
    shape = (*common_batch(x.values.shape[:-1], y.values.shape[:-1]), length)
    trials.require_copies(3 * math.prod(shape))
    x, y = (own.viewed(lambda a: np.broadcast_to(a, shape)) for own in (x, y))
    common = length - (x.missing | y.missing).sum(axis=-1)
    if (common < fewest).any():
        place = tuple(np.argwhere(common < fewest)[0].tolist())
        raise ValueError(
            f"x and y{f' of series {place}' if place else ''} have {common[place] or 'no'} points "
            f"in common, but {why} needs at least {fewest}"
        )
    return x, y


def require_time(kind: str, series: int, length: int, advice: str) -> None:
    trials.require_time(_trees(STATISTICS[kind].order), series, length, advice)


def dependence(call: Dependence) -> Any:
    kind = choice("kind", call.kind, get_args(types.Dependence))
    call.tie_seed()
    rng = np.random.default_rng(call.seed)
    x, y = read_pairs(call, STATISTICS[kind].order, f"kind={kind!r}")
    require_time(kind, math.prod(x.values.shape[:-1]), x.values.shape[-1], "Use less data")
    return of_ranks(kind, untied(x, rng), untied(y, rng))[()]
