"""Heart failure, atrial fibrillation and seizures, from short windows."""

from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from tables import print_table
from tqdm import tqdm

import gpe

from .data import Blocks, blocks, fibrillation, heart_failure, is_present, seizure, spoilt
from .families import GRID, KINDS, SPANS, families
from .intervals import interval, lead
from .scoring import aucs, folds, held_out

#: The reader and the file of each task.
TASKS = {
    "heart failure": (heart_failure, "chf-nsr-rr.npz"),
    "fibrillation": (fibrillation, "afdb-rr.npz"),
    "seizure": (seizure, "bonn-eeg.npz"),
}
WINDOWS = (16, 32, 64, 128, 256)
#: The window of the main comparison, and of those with spoilt data.
MAIN = 64
SETTINGS = [*((window, "clean") for window in WINDOWS), (MAIN, "noise"), (MAIN, "outliers")]

#: For each kind and family, the AUC and its resamples.
Results = dict[tuple[str, str], np.ndarray]


def evaluate(data: Blocks, window: int, how: str) -> Results:
    values, fold = spoilt(data.values, how), folds(data)
    single, shares = families(values[:, -window:])
    named = {(KINDS[0], name): own for name, own in single.items()}
    named |= {(KINDS[1], name): own for name, own in shares.items()}
    for ties in ("random", "time"):
        fixed = single["span GPE"][GRID.index((ties, 5, SPANS.index(8)))]
        named["ties", f'k = 5, span 8, `ties="{ties}"`'] = [fixed]
    return {key: aucs(held_out(own, data.labels, fold), data) for key, own in named.items()}


def main(folder: Path) -> None:
    data = {
        task: blocks(read(folder / name))
        for task, (read, name) in TASKS.items()
        if is_present(folder / name)
    }
    if not data:
        return
    cases = [(task, *setting) for task in data for setting in SETTINGS]
    found = {case: evaluate(data[case[0]], *case[1:]) for case in tqdm(cases, leave=False)}
    keys = list(found[cases[0]])

    def by_task(title: str, rows: Iterable[tuple], cell: Callable[..., str]) -> None:
        print(f"{title}\n")
        cells = ([", ".join(map(str, row)), *(cell(task, *row) for task in data)] for row in rows)
        print_table(["", *data], cells)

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
            lambda task, *setting, kind=kind: lead(
                found[task, *setting][kind, "span GPE"], found[task, *setting][kind, "PE"]
            ),
        )
    for task in data:
        print(f"AUC for {task}\n")
        header = [window if how == "clean" else f"{window}, {how}" for window, how in SETTINGS]
        rows = (
            [", ".join(key), *(f"{found[task, *own][key][0]:.2f}" for own in SETTINGS)]
            for key in keys
        )
        print_table(["", *header], rows)
