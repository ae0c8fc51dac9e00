"""Complete a baseline that covers only part of its line, as a hand correction or another tool may leave it.

Prolonged in a straight line, it would leave the polygon, and the band that holds both would be huge.
"""
import cv2
import numpy as np

from ..geometry import affine, curves
from ..geometry.records import Points

_OVERHANG = 2
"""Line heights by which a polygon may outrun its baseline before that needs more than a straight extension."""
_TRUSTED = 4
"""Line heights. A shorter baseline says how low the writing stands, but not where it is heading."""
_STRAY = 0.7
"""Line heights by which the middle of a straight line wanders with its letters."""
_ROWS = 8
"""To a line height, on the grid that the polygon's middle is found on."""


def whole_baseline(polygon: Points, baseline: Points, size: float) -> Points:
    """The baseline, going on where it stops short: straight if the polygon is, or else along the polygon's middle."""
    turn = affine.rotation(-affine.long_axis(polygon))
    outline, curve = affine.apply(turn, polygon), affine.apply(turn, baseline)
    first, last = curve[:, 0].min(), curve[:, 0].max()
    if max(first - outline[:, 0].min(), outline[:, 0].max() - last) < _OVERHANG * size:
        return baseline
    backwards = curve[-1, 0] < curve[0, 0]
    curve = curves.resample(curve[::-1] if backwards else curve, size / 3)
    middle = _middle(outline, size)
    x, y = middle.T
    course = y + np.clip(np.median(curve[:, 1] - np.interp(curve[:, 0], x, y)), -size / 2, size / 2)
    if last - first > size:
        straight = np.polyval(np.polyfit(curve[:, 0], curve[:, 1], 1), x)
        course = straight if np.ptp(straight - y) < _STRAY * size else course
    whole = np.column_stack([x, course])
    if last - first > _TRUSTED * size:
        whole = np.vstack([whole[x < first - size], curve, whole[x > last + size]])
    return affine.apply(turn.T, whole[::-1] if backwards else whole)


def _middle(outline: Points, size: float) -> Points:
    """The smooth curve through the middle of a polygon that lies about level."""
    corner, cell = outline.min(0), size / _ROWS
    cells = ((outline - corner) / cell).round().astype(np.int32)
    inside = cv2.fillPoly(np.zeros(cells.max(0)[::-1] + 1, np.uint8), [cells], 1)
    rows = np.arange(len(inside)) @ inside / inside.sum(0).clip(1)
    return corner + cell * curves.smooth(np.column_stack([np.arange(len(rows)), rows]), 2 * _ROWS)
