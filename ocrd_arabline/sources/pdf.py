"""The pages of a PDF, each at the resolution of its writing. qpdf tells what a page holds, and PDFium draws it."""
import io
import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import PIL.Image

from ..errors import InputError
from ..imaging.damage import check_fax, decode_jpeg
from ..imaging.images import Scan, as_scan, check_count, check_size, is_turned
from ..imaging.proportions import is_square, pixel_aspect

if TYPE_CHECKING:
    from .pdf_content import Content, Raster

_POINTS = 72
_TYPE_DPI, _SMALL_TYPE_DPI = 300, 600
_TYPE_SIDE = 5000
"""The most pixels a side that typeset text gets, for PDFs that count each pixel of a scan as a point."""
_EM = 36
"""Small type gets up to twice those limits, to reach this size in pixels."""
_LARGE = 0.05
"""The share of the page that images of one resolution must cover to be more than a logo or stamp."""
_OUTLINES = 50
"""So many painted segments may be letters; fewer are rules and frames."""
_FLAT = 8
"""An image with no more pixels a side is a patch of colour."""


@dataclass(frozen=True, eq=False)
class PdfPage:
    """A decoded page."""

    scan: Scan
    jpeg: bytes | None = None
    """The file of the one JPEG that is the whole page, if so."""


def is_pdf(path: Path) -> bool:
    """Judged by the content. Some junk may come before the header of a file that is named as a PDF."""
    with path.open("rb") as file:
        head = file.read(1024)
    return head.startswith(b"%PDF-") or (path.suffix.lower() == ".pdf" and b"%PDF-" in head)


def count_pages(path: Path) -> int:
    """The number of pages."""
    with _opened(path) as (structure, _):
        return len(structure.pages)


def read_page(path: Path, index: int) -> PdfPage:
    """A page as a viewer shows it, with what is filled into its form, and without comments and highlights."""
    from .pdf_content import read_content

    with _opened(path) as (structure, document):
        if filled := any(map(_is_filled, _annotations(structure.pages[index]))):
            _show_fields(document)
        content, page = read_content(structure.pages[index]), document[index]
        for raster in content.rasters:
            check_size(*raster.size, path)
        if not filled and not page.get_rotation() and (whole := _one_jpeg(content)):
            return whole
        for stream in {raster.stream.objgen: raster.stream for raster in content.rasters
                       if raster.stream is not None}.values():
            _check_data(stream)
        width, height = page.get_size()
        scale = _pixels_per_point(content, max(width, height), filled)
        # The renderer rounds up, and one pixel too many would resample the whole scan.
        scale = min(max(1, round(side * scale)) / side for side in (width, height)) * (1 - 1e-9)
        check_size(math.ceil(width * scale), math.ceil(height * scale), path)
        _snap_images(page, scale)
        bitmap = page.render(scale=scale, draw_annots=False, may_draw_forms=filled, rev_byteorder=True)
        return PdfPage(as_scan(np.array(bitmap.to_numpy()[..., :3]), round(scale * _POINTS, 1)))


@contextmanager
def _opened(path: Path) -> Iterator[tuple[Any, Any]]:
    """The file in both libraries, which agree on its pages. They take long to import, and most runs have no PDF."""
    import pikepdf
    import pypdfium2

    try:
        with (path.open("rb") as file, closing(pypdfium2.PdfDocument(file)) as document,
              path.open("rb") as again):
            check_count(len(document), path)
            with pikepdf.open(again) as structure:
                if len(structure.pages) != len(document):
                    raise ValueError(f"it claims {len(document)} pages and holds {len(structure.pages)}")
                yield structure, document
    except InputError:
        raise
    except (pypdfium2.PdfiumError, pikepdf.PdfError, pikepdf.PasswordError, pikepdf.DataDecodingError, ValueError,
            TypeError, AttributeError) as error:
        cause = "needs a password" if "password" in str(error).lower() else f"is truncated or damaged ({error})"
        raise InputError(f"{path}: the PDF {cause}") from error


def _annotations(page: Any) -> list[Any]:
    import pikepdf

    listed = page.obj.get("/Annots")
    items = list(listed) if isinstance(listed, pikepdf.Array) else []
    return [item for item in items if isinstance(item, pikepdf.Dictionary)]


def _is_filled(annotation: Any) -> bool:
    """Whether an annotation shows a form field with a value, which it may have from the field above it."""
    import pikepdf

    fields = [annotation, annotation.get("/Parent")] if annotation.get("/Subtype") == "/Widget" else []
    values = [field.get("/V") for field in fields if isinstance(field, pikepdf.Dictionary)]
    # A signature's value is a dictionary.
    return any(value not in (None, "", "/Off") and not isinstance(value, pikepdf.Dictionary) for value in values)


def _show_fields(document: Any) -> None:
    """Have the form's fields drawn on the pages that are loaded from now on, without a viewer's tint."""
    from pypdfium2 import raw

    document.init_forms()
    if document.formenv:
        raw.FPDF_SetFormFieldHighlightAlpha(document.formenv, 0)


def _snap_images(page: Any, scale: float) -> None:
    """Make each image end at the nearest pixel. The renderer rounds outwards, which blurs strips and doubles rows."""
    from pypdfium2 import PdfMatrix, raw

    for image in list(page.get_objects([raw.FPDF_PAGEOBJ_IMAGE])):
        placed = own = image.get_matrix()
        item = image
        while item := item.container:
            placed = placed.multiply(item.get_matrix())
        across, down = (0.49 / max(2, scale * math.hypot(*side)) for side in (placed.get()[:2], placed.get()[2:4]))
        image.set_matrix(PdfMatrix(1 - 2 * across, 0, 0, 1 - 2 * down, across, down).multiply(own))


def _pixels_per_point(content: "Content", longest: float, filled: bool) -> float:
    """That of the sharpest large layer, and at least enough for any type and any small, sharp image."""
    areas: dict[float, float] = defaultdict(float)
    exact: dict[float, float] = {}
    for raster in sorted(content.rasters, key=lambda raster: raster.area):
        if max(raster.size) > _FLAT:
            density = _density(raster)
            areas[step := round(math.log(density), 1)] += content.share_in(raster.box)
            exact[step] = density
    large = max((exact[step] for step, area in areas.items() if area >= _LARGE), default=0.0)
    for_type = min(_TYPE_DPI / _POINTS, _TYPE_SIDE / longest)
    sharpest = max(exact.values(), default=0.0)
    if content.type_sizes and not large:
        wanted = _EM / max(float(np.median(content.type_sizes)), 1)
        return max(for_type, min(wanted, _SMALL_TYPE_DPI / _POINTS, 2 * _TYPE_SIDE / longest))
    if filled or content.type_sizes or content.segments > _OUTLINES or not sharpest:
        return max(large, for_type)
    return max(large, min(sharpest, for_type if large else 2 * for_type))


def _density(raster: "Raster") -> float:
    """Along the finer direction. A strip that is a few pixels high says nothing of its own."""
    return float(raster.density[np.array(raster.size) > _FLAT].max())


def _filters(stream: Any) -> list[str]:
    return [str(name) for name in stream.Filter.wrap_in_array()] if "/Filter" in stream else []


def _channels(stream: Any) -> int | None:
    """Those of a grey or RGB image."""
    space: Any = stream.ColorSpace.wrap_in_array() if "/ColorSpace" in stream else [""]
    if space[0] == "/ICCBased":
        return int(space[1].N) if space[1].N in (1, 3) else None
    return {"/DeviceGray": 1, "/CalGray": 1, "/DeviceRGB": 3, "/CalRGB": 3}.get(str(space[0]))


def _one_jpeg(content: "Content") -> PdfPage | None:
    """The page, if it shows one upright JPEG, all of it, and as any other program would show that file."""
    from .pdf_content import overlap

    if len(content.rasters) != 1 or content.type_sizes or content.segments:
        return None
    raster = content.rasters[0]
    stream, (across, down) = raster.stream, raster.density
    if (stream is None or _filters(stream) != ["/DCTDecode"] or not (channels := _channels(stream))
            or list(stream.get("/Decode", [0, 1] * channels)) != [0, 1] * channels
            or "/ColorTransform" in str(stream.get("/DecodeParms")) or "/Mask" in stream
            or not np.array_equal(np.sign(raster.matrix[:2, :2]), np.eye(2)) or not is_square(across / down)
            or overlap(raster.box, content.box) < 0.99
            or content.share_in(raster.box) < (0.99 if content.clipped else 0.5)):
        return None
    data = stream.read_raw_bytes()
    try:
        with PIL.Image.open(io.BytesIO(data), formats=["JPEG"]) as picture:
            plain = (picture.mode in ("L", "RGB") and picture.size == raster.size and not is_turned(picture)
                     and pixel_aspect(picture) == 1)
    except (OSError, PIL.Image.DecompressionBombError):
        return None
    image = decode_jpeg(data, picture.mode == "L") if plain else None
    return None if image is None else PdfPage(as_scan(image, round(float(across) * _POINTS, 1)), data)


def _check_data(stream: Any) -> None:
    """Raise ValueError if an image has lost data, which the renderer would leave blank."""
    filters, data = _filters(stream), stream.read_raw_bytes()
    if filters == ["/DCTDecode"] and data.startswith(b"\xff\xd8"):
        decode_jpeg(data, gray=True)
    elif filters == ["/CCITTFaxDecode"]:
        check_fax(data)
    elif filters in ([], ["/FlateDecode"]):
        bits = int(stream.Width) * int(stream.get("/BitsPerComponent", 1)) * (_channels(stream) or 1)
        if len(stream.read_bytes()) < -(-bits // 8) * (int(stream.Height) - 1):
            raise ValueError("part of an image's data is missing")
    elif not data or filters == ["/DCTDecode"] and b"\xff\xd8" not in data:
        raise ValueError("an image's data is missing")
