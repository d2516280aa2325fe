"""The table of analyses, which run a request many times. They take arrays, and compute Dask's."""

# mypy: disable-error-code="assignment"

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal

from gpe._spec.call import Call, MayKeepTies, OfJointSymbols
from gpe._spec.functions import Entropy
from gpe._spec.options import MEASURE, SUBSETS, TIES, WHOLE_OR_ROLLING
from gpe._spec.request import Part

if TYPE_CHECKING:
    from gpe._spec import types as t


class _OfEachSeries(MayKeepTies):
    """An analysis that gives some numbers for each series."""

    x: t.Data
    """A series, or a batch of series that are each analysed by themselves. Their lengths may
    differ."""

    labels: bool = False
    """Return a Polars table in place of the result. Its first columns name each series by what `x`
    knows: a frame's columns, a dictionary's keys, xarray's coordinates, or MNE's epochs and
    channels."""

    seed: t.Seed = None
    """The seed of the resampling and of random ties. ``None`` draws a new one."""


class _OfBlocks(_OfEachSeries):
    """An analysis of the counts of blocks, which needs patterns with a short reach."""

    k: int
    """The order: the number of points in a pattern, from 2 to 7, or with a `delay` to 10."""

    span: int | None = None
    """Count the subsets that fit in this many consecutive positions. Give this or a `delay`."""

    delay: int | None = None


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
    home = "gpe._analysis.scan"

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


class RandomnessTest(_OfEachSeries):
    """Test whether a series is more than noise, by comparing its GPE or PE with that of surrogates.

    Surrogates are series for which the `null` hypothesis holds. They keep the values of the series,
    so the test is valid with ties. Of several spans, the one p-value allows for the choice: it
    compares the least p-value of any span with the least that each surrogate has [1]_.

    Returns
    -------
    RandomnessResult
        With ``statistic``, ``pvalue``, ``null_distribution``, ``span`` and ``tie_share``.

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

    A moving average is not random in its order, but it is linear.

    >>> smooth = np.convolve(noise, np.ones(5), "valid")
    >>> gpe.randomness_test(smooth, k=3, delay=1, seed=0).pvalue
    0.001
    >>> gpe.randomness_test(smooth, k=3, delay=1, null="linear", seed=0).pvalue > 0.05
    True
    """

    keywords = (
        *("window", "span", "delay", "null", "n_resamples", "alternative", "axis", "nan_policy"),
        *("measure", "q", *TIES, "labels"),
    )
    returns = "RandomnessResult"
    home = "gpe._analysis.randomness"

    k: int
    """The order: the number of points in a pattern, from 2 to 7, or with a `delay` to 16."""

    null: Literal["shuffle", "linear"] | t.Surrogate = "shuffle"
    """The null hypothesis. For "shuffle" every order of the values is equally likely, as in
    independent noise. For "linear" the series is a monotone function of Gaussian noise with any
    spectrum. A function ``null(x, rng)`` returns your own surrogate of one series."""

    window: int | None = None
    """Test the mean of `rolling` GPE, and not the GPE of the whole series. That one sees a trend or
    a single swing, but cycles cancel out in it. For a cycle, pass about half its period."""

    span: int | Iterable[int | None] | None = None
    """Count only the subsets that fit in this many consecutive positions. Several, such as
    ``[4, 8, 16, 32]``, look for structure at all those ranges at once."""

    n_resamples: int = 999
    """The number of surrogates."""

    alternative: t.Alternative | None = None
    """How the series differs from its surrogates. The default is the side that structure moves the
    measure to: "less" for an entropy, and "greater" for "complexity", "irreversibility", "missing"
    and "fisher"."""

    nan_policy: t.NanPolicy = "propagate"
    """Whether a missing value gives NaN, is left out, or raises `ValueError`. With "omit" the gaps
    stay where they are, and a window counts the points that it has."""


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
    home = "gpe._analysis.threshold"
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


class ConfidenceInterval(_OfBlocks):
    """An interval for the PE or the span GPE of the process that a series comes from.

    It resamples blocks of pattern counts in a circle [1]_, so it keeps the dependence between
    nearby points, and makes no false patterns where blocks meet. The process must not change along
    the series. A warning says where the interval is known to be too narrow.

    Returns
    -------
    IntervalResult
        With ``estimate``, ``low``, ``high``, ``standard_error``, ``block`` and ``tie_share``. A
        series that is too short for two blocks has an estimate, and NaN for the interval.

    References
    ----------
    .. [1] Politis and Romano, in Exploring the Limits of Bootstrap, Wiley, 263 (1992).
    .. [2] Politis and White, Econometric Reviews 23, 53 (2004).

    Examples
    --------
    >>> walk = np.random.default_rng(0).normal(size=2000).cumsum()
    >>> result = gpe.confidence_interval(walk, k=3, delay=1, seed=0)
    >>> round(result.low, 2), round(result.estimate, 2), round(result.high, 2)
    (0.96, 0.97, 0.98)
    """

    keywords = (
        *("span", "delay", "confidence_level", "block", "n_resamples", *MEASURE),
        *("axis", "nan_policy", *TIES, "labels"),
    )
    returns = "IntervalResult"
    home = "gpe._analysis.intervals"

    confidence_level: float = 0.95
    """The chance that the interval holds the true value."""

    block: int | None = None
    """The points in a block. The default follows how long the patterns of the series depend on each
    other [2]_."""

    n_resamples: int = 999
    """The number of resamples."""


class ChangePoints(_OfBlocks):
    """The points at which the distribution of patterns changes, however many there are.

    It compares the pattern counts before and after each point, in windows of many widths. A
    difference counts if it is larger than permuted blocks of counts give anywhere in the series.
    The search is repeated between the changes found, until it finds no more.

    Returns
    -------
    ChangeResult
        With ``positions``, ``pvalues``, ``segments`` and ``tie_share``. A series with fewer than
        twice `min_size` points has no changes. With `labels`, the table has a row for each change.

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=3000)
    >>> x[1000:2000] = x[1000:2000].cumsum()
    >>> result = gpe.change_points(x, k=4, span=8, seed=0)
    >>> result.positions.round(-2)
    array([1000, 2000])
    >>> gpe.entropy(x, k=4, span=8, segments=result.segments).round(1)
    array([1. , 0.9, 1. ])
    """

    keywords = (
        *("span", "delay", "alpha", "min_size", "block", "n_resamples"),
        *("axis", "nan_policy", *TIES, "labels"),
    )
    returns = "ChangeResult"
    home = "gpe._analysis.changes"

    alpha: float = 0.05
    """The chance of finding any change in a series that has none."""

    min_size: int | None = None
    """The fewest points between two changes, or between one and an end. The default is three
    blocks."""

    block: int | None = None
    """The mean points in a block. Patterns further apart are taken to be independent, so a slow
    cycle needs a block as long as its period. The default is 32, or four times the points that a
    pattern spans if that is more, but at most half of `min_size`."""

    n_resamples: int = 199
    """The number of permutations."""

    nan_policy: Literal["omit", "raise"] = "omit"
    """Whether a missing value is left out, or raises `ValueError`."""


class Connectivity(OfJointSymbols):
    """The `coupling` of every pair of channels. The symbols of each are found only once.

    Returns
    -------
    ndarray
        Shape ``(..., channels, channels)``, with any windows or segments before the channels. The
        channel of a row is x, and that of a column y, so "te" flows from row to column.

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=5000)
    >>> gpe.connectivity([x, np.roll(x, 3)], k=3, kind="te").round(1)
    array([[0. , 0.1],
           [0. , 0. ]])
    >>> gpe.connectivity({"Cz": x, "Pz": -x}, k=3, labels=True).columns
    ['from', 'to', 'mi']
    """

    keywords = ("kind", "lag", "normalize", "base", *WHOLE_OR_ROLLING, "axis", *TIES, "labels")
    returns = "t.FloatArray"
    home = "gpe._analysis.connectivity"

    x: t.Data
    """Channels by time, or a batch of those, such as MNE's ``Epochs``. The channels are on the last
    axis that is not time."""

    labels: bool = False
    """Return a Polars table with a row for each pair. Its columns ``from`` and ``to`` have the
    names of the channels: MNE's, xarray's coordinates, a frame's columns or a dictionary's keys."""

    def parts(self) -> list[Part]:
        return [self.joint_symbols(channels=self.width)]


class Dependence(Call):
    """How much two paired samples depend on each other, in any way.

    Both kinds are 0 on average for independent samples, and positive for any dependence between
    continuous ones. They are means over the patterns of `y` sorted by `x`, and take n log n time.
    Ties in each are broken at random. A pair with a missing value is left out.

    Returns
    -------
    float or ndarray
        One value for each pair of series.

    References
    ----------
    .. [1] Bergsma and Dassios, Bernoulli 20, 1006 (2014).
    .. [2] Hoeffding, Annals of Mathematical Statistics 19, 546 (1948).

    Examples
    --------
    >>> x = np.linspace(-1, 1.01, 100)
    >>> print(gpe.dependence(x, x**3).round(3), gpe.dependence(x, x**2).round(3))
    0.667 0.157
    """

    required = ("x", "y")
    keywords = ("kind", "axis", "seed")
    home = "gpe._analysis.dependence"

    x: t.Data
    """A sample, or a batch of samples."""

    kind: t.Dependence = "tau_star"
    """Bergsma and Dassios' tau* [1]_, which is 2/3 for a monotone relation, or Hoeffding's D [2]_,
    which is then 1/30."""


class IndependenceTest(Call):
    """Test whether two series are independent, by any kind of `dependence` or `coupling`.

    The statistic is compared with its values after `x` is shuffled or shifted. Those have the same
    upward bias, so the test allows for it. Steps and pairs that touch a gap are left out.

    Returns
    -------
    IndependenceResult
        With ``statistic``, ``pvalue``, ``null_distribution`` and ``tie_share``.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> angle = rng.uniform(0, 2 * np.pi, 300)
    >>> print(gpe.independence_test(np.cos(angle), np.sin(angle)).pvalue < 1e-6)
    True
    >>> x, y = rng.normal(size=(2, 1000)).cumsum(axis=1)
    >>> print(gpe.independence_test(x, y, kind="mi", null="shift", seed=0).pvalue > 0.05)
    True
    """

    required = ("x", "y")
    keywords = ("kind", "null", "k", "delay", "lag", "n_resamples", "axis", *TIES)
    returns = "IndependenceResult"
    home = "gpe._analysis.independence"

    x: t.Data
    """A series, or a batch of series that each get their own test."""

    kind: t.Dependence | t.Coupling = "tau_star"
    """The statistic. The options `k`, `delay`, `lag` and `ties` are for the kinds of `coupling`."""

    null: Literal["shuffle", "shift"] = "shuffle"
    """Use "shuffle" for independent observations. For time series use "shift", which moves `x` in a
    circle, and so keeps the structure that each series has by itself."""

    k: int = 3
    """The order: the number of points in a symbol."""

    delay: int = 1
    """The spacing of the points of a symbol."""

    lag: int | None = None
    """The positions from the symbol of `x` to that of `y`. The default is 0, and for "te" 1."""

    n_resamples: int | None = None
    """The number of shuffles or of different shifts. The default is 999. But tau* and D of 200
    pairs or more then use their limiting distribution in place of shuffles."""

    ties: t.Ties = "time"
    """How equal values are ordered in a symbol. With "time" the earlier is the smaller. With
    "independent" or "random" a draw for each point of each series decides."""

    seed: t.Seed = None
    """The seed of the resampling and of random ties. ``None`` draws a new one."""
