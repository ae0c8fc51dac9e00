"""The one place where image files are decoded, into clean 8-bit grey or RGB, and encoded."""
import logging
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
import PIL.Image
import PIL.ImageOps
from isal import isal_zlib

from ..errors import InputError
from ..geometry.records import Image, Mask
from .gray import to_gray
from .polarity import is_negative

MAX_PIXELS = 400_000_000
MAX_SIDE = 32_000
"""OpenCV addresses pixels with 16 bits when it turns an image."""

_ORIENTATION, _PHOTOMETRIC, _SUBFILE_TYPE = 274, 262, 254
_STRIP = 128
_FROM_ROW_ABOVE = 2
"""The PNG filter that stores each byte as its difference from the one above."""
_LOG = logging.getLogger("ocrd.processor.arabline")

if PIL.Image.MAX_IMAGE_PIXELS:
    PIL.Image.MAX_IMAGE_PIXELS = max(PIL.Image.MAX_IMAGE_PIXELS, MAX_PIXELS)


@dataclass(frozen=True, eq=False)
class Scan:
    """A decoded page: dark writing on light paper."""

    image: Image
    dpi: float | None = None
    negative: bool = False
    """Whether the file holds a negative, which `image` shows inverted."""


def check_size(width: int, height: int, name: object) -> None:
    """Refuse an image past the limits."""
    if width * height > MAX_PIXELS or max(width, height) > MAX_SIDE:
        raise InputError(f"{name}: the image has {width} x {height} pixels; the limit is "
                         f"{MAX_PIXELS // 10**6} megapixels and {MAX_SIDE} pixels a side")


@contextmanager
def open_image(path: Path | str) -> Iterator[PIL.Image.Image]:
    """Open an image without decoding it. What goes wrong with it, here or in the block, raises InputError."""
    try:
        # Given a name instead of a stream, Pillow maps uncompressed TIFFs into memory and misses their orientation.
        with open(path, "rb") as stream:
            if not stream.peek(1):
                raise InputError(f"{path}: the file is empty")
            with PIL.Image.open(stream) as picture:
                check_size(*picture.size, path)
                yield picture
    except InputError:
        raise
    except PIL.Image.DecompressionBombError as error:
        raise InputError(f"{path}: the image is past the limit of {MAX_PIXELS // 10**6} megapixels") from error
    except PIL.UnidentifiedImageError as error:
        raise InputError(f"{path}: the file is damaged, or not an image of a known format") from error
    except (OSError, ValueError, SyntaxError, EOFError, TypeError, struct.error) as error:
        cause = getattr(error, "strerror", None) or f"the image is truncated or damaged ({error})"
        raise InputError(f"{path}: {cause}") from error


def page_frames(picture: PIL.Image.Image) -> list[int]:
    """The numbers of the frames that are pages. Thumbnails and the lower levels of a pyramid are not."""
    if picture.format != "TIFF":
        return [0]
    frames = []
    for frame in range(getattr(picture, "n_frames", 1)):
        picture.seek(frame)
        if not picture.getexif().get(_SUBFILE_TYPE, 0) & 0b101:
            frames.append(frame)
    picture.seek(0)
    return frames or [0]


def read_image(path: Path | str, frame: int | None = None, upright: bool = False) -> Scan:
    """Decode a scan of any kind.

    `frame` picks a page of a multi-page TIFF; without it such a file is refused. `upright` applies the EXIF
    rotation; otherwise the pixels stay as stored, which is how OCR-D sees them.
    """
    with open_image(path) as picture:
        if frame is None and (count := len(page_frames(picture))) > 1:
            raise InputError(f"{path}: the TIFF holds {count} pages, but an OCR-D page has one image; "
                             "split it, or give it to `arabline run`")
        picture.seek(frame or 0)
        check_size(*picture.size, path)
        dpi = _dpi(picture)
        if picture.format != "JPEG":
            picture.load()  # this turns a TIFF as its tag says, and finds the EXIF of a PNG
        turned = picture.getexif().get(_ORIENTATION, 1) in range(2, 9)
        if turned and upright:
            PIL.ImageOps.exif_transpose(picture, in_place=True)
        elif picture.format == "JPEG" and not turned and (image := _whole_jpeg(path, picture.mode)) is not None:
            return as_scan(image, dpi)
        elif turned:
            _LOG.warning("%s: the EXIF rotation is ignored, as everywhere in OCR-D; coordinates refer to the "
                         "stored pixels", path)
        image = eight_bits(picture)
        if image.ndim == 3 and image[::8].max() < 64 and not (turned or frame):
            image = _deep_colour(path, image)
    return as_scan(image, dpi)


def read_derived(path: Path | str) -> Image:
    """Decode an image that an earlier step made, as it is."""
    with open_image(path) as picture:
        return eight_bits(picture)


def as_scan(image: Image, dpi: float | None = None) -> Scan:
    """Wrap 8-bit pixels. A negative is inverted, and RGB without any colour becomes grey."""
    if image.ndim == 3 and _is_colourless(image[::16, ::16]) and _is_colourless(image):
        image = to_gray(image)
    negative = is_negative(image)
    return Scan(cv2.bitwise_not(image) if negative else image, dpi, negative)


def eight_bits(picture: PIL.Image.Image) -> Image:
    """The pixels of a Pillow image of any mode, as grey or RGB. What is transparent becomes white."""
    if picture.mode[0] in "IF":
        image = reduce_depth(np.asarray(picture))
        white_is_zero = picture.format == "TIFF" and picture.getexif().get(_PHOTOMETRIC) == 0
        return cv2.bitwise_not(image) if white_is_zero else image
    return _in_strips(picture, "L" if picture.mode in ("1", "L", "LA", "La") else "RGB")


def _in_strips(picture: PIL.Image.Image, mode: str) -> Image:
    """Convert a few rows at a time: in one go, Pillow would hold up to three more copies of the page."""
    width, height = picture.size
    image = np.empty((height, width, 3) if mode == "RGB" else (height, width), np.uint8)
    for top in range(0, height, _STRIP):
        strip = picture.crop((0, top, width, min(height, top + _STRIP)))
        if picture.has_transparency_data:
            layer = strip.convert(mode + "A")
            strip = PIL.Image.new(mode, strip.size, "white")
            strip.paste(layer, mask=layer)
        image[top:top + _STRIP] = np.asarray(strip if strip.mode == mode else strip.convert(mode))
    return image


def reduce_depth(values: np.ndarray) -> Image:
    """Scale samples to 8 bits. The depth is read from the values, since 12-bit scans are stored in 16 bits."""
    if values.dtype.kind == "f":
        values = np.nan_to_num(values)
    elif values.dtype == np.int32 and values.min() < -2**15:  # Pillow reads unsigned 32-bit samples as signed
        values = values.view(np.uint32)
    top = float(values.max())
    depths = (1, 8, 10, 12, 14, 16, 32) if values.dtype.kind == "f" else (8, 10, 12, 14, 16, 31, 32)
    white = next((2**bits - 1 for bits in depths if top < 2**bits), top)
    if values.dtype != np.uint16:
        values = np.maximum(values, 0, dtype=np.float32)
    return cv2.convertScaleAbs(values, alpha=255 / white)


def encode_png(pixels: Image | Mask, dpi: float | None = None) -> bytes:
    """A PNG file. A mask becomes one bit a pixel, black where it is true.

    The encoders of Pillow and OpenCV take four times as long or more, which is a tenth of a page's whole cost.
    """
    height, width = pixels.shape[:2]
    bilevel = pixels.dtype == bool
    values = ~np.packbits(pixels, axis=1) if bilevel else pixels.reshape(height, -1)
    rows = np.full((height, 1 + values.shape[1]), _FROM_ROW_ABOVE, np.uint8)
    rows[0, 1:] = values[0]
    np.subtract(values[1:], values[:-1], out=rows[1:, 1:])
    chunks = [b"IHDR" + struct.pack(">IIBB3x", width, height, 1 if bilevel else 8, 2 if pixels.ndim == 3 else 0)]
    if dpi:
        chunks.append(b"pHYs" + struct.pack(">IIB", *[round(dpi / 0.0254)] * 2, 1))
    chunks += [b"IDAT" + isal_zlib.compress(rows.data, 2), b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", isal_zlib.crc32(chunk)) for chunk in chunks)


def _dpi(picture: PIL.Image.Image) -> float | None:
    dpi = float(picture.info.get("dpi", (0,))[0])
    return round(dpi, 1) if 1 < dpi < 100_000 else None


def _is_colourless(image: Image) -> bool:
    red, green, blue = cv2.split(image)
    return not cv2.norm(red, green, cv2.NORM_INF) and not cv2.norm(green, blue, cv2.NORM_INF)


def _whole_jpeg(path: Path | str, mode: str) -> Image | None:
    """Decode a complete grey or RGB JPEG in half of Pillow's time. Any other is left to Pillow, which names faults."""
    data = Path(path).read_bytes()
    if mode not in ("L", "RGB") or not data.endswith(b"\xff\xd9"):
        return None
    colours = cv2.IMREAD_COLOR_RGB if mode == "RGB" else cv2.IMREAD_GRAYSCALE
    return cv2.imdecode(np.frombuffer(data, np.uint8), colours | cv2.IMREAD_IGNORE_ORIENTATION)


def _deep_colour(path: Path | str, top_bytes: Image) -> Image:
    """Decode 16-bit colour again. Pillow keeps only the top byte, which leaves next to nothing of 12-bit data."""
    values = cv2.imdecode(np.fromfile(path, np.uint8), cv2.IMREAD_UNCHANGED)
    if values is None or values.dtype != np.uint16 or values.shape[:2] != top_bytes.shape[:2] or values.ndim != 3:
        return top_bytes
    return reduce_depth(np.ascontiguousarray(values[..., 2::-1]))
