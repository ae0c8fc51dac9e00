"""Derive the polygons of lines from their baselines, and words from lines."""
from dataclasses import replace

import shapely

from ..errors import LOG
from ..geometry import placing, polygons
from ..geometry.records import Line, Page, Points, Word
from .baseline import readable
from .dewarp import upright_view
from .parts import outlined_lines, text_regions, with_new_lines
from .pixels import Pixels


def with_outlines(pixels: Pixels, page: Page, anew: bool = False) -> Page:
    """Give a polygon to each line with a baseline that lacks one, or `anew` to all. The baselines stay as they are."""
    lines = [line for region in text_regions(page) for line in region.lines
             if line.baseline is not None and (anew or polygons.repair(line.polygon).is_empty)]
    if not lines:
        if anew:
            LOG.warning("%s: there are no baselines to derive polygons from", page.image)
        return page
    from ..segment.outline import outline_baselines  # loads the networks

    baselines = [line.baseline for line in readable(pixels, page, lines) if line.baseline is not None]
    view = pixels.analysed(page)
    assert view.analysis
    found = outline_baselines(view.analysis, [view.frame.enter(baseline) for baseline in baselines])
    new = {line: replace(line, polygon=outline, confidence=None, images=())
           for line, polygon in zip(lines, found, strict=True)
           if (outline := _holding_all(line, view.frame.leave(polygon), page)) is not None}
    return with_new_lines(page, new)


def _holding_all(line: Line, polygon: Points, page: Page) -> Points | None:
    """A new polygon of a line, on the scan, and widened to hold its baseline and its words."""
    parts = [polygons.repair(polygon), shapely.LineString(line.baseline).buffer(3, quad_segs=1)]
    parts += [polygons.repair(word.polygon).buffer(1, join_style="bevel") for word in line.words]
    return polygons.fit_polygon(polygons.outline(polygons.join(parts)), placing.scan_outline(page.size))


def with_words(pixels: Pixels, page: Page, right_to_left: bool) -> Page:
    """Give words, in reading order, to each line that has none. A region's own direction comes before the page's."""
    from ..segment.words import split_words

    bare = [(region, line, outline) for region, line, outline in outlined_lines(page) if not line.words]
    if not bare:
        return page
    view = upright_view(pixels, page)
    records = readable(pixels, page, [replace(line, polygon=outline) for _, line, outline in bare])
    new = {}
    for (region, line, outline), record in zip(bare, records, strict=True):
        direction = right_to_left if region.right_to_left is None else region.right_to_left
        found = split_words(view.sheet, record.mapped(view.frame.enter), direction)
        fitted = (placing.fit_outline(view.frame.leave(word), outline, page.size) for word in found)
        new[line] = replace(line, words=tuple(Word(polygon) for polygon in fitted if polygon is not None))
    return with_new_lines(page, new)
