"""The pages of a PDF, each at the resolution at which it was scanned."""
import math
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..imaging.images import Scan, as_scan, check_size

_POINTS = 72
_TYPE_DPI = 300
_TYPE_SIDE = 5000
"""The most pixels a side that typeset text gets, for PDFs that count each pixel of a scan as a point."""


def is_pdf(path: Path) -> bool:
    """Judged by the content. Some junk may come before the header of a file that is named as a PDF."""
    with path.open("rb") as file:
        head = file.read(1024)
    return head.startswith(b"%PDF-") or (path.suffix.lower() == ".pdf" and b"%PDF-" in head)


def count_pages(path: Path) -> int:
    """The number of pages."""
    with _opened(path) as document:
        return len(document)


def render(path: Path, index: int) -> Scan:
    """A page as a viewer shows it, without comments and highlights."""
    with _opened(path) as document:
        page = document[index]
        width, height = page.get_size()
        scale = _pixels_per_point(page)
        # The renderer rounds up, and one pixel too many would resample the whole scan.
        scale = min(max(1, round(side * scale)) / side for side in (width, height)) * (1 - 1e-9)
        check_size(math.ceil(width * scale), math.ceil(height * scale), path)
        bitmap = page.render(scale=scale, draw_annots=False, may_draw_forms=False, rev_byteorder=True)
        return as_scan(np.array(bitmap.to_numpy()[..., :3]), round(scale * _POINTS, 1))


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    try:
        import pypdfium2
    except ImportError:
        raise InputError(f"{path}: reading PDFs needs pypdfium2: pip install pypdfium2") from None
    try:
        with path.open("rb") as file, closing(pypdfium2.PdfDocument(file)) as document:
            yield document
    except pypdfium2.PdfiumError as error:
        cause = "needs a password" if "password" in str(error).lower() else f"is truncated or damaged ({error})"
        raise InputError(f"{path}: the PDF {cause}") from error


def _pixels_per_point(page: Any) -> float:
    """That of the sharpest large image, and at least enough for any visible type."""
    from pypdfium2 import raw

    width, height = page.get_size()
    scales, typeset = [], False
    for item in page.get_objects():
        if item.type == raw.FPDF_PAGEOBJ_TEXT:
            typeset |= raw.FPDFTextObj_GetTextRenderMode(item.raw) != raw.FPDF_TEXTRENDERMODE_INVISIBLE
        elif item.type == raw.FPDF_PAGEOBJ_IMAGE and (area := _area(item)) > 0.05 * width * height:
            scales.append(math.sqrt(math.prod(item.get_px_size()) / area))
    if typeset or not scales:
        scales.append(min(_TYPE_DPI / _POINTS, _TYPE_SIDE / max(width, height)))
    return max(scales)


def _area(item: Any) -> float:
    """The area that an image covers, in square points, through the forms that it is nested in."""
    matrix = item.get_matrix()
    return abs(matrix.a * matrix.d - matrix.b * matrix.c) * (_area(item.container) if item.container else 1)
