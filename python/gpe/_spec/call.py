"""A function of the table with its arguments, and the request that they make."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple, get_args

import numpy as np

from gpe._spec import windows
from gpe._spec.checks import as_int, as_ints, choice, flag, integer, real
from gpe._spec.options import Options
from gpe._spec.request import (
    COUPLINGS,
    Amplitude,
    Choice,
    Extent,
    JointSymbols,
    Measure,
    Part,
    Request,
    Subsets,
    Tuples,
)
from gpe._spec.types import Ties

if TYPE_CHECKING:
    from gpe._spec import types as t

_TIES = get_args(Ties)


class Axis(NamedTuple):
    """An axis of the result of one window, such as that of the patterns."""

    name: str
    labels: Sequence[Any]


class Call(Options):
    """A subclass declares a function, and an instance is one call of it.

    The subclass's name is the function's, and its docstring has the summary, the result in NumPy
    and an example. The help of each argument is added to that.
    """

    #: Its arguments, in their order. The first holds the data.
    required: ClassVar[tuple[str, ...]] = ("x", "k")
    optional: ClassVar[tuple[str, ...]] = ()
    keywords: ClassVar[tuple[str, ...]] = ()

    #: The front ends that lack it, each with the reason.
    missing_from: ClassVar[dict[str, str]] = {}
    #: Where its values differ from those in NumPy, and how.
    differences: ClassVar[dict[str, str]] = {}

    #: For an analysis or a plot: the module whose function of the same name takes the call.
    home: ClassVar[str]
    #: The type of its result in NumPy.
    returns: ClassVar[str] = "t.Values"
    #: How the fields that the core computes become that: the first, side by side, or by name.
    packing: ClassVar[Literal["first", "stacked", "table", "dictionary"]] = "first"
    #: Whether its windows lie along the axis that time had. Otherwise they follow the batch.
    keeps_axis: ClassVar[bool] = False

    #: The values that `ties` may have.
    tie_rules: ClassVar[tuple[str, ...]] = _TIES
    #: Whether each point of `x` goes with one of `y`, so that labels must be aligned.
    pairs_points: ClassVar[bool] = False

    #: Whether the front end has a row for each point, and a result for a series that is too short.
    keeps_rows = False

    def parts(self) -> list[Part]:
        """What is counted, and what is computed from the counts."""
        raise NotImplementedError

    def outcome_axes(self, field: int = 0) -> list[Axis]:
        """The axes of the result of one window. With a dictionary, each `field` has its own."""
        return []

    def folded(self, field: Any) -> Any:
        """`field`, where the one axis of outcomes that the core gives has become `outcome_axes`."""
        return field

    def field_names(self) -> list[Any]:
        """The columns of a table, or the keys of a dictionary."""
        raise NotImplementedError

    @property
    def is_rolling(self) -> bool:
        return self.window is not None or "window" in self.required

    def extent(self, has_zone: bool) -> Extent:
        return windows.extent(self, self.is_rolling, self.keeps_rows, has_zone)

    def request(self, has_zone: bool = False) -> Request:
        """`has_zone` says that `by` may have a time zone. A missing seed is drawn anew."""
        extent = self.extent(has_zone)
        return Request(tuple(self.parts()), extent, self.tie_seed(), self.draws_independently)

    @property
    def draws_independently(self) -> bool:
        """Whether each series has its own random draws. Paired series never share theirs."""
        return self.ties == "independent" or (self.pairs_points and self.ties == "random")

    @property
    def keeps_ties(self) -> bool:
        """Whether equal values share a rank in a pattern."""
        rule: object = self.ties
        return isinstance(rule, str) and rule == "equal"

    def tie_seed(self) -> int | None:
        """The seed that breaks ties, or `None` if no draws break them."""
        seed = self.seed
        if seed is not None and not isinstance(seed, np.random.Generator):
            seed = integer("seed", seed, 0, 2**63 - 1)
        if self.keeps_ties and "equal" not in self.tie_rules:
            raise ValueError(
                "ties='equal' is for the patterns of PE, as in gpe.pe. "
                f"Here ties must be one of {', '.join(map(repr, self.tie_rules))}"
            )
        if choice("ties", self.ties, self.tie_rules) in ("time", "equal"):
            return None
        if seed is None:
            return int.from_bytes(os.urandom(8)) >> 1
        return seed if isinstance(seed, int) else int(seed.integers(2**63))

    def subsets(self) -> Subsets:
        """The patterns of all subsets."""
        if self.keeps_ties:
            raise ValueError("ties='equal' is for PE, and not for GPE. Use gpe.pe, or give a delay")
        span = None if self.span is None else as_int("span", self.span)
        return Subsets(as_int("k", self.k), span, str(self.method))

    def tuples(self) -> Tuples:
        """The patterns of evenly spaced points."""
        if isinstance(self.delay, str):
            delays = Choice(choice("a delay that is no integer", self.delay, ["all"]))
        elif type(self.delay) is not int and np.iterable(self.delay):
            delays = Choice("listed", tuple(as_ints("delay", self.delay)))
        else:
            delays = Choice("listed", (as_int("delay", self.delay),))
        return Tuples(as_int("k", self.k), delays, self._weighting(), self.keeps_ties)

    def subsets_or_tuples(self) -> Subsets | Tuples:
        """GPE, or PE if there is a delay."""
        if self.delay is None:
            if self._weighting() is not None:
                raise ValueError(
                    f"weighted={self.weighted!r} is for PE, so it needs a delay such as 1"
                )
            return self.subsets()
        for name in ("span", "method"):
            if (value := getattr(self, name)) != getattr(Options, name):
                raise ValueError(
                    f"{name} is for GPE and delay for PE; "
                    f"got {name}={value!r} and delay={self.delay}"
                )
        return self.tuples()

    def _weighting(self) -> Amplitude | Choice | None:
        name, balance = weight_name(self.weighted), real("balance", self.balance)
        if name == "amplitude":
            return Amplitude(balance)
        if balance != Options.balance:
            raise ValueError(f"balance={balance} needs weighted='amplitude', got {self.weighted!r}")
        return None if name is None else Choice(name)

    def measured(self) -> tuple[Measure]:
        """The output that `measure` and its units name."""
        q = None if self.q is None else real("q", self.q)
        normalize, base = flag("normalize", self.normalize), real("base", self.base)
        return (Measure(str(self.measure), q, normalize, base),)


class MayKeepTies(Call):
    """A function that can count the tuples of PE, and so can make ties part of their patterns."""

    tie_rules = (*_TIES, "equal")

    ties: t.TupleTies = "time"  # type: ignore[assignment]
    """How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
    random draw for each point decides. "random" does the same, but all series get the same draws,
    so unrelated series can look alike: prefer "independent". For PE, "equal" gives them one rank,
    which makes more patterns: see `gpe.patterns`."""


class OfJointSymbols(Call):
    """A function of the symbols of two series, taken together."""

    optional = ("delay",)
    pairs_points = True

    k: int
    """The order: the number of points in a symbol, from 2 to 7, or for "te" to 5."""

    delay: int = 1
    """The spacing of the points of a symbol."""

    kind: t.Coupling = "mi"
    """What is measured. "mi" is the mutual information of the symbol of x and that of y, `lag`
    steps later. "wsmi" leaves out the terms of symbols that are equal or each other upside down,
    which one common source would give. So it can be negative, and is 0 at ``k=2``. "te" is the
    transfer entropy from x to y: what the symbol of x tells of y's later one, beyond what y's
    present one does."""

    lag: int | None = None
    """The positions from the symbol of x to that of y. The default is 0, and for "te" 1. Except for
    "te" it may be negative."""

    normalize: bool = True
    """Divide by log k!, which is the most that the result can be."""

    ties: t.Ties = "time"
    """How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
    random draw for each point decides. "random" is the same here, since shared draws would couple
    the series."""

    nan_policy: t.NanPolicy = "omit"
    """Whether a missing value drops the steps that touch it, gives NaN, or raises `ValueError`."""

    min_samples: int | None = None
    """The fewest points present in each series for a result. By default one step is enough."""

    def joint_symbols(self, channels: int | None = None) -> Part:
        kind = str(self.kind)
        lag = int(kind == "te") if self.lag is None else as_int("lag", self.lag)
        sizes = as_int("k", self.k), as_int("delay", self.delay), lag
        units = flag("normalize", self.normalize), real("base", self.base)
        return Part(JointSymbols(kind, *sizes, *units, channels), (COUPLINGS,))


def weight_name(weighted: Any) -> str | None:
    """The name of the weight of a tuple, or `None` if each counts 1."""
    if isinstance(weighted, str):
        return choice("a weighted that is not True or False", weighted, ["variance", "amplitude"])
    return "variance" if flag("weighted", weighted) else None
