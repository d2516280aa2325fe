"""Writes a rolling measure into the caller's array, which may be larger than memory."""

import os
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpe._input.axes import result_axis
from gpe._input.containers import is_dask
from gpe._run.engine import compute
from gpe._run.runner import Job, load

#: The results computed at once for an `out` that cannot be written in place.
BLOCK = 2**21


def fill(job: Job, x: Any, out: Any) -> None:
    if is_dask(x):
        raise TypeError("out cannot take a lazy result; write it with dask.array.store")
    data, work = load(job, x), job.work
    given, query = work.given(data, job.places(data.values.shape)), job.query
    axis = result_axis(job.call.axis, job.call.pool, len(given.batch) + 1)
    rows = work.check(given, is_stored=False).rows
    shape = (*given.batch[:axis], rows, *given.batch[axis:])
    if not isinstance(out, np.ndarray) or np.ma.isMaskedArray(out) or out.dtype != np.float64:
        raise TypeError(f"out must be a float64 array, got {getattr(out, 'dtype', type(out))}")
    if out.shape != shape:
        raise ValueError(f"out must have the result's shape {shape}, got {out.shape}")
    if not out.flags.writeable:
        raise ValueError("out must be writable, got a read-only array")
    times = {"by": job.index_columns.by, "at": job.index_columns.moments}
    for name, arrays in {"x": data, **{n: own.data for n, own in times.items() if own}}.items():
        if any(_overlap(out, array) for array in arrays if array is not None):
            raise ValueError(f"out must not overlap {name}, which it would overwrite")

    target, length = np.moveaxis(out, axis, -1), data.values.shape[-1]
    if target.flags.c_contiguous and target.flags.aligned:
        compute(query, given, target.reshape(-1))
        return
    chunks = query.chunks([*range(0, length, max(BLOCK * length // max(out.size, 1), 1)), length])
    if chunks is None:
        target[...] = compute(query, given)[0]
    for first, end, start, stop, skip in chunks or ():
        part = work.given(data.viewed(itemgetter((..., slice(start, stop)))), None, start, skip)
        target[..., first:end] = compute(query, part)[0][..., : end - first]


def _overlap(out: NDArray[Any], array: NDArray[Any]) -> bool:
    """Whether the two may share memory, or map the same bytes of one file."""
    if np.may_share_memory(out, array):
        return True
    (ours, written), (theirs, read) = _mapped(out), _mapped(array)
    if ours is None or theirs is None or ours.mode == "c":
        return False
    paths = [ours.filename, theirs.filename]
    is_same = os.path.samefile(*paths) if all(map(os.path.exists, paths)) else paths[0] == paths[1]
    return is_same and max(written.start, read.start) < min(written.stop, read.stop)


def _mapped(array: NDArray[Any]) -> tuple[Any, range]:
    """The memory map of a file that `array` is a view of, if any, and its bytes in the file."""
    whole: Any = array
    while isinstance(whole.base, np.ndarray):
        whole = whole.base
    if not isinstance(whole, np.memmap) or whole.filename is None or not array.size:
        return None, range(0)
    reaches = [(size - 1) * step for size, step in zip(array.shape, array.strides, strict=True)]
    first = whole.offset + array.ctypes.data - whole.ctypes.data
    back, forth = sum(min(own, 0) for own in reaches), sum(max(own, 0) for own in reaches)
    return whole, range(first + back, first + forth + array.itemsize)
