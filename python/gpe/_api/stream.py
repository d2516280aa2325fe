"""Rolling GPE and PE of live data. `gpe.Stream` is this class with its generated constructor."""

import itertools
import math
import threading
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpe import _gpe
from gpe._input.axes import warn_of_last_axis
from gpe._input.data import PLAIN, Input, ValueUse
from gpe._input.reader import read
from gpe._spec import objects
from gpe._spec.checks import as_int, integer, warn
from gpe._spec.request import Amplitude, Measure, Rolling, Subsets, Tuples

#: The version of what `Stream.__getstate__` returns. Every earlier one must stay readable.
#: Format 2 adds the settings `delay`, `weighted`, `balance` and `pool`.
FORMAT = 2

#: The types whose every value a float64 holds.
_FLOATS = frozenset({float, np.float64, np.float32, np.int32, np.int16, np.uint16})
#: A first block with this many rows, and with at most half as many columns, is likely transposed.
_MANY_ROWS = 10

#: A number for each update, by which it can be taken back.
_tickets = itertools.count()


class _Started(NamedTuple):
    """What the first update that succeeds fixes."""

    core: _gpe.Stream
    #: Of the channels.
    shape: tuple[int, ...]
    #: Of times, or `None` for numbers.
    unit: str | None
    #: The ticket of that update.
    ticket: int | None = None


class StreamBase:
    def _set_up(self, arguments: dict[str, Any]) -> None:
        call = objects.Stream(arguments)
        # A stream has no times, so the error must not advise a duration.
        as_int("window", call.window)
        self._request = call.request()
        self._query = self._request.checked()
        self._pool = None if call.pool is None else integer("pool", call.pool, 0, 63)
        self._channels = None if call.channels is None else integer("channels", call.channels, 1)
        # A signal handler can come back to it on the same thread, and the core then says so.
        self._lock = threading.RLock()
        self._started: _Started | None = None

    @overload
    def update(self, values: float) -> float: ...
    @overload
    def update(self, values: ArrayLike) -> NDArray[np.float64]: ...
    def update(self, values: Any) -> Any:
        """Take the next `values`, and return one result for each, in the same shape.

        If it raises, even for Ctrl-C, the stream is as it was before.
        """
        ticket, started, kind = next(_tickets), self._started, type(values)
        try:
            if started is not None and not started.shape and started.unit is None:
                if kind in _FLOATS or (kind in (int, np.int64) and -(2**53) <= values <= 2**53):
                    return started.core.push(values, ticket)
                if kind is np.ndarray and values.ndim == 1 and values.dtype in PLAIN:
                    return started.core.update((values, None), ticket)
            return self._update(values, ticket)
        except BaseException:
            # A signal can be handled after the core has finished, and before this returns.
            if (started := self._started) is not None:
                started.core.undo(ticket)
                self._started = None if started.ticket == ticket else started
            raise

    def _update(self, values: Any, ticket: int) -> Any:
        is_array = (
            np.iterable(values) or hasattr(values, "__array__") or hasattr(values, "get_data")
        )
        is_single = not is_array or getattr(values, "shape", None) == ()
        if is_single:
            values = np.ma.atleast_1d(values) if np.ma.isMaskedArray(values) else np.array([values])
        if type(values) is not np.ndarray:
            warn_of_last_axis(values, "For a channel in each column, pass the list of its columns")
        data = read(values, use=ValueUse.SIZES)
        shape = data.values.shape
        if self._channels is not None and len(shape) == 1:
            data = data.viewed(lambda a: a[:, None])
        with self._lock:
            results = self._feed(data, ticket)
        if self._pool is not None:
            shape = shape[: self._pool] + shape[self._pool + 1 :]
        return float(results[0]) if is_single or not shape else results.reshape(shape)

    def _feed(self, data: Input, ticket: int) -> NDArray[np.float64]:
        started, dtype = self._started, data.values.dtype
        shape, length = data.values.shape[:-1], data.values.shape[-1]
        self._check_channels(shape, length)
        if (pool := self._pool) is not None:
            integer("pool", pool, 0, len(shape) - 1, f"the channels have the shape {shape}")
            data = data.viewed(lambda a: np.moveaxis(a, pool, -2))
        if not length:
            return np.empty(0)
        unit = dtype.name if dtype.kind in "mM" else None
        if started is None:
            core = self._new_core(shape, 0, np.empty(0), [])
            results = core.update(data, ticket)
            self._started = _Started(core, shape, unit, ticket)
            return results
        if unit != started.unit and not (data.mask is not None and data.mask.all()):
            raise TypeError(f"values must be {started.unit or 'numbers'} as before, got {dtype}")
        return started.core.update(data, ticket)

    def _check_channels(self, shape: tuple[int, ...], length: int) -> None:
        known = self._started.shape if self._started else self._channels and (self._channels,)
        expected = shape if known is None else known
        if shape != expected or 0 in shape:
            advice = ". Time must be the last axis: transpose them" if (length,) == expected else ""
            raise ValueError(
                f"values must have the channels {expected or 'of a single series'} "
                f"before their time axis, and at least one; got {shape}{advice}"
            )
        if known is None and len(shape) == 1 and shape[0] >= max(_MANY_ROWS, 2 * length) and length:
            warn(
                f"this block is read as {shape[0]} channels of {length} values. If each row is "
                f"a sample, transpose it. Otherwise pass channels={shape[0]} to the Stream"
            )

    def _new_core(
        self, shape: tuple[int, ...], origin: int, last: NDArray[Any], fingerprints: list[int]
    ) -> _gpe.Stream:
        pooled = 1 if self._pool is None else shape[self._pool]
        return _gpe.Stream(self._query, (math.prod(shape), pooled), origin, last, fingerprints)

    def _settings(self) -> dict[str, Any]:
        """The arguments that make a stream like this one."""
        ((space, (measure,), *_),), rolling, seed, is_independent = self._request
        assert isinstance(space, Subsets | Tuples)
        assert isinstance(measure, Measure)
        assert isinstance(rolling, Rolling)
        settings = {"k": space.order, "window": rolling.window, "min_samples": rolling.min_samples}
        own: dict[str, Any] = {
            "span": None,
            "delay": None,
            "weighted": False,
            "balance": objects.Stream.balance,
        }
        if isinstance(space, Subsets):
            own["span"] = space.span
        else:
            own["delay"] = list(space.delays.content) if space.delays.content else "all"
            if isinstance(space.weighting, Amplitude):
                own |= {"weighted": "amplitude", "balance": space.weighting.balance}
            elif space.weighting is not None:
                own["weighted"] = space.weighting.name
        ties = "time" if seed is None else "independent" if is_independent else "random"
        return {
            **settings,
            **own,
            "channels": self._channels,
            "pool": self._pool,
            "measure": measure.kind,
            "q": measure.q,
            "normalize": measure.normalize,
            "base": measure.base,
            "ties": "equal" if isinstance(space, Tuples) and space.keeps_ties else ties,
            "seed": seed,
        }

    def __repr__(self) -> str:
        return f"gpe.Stream({', '.join(f'{k}={v!r}' for k, v in self._settings().items())})"

    def __getstate__(self) -> dict[str, Any]:
        """The settings and the last whole history, in plain Python types. It takes no lock."""
        state: dict[str, Any] = {"format": FORMAT, "settings": self._settings(), "history": None}
        if (started := self._started) is not None:
            position, last, fingerprints = started.core.history()
            state["history"] = {
                "shape": started.shape,
                "unit": started.unit,
                "position": position,
                "last": last.astype("<f8").tobytes(),
                "size": last.nbytes,
                "fingerprints": fingerprints,
            }
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state.get("format") not in range(1, FORMAT + 1):
            raise ValueError(
                f"this Stream was saved in format {state.get('format')!r}, and this release reads "
                f"formats up to {FORMAT}; upgrade gpe"
            )
        # The settings that an earlier format lacks have their defaults.
        self._set_up(state["settings"])
        if history := state["history"]:
            shape, size = tuple(history["shape"]), len(history["last"])
            if not size or size % 16 or size != history.get("size", size):
                raise ValueError(f"the saved history is damaged: it cannot have {size} bytes")
            self._check_channels(shape, 0)
            last = np.frombuffer(history["last"], "<f8").astype(float)
            core = self._new_core(shape, history["position"], last, history.get("fingerprints", []))
            self._started = _Started(core, shape, history["unit"])
