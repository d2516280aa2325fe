"""The analyses of `gpe`.

Generated from gpe/_spec by `make generate`. Do not edit.
"""

# mypy: disable-error-code="no-any-return"
# ruff: noqa: E501

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from gpe._analysis import scan, significance
from gpe._analysis.scan import WindowScan
from gpe._analysis.significance import RandomnessResult
from gpe._spec import analyses
from gpe._spec.options import DEFAULT_AXIS
from gpe._spec.public import public

if TYPE_CHECKING:
    from gpe._spec import types as t

__all__ = [
    "RandomnessResult",
    "WindowScan",
    "null_threshold",
    "randomness_test",
    "scan_windows",
]


@public("gpe")
def scan_windows(
    x: t.Data,
    k: int,
    windows: Iterable[int] | None = None,
    *,
    exact: bool = False,
    span: int | None = None,
    method: t.Method = "auto",
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    axis: int = DEFAULT_AXIS,
    ties: t.Ties = "time",
    seed: t.Seed = 0,
) -> WindowScan:
    """Mean rolling GPE against the window size. On a noisy cycle it dips near half the period.

    A minimum is clear if the curve lies four standard errors below that of shuffles, is nearer
    to it at the first size, and recovers at least half of the way at a later one. Where the
    rise of short windows flattens the dip into a shoulder, `best` is the size furthest below
    the shuffles, provided that the curve has recovered by 2.5 times that size. For a measure
    that structure raises, such as "complexity", the scan seeks a maximum in the same way.

    Parameters
    ----------
    x : array_like
        A series, or a batch of realisations that are averaged. A window with gaps counts if half of
        its points are present.
    k : int
        The order: the number of points in a pattern, from 2 to 7.
    windows : Iterable[int], optional
        The sizes. By default they grow by 7% from the first with ten subsets for each pattern to
        half the series. Without a `span` they stop at 16384, 16384, 2048, 512, 96 or 48 for `k`
        from 2 to 7.
    exact : bool, default False
        Average every window, even of an input over 32 times that limit. Otherwise such an input
        gives 32 to 1,024 windows of each size, and the time does not grow with it.
    span : int, optional
        Count only the subsets that fit in this many consecutive positions. ``span=k`` is classical
        permutation entropy. By default all subsets count.
    method : {"auto", "enumerate", "cells", "trees", "wavelet"}, default "auto"
        The counter of subsets. All give the same bits, and "auto" takes the quickest.
    measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
        What is computed from the counts of the patterns.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result from 0 to 1.
    base : float, default 2
        The base of the logarithm, for a result that is not normalised.
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent".
    seed : int or np.random.Generator or None, default 0
        The seed of the shuffles and of random ties. ``None`` draws a new one.

    Returns
    -------
    WindowScan
        With ``windows``, ``mean``, ``noise``, ``best``, ``suggested`` and ``advice``.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(scale=0.3, size=1000)
    >>> gpe.scan_windows(np.sin(2 * np.pi * np.arange(1000) / 80) + noise, k=3)
    <WindowScan k=3, windows 9 to 500: minimum at 39, suggested windows (39, 78)>
    >>> gpe.scan_windows(noise, k=3)
    <WindowScan k=3, windows 9 to 500: no clear minimum>
    No window is clearly more ordered than shuffled data...
    """
    return scan.scan_windows(analyses.ScanWindows(locals()))


@public("gpe")
def randomness_test(
    x: t.Data,
    k: int,
    *,
    window: int | None = None,
    span: int | Iterable[int | None] | None = None,
    n_resamples: int = 999,
    alternative: t.Alternative = "less",
    axis: int = DEFAULT_AXIS,
    nan_policy: t.NanPolicy = "propagate",
    measure: t.Measure = "shannon",
    q: float | None = None,
    ties: t.Ties = "time",
    seed: t.Seed = None,
) -> RandomnessResult:
    """Test whether the order of a series is random, by comparing its GPE with that of shuffles.

    The null hypothesis is that every order of the values is equally likely, as it is for
    independent noise of any one distribution. A shuffle keeps the values, so the test is valid
    with ties. Of several spans, the one p-value allows for the choice: it compares the least
    p-value of any span with the least that each shuffle has [1]_.

    Parameters
    ----------
    x : array_like
        A series, or a batch of series that each get their own test.
    k : int
        The order: the number of points in a pattern, from 2 to 7.
    window : int, optional
        Test the mean of `rolling` GPE, and not the GPE of the whole series. That one sees a trend
        or a single swing, but cycles cancel out in it. For a cycle, pass about half its period.
    span : int or Iterable[int or None], optional
        Count only the subsets that fit in this many consecutive positions. Several, such as ``[4,
        8, 16, 32]``, look for structure at all those ranges at once.
    n_resamples : int, default 999
        The number of shuffles.
    alternative : {"less", "greater", "two-sided"}, default "less"
        How the series differs from its shuffles. Structure lowers an entropy, but it raises
        "complexity", "irreversibility" and "missing".
    axis : int, default -1
        Time runs along this axis, and the others are a batch. For a data frame with a series in
        each column pass ``axis=0``: the default reads across its rows, and warns.
    nan_policy : {"propagate", "omit", "raise"}, default "propagate"
        Whether a missing value gives NaN, is left out, or raises `ValueError`. With "omit" the gaps
        stay where they are, and a window counts the points that it has.
    measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
        What is computed from the counts of the patterns.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    ties : {"time", "independent", "random"}, default "time"
        How equal values are ordered. With "time" the earlier is the smaller. With "independent" a
        random draw for each point decides. "random" does the same, but all series get the same
        draws, so unrelated series can look alike: prefer "independent".
    seed : int or np.random.Generator, optional
        The seed of the shuffles and of random ties. ``None`` draws a new one.

    Returns
    -------
    RandomnessResult
        With ``statistic``, ``pvalue``, ``null_distribution`` and ``span``.

    References
    ----------
    .. [1] Westfall and Young, Resampling-Based Multiple Testing, Wiley (1993).

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=200)
    >>> gpe.randomness_test(noise, k=3, seed=0).pvalue > 0.05
    True
    >>> gpe.randomness_test(noise + np.sin(np.arange(200) / 3), k=3, window=10, seed=0).pvalue
    0.001
    >>> gpe.randomness_test(noise + np.sin(np.arange(200) / 3), 3, span=[4, 8, 16], seed=0).pvalue
    0.001
    """
    return significance.randomness_test(analyses.RandomnessTest(locals()))


@public("gpe")
def null_threshold(
    k: int,
    window: int,
    alpha: float = 0.05,
    *,
    span: int | None = None,
    delay: t.Delay | None = None,
    n_resamples: int | None = None,
    measure: t.Measure = "shannon",
    q: float | None = None,
    normalize: bool = True,
    base: float = 2,
    seed: t.Seed = 0,
) -> float:
    """The level that the GPE of a window of independent noise falls below with chance `alpha`.

    It is simulated, and holds for noise of any distribution without ties; compare tied data
    under ``ties="independent"``. The chance is for one window: among many, a share `alpha`
    falls below it. Where a short window has only a few possible values, the chance can be well
    below `alpha`.

    Parameters
    ----------
    k : int
        The order: the number of points in a pattern, from 2 to 7.
    window : int
        The number of points in a window.
    alpha : float, default 0.05
        The chance, between 0 and 1.
    span : int, optional
        Count only the subsets that fit in this many consecutive positions. ``span=k`` is classical
        permutation entropy. By default all subsets count.
    delay : int or Iterable[int] or {"all"}, optional
        Count the evenly spaced points of classical PE with this spacing, and not the subsets of
        GPE.
    n_resamples : int, optional
        The number of simulated windows. The default is ``100 / alpha``, and at least 9,999.
    measure : {"shannon", "renyi", "tsallis", "conditional", "complexity", "irreversibility", "missing", "fisher"}, default "shannon"
        What is computed from the counts of the patterns.
    q : float, optional
        The order of a "renyi" or "tsallis" entropy, which needs one: 0 or more.
    normalize : bool, default True
        Divide by the most that the measure can be, for a result from 0 to 1.
    base : float, default 2
        The base of the logarithm, for a result that is not normalised.
    seed : int or np.random.Generator or None, default 0
        The seed of the simulation. ``None`` draws a new one.

    Returns
    -------
    float

    Examples
    --------
    >>> threshold = gpe.null_threshold(k=4, window=30)
    >>> noise = np.random.default_rng(1).normal(size=300_000)
    >>> round(float(np.mean(gpe.rolling(noise, k=4, window=30) < threshold)), 2)
    0.05
    """
    return significance.null_threshold(analyses.NullThreshold(locals()))
