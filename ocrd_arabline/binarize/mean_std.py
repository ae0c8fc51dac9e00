"""A global threshold from the mean and the standard deviation, then a noise filter.

Al-Dmour, El rube' and Almazaydeh, on curvilinear text line extraction and straightening of Arabic handwriting.
"""
from typing import Annotated

import cv2
import numpy as np

from ..geometry.records import Image, Mask
from ..imaging.gray import to_gray
from ..methods import Tunable


def threshold(gray: Image, deviations: float = 1.0) -> float:
    """The grey level that is `deviations` standard deviations darker than the mean.

    The paper adds the deviation. That separates ink only if the values count darkness, so here it is subtracted.
    """
    mean, deviation = cv2.meanStdDev(gray)
    return float(mean.item() - deviations * deviation.item())


def remove_noise(ink: Mask, radius: int = 1) -> Mask:
    """Give each pixel the colour of most pixels in its square, which removes stray black and white ones."""
    return cv2.medianBlur(np.ascontiguousarray(ink).view(np.uint8), 2 * radius + 1).view(bool)


def binarize(
    image: Image,
    *,
    deviations: Annotated[float, Tunable("Standard deviations by which ink is darker than the mean.", 0, 5)] = 1.0,
    filter_radius: Annotated[int, Tunable("Radius of the noise filter in pixels: 1 is 3 by 3, 0 is off.", 0, 10)] = 1,
) -> Mask:
    """Threshold, then filter."""
    gray = to_gray(image)
    return remove_noise(gray < threshold(gray, deviations), filter_radius)
