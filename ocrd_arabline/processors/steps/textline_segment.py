"""Add regions, lines and a reading order to a bare page, or lines to the regions that it has."""
from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np
from ocrd_models.ocrd_page_generateds import TableRegionType, TextRegionType

from ... import pipeline
from ...geometry import placing, polygons
from ...geometry.confidence import page_confidence
from ...geometry.records import Line, Page, Region, Sheet
from ...imaging.frames import View
from ...imaging.scale import letter_height
from ...page import reading_order
from ...page.attributes import is_corrected, set_corrected
from ...page.elements import REGION_KINDS, Element, all_regions, descendants, outline_of, points_of, text_regions
from ...page.tables import TABLE
from ...page.write import Writer, as_cell
from ...segment import METHODS
from ..parameters import Parameters, chosen_method
from ..pixels import Pixels
from .outlines import outline_baselines
from .words import add_words


def run(pixels: Pixels, parameters: Parameters) -> None:
    """Find the lines that the page lacks. On a corrected page, what is missing was removed on purpose."""
    page = pixels.page
    _clear(page, parameters)
    outline_baselines(pixels, replace=parameters["from_baselines"])
    if not parameters["from_baselines"] and not is_corrected(page):
        finder = _Finder(pixels, parameters)
        found = finder.fill_regions() if text_regions(page) else finder.segment_page()
        if (confidence := page_confidence(found)) is not None:
            page.conf = placing.rating(confidence)
    reading_order.prune(page)
    if parameters["words"]:
        add_words(pixels, parameters["reading_direction"] == "right-to-left")


def _clear(page: Element, parameters: Parameters) -> None:
    if parameters["overwrite_regions"]:
        for kind in REGION_KINDS:
            setattr(page, kind, [])
        page.ReadingOrder = None
    if parameters["overwrite_regions"] or parameters["overwrite_lines"]:
        for region in text_regions(page):
            region.TextLine = []
        page.conf = None
        set_corrected(page, False)


class _Finder:
    """Writes what the chosen method finds, and returns it.

    The baselines of `auto` go forward as drafts. Those of the other methods are kept only on request.
    """

    def __init__(self, pixels: Pixels, parameters: Parameters) -> None:
        self._pixels, self._name = pixels, parameters["method"]
        self._method = chosen_method(METHODS, parameters)
        self._right_to_left = parameters["reading_direction"] == "right-to-left"
        self._baselines = parameters["baselines"] or self._name == "auto"
        self._writer = Writer({element.id for element in descendants(pixels.page)}, not parameters["baselines"])
        page = pixels.page
        self._page = Page((page.imageWidth, page.imageHeight), angle=page.orientation,
                          border=outline_of(page.Border, page) if page.Border else None)

    def segment_page(self) -> list[Region]:
        pixels = self._pixels
        view = pixels.page_view(self._name).squared(pixels.scan.aspect if self._name == "auto" else 1)
        regions = pipeline.find_regions(view, self._method, self._page, self._right_to_left)
        regions = self._kept(_without_twins(regions, pixels.page))
        if self._name == "auto":
            regions = pipeline.with_baselines(pixels.sheet, regions, self._page)
        self._writer.add_regions(pixels.page, regions)
        return regions

    def fill_regions(self) -> list[Region]:
        empty = [region for region in all_regions(self._pixels.page)
                 if (isinstance(region, TextRegionType) and not region.TextLine)
                 or (isinstance(region, TableRegionType) and not text_regions(region))]
        views = self._pixels.region_views(empty) if empty else ()
        return [found for region, view in views if view.sheet.ink.any() for found in self._fill(region, view)]

    def _fill(self, element: Element, view: View) -> list[Region]:
        room = points_of(element.Coords)
        blocks = [pipeline.region_on_scan(view.frame, block) for block in self._kept(
            self._method(view.sheet, right_to_left=self._right_to_left)) if block.lines]
        if isinstance(element, TableRegionType):
            cells = placing.fit_regions([replace(block, category="text") for block in blocks], room, self._page)
            self._writer.add_regions(element, cells)
            return cells
        lines = [line for block in blocks for line in block.lines]
        if not lines and not text_regions(element):
            lines = [line.mapped(view.frame.leave) for line in _lone_line(view.sheet)]
        region = Region(room, placing.fit_lines(lines, room, self._page), element.type_ or "paragraph")
        self._writer.add_lines(element, region.lines)
        return [region]

    def _kept(self, regions: list[Region]) -> list[Region]:
        return regions if self._baselines else pipeline.without_baselines(regions)


def _without_twins(regions: Sequence[Region], page: Element) -> list[Region]:
    """Leave out the pictures, rules and tables that the page has already. Such a table's lines stay."""
    present = [(isinstance(region, TableRegionType), polygons.repair(points_of(region.Coords)))
               for region in all_regions(page)]

    def is_present(region: Region) -> bool:
        shape = polygons.repair(region.polygon)
        return any(2 * shape.intersection(other).area > min(shape.area, other.area) and 4 * other.area > shape.area
                   for is_table, other in present if is_table == (region.category == TABLE))

    return [as_cell(region) if twin else region for region in regions
            if not (twin := region.category != "text" and is_present(region)) or region.lines]


def _lone_line(sheet: Sheet) -> list[Line]:
    """A line around the ink of a region that is hardly taller than its letters, such as an initial or a number."""
    left, top, width, height = cv2.boundingRect(sheet.ink.view(np.uint8))
    if height < len(sheet.ink) / 4 or height > 2 * (letter_height(sheet.ink) or 0):
        return []
    return [Line(polygons.rectangle(left - 2, top - 2, left + width + 1, top + height + 1))]
