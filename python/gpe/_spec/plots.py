"""The table of plots. Each takes axes, or makes a figure, and returns the axes."""

# mypy: disable-error-code="assignment"

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from gpe._spec.call import Call, MayKeepTies
from gpe._spec.options import MEASURE, PLACEMENT, SUBSETS, TIES, WEIGHTS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from gpe._spec import types as t


class Plot(Call):
    """The options that only plots have."""

    returns = "Axes"

    x: t.Data
    """One series. The index and the name of a Series or a DataArray label the axes."""

    time: Any = None
    """The time at which each point is drawn. The default is `by`, or else the index of `x`, or else
    the positions. Dates as text must be written like "2024-01-31" or "2024-01-31 08:00"."""

    groups: Any = None
    """A label for each series of a batch. Each group gets its own colour."""

    ax: Axes | None = None
    """Where to draw."""

    axes: Sequence[Axes] | None = None
    """Where to draw the signal, and what goes below it."""


class Rolling(Plot):
    """A signal above its rolling GPE and PE, each drawn where its window ends, or at its centre.

    Grey marks the windows that gaps left without a result.

    Returns
    -------
    pair of Axes

    Examples
    --------
    >>> signal, entropies = gpe.plot.rolling(np.sin(np.arange(200) / 5), k=3, window=20)
    >>> entropies.get_ylabel()
    'entropy (k=3, window 20)'
    """

    required = ("x", "k", "window")
    keywords = (*SUBSETS, "delay", *WEIGHTS, *MEASURE, *PLACEMENT, *TIES, "alpha", "time", "axes")
    returns = "tuple[Axes, Axes]"
    home = "gpe.plot._rolling"

    delay: t.Delay | None = 1
    """The spacing of the points of PE. ``None`` leaves PE out."""

    alpha: float | None = 0.05
    """Dash the level that noise passes with this chance: `gpe.null_threshold` for the median number
    of points in a window. Weighted PE has none. ``None`` leaves the levels out."""


class Heatmap(Plot, MayKeepTies):
    """Rolling GPE or PE by time and window size. Dark red is the most ordered that the data has.

    Each window is drawn at its centre, so that an event stays in one column at every size. Of a
    long series about 1,000 evenly spaced windows of each size are drawn. Grey stands for a window
    that passes an end of the series, or lacks more than half of its points.

    Returns
    -------
    Axes

    Examples
    --------
    >>> gpe.plot.heatmap(np.sin(np.arange(300) / 9), k=3).get_ylabel()
    'window'
    """

    optional = ("windows",)
    keywords = (*SUBSETS, "delay", *WEIGHTS, *MEASURE, "by", *TIES, "time", "ax")
    home = "gpe.plot._heatmap"

    windows: Iterable[t.Window] | None = None
    """The sizes: numbers of positions, or with `by` lengths in time. The default is the sizes of
    `gpe.scan_windows`."""


class Profile(Plot, MayKeepTies):
    """The share of each pattern as a bar, with the pattern drawn below it. Noise is dashed.

    Returns
    -------
    Axes

    Examples
    --------
    >>> ax = gpe.plot.profile([1, 3, 2, 4], k=3)
    >>> [float(bar.get_height()) for bar in ax.patches]
    [0.5, 0.25, 0.25, 0.0, 0.0, 0.0]
    """

    keywords = ("span", "delay", "groups", "axis", *TIES, "ax")
    home = "gpe.plot._patterns"

    x: t.Data
    """One series, or with `groups` a batch. A group is drawn as the mean share of its series.
    Missing values are left out."""

    k: int
    """The order, from 2 to 5, or with equal ties to 4. Higher ones have too many patterns to
    draw."""

    delay: int | None = None


class Plane(Plot):
    """Complexity against entropy, between the curves of `gpe.complexity_bounds` [1]_.

    Returns
    -------
    Axes

    References
    ----------
    .. [1] Rosso, Larrondo, Martin, Plastino and Fuentes, Physical Review Letters 99, 154102 (2007).

    Examples
    --------
    >>> gpe.plot.plane(np.arange(50), k=3, delay=1).collections[0].get_offsets().tolist()
    [[0.0, 0.0]]
    """

    keywords = ("span", "delay", "label", "groups", "axis", *TIES, "ax")
    home = "gpe.plot._patterns"

    x: t.Data
    """A series or a batch, whose lengths may differ. Each is one point. Missing values are left
    out."""

    label: str | None = None
    """The name of all these points in the legend. Each label gets its own colour."""


class Changes(Plot):
    """A signal with its change points, above its rolling entropy and that of each segment.

    Returns
    -------
    pair of Axes

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=2000)
    >>> x[1000:] = x[1000:].cumsum()
    >>> signal, entropy = gpe.plot.changes(x, gpe.change_points(x, k=4, span=8, seed=0))
    >>> entropy.get_ylabel()
    'GPE (k=4, span 8)'
    """

    required = ("x", "result")
    keywords = (*MEASURE, "time", "axes")
    returns = "tuple[Axes, Axes]"
    home = "gpe.plot._changes"

    result: Any
    """What `gpe.change_points` returned for `x`."""

    time: Any = None
    """The time at which each point is drawn. The default is the index of `x`, or else the
    positions."""


class Connectivity(Plot):
    """A matrix of `gpe.connectivity` in colours, from the channel of a row to that of a column.

    The diagonal is left out. Several matrices, such as those of epochs, are averaged.

    Returns
    -------
    Axes

    Examples
    --------
    >>> x = dict(zip(["Fz", "Cz", "Pz"], np.random.default_rng(0).normal(size=(3, 500))))
    >>> ax = gpe.plot.connectivity(gpe.connectivity(x, k=3, labels=True))
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['Fz', 'Cz', 'Pz']
    """

    required = ("matrix",)
    optional = ("labels",)
    keywords = ("ax",)
    home = "gpe.plot._connectivity"

    matrix: t.Data
    """An array whose last two axes are channels, or the table that ``labels=True`` gives."""

    labels: Iterable[Any] | None = None
    """The name of each channel. The default is the names that `matrix` has, or else numbers."""
