"""Rolling GPE of live data."""

import math
import threading
from dataclasses import replace
from typing import Any, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpe import _gpe
from gpe._checks import integer
from gpe._input import Input, Need, read, warn_of_frame
from gpe._request import MeasureOptions, subsets

#: The version of what `Stream.__getstate__` returns. Every earlier one must stay readable.
FORMAT = 1

#: The types whose every value a float64 holds.
_FLOATS = frozenset({float, np.float64, np.float32, np.int32, np.int16, np.uint16})


class Stream:
    """Rolling global permutation entropy of data that arrives a value or a block at a time.

    However the data is cut, the results are the bits of ``rolling(..., pad=True)``. Memory does not
    grow with the data, and a stream can be pickled and resumed.

    Parameters
    ----------
    k, window, min_samples, span, **options
        As for `rolling`.
    channels : int, optional
        The number of channels. With it, a one-dimensional update is one value for each channel.
        Without it, time is the last axis, and the first update fixes the shape of the others.

    Examples
    --------
    >>> stream = gpe.Stream(k=3, window=4)
    >>> stream.update([1, 2, 3, 4])
    array([nan, nan, nan,  0.])
    >>> round(stream.update(0), 3)
    0.314
    """

    def __init__(
        self,
        k: int,
        window: int,
        *,
        min_samples: int | None = None,
        span: int | None = None,
        channels: int | None = None,
        **options: Unpack[MeasureOptions],
    ) -> None:
        self._request = subsets(k, span).windowed(window, 1, min_samples).measured(options)
        self._channels = None if channels is None else integer("channels", channels, 1)
        self._lock = threading.Lock()
        # The first update that succeeds fixes the batch shape, and the unit of times.
        self._core: _gpe.Stream | None = None
        self._shape: tuple[int, ...] = ()
        self._unit: str | None = None
        self._takes_floats = False

    @overload
    def update(self, values: float) -> float: ...
    @overload
    def update(self, values: ArrayLike) -> NDArray[np.float64]: ...
    def update(self, values: Any) -> Any:
        """Take the next values, and return one result for each, in the same shape.

        If it raises, the stream is as it was before.
        """
        kind = type(values)
        is_float = kind in _FLOATS or (kind in (int, np.int64) and -(2**53) <= values <= 2**53)
        if is_float and self._takes_floats and self._core:
            return self._core.push(values)
        is_array = np.iterable(values) or hasattr(values, "__array__")
        is_single = not is_array or getattr(values, "shape", None) == ()
        if is_single:
            values = np.ma.atleast_1d(values) if np.ma.isMaskedArray(values) else np.array([values])
        if kind is not np.ndarray:
            warn_of_frame(values, "For a channel in each column, pass the list of its columns")
        data = read(values, need=Need.SIZES)
        shape = data.values.shape
        if self._channels is not None and len(shape) == 1:
            data = data.viewed(lambda a: a[:, None])
        with self._lock:
            results = self._feed(data)
        return float(results[0]) if is_single else results.reshape(shape)

    def _feed(self, data: Input) -> NDArray[np.float64]:
        shape, dtype = data.values.shape[:-1], data.values.dtype
        expected = self._shape if self._core else (self._channels,) if self._channels else shape
        if shape != expected or 0 in shape:
            raise ValueError(
                f"values must have the channels {expected or 'of a single series'} "
                f"before their time axis, and at least one; got {shape}"
            )
        if not data.values.shape[-1]:
            return np.empty(0)
        unit = dtype.name if dtype.kind in "mM" else None
        if self._core and unit != self._unit and not (data.mask is not None and data.mask.all()):
            raise TypeError(f"values must be {self._unit or 'numbers'} as before, got {dtype}")
        if self._core:
            return self._core.update(data)
        core = _gpe.Stream(self._request.pickled(), math.prod(shape), np.empty(0))
        results = core.update(data)
        self._start(core, shape, unit)
        return results

    def _start(self, core: _gpe.Stream, shape: tuple[int, ...], unit: str | None) -> None:
        self._core, self._shape, self._unit = core, shape, unit
        self._takes_floats = shape == () and unit is None

    def _settings(self) -> dict[str, Any]:
        """The arguments that make a stream like this one."""
        request = self._request
        rolling, measure, seed = request.extent["rolling"], request.measure or {}, request.tie_seed
        return {
            "k": request.order,
            "window": rolling["window"],
            "min_samples": rolling["min_samples"],
            "span": request.counted["global"]["span"],
            "channels": self._channels,
            "measure": measure["kind"],
            "q": measure["q"] if measure["kind"] in ("renyi", "tsallis") else None,
            "normalize": measure["normalize"],
            "base": measure["base"],
            "ties": "time" if seed is None else "random",
            "seed": seed,
        }

    def __repr__(self) -> str:
        return f"gpe.Stream({', '.join(f'{k}={v!r}' for k, v in self._settings().items())})"

    def __getstate__(self) -> dict[str, Any]:
        """The settings and the last values, in plain Python types."""
        with self._lock:
            state = {"format": FORMAT, "settings": self._settings(), "history": None}
            if self._core:
                position, last = self._core.state()
                state["history"] = {
                    "shape": self._shape,
                    "unit": self._unit,
                    "position": position,
                    "last": last.astype("<f8").tobytes(),
                }
            return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state.get("format") != FORMAT:
            raise ValueError(
                f"this Stream was saved in format {state.get('format')!r}, and this release reads "
                f"format {FORMAT}; upgrade gpe"
            )
        Stream.__init__(self, **state["settings"])
        if history := state["history"]:
            request = replace(self._request, origin=history["position"]).pickled()
            shape, last = (
                tuple(history["shape"]),
                np.frombuffer(history["last"], "<f8").astype(float),
            )
            self._start(_gpe.Stream(request, math.prod(shape), last), shape, history["unit"])


# Pickles name the class by its public path, which stays wherever the code moves.
Stream.__module__ = "gpe"
