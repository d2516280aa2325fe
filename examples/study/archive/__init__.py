"""Nearest neighbours on ten sets of the classification archives."""

from functools import partial

import numpy as np
from scipy import stats
from scipy.spatial.distance import cdist
from tables import print_table

from .data import SETS, Split, load, missing_packages
from .features import CONTESTS, FAMILIES, Family, resample


def tabulate(compute, series: list[np.ndarray]) -> np.ndarray:
    """One row of features for each recording. Those of one length go as one batch."""
    rows = {}
    for length in {x.shape[-1] for x in series}:
        chosen = [i for i, x in enumerate(series) if x.shape[-1] == length]
        rows |= zip(chosen, compute(np.stack([series[i] for i in chosen])), strict=True)
    return np.array([rows[i].ravel() for i in range(len(series))])


def fit(family: Family, setting: dict[str, float], train: Split):
    """The training features, and the map that gives those of other recordings."""
    compute = partial(family.compute, **setting)
    known = tabulate(compute, train.series)
    spread = known.std(axis=0)
    scale = np.where(spread > 1e-9, spread, 1) if family.standardize else 1
    return known / scale, lambda series: tabulate(compute, series) / scale


def distances(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Rounded, so that equally near neighbours tie on every machine and the first one wins."""
    return cdist(a, b).round(9)


def left_out_accuracy(features: np.ndarray, labels: np.ndarray) -> float:
    apart = distances(features, features)
    np.fill_diagonal(apart, np.inf)
    return np.mean(labels[apart.argmin(axis=1)] == labels)


def hits(family: Family, train: Split, test: Split) -> np.ndarray:
    """Which test recordings the nearest neighbour gets right, once tuned on `train` alone."""
    fits = (fit(family, setting, train) for setting in family.settings)
    known, transform = max(fits, key=lambda fitted: left_out_accuracy(fitted[0], train.labels))
    return train.labels[distances(transform(test.series), known).argmin(axis=1)] == test.labels


def accuracy(right: np.ndarray) -> str:
    """In per cent, with Wilson's 95% interval."""
    low, high = stats.binomtest(int(right.sum()), len(right)).proportion_ci(method="wilson")
    return f"{100 * right.mean():.0f} ({100 * low:.0f}, {100 * high:.0f})"


def lead(ours: np.ndarray, theirs: np.ndarray) -> str:
    """In points, with a paired bootstrap 95% interval, and a verdict by McNemar's exact test."""
    gain = 100 * (ours.astype(float) - theirs)
    resamples = np.random.default_rng(0).choice(gain, (9999, len(gain))).mean(axis=1)
    low, high = np.quantile(resamples, [0.025, 0.975])
    wins, differing = int((gain > 0).sum()), int((gain != 0).sum())
    decided = differing > 0 and stats.binomtest(wins, differing).pvalue < 0.05
    verdict = (" **win**" if gain.mean() > 0 else " **loss**") if decided else ""
    return f"{gain.mean():+.0f} ({low:+.0f}, {high:+.0f}){verdict}"


def main() -> None:
    if missing := " and ".join(missing_packages()):
        print(f"The archives are left out: they need {missing}, which `make study` installs.\n")
        return
    results = {}
    for name in SETS:
        train, test = load(name, "TRAIN"), load(name, "TEST")
        length = int(np.median([x.shape[-1] for x in train.series]))
        families = FAMILIES | {"raw values": Family(resample, [{"length": length}])}
        results[name] = {key: hits(family, train, test) for key, family in families.items()}

    print("Test accuracy in per cent\n")
    rows = [[name, *map(accuracy, found.values())] for name, found in results.items()]
    means = [np.mean([found[key].mean() for found in results.values()]) for key in families]
    print_table(["set", *families], [*rows, ["mean", *(f"{100 * mean:.0f}" for mean in means)]])

    print("Lead of the global patterns in points\n")
    rows = [[name, *(lead(r[a], r[b]) for a, b in CONTESTS)] for name, r in results.items()]
    gains = [[r[a].mean() - r[b].mean() for r in results.values()] for a, b in CONTESTS]
    overall = [f"{100 * np.mean(g):+.1f}, p = {stats.wilcoxon(g).pvalue:.2f}" for g in gains]
    print_table(["set", *map(" against ".join, CONTESTS)], [*rows, ["mean", *overall]])
