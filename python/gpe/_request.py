"""Arguments become a request for the core. NumPy, Polars, Dask and streams all build it here.

Only their types are checked on this side. What their values may be is for the core to say.
"""

import os
import pickle
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple, get_args

import numpy as np

from gpe import _gpe
from gpe._checks import as_int, as_ints, choice, flag, integer, real
from gpe._options import Delay, Method, Ties, Variant, Weighted

#: A part of a request, in the plain types that the core reads.
Fields = dict[str, Any]
Options = Mapping[str, Any]

COUNTS: Fields = {"counts": {}}
FREQUENCIES: Fields = {"frequencies": {}}
SYMBOL: Fields = {"symbol": {}}

_TIES = get_args(Ties)


class Request(NamedTuple):
    """What is counted, over which windows, and what is computed from it."""

    parts: list[Fields]
    extent: Fields
    tie_seed: int | None = None

    def plain(self) -> Fields:
        parts = self.parts if len(self.parts) == 1 else _unshared(self.parts)
        return {"parts": parts, "extent": self.extent, "tie_seed": self.tie_seed}

    def checked(self) -> _gpe.Query:
        """Raises `ValueError` if the request makes no sense."""
        return _check(pickle.dumps(self.plain(), protocol=4))

    @property
    def kind(self) -> str:
        """The kind of its windows."""
        return next(iter(self.extent))


def _unshared(fields: Any) -> Any:
    """A copy in which no container occurs twice, which the core could not unpickle."""
    if isinstance(fields, dict):
        return {name: _unshared(value) for name, value in fields.items()}
    return [_unshared(value) for value in fields] if isinstance(fields, list | tuple) else fields


#: Checking takes longer than counting a short series.
_check = lru_cache(64)(_gpe.Query)


def part(space: Fields, *outputs: Fields, scale: int = 1, variant: Variant = "plain") -> Fields:
    """One count, and what is computed from it."""
    return {"space": space, "outputs": outputs, "scale": scale, "variant": str(variant)}


def measuring(space: Fields, extent: Fields, options: Options) -> Request:
    """The request for the measure of `options`."""
    return Request([part(space, measure(options))], extent, tie_seed(options))


def counting(space: Fields, extent: Fields, options: Options) -> Request:
    """The request for counts, with the ties of `options`."""
    return Request([part(space, COUNTS)], extent, tie_seed(options))


def subsets(k: int, span: int | None = None, method: Method = "auto") -> Fields:
    """The patterns of all subsets."""
    span = None if span is None else as_int("span", span)
    return {"subsets": {"order": as_int("k", k), "span": span, "method": str(method)}}


def tuples(k: int, delay: Delay, weighted: Weighted = False, balance: float = 0.5) -> Fields:
    """The patterns of evenly spaced points."""
    delays: Fields
    if isinstance(delay, str):
        delays = {choice("a delay that is no integer", delay, ["all"]): {}}
    elif type(delay) is not int and np.iterable(delay):
        delays = {"listed": as_ints("delay", delay)}
    else:
        delays = {"listed": [as_int("delay", delay)]}
    weighting = _weighting(weighted, real("balance", balance))
    return {"tuples": {"order": as_int("k", k), "delays": delays, "weighting": weighting}}


def weight_name(weighted: Weighted) -> str | None:
    """The name of the weight of a tuple, or `None` if each counts 1."""
    if isinstance(weighted, str):
        return choice("a weighted that is not True or False", weighted, ["variance", "amplitude"])
    return "variance" if flag("weighted", weighted) else None


def _weighting(weighted: Weighted, balance: float) -> Fields | None:
    name = weight_name(weighted)
    if name == "amplitude":
        return {name: {"balance": balance}}
    if balance != 0.5:
        raise ValueError(f"balance={balance} needs weighted='amplitude', got {weighted!r}")
    return None if name is None else {name: {}}


def single_tuples(k: int, delay: int) -> Fields:
    """The same with one delay, as counts need."""
    return tuples(k, as_int("delay", delay))


def subsets_or_tuples(
    k: int, span: int | None, delay: Delay | None, method: Method = "auto"
) -> Fields:
    """GPE, or PE if there is a `delay`."""
    if delay is None:
        return subsets(k, span, method)
    if span is not None:
        raise ValueError(f"span is for GPE and delay for PE; got span={span} and delay={delay}")
    if method != "auto":
        raise ValueError(f"method is for GPE and delay for PE; got {method!r} and delay={delay}")
    return tuples(k, delay)


def trees(k: int) -> Fields:
    """The occurrences of corner trees."""
    return {"corner_trees": {"order": as_int("k", k)}}


def transitions(k: int, delay: int, lag: int) -> Fields:
    """Pairs of the patterns of two tuples."""
    sizes = {"order": as_int("k", k), "delay": as_int("delay", delay), "lag": as_int("lag", lag)}
    return {"transitions": sizes}


def pixels(shape: Iterable[int], delay: int | Iterable[int], width: int) -> Fields:
    """The patterns of rectangles in an image of `width` columns."""
    pairs = {"shape": shape, "delay": delay if np.iterable(delay) else [delay] * 2}
    sizes = {name: as_ints(name, pair) for name, pair in pairs.items()}
    for name, pair in sizes.items():
        if len(pair) != 2:
            raise ValueError(f"{name} must be a pair, for rows and columns; got {pairs[name]!r}")
    return {"pixels": {**sizes, "width": as_int("width", width)}}


def measure(options: Options) -> Fields:
    """The output that `options` name."""
    q = options.get("q")
    fields = {
        "kind": str(options.get("measure", "shannon")),
        "q": None if q is None else real("q", q),
        "normalize": flag("normalize", options.get("normalize", True)),
        "base": real("base", options.get("base", 2.0)),
    }
    return {"measure": fields}


def tie_seed(options: Options) -> int | None:
    """The seed that breaks ties, or `None` if they go by time."""
    seed = options.get("seed")
    if seed is not None and not isinstance(seed, np.random.Generator):
        seed = integer("seed", seed, 0, 2**63 - 1)
    if "ties" not in options or choice("ties", options["ties"], _TIES) == "time":
        return None
    if seed is None:
        return int.from_bytes(os.urandom(8)) >> 1
    return seed if isinstance(seed, int) else int(seed.integers(2**63))


def only(options: Options, known: Any) -> None:
    """Refuses the keyword arguments that the typed dictionary `known` lacks."""
    for name in options:
        if name not in known.__optional_keys__:
            raise TypeError(
                f"unexpected keyword argument {name!r}; "
                f"the further options here are {', '.join(sorted(known.__optional_keys__))}"
            )
