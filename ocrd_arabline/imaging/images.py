"""The one place where image files are decoded, into clean 8-bit grey or RGB, and encoded."""
import logging
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import cv2
import numpy as np
import PIL.Image
import PIL.ImageOps
from isal import isal_zlib

from ..errors import InputError
from ..geometry.records import Image, Mask
from . import plugins, tiff
from .bands import with_dark_writing
from .damage import decode_jpeg
from .gray import to_gray
from .polarity import is_negative
from .proportions import pixel_aspect, squared
from .stamps import without_stamps

MAX_PAGES = 20_000
"""In one file."""
MAX_PIXELS = 400_000_000
MAX_SIDE = 32_000
"""OpenCV addresses pixels with 16 bits when it turns an image."""

_ORIENTATION, _PHOTOMETRIC = 274, 262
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
    aspect: float = 1.0
    """The height of a pixel over its width. `dpi` is that along the rows."""
    resampled: bool = False
    """Whether the file's pixels are not square, and those of `image` were made so."""

    @cached_property
    def positive(self) -> Image:
        """What the methods work on: `image` with no stamp over its text, and light writing on dark bands made dark."""
        return with_dark_writing(without_stamps(self.image))


def check_count(pages: int, name: object) -> None:
    """Refuse a file of more pages than the limit."""
    if pages > MAX_PAGES:
        raise InputError(f"{name}: the file claims more than the limit of {MAX_PAGES} pages")


def check_size(width: int, height: int, name: object) -> None:
    """Refuse an image past the limits."""
    if width * height > MAX_PIXELS or max(width, height) > MAX_SIDE:
        raise InputError(f"{name}: the image has {width} x {height} pixels; the limit is "
                         f"{MAX_PIXELS // 10**6} megapixels and {MAX_SIDE} pixels a side")


@contextmanager
def open_image(path: Path | str, frame: int | None = None) -> Iterator[PIL.Image.Image]:
    """Open an image at a frame, by default its first page, without decoding it.

    What goes wrong with it, here or in the block, raises InputError.
    """
    try:
        # Given a name instead of a stream, Pillow maps uncompressed TIFFs into memory and misses their orientation.
        with open(path, "rb") as stream:
            if not stream.peek(1):
                raise InputError(f"{path}: the file is empty")
            plugins.register_for(stream.peek(plugins.HEAD), path)
            with PIL.Image.open(stream) as picture:
                plugins.drop_spent_orientation(picture)
                if frame is None:
                    check_count(len(page_frames(picture)), path)
                else:
                    picture.seek(frame)
                check_size(*picture.size, path)
                yield picture
    except InputError:
        raise
    except PIL.Image.DecompressionBombError as error:
        raise InputError(f"{path}: the image is past the limit of {MAX_PIXELS // 10**6} megapixels") from error
    except PIL.UnidentifiedImageError as error:
        raise InputError(f"{path}: the file is damaged, or not an image of a known format") from error
    except (OSError, ValueError, SyntaxError, EOFError, TypeError, RuntimeError, struct.error) as error:
        cause = getattr(error, "strerror", None) or f"the image is truncated or damaged ({error})"
        raise InputError(f"{path}: {cause}") from error


def page_frames(picture: PIL.Image.Image) -> list[int]:
    """The numbers of the frames that are pages; thumbnails are not. The picture is left at the first of them."""
    if picture.format != "TIFF":
        return [0]
    frames = tiff.page_frames(picture, MAX_PAGES)
    picture.seek(frames[0])
    return frames


def frame_of_page(path: Path | str, page: int) -> int:
    """The frame that holds a page of a file, both counted from 0."""
    with open_image(path) as picture:
        frames = page_frames(picture)
    if not 0 <= page < len(frames):
        raise InputError(f"{path}: there is no page {page}; its pages are 0 to {len(frames) - 1}")
    return frames[page]


def is_turned(picture: PIL.Image.Image) -> bool:
    """Whether an EXIF tag turns or mirrors the stored pixels."""
    return picture.getexif().get(_ORIENTATION, 1) in range(2, 9)


def read_image(path: Path | str, frame: int | None = None, upright: bool = False) -> Scan:
    """Decode a scan of any kind.

    `frame` picks a frame of a multi-page TIFF; without it such a file is refused. `upright` applies the EXIF
    rotation and makes the pixels square; otherwise they stay as stored, which is how OCR-D sees them.
    """
    with open_image(path, frame) as picture:
        if frame is None and (count := len(page_frames(picture))) > 1:
            raise InputError(f"{path}: the TIFF holds {count} pages, but an OCR-D page has one image; "
                             "split it, or give it to `arabline run`")
        if frame is None and picture.tell():
            _LOG.warning("%s: its first frame is a thumbnail, which other OCR-D tools take for the page; coordinates "
                         "refer to the full image", path)
        dpi, aspect = _dpi(picture), pixel_aspect(picture)
        image, transposed = _decode(picture, path, upright)
    if transposed:
        dpi, aspect = dpi and dpi / aspect, 1 / aspect
    if upright and aspect != 1:
        return replace(as_scan(squared(image, aspect), dpi and round(dpi / min(aspect, 1), 1)), resampled=True)
    return replace(as_scan(image, dpi), aspect=aspect)


def _decode(picture: PIL.Image.Image, path: Path | str, upright: bool) -> tuple[Image, bool]:
    """The pixels, and whether the stored rows have become columns."""
    image, transposed = None, False
    if picture.format in ("JPEG", "MPO"):
        image = decode_jpeg(Path(path).read_bytes(), picture.mode == "L")
    else:
        if picture.format == "TIFF":
            tiff.check_frame(picture)
            transposed = picture.getexif().get(_ORIENTATION, 1) in range(5, 9)
        picture.load()  # this turns a TIFF as its tag says, and finds the EXIF of a PNG
        if picture.format == "PNG":
            _check_png(picture, path)
    turned = is_turned(picture)
    if turned and upright:
        transposed = picture.getexif()[_ORIENTATION] > 4
        PIL.ImageOps.exif_transpose(picture, in_place=True)
    elif turned:
        _LOG.warning("%s: the EXIF rotation is ignored, as everywhere in OCR-D; coordinates refer to the "
                     "stored pixels", path)
    if image is None or turned and upright or picture.mode == "CMYK":
        image = eight_bits(picture)
        if image.ndim == 3 and image[::8].max() < 64 and not (turned or picture.tell()):
            image = _deep_colour(path, image)
    return image, transposed


def _check_png(picture: PIL.Image.Image, path: Path | str) -> None:
    """Pillow leaves zeros where a PNG's data ends too soon. OpenCV refuses such a file."""
    last_row = picture.crop((0, picture.height - 1, *picture.size)).tobytes()
    if not last_row.strip(b"\0") and cv2.imdecode(np.fromfile(path, np.uint8), cv2.IMREAD_GRAYSCALE) is None:
        raise ValueError("its last rows are missing")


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

    Pillow and OpenCV take four times the CPU time or more, which is a tenth of a page's whole cost. imagecodecs, at its
    quickest, takes 2.7 times as much for lines and 6 times for masks, and writes neither one bit a pixel nor the DPI.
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


def _deep_colour(path: Path | str, top_bytes: Image) -> Image:
    """Decode 16-bit colour again. Pillow keeps only the top byte, which leaves next to nothing of 12-bit data."""
    values = cv2.imdecode(np.fromfile(path, np.uint8), cv2.IMREAD_UNCHANGED)
    if values is None or values.dtype != np.uint16 or values.shape[:2] != top_bytes.shape[:2] or values.ndim != 3:
        return top_bytes
    return reduce_depth(np.ascontiguousarray(values[..., 2::-1]))
