"""The slope of text lines from the Wigner-Ville distribution of their projection profiles.

Projected along its lines, text gives a profile that swings evenly between peaks and dips, and the distribution
gathers that swing into one intense spot. Ouwayed and Belaïd, "Multi-oriented text line extraction from handwritten
Arabic documents", section 3.4.
"""
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..geometry.records import Points
from .projection import across, blur, histogram

_BINS_PER_LETTER = 5
_TIMES = 32


class Energy(NamedTuple):
    """The most intense spot in the distribution of one profile."""

    intensity: float
    slope: float


def analytic(signal: np.ndarray) -> np.ndarray:
    """The complex signal whose real part is `signal` and that has no negative frequencies."""
    spectrum = np.fft.rfft(signal)
    spectrum[1:(len(signal) + 1) // 2] *= 2
    return np.fft.ifft(spectrum, len(signal))


def distribution(signal: np.ndarray, stride: int = 1) -> np.ndarray:
    """W(t, f), the Fourier transform over s of z(t + s) z*(t - s), where z is the analytic signal.

    There is a row for every `stride`th sample. Of n columns, column k is at k / 2n cycles per sample.
    """
    lags = len(signal) // 2 + 1
    padded = np.pad(analytic(signal), lags)
    times, lag = np.arange(0, len(signal), stride)[:, None] + lags, np.arange(lags)
    columns = 1 << int(np.ceil(np.log2(4 * lags)))
    return np.fft.hfft(padded[times + lag] * padded[times - lag].conj(), columns)


def energy(points: Points, slope: float, letter: float) -> Energy:
    """The highest intensity for ink pixels projected along `slope`; `letter` is the height of their letters.

    The profile first loses its trend, which tells the shape of the block, and its grain, which tells single strokes.
    """
    unit = max(1.0, letter / _BINS_PER_LETTER)
    size = letter / unit
    profile, _ = histogram(across(points, slope) / unit, margin=int(3 * size))
    swing = blur(profile, 0.12 * size) - blur(profile, size)
    return Energy(float(distribution(swing, max(1, len(swing) // _TIMES))[:, 1:].max()), slope)


def strongest(points: Points, slopes: Iterable[float], letter: float) -> Energy:
    """The most intense of the profiles at these slopes."""
    return max(energy(points, float(slope), letter) for slope in slopes)


def refined(points: Points, start: Energy, step: float, precision: float, letter: float) -> Energy:
    """Climb from the best of slopes `step` apart to the top of its peak, halving the step down to `precision`."""
    best = start
    while step > precision:
        step /= 2
        best = max(best, strongest(points, (best.slope - step, best.slope + step), letter))
    return best
