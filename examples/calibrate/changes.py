"""How often change points are found where there are none, and where there are some."""

from typing import Any

import numpy as np
from processes import ALL, PATTERNS, arma, sample
from tables import percent, print_table

import gpe

LENGTH = 4000
#: A change that is placed this near counts as found.
TOLERANCE = 100


def false_alarms(process: str, runs: int, **options: Any) -> float:
    result = gpe.change_points(sample(ALL[process], runs, LENGTH), **options, seed=0)
    return np.mean([len(own) > 0 for own in result.positions])


def found(coefficient: float, changes: list[int], runs: int, **options: Any) -> tuple[float, float]:
    """The share of runs in which all changes are found, and of those with more than there are."""
    is_changed = np.searchsorted(changes, np.arange(LENGTH), "right") % 2 == 1
    x = np.where(
        is_changed, sample(arma([coefficient]), runs, LENGTH, 1), sample(arma([0]), runs, LENGTH)
    )
    positions = gpe.change_points(x, **options, seed=0).positions
    is_near = (np.abs(own[:, None] - changes) <= TOLERANCE for own in positions)
    return (
        np.mean([own.any(axis=0).all() for own in is_near]),
        np.mean([len(own) > len(changes) for own in positions]),
    )


def no_change(runs: int) -> None:
    """The share of series of 4,000 points in which any change is found at `alpha=0.05`."""
    rows = (
        [name, *(percent(false_alarms(name, runs, **own)) for own in PATTERNS.values())]
        for name in ALL
    )
    print_table(["", *PATTERNS], rows)


def changes(runs: int) -> None:
    """White noise turns into AR(1) and back. All changes found; in brackets, too many found."""
    cases = [
        (0.8, [1333, 2667]),
        (0.8, [1000, 3000]),
        (0.8, [1750, 2250]),
        (0.5, [1333, 2667]),
        (0.9, list(range(500, LENGTH, 500))),
    ]

    def cell(case: tuple[float, list[int]], options: dict[str, Any]) -> str:
        return "{} ({})".format(*map(percent, found(*case, runs, **options)))

    rows = (
        [case[0], ", ".join(map(str, case[1])), *(cell(case, own) for own in PATTERNS.values())]
        for case in cases
    )
    print_table(["coefficient", "changes at", *PATTERNS], rows)


TABLES = [no_change, changes]
