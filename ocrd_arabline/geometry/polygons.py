"""Closed outlines: mending them, and fitting them on the pixel grid inside their parent, as PAGE demands."""
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from . import curves
from .records import Points

SHORTEST_BASELINE = 5
"""Pixels. Kraken cannot read along a shorter one."""

# OCR-D's validator simplifies each polygon by 1 px, and then lets a child stand out of its parent by 1.5 px.
_SIMPLIFIED = 1.0
_SLACK = 1.4

_SLANTED = 0.25
"""A baseline that rises by more of its box's height leaves room in the corners for the next lines."""
_SPARE = 0.1
"""Of a line's height, since its tallest letters need not stand at its ends."""


def rectangle(left: float, top: float, right: float, bottom: float) -> Points:
    """The four corners of a box."""
    return np.array([[left, top], [right, top], [right, bottom], [left, bottom]], float)


def outline(shape: Polygon) -> Points:
    """The outer ring of a shape, without the repeated end point."""
    return shapely.get_coordinates(shape.exterior)[:-1]


def without_repeats(points: Points) -> Points:
    """Drop each point that equals the one before."""
    moved = (points[1:] != points[:-1]).any(1)
    return points if moved.all() else np.concatenate([points[:1], points[1:][moved]])


def is_sound(points: Points) -> bool:
    """Whether points enclose an area without crossing themselves."""
    return len(points) >= 3 and bool(np.isfinite(points).all()) and bool(shapely.is_valid(shapely.polygons(points)))


def repair(points: Points) -> Polygon:
    """One valid polygon around all that the points enclose. It is empty if they enclose nothing."""
    points = np.asarray(points, float).reshape(-1, 2)
    points = points[np.isfinite(points).all(1)]
    if len(points) < 3:
        return Polygon()
    shape = shapely.polygons(points)
    return shape if shape.is_valid else join([shapely.make_valid(shape)])


def join(shapes: Iterable[BaseGeometry]) -> Polygon:
    """The union of shapes as one polygon without holes. Narrow bridges tie separate pieces together."""
    pieces = _pieces(shapely.union_all(_pieces(list(shapes))))
    whole = pieces.pop(0) if pieces else Polygon()
    while pieces:
        nearest = pieces.pop(int(np.argmin(shapely.distance(whole, pieces))))
        ends = shapely.multipoints(shapely.get_coordinates(shapely.shortest_line(whole, nearest)))
        bridge = ends.buffer(2, quad_segs=1).convex_hull
        whole = _largest(shapely.union_all([whole, bridge, nearest]))
    return _largest(whole)


def hull(polygons: Iterable[Points], margin: float = 0) -> Points:
    """The convex outline of several polygons, `margin` pixels away from them."""
    shape = shapely.multipoints(np.vstack(list(polygons))).convex_hull
    if margin or not isinstance(shape, Polygon):
        shape = shape.buffer(margin or 1, cap_style="square", join_style="mitre", mitre_limit=2)
    return outline(shape)


def band(curve: Points, above: float, below: float) -> Points:
    """The outline of a strip along a baseline, reaching so many pixels up and down the letters."""
    down = curves.normals(curve)
    return outline(repair(np.vstack([curve - above * down, (curve + below * down)[::-1]])))


def tightened(polygon: Points, baseline: Points | None) -> Points:
    """The part of a level box that is its line's, if that runs at a slant. Any other outline comes back as it is.

    Such a box, as ALTO files give them, also holds parts of the neighbours. The line touches its top at one end and
    its bottom at the other, which tells how far the writing reaches above and below the baseline.
    """
    if baseline is None or len(polygon) not in (4, 5):
        return polygon
    (left, top), (right, bottom) = polygon.min(0), polygon.max(0)
    is_box = np.isin(polygon[:, 0], (left, right)).all() and np.isin(polygon[:, 1], (top, bottom)).all()
    run, rise = np.ptp(baseline, axis=0)
    above, below = baseline[:, 1].min() - top, bottom - baseline[:, 1].max()
    if not is_box or not _SLANTED * (bottom - top) < rise < run or above <= 0 or below < 0:
        return polygon
    spare = _SPARE * (above + below)
    course = curves.extend(without_repeats(baseline), right - left, right - left)
    strip = repair(band(course, above + spare, below + spare)).intersection(repair(polygon))
    return polygon if strip.is_empty else outline(_largest(strip))


def fit_polygon(points: Points, parent: Points) -> Points | None:
    """A polygon of whole pixels, valid, of four points or more, and inside `parent`. None if nothing is left."""
    room, tolerated = _room(np.asarray(parent, float).tobytes())
    rounded = without_repeats(np.round(points))
    if len(rounded) > 2 and np.isfinite(rounded).all():
        shape = shapely.polygons(rounded)
        if shape.is_valid and room.covers(shape) and _stays_in(shape, tolerated):
            return _four_points(rounded)
    shape = repair(points)
    for inset in (0, 1, 2, 4):
        inner = shape.intersection(room.buffer(-inset, join_style="mitre") if inset else room)
        fitted = _largest(shapely.set_precision(_largest(inner), 1))
        if fitted.is_empty:
            return None
        if _stays_in(fitted, tolerated):
            return _four_points(outline(fitted))
    return None


def grown(parent: Points, children: Iterable[Points], scan: Points) -> Points | None:
    """An outline on the `scan` that also holds the children that stick out of it. None if none does."""
    room, tolerated = _room(np.asarray(parent, float).tobytes())
    outside = [shape.buffer(2, join_style="bevel") for shape in map(repair, children)
               if not shape.is_empty and not tolerated.covers(shape)]
    return fit_polygon(outline(join([room, *outside])), scan) if outside else None


@lru_cache(maxsize=2)
def _room(parent: bytes) -> tuple[Polygon, Polygon]:
    """A parent's shape, and what the validator takes to be inside it. Its children come one after another."""
    room = repair(np.frombuffer(parent))
    tolerated = room.simplify(_SIMPLIFIED).buffer(_SLACK, quad_segs=2)
    shapely.prepare([room, tolerated])
    return room, tolerated


def fit_baseline(baseline: Points, polygon: Points) -> Points | None:
    """A baseline of whole pixels inside `polygon`, in the same direction, with no point repeated.

    Ends that stick out are cut off, and other stretches are moved in. None if under `SHORTEST_BASELINE` is left.
    """
    shape = repair(polygon)
    baseline = without_repeats(baseline[np.isfinite(baseline).all(1)])
    if shape.is_empty or len(baseline) < 2:
        return None
    simplified = shape.simplify(_SIMPLIFIED)
    for curve in _baseline_candidates(baseline, shape):
        rounded = without_repeats(np.round(curve))
        if np.hypot(*(rounded[-1] - rounded[0])) < SHORTEST_BASELINE or not shape.covers(path := LineString(rounded)):
            continue
        if simplified.covers(path) or simplified.buffer(_SLACK).covers(path):
            return rounded.astype(int)
    return None


def _baseline_candidates(baseline: Points, shape: Polygon) -> Iterable[Points]:
    """Ever more altered versions of a baseline, the later ones surer to lie inside the shape."""
    yield baseline
    dense = curves.resample(baseline, 2)
    for inset in (1, 2, 0):
        inner = shape.buffer(-inset)
        if inner.is_empty:
            continue
        inside = np.flatnonzero(shapely.intersects_xy(shape, *dense.T))
        trimmed = dense[inside[0]:inside[-1] + 1] if 2 * len(inside) > len(dense) else dense
        moved = shapely.get_coordinates(shapely.shortest_line(inner, shapely.points(trimmed)))[::2]
        yield curves.simplify(moved, 0.7)
        yield curves.simplify(moved, 0.2)
        if len(moved) > 1 and inset == 2:
            yield from _longest_stretch(moved, shape.buffer(-1))
    centre = shapely.get_coordinates(shape.representative_point())[0]
    reach = curves.tangents(baseline).mean(0) * shape.length
    for inset in (1, 0):
        yield from _longest_stretch(np.array([centre - reach, centre + reach]), shape.buffer(-inset))


def _longest_stretch(curve: Points, shape: BaseGeometry) -> Iterable[Points]:
    """The longest part of a curve inside a shape, if there is one."""
    inside = shapely.get_parts(shapely.line_merge(LineString(curve).intersection(shape), directed=True))
    if len(inside):
        yield curves.simplify(shapely.get_coordinates(max(inside, key=lambda part: part.length)), 0.2)


def _pieces(shape: BaseGeometry | list[BaseGeometry]) -> list[Polygon]:
    """The parts that have an area, largest first."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    areas = shapely.area(parts)
    return [parts[i] for i in np.argsort(-areas, kind="stable") if areas[i] > 0]


def _largest(shape: BaseGeometry) -> Polygon:
    pieces = _pieces(shape)
    return Polygon(pieces[0].exterior) if pieces else Polygon()


def _stays_in(shape: Polygon, tolerated: Polygon) -> bool:
    simplified = shape.simplify(_SIMPLIFIED)
    return simplified.is_valid and tolerated.covers(simplified)


def _four_points(points: Points) -> Points:
    """A triangle is closed explicitly, which gives it the four points that the validator counts."""
    return (points if len(points) > 3 else np.vstack([points, points[:1]])).astype(int)
