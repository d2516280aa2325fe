"""The lead of GPE over each rival, on each new set."""

from pathlib import Path
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from signals.intervals import bounds, is_clear

from .claims import Claim, Key

PICTURE = Path(__file__).parents[3] / "docs" / "images" / "study.png"
PICTURED = (64, "clean")
#: RMSSD alone is only in the tables. For heart failure its fitted sign is little better than a
#: guess, and a wrong one gives GPE a lead that means nothing.
GROUPS = [
    ["tuned PE", "pooled PE", "concatenated PE", "any PE in hindsight"],
    ["standard deviation", "sample entropy", "the three baselines"],
    ["share of ties", "PE, random ties on both sides", "PE, equal ties (exploratory)"],
]
AHEAD, BEHIND, UNCLEAR = "#0072b2", "#d55e00", "#808080"


class Panel(NamedTuple):
    claim: Claim
    name: str
    aucs: dict[Key, np.ndarray]


def _draw_panel(ax: plt.Axes, panel: Panel, rows: dict[str, float]) -> None:
    for title, y in rows.items():
        ours, rival = panel.claim.contests[title]
        gain = panel.aucs[ours] - panel.aucs[rival]
        color = (AHEAD if gain[0] > 0 else BEHIND) if is_clear(gain) else UNCLEAR
        ax.plot(bounds(gain), [y, y], color=color, linewidth=2)
        ax.plot(gain[0], y, "o", color=color, markerfacecolor=color if is_clear(gain) else "white")
    auc = panel.aucs[panel.claim.contests["tuned PE"].ours][0]
    ax.set_title(f"{panel.claim.task.capitalize()}\n{panel.name}: GPE's AUC {auc:.2f}", size=10)
    ax.axvline(0, color="black", linewidth=0.8, zorder=0)
    ax.grid(axis="y", color="#eeeeee")
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)


def draw(panels: list[Panel]) -> None:
    titles = [(title, gaps) for gaps, group in enumerate(GROUPS) for title in group]
    rows = {title: -(row + 0.7 * gaps) for row, (title, gaps) in enumerate(titles)}
    size = (2.4 + 2.2 * len(panels), 4.4)
    figure, (axes,) = plt.subplots(
        1, len(panels), figsize=size, sharex=True, sharey=True, squeeze=False, layout="constrained"
    )
    for ax, panel in zip(axes, panels, strict=True):
        _draw_panel(ax, panel, rows)
    axes[0].set_yticks(list(rows.values()), list(rows))
    figure.supxlabel(
        f"GPE's AUC minus the rival's at {PICTURED[0]} beats, with its 95% interval. "
        "Right of 0, GPE is ahead.",
        size=10,
        wrap=True,
    )
    figure.savefig(PICTURE, dpi=96)
    plt.close(figure)
    print(f"The picture is in {PICTURE}\n")
