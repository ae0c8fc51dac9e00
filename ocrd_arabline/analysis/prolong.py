"""Carries lines on through display words and drawn-out letters, where the heat gives out but the ink does not."""
from dataclasses import replace

import numpy as np
import shapely

from ..geometry import curves
from ..geometry.records import Points
from .field import Field, sample
from .gutters import rule_crossings
from .tracks import Track

# In alef heights.
_BODY = np.linspace(-0.5, 0.5, 7)[:, None]
_SHORTEST = 4
_AROUND = 30  # lines further off cannot be in the way
# In steps of a third of that.
_WIDEST_GAP, _MARK = 4, 11


def _inked(field: Field, path: Points, size: float) -> int:
    """For how many of a path's points there is black ink along it without a wide gap."""
    band = field.to_cells(path[:, None] + size * _BODY * curves.normals(path)[:, None])
    at = np.concatenate([[-1], np.flatnonzero(sample(field.strokes, band).max(1) > 0.6)])
    gaps = np.flatnonzero(np.diff(at) > _WIDEST_GAP + (at[:-1] < 1))
    return int(at[gaps[0] if len(gaps) else -1]) + 1


def _open(field: Field, path: Points, size: float, shapes: np.ndarray) -> int:
    """For how many of a path's points there is ink that is neither a rule nor another line's."""
    close = shapes[shapely.dwithin(shapely.LineString(path), shapes, size)]
    free = ~shapely.dwithin(shapely.points(path)[:, None], close, 0.9 * size).any(1)
    free[rule_crossings(field, Track(path, size, 0, 0))] = False
    return min(_inked(field, path, size), int(np.append(free, False).argmin()))


def _beyond(field: Field, curve: Points, size: float, others: list[Track], shapes: np.ndarray) -> Points:
    """The points past a curve's end that are on its ink: beside a neighbouring line, or over a number in brackets."""
    tip, way = curve[-1], curves.tangents(curve[[-10, -1]])[0]
    ahead = tip + way * size * np.arange(1, _MARK + _WIDEST_GAP + 1)[:, None] / 3
    if not others or (inked := _inked(field, ahead, size)) < 3:
        return curve[:0]
    if inked <= _MARK:
        return ahead[:inked] if _open(field, ahead, size, shapes) == inked else curve[:0]
    for i in np.argsort(away := shapely.distance(shapely.Point(tip), shapes))[:2]:
        guide = others[i].curve[::1 if others[i].direction @ way > 0 else -1]
        guide = guide[np.hypot(*(guide - tip).T).argmin():]
        if away[i] < 4 * size and abs(others[i].direction @ way) > 0.95 and len(guide) > 7:
            path = (guide - guide[0] + tip)[1:]
            return path[:_open(field, path, size, shapes)]
    return curve[:0]


def prolong(field: Field, tracks: list[Track]) -> list[Track]:
    """The tracks, each taken as far as its ink goes and its neighbour does."""
    tracks = list(tracks)
    shapes = np.array([shapely.LineString(track.curve) for track in tracks])
    tree = shapely.STRtree(shapes)
    for i, track in enumerate(tracks):
        if track.length > _SHORTEST * track.size and track.strength > 0.6:
            near = np.setdiff1d(tree.query(shapes[i].envelope.buffer(_AROUND * track.size, 1)), [i])
            others = [tracks[j] for j in near]
            before, after = (_beyond(field, track.curve[::way], track.size, others, shapes[near]) for way in (-1, 1))
            if len(before) or len(after):
                tracks[i] = replace(track, curve=np.vstack([before[::-1], track.curve, after]))
                shapes[i] = shapely.LineString(tracks[i].curve)
    return tracks
