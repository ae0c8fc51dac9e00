"""Lines at any angle and of any size, from the network's baselines, with polygons that follow the ink."""
from dataclasses import replace

from ..analysis.field import read_field
from ..analysis.lines import find_tracks
from ..geometry import curves, polygons
from ..geometry.records import Line, Region, Sheet
from .confidence import confidences
from .order import arrange
from .outline import outline
from .ownership import assign_ink


def segment(sheet: Sheet, right_to_left: bool = True) -> list[Region]:
    """Find the regions and lines of a sheet, in reading order."""
    field, tracks = read_field(sheet), find_tracks(sheet)
    owners, trust = assign_ink(sheet, field, tracks), confidences(field, tracks).round(3).tolist()
    lines, sizes = [], []
    for number, track in enumerate(tracks, 1):
        found = outline(owners, number, track)
        if found and curves.length(found[1]) >= polygons.SHORTEST_BASELINE:
            lines.append(Line(polygons.outline(polygons.repair(found[0])), found[1], trust[number - 1]))
            sizes.append(track.size)
    return [replace(region, lines=tuple(replace(line, baseline=None) for line in region.lines))
            for region in arrange(sheet, lines, right_to_left, sizes)]
