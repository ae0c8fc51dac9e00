"""Lay a page's regions side by side, in reading order, with sound outlines and ids.

Kraken and eScriptorium read only the lines of top-level regions, and take them in the order of the file.
"""
from ocrd_models.ocrd_page_generateds import PageType, TextRegionType

from ..geometry import polygons
from ..geometry.records import Page
from ..page import reading_order
from ..page.elements import (
    REGION_KINDS,
    Element,
    all_regions,
    descendants,
    format_points,
    new_coords,
    outline_of,
    points_of,
)
from ..page.kinds import structure_in, with_structure
from ..page.tables import TABLE


def arrange(page: PageType, record: Page) -> None:
    """Put the lines of each region, and the words of each line, in the order of the page's record."""
    names = [name for line in record.lines for name in (line.id, *(word.id for word in line.words))]
    ranks = {name: rank for rank, name in enumerate(names)}
    for element in descendants(page):
        for children in (getattr(element, "TextLine", []), getattr(element, "Word", [])):
            children.sort(key=lambda child: ranks[child.id])


def flatten(page: PageType, record: Page) -> None:
    """Rearrange a page in place. What encloses nothing and has no text is left out, with a warning.

    A table stays as an empty region, and its cells are marked as such.
    """
    ranks = {part.id: rank for rank, part in enumerate(p for region in record.regions for p in (region, *region.cells))}
    cells = {cell.id for region in record.regions for cell in region.cells}
    written = {line.id for line in record.lines if line.text}
    regions = sorted(all_regions(page), key=lambda region: ranks[region.id])
    for parent in (page, *regions):
        for kind in REGION_KINDS:
            if hasattr(parent, kind):
                setattr(parent, kind, [])
    for region in regions:
        if isinstance(region, TextRegionType):
            _keep_lines(region, page, written)
        if region.id in cells and not structure_in(region.custom):
            region.custom = with_structure(region.custom, TABLE)
        if _outline(region, page):
            getattr(page, type(region).__name__.removesuffix("Type")).append(region)
    page.ReadingOrder = None
    reading_order.append(page, [region.id for region in page.TextRegion], {part.id for part in descendants(page)})
    reading_order.prune(page)


def _keep_lines(region: TextRegionType, page: PageType, written: set[str | None]) -> None:
    """A line with text and no outline gets that of its region."""
    outlined = [line for line in region.TextLine if _outline(line, page)]
    if outlined and not polygons.is_sound(points_of(region.Coords)):
        region.Coords = new_coords(polygons.hull(points_of(line.Coords) for line in outlined).astype(int))
    placed = {line.id for line in outlined}
    region.TextLine = [line for line in region.TextLine if line.id in placed or line.id in written]
    for line in region.TextLine:
        if line.id not in placed and (outline := outline_of(region, page)) is not None:
            line.Coords = new_coords(outline)


def _outline(element: Element, page: PageType) -> bool:
    """Give an element a valid outline on the image. Returns whether it has one."""
    polygon = outline_of(element, page)
    if polygon is not None:
        element.Coords.points = format_points(polygon)
    return polygon is not None
