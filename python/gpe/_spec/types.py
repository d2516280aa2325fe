"""The types of arguments and results."""

from collections.abc import Callable, Iterable, Sequence
from datetime import timedelta
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias

import numpy as np
import polars as pl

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
Ties = Literal["time", "independent", "random"]
TupleTies = Literal["time", "independent", "random", "equal"]
NanPolicy = Literal["propagate", "omit", "raise"]
Closed = Literal["right", "left", "both", "none", "neither"]
Variant = Literal["plain", "composite", "refined"]
Alternative = Literal["less", "greater", "two-sided"]
Coupling = Literal["mi", "wsmi", "te"]
Dependence = Literal["tau_star", "hoeffding"]

#: The measures that structure in a series raises. It lowers the others.
RISING_MEASURES = ("complexity", "irreversibility", "missing", "fisher")

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    class Recording(Protocol):
        """MNE's ``Raw``, ``Epochs`` and ``Evoked``."""

        def get_data(self) -> Any: ...

    Data: TypeAlias = ArrayLike | Iterable[Any] | Recording
    Weighted: TypeAlias = bool | Literal["variance", "amplitude"]
    Delay: TypeAlias = int | Iterable[int] | Literal["all"]
    Window: TypeAlias = int | float | str | timedelta | np.timedelta64
    Seed: TypeAlias = int | np.random.Generator | None
    Surrogate: TypeAlias = Callable[[Any, np.random.Generator], ArrayLike]

    FloatArray: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.float64]]
    IntArray: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.int64]]
    Counts: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[Any]]
    #: A float for one series, and an array for a batch, for segments or for windows.
    Values: TypeAlias = float | FloatArray

    #: In Polars: a column's name, or an expression.
    IntoExpr: TypeAlias = str | pl.Expr
    Columns: TypeAlias = IntoExpr | pl.Series | Sequence[IntoExpr | pl.Series]
    DataType: TypeAlias = type[pl.DataType] | pl.DataType
