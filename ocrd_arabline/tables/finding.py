"""Finds the tables that stand upright in one plane."""
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from ..geometry import polygons
from ..geometry.records import Line, Region, Sheet
from .aligned import aligned_blocks, ruled_round
from .grid import Box, Grid, box_of, grid_of
from .picture import Picture, picture_of
from .pieces import ASIDE, GAP, Piece, pieces_of
from .plane import Plane, levelled
from .ruled import inside, ruled_boxes
from .strays import strays_in, unread_share
from .strips import HEIGHT, Strip, writing
from .verdict import NUMBER, Kind, kind_of

_SHORT = 3.6  # heights; nearly every table has a column of entries that are shorter
_FLUSH, _NEAR = 0.3, 7  # heights, along and across the lines
_FEWEST = 3
_MOST_UNREAD = 0.25  # of the ink; more than a stamp leaves


@dataclass(frozen=True, eq=False)
class Find:
    """A grid and what it holds. `emptied` are the lines in it that hold only rules or leader dots."""

    grid: Grid
    kind: Kind
    plane: Plane
    emptied: tuple[Line, ...] = ()


def may_have_table(regions: Sequence[Region], strips: Mapping[Line, Strip], plane: Plane) -> bool:
    """A quick look that spares most pages the search: for short entries under one another, leaders or a lattice."""
    boxes, limits, leaders = [], [], 0
    for region in regions:
        for strip in (strips[line] for line in region.lines if plane.holds(strips[line])):
            if region.category == "table":
                return True
            runs, led = writing(strip)
            leaders += led
            if len(runs):
                wide = np.flatnonzero(runs[1:, 0] - runs[:-1, 1] >= GAP * HEIGHT)
                ends = np.column_stack([runs[np.append(0, wide + 1), 0], runs[np.append(wide, -1), 1] - 1])
                boxes.append(strip.path[ends])
                # Halves of verses and notes are short too.
                plain = region.structure != "verse" and (region.kind not in ASIDE or region.orientation is not None)
                limits += [_SHORT if plain else NUMBER] * len(ends)
    if leaders >= 2:
        return True
    if not boxes:
        return False
    ends = plane.enter(np.vstack(boxes))
    left, right, y = ends[..., 0].min(1), ends[..., 0].max(1), ends[..., 1].mean(1)
    short = np.flatnonzero(right - left < limits)
    beside = short[(np.abs(y[short, None] - y) < 0.7).sum(1) > 1]
    stacked = np.any([np.abs(x[beside, None] - x[beside]) < _FLUSH for x in (left, right, (left + right) / 2)], axis=0)
    stacked &= np.abs(y[beside, None] - y[beside]) < _NEAR
    return bool((stacked.sum(1) >= _FEWEST).any()) or _has_lattice(regions, plane, y)


def _has_lattice(regions: Sequence[Region], plane: Plane, ys: np.ndarray) -> bool:
    """Whether several of the page's level rules run between lines that stand side by side."""
    rules = [plane.enter(region.polygon) for region in regions if region.category == "separator"]
    levels = np.array([rule[:, 1].mean() for rule in rules if np.ptp(rule[:, 0]) > 4 * np.ptp(rule[:, 1])])
    paired = np.sort(ys)[1:][np.diff(np.sort(ys)) < 0.3]
    return len(levels) >= 2 and len(set(np.searchsorted(np.sort(levels), paired))) >= _FEWEST


def _doubles(strips: Mapping[Line, Strip], lines: Sequence[Line], plane: Plane) -> list[Line]:
    """Turned lines that lie on upright ones: a number may be found twice, once on its side."""
    turned = [line for line in lines if not plane.holds(strips[line])]
    if not turned:
        return []
    tree = shapely.STRtree([polygons.repair(line.polygon) for line in lines if plane.holds(strips[line])])
    shapes = (polygons.repair(line.polygon) for line in turned)
    return [line for line, shape in zip(turned, shapes, strict=True)
            if shapely.area(shapely.intersection(tree.geometries[tree.query(shape)], shape)).sum() > 0.4 * shape.area]


class _Search:
    """The pieces of a page, of which each table takes its own."""

    def __init__(self, picture: Picture, regions: Sequence[Region], strips: Mapping[Line, Strip]) -> None:
        self.picture = picture
        self.lines = [line for region in regions for line in region.lines]
        own = {line: pieces_of(picture, strips[line], region) for region in regions for line in region.lines}
        own |= {line: [] for line in _doubles(strips, list(own), picture.plane)}
        self.free = [piece for pieces in own.values() for piece in pieces]
        self.blank = [line for line, pieces in own.items() if not pieces]

    def leaders_in(self, box: Box) -> np.ndarray:
        """Those that start in a box."""
        start, _, y = self.picture.leaders.T
        return self.picture.leaders[(box[0] < start) & (start < box[2]) & (box[1] < y) & (y < box[3])]

    def judge(self, pieces: Sequence[Piece], box: Box) -> Find:
        """What some pieces make. A table is completed with the writing that has no line."""
        grid = grid_of(pieces, box, self.picture)
        led = len(self.leaders_in(box)) >= max(2, 0.3 * grid.shape[0])
        if (kind := kind_of(grid, led)) != "table":
            return Find(grid, kind, self.picture.plane)
        strays = strays_in(box, self.picture, self.lines, pieces)
        if unread_share(box, self.picture, [*self.lines, *(piece.line for piece in strays)]) > _MOST_UNREAD:
            return Find(grid, "other", self.picture.plane)
        if strays:
            grid = grid_of([*pieces, *strays], box, self.picture)
        middles = [self.picture.plane.enter(line.polygon).mean(0) for line in self.blank]
        emptied = tuple(line for line, (x, y) in zip(self.blank, middles, strict=True)
                        if box[0] < x < box[2] and box[1] < y < box[3])
        return Find(grid, kind, self.picture.plane, emptied)

    def whole(self, pieces: Sequence[Piece]) -> list[Piece]:
        """The pieces with the rest of their lines."""
        lines = {piece.line for piece in pieces}
        return [piece for piece in self.free if piece.line in lines]

    def take(self, find: Find) -> Find:
        """Keep a find's lines from other tables."""
        lines = {piece.line for piece in find.grid.pieces}
        self.free = [piece for piece in self.free if piece.line not in lines]
        return find


def _halves(search: _Search, find: Find) -> list[list[Piece]]:
    """The columns of a contents page or index that is set in two or more, each of titles and numbers."""
    grid = find.grid
    height, width = grid.shape
    if width < 4 or width % 2 or height < 4 or sum(border.is_rule for border in grid.rows[1:-1]) > 1:
        return []
    widths = np.array([np.median([piece.width for piece in grid.column(index)] or [0]) for index in range(width)])
    if (widths[1::2] > NUMBER).any() or (widths[::2] < 1.5 * widths[1::2]).any():
        return []
    walls = [border.is_rule for border in grid.columns[1:-1]]
    pairs = [[piece for cell, own in grid.cells.items() if cell.column // 2 == index for piece in own]
             for index in range(width // 2)]
    homes = [{piece.home for piece in own if piece.hinted} for own in pairs]
    apart = all(homes) and not any(a & b for a, b in pairwise(homes))
    led = all(len(search.leaders_in(box_of(own))) >= 2 for own in pairs if own)
    return pairs if all(pairs) and not any(walls[::2]) and (led or apart or all(walls[1::2])) else []


def find_grids(sheet: Sheet, regions: Sequence[Region], strips: Mapping[Line, Strip], plane: Plane) -> Iterator[Find]:
    """The tables of a plane, and then the grids of what the layout wrongly took for tables."""
    own = [strips[line] for region in regions for line in region.lines if plane.holds(strips[line])]
    plane = levelled(plane, own)
    search = _Search(picture_of(sheet, plane, [strip.line for strip in own]), regions, strips)

    def tables(pieces: list[Piece], box: Box) -> list[Find]:
        if sum(piece.upright for piece in pieces) <= max(3, len(pieces) / 2):
            return []
        find = search.judge(pieces, box)
        if find.kind != "table":
            return []
        halves = [search.judge(half, box_of(half)) for half in _halves(search, find)]
        are_tables = halves and all(half.kind == "table" for half in halves)
        return [search.take(part) for part in (halves if are_tables else [find])]

    for box in ruled_boxes(search.picture, search.free):
        yield from tables(search.whole(inside(search.free, box)), box)
    for block in list(aligned_blocks(search.free)):
        if pieces := search.whole(block):
            yield from tables(pieces, ruled_round(box_of(pieces), search.picture))
    for region in regions:
        pieces = [piece for piece in search.free if piece.home is region and piece.hinted]
        if 2 * sum(piece.upright for piece in pieces) > len(pieces):
            yield search.take(search.judge(pieces, box_of(pieces)))
