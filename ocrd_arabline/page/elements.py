"""Points, parents and derived images of PAGE elements."""
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from ocrd_models.ocrd_page_generateds import (
    AlternativeImageType,
    CoordsType,
    GlyphType,
    PageType,
    TextLineType,
    TextRegionType,
)

from ..errors import LOG as LOG
from ..geometry import placing, polygons
from ..geometry.ids import free_ids as free_ids
from ..geometry.records import Points
from .kinds import ELEMENTS
from .values import features, parse_points

Element: TypeAlias = Any
"""A page, region, line or word of OCR-D's PAGE model, which has no common base class for them."""

REGION_KINDS = tuple(ELEMENTS.values())


def points_of(coords: Element | None) -> Points:
    """The points of a Coords or Baseline; none if it is missing or unreadable."""
    return parse_points(coords and coords.points)


def format_points(points: Points) -> str:
    """Points in PAGE's notation, which has them whole and not negative."""
    return " ".join(f"{x},{y}" for x, y in np.round(points).clip(0).astype(int).tolist())


def new_coords(polygon: Points, confidence: float | None = None) -> CoordsType:
    """The Coords of a fitted polygon."""
    return CoordsType(points=format_points(polygon), conf=placing.rating(confidence))


def image_outline(page: PageType) -> Points:
    """The outermost pixels of the scan."""
    return placing.scan_outline((page.imageWidth, page.imageHeight))


def outline_of(element: Element, page: PageType) -> Points | None:
    """The sound outline, on the scan, of a Border, region, line or word. None if it encloses nothing.

    An outline that crosses itself is mended in the document too, or nothing could validly lie inside it.
    """
    name = getattr(element, "id", "Border")
    points, intact = _judged(element.Coords and element.Coords.points)
    if intact and _is_on_scan(points, page):
        return points.astype(int)
    if len(points) == 2:
        points = polygons.rectangle(*points.min(0), *points.max(0))
    fitted = polygons.fit_polygon(points, image_outline(page))
    if fitted is None:
        LOG.warning("%s: passing over %s, whose outline encloses nothing on the page", page.imageFilename, name)
    elif not intact:
        LOG.warning("%s: mended the broken outline of %s", page.imageFilename, name)
        element.Coords.points = format_points(fitted)
    return fitted


@lru_cache(maxsize=1024)
def _judged(text: str | None) -> tuple[Points, bool]:
    """Points, and whether they are a valid polygon. Every step asks for the same ones."""
    points = parse_points(text)
    return points, len(points) > 3 and polygons.is_sound(points)


def _is_on_scan(points: Points, page: PageType) -> bool:
    return bool(((points >= 0) & (points <= (page.imageWidth - 1, page.imageHeight - 1))).all())


def mend_outlines(page: PageType) -> None:
    """Mend each outline that crosses itself or is a box of two corners, and name those that enclose nothing."""
    for element in (page.Border, *descendants(page)):
        # A line that has only a baseline gets its outline from that.
        awaits_one = isinstance(element, TextLineType) and element.Baseline and len(points_of(element.Coords)) < 2
        if element and not awaits_one and not isinstance(element, GlyphType):
            outline_of(element, page)


def child_regions(parent: Element) -> list[Element]:
    """The regions directly in a page or region."""
    return [region for kind in REGION_KINDS for region in getattr(parent, kind, ())]


def all_regions(parent: Element) -> list[Element]:
    """The regions in a page or region at any depth, parents first."""
    return [region for child in child_regions(parent) for region in (child, *all_regions(child))]


def text_regions(parent: Element) -> list[TextRegionType]:
    """The text regions at any depth, table cells included."""
    return [region for region in all_regions(parent) if isinstance(region, TextRegionType)]


def baseline_of(line: TextLineType) -> Points | None:
    """The baseline of a line without repeated points, or None if it has no usable one."""
    points = polygons.without_repeats(points_of(line.Baseline))
    return points if len(points) > 1 else None


def descendants(element: Element) -> Iterator[Element]:
    """The regions, lines, words and glyphs in an element."""
    for kind in (*REGION_KINDS, "TextLine", "Word", "Glyph"):
        for child in getattr(element, kind, ()):
            yield child
            yield from descendants(child)


def features_of(image: AlternativeImageType) -> list[str]:
    """What was done to a derived image, in order."""
    return list(features(image.comments))


def drop_images(element: Element, unwanted: frozenset[str] | set[str]) -> None:
    """Forget an element's derived images that have any of these features. Their files stay."""
    element.AlternativeImage = [image for image in element.AlternativeImage if unwanted.isdisjoint(features_of(image))]
