"""The quickest of OpenCV's ways to resize and dilate."""
import cv2
import numpy as np

from ..geometry.records import Image
from ..imaging.scale import shrink


def halved(image: Image) -> Image:
    """At half the size."""
    return shrink(image, 0.5, averaged=False)


def enlarge(image: Image, like: Image) -> Image:
    """Interpolate to the size of another image."""
    return image if image.shape == like.shape else cv2.resize(image, like.shape[::-1])


def grow(image: Image, radius: float) -> Image:
    """The largest value within a radius of at least one pixel."""
    side = 2 * max(1, round(radius)) + 1
    return cv2.dilate(image, np.ones((side, side), np.uint8))
