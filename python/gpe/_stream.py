"""Rolling GPE and PE of live data."""

import math
import threading
from typing import Any, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpe import _extents, _gpe, _request
from gpe._checks import integer
from gpe._input import PLAIN, Input, Need, read, warn_of_frame
from gpe._options import Delay, MeasureOptions, Weighted

#: The version of what `Stream.__getstate__` returns. Every earlier one must stay readable.
#: Format 2 adds the settings `delay`, `weighted`, `balance` and `pool`.
FORMAT = 2

#: The types whose every value a float64 holds.
_FLOATS = frozenset({float, np.float64, np.float32, np.int32, np.int16, np.uint16})


class Stream:
    """Rolling GPE or PE of data that arrives a value or a block at a time.

    However the data is cut, the results are the bits of `rolling` or `rolling_pe` with
    ``pad=True``. Memory does not grow with the data, and a stream can be pickled and resumed.

    Parameters
    ----------
    k, window, min_samples, span, **options
        As for `rolling`.
    delay : int, sequence of int, or "all", optional
        Give PE with this delay, and not GPE.
    weighted, balance
        As for `rolling_pe`. They need a `delay`.
    channels : int, optional
        The number of channels. With it, a one-dimensional update is one value for each channel.
        Without it, time is the last axis, and the first update fixes the shape of the others.
    pool : int, optional
        An axis of channels, from 0, whose counts are added up. Results lack that axis.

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
        delay: Delay | None = None,
        weighted: Weighted = False,
        balance: float = 0.5,
        channels: int | None = None,
        pool: int | None = None,
        **options: Unpack[MeasureOptions],
    ) -> None:
        _request.only(options, MeasureOptions)
        space = _request.subsets_or_tuples(k, span, delay)
        if weighted is not False or balance != 0.5:
            if delay is None and _request.weight_name(weighted):
                raise ValueError(f"weighted={weighted!r} is for PE, so it needs a delay such as 1")
            weights = _request.tuples(k, 1, weighted, balance)["tuples"]["weighting"]
            space = space if delay is None else {"tuples": space["tuples"] | {"weighting": weights}}
        extent = _extents.fixed(window, 1, min_samples, True, {})
        self._request = _request.measuring(space, extent, options)
        self._query = self._request.checked()
        self._pool = None if pool is None else integer("pool", pool, 0, 63)
        self._channels = None if channels is None else integer("channels", channels, 1)
        self._lock = threading.Lock()
        # The first update that succeeds fixes the batch shape, and the unit of times.
        self._core: _gpe.Stream | None = None
        self._shape: tuple[int, ...] = ()
        self._unit: str | None = None
        self._takes_numbers = False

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
        if self._takes_numbers and self._core:
            if is_float:
                return self._core.push(values)
            if kind is np.ndarray and values.ndim == 1 and values.dtype in PLAIN:
                return self._core.update((values, None))
        is_array = np.iterable(values) or hasattr(values, "__array__")
        is_single = not is_array or getattr(values, "shape", None) == ()
        if is_single:
            values = np.ma.atleast_1d(values) if np.ma.isMaskedArray(values) else np.array([values])
        if kind is not np.ndarray:
            warn_of_frame(values, "For a channel in each column, pass the list of its columns")
        data = read(values, need=Need.SIZES)
        shape = data.values.shape
        is_step = self._channels is not None and len(shape) == 1
        if is_step:
            data = data.viewed(lambda a: a[:, None])
        with self._lock:
            results = self._feed(data)
        if self._pool is not None:
            shape = shape[: self._pool] + shape[self._pool + 1 :]
        return float(results[0]) if is_single or not shape else results.reshape(shape)

    def _feed(self, data: Input) -> NDArray[np.float64]:
        shape, dtype = data.values.shape[:-1], data.values.dtype
        expected = self._shape if self._core else (self._channels,) if self._channels else shape
        if shape != expected or 0 in shape:
            raise ValueError(
                f"values must have the channels {expected or 'of a single series'} "
                f"before their time axis, and at least one; got {shape}"
            )
        if (pool := self._pool) is not None:
            integer("pool", pool, 0, len(shape) - 1, f"the channels have the shape {shape}")
            data = data.viewed(lambda a: np.moveaxis(a, pool, -2))
        if not data.values.shape[-1]:
            return np.empty(0)
        unit = dtype.name if dtype.kind in "mM" else None
        if self._core and unit != self._unit and not (data.mask is not None and data.mask.all()):
            raise TypeError(f"values must be {self._unit or 'numbers'} as before, got {dtype}")
        if self._core:
            return self._core.update(data)
        core = self._new_core(shape, 0, np.empty(0))
        results = core.update(data)
        self._start(core, shape, unit)
        return results

    def _new_core(self, shape: tuple[int, ...], origin: int, last: NDArray[Any]) -> _gpe.Stream:
        pooled = 1 if self._pool is None else shape[self._pool]
        return _gpe.Stream(self._query, (math.prod(shape), pooled), origin, last)

    def _start(self, core: _gpe.Stream, shape: tuple[int, ...], unit: str | None) -> None:
        self._core, self._shape, self._unit = core, shape, unit
        self._takes_numbers = shape == () and unit is None

    def _settings(self) -> dict[str, Any]:
        """The arguments that make a stream like this one."""
        (part,), seed = self._request.parts, self._request.tie_seed
        rolling, measure = self._request.extent["rolling"], part["outputs"][0]["measure"]
        (space,) = part["space"].values()
        delays, weights = space.get("delays"), space.get("weighting") or {}
        return {
            "k": space["order"],
            "window": rolling["window"],
            "min_samples": rolling["min_samples"],
            "span": space.get("span"),
            "delay": delays and delays.get("listed", "all"),
            "weighted": next(iter(weights), False),
            "balance": weights.get("amplitude", {}).get("balance", 0.5),
            "channels": self._channels,
            "pool": self._pool,
            "measure": measure["kind"],
            "q": measure["q"],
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
        if state.get("format") not in range(1, FORMAT + 1):
            raise ValueError(
                f"this Stream was saved in format {state.get('format')!r}, and this release reads "
                f"formats up to {FORMAT}; upgrade gpe"
            )
        # The settings that an earlier format lacks have their defaults.
        Stream.__init__(self, **state["settings"])
        if history := state["history"]:
            shape, last = tuple(history["shape"]), np.frombuffer(history["last"], "<f8")
            core = self._new_core(shape, history["position"], last.astype(float))
            self._start(core, shape, history["unit"])


# Pickles name the class by its public path, which stays wherever the code moves.
Stream.__module__ = "gpe"
