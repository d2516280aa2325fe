"""The limiting distribution of tau* and of Hoeffding's D for independent samples.

Times n and up to a factor, both tend to the sum over all i and j from 1 of ``(Z**2 - 1) / (i
j)**2``, each with its own standard normal Z. Hoeffding, Annals of Mathematical Statistics 19, 546
(1948); Nandy, Weihs and Drton, Electronic Journal of Statistics 10, 2287 (2016).

Its tail is the inverse Laplace transform of its moment generating function, by the trapezoid rule.
"""

import math
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

#: The terms with a larger product i j add up to a small normal variable.
_LARGEST_PRODUCT = 100
#: The path runs between the pole at 0 and the branch point at 1/2. Close to the second, small
#: chances keep their digits. At its end the transform is below 1e-15.
_REAL_PART, _STEP, _END = 0.4, 0.02, 400
#: The rule repeats itself every ``2 pi / _STEP``, and is good for half of that. The tail is then
#: below 1e-30.
_LARGEST = 150


@cache
def _transform() -> tuple[NDArray[Any], NDArray[Any]]:
    """The points of the path, and what each adds to the integral at 0."""
    path = _REAL_PART + 1j * np.arange(0, _END, _STEP)
    log_moments, variance_left = np.zeros_like(path), 2 * (math.pi**4 / 90) ** 2
    for product in range(1, _LARGEST_PRODUCT + 1):
        terms = sum(product % i == 0 for i in range(1, product + 1))
        log_moments -= terms * (np.log(1 - 2 * path / product**2) / 2 + path / product**2)
        variance_left -= 2 * terms / product**4
    weights = np.exp(log_moments + variance_left * path**2 / 2) / path * _STEP / math.pi
    weights[0] /= 2
    return path, weights


def tail(value: float) -> float:
    """The chance of `value` or more. Where that is below 1e-30, it gives a bound from above."""
    path, weights = _transform()
    return min(float((weights @ np.exp(-path * min(value, _LARGEST))).real), 1)
