"""Coupling and dependence beside the packages that have them, on one thread."""

import warnings
from functools import partial

import one_thread  # noqa: F401

import infomeasure
import mne_connectivity
import numpy as np
from harness import in_child, main, noise, peak_growth, race, ratio, table

import gpe

KINDS = ("mi", "wsmi", "te")


def peers() -> None:
    """Relative to each peer, at k = 3. It has run once before, and gives our values."""
    epochs, (x, y) = noise(100, 64, 1_000), noise(2, 100_000)

    def mne_wsmi(data: np.ndarray) -> np.ndarray:
        with warnings.catch_warnings(action="ignore"):
            found = mne_connectivity.wsmi(data, 3, 1, sfreq=250, anti_aliasing=False, verbose=False)
        return found.get_data("dense")[:, 1, 0]

    def transfer_entropy(x: np.ndarray, y: np.ndarray) -> float:
        return infomeasure.transfer_entropy(x, y, approach="ordinal", embedding_dim=3, base=6)

    wsmi = partial(gpe.connectivity, k=3, kind="wsmi")
    te = partial(gpe.coupling, k=3, kind="te")
    assert np.allclose(mne_wsmi(epochs[:2, :3]), wsmi(epochs[:2, :3])[:, 1, 0])
    assert np.isclose(transfer_entropy(x[:500], y[:500]), te(x[:500], y[:500]))
    contests = [
        ("wSMI of 64 channels, 100 epochs of 1,000 points", "MNE", wsmi, mne_wsmi, [epochs]),
        ("transfer entropy of 100,000 points", "infomeasure", te, transfer_entropy, [x, y]),
    ]
    rows = []
    for name, peer, ours, theirs, data in contests:
        (own,), (other,) = race(partial(ours, *data)), race(partial(theirs, *data), rounds=1)
        rows.append([name, peer, 1e3 * own, 1e3 * other, own / other])
    table(["work", "peer", "our ms", "its ms", "ratio"], rows)


def rolling() -> None:
    """Rolling `coupling`, relative to `rolling_pe`, at k = 3 on a million points."""
    x, y = noise(2, 10**6)
    gapped = np.where(np.arange(10**6) % 100 == 0, np.nan, x)

    def row(name: str, x: np.ndarray, window: int) -> list[object]:
        pe = partial(gpe.rolling_pe, x, 3, window, min_samples=3)
        calls = (partial(gpe.coupling, x, y, 3, kind=kind, window=window) for kind in KINDS)
        return [name, window, *(ratio(own, pe, rounds=15) for own in calls)]

    rows = [row("none", x, window) for window in (30, 1_000, 30_000)]
    table(["gaps", "window", *KINDS], [*rows, row("1%", gapped, 1_000)])


def dependence() -> None:
    """`dependence`, relative to the global profile that defines it."""
    rows = []
    for n in (100, 1_000, 10_000):
        x, y = noise(2, n)
        cases = [("tau_star", 4), ("hoeffding", 5)]
        calls = [
            (partial(gpe.dependence, x, y, kind=a), partial(gpe.profile, y, k)) for a, k in cases
        ]
        rows.append([n, *(ratio(*own, rounds=3) for own in calls)])
    table(["points", "tau*", "Hoeffding's D"], rows)


CALLS = {
    '`coupling`, "te"': partial(gpe.coupling, k=3, kind="te"),
    '`coupling`, "mi", window 1,000': partial(gpe.coupling, k=3, window=1_000),
    "`connectivity` of the two": lambda x, y: gpe.connectivity(x.base, k=3),
    "`dependence`": gpe.dependence,
}


def memory(name: str, points: int) -> float:
    x, y = noise(2, points)
    CALLS[name](*noise(2, 2_000))
    return peak_growth(partial(CALLS[name], x, y)) / 1e6


def growth() -> None:
    """A million points relative to 100,000, and the MB that a million take."""
    short, long = noise(2, 10**5), noise(2, 10**6)
    rows = (
        [
            name,
            ratio(partial(call, *long), partial(call, *short), rounds=3),
            in_child(memory, name, 10**6),
        ]
        for name, call in CALLS.items()
    )
    table(["call", "time", "MB"], rows)


if __name__ == "__main__":
    main(peers, rolling, dependence, growth)
