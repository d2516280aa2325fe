"""Arguments become a request for the core. NumPy, Polars, Dask and streams all build it here."""

import math
import os
import pickle
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal, Self, TypeAlias, TypedDict, get_args

import numpy as np

from gpe._checks import choice, flag, integer, integers, real

Method = Literal["auto", "enumerate", "cells", "trees"]
Measure = Literal[
    "shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing"
]
Ties = Literal["time", "random"]
NanPolicy = Literal["propagate", "omit", "raise"]
Delay = int | Iterable[int] | Literal["all"]
# A string, since naming the class would import all of `numpy.random`.
Seed: TypeAlias = "int | np.random.Generator | None"

MAX_ORDER = 7
MAX_PE_ORDER = 16
MAX_PE_PROFILE_ORDER = 10

_METHODS, _MEASURES, _TIES = get_args(Method), get_args(Measure), get_args(Ties)


class TieOptions(TypedDict, total=False):
    """The keyword arguments that every function takes.

    Attributes
    ----------
    ties : {"time", "random"}, default "time"
        Of two equal values the earlier is the smaller, or one draw for each position decides.
    seed : int or numpy.random.Generator, optional
        The seed of the draws for ``ties="random"``, or a generator that gives one. By default each
        call draws a new one.
    """

    ties: Ties
    seed: Seed


class MeasureOptions(TieOptions, total=False):
    """The keyword arguments that every measure takes, beside those of `TieOptions`.

    Attributes
    ----------
    measure : str, default "shannon"
        Or "renyi", "tsallis", "conditional", "complexity", "irreversibility" or "missing".
    q : float, optional
        The order of a Renyi or Tsallis entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result in [0, 1].
    base : float, default 2
        The base of the logarithm when not normalised.
    """

    measure: Measure
    q: float | None
    normalize: bool
    base: float


@dataclass(frozen=True)
class Request:
    """What is counted, over which windows, and what is computed from it."""

    order: int
    counted: dict[str, Any]
    extent: dict[str, Any]
    measure: dict[str, Any] | None = None
    tie_seed: int | None = None
    #: The position of the first point in a longer series.
    origin: int = 0

    def plain(self) -> dict[str, Any]:
        """The fields as the core reads them."""
        return vars(self)

    def pickled(self) -> bytes:
        return pickle.dumps(self.plain(), protocol=4)

    def shortest(self) -> tuple[int, str]:
        """The fewest consecutive points that hold a pattern, and why."""
        delay = max(self.counted.get("delayed", {}).get("delays", {}).get("listed", [1]))
        why = f"k={self.order}" + (f" with delay={delay}" if delay > 1 else "")
        return (self.order - 1) * delay + 1, why

    def measured(self, options: MeasureOptions) -> Self:
        """This request with the measure and ties of `options`."""
        _refuse_unknown(options, MeasureOptions.__optional_keys__)
        return replace(self, measure=_measure(self, options), tie_seed=_tie_seed(options))

    def counting(self, options: TieOptions) -> Self:
        """This request for counts, with the ties of `options`."""
        _refuse_unknown(options, TieOptions.__optional_keys__)
        return replace(self, tie_seed=_tie_seed(options))

    def whole(self, *, omit: bool) -> Self:
        """This request for one window: the whole series."""
        return replace(self, extent={"whole": {"omit": omit}})

    def windowed(
        self,
        window: int,
        stride: int = 1,
        min_samples: int | None = None,
        pad: bool = True,
        center: bool = False,
    ) -> Self:
        """This request for rolling windows."""
        shortest, why = self.shortest()
        window = integer("window", window, shortest, why=f"for {why}")
        if min_samples is not None:
            min_samples = max(
                integer("min_samples", min_samples, 0, window, "the window"), self.order
            )
        rolling = {
            "window": window,
            "stride": integer("stride", stride, 1),
            "min_samples": window if min_samples is None else min_samples,
            "pad": flag("pad", pad),
            "center": flag("center", center),
        }
        return replace(self, extent={"rolling": rolling})

    def with_rolling(self, origin: int = 0, **changes: int) -> Self:
        """This rolling request with some of its checked fields changed."""
        rolling = self.extent["rolling"] | changes
        return replace(self, extent={"rolling": rolling}, origin=origin)


def subsets(k: int, span: int | None = None, method: Method = "auto") -> Request:
    """The request that counts the patterns of all subsets."""
    k = integer("k", k, 2, MAX_ORDER)
    method = choice("method", method, _METHODS)
    if span is not None:
        span = integer("span", span, k, why=f"for k={k}")
        if method == "trees":
            raise ValueError(f"method='trees' cannot count with span={span}; use 'auto' or 'cells'")
    return Request(k, {"global": {"span": span, "method": method}}, {})


def tuples(k: int, delay: Delay, weighted: bool = False) -> Request:
    """The request that measures the patterns of evenly spaced points."""
    k = integer("k", k, 2, MAX_PE_ORDER)
    delays: dict[str, Any]
    if isinstance(delay, str):
        delays = {choice("a delay that is no integer", delay, ["all"]): {}}
    elif np.iterable(delay):
        delays = {"listed": integers("delay", delay, 1)}
    else:
        delays = {"listed": [integer("delay", delay, 1)]}
    return Request(k, {"delayed": {"delays": delays, "weighted": flag("weighted", weighted)}}, {})


def tuple_counts(k: int, delay: int) -> Request:
    """The request that counts them, for one delay."""
    return tuples(integer("k", k, 2, MAX_PE_PROFILE_ORDER), integer("delay", delay, 1))


def trees(k: int) -> Request:
    """The request that counts corner trees."""
    return Request(integer("k", k, 2, MAX_ORDER), {"corner_trees": {}}, {})


def of_kind(kind: str, k: int) -> Request:
    """The plain request of a `kind` of entropy."""
    return subsets(k) if choice("kind", kind, ["gpe", "pe"]) == "gpe" else tuples(k, 1)


def _refuse_unknown(options: TieOptions, known: frozenset[str]) -> None:
    for name in options:
        if name not in known:
            raise TypeError(
                f"unexpected keyword argument {name!r}; "
                f"the further options here are {', '.join(sorted(known))}"
            )


def _measure(request: Request, options: MeasureOptions) -> dict[str, Any]:
    kind = choice("measure", options.get("measure", "shannon"), _MEASURES)
    q, base = options.get("q"), real("base", options.get("base", 2))
    if not 1 < base < math.inf:
        raise ValueError(f"base must be finite and above 1, got {base}")
    if kind in ("renyi", "tsallis"):
        if q is None:
            raise ValueError(f"measure={kind!r} needs its order q, such as q=2; got q=None")
        q = real("q", q)
        if not q >= 0 or (kind == "tsallis" and q == math.inf):
            raise ValueError(f"q must be 0 or more, and finite for 'tsallis'; got {q}")
    elif q is not None:
        raise ValueError(f"q={q!r} needs measure='renyi' or 'tsallis', got measure={kind!r}")
    if kind in ("conditional", "irreversibility") and "corner_trees" in request.counted:
        raise ValueError(f"measure={kind!r} needs patterns, and corner trees are none")
    if kind == "conditional":
        integer("k", request.order, 3, why="for measure='conditional'")
    normalize = flag("normalize", options.get("normalize", True))
    return {"kind": kind, "q": 1.0 if q is None else q, "normalize": normalize, "base": base}


def _tie_seed(options: TieOptions) -> int | None:
    seed = options.get("seed")
    if seed is not None and not isinstance(seed, np.random.Generator):
        seed = integer("seed", seed, 0, 2**63 - 1)
    if choice("ties", options.get("ties", "time"), _TIES) == "time":
        return None
    if seed is None:
        return int.from_bytes(os.urandom(8)) >> 1
    return seed if isinstance(seed, int) else int(seed.integers(2**63))
