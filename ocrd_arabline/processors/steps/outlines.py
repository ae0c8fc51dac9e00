"""Derive the polygons of lines from their baselines, which stay as they are."""
import shapely

from ...geometry import polygons
from ...geometry.records import Points
from ...page.elements import (
    LOG,
    Element,
    baseline_of,
    child_regions,
    format_points,
    image_outline,
    new_coords,
    points_of,
    text_regions,
)
from ...segment import outline
from ..pixels import Pixels
from .baseline import upright


def outline_baselines(pixels: Pixels, replace: bool) -> None:
    """Give a polygon to each line with a baseline that lacks one, or to all. Parents grow where they would cut it."""
    page = pixels.page
    given = [(line, baseline) for region in text_regions(page) for line in region.TextLine
             if (replace or polygons.repair(points_of(line.Coords)).is_empty)
             and (baseline := baseline_of(line)) is not None]
    if not given:
        if replace:
            LOG.warning("%s: there are no baselines to derive polygons from", page.imageFilename)
        return
    baselines = upright(pixels, [baseline for _, baseline in given])
    for (line, baseline), polygon in zip(given, outline.outline_baselines(pixels.sheet, baselines), strict=True):
        parts = [shapely.LineString(baseline).buffer(3, quad_segs=1)]
        parts += [polygons.repair(points_of(word.Coords)).buffer(1, join_style="bevel") for word in line.Word]
        if (fitted := _around(polygon, parts, page)) is not None:
            line.Coords, line.AlternativeImage = new_coords(fitted), []
    _grow(page, page, {id(line) for line, _ in given})


def _around(polygon: Points, parts: list[shapely.Polygon], page: Element) -> Points | None:
    """A polygon on the scan that also holds some further shapes."""
    whole = polygons.outline(polygons.join([polygons.repair(polygon), *parts]))
    return polygons.fit_polygon(whole, image_outline(page))


def _grow(parent: Element, page: Element, changed: set[int]) -> None:
    """Enlarge the regions in `parent`, and then its own outline, to hold the changed elements."""
    for region in child_regions(parent):
        _grow(region, page, changed)
    bounds = page.Border if parent is page else parent
    children = [child for child in (*child_regions(parent), *getattr(parent, "TextLine", ())) if id(child) in changed]
    if not bounds or not children:
        return
    points = points_of(bounds.Coords)
    room = polygons.repair(points)
    shapes = [polygons.repair(points_of(child.Coords)) for child in children]
    outside = [shape.buffer(2, join_style="bevel") for shape in shapes if not room.covers(shape)]
    if outside and (grown := _around(points, outside, page)) is not None:
        bounds.Coords = bounds.Coords or new_coords(grown)
        bounds.Coords.points = format_points(grown)
        parent.AlternativeImage = [image for image in parent.AlternativeImage
                                   if parent is page and "cropped" not in (image.comments or "")]
        changed.add(id(parent))
