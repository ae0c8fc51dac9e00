"""The size of the writing, measured on the ink, so that nothing depends on pixels or DPI tags."""
import cv2
import numpy as np
from numpy.typing import ArrayLike

from ..geometry.records import Mask
from .components import components

_SIDE = 1200
_STRIPS = 12


def shrink(image: np.ndarray, factor: float, averaged: bool = True) -> np.ndarray:
    """Resize by `factor`. A mask comes back as uint8 coverage, 0 to 255.

    Unless `averaged`, the last step interpolates, which aliases a little and is far quicker, and at a factor of 1
    the image itself comes back.
    """
    is_mask = image.dtype == bool
    if is_mask:
        image = image.view(np.uint8) * np.uint8(255)
    size = max(1, round(image.shape[1] * factor)), max(1, round(image.shape[0] * factor))
    while image.shape[1] >= 2 * size[0] and image.shape[0] >= 2 * size[1]:  # halving has a fast path in OpenCV
        image = cv2.resize(image, (image.shape[1] // 2, image.shape[0] // 2), interpolation=cv2.INTER_LINEAR)
    if not averaged and size == image.shape[1::-1]:
        return image
    averaged = averaged and factor < 0.7 and not is_mask
    return cv2.resize(image, size, interpolation=cv2.INTER_AREA if averaged else cv2.INTER_LINEAR)


def weighted_quantile(values: ArrayLike, weights: ArrayLike, share: float = 0.5) -> float:
    """The value with this share of the weight below it; by default the median."""
    order = np.argsort(values)
    running = np.cumsum(np.asarray(weights)[order])
    return float(np.asarray(values)[order][np.searchsorted(running, share * running[-1])])


def _letters(ink: Mask, side: int = _SIDE) -> tuple[Mask, float, float]:
    """The letter-sized ink on a reduced copy, its typical height there, and the reduction."""
    factor = min(1.0, side / np.sqrt(ink.size))
    pieces = components(shrink(ink, factor) > 80)
    longest = pieces.boxes[:, 2:].max(1, initial=0)
    keep = (pieces.areas >= 6) & ((longest < max(pieces.labels.shape) / 4) | (len(longest) < 30))
    if not keep.any():
        return pieces.mask(keep), 0.0, factor
    height = weighted_quantile(pieces.boxes[keep, 3], np.sqrt(pieces.areas[keep]), 0.6)
    return pieces.mask(keep & (pieces.boxes[:, 3] < 5 * height)), height, factor


def letter_height(ink: Mask, side: int = _SIDE) -> float | None:
    """The typical height in pixels of a piece of a word, or None without any.

    It is measured on a copy of `side` pixels a side, and on larger ones if the letters are too small for that.
    """
    _, height, factor = _letters(ink, side)
    if height < 8 and factor < 1 and side < 3 * _SIDE and ink.any():
        return letter_height(ink, 2 * side)
    return height / factor if height else None


def line_spacing(ink: Mask) -> float | None:
    """The distance in pixels between roughly level lines, or None on a blank sheet.

    It is the period of the row profiles of vertical strips; where they have none, twice the letter height.
    """
    letters, height, factor = _letters(ink)
    if not height:
        return None
    rows = len(letters)
    profiles = cv2.resize(letters.astype(np.float32), (_STRIPS, rows), interpolation=cv2.INTER_AREA)
    profiles -= cv2.GaussianBlur(profiles, (1, 0), 0, sigmaY=2 * height)
    power = (np.abs(np.fft.rfft(profiles, 2 * rows, axis=0)) ** 2).sum(1)
    echo = np.fft.irfft(power)[:min(rows, int(8 * height))]
    peaks = 1 + np.flatnonzero((echo[1:-1] > echo[:-2]) & (echo[1:-1] >= echo[2:]))
    peaks = peaks[(peaks > 0.8 * height) & (echo[peaks] > 0.08 * echo[0])]
    if not len(peaks):
        return 2 * height / factor
    return float(peaks[echo[peaks] >= 0.7 * echo[peaks].max()][0]) / factor


def stroke_width(ink: Mask) -> float | None:
    """The mean width of the pen in pixels: twice the ink's area over its outline. None without ink."""
    outline = np.count_nonzero(ink[1:] != ink[:-1]) + np.count_nonzero(ink[:, 1:] != ink[:, :-1])
    return 2 * np.count_nonzero(ink) / (outline * np.pi / 4) if outline else None
