"""Lay a page's regions side by side, in reading order, with sound outlines and ids.

Kraken and eScriptorium read only the lines of top-level regions, and take them in the order of the file.
"""
import math
import re
from collections.abc import Iterator

from ocrd_models.ocrd_page_generateds import PageType, TextRegionType

from ...geometry import polygons
from ...page import reading_order
from ...page.elements import (
    REGION_KINDS,
    Element,
    child_regions,
    descendants,
    format_points,
    free_ids,
    new_coords,
    outline_of,
    points_of,
)

_ID = re.compile(r"[^\W\d][\w.-]*")


def flatten(page: PageType) -> None:
    """Rearrange a page in place. Elements that enclose nothing are left out, with a warning."""
    named = page.get_AllRegions(order="reading-order-only") if page.ReadingOrder else []
    ranks = {id(region): rank for rank, region in enumerate(named)}
    regions = [region for _, region in sorted(_ranked(page, math.inf, ranks), key=lambda pair: pair[0])]
    for parent in (page, *regions):
        for kind in REGION_KINDS:
            if hasattr(parent, kind):
                setattr(parent, kind, [])
    for region in regions:
        if isinstance(region, TextRegionType):
            region.TextLine = [line for line in region.TextLine if _outline(line, page)]
            if region.TextLine and not polygons.is_sound(points_of(region.Coords)):
                around = polygons.hull(points_of(line.Coords) for line in region.TextLine)
                region.Coords = new_coords(around.astype(int))
        if _outline(region, page):
            getattr(page, type(region).__name__.removesuffix("Type")).append(region)
    taken = _mend_ids(page)
    page.ReadingOrder = None
    reading_order.append(page, [region.id for region in page.TextRegion], taken)
    reading_order.prune(page)


def _ranked(parent: Element, rank: float, ranks: dict[int, int]) -> Iterator[tuple[float, Element]]:
    """All regions with their place in the reading order. One that is not named there stands where its parent does."""
    for region in child_regions(parent):
        yield ranks.get(id(region), rank), region
        yield from _ranked(region, ranks.get(id(region), rank), ranks)


def _outline(element: Element, page: PageType) -> bool:
    """Give an element a valid outline on the image. Returns whether it has one."""
    polygon = outline_of(element, page)
    if polygon is not None:
        element.Coords.points = format_points(polygon)
    return polygon is not None


def _mend_ids(page: PageType) -> set[str]:
    """Rename what XML does not take as an id, or what has the id of something else. Returns all ids."""
    taken = {element.id for element in descendants(page)}
    fresh = free_ids("element", taken)
    seen = set()
    for element in descendants(page):
        if element.id in seen or not _ID.fullmatch(element.id):
            element.id = next(fresh)
        seen.add(element.id)
    return taken
