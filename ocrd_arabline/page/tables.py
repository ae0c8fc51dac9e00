"""A table is one region that holds the lines of its cells, however a file spreads them out."""
from collections.abc import Sequence
from dataclasses import replace

from ..geometry import polygons
from ..geometry.ids import TABLE as TABLE
from ..geometry.records import Region
from .kinds import names_table

_INSIDE = 0.8


def as_table(table: Region, cells: Sequence[Region]) -> Region:
    """A table with further cells."""
    return replace(table, category=TABLE, cells=(*table.cells, *cells),
                   lines=(*table.lines, *(line for cell in cells for line in cell.lines)))


def join_tables(regions: Sequence[Region]) -> tuple[Region, ...]:
    """Give an empty table the text regions that lie in it, at the place of the first. Regions without lines go last.

    Files for Kraken and eScriptorium are laid out so, since those read no nested regions.
    """
    joined = list(regions)
    for table in regions:
        if table.category == TABLE and not table.lines and (cells := _inside(table, joined)):
            joined = [as_table(table, cells) if region is cells[0] else region for region in joined
                      if region is not table and region not in cells[1:]]
    joined = [replace(region, category=TABLE) if names_table(region.structure) else region
              for region in joined]
    return tuple(sorted(joined, key=lambda region: not region.lines))


def _inside(table: Region, regions: Sequence[Region]) -> list[Region]:
    room = polygons.repair(table.polygon)
    inside = [region for region in regions if region.category == "text" and (region.lines or region.cell)
              and (shape := polygons.repair(region.polygon)).intersection(room).area > _INSIDE * shape.area]
    return ([region for region in inside if region.cell or names_table(region.structure)]
            or [region for region in inside if region.kind in ("", "paragraph", "TOC-entry")])
