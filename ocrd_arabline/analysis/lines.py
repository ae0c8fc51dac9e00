"""Makes whole lines of tracks: joins the pieces that belong together, and settles which way is up."""
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ..geometry import curves
from .field import Field
from .tracks import Track, trace

PARALLEL = 0.93
"""The cosine from which two lines run the same way: about 20 degrees."""
_OVERLAP = 0.6  # of the shorter piece; two that share more lie side by side and do not continue one another
_NEAR = 4.5  # alefs, which reaches the next line even in a wide hand
_SAME_HAND = 0.3  # sizes whose logarithms differ by more are a text and its notes
_LONG = 15  # alefs; a longer line is no surer which way is up
_NEIGHBOURS_SAY = 0.6  # against a line's own
_DWARF = 0.4  # of a title's size; small writing between its letters is not the same writing
_SHORT, _CLOSE = 3, 0.6  # alefs: a track on marks or one word, and the reach of a line's own letters


class _Tip(NamedTuple):
    """An end of a piece."""

    piece: int
    is_last: bool

    def opposite(self) -> "_Tip":
        return _Tip(self.piece, not self.is_last)


def _merged(pieces: list[tuple[Track, bool]]) -> Track:
    """One track from pieces in order, each with whether it is walked backwards."""
    weights = np.array([track.length + 1e-6 for track, _ in pieces])
    traits = [(track.size, track.strength, -track.upright if backwards else track.upright)
              for track, backwards in pieces]
    size, strength, sense = (weights @ traits / weights.sum()).tolist()
    curve = np.zeros((0, 2))
    for track, backwards in pieces:
        part, way = (track.curve[::-1], -track.direction) if backwards else (track.curve, track.direction)
        if len(curve):  # where two pieces overlap, the second gives way
            is_ahead = (part - curve[-1]) @ way > 0
            part = part[np.maximum.accumulate(is_ahead)]
        curve = np.concatenate([curve, part])
    curve = curves.smooth(curves.resample(curve, size / 3), 4)
    return Track(curve if sense >= 0 else curve[::-1], size, strength, abs(sense))


def _joint(tracks: Sequence[Track], first: int, second: int) -> tuple[float, _Tip, _Tip] | None:
    """The gap between the closest tips of two pieces, and those tips; None unless they face each other."""
    def place(tip: _Tip) -> np.ndarray:
        return tracks[tip.piece].curve[-1 if tip.is_last else 0]

    def outwards(tip: _Tip) -> np.ndarray:
        return tracks[tip.piece].direction * (1 if tip.is_last else -1)

    pairs = [(_Tip(first, one), _Tip(second, other)) for one in (False, True) for other in (False, True)]
    gap, tip, other = min((float(np.hypot(*place(a) - place(b))), a, b) for a, b in pairs)
    overlap = (place(tip) - place(other)) @ outwards(tip)
    if outwards(tip) @ outwards(other) < 0 and overlap < _OVERLAP * min(tracks[first].length, tracks[second].length):
        return gap, tip, other
    return None


def join(tracks: Sequence[Track], pairs: Iterable[tuple[int, int]]) -> list[tuple[Track, list[int]]]:
    """The lines, each with the indices of its pieces. Of the pairs that may be joined, the closest go first."""
    tips = [_Tip(piece, is_last) for piece in range(len(tracks)) for is_last in (False, True)]
    links: dict[_Tip, _Tip] = {}
    far_end = {tip: tip.opposite() for tip in tips}  # of the chain that ends in a tip
    joints = [joint for pair in pairs if (joint := _joint(tracks, *pair))]
    for _, tip, other in sorted(joints):
        if tip in links or other in links or far_end[tip] == other:  # taken, or it would close a ring
            continue
        links[tip], links[other] = other, tip
        start, stop = far_end[tip], far_end[other]
        far_end[start], far_end[stop] = stop, start

    lines = []
    for start in tips:
        if start in links or start > far_end[start]:  # each chain is walked from one of its two ends
            continue
        entries = [start]
        while entries[-1].opposite() in links:
            entries.append(links[entries[-1].opposite()])
        line = _merged([(tracks[tip.piece], tip.is_last) for tip in entries])
        lines.append((line, [tip.piece for tip in entries]))
    return lines


def agreed(tracks: Sequence[Track]) -> list[Track]:
    """Turn round the lines whose parallel neighbours are surer of the opposite."""
    if not tracks:
        return []
    shapes = np.array([shapely.LineString(track.curve[[0, len(track.curve) // 2, -1]]) for track in tracks])
    sizes = np.array([track.size for track in tracks])
    ways = np.array([track.direction for track in tracks])
    lengths = np.array([min(track.length / track.size, _LONG) for track in tracks])
    votes = lengths * [track.upright**2 for track in tracks]

    line, voter = shapely.STRtree(shapes).query(shapes, "dwithin", _NEAR * sizes)
    agreement = (ways[line] * ways[voter]).sum(1)
    akin = (np.abs(agreement) > PARALLEL) & (np.abs(np.log(sizes[line] / sizes[voter])) < _SAME_HAND)
    say = np.where(line == voter, 1, _NEIGHBOURS_SAY)
    support = np.bincount(line, agreement * akin * votes[voter] * say, len(tracks))
    support += (0.4 + 0.2 * lengths) * ways[:, 0]  # in doubt, writing is not upside down
    return [track if backing >= 0 else track.overruled() for track, backing in zip(tracks, support, strict=True)]


def doubles(tracks: Sequence[Track], merits: Sequence[float]) -> set[int]:
    """The indices of the short tracks that lie on the same writing as a longer or better one."""
    short = [index for index, track in enumerate(tracks) if track.length < _SHORT * track.size]
    if not short:
        return set()
    bodies = np.array([shapely.LineString(body_of(track)) for track in tracks])
    worth = [merit * track.strength * track.length for merit, track in zip(merits, tracks, strict=True)]
    reaches = [_CLOSE * tracks[index].size for index in short]
    near = shapely.STRtree(bodies).query(shapely.centroid(bodies[short]), "dwithin", reaches)
    return {short[own] for own, other in near.T
            if worth[other] > worth[short[own]] and tracks[other].size > _DWARF * tracks[short[own]].size}


def body_of(track: Track) -> np.ndarray:
    """The curve through the middle of a track's letters."""
    return track.curve - 0.3 * track.size * curves.normals(track.curve)


def pieces_in(field: Field) -> list[Track]:
    """Whatever may be a line or a part of one, evenly spaced and smooth."""
    return agreed([_merged([(track, False)]) for track in trace(field)])
