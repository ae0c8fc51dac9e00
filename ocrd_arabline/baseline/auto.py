"""The network's baselines, matched to the given outlines; where it sees none, the ridge of the line's own ink."""
from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np
import shapely

from ..analysis.baselines import baseline_in, inside, lift_among
from ..analysis.scan import Analysis
from ..analysis.tracks import Track
from ..geometry import affine, curves
from ..geometry.polygons import repair
from ..geometry.records import Points, Sheet
from ..imaging.scale import shrink


def _from_tracks(candidates: list[Track], shape: shapely.Polygon) -> Track | None:
    """The track that runs most fully through the outline, with any others that continue it."""
    def depth(track: Track) -> float:
        clearance = shapely.distance(shape.exterior, shapely.points(track.curve[::1 + len(track.curve) // 8]))
        return track.length * float(np.minimum(clearance, 0.5 * track.size).mean())

    parts = [part for track in candidates if (part := inside(track, shape))]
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
    return replace(best, curve=curve)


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


def find_baselines(analysis: Analysis, polygons: Sequence[Points]) -> list[Points]:
    """A smooth baseline for each outline, directed so that its text is upright."""
    if not len(polygons):
        return []
    tracks = analysis.tracks + [doubt.track for doubt in analysis.layout.rejected]
    tree = shapely.STRtree([shapely.LineString(track.curve) for track in tracks])
    baselines, lift = [], lift_among(analysis.tracks, analysis.model)
    for polygon in polygons:
        shape = repair(polygon)
        shapely.prepare(shape)
        track = _from_tracks([tracks[i] for i in sorted(tree.query(shape, "intersects"))], shape)
        if track and track.length > 0.3 * (np.ptp(np.asarray(polygon) @ track.direction) - 2 * track.size):
            baselines.append(baseline_in(track, shape, lift))
        else:
            baselines.append(_from_ink(analysis.sheet, polygon))
    return baselines
