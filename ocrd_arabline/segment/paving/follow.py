"""Following the lines of a zone from window to window (sections 3.7 and 3.8).

The zone is turned level and paved anew, so that one procedure serves every orientation.
"""
from typing import NamedTuple

import numpy as np

from ...geometry import affine, curves
from ...geometry.records import Points
from ...papers.projection import blur, maxima
from .letters import Letters
from .zones import Zone

_BINS_PER_LINE = 16
_TILTS = np.tan(np.radians(np.arange(-20, 21, 4)))
_ROW = 3  # a window's height, in lines
_REACH = 0.4  # how far, in line spacings, a line may be from where it was expected
_SKIP = 2  # columns without a peak that a line may cross


class Peak(NamedTuple):
    """A maximum of a window's profile: a stretch of baseline through (x, y) that falls by `tilt` per pixel."""

    x: float
    y: float
    tilt: float


def row_edges(profile: np.ndarray, height: int) -> np.ndarray:
    """Edges between windows about `height` apart, each moved to the nearest minimum so that it cuts no line."""
    dips = maxima(-profile)
    regular = np.arange(height, len(profile) - height // 2, height)
    moved = dips[np.abs(regular[:, None] - dips).argmin(1)] if len(dips) else regular
    return np.unique([0, *moved, len(profile)])


def column_peaks(points: Points, x: float, width: float, spacing: float, literal: bool = False) -> list[Peak]:
    """The profile maxima in the column of windows around `x`.

    Unless `literal`, the column fades out over its neighbours, and each window is projected along a tilt of its own.
    """
    near = points[np.abs(points[:, 0] - x) < (width / 2 if literal else width)]
    if not len(near):
        return []
    unit, offsets = spacing / _BINS_PER_LINE, near[:, 0] - x
    tilts = np.zeros(1) if literal else _TILTS
    levels = (near[:, 1] - tilts[:, None] * offsets) / unit
    origin = np.floor(levels.min()) - _BINS_PER_LINE
    bins = (levels - origin + 0.5).astype(int)
    weights, size = None if literal else np.cos(np.pi / 2 * offsets / width) ** 2, bins.max() + _BINS_PER_LINE
    profiles = blur(np.array([np.bincount(row, weights, size) for row in bins]), _BINS_PER_LINE / 7)
    swings = profiles - blur(profiles, _BINS_PER_LINE / 2)
    edges = row_edges(profiles[len(tilts) // 2], _ROW * _BINS_PER_LINE)
    energies = np.add.reduceat(blur(swings**2, _BINS_PER_LINE), edges[:-1], axis=1)
    choice = np.repeat((energies * (1 - 2 * tilts[:, None] ** 2)).argmax(0), np.diff(edges))
    swing = swings[choice, np.arange(size)]
    return [Peak(x, (origin + at) * unit, tilts[choice[at]]) for at in maxima(swing, 0.6 * _BINS_PER_LINE)
            if swing[at] > 0]


def chain(columns: list[list[Peak]], step: float, spacing: float, skip: int = _SKIP) -> list[list[Peak]]:
    """Join the peaks of successive columns, `step` apart, where one's baseline ends near the next one's start."""
    lines: list[list[Peak]] = []
    for peaks in filter(None, columns):
        open_lines = [line for line in lines if abs(line[-1].x - peaks[0].x) < (skip + 1.5) * step]
        misses = [(abs(end.y + (end.tilt + peak.tilt) / 2 * (peak.x - end.x) - peak.y) / spacing,
                   abs(peak.x - end.x) / step, i, j)
                  for i, end in enumerate(line[-1] for line in open_lines) for j, peak in enumerate(peaks)
                  if abs(end.y - peak.y) < spacing]
        continued, used = set(), set()
        for miss, _, i, j in sorted(misses, key=lambda pair: pair[0] + 0.1 * pair[1]):
            if miss < _REACH and i not in continued and j not in used:
                open_lines[i].append(peaks[j])
                continued.add(i)
                used.add(j)
        lines += [[peak] for j, peak in enumerate(peaks) if j not in used]
    return lines


def _baseline(peaks: list[Peak], step: float, smooth: bool) -> Points:
    """The curve through a chain of peaks, from left to right, a little longer than the chain."""
    right, left = peaks[0], peaks[-1]
    points = np.array([(left.x - step, left.y - step * left.tilt), *(peak[:2] for peak in peaks[::-1]),
                       (right.x + step, right.y + step * right.tilt)])
    return curves.smooth(curves.resample(points, step / 2), 2) if smooth else points


def stretches(baseline: Points, points: Points, spacing: float, gap: float) -> list[Points]:
    """The parts of a level baseline along which ink lies, split where there is none for more than `gap`."""
    xs, ys = baseline.T
    on = (points[:, 0] >= xs[0]) & (points[:, 0] <= xs[-1]) & (points[:, 1] > ys.min() - spacing) \
        & (points[:, 1] < ys.max() + spacing)
    near = points[on]
    inked = np.sort(near[np.abs(near[:, 1] - np.interp(near[:, 0], xs, ys)) < 0.25 * spacing, 0])
    parts = []
    for run in np.split(inked, 1 + np.flatnonzero(np.diff(inked) > gap)):
        if len(run) > 1 and run[-1] - run[0] > 1:
            along = np.concatenate([run[:1], xs[(xs > run[0] + 1) & (xs < run[-1] - 1)], run[-1:]])
            parts.append(np.column_stack([along, np.interp(along, xs, ys)]))
    return parts


def follow_lines(letters: Letters, zone: Zone, width: float, gap: float, literal: bool = False) -> list[Points]:
    """The baselines of a zone, followed from its right end through columns of windows."""
    points = affine.apply(affine.rotation(-zone.slope), letters.points(zone.members))
    points = points[::max(1, int(letters.height**2 / 130))]
    step = width if literal else width / 2
    left, right = points[:, 0].min(), points[:, 0].max()
    count = max(1, round((right - left) / step))
    centres = (left + right) / 2 - step * (np.arange(count) - (count - 1) / 2)
    columns = [column_peaks(points, x, width, zone.spacing, literal) for x in centres]
    chains = chain(columns, step, zone.spacing, 0 if literal else _SKIP)
    return [affine.apply(affine.rotation(zone.slope), part) for peaks in chains
            for part in stretches(_baseline(peaks, step, smooth=not literal), points, zone.spacing, gap)]
