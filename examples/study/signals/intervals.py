"""95% intervals of what `scoring.aucs` gives: an estimate, and then its resamples."""

import numpy as np


def bounds(values: np.ndarray) -> np.ndarray:
    return np.nanquantile(values[1:], [0.025, 0.975])


def is_clear(gain: np.ndarray) -> bool:
    """Whether its interval leaves out 0."""
    return bool(np.prod(bounds(gain)) > 0)


def interval(values: np.ndarray, sign: str = "") -> str:
    low, high = bounds(values)
    return f"{values[0]:{sign}.2f} ({low:{sign}.2f}, {high:{sign}.2f})"


def lead(ours: np.ndarray, theirs: np.ndarray) -> str:
    """In bold if it is clear."""
    text = interval(ours - theirs, "+")
    return f"**{text}**" if is_clear(ours - theirs) else text
