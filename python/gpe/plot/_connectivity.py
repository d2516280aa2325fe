"""A matrix of couplings in colours."""

from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from gpe._analysis import trials
from gpe._input.labels import axis_labels
from gpe._input.reader import read
from gpe._spec.plots import Connectivity
from gpe.plot._drawing import GREY, new_axes, require_axes

#: With more channels, only some are named.
_MOST_NAMES = 64
_NAMES_OF_KINDS = {"mi": "mutual information", "wsmi": "wSMI", "te": "transfer entropy"}


def connectivity(call: Connectivity) -> Any:
    require_axes("ax", call.ax)
    given: Any = call.matrix
    is_table = isinstance(given, pl.DataFrame) and {"from", "to"} <= set(given.columns)
    matrix, names = _of_table(given) if is_table else _of_array(given)
    names = names if call.labels is None else list(call.labels)
    if len(names) != len(matrix):
        raise ValueError(f"labels must name each of the {len(matrix)} channels, got {len(names)}")
    np.fill_diagonal(matrix, np.nan)

    side = min(3.5 + len(matrix) / 10, 10)
    ax = call.ax or new_axes((side + 1, side))
    ax.set_facecolor(GREY)
    largest = np.abs(matrix).max(initial=0, where=~np.isnan(matrix)) or 1
    # A few slightly negative values are noise, and get no colours of their own.
    is_signed = bool((matrix < -0.1 * largest).any())
    colors = {"cmap": "RdBu_r", "vmin": -largest} if is_signed else {"cmap": "Reds", "vmin": 0}
    image = ax.imshow(matrix, vmax=largest, **colors)
    named = range(0, len(matrix), -(-len(matrix) // _MOST_NAMES))
    texts, size = [str(names[i]) for i in named], "small" if len(named) <= 32 else "xx-small"
    ax.set_xticks(named, texts, rotation=90, fontsize=size)
    ax.set_yticks(named, texts, fontsize=size)
    ax.set(xlabel="to", ylabel="from")
    kind = given.columns[-1] if is_table else ""
    ax.figure.colorbar(image, ax=ax, label=_NAMES_OF_KINDS.get(kind, kind), shrink=0.8)
    return ax


def _of_table(table: pl.DataFrame) -> tuple[NDArray[np.float64], list[Any]]:
    """The mean of the last column for each pair, and the channels in the order that they occur."""
    ends = [table[name].to_list() for name in ("from", "to")]
    places = {name: place for place, name in enumerate(dict.fromkeys([*ends[0], *ends[1]]))}
    if not places:
        raise ValueError("matrix must have at least one pair of channels, got an empty table")
    values = table[table.columns[-1]].cast(pl.Float64).to_numpy()
    is_present = ~np.isnan(values)
    pairs = tuple(np.array([places[name] for name in own])[is_present] for own in ends)
    sums, counts = np.zeros((2, len(places), len(places)))
    np.add.at(sums, pairs, values[is_present])
    np.add.at(counts, pairs, 1)
    return sums / np.where(counts > 0, counts, np.nan), list(places)


def _of_array(given: Any) -> tuple[NDArray[np.float64], list[Any]]:
    data = read(given)
    shape = data.values.shape
    if len(shape) < 2 or shape[-1] != shape[-2] or not data.values.size:
        raise ValueError(f"matrix must end in two axes of the same channels, got the shape {shape}")
    values = np.where(data.missing, np.nan, data.values.astype(float))
    matrix = trials.present_mean(np.moveaxis(values.reshape(-1, *shape[-2:]), 0, -1))
    known = axis_labels(given).get(len(shape) - 1, {})
    return matrix, list(next(iter(known.values()), range(shape[-1])))
