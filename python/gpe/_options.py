"""The keyword arguments that many functions share, and the types of the others."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np

Method = Literal["auto", "enumerate", "cells", "trees", "wavelet"]
Measure = Literal[
    "shannon",
    "renyi",
    "tsallis",
    "conditional",
    "complexity",
    "irreversibility",
    "missing",
    "fisher",
]
Ties = Literal["time", "random"]
NanPolicy = Literal["propagate", "omit", "raise"]
Closed = Literal["right", "left", "both", "none"]
Variant = Literal["plain", "composite", "refined"]
Weighted = bool | Literal["variance", "amplitude"]
Delay = int | Iterable[int] | Literal["all"]
Window = int | float | str | timedelta | np.timedelta64
# A string, since naming the class would import all of `numpy.random`.
Seed: TypeAlias = "int | np.random.Generator | None"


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


class UnitOptions(TieOptions, total=False):
    """`MeasureOptions` without the measure itself."""

    q: float | None
    normalize: bool
    base: float


class MeasureOptions(UnitOptions, total=False):
    """The keyword arguments that every measure takes, beside those of `TieOptions`.

    Attributes
    ----------
    measure : str, default "shannon"
        Or "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing" or
        "fisher".
    q : float, optional
        The order of a Renyi or Tsallis entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result in [0, 1].
    base : float, default 2
        The base of the logarithm when not normalised.
    """

    measure: Measure


class WindowOptions(TypedDict, total=False):
    """The keyword arguments that every rolling function takes.

    Attributes
    ----------
    by : array_like, optional
        The time of each point, in any order: datetimes, dates, durations, integers or floats.
        `window` is then a duration such as "5m" or "1mo", a timedelta, or a number in the unit of
        `by`. Each point gets a result, from the points with ``t - window < time <= t``.
    closed : {"right", "left", "both", "none"}, default "right"
        Which ends of a window belong to it.
    center : bool, default False
        Give each point the window around it, as Polars and pandas place that.
    at : array_like, optional
        Give results only for the windows at these moments, in their order. Without `by` they are
        positions.
    full : bool, default False
        Give no result for a window that reaches past either end of the series.
    """

    by: Any
    closed: Closed
    center: bool
    at: Any
    full: bool


class RollingOptions(MeasureOptions, WindowOptions, total=False):
    """`MeasureOptions` and `WindowOptions`."""


class RollingTieOptions(TieOptions, WindowOptions, total=False):
    """`TieOptions` and `WindowOptions`."""


class OptionalWindow(WindowOptions, total=False):
    """What a function takes that is rolling if it is given a `window`. See `gpe.rolling`."""

    stride: int
    min_samples: int | None


class EitherOptions(MeasureOptions, OptionalWindow, total=False):
    """`MeasureOptions` and `OptionalWindow`."""


class EitherTieOptions(TieOptions, OptionalWindow, total=False):
    """`TieOptions` and `OptionalWindow`."""


class FeatureOptions(UnitOptions, OptionalWindow, total=False):
    """`UnitOptions` and `OptionalWindow`."""
