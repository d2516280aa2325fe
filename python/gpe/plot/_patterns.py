"""The plots of whole series: the share of each pattern, and the complexity-entropy plane."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpe._analysis.plane import complexity_bounds
from gpe._input.containers import is_xarray
from gpe._run.runner import prepare, results
from gpe._spec import functions
from gpe._spec.call import Call
from gpe._spec.checks import integer
from gpe._spec.patterns import ranks
from gpe._spec.plots import Plane, Plot, Profile
from gpe.plot._drawing import (
    GPE_COLOR,
    INK,
    PE_COLOR,
    legend_above,
    new_axes,
    note_ties,
    order_text,
    require_axes,
)


def _computed(call: Plot, of_subsets: type[Call], of_tuples: type[Call], **more: Any) -> Any:
    """The result of GPE's function, or of PE's if there is a delay. Gaps are left out."""
    call.subsets_or_tuples()
    function = of_subsets if call.delay is None else of_tuples
    job = prepare(function(call.arguments | {"nan_policy": "omit"} | more))
    return np.asarray(results(job, call.x)[0], float)


def _groups(call: Plot, batch: tuple[int, ...]) -> dict[str, NDArray[np.bool_]]:
    """Which series belong to each group, in the order in which the groups first occur."""
    groups = call.groups
    labels = np.asarray(groups.values if is_xarray(groups) else groups)
    if not batch or labels.shape not in (batch, batch[:1]):
        raise ValueError(
            f"groups must have a label for each series, in the shape {batch}; got {labels.shape}"
        )
    # Labels of the first axis hold for all channels.
    labels = np.broadcast_to(labels.astype(str).T, batch[::-1]).T.ravel()
    return {str(name): labels == name for name in dict.fromkeys(labels)}


def profile(call: Profile) -> Any:
    require_axes("ax", call.ax)
    k = integer("k", call.k, 2, 4 if call.keeps_ties else 5, "to draw each pattern")
    counts = _computed(call, functions.Profile, functions.PeProfile)
    if call.groups is None and counts.ndim > 1:
        raise ValueError(
            f"x must be one series to be drawn, or have `groups`; got the batch {counts.shape[:-1]}"
        )
    groups = {"": np.array([True])} if call.groups is None else _groups(call, counts.shape[:-1])
    counts = counts.reshape(-1, counts.shape[-1])
    totals = counts.sum(axis=-1, keepdims=True)
    groups = {name: own & (totals[:, 0] > 0) for name, own in groups.items()}
    if not all(own.any() for own in groups.values()):
        raise ValueError(f"x has too few points present for any pattern of k={k}")

    places, width = np.arange(counts.shape[-1]), 0.8 / len(groups)
    ax = call.ax or new_axes((min(3 + len(places) / 3.5, 20), 3))
    color = None if call.groups is not None else GPE_COLOR if call.delay is None else PE_COLOR
    for index, (name, own) in enumerate(groups.items()):
        shares, shift = (counts[own] / totals[own]).mean(axis=0), (index + 0.5) * width - 0.4
        ax.bar(places + shift, shares, width, color=color, label=name)
    if not call.keeps_ties:
        ax.axhline(1 / len(places), color=INK, linestyle="--", linewidth=0.8)
    note_ties(ax, call, call.x)
    ax.set(xticks=[], xlim=(-0.7, len(places) - 0.3))
    ax.set_ylabel(
        "share of subsets" if call.delay is None else f"share of tuples, delay {call.delay}"
    )
    if call.groups is not None:
        legend_above(ax)
    # The glyphs are placed by data across, and by the height of the axes below them.
    style: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "clip_on": False}
    style |= {"color": INK, "linewidth": 0.8, "marker": "o", "markersize": 8 - 1.4 * k}
    for place, pattern in zip(places, ranks(k, call.keeps_ties), strict=True):
        heights = -0.15 + 0.11 * (pattern - 1) / (k - 1)
        ax.plot(place + np.linspace(-0.28, 0.28, k), heights, scalex=False, scaley=False, **style)
    return ax


def plane(call: Plane) -> Any:
    require_axes("ax", call.ax)
    if call.label is not None and call.groups is not None:
        raise TypeError("give either label or groups, got both")
    seed, k = call.tie_seed(), call.k
    entropy, complexity = (
        _computed(call, functions.Entropy, functions.Pe, measure=name, seed=seed)
        for name in ("shannon", "complexity")
    )
    groups: dict[Any, Any] = (
        {call.label: ...} if call.groups is None else _groups(call, entropy.shape)
    )

    ax = call.ax or new_axes((5, 4))
    if not any(line.get_gid() == f"bounds of k={k}" for line in ax.lines):
        for curve in complexity_bounds(k):
            ax.plot(*curve.T, color=INK, linewidth=0.8, gid=f"bounds of k={k}")
        note_ties(ax, call, call.x)
    name, color = ("GPE", GPE_COLOR) if call.delay is None else ("PE", PE_COLOR)
    for label, own in groups.items():
        style = {"color": None if label else color, "label": label, "zorder": 3, "clip_on": False}
        ax.scatter(entropy.ravel()[own], complexity.ravel()[own], s=14, **style)
    ax.set(xlim=(0, 1), xlabel=f"{name} ({order_text(k, call.span)})", ylabel="complexity")
    ax.set_ylim(bottom=0)
    if any(groups):
        ax.legend(frameon=False, fontsize="small")
    return ax
