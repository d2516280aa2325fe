"""The columns of a table of features: what is counted for each, and their names."""

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import Any

import numpy as np

from gpe._spec.call import Call, weight_name
from gpe._spec.checks import as_int
from gpe._spec.options import Options
from gpe._spec.patterns import pattern_names
from gpe._spec.request import (
    FIRST_FREQUENCY,
    FREQUENCIES,
    Output,
    Part,
    Request,
    Subsets,
    TiedPairs,
    Transitions,
    Tuples,
    Whole,
)

_NO_MEASURES = ("frequencies", "transitions", "tie_share")


def columns(call: Call, scale: Any) -> tuple[list[Part], list[str]]:
    """The parts of a request, and the name of each of its fields."""
    measures = _each("measure", call.measure, lambda _, name: str(name))
    parts: list[Part] = []
    names: list[Iterable[str]] = []
    for (stem, space), size in product(_spaces(call), _each("scale", scale, as_int)):
        if size != 1:
            stem += f"_scale{size}" + ("" if call.variant == "plain" else f"_{call.variant}")
        for part, suffixes in _parts(call, space, measures):
            parts.append(Part(part.space, part.outputs, size, str(call.variant)))
            names.extend(map(stem.__add__, suffix) for suffix in suffixes)
    if not parts:
        raise ValueError(
            f"no column is left of k={call.k!r}, span={call.span!r}, delay={call.delay!r} "
            f"and measure={call.measure!r}"
        )
    # An order that is too high must be refused before its patterns are named.
    Request(tuple(parts), Whole()).checked()
    return parts, [name for own in names for name in own]


def _spaces(call: Call) -> Iterator[tuple[str, Subsets | Tuples]]:
    orders = _each("k", call.k, as_int)
    spans = _each("span", call.span, lambda name, own: own if own is None else as_int(name, own))
    for k, span in product(orders, spans):
        if span is None or not 0 < span < k:
            if call.keeps_ties:
                raise ValueError("ties='equal' is for PE. Pass span=() to leave GPE out")
            stem = f"gpe_k{k}" + ("" if span is None else f"_span{span}")
            yield stem, Subsets(k, span, str(call.method))
    delays = _each("delay", () if call.delay is None else call.delay, _delay)
    weights = _each("weighted", call.weighted, lambda _, own: weight_name(own))
    for k, delay, weight in product(orders, delays, weights):
        is_unused = weight != "amplitude" and "amplitude" in weights
        balance = Options.balance if is_unused else call.balance
        own = call.replace(k=k, delay=delay, weighted=weight or False, balance=balance)
        yield f"pe_k{k}_delay{delay}" + (f"_{weight}" if weight else ""), own.tuples()


def _delay(name: str, delay: Any) -> Any:
    return delay if isinstance(delay, str) else as_int(name, delay)


def _each(name: str, values: Any, convert: Callable[[str, Any], Any]) -> list[Any]:
    """One value or several, converted and without repeats."""
    if isinstance(values, range) and values[2**16 :]:
        raise ValueError(f"{name} may hold at most {2**16} values, got {values!r}")
    values = [values] if isinstance(values, str) or not np.iterable(values) else values
    return list(dict.fromkeys(convert(name, own) for own in values))


def _suffixes(call: Call, k: int, times: int) -> Iterator[str]:
    names = [f"_p{name}" for name in pattern_names(k, call.keeps_ties)]
    yield from map("".join, product(names, repeat=times))


def _parts(
    call: Call, space: Subsets | Tuples, measures: list[str]
) -> Iterator[tuple[Part, list[Iterable[str]]]]:
    """The counts that `measures` need of `space`, each with the suffixes of its outputs."""
    is_plain = isinstance(space, Subsets) or space.weighting is None
    with_order = {"renyi", "tsallis"}.intersection(measures)
    outputs: list[Output] = []
    suffixes: list[Iterable[str]] = []
    for name in measures:
        if name == "frequencies" and is_plain:
            outputs.append(FREQUENCIES)
            suffixes.append(_suffixes(call, space.order, 1))
        elif name not in _NO_MEASURES:
            (measure,) = call.measured()
            q = measure.q if name in with_order or not with_order else None
            outputs.append(measure._replace(kind=name, q=q))
            suffixes.append(["" if name == "shannon" else f"_{name}"])
    if outputs:
        yield Part(space, tuple(outputs)), suffixes
    if (
        "transitions" in measures
        and is_plain
        and isinstance(space, Tuples)
        and space.delays.content
    ):
        if call.keeps_ties:
            raise ValueError("measure='transitions' has no patterns for ties='equal'")
        pairs = Transitions(space.order, space.delays.content[0], 1)
        yield Part(pairs, (FREQUENCIES,)), [_suffixes(call, space.order, 2)]
    if "tie_share" in measures and is_plain:
        Request((Part(space, Call({}).measured()),), Whole()).checked()
        yield Part(TiedPairs.of(space), (FIRST_FREQUENCY,)), [["_tie_share"]]
