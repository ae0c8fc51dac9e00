"""Give each line a straight image."""
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import cv2
import numpy as np

from ..dewarp import METHODS
from ..geometry.polygons import tightened
from ..geometry.records import Derived, Image, Line, Page, Sheet
from ..imaging.frames import Frame, View, paper_colour, split_angle
from ..imaging.own_colours import legible
from ..imaging.proportions import true_line
from ..imaging.scale import shrink
from ..methods import Takes
from ..parameters import Parameters, chosen_method, complete
from .baseline import readable
from .images import region_frame
from .parts import outlined_lines, text_regions, with_new_lines
from .pixels import Pixels

_THICK_ENOUGH = 80
"""Pixels. The image of such a line has about the 120 rows that Kraken reads, and Tesseract reads fewer."""
_SLIGHT_SKEW = 2.0
"""Degrees. For less, a page is not resampled for a method that takes lines at any slope."""


def run(pixels: Pixels, page: Page, parameters: Parameters) -> Page:
    """Straighten every line. Coordinates stay as they are."""
    outlined = outlined_lines(page)
    lines = [replace(line, polygon=outline) for _, line, outline in outlined]
    images = straighten(pixels, page, lines, chosen_method(METHODS, parameters), METHODS.takes(parameters["method"]))
    frames = {region: region_frame(page, region) for region in text_regions(page)}
    new = {line: replace(line, images=(Derived(("dewarped",), pixels=_padded(image, frames[region].cropped(outline))),))
           for (region, line, outline), image in zip(outlined, images, strict=True)}
    return with_new_lines(page, new)


def line_images(pixels: Pixels, page: Page) -> list[Image | None]:
    """A straight image for each of `page.lines`: the stored one, or else a new one. None for a line without outline."""
    def stored(line: Line) -> Image | None:
        image = next((image for image in reversed(line.images) if "dewarped" in image.features), None)
        return pixels.load(image) if image else None

    images = [stored(line) for line in page.lines]
    if all(image is not None for image in images):
        return images
    made = run(pixels, page, complete("dewarp"))
    return [stored(line) if image is None else image for line, image in zip(made.lines, images, strict=True)]


def straighten(pixels: Pixels, page: Page, lines: Sequence[Line], method: Callable[[Sheet, Line], Image],
               takes: Takes) -> list[Image]:
    """A method's image of each line, in true proportions if the scan's pixels are not square."""
    @cache
    def view(reduction: int) -> View:
        return _reduced(pixels.sheet(page), reduction).turned(working_angle(page.angle or 0, takes))

    def level(line: Line) -> Image:
        if Takes.ANY_SIZE not in takes:
            return method(view(1).sheet, line.mapped(view(1).frame.enter))
        # White or golden writing gets a sheet of its own, which is not turned.
        if own := legible(pixels.scan.positive, sheet, line):
            return method(*own)
        reduction = _reduction(line)
        image = method(view(reduction).sheet, line.mapped(view(reduction).frame.enter))
        return cv2.resize(image, None, fx=reduction, fy=reduction) if reduction > 1 else image

    if not lines:
        return []
    sheet, images = pixels.sheet(page), []
    for line in readable(pixels, page, lines, fill=Takes.BARE_LINES not in takes):
        course = line.polygon[np.argsort(line.polygon[:, 0])] if line.baseline is None else line.baseline
        image = level(Line(tightened(line.polygon, line.baseline), line.baseline))
        images.append(true_line(image, course, pixels.scan.aspect))
    return images


def _reduction(line: Line) -> int:
    """The power of two by which a line can be reduced and still be `_THICK_ENOUGH`."""
    outline = line.polygon.astype(np.float32)
    thickness = 2 * cv2.contourArea(outline) / max(1.0, cv2.arcLength(outline, True))
    return 2 ** max(0, int(thickness / _THICK_ENOUGH).bit_length() - 1)


def _reduced(sheet: Sheet, reduction: int) -> View:
    if reduction == 1:
        return View.of(sheet)
    gray, ink = (shrink(image, 1 / reduction) for image in (sheet.gray, sheet.ink))
    frame = Frame(sheet.gray.shape[::-1]).stretched(*np.divide(gray.shape, sheet.gray.shape)[::-1])
    return View(Sheet(gray, ink > 127), frame)


def upright_view(pixels: Pixels, page: Page, takes: Takes = Takes.ANY_SLOPE) -> View:
    """The whole scan, turned as far as a method needs it to straighten lines."""
    return View.of(pixels.sheet(page)).turned(working_angle(page.angle or 0, takes))


def working_angle(angle: float, takes: Takes) -> float:
    """How far that is for a page with this orientation."""
    quarter, skew = split_angle(angle)
    return quarter if Takes.ANY_SLOPE in takes and abs(skew) < _SLIGHT_SKEW else angle


def _padded(image: Image, crop: Frame) -> Image:
    """An image that is a little smaller than OCR-D's crop of its line gets that size, or OCR-D logs an error."""
    rows, columns = np.subtract(crop.shape, image.shape).tolist()
    if min(rows, columns) < -1 or rows > 0.1 * image.shape[0]:
        return image
    margins = [side for extra in (max(rows, 0), max(columns, 0)) for side in (extra // 2, extra - extra // 2)]
    return cv2.copyMakeBorder(image, *margins, cv2.BORDER_CONSTANT | cv2.BORDER_ISOLATED,
                              value=int(paper_colour(image)))
