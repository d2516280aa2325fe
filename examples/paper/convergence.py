"""How fast GPE and PE approach 1 on the first points of Gaussian noise."""

from collections.abc import Iterator

import numpy as np
from report import RUNS, Claim, Mean, draw_runs, panels, save

import gpe

LENGTH = 50


def run(rng: np.random.Generator) -> Iterator[Claim]:
    x = rng.normal(size=(RUNS, LENGTH))
    figure, axes = panels(2, 3, sharex=True, sharey=True)
    finals = []
    for k, ax in zip(range(2, 8), axes.flat, strict=True):
        growing = {"window": LENGTH, "pad": True, "min_samples": k}
        ours = gpe.rolling(x, k, **growing)[:, k - 1 :]
        theirs = gpe.rolling_pe(x, k, **growing)[:, k - 1 :]
        draw_runs(ax, np.arange(k, LENGTH + 1), ours, gpe.plot.GPE_COLOR, "GPE")
        draw_runs(ax, np.arange(k, LENGTH + 1), theirs, gpe.plot.PE_COLOR, "PE")
        ax.set_title(f"k = {k}")
        finals.append(ours[:, -1].mean())

        lead = Mean.of((ours - theirs)[:, 1:].mean(axis=1))
        yield Claim(
            f"On noise GPE nears 1 {'no faster' if k == 2 else 'faster'} than PE for k = {k}"
            + (" (beyond the paper)" if k == 7 else ""),
            f"lead {lead}; at {LENGTH} points {finals[-1]:.3f} and {theirs[:, -1].mean():.3f}",
            lead.positive == (k > 2),
        )
    yield Claim(
        "Higher orders converge more slowly",
        f"GPE at {LENGTH} points falls from {finals[0]:.3f} to {finals[-1]:.3f}",
        bool(np.all(np.diff(finals) < 0)),
    )
    axes[0, 0].legend()
    figure.supxlabel("points")
    save(figure, "convergence")
