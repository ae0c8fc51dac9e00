"""Short names for OpenCV's filters on uint8 maps. Radii are rounded, and are at least one pixel."""
import cv2
import numpy as np

from ..geometry.records import Image
from ..imaging.scale import shrink


def halved(image: Image, times: int = 1) -> Image:
    """At half the size, so many times over."""
    for _ in range(times):
        image = shrink(image, 0.5, averaged=False)
    return image


def enlarge(image: Image, like: Image) -> Image:
    """Interpolate to the size of another image."""
    return image if image.shape == like.shape else cv2.resize(image, like.shape[::-1])


def _square(radius: float) -> tuple[int, int]:
    side = 2 * max(1, round(radius)) + 1
    return side, side


def grow(image: Image, radius: float) -> Image:
    """The largest value within a radius."""
    return cv2.dilate(image, np.ones(_square(radius), np.uint8))


def wither(image: Image, radius: float) -> Image:
    """The least value within a radius."""
    return cv2.erode(image, np.ones(_square(radius), np.uint8))


def local_mean(image: np.ndarray, radius: float) -> np.ndarray:
    """The mean within a radius."""
    return cv2.blur(image, _square(radius))


def gradient(image: Image, scale: float) -> tuple[Image, Image]:
    """How steep an image is across and down. At a scale of 1/4 that is its change over two pixels."""
    across = cv2.convertScaleAbs(cv2.Sobel(image, cv2.CV_16S, 1, 0), alpha=scale)
    down = cv2.convertScaleAbs(cv2.Sobel(image, cv2.CV_16S, 0, 1), alpha=scale)
    return across, down
