"""Draws the polygon of a line: its ink is unrolled onto a straight strip, edged there, and rolled back."""
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from ..analysis.field import Field
from ..analysis.ownership import Owners, assign_ink
from ..analysis.planes import NEIGHBOURS, sample
from ..analysis.scan import Analysis
from ..analysis.tracks import Track
from ..geometry import curves, polygons
from ..geometry.records import Mask, Points
from ..imaging.scale import letter_height
from .edges import COLUMNS, edge

# In alefs.
_ABOVE, _BELOW, _BEYOND = 2.4, 1.7, 1.5  # how far a line's ink may lie from its track
_CORE_ABOVE, _CORE_BELOW = 0.95, 0.35  # the band that the outline holds even where there is no ink
_SAG = 0.06  # how far a straight edge may stray from a curved line
_CLEARANCE = 0.08  # under a baseline that is drawn below its track


class Outline(NamedTuple):
    """In the sheet's pixels."""

    polygon: Points
    track: Points
    """The line's track, from its first ink to its last."""


def _unrolled(owners: Owners, spine: Points, down: Points, depths: np.ndarray) -> np.ndarray:
    """The owners of the ink, with a column for each point of the spine and a row for each depth under it."""
    x, y = owners.from_sheet(spine).astype(np.float32).T
    dx, dy = down.astype(np.float32).T
    return cv2.remap(owners.labels, x + depths[:, None] * dx, y + depths[:, None] * dy, cv2.INTER_NEAREST)


def _grouped(mask: Mask, group: int) -> Mask:
    """One column for every `group` columns, set where any of them is."""
    return np.any([mask[:, offset::group] for offset in range(group)], axis=0)


def _bends(middles: Points, tolerance: float) -> list[int]:
    """The indices of the points at which a curve turns, and of its last."""
    corners = curves.simplify(middles, tolerance)
    nearest = np.abs(middles - corners[:, None]).sum(2).argmin(1)
    return sorted({*nearest.tolist(), len(middles) - 1})


def outline(owners: Owners, number: int, track: Track, keep_ends: bool = False, lift: float = 0) -> Outline | None:
    """The outline of the line with this number; None if it has no ink, unless `keep_ends` is set.

    With `keep_ends` it holds the whole track. It has room for a baseline that is lifted by so many alefs.
    """
    pixel = float(owners.pixel.mean())
    alef = track.size / pixel
    group = max(1, round(alef / COLUMNS))  # points of the spine to a column
    spine = curves.resample(curves.extend(track.curve, _BEYOND * track.size, _BEYOND * track.size), pixel)
    spine = spine[:len(spine) // group * group]
    down = curves.normals(curves.smooth(spine, alef) if keep_ends else spine)  # a drawn baseline may have kinks
    base = int(_ABOVE * alef) + 1  # the strip's row that lies on the track
    strip = _unrolled(owners, spine, down, np.arange(-base, int(_BELOW * alef) + 2, dtype=np.float32))
    is_own = strip == number
    own, other = _grouped(is_own, group), _grouped((strip > 0) & ~is_own, group)

    held = np.flatnonzero(own.any(0))
    if keep_ends:
        prolonged = _BEYOND * alef / group
        held = np.concatenate([held, [prolonged - 1, own.shape[1] - prolonged]])
    elif not len(held):
        return None
    first, last = max(0, int(held.min()) - 1), min(own.shape[1] - 1, int(held.max()) + 1)
    own, other = own[:, first:last + 1], other[:, first:last + 1]
    on_spine = np.arange(first, last + 1) * group + group // 2  # the middle of each column
    bends = _bends(spine[on_spine], _SAG * track.size)
    if lift < 0:  # the baseline will lie under the track, and counts as ink
        own[min(base + int((_CLEARANCE - lift) * alef), len(own) - 1)] = True

    def side(rows: slice, core: float, sign: int) -> Points:
        points = edge(own[rows], other[rows], core, alef, bends)
        at = on_spine[points[:, 0].astype(int)]
        return spine[at] + sign * pixel * points[:, 1:] * down[at]

    top, bottom = side(np.s_[base::-1], _CORE_ABOVE, -1), side(np.s_[base:], _CORE_BELOW, 1)
    start = (first + 1) * group
    return Outline(np.vstack([top, bottom[::-1]]), spine[start:max(last * group, start + 2)])


def _measured(field: Field, baseline: Points, usual: float) -> Track:
    """A given baseline, with the size of the writing along it; the `usual` size where the network sees none."""
    if curves.length(baseline) < 1:  # a mere click
        baseline = baseline[0] + np.array([[-1, 0], [1, 0]])
    around = field.to_cells(curves.resample(baseline, usual / 3))[:, None] + 2 * NEIGHBOURS
    heat = sample(field.heat, around)
    size = np.average(sample(field.size, around), weights=heat) * field.cell.mean() if heat.max() > 0.3 else usual
    return Track(curves.resample(baseline, size / 3), float(size), strength=1, upright=1)


def _upright(field: Field, track: Track) -> Track:
    """The network tells which way is up, whichever way the baseline was drawn."""
    agreement = (sample(field.way, field.to_cells(track.curve)) * curves.tangents(track.curve)).sum()
    return replace(track, curve=track.curve[::-1]) if agreement < 0 else track


def outline_baselines(analysis: Analysis, baselines: Sequence[Points]) -> list[Points]:
    """A polygon for each given baseline, which holds the line's ink and the whole baseline."""
    field, usual = analysis.field(), max(4.0, letter_height(analysis.ink_pyramid) or 0)
    tracks = [_measured(field, np.asarray(baseline, float), usual) for baseline in baselines]
    owners = assign_ink(analysis.ink_pyramid, field, tracks)
    shapes = []
    for number, track in enumerate(tracks, 1):
        drawn = outline(owners, number, _upright(field, track), keep_ends=True)
        assert drawn is not None
        shapes.append(polygons.outline(polygons.repair(drawn.polygon)))
    return shapes
