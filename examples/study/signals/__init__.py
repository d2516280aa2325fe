"""Heart failure, atrial fibrillation and seizures, from short windows."""

from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from tables import print_table
from tqdm import tqdm

import gpe

from .data import TASKS, Blocks, blocks, spoilt
from .families import GRID, SPANS, families
from .scoring import aucs, folds, held_out

WINDOWS = (16, 32, 64, 128, 256)
#: The window of the main comparison, and of those with spoilt data.
MAIN = 64
SETTINGS = [*((window, "clean") for window in WINDOWS), (MAIN, "noise"), (MAIN, "outliers")]
KINDS = ("one feature", "frequencies")

#: For each kind and family, the AUC and its resamples.
Results = dict[tuple[str, str], np.ndarray]


def evaluate(data: Blocks, window: int, how: str) -> Results:
    values, fold = data.values if how == "clean" else spoilt(data.values, how), folds(data)
    single, shares = families(values[:, -window:])
    named = {(KINDS[0], name): own for name, own in single.items()}
    named |= {(KINDS[1], name): own for name, own in shares.items()}
    for ties in ("random", "time"):
        fixed = single["span GPE"][GRID.index((ties, 5, SPANS.index(8)))]
        named["ties", f'k = 5, span 8, `ties="{ties}"`'] = [fixed]
    return {key: aucs(held_out(own, data.labels, fold), data) for key, own in named.items()}


def interval(values: np.ndarray, sign: str = "") -> str:
    low, high = np.nanquantile(values[1:], [0.025, 0.975])
    return f"{values[0]:{sign}.2f} ({low:{sign}.2f}, {high:{sign}.2f})"


def lead(results: Results, kind: str, name: str) -> str:
    """Over PE, in bold if its interval leaves out 0."""
    gain = results[kind, name] - results[kind, "PE"]
    is_clear = np.prod(np.nanquantile(gain[1:], [0.025, 0.975])) > 0
    return f"**{interval(gain, '+')}**" if is_clear else interval(gain, "+")


def main(folder: Path) -> None:
    data = {task: blocks(read(folder)) for task, read in TASKS.items()}
    cases = [(task, *setting) for task in TASKS for setting in SETTINGS]
    found = {case: evaluate(data[case[0]], *case[1:]) for case in tqdm(cases, leave=False)}
    keys = list(found[cases[0]])

    def by_task(title: str, rows: Iterable[tuple], cell: Callable[..., str]) -> None:
        print(f"{title}\n")
        cells = ([", ".join(map(str, row)), *(cell(task, *row) for task in TASKS)] for row in rows)
        print_table(["", *TASKS], cells)

    facts = {
        "subjects": lambda own: len(set(own.subjects)),
        "blocks": lambda own: f"{len(own.labels):,}",
        "of them positive": lambda own: f"{own.labels.mean():.0%}",
        "ties within 8 points": lambda own: f"{gpe.tie_share(own.values, 8).mean():.0%}",
    }
    by_task("The data", zip(facts), lambda task, name: facts[name](data[task]))
    by_task(
        f"AUC at {MAIN} points", keys, lambda task, *key: interval(found[task, MAIN, "clean"][key])
    )
    for kind in KINDS:
        by_task(
            f"Lead of span GPE over PE: {kind}",
            SETTINGS,
            lambda task, *setting, kind=kind: lead(found[task, *setting], kind, "span GPE"),
        )
    for task in TASKS:
        print(f"AUC for {task}\n")
        header = [window if how == "clean" else f"{window}, {how}" for window, how in SETTINGS]
        rows = (
            [", ".join(key), *(f"{found[task, *own][key][0]:.2f}" for own in SETTINGS)]
            for key in keys
        )
        print_table(["", *header], rows)
