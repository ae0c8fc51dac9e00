"""A threshold for each pixel: Sauvola and Pietikäinen, "Adaptive document image binarization".

OpenCV has it only in its contrib package, which clashes with the OpenCV that OCR-D installs.
"""
from typing import Annotated

import cv2
import numpy as np

from ..geometry.records import Image, Mask
from ..imaging.gray import to_gray
from ..methods import Tunable
from .pen import pen_width

_BAND = 1024
"""Rows thresholded at once, which bounds the memory."""


def threshold(gray: Image, side: int, k: float, dynamic_range: float) -> np.ndarray:
    """m * (1 + k * (s / R - 1)), from the mean m and the deviation s of the square around each pixel."""
    values = gray.astype(np.float32)
    mean = cv2.blur(values, (side, side))
    deviation = np.sqrt(np.maximum(cv2.blur(values * values, (side, side)) - mean * mean, 0))
    return mean * (1 + k * (deviation / dynamic_range - 1))


def binarize(
    image: Image,
    *,
    window: Annotated[float, Tunable("Side of the window, in stroke widths.", 1, 200)] = 10.0,
    k: Annotated[float, Tunable("Share by which ink is darker than a flat window; more gives less ink.", 0, 1)] = 0.2,
    dynamic_range: Annotated[float, Tunable("R, the standard deviation of full contrast.", 1, 255)] = 128.0,
) -> Mask:
    """Ink is what is darker than its own threshold."""
    gray = to_gray(image)
    reach = max(1, round(window * pen_width(gray) / 2))
    ink = np.empty(gray.shape, bool)
    for top in range(0, len(gray), _BAND):
        above = min(top, reach)
        band = gray[top - above:top + _BAND + reach]
        ink[top:top + _BAND] = (band < threshold(band, 2 * reach + 1, k, dynamic_range))[above:above + _BAND]
    return ink
