"""Zones as regions with their lines in reading order, of which the paper does not speak."""
import numpy as np
import shapely

from ...geometry import affine, curves
from ...geometry.records import Line, Points, Region
from ...papers.columns import in_columns
from ...papers.placed import Placed
from ...papers.writing import Writing
from .lines import ZoneLine, outline
from .zones import Zone

_ALEF = 0.36  # line spacings
_STEEP = 60  # degrees from which a zone may as well be written the other way up


def as_region(text: Writing, zone: Zone, lines: list[tuple[ZoneLine, Points]], right_to_left: bool) -> Region:
    """The region of a zone's lines, each given as its track and its ink, in the sheet's coordinates."""
    turn = -zone.slope
    if abs(turn) > _STEEP and top_heaviness(lines, turn) < 0:
        turn = affine.wrap(turn + 180)
    corner, alef = np.subtract(text.ink.shape[::-1], 1), max(text.letter, _ALEF * zone.spacing)
    frame = np.diag([1 if right_to_left else -1, 1, 1]) @ affine.rotation(turn)
    placed = []
    for track, ink in lines:
        level = affine.apply(affine.rotation(turn), track.baseline[[0, -1]])
        baseline = curves.simplify(track.baseline[::1 if level[0, 0] <= level[1, 0] else -1], 0.03 * text.letter)
        line = Line(text.on_sheet(outline(ink, track).clip(0, corner)), text.on_sheet(baseline))
        placed.append(Placed(line, affine.apply(frame, curves.resample(track.baseline, text.letter)), alef, 0))
    ordered = tuple(one.line for column in in_columns(placed, corner[0] > corner[1]) for row in column for one in row)
    hull = shapely.multipoints(np.vstack([line.polygon for line in ordered])).convex_hull
    return Region(shapely.get_coordinates(hull)[:-1], ordered, orientation=round(float(turn), 2) + 0.0)


def top_heaviness(lines: list[tuple[ZoneLine, Points]], turn: float) -> float:
    """Positive if, after the turn, ink reaches farther above the lines' densest level than below, as ascenders do."""
    total = 0.0
    for track, ink in lines:
        baseline, points = (affine.apply(affine.rotation(turn), part) for part in (track.baseline, ink))
        heights = np.interp(points[:, 0], *baseline[baseline[:, 0].argsort()].T) - points[:, 1]
        total += (heights - np.median(heights)).sum()
    return float(total)


def in_order(regions: list[Region], right_to_left: bool) -> list[Region]:
    """Regions written like the first, the main one, come before the notes; each kind by bands from the top."""
    turns = [region.orientation or 0 for region in regions]
    text = [region for region, turn in zip(regions, turns, strict=True) if abs(affine.wrap(turn - turns[0])) <= 10]
    notes = [region for region in regions if region not in text]
    return _by_bands(text, right_to_left) + _by_bands(notes, right_to_left)


def _by_bands(regions: list[Region], right_to_left: bool) -> list[Region]:
    bands: list[list[Region]] = []
    for region in sorted(regions, key=lambda region: region.polygon[:, 1].min()):
        if bands and region.polygon[:, 1].mean() < max(other.polygon[:, 1].max() for other in bands[-1]):
            bands[-1].append(region)
        else:
            bands.append([region])
    return [region for band in bands
            for region in sorted(band, key=lambda region: region.polygon[:, 0].mean(), reverse=right_to_left)]
