"""The table of functions. Each class is one function, in every front end that does not lack it.

After a change here, run `make generate`.
"""

# A function may declare an option again with another type.
# mypy: disable-error-code="assignment"

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import polars as pl

from gpe import _gpe
from gpe._spec import request as r
from gpe._spec.call import Axis, Call, MayKeepTies, OfJointSymbols
from gpe._spec.checks import as_int, as_ints, choice, flag
from gpe._spec.columns import columns
from gpe._spec.options import (
    AXIS,
    MEASURE,
    ROLLING,
    SUBSETS,
    TIES,
    WEIGHTS,
    WHOLE,
    WHOLE_OR_ROLLING,
)
from gpe._spec.patterns import pattern_names
from gpe._spec.request import COUNTS, FIRST_FREQUENCY, SYMBOL, Part

if TYPE_CHECKING:
    from gpe._spec import types as t

#: The options of every function that counts the patterns of series.
_COMMON = (*AXIS, "pool", *TIES)


class _Rolling(Call):
    """A function with one value for each window."""

    required = ("x", "k", "window")
    returns = "t.FloatArray"
    keeps_axis = True


class _Counts(Call):
    """A function with a count of each pattern."""

    returns = "t.Counts"
    nan_policy = "raise"

    def outcome_axes(self, field: int = 0) -> list[Axis]:
        return [Axis("pattern", pattern_names(self.k, self.keeps_ties))]


class _Classical(MayKeepTies):
    """A function of evenly spaced points."""

    optional = ("delay",)

    k: int
    """The order: the number of points in a pattern, from 2 to 16."""

    delay: t.Delay = 1
    """The spacing of the points of a tuple. For several, the result is the mean. "all" takes every
    delay for which `k` points still fit."""


class _SingleDelay(Call):
    """A function of evenly spaced points whose results cannot be averaged over delays."""

    optional = ("delay",)

    delay: int = 1
    """The spacing of the points of a tuple."""

    def tuples(self) -> r.Tuples:
        as_int("delay", self.delay)
        return super().tuples()


class Entropy(Call):
    """Global permutation entropy of a whole series: that of the patterns of all its k-subsets.

    Returns
    -------
    float or ndarray
        One value for each series, and along a last axis for each segment.

    Examples
    --------
    >>> print(gpe.entropy([7, 4, 3, 5, 2, 1, 6], k=3).round(4))
    0.8095
    >>> gpe.entropy([[1, 2, 3], [4, 1, 2, 3]], k=2)
    array([0., 1.])
    >>> gpe.entropy([1, 2, 3, 4, 1, 2, 3], k=2, segments=[(0, 4), (3, 7), (5, 6)])
    array([ 0.,  1., nan])
    """

    keywords = (*SUBSETS, *MEASURE, *WHOLE, *_COMMON)

    def parts(self) -> list[Part]:
        return [Part(self.subsets(), self.measured())]


class Rolling(_Rolling, Entropy):
    """Global permutation entropy of each window.

    Returns
    -------
    ndarray
        Shaped as `x`, with ``(n - window) // stride + 1`` windows along `axis`. With `pad`,
        `center` or `by` there is one for each point.

    Examples
    --------
    >>> gpe.rolling([1, 2, 3, 4, 0, 5], k=3, window=4).round(3)
    array([0.   , 0.314, 0.58 ])
    >>> gpe.rolling([1, 2, 3, 4, 0, 5], k=3, window=4, pad=True, min_samples=3).round(3)
    array([  nan,   nan, 0.   , 0.   , 0.314, 0.58 ])
    >>> gpe.rolling([1, 3, 2, 4], k=2, window=2.5, by=[0, 1, 2, 9]).round(3)
    array([  nan, 0.   , 0.918,   nan])
    """

    keywords = (*SUBSETS, *MEASURE, *ROLLING, *_COMMON, "out")


class RollingBy(Rolling):
    """Global permutation entropy of the rows within `window` before the time of each row.

    It is named after Polars' ``rolling_*_by``. A row whose time is null is in no window, which is
    all that sets it apart from `rolling` with `by`.
    """

    required = ("x", "by", "k", "window")
    keywords = ("window_size", "min_samples", "closed", *SUBSETS, *MEASURE, "pool", *TIES)
    missing_from = dict.fromkeys(["NumPy", "pandas", "xarray"], "`rolling` takes `by`")

    def extent(self, has_zone: bool) -> r.Extent:
        extent = super().extent(has_zone)
        if not isinstance(extent, r.Timed):
            raise TypeError("by must be a column name or an expression, got None")
        return extent._replace(omit=True)


class Profile(_Counts):
    """How many k-subsets of a series form each pattern, in the order of `gpe.patterns`.

    Returns
    -------
    ndarray
        Shape ``(..., k!)``. It is int64. It holds Python ints if the number of subsets does not
        fit that, or if a gap or a short segment has to give NaN.

    Examples
    --------
    >>> gpe.profile([1, 3, 2, 4], k=3)
    array([2, 1, 1, 0, 0, 0])
    """

    keywords = (*SUBSETS, *WHOLE, "dtype", *_COMMON)

    def parts(self) -> list[Part]:
        return [Part(self.subsets(), (COUNTS,))]


class Profiles(Profile):
    """The `profile` of every order from 2 to `k`.

    Returns
    -------
    dict
        The profile of each order, under that order.

    Examples
    --------
    >>> gpe.profiles([1, 3, 2, 4], k=3)
    {2: array([5, 1]), 3: array([2, 1, 1, 0, 0, 0])}
    """

    returns = "dict[int, t.Counts]"
    packing = "dictionary"

    def field_names(self) -> list[int]:
        r.Request((Part(self.subsets(), (COUNTS,)),), r.Whole()).checked()
        return list(range(2, self.k + 1))

    def parts(self) -> list[Part]:
        return [Part(self.subsets()._replace(order=k), (COUNTS,)) for k in self.field_names()]

    def outcome_axes(self, field: int = 0) -> list[Axis]:
        return [Axis("pattern", pattern_names(field + 2))]


class RollingProfile(Profile):
    """The `profile` of each window.

    Returns
    -------
    ndarray
        Shape ``(..., windows, k!)``, whichever axis time was on. It holds Python objects if a
        window has to give NaN.

    Examples
    --------
    >>> gpe.rolling_profile([1, 3, 2, 4], k=2, window=3)
    array([[2, 1],
           [2, 1]])
    """

    required = ("x", "k", "window")
    keywords = (*SUBSETS, *ROLLING, *_COMMON)
    nan_policy = "omit"
    differences = {
        "Polars": "By default a window of rows with a gap is null, and elsewhere it counts the "
        "points that it has. With the same `min_samples` they agree."
    }

    min_samples: int | None = None
    """The fewest points present for a result. By default a window counts the points that it has."""


class Pe(_Classical):
    """Classical permutation entropy of a whole series [1]_.

    It can be weighted by variance [2]_ or by amplitude [3]_, and pooled over channels [4]_.

    Returns
    -------
    float or ndarray
        One value for each series, and along a last axis for each segment.

    References
    ----------
    .. [1] Bandt and Pompe, Physical Review Letters 88, 174102 (2002).
    .. [2] Fadlallah, Chen, Keil and Príncipe, Physical Review E 87, 022911 (2013).
    .. [3] Azami and Escudero, Computer Methods and Programs in Biomedicine 128, 40 (2016).
    .. [4] Morabito and others, Entropy 14, 1186 (2012).

    Examples
    --------
    >>> print(gpe.pe([4, 7, 9, 10, 6, 11, 3], k=3, normalize=False).round(4))
    1.5219
    """

    keywords = (*WEIGHTS, *MEASURE, *WHOLE, *_COMMON)

    def parts(self) -> list[Part]:
        return [Part(self.tuples(), self.measured())]


class RollingPe(_Rolling, Pe):
    """Classical permutation entropy of each window, which must hold ``(k - 1) * delay + 1`` points.

    Returns
    -------
    ndarray
        Shaped as the result of `rolling`.

    Examples
    --------
    >>> gpe.rolling_pe([1, 2, 3, 2, 1], k=2, window=3)
    array([0., 1., 0.])
    """

    keywords = (*WEIGHTS, *MEASURE, *ROLLING, *_COMMON, "out")


class PeProfile(_Counts, _SingleDelay, MayKeepTies):
    """How many evenly spaced tuples form each pattern, in the order of `gpe.patterns`.

    Returns
    -------
    ndarray
        Shaped and typed as a `profile`.

    Examples
    --------
    >>> gpe.pe_profile([50, 90, 20], k=3)
    array([0, 0, 0, 1, 0, 0])
    """

    keywords = (*WHOLE, "dtype", *_COMMON)

    k: int
    """The order: the number of points in a pattern, from 2 to 10, or with equal ties to 8."""

    def parts(self) -> list[Part]:
        return [Part(self.tuples(), (COUNTS,))]


class Symbols(_SingleDelay, MayKeepTies):
    """The pattern of each tuple of evenly spaced points, as its row of `gpe.patterns`.

    Returns
    -------
    ndarray
        Shaped as `x`, with ``n - (k - 1) * delay`` symbols along `axis`. A symbol is -1 where its
        tuple touches a gap, and where `pad` finds none.

    Examples
    --------
    >>> gpe.symbols([4, 7, 9, 6, np.nan], k=3)
    array([ 0,  3, -1])
    >>> gpe.patterns(3)[3]
    array([2, 3, 1])
    """

    keywords = ("pad", *AXIS, *TIES)
    returns = "t.IntArray"
    is_rolling = keeps_axis = True

    k: int
    """The order: the number of points in a pattern, from 2 to 16."""

    pad: bool = False
    """Give a symbol for each point: that of the tuple which ends there."""

    def parts(self) -> list[Part]:
        return [Part(self.tuples(), (SYMBOL,))]

    def extent(self, has_zone: bool) -> r.Extent:
        """One window for each tuple."""
        points, _ = r.Request(tuple(self.parts()), r.Whole()).checked().shortest
        pads = flag("pad", self.pad) or self.keeps_rows
        return r.Rolling(points, pad=pads, min_samples=0, full=True)


class Transitions(_Counts, _SingleDelay):
    """How often each of `symbols` is followed by each other: the links of an ordinal network [1]_.

    Returns
    -------
    ndarray
        Shape ``(..., k!, k!)``: from the pattern of a row to that of a column. It is typed as a
        `profile`.

    References
    ----------
    .. [1] Small, IEEE International Symposium on Circuits and Systems, 2509 (2013).

    Examples
    --------
    >>> gpe.transitions([1, 2, 3, 2, 3], k=2)
    array([[1, 1],
           [1, 0]])
    """

    optional = ("delay", "lag")
    keywords = (*WHOLE_OR_ROLLING, "dtype", *_COMMON)
    nan_policy = "omit"
    differences = RollingProfile.differences

    k: int
    """The order: the number of points in a pattern, from 2 to 6."""

    lag: int = 1
    """The positions from a symbol to the one that follows it."""

    dtype: t.DataType = pl.Int64
    """The type of the counts: Int64, Int128 or Float64. Those of windows are always Int64."""

    def parts(self) -> list[Part]:
        sizes = (as_int(name, getattr(self, name)) for name in ("k", "delay", "lag"))
        return [Part(r.Transitions(*sizes), (COUNTS,))]

    def outcome_axes(self, field: int = 0) -> list[Axis]:
        return [Axis(name, pattern_names(self.k)) for name in ("from", "to")]

    def folded(self, field: Any) -> Any:
        return field.reshape(*field.shape[:-1], math.factorial(self.k), math.factorial(self.k))


class Ctpe(Call):
    """Corner-tree entropy of a whole series, normalised by the logarithm of the number of trees.

    Its value depends on the basis, `gpe.corner_trees`. The measures "conditional",
    "irreversibility" and "fisher" are not defined for trees.

    Returns
    -------
    float or ndarray
        One value for each series, and along a last axis for each segment.

    Examples
    --------
    >>> print(gpe.ctpe([4, 1, 2, 3], k=2))
    1.0
    """

    keywords = (*MEASURE, *WHOLE, *_COMMON)

    def parts(self) -> list[Part]:
        return [Part(r.CornerTrees(as_int("k", self.k)), self.measured())]


class RollingCtpe(_Rolling, Ctpe):
    """The `ctpe` of each window.

    Returns
    -------
    ndarray
        Shaped as the result of `rolling`.

    Examples
    --------
    >>> gpe.rolling_ctpe([4, 1, 2, 3, 5], k=2, window=4)
    array([1., 0.])
    """

    keywords = (*MEASURE, *ROLLING, *_COMMON, "out")


class CornerTreeCounts(_Counts):
    """The occurrences of each of `gpe.corner_trees`.

    An occurrence maps each vertex to a point in its direction from the point of its parent. Two
    vertices may share a point.

    Returns
    -------
    ndarray
        Shaped and typed as a `profile`, with a count for each tree.

    Examples
    --------
    >>> gpe.corner_tree_counts([1, 3, 2, 4], k=2)
    array([5, 1])
    """

    keywords = (*WHOLE, "dtype", *_COMMON)

    def parts(self) -> list[Part]:
        return [Part(r.CornerTrees(as_int("k", self.k)), (COUNTS,))]

    def outcome_axes(self, field: int = 0) -> list[Axis]:
        return [Axis("tree", range(len(_gpe.corner_trees(self.k))))]


class Pe2d(Call):
    """Permutation entropy of the small rectangles of an image [1]_.

    The pixels of a rectangle are read row by row, and of two equal ones the first is the smaller.
    The measure cannot be "conditional".

    Returns
    -------
    float or ndarray
        One value for each image.

    References
    ----------
    .. [1] Ribeiro, Zunino, Lenzi, Santoro and Mendes, PLoS ONE 7, e40689 (2012).

    Examples
    --------
    >>> print(gpe.pe2d([[1, 2, 1], [3, 4, 3]], normalize=False))
    1.0
    """

    required = ("image", "width")
    optional = ("shape", "delay")
    keywords = (*MEASURE, "nan_policy", "min_samples", "rowwise", "dim", "pool", *TIES)

    image: t.Data
    """An image or a stack of them, with rows and columns on the last two axes."""

    shape: Iterable[int] = (2, 2)
    """The rows and columns of a rectangle, which has from 2 to 16 pixels."""

    delay: int | Iterable[int] = (1, 1)
    """The spacing of its rows and of its columns."""

    dim: Any = None
    """The dimensions of the rows and of the columns. The default is the last two."""

    def parts(self) -> list[Part]:
        delay = self.delay if np.iterable(self.delay) else [self.delay] * 2
        pairs = {"shape": as_ints("shape", self.shape), "delay": as_ints("delay", delay)}
        for name, pair in pairs.items():
            if len(pair) != 2:
                raise ValueError(f"{name} must be a pair, for rows and columns; got {pair}")
        width = as_int("width", self.width)
        return [
            Part(r.Pixels(tuple(pairs["shape"]), tuple(pairs["delay"]), width), self.measured())
        ]


class Multiscale(MayKeepTies):
    """The `entropy` or `pe` of the means of consecutive blocks, for each block size [1]_.

    It has composite [2]_ and refined [3]_ variants. Blocks start with each window, and points past
    the last full block are dropped. A block with a gap is missing. Integers, times and short
    decimals such as 0.1 are added up exactly. Other floats get a warning if rounding orders their
    blocks.

    Returns
    -------
    ndarray
        Shape ``(..., len(scales))``, with any windows or segments on the axis before the last.

    References
    ----------
    .. [1] Costa, Goldberger and Peng, Physical Review Letters 89, 068102 (2002).
    .. [2] Wu, Wu, Lin, Wang and Lee, Entropy 15, 1069 (2013).
    .. [3] Humeau-Heurtier, Wu and Wu, IEEE Signal Processing Letters 22, 2364 (2015).

    Examples
    --------
    >>> gpe.multiscale([2, 1, 4, 3, 6, 5], k=2, scales=[1, 2]).round(3)
    array([0.722, 0.   ])
    """

    required = ("x", "k", "scales")
    keywords = ("kind", "variant", *SUBSETS, "delay", *MEASURE, *WHOLE_OR_ROLLING, *_COMMON)
    returns = "t.FloatArray"
    packing = "stacked"

    scales: Iterable[int]
    """The block sizes. A `span` and a `delay` count blocks."""

    kind: Literal["gpe", "pe"] = "gpe"
    """Which entropy. "pe" is the same as ``delay=1``."""

    def parts(self) -> list[Part]:
        is_classical = choice("kind", self.kind, ["gpe", "pe"]) == "pe" and self.delay is None
        space = (self.replace(delay=1) if is_classical else self).subsets_or_tuples()
        outputs, variant = self.measured(), str(self.variant)
        return [Part(space, outputs, size, variant) for size in as_ints("scales", self.scales)]

    def outcome_axes(self, field: int = 0) -> list[Axis]:
        return [Axis("scale", list(self.scales))]


class Distance(MayKeepTies):
    """The Jensen-Shannon distance between the patterns of two series [1]_.

    It is the root of the divergence over its largest value: 0 for equal distributions, and 1 for
    those that share no pattern. The lengths may differ, unless there is a `window`. Batches
    broadcast, so ``distance(x[:, None], x, k)`` compares all rows of `x`.

    Returns
    -------
    float or ndarray
        Shaped as both batches together, with any windows or segments last.

    References
    ----------
    .. [1] Zunino, Olivares, Ribeiro and Rosso, Physical Review E 105, 045310 (2022).

    Examples
    --------
    >>> gpe.distance([1, 2, 3, 4], [[5, 6, 7], [7, 6, 5]], k=2)
    array([0., 1.])
    """

    required = ("x", "y", "k")
    keywords = (*SUBSETS, "delay", *WHOLE_OR_ROLLING, *AXIS, *TIES)

    delay: int | None = None

    def parts(self) -> list[Part]:
        if self.delay is not None:
            as_int("delay", self.delay)
        return [Part(self.subsets_or_tuples(), (COUNTS,))]


class Coupling(OfJointSymbols):
    """The information that the symbols of two series share, or that passes from `x` to `y`.

    The kinds are mutual information, its weighted form [1]_, and transfer entropy [2]_. Both series
    must have one length. Short series give values above 0 even if they are independent:
    `gpe.independence_test` allows for that.

    Returns
    -------
    float or ndarray
        Shaped as both batches together, with any windows or segments last. Whole series that have
        no step in common raise `ValueError`, and such a window or segment gives NaN.

    References
    ----------
    .. [1] King and others, Current Biology 23, 1914 (2013).
    .. [2] Staniek and Lehnertz, Physical Review Letters 100, 158101 (2008).

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=10_000)
    >>> y = np.roll(x, 3)
    >>> print(gpe.coupling(x, y, k=3).round(2), gpe.coupling(x, y, k=3, lag=3).round(2))
    0.0 1.0
    >>> gpe.coupling([x, y], [y, x], k=3, kind="te").round(2)
    array([0.08, 0.  ])
    """

    required = ("x", "y", "k")
    keywords = ("kind", "lag", "normalize", "base", *WHOLE_OR_ROLLING, *AXIS, *TIES)

    def parts(self) -> list[Part]:
        return [self.joint_symbols()]


class Features(MayKeepTies):
    """A table with a column for each order, span, delay and measure, and a row for each window.

    One count serves all measures of the same patterns, and a lower order comes from a higher one
    where that is cheaper. Each column equals the result of calling that function alone, bit for
    bit.

    Returns
    -------
    polars.DataFrame
        A batch adds the first column ``series``, its index in the flattened batch. A window adds
        ``end``, the position of its last point, and segments add ``segment``, their index. A Dask
        array is computed.

    Examples
    --------
    >>> table = gpe.features([1, 3, 2, 4, 5], k=(2, 3), span=(), window=4)
    >>> table.columns
    ['end', 'pe_k2_delay1', 'pe_k3_delay1']
    >>> table["pe_k3_delay1"].round(3).to_list()
    [0.387, 0.387]
    >>> gpe.features({"up": [1, 2, 3], "mixed": [4, 1, 2, 3]}, k=2, delay=(), labels=True).rows()
    [('up', 0.0), ('mixed', 1.0)]
    """

    required = ("x",)
    keywords = (
        *("k", *SUBSETS, "delay", *WEIGHTS, "scale", "variant"),
        *(*MEASURE, *WHOLE_OR_ROLLING, *_COMMON, "labels"),
    )
    returns = "pl.DataFrame"
    packing = "table"

    k: int | Iterable[int] = (3, 4)
    """The orders: the numbers of points in a pattern."""

    span: int | Iterable[int | None] | None = None
    """Each makes a GPE column of the subsets within that many positions, such as ``gpe_k4_span8``.
    ``None`` makes that of all subsets, ``gpe_k4``. A span below `k` is skipped, and ``()`` leaves
    GPE out."""

    delay: int | Iterable[int] | str = 1
    """Each makes a PE column with that spacing, such as ``pe_k4_delay1``. ``()`` leaves PE out."""

    measure: str | Iterable[str] = "shannon"
    """Any measures of `gpe.entropy`. Each but "shannon" adds its name, as in ``gpe_k4_complexity``.
    "frequencies" gives the share of each pattern, as in ``gpe_k3_p132``, for `k` up to 8.
    "transitions" gives PE's share of each pair of consecutive patterns, as in
    ``pe_k3_delay1_p123_p132``, for `k` up to 5. "tie_share" gives the `gpe.tie_share` of the points
    that a column compares, as in ``gpe_k4_span8_tie_share``. Weighted columns have none of these
    three."""

    weighted: t.Weighted | Iterable[t.Weighted] = False
    """Any weights of `gpe.pe`. Each adds its name, as in ``pe_k4_delay1_variance``."""

    scale: int | Iterable[int] = 1
    """Any block sizes of `gpe.multiscale`. One above 1 adds to the name, as in ``gpe_k4_scale3`` or
    ``gpe_k4_scale3_refined``."""

    @cached_property
    def _columns(self) -> tuple[list[Part], list[str]]:
        return columns(self, self.scale)

    def parts(self) -> list[Part]:
        return self._columns[0]

    def field_names(self) -> list[str]:
        return self._columns[1]


class TieShare(Call):
    """The share of the comparisons between two points that are ties.

    Under the default ``ties="time"`` each of them counts as a rise.

    Returns
    -------
    float or ndarray
        One share for each series, with any windows or segments last. It is NaN without a pair.

    Examples
    --------
    >>> print(gpe.tie_share([1, 1, 2, 3, 3], span=2))
    0.5
    >>> gpe.tie_share([1, 1, 2, 1, 3], window=3).round(2)
    array([0.33, 0.33, 0.  ])
    """

    required = ("x",)
    optional = ("span",)
    keywords = ("delay", "k", *WHOLE_OR_ROLLING, *AXIS, "pool")
    nan_policy = "omit"

    span: int | None = None
    """Compare only points within this many consecutive positions, as GPE with this span does. By
    default all pairs are compared."""

    delay: int | None = None
    """Compare only the points that PE with this delay and the order `k` does."""

    k: int = 2
    """The order of that PE. The default compares points that are one `delay` apart."""

    min_samples: int | None = None
    """The fewest points present for a result. By default one pair is enough."""

    def parts(self) -> list[Part]:
        if self.delay is not None:
            as_int("delay", self.delay)
        elif as_int("k", self.k) != 2:
            raise ValueError(f"k={self.k} is the order of a PE here, so it needs a delay such as 1")
        space = self.subsets_or_tuples()
        if isinstance(space, r.Tuples):
            r.Request((Part(space, (SYMBOL,)),), r.Whole()).checked()
        return [Part(r.TiedPairs.of(space), (FIRST_FREQUENCY,))]


class Measure(Call):
    """A measure of counts that you have already, such as the sum of several profiles.

    If there are k! counts, they are taken for those of the patterns of order k. Likewise, 3, 13, 75
    and so on are taken for the patterns of ``ties="equal"``. The measures "conditional",
    "irreversibility" and "fisher" need patterns.

    Returns
    -------
    float or ndarray
        One value for each profile. It is NaN if all its counts are 0, or if one is missing.

    Examples
    --------
    >>> print(gpe.measure(gpe.profile([1, 2, 3], k=2) + gpe.profile([3, 2, 1], k=2)))
    1.0
    """

    required = ("counts",)
    optional = ("measure",)
    keywords = (*MEASURE, *AXIS)
    missing_from = {"Polars": "an expression does not know how many counts it will get"}

    counts: t.Data
    """A profile or a batch of them: counts, weights or shares, none of which is negative."""

    axis: int = -1
    """The counts of one profile lie along this axis."""

    dim: Any = "pattern"
    """The counts of one profile lie along this dimension."""

    def parts(self) -> list[Part]:
        return [Part(r.GivenCounts(self.width), self.measured())]
