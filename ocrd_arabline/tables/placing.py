"""Puts new regions among a page's others, in place of the lines that they took."""
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
import shapely

from ..geometry import affine, polygons
from ..geometry.records import Line, Region
from .cells import table_of
from .finding import Find
from .paragraphs import block_of, paragraphs_of
from .pieces import ASIDE, text_rows
from .plane import Plane
from .verdict import doubt_about

_SURE, _UNSURE = 0.97, 0.5
_MAIN = ("paragraph", "heading")


def without(region: Region, taken: Collection[Line]) -> list[Region | None]:
    """What is left of a region, with None where lines were taken."""
    if not any(line in taken for line in region.lines):
        return [region]
    return [None if gone else block_of(list(lines), region)
            for gone, lines in groupby(region.lines, lambda line: line in taken)]


def _instead(regions: Sequence[Region], new: Sequence[Region], taken: Collection[Line], plane: Plane) -> list[Region]:
    """The regions with new ones where the first line was taken from the main text, or else after what is above."""
    kept: list[Region] = []
    place = None
    for region in regions:
        for rest in without(region, taken):
            if rest is not None:
                kept.append(rest)
            elif place is None and region.kind in _MAIN:
                place = len(kept)
    if place is None:
        top = min(plane.enter(region.polygon)[:, 1].mean() for region in new)
        main = [index for index, region in enumerate(kept) if region.lines and region.kind in _MAIN]
        above = [index for index in main if plane.enter(kept[index].polygon)[:, 1].mean() < top]
        heads = [index for index, region in enumerate(kept) if region.kind in ("header", "page-number")
                 and plane.enter(region.polygon)[:, 1].mean() < top]
        place = above[-1] + 1 if above else main[0] if main else max(heads, default=-1) + 1
    return [*kept[:place], *new, *kept[place:]]


def _is_part(region: Region, table: shapely.Polygon, height: float) -> bool:
    """Whether a region without lines is one of a table's rules or leaders, or its shading."""
    shape = polygons.repair(region.polygon)
    if region.category == "separator":
        return shape.intersection(table.buffer(0.6 * height)).area > 0.6 * shape.area
    return shape.intersection(table).area > 0.6 * max(shape.area, table.area)


def _with_caption(regions: list[Region], table: Region, plane: Plane) -> list[Region]:
    """A note that stands like a turned table, just above it, is its caption."""
    (left, top), (right, _) = (extreme(plane.enter(table.polygon), axis=0) for extreme in (np.min, np.max))
    for region in regions:
        if region.kind in ASIDE and region.orientation is not None and len(region.lines) <= 2:
            x, y = plane.enter(region.polygon).mean(0)
            if abs(affine.wrap(region.orientation + plane.heading)) < 10 and left < x < right and top - 3 < y < top:
                rest = [other for other in regions if other is not region]
                at = rest.index(table)
                return [*rest[:at], replace(region, kind="caption"), *rest[at:]]
    return regions


def _may_be_table(find: Find) -> bool:
    """Whether the layout saw a table where there are columns, but no grid to be sure of."""
    return find.kind == "other" and min(find.grid.shape) > 1


def _dissolved(find: Find) -> list[Region]:
    """The text of a grid that is no table: row by row, or else as paragraphs."""
    pieces = find.grid.pieces
    home = next(piece.home for piece in pieces if piece.home is not None)
    model = replace(home, category="text", kind="paragraph", structure=None)
    across = list(dict.fromkeys(piece.line for row in text_rows(pieces) for piece in row))
    if find.kind == "verse":
        return [replace(block_of(across, model), structure="verse")]
    if _may_be_table(find):
        return [replace(block_of(across, model), confidence=_UNSURE)]
    return paragraphs_of(list(dict.fromkeys(piece.line for piece in pieces)), find.plane, model)


def with_finds(regions: list[Region], finds: Sequence[Find], main: Plane) -> tuple[list[Region], list[str]]:
    """The regions with the grids that were found, and the doubts about those. `main` is the plane of the page."""
    doubts = []
    for find in finds:
        taken = {*(piece.line for piece in find.grid.pieces), *find.emptied}
        if find.kind != "table":
            if _may_be_table(find):
                doubts.append("some text may be a table, but it has no clear grid")
            regions = _instead(regions, _dissolved(find), taken, main)
            continue
        turned = abs(affine.wrap(find.plane.heading - main.heading)) > 45
        doubt = doubt_about(find.grid)
        doubts += [doubt] if doubt else []
        table = table_of(find.grid, find.plane, affine.wrap(-find.plane.heading) if turned else None,
                         _UNSURE if doubt else _SURE)
        room = polygons.repair(table.polygon)
        regions = [region for region in regions if region.lines or not _is_part(region, room, find.plane.height)]
        regions = _instead(regions, [table], taken, main)
        if turned:
            regions = _with_caption(regions, table, find.plane)
    return regions, doubts
