"""Two batches that broadcast, as the pairs of series of a distance or of a coupling."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpe import _gpe
from gpe._input.data import Input
from gpe._run.given import Given
from gpe._settings import require_memory, task_settings


def common_batch(x: tuple[int, ...], y: tuple[int, ...]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(x, y)
    except ValueError:
        raise ValueError(
            f"the batches of x and y must broadcast, got the shapes {x} and {y}"
        ) from None


def distances(query: _gpe.Query, x: Given, y: Given) -> NDArray[np.float64]:
    """Those between the series of two batches, which broadcast, with their rows last."""
    rows, found = _gpe.distances(query, *compared(x, y), task_settings.get())
    return found.reshape(*common_batch(x.batch, y.batch), rows)


def compared(x: Given, y: Given) -> tuple[tuple[Given, Given], list[tuple[int, list[int]]]]:
    """Both inputs of a distance, and the size and the steps of each axis of their pairs."""
    batch = common_batch(x.batch, y.batch)
    x, y = _unrepeated(x), _unrepeated(y)
    shapes = [(1,) * (len(batch) - len(own.batch)) + own.batch for own in (x, y)]
    axes = [
        (size, [0 if own[axis] == 1 else math.prod(own[axis + 1 :]) for own in shapes])
        for axis, size in enumerate(batch)
    ]
    return (x, y), axes


def require_one_length(x: int, y: int) -> None:
    if x != y:
        raise ValueError(
            f"x and y must have one length, to be compared point by point; got {x} and {y}"
        )


def paired(x: Given, y: Given) -> Given:
    """The series of two batches, which broadcast, as pairs. Nothing is copied."""
    require_one_length(x.data.values.shape[-1], y.data.values.shape[-1])
    batch = common_batch(x.batch, y.batch)
    first, second = (
        own.data.viewed(lambda a: np.broadcast_to(a, (*batch, a.shape[-1]))) for own in (x, y)
    )
    if x.places is None or y.places is None:
        return x._replace(data=first, partner=second)
    require_memory(16 * math.prod(batch), "numbering the pairs of x and y")
    places = np.broadcast_arrays(x.places.reshape(x.batch), y.places.reshape(y.batch))
    return x._replace(data=first, partner=second, places=np.stack(places, -1).ravel())


def refuse_disjoint(couplings: NDArray[Any], is_matrix: bool, corner: Sequence[int]) -> None:
    """Raises for the first pair of whole series that has no result."""
    if not (is_void := np.isnan(couplings)).any():
        return
    place = [int(own) for own in np.unravel_index(is_void.argmax(), is_void.shape)]
    pair = "x and y"
    if is_matrix:
        pair = "the channels {} and {}".format(*divmod(place.pop(), math.isqrt(is_void.shape[-1])))
    place = [own + first for own, first in zip(place, corner or [0] * len(place), strict=False)]
    raise ValueError(
        f"{pair}{f' of series {tuple(place)}' if place else ''} have no points in common that make "
        "up a step: each has a gap in one of them. To get NaN instead, pass min_samples=0"
    )


def _unrepeated(given: Given) -> Given:
    """Without the copies that a broadcast made, unless each has its own draws."""
    values, mask = given.data
    if mask is not None or given.places is not None:
        return given
    distinct = values[tuple(slice(None if step else 1) for step in values.strides[:-1])]
    return given._replace(data=Input(distinct, None))
