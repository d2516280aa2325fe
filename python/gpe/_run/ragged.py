"""Batches of series whose lengths differ. Those of one length are counted together."""

import math
from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpe._input.axes import pooled_axis, time_axis
from gpe._input.containers import members
from gpe._input.data import Input, UnequalLengthsError, stack
from gpe._input.reader import read
from gpe._run.engine import Work
from gpe._run.given import Given
from gpe._settings import require_hours, require_memory
from gpe._spec.call import Call
from gpe._spec.request import Whole


def read_members(call: Call, work: Work, x: Any) -> list[Input]:
    """Each item of the batch `x`: a series, or several of one length with time last."""
    found = [read(own, use=work.value_use) for own in members(x)]
    shapes = sorted({own.values.shape for own in found})
    if len({shape[:-1] for shape in shapes}) > 1:
        raise ValueError(
            f"the items of x may differ in their length, and in nothing else; got {shapes[:5]}"
        )
    ndim = len(shapes[0]) + 1
    if time_axis(call.axis, ndim) != ndim - 1:
        raise ValueError(f"axis must be the last for series of unequal lengths, got {call.axis}")
    return found


def fields(
    call: Call, work: Work, inputs: list[Any], places: Callable[[Sequence[int], int], Any]
) -> list[NDArray[Any]]:
    """As for any batch. A series that is too short has no result, and is no error."""
    if len(inputs) > 1:
        return [_of_pairs(call, work, inputs, places)]
    items = read_members(call, work, inputs[0])
    shape = (len(items), *items[0].values.shape[:-1], 1)
    own = len(shape) - 2 if call.pool is None else pooled_axis(call.pool, -1, shape)
    numbers = places((*shape[:own], *shape[own + 1 : -1], shape[own], 1), 0)
    if work.pools and own == 0:
        return _pooled(work, items, numbers)

    groups: dict[Any, list[int]] = {}
    for index, item in enumerate(items):
        groups.setdefault((item.values.shape, item.values.dtype), []).append(index)
    batches = []
    for rows in groups.values():
        data = stack([items[row] for row in rows]).viewed(lambda a: np.moveaxis(a, own, -2))
        batches.append(work.given(data, None if numbers is None else numbers[rows]))
    _check(work, [[batch] for batch in batches])
    if work.refuses_gaps:
        refuse_gaps(work, items)
    found = [work.fields([batch]) for batch in batches]
    order = np.argsort(np.concatenate(list(groups.values())))
    return [np.concatenate(field)[order] for field in zip(*found, strict=True)]


def _check(work: Work, batches: Sequence[Sequence[Given]]) -> None:
    """The limits hold for all batches together."""
    seconds = size = 0.0
    for given in (own for inputs in batches for own in inputs):
        layout = work.check(given)
        seconds += layout.seconds
        size += math.prod(given.batch) * layout.rows * sum(w or 1 for _, w in layout.fields)
    require_hours(seconds / 3600, "this batch", "Use fewer or shorter series")
    require_memory(24 * size, "the results of this batch")


def refuse_gaps(work: Work, items: list[Input]) -> None:
    """Names the series by its place in the caller's batch, which its group does not tell."""
    for index, item in enumerate(items):
        if item.missing.any():
            lone = work._replace(pools=False)
            corner = (index, *[0] * (item.values.ndim - 1))
            lone.fields([lone.given(item.viewed(lambda a: a[np.newaxis]))], corner)


def _pooled(work: Work, items: list[Input], places: Any) -> list[NDArray[Any]]:
    """The counts of all items added up. The shorter ones are filled up with missing points."""
    extent = work.request.extent
    if not isinstance(extent, Whole):
        raise ValueError("segments cannot be pooled over series of unequal lengths")
    if work.refuses_gaps:
        refuse_gaps(work, items)
    length = max(item.values.shape[-1] for item in items)
    require_memory(20 * length * len(items) * math.prod(items[0].values.shape[:-1]), "pooling x")

    def filled(item: Input) -> Input:
        widths = [(0, 0)] * (item.values.ndim - 1) + [(0, length - item.values.shape[-1])]
        # Where a gap voids the result, the series loses all its points, and so has too few.
        is_void = item.missing.any(-1, keepdims=True) & (not extent.omit)
        mask = np.pad(item.missing | is_void, widths, constant_values=True)
        return Input(np.pad(item.values, widths), mask)

    data = stack([filled(item) for item in items]).viewed(lambda a: np.moveaxis(a, 0, -2))
    least = extent.min_samples if extent.omit else max(extent.min_samples or 0, 1)
    own = work._replace(
        request=work.request._replace(extent=Whole(True, least)), refuses_gaps=False
    )
    return own.fields([own.given(data, places)])


def _of_pairs(
    call: Call, work: Work, inputs: list[Any], places: Callable[[Sequence[int], int], Any]
) -> NDArray[Any]:
    """Pairs the items of two batches, or each item of one with a single series."""
    sides = []
    for side, x in enumerate(inputs):
        try:
            data = read(x, call.axis, work.value_use)
            data = data if data.values.ndim > 1 else data.viewed(lambda a: a[np.newaxis])
            items = [data.viewed(itemgetter(row)) for row in range(len(data.values))]
        except UnequalLengthsError:
            items = read_members(call, work, x)
        numbers = places((len(items), *items[0].values.shape), side)
        sides.append(
            [
                work.given(own, None if numbers is None else numbers[i])
                for i, own in enumerate(items)
            ]
        )
    count = max(map(len, sides))
    if any(len(own) not in (1, count) for own in sides):
        raise ValueError(
            f"the batches of x and y must broadcast, got {len(sides[0])} and {len(sides[1])} series"
        )
    pairs = [[own[row % len(own)] for own in sides] for row in range(count)]
    _check(work, pairs)
    return np.stack([work.fields(pair)[0] for pair in pairs])
