"""The columns of a table of features: what is counted for each, and their names."""

from collections.abc import Iterable, Iterator
from itertools import permutations, product
from typing import Any, NamedTuple

import numpy as np

from gpe import _extents, _request
from gpe._checks import as_int
from gpe._options import Method, Variant, Weighted
from gpe._request import FREQUENCIES, Fields, Options, Request, part, weight_name

#: One value, or a sequence of them.
Several = Any


class Table(NamedTuple):
    """The arguments of `gpe.features` that decide its columns."""

    k: Several
    span: Several
    delay: Several
    measure: Several
    weighted: Weighted | Iterable[Weighted] = False
    balance: float = 0.5
    scale: Several = 1
    variant: Variant = "plain"
    method: Method = "auto"

    def columns(self, options: Options) -> tuple[list[Fields], list[str]]:
        """The parts of a request, and the name of each of its fields."""
        measures = _each("measure", self.measure, str)
        parts: list[Fields] = []
        names: list[Iterable[str]] = []
        for (stem, space), scale in product(self._spaces(), _each("scale", self.scale, as_int)):
            if scale != 1:
                stem += f"_scale{scale}" + ("" if self.variant == "plain" else f"_{self.variant}")
            for own, outputs, suffixes in _outputs(space, measures, options):
                parts.append(part(own, *outputs, scale=scale, variant=self.variant))
                names.extend(map(stem.__add__, suffix) for suffix in suffixes)
        if not parts:
            raise ValueError(
                f"no column is left of k={self.k!r}, span={self.span!r}, delay={self.delay!r} "
                f"and measure={self.measure!r}"
            )
        # An order that is too high must be refused before its patterns are named.
        Request(parts, _extents.whole(True)).checked()
        return parts, [name for own in names for name in own]

    def _spaces(self) -> Iterator[tuple[str, Fields]]:
        orders = _each("k", self.k, as_int)
        spans = _each("span", self.span, lambda name, s: s if s is None else as_int(name, s))
        for k, span in product(orders, spans):
            if span is None or not 0 < span < k:
                stem = f"gpe_k{k}" + ("" if span is None else f"_span{span}")
                yield stem, _request.subsets(k, span, self.method)
        delays = _each("delay", () if self.delay is None else self.delay, _delay)
        weights = _each("weighted", self.weighted, lambda _, own: weight_name(own))
        for k, delay, weight in product(orders, delays, weights):
            is_unused = weight != "amplitude" and "amplitude" in weights
            space = _request.tuples(k, delay, weight or False, 0.5 if is_unused else self.balance)
            yield f"pe_k{k}_delay{delay}" + (f"_{weight}" if weight else ""), space


def _delay(name: str, delay: Any) -> Any:
    return delay if isinstance(delay, str) else as_int(name, delay)


def _each(name: str, values: Any, convert: Any) -> list[Any]:
    """One value or several, converted and without repeats."""
    if isinstance(values, range) and values[2**16 :]:
        raise ValueError(f"{name} may hold at most {2**16} values, got {values!r}")
    values = [values] if isinstance(values, str) or not np.iterable(values) else values
    return list(dict.fromkeys(str(own) if convert is str else convert(name, own) for own in values))


def pattern_names(k: int) -> Iterator[str]:
    """Such as "132", in the order of a profile."""
    yield from map("".join, permutations("123456789a"[:k]))


def _suffixes(k: int, times: int) -> Iterator[str]:
    yield from map("".join, product([f"_p{name}" for name in pattern_names(k)], repeat=times))


def _outputs(
    space: Fields, measures: list[str], options: Options
) -> Iterator[tuple[Fields, list[Fields], list[Iterable[str]]]]:
    """The counts that `measures` need of `space`: each with its outputs, and their suffixes."""
    (own,) = space.values()
    k, is_plain = own["order"], not own.get("weighting")
    has_order = {"renyi", "tsallis"}.intersection(measures)
    outputs: list[Fields] = []
    suffixes: list[Iterable[str]] = []
    for name in measures:
        if name == "frequencies" and is_plain:
            outputs.append(FREQUENCIES)
            suffixes.append(_suffixes(k, 1))
        elif name not in ("frequencies", "transitions"):
            q = options.get("q") if name in has_order or not has_order else None
            outputs.append(_request.measure({**options, "measure": name, "q": q}))
            suffixes.append(["" if name == "shannon" else f"_{name}"])
    if outputs:
        yield space, outputs, suffixes
    if "transitions" in measures and is_plain and "listed" in own.get("delays", {}):
        pairs = _request.transitions(k, own["delays"]["listed"][0], 1)
        yield pairs, [FREQUENCIES], [_suffixes(k, 2)]
