"""A page as one list of lines, each with the region that holds it. Edits change the list, and the page is rebuilt."""
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, groupby

import numpy as np

from ...errors import InputError
from ...geometry import placing, polygons
from ...geometry.records import Line, Page, Points, Region

_MARGIN = 0.12  # of a line's thickness: the room between a region's outline and its lines
_SLACK = 2  # pixels, so that a shape still holds its children after rounding


@dataclass(frozen=True, eq=False)
class Place:
    """A line and its holder. Neighbours with the very same `region` end up in one region."""

    line: Line
    region: Region
    table: Region | None = None
    """The table of which `region` is a cell."""


def places_of(page: Page) -> list[Place]:
    """All lines in reading order."""
    return [Place(line, holder, region if region.cells else None)
            for region in page.regions for holder in region.cells or [region] for line in holder.lines]


def chosen(places: Sequence[Place], ids: Collection[str]) -> list[Place]:
    """The places of some lines, in reading order."""
    if not ids:
        raise InputError("Select a line first.")
    found = [place for place in places if place.line.id in ids]
    if len(found) < len(set(ids)):
        raise InputError("That line is no longer on the page.")
    return found


def runs(places: Sequence[Place]) -> list[list[Place]]:
    """The list, cut wherever the region changes."""
    return [list(run) for _, run in groupby(places, lambda place: place.region)]


def is_whole(run: Sequence[Place]) -> bool:
    """Whether a run has all the lines of a region that is no cell."""
    return run[0].table is None and len(run) == len(run[0].region.lines)


def another(region: Region) -> Region:
    """A new region of the same role."""
    return replace(region, id=None, lines=(), confidence=None, continuation=False, number=None, cell=None,
                   images=())


def held_by(region: Region, places: Sequence[Place], table: Region | None = None) -> list[Place]:
    """The same lines in another region."""
    return [Place(place.line, region, table) for place in places]


def free_ids(page: Page, stem: str) -> Iterator[str]:
    """Numbered ids that nothing on the page has."""
    taken = {part.id for part in page.parts} | {line.id for line in page.lines}
    return (name for number in count(1) if (name := f"{stem}{number:04}") not in taken)


def rebuilt(page: Page, places: Sequence[Place]) -> Page:
    """The page with these lines. Regions that have lost all their lines go.

    A line may stick out of its cell or of the Border: merging the record into its document widens those.
    """
    fresh, used, regions = free_ids(page, "region"), set(), []
    for run in runs(places):
        holder = run[0].table or run[0].region
        if run[0].table is None:
            region = another(holder) if holder.id in used else holder
            regions.append(_filled(replace(region, id=region.id or next(fresh)), run, page))
        elif holder.id not in used:  # a table is never cut in two
            regions.append(_table(holder, [place for place in places if place.table is holder], page))
        used.add(holder.id)
    return replace(page, regions=(*regions, *(region for region in page.regions if not region.lines)))


def _filled(region: Region, run: Sequence[Place], page: Page) -> Region:
    """A region keeps its outline, which a person may have drawn, as long as it keeps its lines."""
    lines = tuple(place.line for place in run)
    outlines = [line.polygon for line in lines if len(line.polygon) > 2]
    if {line.id for line in lines} == {line.id for line in region.lines} or region.cell or not outlines:
        return replace(region, lines=lines)
    return replace(region, lines=lines, polygon=_around(outlines, page), confidence=None)


def _table(table: Region, places: Sequence[Place], page: Page) -> Region:
    """In a grid, cells keep their order, and stay when they are empty."""
    filled = dict.fromkeys(place.region for place in places)
    order = table.cells if all(cell.cell for cell in table.cells) else filled
    return table.with_cells([_filled(cell, [place for place in places if place.region is cell], page)
                             for cell in order])


def _around(outlines: Sequence[Points], page: Page) -> Points:
    """An outline that follows some lines. Hulls of a few lines each keep it out of the columns beside them."""
    shapes = [polygons.repair(outline) for outline in outlines]
    thickness = np.median([2 * shape.area / max(shape.length, 1) for shape in shapes])
    margin = _SLACK + _MARGIN * float(thickness)
    hulls = [polygons.hull(outlines[first:first + 3], margin) for first in range(max(1, len(outlines) - 2))]
    whole = polygons.join(map(polygons.repair, hulls)).simplify(0.4 * margin)
    fitted = polygons.fit_polygon(polygons.outline(whole), placing.scan_outline(page.size))
    if fitted is None:
        raise InputError("These lines lie outside the scan.")
    return fitted
