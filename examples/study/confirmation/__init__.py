"""The two leads of the study of signals, tested on subjects who had no part in any choice."""

from pathlib import Path

from signals.data import Blocks, blocks, is_present
from signals.intervals import interval, lead
from tables import print_table
from tqdm import tqdm

import gpe

from .claims import CLAIMS, Claim, Key, Setting
from .picture import PICTURED, Panel, draw
from .trial import Aucs, evaluate

#: In Hz, the coarsest rate of any set. On one grid, the rate cannot give a class away by its ties.
BEAT_GRID = 128


def read_sets(claim: Claim, folder: Path) -> dict[str, Blocks]:
    """Those that are present, or none if that leaves nothing to confirm."""
    paths = {name: folder / f"{name}-rr.npz" for name in (claim.old, *claim.new)}
    present = [name for name, path in paths.items() if is_present(path)]
    if claim.old not in present or len(present) == 1:
        return {}
    return {name: blocks(claim.read(paths[name], BEAT_GRID)) for name in present}


def print_sets(claim: Claim, sets: dict[str, Blocks]) -> None:
    facts = {
        "subjects": lambda own: len(set(own.subjects)),
        "subjects with a positive block": lambda own: len(set(own.subjects[own.labels])),
        "blocks": lambda own: f"{len(own.labels):,}",
        "positive blocks": lambda own: f"{own.labels.mean():.0%}",
        "ties within 8 points": lambda own: f"{gpe.tie_share(own.values, 8).mean():.0%}",
    }
    print(f"Confirmation for {claim.task}, on a grid of {BEAT_GRID} Hz.")
    print(f"All is tuned and fitted on {claim.old}, whose own column is cross-validated.\n")
    print_table(["", *sets], ([name, *map(fact, sets.values())] for name, fact in facts.items()))


def print_results(claim: Claim, names: list[str], setting: Setting, found: dict[Key, Aucs]) -> None:
    case = f"{claim.task}, {setting[0]} beats, {setting[1]}"
    print(f"AUC: {case}\n")
    rows = (
        [", ".join(key), *(interval(own[name]) for name in names)] for key, own in found.items()
    )
    print_table(["", *names], rows)
    print(f"Lead of GPE: {case}\n")
    rows = (
        [title, *(lead(found[ours][name], found[rival][name]) for name in names)]
        for title, (ours, rival) in claim.contests.items()
    )
    print_table(["over", *names], rows)


def main(folder: Path, seed: int = 0) -> None:
    panels = []
    for claim in CLAIMS:
        if not (sets := read_sets(claim, folder)):
            continue
        found = {own: evaluate(claim, sets, own, seed) for own in tqdm(claim.settings, leave=False)}
        print_sets(claim, sets)
        for setting, results in found.items():
            print_results(claim, list(sets), setting, results)
        for name in (own for own in claim.new if own in sets):
            panels.append(Panel(claim, name, {k: own[name] for k, own in found[PICTURED].items()}))
    if panels:
        draw(panels)
