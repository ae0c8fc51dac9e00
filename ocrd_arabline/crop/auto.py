"""The leaf as the leaf network sees it, widened to hold every line of the page."""
import numpy as np

from ..analysis.scan import Analysis
from ..geometry import affine, curves, polygons
from ..geometry.records import Points

_ABOVE, _BELOW, _BEYOND = 1.7, 1.0, 0.6  # alefs round a baseline
_WHOLE = 0.985  # a leaf that fills this much of the scan needs no border
_SMALLEST = 0.1


def find_border(analysis: Analysis) -> Points | None:
    """The outline of the leaf; None if it fills the scan, or if there is no writing to bear it out."""
    if not analysis.tracks:
        return None
    leaf, held = analysis.scene.leaf, []
    for track in analysis.tracks:
        curve = curves.extend(track.curve, _BEYOND * track.size, _BEYOND * track.size)
        held += [curve + depth * track.size * curves.normals(curve) for depth in (-_ABOVE, _BELOW)]
    turn = affine.rotation(-curves.heading(leaf[:2]))
    points = affine.apply(turn, np.vstack([leaf, *held]))
    border = affine.apply(turn.T, polygons.rectangle(*points.min(0), *points.max(0)))
    scan = polygons.repair(polygons.rectangle(0, 0, *analysis.sheet.gray.shape[::-1]))
    return border if _SMALLEST < polygons.repair(border).intersection(scan).area / scan.area < _WHOLE else None
