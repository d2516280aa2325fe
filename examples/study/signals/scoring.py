"""Held-out scores by nested cross-validation over subjects, and their AUC with its interval."""

from functools import cache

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


def discriminant(features: np.ndarray, labels: np.ndarray, train: np.ndarray) -> np.ndarray:
    """Fisher's linear discriminant of all rows, fitted on `train`. For one feature, a sign."""
    known, labels = features[train], labels[train]
    high, low = known[labels].mean(axis=0), known[~labels].mean(axis=0)
    covariance = np.atleast_2d(np.cov(known, rowvar=False))
    weights = np.linalg.solve(
        covariance + np.diag(RIDGE * covariance.diagonal() + 1e-12), high - low
    )
    return (features - (high + low) / 2) @ weights


def held_out(candidates: list[np.ndarray], labels: np.ndarray, fold: np.ndarray) -> np.ndarray:
    """Each block's score by the candidate that cross-validates best among the other folds."""

    @cache
    def without(candidate: int, *left_out: int) -> np.ndarray:
        return discriminant(candidates[candidate], labels, ~np.isin(fold, left_out))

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
    """The AUC, and then that of each resample of the subjects, which are always the same."""
    members = (blocks.subjects[:, None] == np.unique(blocks.subjects)).astype(float)
    high, low, count = members[blocks.labels], members[~blocks.labels], members.shape[1]
    wins = (
        high.T @ (0.5 + 0.5 * np.sign(scores[blocks.labels, None] - scores[~blocks.labels])) @ low
    )
    drawn = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), RESAMPLES)
    times = np.vstack([np.ones(count), drawn])
    pairs = (times @ high.sum(axis=0)) * (times @ low.sum(axis=0))
    return np.sum(times @ wins * times, axis=1) / pairs
