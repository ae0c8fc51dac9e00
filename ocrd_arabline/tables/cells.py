"""From a grid to a table's region, with its lines cut to their cells."""
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from ..geometry import curves, polygons
from ..geometry.records import Cell, Line, Points, Region
from .grid import Grid
from .pieces import Piece, text_rows
from .plane import Plane
from .strips import course_of

_MARGIN = 0.14  # heights beside the ink; the dots of a leader start farther away
_FAR = 50


def _room(grid: Grid, cell: Cell, outline: Points) -> shapely.Polygon:
    """Where a cell's lines may reach. Tails may hang over a border between rows that is not drawn."""
    room, half = outline.copy(), len(outline) // 2
    room[:half, 1] -= 0 if grid.rows[cell.row].is_rule else _FAR
    room[half:, 1] += 0 if grid.rows[cell.row + cell.row_span].is_rule else _FAR
    return polygons.repair(room)


def line_of(pieces: Sequence[Piece], plane: Plane, room: shapely.Polygon | None = None) -> Line:
    """One line for neighbouring pieces of a row, cut to their ink and, as far as that allows, to a room."""
    first = max(pieces, key=lambda piece: piece.width)
    shapes, points = [], []
    for line in dict.fromkeys(piece.line for piece in pieces):
        own = [piece for piece in pieces if piece.line is line]
        left, right, y = own[0].left - _MARGIN, own[-1].right + _MARGIN, own[0].y
        shape = polygons.repair(plane.enter(line.polygon))
        shapes.append(shape.intersection(shapely.box(left, y - _FAR, right, y + _FAR)))
        if line.baseline is not None:
            points.append(_stretch(plane.enter(line.baseline), left + _MARGIN / 2, right - _MARGIN / 2))
    for a, b in zip(pieces, pieces[1:], strict=False):
        if a.line is not b.line:
            shapes.append(shapely.Polygon([(a.right - 0.1, a.y - 0.55), (b.left + 0.1, b.y - 0.55),
                                           (b.left + 0.1, b.y + 0.2), (a.right - 0.1, a.y + 0.2)]).convex_hull)
    shape = shapely.union_all(shapes)
    if room is not None and (inner := shape.intersection(room)).area > 0.6 * shape.area:
        shape = inner
    # Joining is done in pixels, for which its bridges are made.
    whole = polygons.join([shapely.transform(shape, plane.leave)])
    if whole.is_empty:
        return first.line
    baseline = first.line.baseline
    if points and first.upright:
        course = np.vstack(points)
        baseline = plane.leave(course[np.argsort(course[:, 0], kind="stable")])[::-1 if plane.right_to_left else 1]
    return replace(first.line, polygon=polygons.outline(whole), baseline=baseline)


def _stretch(baseline: Points, left: float, right: float) -> Points:
    """A baseline from one x to another."""
    baseline = baseline[np.argsort(baseline[:, 0], kind="stable")]
    xs = np.array([left, *baseline[(left + 0.2 < baseline[:, 0]) & (baseline[:, 0] < right - 0.2), 0], right])
    return np.column_stack([xs, np.interp(xs, *baseline.T)])


def _lines(pieces: Sequence[Piece], plane: Plane, room: shapely.Polygon) -> list[Line]:
    """A cell's lines. Those that are turned, as in a narrow heading, come in their own order."""
    turned = [piece.line for piece in pieces if not piece.upright]
    turned.sort(key=lambda line: float(course_of(line)[0] @ curves.normals(course_of(line))[0]))
    return [*(line_of(row, plane, room) for row in text_rows([piece for piece in pieces if piece.upright])), *turned]


def table_of(grid: Grid, plane: Plane, orientation: float | None, confidence: float) -> Region:
    """The region of a grid, on the sheet."""
    cells = []
    for cell, pieces in grid.cells.items():
        outline = grid.outline(cell)
        lines = _lines(pieces, plane, _room(grid, cell, outline)) if pieces else []
        shape = polygons.join(map(polygons.repair, [plane.leave(outline), *(line.polygon for line in lines)]))
        around = plane.leave(outline) if shape.is_empty else polygons.outline(shape)
        cells.append(Region(around, tuple(lines), orientation=orientation, cell=cell))
    return Region(polygons.hull(cell.polygon for cell in cells), tuple(line for cell in cells for line in cell.lines),
                  orientation=orientation, category="table", confidence=confidence, cells=tuple(cells))
