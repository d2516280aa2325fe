"""Input that is no series, laid out as one. Its shape is part of what the core is asked."""

from typing import Any

import numpy as np

from gpe._input.axes import time_axis
from gpe._input.containers import is_dask, unwrap
from gpe._input.reader import read
from gpe._run.runner import shape_of
from gpe._settings import require_memory
from gpe._spec.call import Call
from gpe._spec.checks import warn
from gpe._spec.options import DEFAULT_AXIS


def arranged(call: Call, x: Any) -> tuple[Call, Any]:
    """The call and its input, as the runner takes them."""
    arrange = {"image": _image, "counts": _counts}.get(call.required[0])
    return (call, x) if arrange is None else arrange(call, x)


def _image(call: Call, image: Any) -> tuple[Call, Any]:
    """The rows of each image, end to end."""
    stack: Any = image if is_dask(image) else read(image)
    sizes, pool = shape_of(stack), call.pool
    if len(sizes) < 2:
        raise ValueError(f"image must have rows and columns, got the shape {sizes}")
    *batch, rows, columns = sizes
    if pool is not None and pool not in (*range(len(batch)), *range(-len(sizes), -2)):
        raise ValueError(f"pool must be an axis before the rows and columns, got {pool!r}")
    if batch and columns in (3, 4) and min(batch[-1], rows) > 4 and call.dim is None:
        warn(
            f"an image of the shape {sizes} looks like one with {columns} colours, and is read as "
            f"{batch[-1]} images of {columns} columns. Move the colours to the front, as with "
            "np.moveaxis(image, -1, 0)"
        )
    pool = None if pool is None else pool % len(sizes)
    call = call.replace(width=columns, pool=pool, axis=DEFAULT_AXIS)
    if is_dask(image):
        return call, stack.rechunk({-1: -1}).reshape(*batch, rows * columns)
    if not stack.values.flags.c_contiguous:
        require_memory(stack.values.nbytes, "putting the pixels of image in order")
    return call, stack.viewed(lambda a: a.reshape(*batch, rows * columns))


def _counts(call: Call, counts: Any) -> tuple[Call, Any]:
    """Each profile is a series with a point for each outcome."""
    if is_dask(counts):
        checked = counts.map_blocks(_checked_counts, dtype=float)
    else:
        checked = _checked_counts(counts)
    axis = time_axis(call.axis, checked.ndim)
    return call.replace(width=checked.shape[axis]), checked


def _checked_counts(counts: Any) -> Any:
    """As floats, which is how the core measures even exact counts."""
    values, mask = unwrap(counts)
    if values.dtype.kind not in "biufO":
        raise TypeError(f"counts must be real numbers, got dtype {values.dtype}")
    require_memory(16 * values.size, "reading the counts")
    floats = np.where(False if mask is None else mask, np.nan, values.astype(float))
    if (wrong := floats[(floats < 0) | np.isinf(floats)]).size:
        raise ValueError(f"counts must be finite and not negative, got {wrong[0]}")
    return floats
