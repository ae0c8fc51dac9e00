"""Drops the tracks that are no lines of their own: faint ones, decoration, and the marks beside a stronger line."""
import cv2
import numpy as np
import shapely

from ..geometry import curves
from .field import Field, sample
from .tracks import Track

_PROBES = 7
_REPEATS = 0.65  # writing correlates less than this with itself, at any step along the line
_CLEAR = 0.57  # a weaker track of some length counts only beside one that is stronger
_FAR = 6.0  # alef heights
_BAND = np.linspace(-0.9, 0.3, 7)[:, None]


def _benchmark(tracks: list[Track]) -> float:
    """What a track's strength is measured against: 1, or less if the network finds the whole page's hand strange."""
    strong = [track.strength for track in tracks if track.strength > 0.6 and track.length > 3 * track.size]
    return float(np.clip(np.median(strong) / 0.78, 0.85, 1)) if strong else 1.0


def _is_credible(track: Track, benchmark: float) -> bool:
    """The shorter a line, the clearer it must be."""
    return track.strength / benchmark > 0.4 + 0.25 * track.size / max(track.length, track.size)


def _is_decoration(field: Field, track: Track) -> bool:
    """Whether the ink along a track is a bare rule, or one ornament over and over."""
    size = track.size / field.cell.mean()
    if track.length < 3 * track.size:
        return False
    path = curves.resample(field.to_cells(track.curve), 0.7)
    strip = sample(field.strokes, path[:, None] + _BAND * size * curves.normals(path)[:, None])
    tall = strip[:, _BAND[:, 0] < -0.4].max(1) > 0.3 * strip.max()
    strip = strip - cv2.blur(strip, (1, int(6 * size)))
    echo = np.fft.irfft((np.abs(np.fft.rfft(strip, 2 * len(path), axis=0)) ** 2).sum(1))
    bare = track.length > 5 * track.size and tall.mean() < (0.03 if track.strength > 0.6 else 0.1)
    return bare or echo[int(size):len(path) // 3].max(initial=0) > _REPEATS * echo[0]


def _distances(tracks: list[Track]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Pairs of near tracks, and the distances to the second from points along the first that lie beside it."""
    shapes = np.array([shapely.LineString(np.vstack([t.curve[:-1:6], t.curve[-1:]])) for t in tracks])
    sizes = np.array([track.size for track in tracks])
    b, a = shapely.STRtree(shapes).query(shapes, "dwithin", _FAR * sizes)
    a, b = a[a != b], b[a != b]
    probes = shapely.line_interpolate_point(shapes[:, None], np.linspace(0.08, 0.92, _PROBES), normalized=True)
    apart = shapely.distance(probes[a], shapes[b, None])
    tips = np.array([track.curve[[0, -1]] for track in tracks])
    to_tips = np.linalg.norm(shapely.get_coordinates(probes).reshape(-1, _PROBES, 1, 2)[a] - tips[b, None], axis=3)
    beside = (apart < to_tips.min(2) - 1e-6) | (apart < 1.2 * sizes[b, None])
    return a, b, np.where(beside, apart, np.inf)


def sift(field: Field, tracks: list[Track]) -> list[Track]:
    """The tracks that are lines. What sits on the others is overlines, vowel marks or piled-up letters of these."""
    benchmark = _benchmark(tracks)
    tracks = [track for track in tracks if _is_credible(track, benchmark) and not _is_decoration(field, track)]
    if len(tracks) < 2:
        return tracks
    a, b, apart = _distances(tracks)
    size, length, strength = np.array([(track.size, track.length, track.strength) for track in tracks]).T
    weight = length * strength**3
    # A line's spacing is the distance to its nearest equal; it claims what lies well within that.
    peers = weight[b] > 0.5 * weight[a]
    nearest = np.full((len(tracks), _PROBES), np.inf)
    np.minimum.at(nearest, a[peers], apart[peers])
    measured = np.median(nearest, 1) / size
    usual = np.median(measured[known]) if (known := np.isfinite(measured)).any() else 2.4
    spacing = np.minimum(measured, 1.1 * usual) * size
    doubt = np.clip((strength[b] - strength[a]) / 0.25, 0, 1)
    doubt = np.minimum(1, doubt * np.where(length[a] < 0.7 * length[b], 2.5, 0.3))
    reach = np.minimum((0.45 + 0.25 * doubt) * spacing[b], (1.1 + doubt) * size[b])
    hosts = weight[b] > 1.5 * weight[a]
    claimed = np.zeros((len(tracks), _PROBES), bool)
    np.logical_or.at(claimed, a[hosts], (apart < reach[:, None])[hosts])
    clear = strength / benchmark > _CLEAR
    company = np.bincount(a, clear[b] & (apart.min(1) < 2.5 * size[a]), len(tracks)) > 0
    keep = (claimed.mean(1) < 0.6) & (company | clear | (length < 3.5 * size))
    return [track for track, kept in zip(tracks, keep, strict=True) if kept]
