"""How a call would be counted, and what it would cost."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from gpe import _gpe
from gpe._generated import functions as public
from gpe._input.data import Input, UnequalLengthsError
from gpe._run.arranged import arranged
from gpe._run.given import Given
from gpe._run.pairs import compared, paired
from gpe._run.runner import Job, load, prepare, shape_of
from gpe._spec import functions
from gpe._spec.request import snake_case


@dataclass(frozen=True, repr=False)
class Explanation:
    """The result of `explain`. Printed, it shows its fields.

    Attributes
    ----------
    counters : tuple of str
        The algorithms that would count, each named once.
    threads : int
        The most threads that they would keep busy.
    seconds : float
        The estimated time on one thread, which `gpe.config` limits by ``max_hours``.
    bytes : float
        The estimated memory with the result, which it limits by ``max_bytes``.
    """

    counters: tuple[str, ...]
    threads: int
    seconds: float
    bytes: float

    __module__ = "gpe"

    def __repr__(self) -> str:
        time = _rounded(self.seconds, {"hours": 3600, "minutes": 60, "s": 1, "ms": 1e-3})
        return (
            f"counter: {'; '.join(self.counters) or 'none, since there is no window to count'}\n"
            f"threads: {self.threads}\n"
            f"time:    about {time} on one thread\n"
            f"memory:  about {_rounded(self.bytes, {'GB': 1e9, 'MB': 1e6, 'kB': 1e3})}"
        )


def _rounded(value: float, units: dict[str, float]) -> str:
    """With two digits, in the first of `units` that it fills, or else in the last."""
    name = next((name for name, size in units.items() if value >= size), list(units)[-1])
    return f"{float(f'{value / units[name]:.2g}'):g} {name}"


def explain(function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Explanation:
    """Say how a call would be counted and what it would cost, without running it.

    A call that passes the limits of `gpe.config` is explained too. The time is from counts of
    operations, so it tells a second from an hour, and is no benchmark. A Dask array is explained as
    if it were in memory.

    Parameters
    ----------
    function : callable
        A function of `gpe` that counts once, such as `gpe.rolling` or `gpe.features`.
    *arguments : any
        The positional arguments that it would be called with.
    **options : any
        Its keyword arguments.

    Returns
    -------
    Explanation
        With ``counters``, ``threads``, ``seconds`` and ``bytes``.

    Examples
    --------
    >>> gpe.explain(gpe.rolling, np.zeros(1_000_000), k=5, window=300)
    counter: roles
    threads: ...
    time:    about ... s on one thread
    memory:  about ... MB
    """
    name = getattr(function, "__name__", "")
    if name not in public.__all__ or function is not getattr(public, name):
        raise TypeError(
            f"function must be one of gpe's {', '.join(public.__all__)}; got {function!r}"
        )
    bound = inspect.signature(function).bind(*arguments, **options)
    bound.apply_defaults()
    classes: list[Any] = [own for own in vars(functions).values() if isinstance(own, type)]
    declared = next(own for own in classes if snake_case(own) == name)
    call, x = arranged(declared(dict(bound.arguments)), bound.args[0])
    job = prepare(call)
    inputs = [_given(job, own) for own in ([x, call.y] if "y" in call.required else [x])]
    if len(inputs) == 2 and not job.work.is_joint:
        parts, seconds, size = _gpe.explain_distances(job.query, *compared(*inputs))
    else:
        given = paired(*inputs) if job.work.is_joint else inputs[0]
        parts, seconds, size = _gpe.explain(job.query, given, call.out is None)
    counters = dict.fromkeys(name for algorithms, _ in parts for name in algorithms)
    return Explanation(tuple(counters), max(threads for _, threads in parts), seconds, size)


def _given(job: Job, x: Any) -> Given:
    try:
        data = load(job, x)
    except UnequalLengthsError:
        raise ValueError("explain takes series of one length; pass the longest by itself") from None
    is_lazy = not isinstance(data, Input)
    return job.work.given(Input(np.broadcast_to(0.0, shape_of(data)), None) if is_lazy else data)
