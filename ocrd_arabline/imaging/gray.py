"""Colour to grey, for writing."""
import cv2

from ..geometry.records import Image


def to_gray(image: Image) -> Image:
    """A grey copy in which red ink stays dark. A grey image is returned as it is.

    It is the green channel: red ink and gold reflect red light as paper does, and yellow paper and stains absorb blue.
    """
    return image if image.ndim == 2 else cv2.extractChannel(image, 1)


def is_bilevel(image: Image) -> bool:
    """Whether an image holds only black and white."""
    return image.ndim == 2 and not cv2.countNonZero(cv2.inRange(image, 1, 254))
