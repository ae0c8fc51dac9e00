"""Add regions, lines and a reading order to a bare page, or lines to the regions that it has."""
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ..geometry import placing, polygons
from ..geometry.confidence import page_confidence
from ..geometry.glosses import tie_glosses
from ..geometry.ids import TABLE, as_cell, ids_of, with_ids
from ..geometry.records import Line, Page, Region, Sheet
from ..imaging.frames import Frame
from ..imaging.scale import letter_height
from ..methods import Takes
from ..parameters import Parameters, chosen_method
from ..segment import METHODS
from .baseline import default_baselines
from .extents import region_extents
from .outlines import with_outlines, with_words
from .parts import is_text, on_scan, text_regions, with_new_lines, with_text_regions, without_baselines
from .pixels import Pixels, Shown


@dataclass(frozen=True)
class Finder:
    """A method of segmentation, as it is to be called."""

    method: Callable[..., list[Region]]
    takes: Takes
    right_to_left: bool = True
    baselines: bool = True
    """Whether the baselines that it finds with its lines are kept."""

    def find(self, view: Shown) -> list[Region]:
        """The regions of a view, in the view's own coordinates."""
        regions = self.method(view.given, right_to_left=self.right_to_left)
        return regions if self.baselines else [without_baselines(region) for region in regions]

    def find_page(self, view: Shown) -> tuple[list[Region], list[str]]:
        """The same for a whole page, with its doubts. The published methods know no tables and scripts."""
        if Takes.ANALYSIS not in self.takes:
            return self.find(view), []
        from ..tables.structure import find_structure, is_latin

        regions = self.find(view)
        if self.right_to_left and is_latin(view.sheet, regions):  # its columns and indents run the other way
            return replace(self, right_to_left=False).find_page(view)
        return find_structure(view.sheet, regions, self.right_to_left)


def run(pixels: Pixels, page: Page, parameters: Parameters) -> Page:
    """Find the lines that the page lacks. On a corrected page, what is missing was removed on purpose."""
    old_ids = ids_of(page)  # not given again, or new lines would be taken for those that they replace
    right_to_left = parameters["reading_direction"] == "right-to-left"
    page = with_outlines(pixels, _cleared(page, parameters), anew=parameters["from_baselines"])
    if not parameters["from_baselines"] and not page.corrected:
        takes = METHODS.takes(parameters["method"])
        # The analysis has the baselines that the baseline step would find, so they go forward as drafts.
        baselines = parameters["baselines"] or Takes.ANALYSIS in takes
        finder = Finder(chosen_method(METHODS, parameters), takes, right_to_left, baselines)
        old_lines = {line for region in text_regions(page) for line in region.lines}
        page = _fill_regions(pixels, page, finder) if text_regions(page) else _segment_page(pixels, page, finder)
        if not parameters["baselines"]:
            page = page.with_lines(lambda line: line if line in old_lines else _as_draft(line))
    if parameters["words"]:
        page = with_words(pixels, page, right_to_left)
    return tie_glosses(with_ids(page, old_ids))


def _cleared(page: Page, parameters: Parameters) -> Page:
    if parameters["overwrite_regions"]:
        return replace(page, regions=(), confidence=None, corrected=False, checked=False, doubts=())
    if parameters["overwrite_lines"]:
        page = with_text_regions(page, lambda region: replace(region, lines=()))
        return replace(page, confidence=None, corrected=False, checked=False)
    return page


def _as_draft(line: Line) -> Line:
    return replace(line, baseline=None, draft=line.baseline)


def _rated(page: Page, found: Sequence[Region]) -> Page:
    confidence = page_confidence(found)
    return page if confidence is None else replace(page, confidence=placing.rating(confidence))


def _segment_page(pixels: Pixels, page: Page, finder: Finder) -> Page:
    view = pixels.page_view(page, finder.takes)
    found, doubts = finder.find_page(view)
    found = [_on_scan(region, view.frame) for region in found]
    border = on_scan(page.border, page)
    if border is not None:
        found = placing.within(found, border)
    found = placing.fit_regions(found, placing.scan_outline(page.size) if border is None else border, page)
    found = [_with_cell(region) for region in _without_twins(found, page)]
    regions = sorted([*_with_telling_directions(found), *page.regions], key=lambda region: not region.lines)
    page = _rated(replace(page, regions=tuple(regions), doubts=(*page.doubts, *doubts)), found)
    if view.analysis is None:
        return page
    if view.analysis.fold is not None and page.fold is None:
        page = replace(page, fold=view.frame.leave(view.analysis.fold).round().clip(0, np.subtract(page.size, 1)))
    return _with_all_baselines(pixels, page)


def _on_scan(region: Region, frame: Frame) -> Region:
    """A region that a method found in a frame."""
    turn = None if region.orientation is None else placing.orientation(frame.turn_on_scan(region.orientation))
    if region.cells:
        cells = [_on_scan(cell, frame) for cell in region.cells]
        return replace(region, polygon=frame.leave(region.polygon), orientation=turn).with_cells(cells)
    return replace(region.mapped(frame.leave), orientation=turn)


def _with_cell(region: Region) -> Region:
    """A table in which no grid was found has all its lines in one cell."""
    needs_one = region.category == TABLE and region.lines and not region.cells
    return region.with_cells([as_cell(region)]) if needs_one else region


def _with_telling_directions(regions: list[Region]) -> list[Region]:
    """On a page that is all read from the right, no region says so.

    PAGE's `readingDirection="right-to-left"` makes ocrd-tesserocr reverse the words unless it reads whole lines.
    """
    page = Page((0, 0), tuple(regions))
    if any(part.right_to_left is False for part in page.parts):
        return regions
    return list(page.with_parts(lambda part: replace(part, right_to_left=None)).regions)


def _with_all_baselines(pixels: Pixels, page: Page) -> Page:
    """A line whose baseline was lost in cutting it to its region gets another, if it has room for one."""
    lines = [line for region in text_regions(page) for line in region.lines if line.baseline is None]
    found = default_baselines(pixels, page, [line.polygon for line in lines])
    new = {line: replace(line, baseline=placing.fit_baseline(curve, line.polygon, page.angle or 0))
           for line, curve in zip(lines, found, strict=True)}
    return with_new_lines(page, new)


def _without_twins(regions: Sequence[Region], page: Page) -> list[Region]:
    """Leave out the pictures, rules and tables that the page has already. Such a table's lines stay."""
    present = [(part.category == TABLE, polygons.repair(part.polygon)) for part in page.parts]

    def is_present(region: Region) -> bool:
        shape = polygons.repair(region.polygon)
        return any(2 * shape.intersection(other).area > min(shape.area, other.area) and 4 * other.area > shape.area
                   for is_table, other in present if is_table == (region.category == TABLE))

    kept = []
    for region in regions:
        if region.category == "text" or not is_present(region):
            kept.append(region)
        elif region.lines:
            kept.append(replace(as_cell(region), cells=()))
    return kept


def _fill_regions(pixels: Pixels, page: Page, finder: Finder) -> Page:
    blank = {cell for table in page.regions if table.lines for cell in table.cells if cell.cell}  # in a finished grid
    empty = [part for part in page.parts
             if part.category in ("text", TABLE) and not (part.lines or part.cells or part in blank)]
    filled = {}
    for region, extent in region_extents(page, empty):
        if view := pixels.region_view(page, region, extent, finder.takes):
            filled[region] = _filled(region, view, finder, page, alone=not extent.holes)
    # What a person or another tool has said of a region is not doubted.
    found = [part for region in filled.values()
             for part in region.cells or [Region(region.polygon, region.lines, region.kind or "paragraph")]]
    return _rated(page.with_parts(lambda part: filled.get(part, part)), found)


def _filled(region: Region, view: Shown, finder: Finder, page: Page, alone: bool) -> Region:
    """A text region with its lines, or a table with a cell for each block. `alone`: no other region lies in it."""
    blocks = [_on_scan(block, view.frame) for block in finder.find(view) if block.lines]
    if not is_text(region):
        cells = [replace(block, category="text", cells=()) for block in blocks]
        return region.with_cells(placing.fit_regions(cells, region.polygon, page))
    lines = [line for block in blocks for line in block.lines]
    if not lines and alone:
        lines = [line.mapped(view.frame.leave) for line in _lone_line(view.sheet)]
    return replace(region, lines=placing.fit_lines(lines, region.polygon, page))


def _lone_line(sheet: Sheet) -> list[Line]:
    """A line around the ink of a region that is hardly taller than its letters, such as an initial or a number."""
    left, top, width, height = cv2.boundingRect(sheet.ink.view(np.uint8))
    if height < len(sheet.ink) / 4 or height > 2 * (letter_height(sheet.ink) or 0):
        return []
    return [Line(polygons.rectangle(left - 2, top - 2, left + width + 1, top + height + 1))]
