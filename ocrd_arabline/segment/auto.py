"""Lines at any angle and of any size, with polygons that follow the ink, in typed regions and in reading order."""
import math

from ..analysis.baselines import baseline_in, inside, lift_among
from ..analysis.field import read_field
from ..analysis.layout import read_layout
from ..analysis.model import load_model
from ..geometry import curves, polygons
from ..geometry.records import Line, Region, Sheet
from .blocks import text_regions
from .figures import figures
from .outline import outline
from .ownership import assign_ink

_MARKS, _WORDS = 0.4, 5  # square alefs of stray writing: what costs a line none of its trust, and what most of it


def segment(sheet: Sheet, right_to_left: bool = True) -> list[Region]:
    """Find the regions and lines of a sheet, in reading order, and then its pictures and rules."""
    layout = read_layout(sheet, right_to_left)
    tracks = [entry.track for entry in layout.entries]
    owners = assign_ink(sheet, read_field(sheet), tracks)
    lines, lift = {}, lift_among(tracks, load_model(sheet.model))
    for number, entry in enumerate(layout.entries, 1):
        found = outline(owners, number, entry.track, lift=lift)
        if found and curves.length(found[1]) >= polygons.SHORTEST_BASELINE:
            shape = polygons.repair(found[0].round())
            held = inside(entry.track, shape)
            baseline = baseline_in(held, shape, lift) if held else found[1]
            whole = math.exp(-max(0, owners.astray[number] - _MARKS) / _WORDS)
            lines[entry] = Line(polygons.outline(shape), baseline, entry.real * whole)
    regions = text_regions(lines, layout, right_to_left)
    return regions + figures(layout.scene, regions)
