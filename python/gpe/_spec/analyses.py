"""The table of analyses, which run a request many times. They take arrays, and compute Dask's."""

# mypy: disable-error-code="assignment"

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from gpe._spec.call import Call
from gpe._spec.functions import Entropy
from gpe._spec.options import MEASURE, SUBSETS, TIES
from gpe._spec.request import Part

if TYPE_CHECKING:
    from gpe._spec import types as t


class ScanWindows(Entropy):
    """Mean rolling GPE against the window size. On a noisy cycle it dips near half the period.

    A minimum is clear if the curve lies four standard errors below that of shuffles, is nearer to
    it at the first size, and recovers at least half of the way at a later one. Where the rise of
    short windows flattens the dip into a shoulder, `best` is the size furthest below the shuffles,
    provided that the curve has recovered by 2.5 times that size. For a measure that structure
    raises, such as "complexity", the scan seeks a maximum in the same way.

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

    optional = ("windows",)
    keywords = ("exact", *SUBSETS, *MEASURE, "axis", *TIES)
    returns = "WindowScan"

    x: t.Data
    """A series, or a batch of realisations that are averaged. A window with gaps counts if half of
    its points are present."""

    windows: Iterable[int] | None = None
    """The sizes. By default they grow by 7% from the first with ten subsets for each pattern to
    half the series. Without a `span` they stop at 16384, 16384, 2048, 512, 96 or 48 for `k` from 2
    to 7."""

    exact: bool = False
    """Average every window, even of an input over 32 times that limit. Otherwise such an input
    gives 32 to 1,024 windows of each size, and the time does not grow with it."""

    seed: t.Seed = 0
    """The seed of the shuffles and of random ties. ``None`` draws a new one."""


class RandomnessTest(Call):
    """Test whether the order of a series is random, by comparing its GPE with that of shuffles.

    The null hypothesis is that every order of the values is equally likely, as it is for
    independent noise of any one distribution. A shuffle keeps the values, so the test is valid
    with ties. Of several spans, the one p-value allows for the choice: it compares the least
    p-value of any span with the least that each shuffle has [1]_.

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

    keywords = (
        "window",
        "span",
        "n_resamples",
        "alternative",
        "axis",
        "nan_policy",
        "measure",
        "q",
        *TIES,
    )
    returns = "RandomnessResult"

    x: t.Data
    """A series, or a batch of series that each get their own test."""

    window: int | None = None
    """Test the mean of `rolling` GPE, and not the GPE of the whole series. That one sees a trend or
    a single swing, but cycles cancel out in it. For a cycle, pass about half its period."""

    span: int | Iterable[int | None] | None = None
    """Count only the subsets that fit in this many consecutive positions. Several, such as
    ``[4, 8, 16, 32]``, look for structure at all those ranges at once."""

    n_resamples: int = 999
    """The number of shuffles."""

    alternative: t.Alternative = "less"
    """How the series differs from its shuffles. Structure lowers an entropy, but it raises
    "complexity", "irreversibility" and "missing"."""

    nan_policy: t.NanPolicy = "propagate"
    """Whether a missing value gives NaN, is left out, or raises `ValueError`. With "omit" the gaps
    stay where they are, and a window counts the points that it has."""

    seed: t.Seed = None
    """The seed of the shuffles and of random ties. ``None`` draws a new one."""


class NullThreshold(Call):
    """The level that the GPE of a window of independent noise falls below with chance `alpha`.

    It is simulated, and holds for noise of any distribution without ties; compare tied data under
    ``ties="independent"``. The chance is for one window: among many, a share `alpha` falls below
    it. Where a short window has only a few possible values, the chance can be well below `alpha`.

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

    required = ("k", "window")
    optional = ("alpha",)
    keywords = ("span", "delay", "n_resamples", *MEASURE, "seed")
    returns = "float"
    is_rolling = False

    window: int
    """The number of points in a window."""

    alpha: float = 0.05
    """The chance, between 0 and 1."""

    n_resamples: int | None = None
    """The number of simulated windows. The default is ``100 / alpha``, and at least 9,999."""

    seed: t.Seed = 0
    """The seed of the simulation. ``None`` draws a new one."""

    def parts(self) -> list[Part]:
        return [Part(self.subsets_or_tuples(), self.measured())]
