"""Every option of every function, each with its type, its default and its help.

`make generate` writes them into the signatures and docstrings of all front ends. A function or a
front end declares one again only where it differs there.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Self

import polars as pl

if TYPE_CHECKING:
    from gpe._spec import types as t


class _DefaultAxis(int):
    """Has the value -1, and can be told from a -1 that the caller wrote."""


DEFAULT_AXIS: int = _DefaultAxis(-1)

# The options that go together. A front end leaves out those that belong to another.
AXIS = ("axis", "dim")
SUBSETS = ("span", "method")
WEIGHTS = ("weighted", "balance")
UNITS = ("q", "normalize", "base")
MEASURE = ("measure", *UNITS)
TIES = ("ties", "seed")
WHOLE = ("nan_policy", "min_samples", "segments", "by", "rowwise")
PLACEMENT = ("stride", "min_samples", "by", "closed", "center", "at", "full")
ROLLING = ("window_size", "pad", *PLACEMENT)
#: Those of a function that is rolling if it is given a window.
WHOLE_OR_ROLLING = ("window", *ROLLING, *WHOLE)

#: The options that take several values, which an iterator could give only once.
_LISTS = {"k", "span", "delay", "measure", "weighted", "scale", "scales", "segments", "shape"}
_PLAIN = {int, str, bool, type(None)}


class Options:
    """The arguments of one call. An option that the function does not take has its default."""

    x: t.Data
    """A series, or a batch of series. Without a `window`, their lengths may differ."""

    y: t.Data
    """The second series, or a batch that broadcasts against `x`."""

    k: int
    """The order: the number of points in a pattern, from 2 to 7."""

    span: int | None = None
    """Count only the subsets that fit in this many consecutive positions. ``span=k`` is classical
    permutation entropy. By default all subsets count."""

    method: t.Method = "auto"
    """The counter of subsets. All give the same bits, and "auto" takes the quickest."""

    delay: t.Delay | None = None
    """Count the evenly spaced points of classical PE with this spacing, and not the subsets of
    GPE."""

    weighted: t.Weighted = False
    """Count each tuple of PE by its "variance", which is what ``True`` means, or by its
    "amplitude". An infinite value then gives NaN."""

    balance: float = 0.5
    """For "amplitude": the part of a weight that is the mean size of the tuple's points. The rest
    is the mean size of its steps."""

    variant: t.Variant = "plain"
    """Blocks of size s can start at any of the first s points. "plain" starts them at the first.
    "composite" gives the mean of the s results, and "refined" the result of their mean
    distribution, for `k` up to 8."""

    measure: t.Measure = "shannon"
    """What is computed from the counts of the patterns."""

    q: float | None = None
    """The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more."""

    normalize: bool = True
    """Divide by the most that the measure can be, for a result from 0 to 1."""

    base: float = 2
    """The base of the logarithm, for a result that is not normalised."""

    ties: t.Ties = "time"
    """How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
    random draw for each point decides. "random" does the same, but all series get the same draws,
    so unrelated series can look alike: prefer "independent"."""

    seed: t.Seed = None
    """The seed of random ties, or a generator that gives one. ``None`` draws a new one."""

    nan_policy: t.NanPolicy = "propagate"
    """Whether a missing value gives NaN, is left out, or raises `ValueError`. PE leaves out each
    tuple that touches one."""

    segments: Any = None
    """Pairs ``(start, stop)``, which each get a result: that of ``x[start:stop]``, or with `by`
    that of the points with ``start <= time < stop``. They may overlap, nest and come in any order.
    One that is too short has no result."""

    window: t.Window | None = None
    """Give a result for each trailing window of this many positions. With `by` it is a length in
    time: a duration such as "5m" or "1mo", a timedelta, or a number in the unit of `by`. A point at
    time t then gets the points with ``t - window < time <= t``."""

    stride: t.Window = 1
    """The positions from one window to the next. With `by` it is a length in time, such as "1m", or
    2.0 for numbers. Windows then end on each of its whole multiples, from the first time to the
    last."""

    pad: bool = False
    """Give a result for each point, NaN where no window ends. Otherwise only full windows have
    one."""

    min_samples: int | None = None
    """The fewest points present for a result. By default a window of positions needs all its
    points, and anything else needs enough for one pattern."""

    by: Any = None
    """The time of each point, in any order: datetimes, dates, durations, integers or floats."""

    closed: t.Closed = "right"
    """Which ends of a window belong to it. "neither" is the same as "none"."""

    center: bool = False
    """Give each point the window around it, as Polars and pandas place that."""

    at: Any = None
    """Give results only for the windows at these moments, in their order. Without `by` they are
    positions."""

    full: bool = False
    """Give no result for a window that reaches past either end of the series."""

    pool: int | None = None
    """An axis of channels, whose counts are added up before they are measured."""

    axis: int = DEFAULT_AXIS
    """Time runs along this axis, and the others are a batch. For a data frame with a series in each
    column pass ``axis=0``: the default reads across its rows, and warns."""

    out: t.FloatArray | None = None
    """A float64 array, memory-mapped if need be, that takes the result."""

    labels: bool = False
    """Name each row by what `x` knows: a frame's columns, a dictionary's keys, xarray's
    coordinates, or MNE's epochs and channels. A plain batch gets an index column for each axis.
    Windows get a column ``time`` where their times are known."""

    dim: Any = None
    """The dimension that time runs along. The default is "time", or else the only one."""

    window_size: t.Window | None = None
    """Polars' name for `window`."""

    rowwise: bool = False
    """Say that each row is a list, to be measured by itself. A Polars that has
    ``Expr.pipe_with_dtype`` finds that out. An older one needs to be told, and else warns."""

    dtype: t.DataType = pl.Int128
    """The type of the counts. Int128 holds every count, but does not convert to NumPy or pandas.
    Int64 does, and a count that does not fit it is an error. Float64 rounds counts above 2^53."""

    width: int
    """The pixels in a row of the image, whose rows lie end to end."""

    def __init__(self, arguments: dict[str, Any]) -> None:
        self.arguments = arguments
        for name in _LISTS.intersection(arguments):
            if type(own := arguments[name]) not in _PLAIN and hasattr(own, "__next__"):
                self.arguments = self.arguments | {name: list(own)}
        self.__dict__.update(self.arguments)

    def replace(self, **changes: Any) -> Self:
        """The same call with other arguments."""
        return type(self)(self.arguments | changes)
