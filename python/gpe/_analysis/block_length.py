"""The length of the blocks of a circular bootstrap, from the series' own autocorrelation.

Politis and White, Econometric Reviews 23, 53 (2004), as corrected by Patton, Politis and White,
Econometric Reviews 28, 372 (2009).
"""

import math

import numpy as np
from numpy.typing import NDArray

#: So many small autocorrelations in a row end the dependence.
_RUN = 5


def block_length(x: NDArray[np.float64]) -> float:
    """The length that best estimates the variance of the mean of `x`. It is 0 without
    dependence."""
    length = len(x)
    spectrum = np.fft.rfft(x - x.mean(), 2 * length)
    covariance = np.fft.irfft(np.abs(spectrum) ** 2)[:length] / length
    most = min(math.ceil(math.sqrt(length)) + _RUN, (length - 1) // 2)
    if most <= _RUN or not covariance[0] > 0:
        return 0
    noise = 2 * math.sqrt(math.log10(length) / length) * covariance[0]
    is_small = np.abs(covariance[1 : most + 1]) < noise
    starts_run = np.convolve(is_small, np.ones(_RUN), "valid") == _RUN
    width = 2 * (int(starts_run.argmax()) + 1 if starts_run.any() else most)
    lags = np.arange(1, width + 1)
    tapered = np.minimum(2 * (1 - lags / width), 1) * covariance[lags]
    variance, bias = covariance[0] + 2 * tapered.sum(), 2 * lags @ tapered
    return float(np.cbrt(1.5 * bias**2 * length / max(variance, covariance[0] / length) ** 2))
