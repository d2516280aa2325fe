"""Intervals, surrogates, change points and ties, on one thread."""

from functools import partial

import one_thread  # noqa: F401

import numpy as np
from harness import ecg, main, noise, race, ratio, table

import gpe

SPAN = {"k": 4, "span": 8}


def analyses() -> None:
    """The time of each analysis at k = 4 and span 8, and that relative to one call of `entropy`."""
    x = noise(10**6)
    changed = np.where(np.arange(10**6) // 10_000 % 2, x + np.roll(x, 1), x)
    cases = {
        "`confidence_interval`, 100,000 points": (gpe.confidence_interval, x[: 10**5]),
        "`randomness_test`, shuffles, 10,000 points": (gpe.randomness_test, x[: 10**4]),
        "the same, linear": (partial(gpe.randomness_test, null="linear"), x[: 10**4]),
        "`change_points`, a million points, no change": (gpe.change_points, x),
        "the same, 99 changes": (gpe.change_points, changed),
    }
    rows = []
    for name, (analysis, data) in cases.items():
        calls = partial(analysis, data, **SPAN, seed=0), partial(gpe.entropy, data, **SPAN)
        own, entropy = race(*calls, rounds=3)
        rows.append([name, 1e3 * own, own / entropy])
    table(["call", "ms", "time"], rows)


def ties() -> None:
    """On the ECG, relative to the same call of PE with ties by time."""
    x = ecg()
    rolling = partial(gpe.rolling_pe, x, 4, 100)
    rows = [
        [f'`pe`, `ties="equal"`, k = {k}', ratio(partial(own, ties="equal"), own)]
        for k, own in ((k, partial(gpe.pe, x, k)) for k in (3, 4, 6, 7))
    ]
    rows.append(
        ['`rolling_pe`, `ties="equal"`, k = 4', ratio(partial(rolling, ties="equal"), rolling)]
    )
    for span in (8, None):
        share = partial(gpe.tie_share, x, span, window=100)
        rows.append([f"rolling `tie_share`, `span={span}`", ratio(share, rolling)])
    table(["call", "time"], rows)


if __name__ == "__main__":
    main(analyses, ties)
