"""Tune and fit each family on the old set, freeze it, and score it on the new sets."""

from itertools import chain

import numpy as np
from signals.data import Blocks, spoilt
from signals.families import Family
from signals.scoring import aucs, folds, frozen, held_out

from .claims import Claim, Key, Setting
from .rivals import all_families

#: By the name of a set: the AUC, and then its resamples.
Aucs = dict[str, np.ndarray]


def tuned(family: dict[str, Family], sets: dict[str, Blocks], old: str) -> Aucs:
    """Of each set by one model, frozen on `old`. That set's own is by nested cross-validation."""
    labels, fold = sets[old].labels, folds(sets[old])
    best, model = frozen(family[old], labels, fold)
    scores = {name: model.scores(own[best]) for name, own in family.items()}
    scores[old] = held_out(family[old], labels, fold)
    return {name: aucs(own, sets[name]) for name, own in scores.items()}


def in_hindsight(family: dict[str, Family], sets: dict[str, Blocks], old: str) -> Aucs:
    """Each candidate is still fitted on `old`, but each set picks the one that does best on it."""
    each = [
        tuned({name: [own[i]] for name, own in family.items()}, sets, old)
        for i in range(len(family[old]))
    ]
    return {name: max((own[name] for own in each), key=lambda found: found[0]) for name in sets}


def evaluate(claim: Claim, sets: dict[str, Blocks], setting: Setting, seed: int) -> dict[Key, Aucs]:
    """Of each family that the claim's contests name."""
    window, how = setting
    # Shared draws for ties and noise would let a model recognise the old set's rows in a new one.
    seeds = {name: seed + i for i, name in enumerate((claim.old, *claim.new))}
    features = {
        name: all_families(spoilt(own.values, how, seeds[name])[:, -window:], seeds[name])
        for name, own in sets.items()
    }

    def score(kind: str, title: str) -> Aucs:
        base = title.removesuffix(" in hindsight")
        family = {name: own[kind, base] for name, own in features.items()}
        return (tuned if base == title else in_hindsight)(family, sets, claim.old)

    return {key: score(*key) for key in dict.fromkeys(chain(*claim.contests.values()))}
