"""Checks of single arguments. Each message names the argument, its value and what is allowed."""

import inspect
import warnings
from collections.abc import Iterable
from numbers import Real
from operator import index
from typing import Any, TypeVar

import numpy as np

#: No length may pass this. No series that long can be read in a lifetime.
MAX_LENGTH = 2**48

T = TypeVar("T")


def warn(message: str) -> None:
    """Warns, and points at the nearest line outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == "gpe":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)


class TooShortError(ValueError):
    """A series has too few points for any result."""

    __module__ = "gpe"


def _index(name: str, value: Any) -> int:
    try:
        if isinstance(value, bool | np.bool_):
            raise TypeError
        return index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, got {value!r}") from None


def as_int(name: str, value: Any) -> int:
    """`value` as a plain int of 64 bits, which the core goes on to check."""
    number = value if type(value) is int else _index(name, value)
    if not -(2**63) <= number < 2**63:
        raise ValueError(f"{name} must be an integer of 64 bits at most, got {number}")
    return number


def as_ints(name: str, values: Any) -> list[int]:
    """`values` as a list of one or more of those."""
    if isinstance(values, str | bytes) or not np.iterable(values):
        raise TypeError(f"{name} must be a sequence of integers, got {values!r}")
    if isinstance(values, range) and values[2**24 :]:
        raise ValueError(f"{name} may hold at most {2**24} integers, got {values!r}")
    numbers = [as_int(name, value) for value in values]
    if not numbers:
        raise ValueError(f"{name} must hold at least one integer, got {values!r}")
    return numbers


def integer(name: str, value: Any, least: int, most: int = MAX_LENGTH, why: str = "") -> int:
    """`value` as a plain int from `least` to `most`. `why` says where a bound comes from."""
    number = _index(name, value)
    if not least <= number <= most:
        unbounded = most == MAX_LENGTH and number < least
        allowed = f"at least {least}" if unbounded else f"from {least} to {most}"
        raise ValueError(f"{name} must be {allowed}{f' ({why})' if why else ''}, got {number}")
    return number


def real(name: str, value: Any) -> float:
    """`value` as a plain float."""
    if type(value) is not float and (isinstance(value, bool) or not isinstance(value, Real)):
        raise TypeError(f"{name} must be a number, got {value!r}")
    return float(value)


def chance(name: str, value: Any) -> float:
    """`value` as a plain float above 0 and below 1."""
    number = real(name, value)
    if not 0 < number < 1:
        raise ValueError(f"{name} must be above 0 and below 1, got {number}")
    return number


def flag(name: str, value: Any) -> bool:
    """`value` as a plain bool."""
    if not isinstance(value, (bool, np.bool_)):
        raise TypeError(f"{name} must be True or False, got {value!r}")
    return bool(value)


def pools_channels(pool: Any) -> bool:
    """`pool` where the channels are known to be on axis 1. A 0 could mean False, or an axis."""
    return pool is not None and (flag("pool", pool) if type(pool) is not int or pool != 1 else True)


def choice(name: str, value: Any, allowed: Iterable[T]) -> T:
    """The one of `allowed` that `value` names."""
    for option in allowed:
        if isinstance(value, str) and value == option:
            return option
    raise ValueError(f"{name} must be one of {', '.join(map(repr, allowed))}, got {value!r}")


def missing_extra(module: str, library: str, extra: str) -> ImportError:
    """The error of a `module` that cannot work without a `library`."""
    return ImportError(
        f"{module} needs {library}: pip install 'global-permutation-entropy[{extra}]'"
    )
