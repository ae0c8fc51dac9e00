"""Make what a method found fit for storing: whole pixels, each shape inside its parent, and rounded figures."""
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from . import affine, curves, polygons
from .records import Line, Page, Points, Region

_MARGIN = 2
"""Pixels round a region, so that it still holds its lines once all are rounded."""
_WHOLE_HEIGHT = 0.6
"""What is left of a line inside a border counts only if it is this thick, as a share of the whole line's thickness."""
_FEW_WORDS = 4
"""In line thicknesses: the length from which that rest counts although most of the line lies outside."""


def scan_outline(size: Sequence[int]) -> Points:
    """The outermost pixels of a scan of this width and height."""
    return polygons.rectangle(0, 0, size[0] - 1, size[1] - 1)


def orientation(angle: float) -> float:
    """An angle in the range and precision of PAGE's `@orientation`."""
    return round(affine.wrap(round(angle, 3)), 3) + 0.0


def rating(confidence: float | None) -> float | None:
    """A confidence in the range and precision of PAGE's `@conf`."""
    return None if confidence is None else round(min(1.0, max(0.0, float(confidence))), 3)


def within(regions: Sequence[Region], border: Points) -> list[Region]:
    """Leave out the lines and pictures that belong to what lies beyond a border."""
    room = polygons.repair(border)
    kept = []
    for region in regions:
        inside = region.with_lines(lambda line: line if _belongs(polygons.repair(line.polygon), room) else None)
        shape = polygons.repair(region.polygon)
        if inside.lines or (not region.lines and 2 * shape.intersection(room).area > shape.area):
            kept.append(inside)
    return kept


def _belongs(line: shapely.Polygon, room: shapely.Polygon) -> bool:
    if (inner := line.intersection(room)).area == 0:
        return False
    thickness, left = (2 * shape.area / shape.length for shape in (line, inner))
    return left > _WHOLE_HEIGHT * thickness and inner.area > min(line.area / 2, _FEW_WORDS * thickness**2)


def is_on_scan(points: Points, size: Sequence[int]) -> bool:
    """Whether all points lie on a scan of this width and height."""
    return bool(((points >= 0) & (points <= np.subtract(size, 1))).all())


def fit_outline(points: Points, room: Points, size: Sequence[int]) -> Points | None:
    """A polygon cut to the scan and to the outline of its parent. None if nothing is left."""
    cut = points if is_on_scan(points, size) else polygons.fit_polygon(points, scan_outline(size))
    return None if cut is None else polygons.fit_polygon(cut, room)


def fit_regions(regions: Sequence[Region], room: Points, page: Page) -> list[Region]:
    """The regions of which something is left in `room`. Text needs a line for that."""
    fitted = []
    for region in regions:
        if (outline := fit_outline(_around(region, _MARGIN), room, page.size)) is None:
            continue
        placed = replace(region, polygon=outline, confidence=rating(region.confidence))
        if region.cells:
            placed = placed.with_cells(_fit_cells(region.cells, outline, page))
        else:
            placed = replace(placed, lines=fit_lines(region.lines, outline, page))
        if placed.lines or not (region.lines or region.category == "text"):
            fitted.append(placed)
    return fitted


def _fit_cells(cells: Sequence[Region], room: Points, page: Page) -> Iterator[Region]:
    """Empty cells stay too. They get no margin, by which they would overlap."""
    for cell in cells:
        if (outline := fit_outline(_around(cell, 0), room, page.size)) is not None:
            lines = fit_lines(cell.lines, outline, page)
            yield replace(cell, polygon=outline, lines=lines, confidence=rating(cell.confidence))


def _around(region: Region, margin: float) -> Points:
    """An outline that holds a region and all its lines."""
    shape = polygons.repair(region.polygon)
    beyond = [line for line in (polygons.repair(line.polygon) for line in region.lines) if not shape.covers(line)]
    shape = polygons.join([shape, *beyond]) if beyond else shape
    return polygons.outline(shape.buffer(margin, join_style="mitre", mitre_limit=2).simplify(0.5))


def fit_lines(lines: Sequence[Line], room: Points, page: Page) -> tuple[Line, ...]:
    """The lines of which more than a speck is left in `room`."""
    return tuple(replace(line, polygon=outline, baseline=fit_baseline(line.baseline, outline, page.angle or 0),
                         confidence=rating(line.confidence))
                 for line in lines if (outline := fit_outline(line.polygon, room, page.size)) is not None
                 and np.ptp(outline, axis=0).max() > polygons.SHORTEST_BASELINE + 2)


def fit_baseline(baseline: Points | None, outline: Points, angle: float) -> Points | None:
    """A baseline inside its outline, on a page with this orientation. None if the outline is too small for one."""
    fitted = None if baseline is None else polygons.fit_baseline(baseline, outline)
    return None if fitted is None else _off_the_diagonal(fitted, outline, affine.rotation(angle))


def _off_the_diagonal(baseline: Points, outline: Points, turn: np.ndarray) -> Points:
    """Tilt a baseline that rises at just 45 degrees by a few pixels at each end, if its outline has room.

    ocrd-kraken-recognize takes dx + dy for the length, and replaces a baseline for which that is nearly 0.
    """
    def total(curve: Points) -> float:
        return float(np.diff(affine.apply(turn, curve[[0, -1]]), axis=0).sum())

    if abs(total(baseline)) >= 4 or curves.length(baseline) < 20:
        return baseline
    curve = affine.apply(turn, baseline)
    along = curves.arc_lengths(curve)
    for wanted in np.copysign(5, total(baseline)) * np.array([1, -1]):
        tilted = affine.apply(turn.T, curve + (wanted - total(baseline)) / 2 * (along[:, None] / along[-1] - 0.5))
        if (fitted := polygons.fit_baseline(tilted, outline)) is not None and abs(total(fitted)) > 2:
            return fitted
    return baseline
