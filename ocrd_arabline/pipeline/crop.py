"""Set the Border of the page. No image is made: OCR-D cuts the scan to the Border by itself."""
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import shapely

from ..crop import METHODS
from ..geometry import placing, polygons
from ..geometry.records import Page, Points
from ..parameters import NONE, Parameters, chosen_method
from .images import without_images
from .pixels import Pixels


def run(pixels: Pixels, page: Page, parameters: Parameters) -> Page:
    """Find the leaf, unless the page has a Border that is to be kept."""
    if parameters["method"] == NONE or (page.border is not None and not parameters["overwrite_border"]):
        return page
    border = find_border(pixels, page, chosen_method(METHODS, parameters))
    if border is None or (page.border is not None and np.array_equal(page.border, border)):
        return page
    return without_images(replace(page, border=border), {"cropped"})


def find_border(pixels: Pixels, page: Page, method: Callable[..., Points | None]) -> Points | None:
    """The outline of the leaf, widened where it would cut off anything that the page has."""
    view = pixels.analysed(page)
    if (found := method(view.given)) is None:
        return None
    border, held = view.frame.leave(found), [points for points in _shapes(page) if points is not None and len(points)]
    if held and not polygons.repair(border).covers(shapely.multipoints(np.vstack(held))):
        border = polygons.hull([border, *held], 2)
    return polygons.fit_polygon(border, placing.scan_outline(page.size))


def _shapes(page: Page) -> Iterator[Points | None]:
    yield from (part.polygon for part in page.parts)
    for line in page.lines:
        yield from (line.polygon, line.baseline, *(word.polygon for word in line.words))
