"""What other measures, weights and tables of features cost, on the ECG and one thread."""

from functools import partial

import one_thread  # noqa: F401

import bottleneck
from harness import ecg, main, race, ratio, table

import gpe

MEASURES = [
    ("renyi", 2),
    ("renyi", 1.01),
    ("renyi", 10),
    ("renyi", float("inf")),
    ("tsallis", 0.5),
    ("conditional", None),
    ("complexity", None),
    ("irreversibility", None),
    ("missing", None),
    ("fisher", None),
]
CALLS = {
    "GPE, k = 4, window 30": partial(gpe.rolling, k=4, window=30),
    "GPE, k = 4, window 150": partial(gpe.rolling, k=4, window=150),
    **{
        f"PE, k = {k}, window {window:,}": partial(gpe.rolling_pe, k=k, window=window)
        for k in (4, 6)
        for window in (30, 3_000)
    },
}


def measures() -> None:
    """The time of each measure relative to that of Shannon entropy."""
    x, columns = ecg()[:300_000], []
    for call in CALLS.values():
        calls = [partial(call, x, measure=name, q=q) for name, q in MEASURES]
        shannon, *others = race(partial(call, x), *calls)
        columns.append([other / shannon for other in others])
    names = [name if q is None else f"{name}, q = {q:g}" for name, q in MEASURES]
    table(["", *CALLS], zip(names, *columns, strict=True))


def weights() -> None:
    """Weighted rolling PE: nanoseconds a row, and the time relative to bottleneck's
    `move_median`."""
    x, rows = ecg()[:300_000], []
    for k, weighted in [(4, "variance"), (4, "amplitude"), (6, "variance")]:
        calls = [partial(gpe.rolling_pe, x, k, w, weighted=weighted) for w in (30, 300, 3_000)]
        *ours, median = race(*calls, partial(bottleneck.move_median, x, 300))
        rows.append([k, weighted, *(1e9 * own / len(x) for own in ours), ours[1] / median])
    table(["k", "weight", "window 30", "300", "3,000", "300, relative to the median"], rows)


def tables() -> None:
    """With a window of 30, relative to `rolling` at k = 4."""
    x, four = ecg(), ["shannon", "complexity", "irreversibility", "conditional"]
    features = partial(gpe.features, x, delay=(), window=30)
    calls = {
        "`features`, k = 4, four measures": partial(features, k=4, measure=four),
        "`features`, k = 2, 3 and 4": partial(features, k=(2, 3, 4)),
        "`rolling_ctpe`, k = 4": partial(gpe.rolling_ctpe, x, 4, 30),
        "`rolling_profile`, k = 4": partial(gpe.rolling_profile, x, 4, 30),
    }
    plain = partial(gpe.rolling, x, 4, 30)
    table(["call", "time"], ([name, ratio(call, plain)] for name, call in calls.items()))


if __name__ == "__main__":
    main(measures, weights, tables)
