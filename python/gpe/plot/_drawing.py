"""What the plots share. Matplotlib is imported by the first plot, not with this module."""

from typing import Any

import numpy as np

from gpe._analysis import ties
from gpe._spec.call import Call
from gpe._spec.checks import missing_extra

GPE_COLOR = "#c8102e"
PE_COLOR = "#1f5fbf"
INK = "#333333"
#: For what has no result.
GREY = "0.85"


def require_axes(name: str, *given: object) -> None:
    """Every plot starts with this."""
    try:
        import matplotlib  # noqa: F401
        from matplotlib.axes import Axes
    except ImportError as error:
        raise missing_extra("gpe.plot", "matplotlib", "plot") from error

    for ax in given:
        if not isinstance(ax, Axes) and (ax is not None or len(given) > 1):
            raise TypeError(f"{name} must be matplotlib Axes, got {ax!r}")


def require_pair_of_axes(axes: Any) -> None:
    """The same for a plot that draws a signal above something else."""
    if axes is not None and not (isinstance(axes, list | tuple | np.ndarray) and len(axes) == 2):
        raise TypeError(f"axes must be a pair of matplotlib Axes, got {axes!r}")
    require_axes("axes", *([] if axes is None else axes))


def pair_of_axes(axes: Any) -> Any:
    return new_axes((9, 4), nrows=2, sharex=True) if axes is None else axes


def new_axes(size: tuple[float, float], **layout: Any) -> Any:
    import matplotlib.pyplot as plt

    figure, axes = plt.subplots(figsize=size, layout="constrained", **layout)
    for ax in figure.axes:
        ax.spines[["top", "right"]].set_visible(False)
    return axes


def legend_above(ax: Any) -> None:
    """In one row above the axes, where it hides no data."""
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=6, frameon=False, fontsize="small")


def plain_ticks(axis: Any) -> None:
    """Labels a log axis 10, 20, 50 and so on."""
    from matplotlib import ticker

    axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(ticker.NullFormatter())


def order_text(k: int, span: Any = None, delay: Any = None) -> str:
    """Such as "k=4, span 8"."""
    reaches = {"span": span, "delay": delay}
    return f"k={k}" + "".join(f", {name} {own}" for name, own in reaches.items() if own is not None)


def note_ties(ax: Any, call: Call, x: Any, window: int | None = None) -> None:
    """Says in a corner of `ax` if many of the comparisons that `call` makes are ties."""
    if note := ties.note(x, call.subsets_or_tuples(), call.ties, window, call.axis):
        write_note(ax, note)


def write_note(ax: Any, note: str) -> None:
    box = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1.5}
    style = {"transform": ax.transAxes, "fontsize": "small", "color": INK, "bbox": box}
    ax.text(0.01, 0.98, note, verticalalignment="top", zorder=9, **style)
