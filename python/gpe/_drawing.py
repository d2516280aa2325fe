"""What the plots share. Matplotlib is imported by the first plot, not with this module."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpe import _ties, _trials

INK = "#333333"


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise ImportError(
            "gpe.plot needs matplotlib: pip install 'global-permutation-entropy[plot]'"
        ) from error


def require_axes(name: str, *given: object) -> None:
    from matplotlib.axes import Axes

    for ax in given:
        if not isinstance(ax, Axes) and (ax is not None or len(given) > 1):
            raise TypeError(f"{name} must be matplotlib Axes, got {ax!r}")


def new_axes(size: tuple[float, float], **layout: Any) -> Any:
    import matplotlib.pyplot as plt

    figure, axes = plt.subplots(figsize=size, layout="constrained", **layout)
    for ax in figure.axes:
        ax.spines[["top", "right"]].set_visible(False)
    return axes


def plain_ticks(axis: Any) -> None:
    """Labels a log axis 10, 20, 50 and so on."""
    from matplotlib import ticker

    axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(ticker.NullFormatter())


def one_series(x: ArrayLike) -> NDArray[Any]:
    """`x` in its own type, masked where it is missing."""
    data = _trials.load(x, -1)
    if data.values.ndim != 1:
        raise ValueError(f"x must be one series to be drawn, got the shape {data.values.shape}")
    return np.ma.MaskedArray(data.values, _trials.missing(data))


def point_times(time: ArrayLike | None, length: int) -> NDArray[Any]:
    times = np.arange(length) if time is None else np.asarray(time)
    if times.shape != (length,):
        raise ValueError(f"time must have the shape of x, ({length},), got {times.shape}")
    return times


def note_ties(ax: Any, x: Any, span: int | None, ties: str) -> None:
    """Says in a corner of `ax` if many of the comparisons within `span` are ties."""
    shares = np.ravel(_ties.tie_share(x, span, axis=-1))
    if note := _ties.note(float(_trials.present_mean(shares)), ties):
        write_note(ax, note)


def write_note(ax: Any, note: str) -> None:
    box = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1.5}
    style = {"transform": ax.transAxes, "fontsize": "small", "color": INK, "bbox": box}
    ax.text(0.01, 0.98, note, verticalalignment="top", zorder=9, **style)
