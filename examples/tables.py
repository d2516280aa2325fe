"""Markdown tables."""

from collections.abc import Iterable, Sequence
from itertools import chain


def print_table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    for row in chain([header, ["---"] * len(header)], rows):
        print("|", " | ".join(map(str, row)), "|", flush=True)
    print(flush=True)


def percent(share: float) -> str:
    return f"{share:.1%}"
