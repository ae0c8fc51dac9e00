"""The network's baselines, matched to the given outlines; where it sees none, the ridge of the line's own ink."""
from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np
import shapely

from ..analysis.lines import find_tracks
from ..analysis.tracks import Track
from ..geometry import affine, curves
from ..geometry.polygons import repair
from ..geometry.records import Points, Sheet
from ..imaging.scale import shrink

_BUMPS = 0.05
"""In alef heights: how far, as a root mean square, a track strays from a line that is really straight."""
_LIFT = 0.1
"""In alef heights: from the network's line, on which the letters stand, up into the strokes that join them."""


def _inside(track: Track, shape: shapely.Polygon) -> Track | None:
    held = np.flatnonzero(shapely.contains_xy(shape, *track.curve.T))
    if len(held) < 2 or 2 * len(held) < held[-1] - held[0]:
        return None
    return replace(track, curve=track.curve[held[0]:held[-1] + 1])


def _from_tracks(candidates: list[Track], shape: shapely.Polygon) -> Track | None:
    """The track that runs most fully through the outline, with any others that continue it."""
    def depth(track: Track) -> float:
        clearance = shapely.distance(shape.exterior, shapely.points(track.curve[::1 + len(track.curve) // 8]))
        return track.length * float(np.minimum(clearance, 0.5 * track.size).mean())

    parts = [part for track in candidates if (part := _inside(track, shape))]
    if not parts:
        return None
    best, *others = sorted(parts, key=depth, reverse=True) if len(parts) > 1 else parts
    curve, way = best.curve, best.direction
    for other in others:
        more = other.curve if other.direction @ way > 0 else other.curve[::-1]
        if abs(other.direction @ way) < 0.8:
            continue
        for first, second in ((curve, more), (more, curve)):
            gap = second[0] - first[-1]
            if gap @ way > 0 and abs(gap @ (way[::-1] * (-1, 1))) < 0.7 * best.size + 0.25 * gap @ way:
                curve = np.vstack([first, second])
                break
    return replace(best, curve=curves.resample(curve, best.size / 3))


def _settled(track: Track) -> Track:
    """Without the bumps that single letters cause: the polynomial of the lowest degree that the track bears out."""
    count = len(track.curve)
    degree = int(np.clip(1 + track.length / (4 * track.size), 1, min(12, count - 1)))
    basis = np.linalg.qr(np.polynomial.legendre.legvander(np.linspace(-1, 1, count), degree))[0]
    fits = np.cumsum(basis.T[:, :, None] * (basis.T @ track.curve)[:, None], 0)[1:]
    errors = np.sqrt(((fits - track.curve) ** 2).sum(2).mean(1)) / track.size
    if errors[-1] > 2 * _BUMPS:
        calm = curves.smooth(track.curve, 5)
    else:
        calm = fits[np.argmax(errors <= np.hypot(errors[-1], _BUMPS))]
    return replace(track, curve=calm - _LIFT * track.size * curves.normals(calm))


def _to_the_ends(track: Track, shape: shapely.Polygon) -> Points:
    """Prolong a track, or shorten it, until it ends just inside its outline."""
    reach, inset = shape.length / 2, 0.12 * track.size
    curve = curves.resample(curves.extend(track.curve, reach, reach), inset)
    inside = shapely.contains_xy(shape, *curve.T)
    own = round(reach / inset)
    before, after = (np.argmin(side) for side in (inside[own + 1::-1], inside[-own - 2:]))
    first, last = own + 3 - before, len(curve) - own - 3 + after
    return curve[first:last] if last - first > 2 else track.curve


def _from_ink(sheet: Sheet, polygon: Points) -> Points:
    """The row of densest ink, followed along the outline's long side."""
    slope = affine.long_axis(polygon)
    _, (long, short) = affine.framing(polygon, -slope)
    part, matrix = affine.cut(sheet, polygon, -slope if long > 1.6 * short else 0)
    height, width = part.ink.shape
    thickness = max(2.0, min(height, repair(polygon).area / width))
    columns = np.flatnonzero(part.ink.any(0))
    if len(columns) < 2:
        curve = np.array([[0, 0.6 * height], [width - 1, 0.6 * height]])
    else:
        small = shrink(part.ink, min(1.0, 24 / thickness)).astype(np.float32)
        pixel = np.array([width, height]) / small.shape[::-1]
        weight = cv2.GaussianBlur(small, (0, 0), 1.5 * thickness / pixel[0], sigmaY=0.08 * thickness / pixel[1])
        weight = (weight / np.maximum(weight.max(0), 1e-6)) ** 6 + 1e-9
        x = np.linspace(columns[0], columns[-1], 2 + int(4 * width / thickness))
        ridge = (np.arange(len(weight)) + 0.5) @ weight / weight.sum(0) * pixel[1] - 0.5
        curve = curves.smooth(np.column_stack([x, np.interp(x / pixel[0], np.arange(len(ridge)), ridge)]), 4)
        curve = curves.simplify(curve, 0.02 * thickness)
    return affine.apply(np.linalg.inv(matrix), curve)


def find_baselines(sheet: Sheet, polygons: Sequence[Points]) -> list[Points]:
    """A smooth baseline for each outline, directed so that its text is upright."""
    tracks = find_tracks(sheet) if len(polygons) else []
    tree = shapely.STRtree([shapely.LineString(track.curve) for track in tracks])
    baselines = []
    for polygon in polygons:
        shape = repair(polygon)
        shapely.prepare(shape)
        track = _from_tracks([tracks[i] for i in sorted(tree.query(shape, "intersects"))], shape)
        if track and track.length > 0.3 * (np.ptp(np.asarray(polygon) @ track.direction) - 2 * track.size):
            baselines.append(curves.simplify(_to_the_ends(_settled(track), shape), 0.02 * track.size))
        else:
            baselines.append(_from_ink(sheet, polygon))
    return baselines
