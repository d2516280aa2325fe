"""Surrogates for the null hypothesis that a series is a monotone function of linear Gaussian noise.

1. The ranks of the series become normal scores, which undoes the monotone function.
2. Their spectrum is taken after an autoregression has removed most of the correlation. So the jump
   between the two ends of the series, which a Fourier transform takes for part of it, leaks little.
3. A surrogate has that spectrum with random phases, and gets the values of the series in its order.
   Gaps stay in place.

Ranking, ties and gaps make the scores rougher than the noise behind them, and a surrogate would be
roughened twice. So the spectrum is adjusted until the scores of surrogates have that of the series.

Random phases are from Theiler and others, Physica D 58, 77 (1992).
"""

import math
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpe._input.data import Input

Floats = NDArray[np.float64]

#: The highest order of the autoregression, and the lags that the adjustment matches.
_LAGS = 16
#: The spectrum is adjusted this often, each time by surrogates with about so many points in all.
_ADJUSTMENTS, _POINTS = 8, 2**13
#: The power of each frequency varies by up to this part of it. The adjustment is right only on
#: average, and without this a strongly correlated series would be rejected too often.
_JITTER = 0.55


class LinearSurrogates:
    def __init__(self, series: Input, rng: np.random.Generator) -> None:
        self._series, self._rng = series, rng
        self._gaps = series.missing
        self._present = np.flatnonzero(~self._gaps)
        values = series.values[self._present]
        self._sorted = np.sort(values)
        self._sorted_scores = _normal_scores(self._sorted)
        self._amplitudes = np.zeros(len(self._gaps) // 2 + 1)
        if len(values) > 2 and self._sorted[0] != self._sorted[-1]:
            self._fit(self._scores(np.argsort(values)[np.newaxis])[0])

    def draw(self, count: int) -> Input:
        """So many surrogates, along a new first axis."""
        values = np.repeat(self._series.values[np.newaxis], count, axis=0)
        np.put_along_axis(values, self._present[self._orders(count)], self._sorted, axis=-1)
        return Input(
            values, np.broadcast_to(self._gaps, values.shape) if self._gaps.any() else None
        )

    def _orders(self, count: int) -> NDArray[np.intp]:
        """For each of so many series of noise, its points that are present, from the lowest."""
        turns, jitter = self._rng.random((2, count, len(self._amplitudes)), np.float32)
        amplitudes = self._amplitudes * np.sqrt(1 + _JITTER * (2 * jitter - 1))
        spectra = np.empty(turns.shape, complex)
        spectra.real = amplitudes * np.cos(2 * np.pi * turns)
        spectra.imag = amplitudes * np.sin(2 * np.pi * turns)
        noise = np.fft.irfft(spectra, len(self._gaps))
        return np.argsort(noise[:, self._present] if self._gaps.any() else noise)

    def _scores(self, orders: NDArray[np.intp]) -> Floats:
        """The normal scores of series with these `orders`. Straight lines bridge the gaps."""
        scores = np.empty(orders.shape)
        np.put_along_axis(scores, orders, self._sorted_scores, axis=-1)
        if not self._gaps.any():
            return scores
        return np.array(
            [np.interp(np.arange(len(self._gaps)), self._present, own) for own in scores]
        )

    def _fit(self, scores: Floats) -> None:
        length, whitening = len(scores), _whitening_filter(scores)
        lags = len(whitening) - 1
        centred = scores - scores.mean()
        # The first points have too few before them, and are predicted from those after them.
        first = np.convolve(centred[: 2 * lags + 1], whitening[::-1], "valid")[:lags]
        residuals = np.append(first, np.convolve(centred, whitening, "valid"))
        gain = np.abs(np.fft.rfft(whitening, length))
        self._amplitudes = np.abs(np.fft.rfft(residuals)) / gain
        self._amplitudes[0] = 0

        distances = np.minimum(np.arange(length), length - np.arange(length))
        taper = np.maximum(1 - distances / (_LAGS + 1), 0)

        def smoothed(power: Floats) -> Floats:
            """The whitened spectrum, from its first lags alone. The taper keeps it positive."""
            covariance = np.fft.irfft(power * gain**2, length)
            return np.fft.rfft(taper * covariance).real.clip(min=1e-12 * covariance[0])

        wanted = smoothed(self._amplitudes**2)
        for _ in range(_ADJUSTMENTS):
            drawn = self._scores(self._orders(min(math.ceil(_POINTS / length), 32)))
            spectra = np.fft.rfft(drawn - drawn.mean(axis=1, keepdims=True))
            self._amplitudes *= np.sqrt(wanted / smoothed(np.mean(np.abs(spectra) ** 2, axis=0)))


def _normal_scores(ascending: NDArray[Any]) -> Floats:
    """Equal values share that of their mean rank."""
    below, up_to = (np.searchsorted(ascending, ascending, side) for side in ("left", "right"))
    shares = (below + up_to) / (2 * max(len(ascending), 1))
    return np.array(list(map(NormalDist().inv_cdf, shares.tolist())))


def _whitening_filter(x: Floats) -> Floats:
    """It is fitted by Burg's method, and Akaike's criterion chooses its order."""
    forward = backward = x - x.mean()
    whitening, variance = np.ones(1), float(forward @ forward) / len(x)
    best, least = whitening, variance
    for lags in range(1, min(_LAGS, len(x) // 8) + 1):
        forward, backward = forward[1:], backward[:-1]
        power = forward @ forward + backward @ backward
        # A filter that cancels a frequency entirely could not be undone.
        reflection = np.clip(-2 * (forward @ backward) / power, -0.9999, 0.9999) if power else 0
        forward, backward = forward + reflection * backward, backward + reflection * forward
        whitening = np.append(whitening, 0) + reflection * np.append(0, whitening[::-1])
        variance *= 1 - reflection**2
        if (criterion := variance * math.exp(2 * lags / len(x))) < least:
            best, least = whitening, criterion
    return best
