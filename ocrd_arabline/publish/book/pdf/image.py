"""A scan as a PDF image, without loss: JPEG and JPEG 2000 as they are, two tones as a fax, the rest deflated."""
import io
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pikepdf
import PIL.Image
from pikepdf import Dictionary, Name

from ....geometry.records import Image
from ....imaging.gray import is_bilevel
from ....imaging.images import open_image, read_image

_SPACES = {"L": Name.DeviceGray, "RGB": Name.DeviceRGB, "CMYK": Name.DeviceCMYK}
_STRIP_OFFSETS, _ROWS_PER_STRIP, _STRIP_BYTES = 273, 278, 279
_FROM_ROW_ABOVE = 2
_QUALITY = 85
"""No ringing shows round dots and vowel marks."""


@dataclass(frozen=True, eq=False)
class Embedded:
    """`dpi` is that across and down, or zeros if the file does not say."""

    stream: pikepdf.Stream
    size: tuple[int, int]
    dpi: tuple[float, float]


def embed(pdf: pikepdf.Pdf, path: Path, archival: bool = False) -> Embedded:
    """The pixels as stored, to which the coordinates refer.

    PDF/A takes CMYK only with a printer's profile, and only some JPEG 2000, so for `archival` use those are decoded.
    """
    with open_image(path) as picture:
        form, mode, size, adobe = picture.format, picture.mode, picture.size, "adobe" in picture.info
        across, down = map(float, picture.info.get("dpi", (0, 0)))
        boxed = getattr(picture, "codec", "") == "jp2"
    if form in ("JPEG", "MPO") and mode in _SPACES and not (archival and mode == "CMYK"):
        stream = pdf.make_stream(path.read_bytes(), Filter=Name.DCTDecode, ColorSpace=_SPACES[mode], BitsPerComponent=8)
        if mode == "CMYK" and adobe:  # Adobe's files hold the inks inverted
            stream.Decode = [1, 0] * 4
    elif boxed and mode in ("L", "RGB") and not archival:
        stream = pdf.make_stream(path.read_bytes(), Filter=Name.JPXDecode)
    else:
        image = read_image(path).image
        size = image.shape[1], image.shape[0]
        stream = _bilevel(pdf, image) if is_bilevel(image) else _deflated(pdf, image)
    return _as_image(stream, size, (across, down))


def embed_flat(pdf: pikepdf.Pdf, image: Image, dpi: float | None) -> Embedded:
    """A flat page. It is a copy for reading, so unless it has two tones it becomes a JPEG."""
    if is_bilevel(image):
        stream = _bilevel(pdf, image)
    else:
        file = io.BytesIO()
        (picture := PIL.Image.fromarray(image)).save(file, "JPEG", quality=_QUALITY)
        stream = pdf.make_stream(file.getvalue(), Filter=Name.DCTDecode, ColorSpace=_SPACES[picture.mode],
                                 BitsPerComponent=8)
    return _as_image(stream, (image.shape[1], image.shape[0]), (dpi or 0, dpi or 0))


def _as_image(stream: pikepdf.Stream, size: tuple[int, int], dpi: tuple[float, float]) -> Embedded:
    stream.Type, stream.Subtype, (stream.Width, stream.Height) = Name.XObject, Name.Image, size
    return Embedded(stream, size, dpi)


def _bilevel(pdf: pikepdf.Pdf, image: Image) -> pikepdf.Stream:
    """Group 4, but for the dithered pictures that it would blow up."""
    height, width = image.shape
    file = io.BytesIO()
    # Pillow writes false as a zero bit, which the fax code takes for white.
    PIL.Image.fromarray(image == 0).save(file, "TIFF", compression="group4", tiffinfo={_ROWS_PER_STRIP: height})
    with PIL.Image.open(file, formats=["TIFF"]) as tiff:
        start, length = (int(tiff.getexif()[tag]) for tag in (_STRIP_OFFSETS, _STRIP_BYTES))
    deflated = zlib.compress(np.packbits(image, axis=1).tobytes())
    if len(deflated) < length:
        return pdf.make_stream(deflated, Filter=Name.FlateDecode, ColorSpace=Name.DeviceGray, BitsPerComponent=1)
    return pdf.make_stream(file.getvalue()[start:start + length], Filter=Name.CCITTFaxDecode, BitsPerComponent=1,
                           DecodeParms=Dictionary(K=-1, Columns=width, Rows=height), ColorSpace=Name.DeviceGray)


def _deflated(pdf: pikepdf.Pdf, image: Image) -> pikepdf.Stream:
    values = image.reshape(len(image), -1)
    rows = np.insert(np.diff(values, axis=0, prepend=np.zeros_like(values[:1])), 0, _FROM_ROW_ABOVE, axis=1)
    colours = 3 if image.ndim == 3 else 1
    return pdf.make_stream(zlib.compress(rows.tobytes(), 4), Filter=Name.FlateDecode, BitsPerComponent=8,
                           ColorSpace=_SPACES["RGB" if colours == 3 else "L"],
                           DecodeParms=Dictionary(Predictor=12, Colors=colours, Columns=image.shape[1]))
