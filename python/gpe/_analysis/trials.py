"""What the analyses share. Each runs a request many times, so it checks the whole cost up front."""

from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpe import _gpe
from gpe._input.containers import is_dask
from gpe._input.data import Input
from gpe._input.reader import read
from gpe._run.engine import Work, compute
from gpe._run.given import Given
from gpe._settings import require_hours, require_memory
from gpe._spec.checks import MAX_LENGTH, integer
from gpe._spec.request import Request

#: The points that are drawn or gathered at once.
BLOCK = 2**22

#: About what it takes to draw or move one point.
_SECONDS_PER_POINT = 1e-8


def load(x: Any, axis: int) -> Input:
    """`x` with time last, once it is known that a few working copies of it fit in memory."""
    if is_dask(x):
        require_copies(x.size)
        x = x.compute()
    data = read(x, axis)
    require_copies(data.values.size)
    return data


def require_copies(points: float) -> None:
    require_memory(24 * points, f"analysing the {points} points of x")


def run_one(request: Request, data: Input) -> NDArray[Any]:
    """The only field of a request without index columns."""
    return compute(request.checked(), Given(data))[0]


def size(name: str, value: Any, least: int, why: str = "") -> int:
    """`value` as a number of things to draw, which no input bounds."""
    if isinstance(value, Integral) and int(value) > MAX_LENGTH:
        raise _gpe.LimitError(f"{name}={value} is out of reach; it can be at most {MAX_LENGTH}")
    return integer(name, value, least, why=why)


def resamples_for(alpha: float, value: Any) -> int:
    """`value` as a number of resamples with which a p-value can be as low as `alpha`."""
    n_resamples = size("n_resamples", value, 1)
    if 1 / (n_resamples + 1) > alpha:
        raise ValueError(
            f"n_resamples must be at least 1 / alpha - 1 for alpha={alpha}, got {n_resamples}"
        )
    return n_resamples


def require_time(request: Request, series: int, length: int, advice: str) -> None:
    """Raises `LimitError` if making this many series and running `request` on them is too much."""
    hours = series * length * _SECONDS_PER_POINT / 3600
    require_hours(hours, f"making {series} series of {length} points", advice)
    try:
        stand_in = Input(np.broadcast_to(False, (series, length)), None)
        Work(request).check(Given(stand_in), is_stored=False)
    except _gpe.LimitError as error:
        raise _gpe.LimitError(f"{error}. {advice}") from None


def blocks(count: int, points: int) -> list[slice]:
    """`count` things of `points` points each, cut into runs of about `BLOCK` points."""
    step = max(BLOCK // max(points, 1), 1)
    return [slice(first, min(first + step, count)) for first in range(0, count, step)]


def shuffled(
    values: NDArray[Any], gaps: NDArray[np.bool_], count: int, rng: "np.random.Generator"
) -> Input:
    """`count` shuffles of each series, along a new first axis. Gaps stay in place."""
    copies = np.repeat(values[np.newaxis], count, axis=0)
    if not gaps.any():
        return Input(rng.permuted(copies, axis=-1, out=copies), None)
    for series in np.ndindex(values.shape[:-1]):
        rows, present = copies[:, *series], ~gaps[series]
        rows[:, present] = rng.permuted(rows[:, present], axis=-1)
    return Input(copies, np.broadcast_to(gaps, copies.shape))


def present_mean(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """The mean along the last axis of what is not NaN. NaN, without a warning, if all of it is."""
    present = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        return np.asarray(values.sum(axis=-1, where=present) / present.sum(axis=-1))
