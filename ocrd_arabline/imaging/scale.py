"""The size of the writing, measured on the ink, so that nothing depends on pixels or DPI tags."""
import cv2
import numpy as np
from numpy.typing import ArrayLike

from ..geometry.records import Mask
from .components import components

_SIDE = 1200
_STRIPS = 12


class Pyramid:
    """An image that is resized several times. Its halves, which are most of that work, are made once."""

    def __init__(self, image: np.ndarray) -> None:
        self.image = image
        self._halves: list[np.ndarray] = []

    def _level(self, halvings: int) -> np.ndarray:
        if not halvings:
            return self.image.view(np.uint8) * np.uint8(255) if self.image.dtype == bool else self.image
        while len(self._halves) < halvings:  # halving has a fast path in OpenCV
            last = self._level(len(self._halves))
            self._halves.append(cv2.resize(last, (last.shape[1] // 2, last.shape[0] // 2)))
        return self._halves[halvings - 1]

    def shrunk(self, factor: float, averaged: bool = True) -> np.ndarray:
        """Resized by `factor`. A mask comes back as uint8 coverage, 0 to 255.

        Unless `averaged`, the last step interpolates, which aliases a little and is far quicker, and at a factor of 1
        the image itself comes back.
        """
        height, width = self.image.shape[:2]
        size = max(1, round(width * factor)), max(1, round(height * factor))
        image = self._level(max(0, min(width // size[0], height // size[1]).bit_length() - 1))
        if not averaged and size == image.shape[1::-1]:
            return image
        averaged = averaged and factor < 0.7 and self.image.dtype != bool
        return cv2.resize(image, size, interpolation=cv2.INTER_AREA if averaged else cv2.INTER_LINEAR)


def shrink(image: np.ndarray, factor: float, averaged: bool = True) -> np.ndarray:
    """`Pyramid.shrunk`, for an image that is resized once."""
    return Pyramid(image).shrunk(factor, averaged)


def weighted_quantile(values: ArrayLike, weights: ArrayLike, share: float = 0.5) -> float:
    """The value with this share of the weight below it; by default the median."""
    order = np.argsort(values)
    running = np.cumsum(np.asarray(weights)[order])
    return float(np.asarray(values)[order][np.searchsorted(running, share * running[-1])])


def _letters(ink: Pyramid, side: int = _SIDE) -> tuple[Mask, float, float]:
    """The letter-sized ink on a reduced copy, its typical height there, and the reduction."""
    factor = min(1.0, side / np.sqrt(ink.image.size))
    pieces = components(ink.shrunk(factor) > 80)
    longest = pieces.boxes[:, 2:].max(1, initial=0)
    keep = (pieces.areas >= 6) & ((longest < max(pieces.labels.shape) / 4) | (len(longest) < 30))
    if not keep.any():
        return pieces.mask(keep), 0.0, factor
    height = weighted_quantile(pieces.boxes[keep, 3], np.sqrt(pieces.areas[keep]), 0.6)
    return pieces.mask(keep & (pieces.boxes[:, 3] < 5 * height)), height, factor


def letter_height(ink: Mask | Pyramid, side: int = _SIDE) -> float | None:
    """The typical height in pixels of a piece of a word, or None without any.

    It is measured on a copy of `side` pixels a side, and on larger ones if the letters are too small for that.
    """
    ink = ink if isinstance(ink, Pyramid) else Pyramid(ink)
    _, height, factor = _letters(ink, side)
    if height < 8 and factor < 1 and side < 3 * _SIDE and ink.image.any():
        return letter_height(ink, 2 * side)
    return height / factor if height else None


def line_spacing(ink: Mask) -> float | None:
    """The distance in pixels between roughly level lines, or None on a blank sheet.

    It is the period of the row profiles of vertical strips; where they have none, twice the letter height.
    """
    letters, height, factor = _letters(Pyramid(ink))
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
