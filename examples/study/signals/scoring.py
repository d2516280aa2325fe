"""Scores of subjects that no fit has seen, and their AUC in resamples of the subjects."""

from functools import cache
from typing import NamedTuple

import numpy as np
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import StratifiedGroupKFold

from .data import Blocks

FOLDS = 5
#: The part of each feature's variance that is added to the covariance.
RIDGE = 0.1
RESAMPLES = 2_000


def folds(blocks: Blocks) -> np.ndarray:
    """The fold of each block. All blocks of a subject share one."""
    found = np.empty(len(blocks.labels), int)
    splitter = StratifiedGroupKFold(FOLDS, shuffle=True, random_state=0)
    for fold, (_, rows) in enumerate(splitter.split(*blocks)):
        found[rows] = fold
    return found


class Discriminant(NamedTuple):
    centre: np.ndarray
    weights: np.ndarray

    def scores(self, features: np.ndarray) -> np.ndarray:
        return (features - self.centre) @ self.weights


def discriminant(known: np.ndarray, labels: np.ndarray) -> Discriminant:
    """Fisher's linear discriminant. For one feature, it only decides the sign."""
    high, low = known[labels].mean(axis=0), known[~labels].mean(axis=0)
    covariance = np.atleast_2d(np.cov(known, rowvar=False))
    weights = np.linalg.solve(
        covariance + np.diag(RIDGE * covariance.diagonal() + 1e-12), high - low
    )
    return Discriminant((high + low) / 2, weights)


def frozen(
    candidates: list[np.ndarray], labels: np.ndarray, fold: np.ndarray
) -> tuple[int, Discriminant]:
    """The candidate that cross-validates best, and its fit to all blocks, for use on other sets."""

    def auc(features: np.ndarray) -> float:
        scores = np.empty(len(labels))
        for test in (fold == own for own in range(FOLDS)):
            scores[test] = discriminant(features[~test], labels[~test]).scores(features[test])
        return roc_auc_score(labels, scores)

    best = int(np.argmax([auc(features) for features in candidates]))
    return best, discriminant(candidates[best], labels)


def held_out(candidates: list[np.ndarray], labels: np.ndarray, fold: np.ndarray) -> np.ndarray:
    """Each block's score by the candidate that cross-validates best among the other folds."""

    @cache
    def without(candidate: int, *left_out: int) -> np.ndarray:
        features, train = candidates[candidate], ~np.isin(fold, left_out)
        return discriminant(features[train], labels[train]).scores(features)

    def inner_auc(candidate: int, outer: int) -> float:
        scores = np.zeros(len(labels))
        for inner in set(range(FOLDS)) - {outer}:
            scores[fold == inner] = without(candidate, *sorted((outer, inner)))[fold == inner]
        return roc_auc_score(labels[fold != outer], scores[fold != outer])

    scores = np.empty(len(labels))
    for outer in range(FOLDS):
        best = max(range(len(candidates)), key=lambda own, outer=outer: inner_auc(own, outer))
        scores[fold == outer] = without(best, outer)[fold == outer]
    return scores


def aucs(scores: np.ndarray, blocks: Blocks) -> np.ndarray:
    """The AUC, and then that of each resample of the subjects: NaN if it has one class only.

    The resamples of a set are always the same, so the difference of two results is paired.
    """
    members = (blocks.subjects[:, None] == np.unique(blocks.subjects)).astype(float)
    high, low, count = members[blocks.labels], members[~blocks.labels], members.shape[1]
    wins = (
        high.T @ (0.5 + 0.5 * np.sign(scores[blocks.labels, None] - scores[~blocks.labels])) @ low
    )
    drawn = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), RESAMPLES)
    times = np.vstack([np.ones(count), drawn])
    pairs = (times @ high.sum(axis=0)) * (times @ low.sum(axis=0))
    return np.sum(times @ wins * times, axis=1) / np.where(pairs > 0, pairs, np.nan)
