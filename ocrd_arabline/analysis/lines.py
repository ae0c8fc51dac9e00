"""Makes whole lines of tracks: joins the pieces that belong together, and settles which way is up."""
from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from ..geometry import curves
from ..geometry.records import Sheet
from .field import Field, read_field
from .tracks import Track, trace

_SHORT, _CLOSE = 3, 0.6  # alefs
PARALLEL = 0.93
"""The cosine from which two lines run the same way."""


def _merged(pieces: list[tuple[Track, bool]]) -> Track:
    """One track from pieces in order, each with whether it is walked backwards."""
    weights = np.array([track.length + 1e-6 for track, _ in pieces])
    traits = [(t.size, t.strength, -t.upright if back else t.upright) for t, back in pieces]
    size, strength, sense = (weights @ traits / weights.sum()).tolist()
    curve = np.zeros((0, 2))
    for track, back in pieces:
        part = track.curve[::-1] if back else track.curve
        if len(curve):
            ahead = (part - curve[-1]) @ (-track.direction if back else track.direction) > 0
            part = part[np.maximum.accumulate(ahead)]
        curve = np.concatenate([curve, part])
    curve = curves.smooth(curves.resample(curve, size / 3), 4)
    return Track(curve if sense >= 0 else curve[::-1], size, strength, abs(sense))


def join(tracks: Sequence[Track], pairs: Iterable[tuple[int, int]]) -> list[tuple[Track, list[int]]]:
    """The lines, each with the indices of its pieces. Of the pairs that may be joined, the closest go first."""
    tips = np.reshape([track.curve[[0, -1]] for track in tracks], (-1, 2))
    ways = np.reshape([(-track.direction, track.direction) for track in tracks], (-1, 2))
    offers = []
    for a, b in pairs:
        gap, i, j = min((float(np.hypot(*tips[i] - tips[j])), i, j) for i in (2 * a, 2 * a + 1)
                        for j in (2 * b, 2 * b + 1))
        ahead = (tips[j] - tips[i]) @ ways[i] > -0.6 * min(tracks[a].length, tracks[b].length)
        if ways[i] @ ways[j] < 0 and ahead:
            offers.append((gap, i, j))
    links: dict[int, int] = {}
    far_end = {end: end ^ 1 for end in range(len(tips))}
    for _, i, j in sorted(offers):
        if i not in links and j not in links and far_end[i] != j:
            links[i], links[j] = j, i
            far_end[far_end[i]], far_end[far_end[j]] = far_end[j], far_end[i]
    lines = []
    for first in range(len(tips)):
        if first not in links and first < far_end[first]:
            ends = [first]
            while ends[-1] ^ 1 in links:
                ends.append(links[ends[-1] ^ 1])
            lines.append((_merged([(tracks[end // 2], bool(end % 2)) for end in ends]), [end // 2 for end in ends]))
    return lines


def agreed(tracks: Sequence[Track]) -> list[Track]:
    """Turn round the lines whose parallel neighbours are surer of the opposite."""
    if not tracks:
        return []
    shapes = np.array([shapely.LineString(track.curve[[0, len(track.curve) // 2, -1]]) for track in tracks])
    sizes, ways = np.array([t.size for t in tracks]), np.array([t.direction for t in tracks])
    lengths = np.array([min(t.length / t.size, 15) for t in tracks])
    votes = lengths * [t.upright**2 for t in tracks]
    a, b = shapely.STRtree(shapes).query(shapes, "dwithin", 4.5 * sizes)
    agreement = (ways[a] * ways[b]).sum(1)
    akin = (np.abs(agreement) > PARALLEL) & (np.abs(np.log(sizes[a] / sizes[b])) < 0.3)
    support = np.bincount(a, agreement * akin * votes[b] * np.where(a == b, 1, 0.6), len(tracks))
    support += (0.4 + 0.2 * lengths) * ways[:, 0]  # in doubt, writing is not upside down
    return [t if s >= 0 else t.overruled() for t, s in zip(tracks, support, strict=True)]


def doubles(tracks: Sequence[Track], merits: Sequence[float]) -> set[int]:
    """The short tracks that lie on the same writing as a longer or better one."""
    bodies = np.array([shapely.LineString(t.curve - 0.3 * t.size * curves.normals(t.curve)) for t in tracks])
    short = [n for n, track in enumerate(tracks) if track.length < _SHORT * track.size]
    if not short:
        return set()
    worth = [merit * track.strength * track.length for merit, track in zip(merits, tracks, strict=True)]
    near = shapely.STRtree(bodies).query(shapely.centroid(bodies[short]), "dwithin",
                                         [_CLOSE * tracks[n].size for n in short])
    return {short[a] for a, b in near.T if worth[b] > worth[short[a]]}


def pieces_in(field: Field) -> list[Track]:
    """Whatever may be a line or a part of one."""
    return agreed([track for track, _ in join(trace(field), [])])


def find_pieces(sheet: Sheet) -> list[Track]:
    """The same for a sheet."""
    return sheet.once(trace_pieces)


def trace_pieces(sheet: Sheet) -> list[Track]:
    """The work behind `find_pieces`."""
    return pieces_in(read_field(sheet))
