"""The request that the core runs. Each class mirrors the Rust type of its name.

Only the types of arguments are checked on this side. What their values may be is for the core to
say.
"""

import math
import pickle
import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

from gpe import _gpe


class Choice(NamedTuple):
    """One of the core's alternatives that has no fields, or a single one."""

    name: str
    content: Any = None


class Subsets(NamedTuple):
    order: int
    span: int | None
    method: str


class Amplitude(NamedTuple):
    balance: float


class Tuples(NamedTuple):
    order: int
    #: "all", or "listed" with the delays.
    delays: Choice
    weighting: Amplitude | Choice | None = None
    keeps_ties: bool = False


class CornerTrees(NamedTuple):
    order: int


class Transitions(NamedTuple):
    order: int
    delay: int
    lag: int


class Pixels(NamedTuple):
    shape: tuple[int, ...]
    delay: tuple[int, ...]
    width: int


class TiedPairs(NamedTuple):
    span: int | None
    delay: int = 1

    @classmethod
    def of(cls, space: Subsets | Tuples) -> "TiedPairs":
        """The pairs of points that `space` compares. Of several delays, any pair within reach."""
        if isinstance(space, Subsets):
            return cls(space.span)
        if not (delays := space.delays.content):
            return cls(None)
        return cls((space.order - 1) * max(delays) + 1, math.gcd(*delays))


class JointSymbols(NamedTuple):
    kind: str
    order: int
    delay: int
    lag: int
    normalize: bool
    base: float
    channels: int | None = None


class GivenCounts(NamedTuple):
    outcomes: int


class Measure(NamedTuple):
    kind: str
    q: float | None
    normalize: bool
    base: float


class Whole(NamedTuple):
    omit: bool = True
    min_samples: int | None = None


class Segments(NamedTuple):
    omit: bool
    min_samples: int | None
    timed: bool


class Rolling(NamedTuple):
    window: int
    stride: int = 1
    pad: bool = False
    min_samples: int | None = None
    center: bool = False
    closed: str = "right"
    full: bool = False
    at: bool = False


class Timed(NamedTuple):
    #: "nanoseconds", "steps" or "units", with their number.
    reach: Choice
    calendar: bool
    omit: bool
    min_samples: int | None
    center: bool
    closed: str
    full: bool
    at: bool


Space = (
    Subsets | Tuples | CornerTrees | Transitions | Pixels | TiedPairs | GivenCounts | JointSymbols
)
Extent = Whole | Segments | Rolling | Timed
Output = Measure | Choice

COUNTS, FREQUENCIES, SYMBOL = Choice("counts"), Choice("frequencies"), Choice("symbol")
FIRST_FREQUENCY, COUPLINGS = Choice("first_frequency"), Choice("couplings")


class Part(NamedTuple):
    """One count, and what is computed from it."""

    space: Space
    outputs: tuple[Output, ...]
    scale: int = 1
    variant: str = "plain"


class Request(NamedTuple):
    """What is counted, over which windows, and what is computed from it."""

    parts: tuple[Part, ...]
    extent: Extent
    tie_seed: int | None = None
    independent_draws: bool = False

    def checked(self) -> _gpe.Query:
        """Raises `ValueError` if the request makes no sense."""
        return self.encoded()[0]

    def encoded(self) -> tuple[_gpe.Query, dict[str, Any]]:
        """The same, with the request in the plain types that the core reads."""
        # Named tuples of two types are equal if their fields are.
        return _encoded(self, *[type(part.space).__name__ for part in self.parts])


@lru_cache(64)
def _encoded(request: Request, *spaces: str) -> tuple[_gpe.Query, dict[str, Any]]:
    """Checking takes longer than counting a short series."""
    if request.tie_seed is None:
        fields = _plain(request)
    else:
        # A loop without a seed draws a new one for each call, and all the rest stays the same.
        unseeded = Request(request.parts, request.extent)
        ties = {"tie_seed": request.tie_seed, "independent_draws": request.independent_draws}
        fields = _encoded(unseeded, *spaces)[1] | ties
    return _gpe.Query(pickle.dumps(fields, protocol=4)), fields


def _plain(value: Any) -> Any:
    """A request or a piece of one, in the lists and dictionaries that the core reads."""
    if type(value) is Choice:
        return {value.name: {} if value.content is None else _plain(value.content)}
    if not isinstance(value, tuple):
        return value
    items = [_plain(own) if isinstance(own, tuple) else own for own in value]
    if not hasattr(value, "_fields"):
        return items
    fields = dict(zip(value._fields, items, strict=True))
    return fields if isinstance(value, (Request, Part)) else {snake_case(type(value)): fields}


@cache
def snake_case(kind: type) -> str:
    """The name of a class, as "corner_trees" for `CornerTrees`."""
    return re.sub("(?<=.)(?=[A-Z])", "_", kind.__name__).lower()
