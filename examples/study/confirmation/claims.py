"""The two leads that the first sets suggested, and what each is compared with on new subjects."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from signals.data import Recording, fibrillation, heart_failure
from signals.families import KINDS

ONE, FREQUENCIES = KINDS

#: The kind and the name of a family of features.
Key = tuple[str, str]
#: The points of a window, and "clean" or "noise".
Setting = tuple[int, str]

FIXED = (ONE, "span GPE, k = 5, span 8, random ties")


class Contest(NamedTuple):
    ours: Key
    rival: Key


class Claim(NamedTuple):
    task: str
    read: Callable[[Path, int], Iterator[Recording]]
    #: The set on which each family is tuned and fitted. A set's file is `<name>-rr.npz`.
    old: str
    #: The set that decides, and then the one that replicates.
    new: tuple[str, str]
    settings: list[Setting]
    #: By the name of the rival. The first is the claim itself.
    contests: dict[str, Contest]


def _against(ours: Key, with_random_ties: Key) -> dict[str, Contest]:
    """The rivals of both claims. Where PE can, it has the same kind of features as `ours`."""
    kind = ours[0]
    rivals = {
        "tuned PE": (kind, "PE"),
        "pooled PE": (kind, "pooled PE"),
        "concatenated PE": (FREQUENCIES, "concatenated PE"),
        "PE in hindsight": (kind, "PE in hindsight"),
        "any PE in hindsight": (kind, "any PE in hindsight"),
        "standard deviation": (ONE, "deviation"),
        "RMSSD": (ONE, "RMSSD"),
        "sample entropy": (ONE, "sample entropy"),
        "the three baselines": (FREQUENCIES, "the three baselines"),
        "share of ties": (ONE, "share of ties"),
    }
    return {name: Contest(ours, rival) for name, rival in rivals.items()} | {
        "PE, random ties on both sides": Contest(with_random_ties, (kind, "PE, random ties")),
        "PE, equal ties (exploratory)": Contest(ours, (kind, "PE, equal ties (exploratory)")),
        "share of ties, tuned (exploratory)": Contest(
            ours, (ONE, "share of ties, tuned (exploratory)")
        ),
    }


CLAIMS = [
    Claim(
        task="heart failure",
        read=heart_failure,
        old="chf-nsr",
        new=("chfdb-nsrdb", "hra"),
        settings=[(32, "clean"), (64, "clean")],
        contests=_against(FIXED, with_random_ties=FIXED)
        | {
            "PE, frequencies on both sides (exploratory)": Contest(
                (FREQUENCIES, "span GPE"), (FREQUENCIES, "PE")
            ),
            "pooled PE, frequencies on both sides (exploratory)": Contest(
                (FREQUENCIES, "span GPE"), (FREQUENCIES, "pooled PE")
            ),
            "concatenated PE, frequencies on both sides (exploratory)": Contest(
                (FREQUENCIES, "span GPE"), (FREQUENCIES, "concatenated PE")
            ),
            "itself with default ties (exploratory)": Contest(
                FIXED, (ONE, "span GPE, k = 5, span 8, default ties (exploratory)")
            ),
        },
    ),
    Claim(
        task="fibrillation",
        read=fibrillation,
        old="afdb",
        new=("ltafdb", "mitdb"),
        settings=[(32, "clean"), (64, "clean"), (64, "noise")],
        contests=_against((FREQUENCIES, "GPE"), with_random_ties=(FREQUENCIES, "GPE, random ties")),
    ),
]
