"""Draws the worked steps of docs/algorithms.md. `make pictures` runs it."""

from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

IMAGES = Path(__file__).parent.parent / "docs" / "images"
BLUE, ORANGE, GREEN, GREY = "#a6cee3", "#fdbf6f", "#b2df8a", "#777777"


def draw_series(axes: Axes, series: list[int], anchor: int) -> None:
    """The points of `series` with their values. The last one is the mover."""
    mover = len(series) - 1
    for time, value in enumerate(series):
        name = {anchor: " anchor", mover: " mover"}.get(time, "")
        axes.plot(time, value, "o", color="black" if name else GREY, markersize=8)
        axes.annotate(f"{value}{name}", (time, value), xytext=(7, 5), textcoords="offset points")
    axes.set(xlim=(-0.5, mover + 1.1), ylim=(0, 8), xticks=[], yticks=[])
    axes.set(xlabel="time", ylabel="value")
    axes.spines[["top", "right"]].set_visible(False)


def shade(axes: Axes, times: tuple[float, float], ceiling: float, color: str, name: str) -> None:
    """The region between two times that lies below `ceiling`."""
    axes.add_patch(Rectangle((times[0], 0), times[1] - times[0], ceiling, color=color, zorder=0))
    axes.text(sum(times) / 2, 0.15, name, ha="center", va="bottom", fontsize=8)


def draw_table(
    axes: Axes, series: list[int], step: int, marked: dict[tuple[int, int], str]
) -> None:
    """The lag table that looks back if `step` is -1, and ahead if it is 1."""
    for time, value in enumerate(series):
        others = series[time::step][1:]
        for lag in range(1, len(others) + 1):
            color = marked.get((lag, time), "white")
            axes.add_patch(Rectangle((time - 0.5, lag - 0.5), 1, 1, fc=color, ec=GREY))
            entry = sum(other < value for other in others[:lag])
            axes.text(time, lag, str(entry), ha="center", va="center")
    times = range(len(series))
    axes.set(xlim=(-0.55, len(series) - 0.45), ylim=(len(series) - 0.45, 0.45), aspect="equal")
    axes.set(xticks=times, xticklabels=series, yticks=times[1:], xlabel="point", ylabel="lag")
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)


def lag_tables() -> None:
    series = [5, 2, 6, 3, 4]
    figure, (plane, earlier, later) = plt.subplots(
        1, 3, figsize=(10, 3.2), width_ratios=[1.7, 1, 1], layout="constrained"
    )
    draw_series(plane, series, anchor=2)
    shade(plane, (-0.5, 2), 6, BLUE, "far.below(anchor) = 2")
    shade(plane, (2, 4), 6, ORANGE, "near.below(anchor) = 1")
    draw_table(earlier, series, -1, {(2, 2): BLUE})
    draw_table(later, series, 1, {(1, 2): ORANGE})
    plane.set_title("Two regions around the anchor 6")
    earlier.set_title("earlier")
    later.set_title("later")
    figure.savefig(IMAGES / "lag-tables.png", dpi=100)


def role_counts() -> None:
    window = [6, 1, 4, 2]
    figure, (high, low) = plt.subplots(1, 2, figsize=(10, 3.2), layout="constrained")
    draw_series(high, [*window, 7], anchor=0)
    for third, color in [(2, BLUE), (3, ORANGE)]:
        high.plot([0, 1, third], [6, 1, window[third]], color=color, linewidth=3, zorder=0)
        high.plot([third, 4], [window[third], 7], "--", color=color, linewidth=2, zorder=0)
    high.set_title("Both triples 312 go on to the mover: 3124.0 gains 2")
    draw_series(low, [*window, 5], anchor=0)
    shade(low, (0, 4), 5, GREEN, "near.below(mover) = 3")
    low.set_title("Each shaded point makes a new 312: 312.0 gains 3")
    figure.savefig(IMAGES / "role-counts.png", dpi=100)


if __name__ == "__main__":
    lag_tables()
    role_counts()
