"""A signal above its rolling entropies."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpe._analysis import ties
from gpe._analysis.threshold import null_threshold
from gpe._run.runner import Job, prepare, results
from gpe._spec import functions
from gpe._spec.analyses import NullThreshold
from gpe._spec.checks import chance
from gpe._spec.options import MEASURE, Options
from gpe._spec.plots import Rolling
from gpe._spec.types import RISING_MEASURES
from gpe.plot._drawing import (
    GPE_COLOR,
    GREY,
    INK,
    PE_COLOR,
    legend_above,
    order_text,
    pair_of_axes,
    require_pair_of_axes,
    write_note,
)
from gpe.plot._signal import Signal, drawn, read_signal

_ONLY_FOR_PE = {"delay": None, "weighted": Options.weighted, "balance": Options.balance}
_ONLY_FOR_GPE = {"span": None, "method": Options.method}


def rolling(call: Rolling) -> tuple[Any, Any]:
    require_pair_of_axes(call.axes)
    signal = read_signal(call, [call.window, call.stride])
    arguments = call.arguments | {"by": signal.by, "seed": call.tie_seed()}
    jobs = {"GPE": prepare(functions.Rolling(arguments | _ONLY_FOR_PE))}
    if call.delay is None:
        # This refuses weights.
        call.subsets_or_tuples()
    else:
        jobs["PE"] = prepare(functions.RollingPe(arguments | _ONLY_FOR_GPE))
    curves = {name: results(job, signal.values)[0] for name, job in jobs.items()}
    rows, times, size = _rows(jobs["GPE"], signal)
    levels = {name: _level_of_noise(call, job, size) for name, job in jobs.items()}

    top, bottom = pair_of_axes(call.axes)
    points = np.argsort(signal.times.data.values, kind="stable") if signal.by is not None else ...
    top.plot(drawn(signal.times)[points], signal.values[points], color=INK, linewidth=0.8)
    top.set_ylabel(signal.name)
    spaces = {name: job.call.subsets_or_tuples() for name, job in jobs.items()}
    notes = {name: ties.note(signal.values, own, call.ties, size) for name, own in spaces.items()}
    if any(notes.values()):
        write_note(top, "\n".join(f"{name}: {note}" for name, note in notes.items() if note))
    for place, (name, color) in enumerate(zip(jobs, [GPE_COLOR, PE_COLOR], strict=False)):
        style: dict[str, Any] = {"color": color, "zorder": 3 - place / 2}
        bottom.plot(times, curves[name][rows], linewidth=1.2, label=name, **style)
        if call.alpha is not None and (level := levels[name]) is not None:
            label = f"{100 * call.alpha:g}% level of noise"
            bottom.axhline(level, linestyle="--", linewidth=0.8, label=label, **style)
    if np.ma.is_masked(signal.values):
        _mark_voided(bottom, times, _is_voided(jobs["GPE"], curves["GPE"], signal)[rows])
    what = "entropy" if call.measure == "shannon" else call.measure
    order = order_text(call.k, call.span)
    # With a span the label is too long for one line.
    bottom.set_ylabel(
        f"{what}{' ' if call.span is None else chr(10)}({order}, window {call.window})"
    )
    signal.label_time_axis(bottom)
    legend_above(bottom)
    return top, bottom


def _rows(job: Job, signal: Signal) -> tuple[NDArray[np.intp], NDArray[Any], int]:
    """The rows that have a window in the order of time, their times, and their median size."""
    call, (by, moments, _) = job.call, job.index_columns
    ends, sizes = job.work.windows(len(signal.values))
    times, rows = drawn(signal.times), np.flatnonzero(ends >= 0)
    if moments is not None and by is not None:
        is_own_axis = call.arguments["time"] is None or call.by is call.arguments["time"]
        times, rows = (drawn(moments), np.arange(len(ends))) if is_own_axis else (times[ends], rows)
    elif moments is not None:
        times = times[moments.data.values.astype(np.intp)]
    elif by is None and not call.center:
        times = times[ends]
    if by is not None or moments is not None:
        rows = rows[np.argsort(times[rows], kind="stable")]
    return rows, times[rows], int(np.median(sizes[rows])) if len(rows) else 0


def _level_of_noise(call: Rolling, job: Job, size: int) -> float | None:
    if call.alpha is None:
        return None
    alpha, own = chance("alpha", call.alpha), job.call
    if own.weighted or size < job.query.shortest[0]:
        return None
    arguments = {name: getattr(own, name) for name in ("k", "span", "delay", *MEASURE)}
    alpha = 1 - alpha if call.measure in RISING_MEASURES else alpha
    return null_threshold(NullThreshold(arguments | {"window": size, "alpha": alpha}))


def _is_voided(job: Job, curve: NDArray[np.float64], signal: Signal) -> NDArray[np.bool_]:
    """Whether each window would have had a result without the gaps. PE tells that quickly."""
    quick = functions.RollingPe(job.call.arguments | _ONLY_FOR_GPE | {"delay": 1})
    whole = results(prepare(quick), np.zeros(len(signal.values), np.int8))[0]
    is_voided: NDArray[np.bool_] = np.isnan(curve) & ~np.isnan(whole)
    return is_voided


def _mark_voided(ax: Any, times: NDArray[Any], is_voided: NDArray[np.bool_]) -> None:
    """Shades from the last result before each run of voided windows to the first one after it."""
    if is_voided.any():
        shaded = np.convolve(is_voided, [1, 1, 1])[1:-1] > 0
        style = {"color": GREY, "linewidth": 0, "zorder": 1, "label": "gaps"}
        ax.fill_between(times, 0, 1, where=shaded, transform=ax.get_xaxis_transform(), **style)
