"""Makes whole lines of tracks: joins pieces, stops at gutters, and settles which way is up."""
from dataclasses import replace

import numpy as np
import shapely

from ..geometry import curves
from ..geometry.records import Points, Sheet
from .field import read_field
from .gutters import cut_at_gutters
from .lone import lone_words
from .prolong import prolong
from .sifting import sift
from .tracks import Track, trace

_WIDEST_GAP = 6.0  # alef heights
_FAINT = 0.55  # a weaker piece may be dirt, and joins only what it all but touches


def _cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _ends(tracks: list[Track]) -> tuple[Points, Points]:
    """Start and end of each track (rows 2i and 2i + 1), and the unit vector that leads out of each."""
    tips, ways = [], []
    for track in tracks:
        for curve in (track.curve[::-1], track.curve):
            way = curve[-1] - curve[-min(len(curve), 16)]
            tips.append(curve[-1])
            ways.append(way / max(1e-9, np.hypot(*way)))
    return np.array(tips), np.array(ways)


class _Neighbourhood:
    """Tells what the lines above and below do at a given place."""

    def __init__(self, tracks: list[Track]) -> None:
        self.tracks = tracks
        self.tree = shapely.STRtree([shapely.LineString(track.curve) for track in tracks])
        self.tips, self.ways = _ends(tracks)

    def crossing(self, spot: Points, way: Points, size: float) -> int:
        """How many parallel lines run past a spot, within a few lines of it."""
        down = way[::-1] * (-1, 1) * size
        probes = [shapely.LineString([spot + side * 0.8 * down, spot + side * 7 * down]) for side in (-1, 1)]
        met = self.tree.query(probes, "intersects")[1]
        return sum(abs(self.tracks[i].direction @ way) > 0.85 for i in met)

    def stopping(self, spot: Points, way: Points, size: float, gap: float) -> tuple[int, int]:
        """How many parallel lines, within a few lines of a gap, stop on its near side and on its far side."""
        offset, facing = self.tips - spot, self.ways @ way
        across, along = np.abs(_cross(offset, way)), offset @ way
        near = (across > 0.8 * size) & (across < 9 * size) & (np.abs(along) < gap / 2 + 1.3 * size)
        return int((near & (facing > 0.85)).sum()), int((near & (facing < -0.85)).sum())

    def is_gutter(self, a: int, b: int, size: float) -> bool:
        """Whether the gap between two ends is one where the neighbours stop too."""
        spot, way = (self.tips[a] + self.tips[b]) / 2, self.ways[a] - self.ways[b]
        way = way / np.hypot(*way)
        gap = float((self.tips[b] - self.tips[a]) @ way)
        through, stops = self.crossing(spot, way, size), self.stopping(spot, way, size, gap)
        if gap > 3 * size:
            return through < 2 or min(stops) > 0
        return gap > 0.5 * size and (min(stops) > through or max(stops) > 2 * through + 1)


def _links(tracks: list[Track]) -> dict[int, int]:
    """Pairs of ends that belong together, in both directions."""
    around = _Neighbourhood(tracks)
    tips, ways = around.tips, around.ways
    sizes, lengths = (np.repeat(values, 2) for values in ([t.size for t in tracks], [t.length for t in tracks]))
    points = shapely.points(tips)
    a, b = shapely.STRtree(points).query(points, "dwithin", _WIDEST_GAP * sizes)
    a, b = a[a // 2 < b // 2], b[a // 2 < b // 2]
    weight_a, weight_b = (np.minimum(lengths[end], 5 * sizes[end])[:, None] for end in (a, b))
    way = weight_a * ways[a] - weight_b * ways[b]
    way /= np.maximum(np.hypot(*way.T), 1e-9)[:, None]
    size = np.where(lengths[a] > lengths[b], sizes[a], sizes[b])
    gap, aside = ((tips[b] - tips[a]) * way).sum(1) / size, np.abs(_cross(tips[b] - tips[a], way)) / size
    facing, unlike = -(ways[a] * ways[b]).sum(1), np.abs(np.log(sizes[a] / sizes[b]))
    fits = (facing > 0.85) & (gap > -1.5) & (aside < 0.6 + 0.04 * gap.clip(0)) & (unlike < np.where(gap < 1, 0.6, 0.35))
    fits &= gap > -0.6 * np.minimum(lengths[a], lengths[b]) / size
    fits &= (gap < 0.7) | (facing > 0.93) | (np.minimum(lengths[a], lengths[b]) < 4 * size)
    faint = np.repeat([track.strength < _FAINT for track in tracks], 2)
    fits &= (gap < 1) | ~(faint[a] | faint[b])
    links: dict[int, int] = {}
    group = list(range(len(tracks)))
    for k in np.flatnonzero(fits)[np.argsort((np.abs(gap) + 3 * aside)[fits], kind="stable")]:
        i, j = int(a[k]), int(b[k])
        if i in links or j in links or group[i // 2] == group[j // 2] or around.is_gutter(i, j, size[k]):
            continue
        links[i], links[j] = j, i
        old, new = group[j // 2], group[i // 2]
        group = [new if member == old else member for member in group]
    return links


def _merged(pieces: list[tuple[Track, bool]]) -> Track:
    """One track from pieces in order, each with whether it is walked backwards."""
    weights = [track.length + 1e-6 for track, _ in pieces]
    size, strength, sense = np.average([(t.size, t.strength, -t.upright if back else t.upright) for t, back in pieces],
                                       axis=0, weights=weights)
    curve = np.zeros((0, 2))
    for track, back in pieces:
        part = track.curve[::-1] if back else track.curve
        if len(curve):
            ahead = (part - curve[-1]) @ (-track.direction if back else track.direction) > 0
            part = part[np.maximum.accumulate(ahead)]
        curve = np.vstack([curve, part])
    curve = curves.smooth(curves.resample(curve, size / 3), 4)
    return Track(curve if sense >= 0 else curve[::-1], float(size), float(strength), abs(float(sense)))


def join(tracks: list[Track]) -> list[Track]:
    """Join the pieces of each line."""
    links = _links(tracks) if tracks else {}
    lines, done = [], set()
    for first in range(2 * len(tracks)):
        if first in links or first // 2 in done:
            continue
        pieces, end = [], first
        while end >= 0:
            done.add(end // 2)
            pieces.append((tracks[end // 2], bool(end % 2)))
            end = links.get(end ^ 1, -1)
        lines.append(_merged(pieces))
    return lines


def _agreed(tracks: list[Track]) -> list[Track]:
    """Turn round the lines whose parallel neighbours are surer of the opposite."""
    shapes = np.array([shapely.LineString(track.curve[[0, len(track.curve) // 2, -1]]) for track in tracks])
    sizes, ways = np.array([t.size for t in tracks]), np.array([t.direction for t in tracks])
    lengths = np.array([min(t.length / t.size, 15) for t in tracks])
    votes = lengths * [t.upright**2 for t in tracks]
    a, b = shapely.STRtree(shapes).query(shapes, "dwithin", 4.5 * sizes)
    agreement = (ways[a] * ways[b]).sum(1)
    akin = (np.abs(agreement) > 0.93) & (np.abs(np.log(sizes[a] / sizes[b])) < 0.3)
    support = np.bincount(a, agreement * akin * votes[b] * np.where(a == b, 1, 0.6), len(tracks))
    support += (0.4 + 0.2 * lengths) * ways[:, 0]  # in doubt, writing is not upside down
    return [t if s >= 0 else replace(t, curve=t.curve[::-1], upright=0) for t, s in zip(tracks, support, strict=True)]


def find_tracks(sheet: Sheet, rough: bool = False) -> list[Track]:
    """The baseline of every line on a sheet."""
    field, known = read_field(sheet, rough), sheet.memo.setdefault("tracks", {})
    if field not in known:
        tracks = sift(field, [part for track in join(trace(field)) for part in cut_at_gutters(field, track)])
        tracks = _agreed(prolong(field, tracks)) if tracks else []
        known[field] = tracks + lone_words(field, tracks) if tracks else []
    return known[field]
