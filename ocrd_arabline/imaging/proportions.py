"""Pixels that are not square, as in faxes. Their `aspect` is a pixel's height over its width."""
import math

import cv2
import PIL.Image

from ..geometry.records import Image, Points

_SLIGHT, _MOST = 1.05, 4.2
"""Below the first ratio a page is not worth resampling. No device goes past the second: such a tag is wrong."""


def is_square(aspect: float) -> bool:
    """Whether the difference is too slight to matter."""
    return 1 / _SLIGHT < aspect < _SLIGHT


def pixel_aspect(picture: PIL.Image.Image) -> float:
    """What the file's resolution tags say, with or without a unit."""
    tags = (picture.info[name] for name in ("dpi", "resolution", "jfif_density", "aspect") if name in picture.info)
    across, down = map(float, next(tags, (1, 1)))
    aspect = across / down if down > 0 else 1.0
    return aspect if 1 / _MOST < aspect < _MOST and not is_square(aspect) else 1.0


def squared(image: Image, aspect: float) -> Image:
    """The image in square pixels. Its coarser direction is enlarged, so nothing is lost."""
    return _scaled(image, 1, aspect)


def true_line(image: Image, baseline: Points, aspect: float) -> Image:
    """The straight image of a line in true proportions. `baseline` tells which way the line runs on the scan."""
    across, down = baseline[-1] - baseline[0]
    if aspect == 1 or not (across or down):
        return image
    along = math.hypot(across, aspect * down) / math.hypot(across, down)
    return _scaled(image, along, aspect / along)


def _scaled(image: Image, across: float, down: float) -> Image:
    least = min(across, down)
    size = round(image.shape[1] * across / least), round(image.shape[0] * down / least)
    return cv2.resize(image, size, interpolation=cv2.INTER_LINEAR)
