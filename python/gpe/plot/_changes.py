"""A signal with its change points, above its entropy."""

from typing import Any

import numpy as np

from gpe._analysis.changes import ChangeResult
from gpe._run.runner import prepare, results
from gpe._spec import functions
from gpe._spec.options import MEASURE
from gpe._spec.plots import Changes
from gpe.plot._drawing import (
    GPE_COLOR,
    INK,
    PE_COLOR,
    legend_above,
    note_ties,
    order_text,
    pair_of_axes,
    require_pair_of_axes,
)
from gpe.plot._signal import drawn, read_signal

#: The rolling entropy has about this many windows.
_WINDOWS = 2000


def changes(call: Changes) -> tuple[Any, Any]:
    require_pair_of_axes(call.axes)
    result, signal = call.result, read_signal(call, [])
    if not isinstance(result, ChangeResult) or result.segments.dtype == object:
        raise TypeError("result must be what gpe.change_points returned for one series")
    length, segments = len(signal.values), result.segments
    if segments[-1, 1] != length:
        raise ValueError(f"result is for a series of {segments[-1, 1]} points, and x has {length}")

    arguments = result.options | {name: getattr(call, name) for name in MEASURE}
    is_classical = result.options["delay"] is not None
    function = functions.Pe if is_classical else functions.Entropy
    counted = function(arguments | {"nan_policy": "omit"})
    # Windows as long as the shortest segment show every change.
    window = min(int(np.diff(segments).min()), max(length // 20, min(length, 128)))
    starts = np.arange(0, length - window + 1, max(length // _WINDOWS, 1))
    levels, curve = (
        results(prepare(counted.replace(segments=own)), signal.values)[0]
        for own in (segments, np.column_stack([starts, starts + window]))
    )

    top, bottom = pair_of_axes(call.axes)
    times, color = drawn(signal.times), PE_COLOR if is_classical else GPE_COLOR
    top.plot(times, signal.values, color=INK, linewidth=0.6)
    top.set_ylabel(signal.name)
    note_ties(top, counted, signal.values)
    style: dict[str, Any] = {"color": color, "linewidth": 0.8, "alpha": 0.4}
    bottom.plot(times[starts + window // 2], curve, label=f"window {window}", **style)
    ends = times[segments[:, 0]], times[segments[:, 1] - 1]
    bottom.hlines(levels, *ends, color=color, linewidth=2, label="segment")
    for ax in (top, bottom):
        style = {"transform": ax.get_xaxis_transform(), "linestyle": "--", "linewidth": 1}
        ax.vlines(times[result.positions], 0, 1, color=color, zorder=3, **style)
    name = call.measure if call.measure != "shannon" else "PE" if is_classical else "GPE"
    bottom.set_ylabel(f"{name} ({order_text(counted.k, counted.span, counted.delay)})")
    signal.label_time_axis(bottom)
    legend_above(bottom)
    return top, bottom
