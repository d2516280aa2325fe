"""The settings of the process: threads, limits and the progress bar."""

import math
import os
from contextvars import ContextVar
from types import EllipsisType
from typing import Self

from gpe import _gpe
from gpe._spec.checks import flag, integer, real

#: Whether long calls show a bar, or `None` to decide by where the output goes.
progress_setting: bool | None = None

#: Threads, hours and bytes, each `None` where it is left to the default.
Chosen = tuple[int | None, float | None, float | None]

#: What a task of a graph brings along. It goes before the settings of the process that runs it.
task_settings: ContextVar[Chosen] = ContextVar("task_settings", default=(None, None, None))

if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_gpe.forget_machine)


class config:
    """Change settings for the whole process: for good, or for a ``with`` block.

    An argument that is left out keeps its value, and ``None`` restores its default. Each call
    also looks again at the cores, memory and environment variables that the process has.

    Parameters
    ----------
    threads : int
        The most threads that a call uses. Default: all cores. ``GPE_NUM_THREADS`` caps it.
    progress : bool
        Whether a call shows a progress bar after two seconds. Default: on a terminal or in a
        notebook, but not in a pipe.
    max_hours : float
        A call whose operation count suggests more hours on one core raises `LimitError`.
        Default: 1.
    max_bytes : float
        So does a call that needs more memory. Default: half of what the process can have.

    Attributes
    ----------
    threads, progress, max_hours, max_bytes
        The values in effect once the change is made.
    simd : str
        The instruction set in use. ``GPE_SIMD`` caps it.

    Examples
    --------
    >>> with gpe.config(threads=1, max_hours=24) as settings:
    ...     settings.threads
    1
    >>> gpe.config().max_hours
    1.0
    """

    def __init__(
        self,
        *,
        threads: int | EllipsisType | None = ...,
        progress: bool | EllipsisType | None = ...,
        max_hours: float | EllipsisType | None = ...,
        max_bytes: float | EllipsisType | None = ...,
    ) -> None:
        self._before = (_gpe.chosen(), progress_setting)
        (new_threads, hours, size), self.progress = self._before
        if threads is not ...:
            new_threads = None if threads is None else integer("threads", threads, 1)
        if progress is not ...:
            self.progress = None if progress is None else flag("progress", progress)
        if max_hours is not ...:
            hours = None if max_hours is None else _positive("max_hours", max_hours)
        if max_bytes is not ...:
            size = None if max_bytes is None else _positive("max_bytes", max_bytes)
        _gpe.forget_machine()
        _apply((new_threads, hours, size), self.progress)
        self.simd, self.threads, self.max_hours, self.max_bytes = _gpe.in_effect()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        _apply(*self._before)

    def __repr__(self) -> str:
        names = ("threads", "progress", "max_hours", "max_bytes")
        return f"gpe.config({', '.join(f'{name}={getattr(self, name)}' for name in names)})"


def _apply(chosen: Chosen, progress: bool | None) -> None:
    global progress_setting
    _gpe.choose(chosen)
    progress_setting = progress


def _positive(name: str, value: float) -> float:
    if not 0 < real(name, value) <= math.inf:
        raise ValueError(f"{name} must be above 0, got {value}")
    return float(value)


def require_memory(size: float, purpose: str) -> None:
    """Raises `LimitError` if `purpose` may not take `size` bytes."""
    limit = task_settings.get()[2] or _gpe.in_effect()[3]
    if size > limit:
        raise _gpe.LimitError(
            f"{purpose} needs about {size / 1e9:.3g} GB of memory, above max_bytes={limit:.0f}. "
            "Use less data at a time, or lift the limit with gpe.config(max_bytes=...)"
        )


def require_hours(hours: float, purpose: str, advice: str) -> None:
    """Raises `LimitError` if `purpose` may not take so many `hours` on one core."""
    limit = task_settings.get()[1] or _gpe.in_effect()[2]
    if hours > limit:
        raise _gpe.LimitError(
            f"{purpose} needs over {hours:.3g} hours on one core, above max_hours={limit:g}. "
            f"{advice}, or lift the limit with gpe.config(max_hours=...)"
        )
