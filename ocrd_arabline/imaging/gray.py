"""Colour to grey, for writing."""
import cv2

from ..geometry.records import Image


def to_gray(image: Image) -> Image:
    """A grey copy in which red ink stays dark. A grey image is returned as it is.

    It is the green channel: red ink and gold reflect red light as paper does, and yellow paper and stains absorb blue.
    """
    return image if image.ndim == 2 else cv2.extractChannel(image, 1)
