"""Images as a browser needs them: thumbnails, and copies of what it cannot show or would show otherwise."""
import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
import PIL.Image

from ..geometry.records import Image, Points
from ..imaging.frames import Frame
from ..imaging.images import eight_bits, encode_png, open_image, page_frames, read_image

THUMBNAIL = 360
COPY = 3600
"""The longer side, in pixels, of a thumbnail and of the largest copy."""
_BROWSER_PIXELS = 50_000_000
_ORIENTATION = 274
_SURE, _UNCERTAIN = (20, 110, 235), (240, 60, 20)


@dataclass(frozen=True, eq=False)
class Picture:
    """An image file, decoded no finer than needed. `size` is the file's own width and height."""

    size: tuple[int, int]
    pixels: Image


def suits_browsers(path: Path) -> bool:
    """Whether a browser shows the file as PAGE coordinates mean it. Only its header is read."""
    with open_image(path) as picture:
        # Browsers obey an EXIF rotation, and OCR-D does not. To find one in a PNG, `getexif` would decode it.
        exif = PIL.Image.Exif()
        exif.load(picture.info.get("exif", b""))
        is_deep = any("16" in str(tile.args) for tile in getattr(picture, "tile", ()))  # 16 bits may hold only 12
        return (picture.format in ("JPEG", "PNG", "WEBP") and picture.mode in ("1", "L", "P", "RGB")
                and picture.width * picture.height <= _BROWSER_PIXELS and exif.get(_ORIENTATION, 1) == 1
                and not is_deep)


def read_picture(path: Path, side: int) -> Picture:
    """The pixels as PAGE coordinates mean them, with at most `side` of them in a row or column."""
    with open_image(path) as picture:
        picture.seek(page_frames(picture)[0])
        size = picture.size
        if side == COPY and picture.mode == "1" and size[0] * size[1] <= _BROWSER_PIXELS:
            side = max(size)  # black and white is a smaller file as it is than when it is reduced to grey
        drafted = picture.draft(None, _within(size, side))
        picture.load()
        size, pixels = size if drafted else picture.size, _reduced(eight_bits(picture), side)
    if pixels.ndim == 3 and not drafted and pixels.max() < 64:  # 12-bit colour, which needs the full decoder
        return Picture(size, _reduced(read_image(path).image, side))
    return Picture(size, pixels)


def browser_copy(picture: Picture) -> tuple[str, bytes]:
    """The extension and content of a file that every browser shows."""
    pixels = picture.pixels
    if pixels.ndim == 2 and not cv2.countNonZero(cv2.inRange(pixels, 1, 254)):
        return ".png", encode_png(pixels == 0)
    return ".jpg", _jpeg(pixels)


def ink_share(binarized: Picture) -> float:
    """How much of a page is black, leaving out the edges and what lies beyond the leaf."""
    rows, columns = (side // 8 for side in binarized.pixels.shape[:2])
    return 1 - float(binarized.pixels[rows:-rows or None, columns:-columns or None].mean()) / 255


def thumbnail(picture: Picture, size: tuple[int, int], quarter: float, lines: Sequence[tuple[Points, bool]]) -> bytes:
    """A small JPEG, turned by `quarter`. Each line is a polygon on a page of `size`, and whether it is uncertain."""
    image = _reduced(picture.pixels, THUMBNAIL)
    image = cv2.cvtColor(image, cv2.COLOR_GRAY2RGB) if image.ndim == 2 else image
    scale = np.divide(image.shape[1::-1], size) * 16
    tinted = image.copy()
    for polygon, uncertain in lines:
        cv2.fillPoly(tinted, [(polygon * scale).clip(0, 2**20).astype(np.int32)], _UNCERTAIN if uncertain else _SURE,
                     cv2.LINE_AA, shift=4)
    frame = Frame(image.shape[1::-1]).turned(quarter)
    return _jpeg(frame.render(cv2.addWeighted(image, 0.72, tinted, 0.28, 0)))


def _within(size: tuple[int, int], side: int) -> tuple[int, int]:
    scale = min(1, side / max(size))
    return max(1, round(size[0] * scale)), max(1, round(size[1] * scale))


def _reduced(image: Image, side: int) -> Image:
    size = _within(image.shape[1::-1], side)
    return image if size == image.shape[1::-1] else cv2.resize(image, size, interpolation=cv2.INTER_AREA)


def _jpeg(image: Image) -> bytes:
    file = io.BytesIO()
    PIL.Image.fromarray(image).save(file, "JPEG", quality=80)
    return file.getvalue()
