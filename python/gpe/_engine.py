"""Runs a request on an array in memory, and shapes the result."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpe import _gpe
from gpe._config import task_settings
from gpe._guides import Guide
from gpe._input import Input, Need
from gpe._progress import Progress
from gpe._request import Request


class Given(NamedTuple):
    """What a request is run on."""

    #: With time last, and any series that are pooled on the axis before.
    data: Input
    guides: Sequence[Guide] = ()
    #: How many those are, or 0 if there is no such axis.
    pooled: int = 0
    #: The position of the first point in a longer series.
    origin: int = 0
    #: For padded windows: how many first points are only context, and get no result.
    skip: int = 0

    @property
    def batch(self) -> tuple[int, ...]:
        """The shape of the series that have results."""
        return self.data.values.shape[: -2 if self.pooled else -1]


def need(request: Request) -> Need:
    """Whether `request` needs the sizes of the values, for weights or for means."""
    found = Need.ORDER
    for part in request.parts:
        if part["space"].get("tuples", {}).get("weighting"):
            return Need.SIZES
        found = Need.SUMS if part["scale"] != 1 else found
    return found


def run(
    query: _gpe.Query, given: Given, out: NDArray[np.float64] | None = None
) -> list[NDArray[Any]]:
    """Each field of the result, shaped as the batch, then its rows, then for counts their outcomes.

    The counts of a window without a result are -1.
    """
    with Progress() as progress:
        rows, layouts, arrays = _gpe.compute(query, given, out, task_settings.get(), progress)
    shape, fields = (*given.batch, rows), []
    for (dtype, width), words in zip(layouts, arrays, strict=True):
        flat = words if dtype == "f8" else words.view(dtype)
        if dtype == "u8":
            flat = (flat[1::2].view(np.int64).astype(object) << 64) + flat[::2].astype(object)
        fields.append(flat.reshape(shape if width is None else (*shape, width)))
    return fields


def run_one(request: Request, data: Input) -> NDArray[Any]:
    """The only field of a request without guides."""
    return run(request.checked(), Given(data))[0]


def with_nan(counts: NDArray[Any], void: NDArray[np.bool_], dtype: Any = object) -> NDArray[Any]:
    """`counts`, where the profiles that are `void` are NaN. Only then their type is `dtype`."""
    if not void.any():
        return counts
    counts = counts.astype(dtype)
    counts[void] = np.nan
    return counts


def refuse_gaps(data: Input, corner: Sequence[int] = (), within: Any = None) -> None:
    """Raises for the first missing point, if there is one `within` any of these pairs of bounds.

    If the batch is a chunk of a larger one, `corner` is the place of its first series in that.
    """
    if within is not None:
        length = data.values.shape[-1]
        starts, stops = (np.bincount(own, minlength=length + 1) for own in within)
        gaps = data.values != data.values
        gaps = gaps if data.mask is None else gaps | data.mask
        inside = np.cumsum(starts - stops)[:length] > 0
        data = Input(np.broadcast_to(False, gaps.shape), gaps & inside)
    if found := _gpe.first_missing(data):
        batch = data.values.shape[:-1]
        place = np.add(np.unravel_index(found[0], batch), corner or 0).tolist() if batch else []
        series = f" of series {tuple(place)}" if batch else ""
        raise ValueError(
            f"x has a missing value at position {found[1]}{series}, and nan_policy='raise'; "
            "pass nan_policy='omit' to count the points that are present"
        )


def block(request: Request, rows: range) -> tuple[slice, int, int]:
    """For `rows` of a result over fixed windows: the points they need, the origin, and the skip.

    The result of those points may have further rows after them.
    """
    rolling = request.extent["rolling"]
    window, stride = rolling["window"], rolling["stride"]
    if rolling["pad"] or rolling["center"]:
        start, ahead = max(rows.start - window, 0), window // 2 if rolling["center"] else 0
        return slice(start, rows.stop + ahead), start, rows.start - start
    start, closed_left = rows.start * stride, rolling["closed"] in ("left", "both")
    return slice(start, (rows.stop - 1) * stride + window + closed_left), start, 0
