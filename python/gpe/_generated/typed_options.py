"""Groups of options as typed dictionaries.

Generated from gpe/_spec by `make generate`. Do not edit.
"""

# mypy: disable-error-code="no-any-return"
# ruff: noqa: E501

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypedDict

if TYPE_CHECKING:
    from gpe._spec import types as t

__all__ = [
    "MeasureOptions",
    "TieOptions",
    "WindowOptions",
]


class MeasureOptions(TypedDict, total=False):
    """Keyword arguments, for a typed program that passes them on.

    Attributes
    ----------
    measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
        What is computed from the counts of the patterns.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result from 0 to 1.
    base : float, default 2
        The base of the logarithm, for a result that is not normalised.
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent".
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.
    """

    measure: t.Measure
    q: float | None
    normalize: bool
    base: float
    ties: t.Ties
    seed: t.Seed


class TieOptions(TypedDict, total=False):
    """Keyword arguments, for a typed program that passes them on.

    Attributes
    ----------
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent".
    seed : int or np.random.Generator, optional
        The seed of random ties, or a generator that gives one. ``None`` draws a new one.
    """

    ties: t.Ties
    seed: t.Seed


class WindowOptions(TypedDict, total=False):
    """Keyword arguments, for a typed program that passes them on.

    Attributes
    ----------
    by : optional
        The time of each point, in any order: datetimes, dates, durations, integers or floats.
    closed : {"right", "left", "both", "none", "neither"}, default "right"
        Which ends of a window belong to it. "neither" is the same as "none".
    center : bool, default False
        Give each point the window around it, as Polars and pandas place that.
    at : optional
        Give results only for the windows at these moments, in their order. Without `by` they are
        positions.
    full : bool, default False
        Give no result for a window that reaches past either end of the series.
    """

    by: Any
    closed: t.Closed
    center: bool
    at: Any
    full: bool
