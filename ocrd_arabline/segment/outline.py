"""Draws the polygon of a line: round all its ink, clear of other ink, with few points."""
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from ..analysis.field import Field, read_field
from ..analysis.planes import sample
from ..analysis.tracks import Track
from ..geometry import curves, polygons
from ..geometry.records import Points, Sheet
from ..imaging.scale import letter_height
from .ownership import Owners, assign_ink

# In alef heights.
_ABOVE, _BELOW, _BEYOND = 2.4, 1.7, 1.5
_CORE_ABOVE, _CORE_BELOW = 0.95, 0.35  # the band that the outline holds even where there is no ink
_MARGIN, _LOOSEST = 0.22, 0.3
_SAG = 0.06  # how far a straight edge may stray from a curved line
_COLUMNS = 7  # the outline's resolution along the line, per alef height


def _through(low: np.ndarray, wanted: np.ndarray, high: np.ndarray, bends: list[int]) -> Points:
    """Few of the (index, wanted) points, the `bends` among them, whose polyline stays between two bounds."""
    lows, values, highs = low.tolist(), wanted.tolist(), high.tolist()
    kept = [0]
    while (start := kept[-1]) < len(values) - 1:
        value, least, most, best = values[start], -np.inf, np.inf, start + 1
        for i in range(start + 1, bends[bisect_right(bends, start)] + 1):
            run = i - start
            if (slope := (lows[i] - value) / run) > least:
                least = slope
            if (slope := (highs[i] - value) / run) < most:
                most = slope
            if least > most:
                break
            if least <= (values[i] - value) / run <= most:
                best = i
        kept.append(best)
    return np.column_stack([kept, wanted[kept]])


def _widest(values: np.ndarray, columns: int) -> np.ndarray:
    return cv2.dilate(values[None], np.ones((1, columns | 1), np.uint8))[0]


def _edge(own: np.ndarray, other: np.ndarray, core: float, size: float, bends: list[int]) -> Points:
    """One side of the outline, as (column, distance from the baseline). Row 0 of both masks is the baseline."""
    rows = np.arange(1, len(own) + 1, dtype=np.int16)[:, None]
    reach = np.maximum((own * rows).max(0), 0.15 * size)
    beyond = other & (rows > reach)
    room = np.where(beyond.any(0), np.maximum(beyond.argmax(0) - reach, 0), 4 * size)
    calm = np.maximum(_widest(reach, _COLUMNS), core * size) + _MARGIN * size
    clear = np.maximum(reach + 0.5 * room, -_widest(-reach - room, 3) - _MARGIN * size)
    wanted = np.minimum(calm, np.maximum(-_widest(-clear, 3), reach + 0.4 * room))
    low = np.minimum(wanted, np.maximum(_widest(reach, 3) + 0.4 * _MARGIN * size, 0.5 * core * size))
    high = np.minimum(_widest(calm, 2 * _COLUMNS) + _LOOSEST * size, reach + 0.9 * room)
    return _through(np.minimum(low, reach + 0.25 * room), wanted, np.maximum(high, wanted + 0.5), bends)


def outline(owners: Owners, number: int, track: Track, keep_ends: bool = False,
            lift: float = 0) -> tuple[Points, Points] | None:
    """The polygon of a line, and its track cut to its ink; None if it has no ink, unless `keep_ends` is set.

    The polygon has room for a baseline that is lifted by so many alefs.
    """
    unit = float(owners.pixel.mean())
    size = track.size / unit
    group = max(1, round(size / _COLUMNS))
    spine = curves.resample(curves.extend(track.curve, _BEYOND * track.size, _BEYOND * track.size), unit)
    spine = spine[:len(spine) // group * group]
    down = curves.normals(curves.smooth(spine, size) if keep_ends else spine)
    above = int(_ABOVE * size) + 1
    depths = np.arange(-above, int(_BELOW * size) + 2, dtype=np.float32)[:, None]
    x, y = (np.float32(start) + depths * np.float32(step)
            for start, step in zip(owners.from_sheet(spine).T, down.T, strict=True))
    strip = cv2.remap(owners.labels, x, y, cv2.INTER_NEAREST)
    mine = strip == number
    own, other = (np.any([mask[:, i::group] for i in range(group)], axis=0) for mask in (mine, (strip > 0) & ~mine))
    inked = np.flatnonzero(own.any(0))
    if keep_ends:
        inked = np.concatenate([inked, [_BEYOND * size / group - 1, own.shape[1] - _BEYOND * size / group]])
    elif not len(inked):
        return None
    first, last = max(0, int(inked.min()) - 1), min(own.shape[1] - 1, int(inked.max()) + 1)
    own, other = own[:, first:last + 1], other[:, first:last + 1]
    middles = spine[first * group + group // 2::group][:last + 1 - first]
    corners = curves.simplify(middles, _SAG * track.size)
    bends = sorted({*np.abs(middles - corners[:, None]).sum(2).argmin(1).tolist(), last - first})
    sides = []
    own[above + min(int(max(0.0, 0.08 - lift) * size), len(own) - above - 1)] |= lift < 0
    for sign, rows, core in ((-1, np.s_[above::-1], _CORE_ABOVE), (1, np.s_[above:], _CORE_BELOW)):
        edge = _edge(own[rows], other[rows], core, size, bends)
        at = (edge[:, 0].astype(int) + first) * group + group // 2
        sides.append(spine[at] + sign * unit * edge[:, 1:] * down[at])
    baseline = spine[first * group + group:max(last * group, first * group + group + 2)]
    return np.vstack([sides[0], sides[1][::-1]]), baseline


def _measured(field: Field, baseline: Points, usual: float) -> Track:
    """A given baseline, with the size of the writing along it."""
    around = field.to_cells(curves.resample(baseline, usual / 3))[:, None] + np.mgrid[-1:2, -1:2].reshape(2, -1).T * 2
    heat = sample(field.heat, around)
    size = np.average(sample(field.size, around), weights=heat) * field.cell.mean() if heat.max() > 0.3 else usual
    return Track(curves.resample(baseline, size / 3), float(size), 1, 1)


def outline_baselines(sheet: Sheet, baselines: Sequence[Points]) -> list[Points]:
    """A polygon for each given baseline, which holds the line's ink and the whole baseline."""
    field, usual = read_field(sheet), max(4.0, letter_height(sheet.ink) or 0)
    drawn = [np.asarray(b, float) if curves.length(b) >= 1 else b[0] + np.array([[-1, 0], [1, 0]]) for b in baselines]
    tracks = [_measured(field, baseline, usual) for baseline in drawn]
    owners = assign_ink(sheet, field, tracks)
    shapes = []
    for number, track in enumerate(tracks, 1):
        # The network tells which way is up, whichever way the baseline was drawn.
        way = (sample(field.way, field.to_cells(track.curve)) * curves.tangents(track.curve)).sum()
        found = outline(owners, number, replace(track, curve=track.curve[::-1]) if way < 0 else track, keep_ends=True)
        assert found is not None
        shapes.append(polygons.outline(polygons.repair(found[0])))
    return shapes
