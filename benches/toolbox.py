"""The rest of the toolbox beside the fastest other package that has it, on one thread."""

import contextlib
import io
from functools import partial

import one_thread  # noqa: F401

import antropy
import EntropyHub
import neurokit2
import numpy as np
import ordpy
from harness import Call, main, noise, race, ratio, table
from scipy.spatial.distance import pdist

import gpe


def by_offsets(x: np.ndarray, scale: int) -> list[np.ndarray]:
    means = np.convolve(x, np.ones(scale) / scale, "valid")
    return [means[offset::scale] for offset in range(scale)]


def shares(x: np.ndarray) -> np.ndarray:
    return ordpy.ordinal_distribution(x, 4, return_missing=True, ordered=True)[1]


def contests() -> dict[str, tuple[Call, dict[str, Call]]]:
    """Our call, and each peer's. Where no package has it, a few lines over a peer stand in."""
    x, image, scales = noise(10**6), noise(2_000, 2_000), [1, 2, 3]
    channels, halves, model = x.reshape(4, -1), x.reshape(2, -1), EntropyHub.MSobject("PermEn", m=4)
    multiscale = partial(gpe.multiscale, x, 4, scales, kind="pe")
    entropy_of = partial(ordpy.permutation_entropy, dx=4, probs=True)
    return {
        "`symbols`": (partial(gpe.symbols, x, 4), {"ordpy": partial(ordpy.ordinal_sequence, x, 4)}),
        "`transitions`": (
            partial(gpe.transitions, x, 4),
            {"ordpy": partial(ordpy.ordinal_network, x, 4)},
        ),
        "weighted PE": (
            partial(gpe.pe, x, 4, weighted=True),
            {
                "ordpy": partial(ordpy.weighted_permutation_entropy, x, 4),
                "NeuroKit2": partial(neurokit2.entropy_permutation, x, 1, 4, weighted=True),
                "EntropyHub": partial(EntropyHub.PermEn, x, 4, Typex="weighted"),
            },
        ),
        "amplitude-aware PE": (
            partial(gpe.pe, x, 4, weighted="amplitude"),
            {"EntropyHub": partial(EntropyHub.PermEn, x, 4, Typex="ampaware")},
        ),
        "Fisher information": (
            partial(gpe.pe, x, 4, measure="fisher"),
            {"ordpy": partial(ordpy.fisher_shannon, x, 4)},
        ),
        "entropy and complexity": (
            partial(gpe.features, x, k=4, span=(), measure=["shannon", "complexity"]),
            {"ordpy": partial(ordpy.complexity_entropy, x, 4)},
        ),
        "four pooled channels": (
            partial(gpe.pe, channels, 4, pool=0),
            {
                "code around ordpy": lambda: entropy_of(
                    np.mean([shares(own) for own in channels], 0)
                )
            },
        ),
        "`pe2d`": (
            partial(gpe.pe2d, image),
            {"ordpy": partial(ordpy.permutation_entropy, image, 2, 2)},
        ),
        "composite, scales 1 to 3": (
            partial(multiscale, variant="composite"),
            {"EntropyHub": partial(EntropyHub.cMSEn, x, model, 3)},
        ),
        "the same, by hand": (
            partial(multiscale, variant="composite"),
            {
                "code around antropy": lambda: [
                    np.mean([antropy.perm_entropy(own, 4) for own in by_offsets(x, s)])
                    for s in scales
                ]
            },
        ),
        "refined, scales 1 to 3": (
            partial(multiscale, variant="refined"),
            {
                "code around ordpy": lambda: [
                    entropy_of(np.mean([shares(own) for own in by_offsets(x, s)], 0))
                    for s in scales
                ]
            },
        ),
        "`distance`": (
            partial(gpe.distance, *halves, 4, delay=1),
            {"ordpy": partial(ordpy.permutation_js_distance, halves, 4)},
        ),
    }


def peers() -> None:
    """Relative to the fastest peer, at k = 4, on a million points or 2,000 by 2,000 pixels."""
    rows = []
    for name, (ours, theirs) in contests().items():
        with contextlib.redirect_stdout(io.StringIO()):
            own, *others = race(ours, *theirs.values(), rounds=2)
        best, peer = min(zip(others, theirs, strict=True))
        rows.append([name, 1e3 * own, peer, own / best])
    table(["call", "ms", "fastest peer", "ratio"], rows)


def yardsticks() -> None:
    """Relative to a simpler job of the same size."""
    image, series = noise(2_000, 2_000), noise(1_000, 1_000)
    profiles = gpe.pe_profile(series, 4)
    pairs = {
        "`pe2d`, 2 by 2, relative to `pe` at k = 4 of as many values": (
            partial(gpe.pe2d, image),
            partial(gpe.pe, image.ravel(), 4),
        ),
        "all PE distances among 1,000 series of 1,000, relative to `pdist` of their profiles": (
            partial(gpe.distance, series[:, None], series, 4, delay=1),
            partial(pdist, profiles, "jensenshannon"),
        ),
    }
    table(["", "time"], ([name, ratio(*calls, rounds=5)] for name, calls in pairs.items()))


if __name__ == "__main__":
    main(peers, yardsticks)
