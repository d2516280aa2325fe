"""From MNE's epochs to a labelled plot of connectivity. It needs the package `mne`.

The recording is simulated, so that the right answer is known: Oz drives Pz, and C3 drives C4. One
more source reaches all frontal channels at once, as volume conduction does.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import mne
import numpy as np
import polars as pl

import gpe

CHANNELS = ["F3", "Fz", "F4", "C3", "C4", "Pz", "Oz"]
RATE = 250


def simulated_epochs() -> mne.Epochs:
    rng = np.random.default_rng(0)
    signals = dict(zip(CHANNELS, rng.normal(size=(len(CHANNELS), 120 * RATE)), strict=True))
    signals["Pz"] += np.roll(signals["Oz"], 6)
    signals["C4"] += np.roll(signals["C3"], 6)
    common = 2 * rng.normal(size=120 * RATE)
    for name in ("F3", "Fz", "F4"):
        signals[name] += common
    info = mne.create_info(CHANNELS, RATE, "eeg")
    raw = mne.io.RawArray(1e-5 * np.array(list(signals.values())), info, verbose=False)
    raw.filter(None, 40, verbose=False)
    return mne.make_fixed_length_epochs(raw, duration=4, preload=True, verbose=False)


def main(path: Path) -> pl.DataFrame:
    epochs = simulated_epochs()
    figure, axes = plt.subplots(1, 3, figsize=(13, 3.8), layout="constrained")
    for ax, kind, lag in zip(axes, ["mi", "wsmi", "te"], [0, 0, 6], strict=True):
        table = gpe.connectivity(epochs, k=3, delay=2, kind=kind, lag=lag, labels=True)
        gpe.plot.connectivity(table, ax=ax)
    figure.savefig(path, dpi=80)
    return table


if __name__ == "__main__":
    print(main(Path("connectivity.png")))
