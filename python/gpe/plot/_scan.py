"""The plot of a scan of window sizes."""

import textwrap
from typing import TYPE_CHECKING

from gpe._analysis.scan import WindowScan
from gpe.plot._drawing import (
    GPE_COLOR,
    INK,
    new_axes,
    order_text,
    plain_ticks,
    require_axes,
    write_note,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def scan(result: WindowScan, *, ax: "Axes | None" = None) -> "Axes":
    """The curve of `gpe.scan_windows` beside that of noise, with its minimum and suggested range.

    Parameters
    ----------
    result : WindowScan
        What `gpe.scan_windows` returned.
    ax : Axes, optional
        Where to draw.

    Returns
    -------
    Axes

    Examples
    --------
    >>> gpe.plot.scan(gpe.scan_windows(np.arange(100), k=3)).get_legend().get_title().get_text()
    'no clear minimum'
    """
    require_axes("ax", ax)
    if not isinstance(result, WindowScan):
        raise TypeError(f"result must come from gpe.scan_windows, got {type(result).__name__}")
    ax = ax or new_axes((6, 3.5))
    ax.plot(result.windows, result.mean, ".-", color=GPE_COLOR, markersize=4, label="signal")
    ax.plot(result.windows, result.noise, "--", color=INK, linewidth=0.8, label="shuffled")
    if result.suggested is not None:
        low, high = result.suggested
        label = f"suggested: {low} to {high}"
        ax.axvspan(low, high, color=GPE_COLOR, alpha=0.1, linewidth=0, label=label)
        ax.plot(low, result.mean[result.windows == low], "o", color=GPE_COLOR)
    name = "GPE" if result.measure == "shannon" else result.measure
    ax.set(
        xscale="log", xlabel="window", ylabel=f"mean {name} ({order_text(result.k, result.span)})"
    )
    plain_ticks(ax.xaxis)
    title = "no clear minimum" if result.best is None else None
    ax.legend(loc="lower right", frameon=False, fontsize="small", title=title)
    if result.advice:
        write_note(ax, textwrap.fill(result.advice, 80))
    return ax
