"""Lines at any angle and of any size, with polygons that follow the ink, in typed regions and in reading order."""
import math

from ..analysis.baselines import baseline_in, inside, lift_among
from ..analysis.layout import FoundLine
from ..analysis.ownership import Owners
from ..analysis.scan import Analysis
from ..geometry import curves, polygons
from ..geometry.records import Line, Region
from .blocks import text_regions
from .figures import figures
from .outline import outline

_MARKS, _WORDS = 0.4, 5  # square alefs of stray writing: what costs a line none of its trust, and what most of it


def _outlined(found: FoundLine, number: int, owners: Owners, lift: float) -> Line | None:
    """The record of the line with this number; None if it has no ink to speak of."""
    drawn = outline(owners, number, found.track, lift=lift)
    if not drawn or curves.length(drawn.track) < polygons.SHORTEST_BASELINE:
        return None
    shape = polygons.repair(drawn.polygon.round())
    held = inside(found.track, shape)
    baseline = baseline_in(held, shape, lift) if held else drawn.track
    is_whole = math.exp(-max(0, owners.astray[number] - _MARKS) / _WORDS)
    return Line(polygons.outline(shape), baseline, found.real * is_whole)


def segment(analysis: Analysis, right_to_left: bool | None = None) -> list[Region]:
    """The regions and lines of a scan in reading order, and then its pictures and rules.

    By default it is read in the direction of the analysis.
    """
    if right_to_left is not None:
        analysis = analysis.read_as(right_to_left)
    lift = lift_among(analysis.tracks, analysis.model)
    records = {}
    for number, found in enumerate(analysis.layout.lines, 1):
        if record := _outlined(found, number, analysis.owners, lift):
            records[found.track] = record
    regions = text_regions(analysis, records)
    return regions + figures(analysis.scene, regions)
