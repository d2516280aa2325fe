"""The region of the complexity-entropy plane that distributions of patterns can reach."""

import math

import numpy as np
from numpy.typing import NDArray

from gpe._spec.checks import integer

Curve = NDArray[np.float64]


def complexity_bounds(k: int) -> tuple[Curve, Curve]:
    """The least and the most statistical complexity that goes with each entropy [1]_.

    Parameters
    ----------
    k : int
        The order of the patterns, from 2 to 16.

    Returns
    -------
    lower, upper : ndarray
        Points of each curve in rows of normalised entropy and complexity, by rising entropy.

    References
    ----------
    .. [1] Martin, Plastino and Rosso, Physica A 369, 439 (2006).

    Examples
    --------
    >>> lower, upper = gpe.complexity_bounds(3)
    >>> print(upper[:, 1].max().round(3))
    0.291
    """
    outcomes = float(math.factorial(integer("k", k, 2, 16)))
    # The least: one pattern has some share, and all others are alike.
    steps = (1 + np.cos(np.linspace(0, np.pi, 400))) / 2
    lower = _point(1 / outcomes + (1 - 1 / outcomes) * steps, outcomes - 1, outcomes)
    # The most: some patterns are alike, one has less than each of those, and the rest are missing.
    alike = np.unique(np.geomspace(1, outcomes - 1, 400).round())[:, np.newaxis]
    upper = _point(np.linspace(0, 1, 60) ** 2 / (alike + 1), alike, outcomes)
    return lower, upper


def _point(share: Curve, alike: Curve | float, outcomes: float) -> Curve:
    """For one pattern with this `share`, and so many others that have the rest in equal parts."""

    def nats(share: Curve | float, alike: Curve | float, mixed: float) -> Curve:
        """The entropy once that part of the uniform distribution is `mixed` in."""
        groups = [(share, 1), ((1 - share) / alike, alike), (0, outcomes - 1 - alike)]
        shares = [(np.maximum((1 - mixed) * p + mixed / outcomes, 1e-300), n) for p, n in groups]
        return np.asarray(-sum(n * p * np.log(p) for p, n in shares))

    def divergence(share: Curve | float, alike: Curve | float) -> Curve:
        return nats(share, alike, 0.5) - (nats(share, alike, 0) + math.log(outcomes)) / 2

    entropy = nats(share, alike, 0) / math.log(outcomes)
    complexity = entropy * divergence(share, alike) / divergence(1, 1)
    return np.stack([entropy.ravel(), complexity.ravel()], -1).clip(0, 1)
