"""Add regions, lines and a reading order to a bare page, or lines to the regions that it has."""
from collections.abc import Callable, Sequence
from functools import partial

import cv2
import numpy as np
from ocrd_models.ocrd_page_generateds import TableRegionType, TextLineType, TextRegionType

from ...geometry import polygons
from ...geometry.confidence import page_confidence
from ...geometry.records import Line, Points, Region, Sheet
from ...imaging.scale import letter_height
from ...page import reading_order
from ...page.elements import (
    REGION_KINDS,
    Element,
    all_regions,
    as_conf,
    descendants,
    fit_into,
    free_ids,
    new_coords,
    text_regions,
)
from ...segment import METHODS
from ..parameters import Parameters, chosen_method
from ..pixels import Pixels
from ..views import View
from .baseline import add_drafts
from .deskew import as_orientation
from .outlines import outline_baselines
from .words import add_words

Method = Callable[[Sheet], list[Region]]


def run(pixels: Pixels, parameters: Parameters) -> None:
    """Find the lines that the page lacks."""
    page = pixels.page
    right_to_left = parameters["reading_direction"] == "right-to-left"
    _clear(page, parameters)
    outline_baselines(pixels, replace=parameters["from_baselines"])
    if not parameters["from_baselines"]:
        method = partial(chosen_method(METHODS, parameters), right_to_left=right_to_left)
        found = _find_lines(pixels, method, parameters["method"])
        if any(line.confidence is not None for line in found):
            page.conf = as_conf(page_confidence([Region(np.zeros((0, 2)), tuple(found))]) or 0)
    reading_order.prune(page)
    if parameters["words"]:
        add_words(pixels, right_to_left)


def _clear(page: Element, parameters: Parameters) -> None:
    if parameters["overwrite_regions"]:
        for kind in REGION_KINDS:
            setattr(page, kind, [])
        page.ReadingOrder = page.conf = None
    if parameters["overwrite_lines"]:
        for region in text_regions(page):
            region.TextLine = []
        page.conf = None


def _find_lines(pixels: Pixels, method: Method, name: str) -> list[Line]:
    """Segment the page if it has no text regions, and else its empty ones. Returns the lines written."""
    page = pixels.page
    taken = {element.id for element in descendants(page)}
    if not text_regions(page):
        found = _add_regions(page, page, pixels.page_view(name), method, taken)
        reading_order.append(page, [region.id for region in page.TextRegion], taken)
        if name == "auto":
            add_drafts(pixels)
        return found
    empty = [region for region in all_regions(page)
             if (isinstance(region, TextRegionType) and not region.TextLine)
             or (isinstance(region, TableRegionType) and not text_regions(region))]
    found = []
    for region, view in pixels.region_views(empty) if empty else ():
        if isinstance(region, TableRegionType):
            found += _add_regions(region, page, view, method, taken)
        elif view.sheet.ink.any():
            lines = [line for block in method(view.sheet) for line in block.lines]
            if not lines and not text_regions(region):
                lines = _lone_line(view.sheet)
            found += _add_lines(region, page, view, lines, taken)
    return found


def _lone_line(sheet: Sheet) -> list[Line]:
    """A line around the ink of a region that is hardly taller than its letters, such as an initial or a number."""
    left, top, width, height = cv2.boundingRect(sheet.ink.view(np.uint8))
    if height < len(sheet.ink) / 4 or height > 2 * (letter_height(sheet.ink) or 0):
        return []
    return [Line(polygons.rectangle(left - 2, top - 2, left + width + 1, top + height + 1))]


def _add_regions(parent: Element, page: Element, view: View, method: Method, taken: set[str]) -> list[Line]:
    """Segment a view into new text regions of `parent`. Returns the lines written."""
    ids = free_ids("region", taken)
    written = []
    for block in method(view.sheet):
        if (outline := fit_into(view.frame.leave(_around(block)), parent, page)) is None:
            continue
        region = TextRegionType(id=next(ids), type_=block.kind, Coords=new_coords(outline))
        if block.orientation is not None:
            region.orientation = as_orientation(view.frame.angle + block.orientation)
        written += _add_lines(region, page, view, block.lines, taken)
        if region.TextLine:
            parent.TextRegion.append(region)
    return written


def _around(block: Region) -> Points:
    """An outline that holds a block and all its lines, also after rounding."""
    shape = polygons.repair(block.polygon)
    beyond = [line for line in (polygons.repair(line.polygon) for line in block.lines) if not shape.covers(line)]
    shape = polygons.join([shape, *beyond]) if beyond else shape
    return polygons.outline(shape.buffer(2, join_style="mitre", mitre_limit=2).simplify(0.5))


def _add_lines(region: TextRegionType, page: Element, view: View, lines: Sequence[Line], taken: set[str]) -> list[Line]:
    """Write the lines that lie in a region. Returns them."""
    ids = free_ids(f"{region.id}_line", taken)
    written = []
    for line in lines:
        outline = fit_into(view.frame.leave(line.polygon), region, page)
        if outline is not None and np.ptp(outline, axis=0).max() > polygons.SHORTEST_BASELINE + 2:
            region.TextLine.append(TextLineType(id=next(ids), Coords=new_coords(outline, line.confidence)))
            written.append(line)
    return written
