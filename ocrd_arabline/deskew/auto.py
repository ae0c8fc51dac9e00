"""The angle of the writing over the full circle: the network tells the direction, and the ink the exact angle."""
import cv2
import numpy as np

from ..analysis.scan import Analysis
from ..analysis.tracks import Track
from ..geometry import affine
from ..imaging.scale import Pyramid
from .sharpest import sharpest_slope

_LEAST_TEXT = 12  # alef heights of line; less gives no angle
_LEAST_TO_TURN = 40
_FAN = 3.0  # degrees; most of a family of parallel lines lies this near to one of them


def _weights(tracks: list[Track]) -> np.ndarray:
    """Long, large and clear lines count most. The edge of a page may be longer than any, but is never as clear."""
    return np.array([min(track.length, 25 * track.size) ** 1.5 * track.size * track.strength**8 for track in tracks])


def _main_lines(tracks: list[Track]) -> tuple[list[Track], float]:
    """The family of parallel lines that is the main text, and its share of all writing.

    Level lines count double, so that slanted commentary does not outvote them.
    """
    ways = np.array([track.direction for track in tracks])
    weights = _weights(tracks)
    parallel = np.abs(ways @ ways.T) > np.cos(np.radians(15))
    family = parallel[(parallel @ weights * np.where(ways[:, 0] > np.cos(np.radians(15)), 2, 1)).argmax()]
    return [track for track, member in zip(tracks, family, strict=True) if member], family @ weights / weights.sum()


def _slope(track: Track) -> float:
    """The slope of the straight line that fits a track best."""
    dx, dy = cv2.fitLine(track.curve.astype(np.float32), cv2.DIST_L2, 0, 0.01, 0.01)[:2, 0]
    return float(np.degrees(np.arctan2(dy, dx)))


def _common_slope(ink: Pyramid, tracks: list[Track]) -> float:
    """The exact slope of parallel lines. Lines that fan out have none, and get their mean."""
    first = _slope(max(tracks, key=lambda track: track.length))
    slopes = first + np.array([affine.wrap(_slope(track) - first, 180) for track in tracks])
    weights = np.array([track.length**2 * track.strength**4 for track in tracks])
    mean = float(np.average(slopes, weights=weights))
    agreeing = (np.abs(slopes - slopes[:, None]) < _FAN) @ weights
    return mean if agreeing.max() < 0.6 * weights.sum() else sharpest_slope(ink, tracks, mean)


def find_angle(analysis: Analysis) -> float | None:
    """The clockwise turn that sets the text upright. It is a quarter or half turn only when the writing is clear."""
    tracks = analysis.tracks
    if not tracks:
        return None
    main, share = _main_lines(tracks)
    lengths = np.array([track.length / track.size for track in main])
    if lengths.sum() < _LEAST_TEXT:
        return None
    slope = affine.wrap(_common_slope(analysis.ink_pyramid, main), 180)
    way = np.array([np.cos(np.radians(slope)), np.sin(np.radians(slope))])
    sense = np.average([track.upright * np.sign(track.direction @ way) for track in main], weights=_weights(main))
    heading = affine.wrap(slope + 180 * (sense < 0))
    if abs(heading) > 45 and not (abs(sense) > 0.6 and share > 0.7 and lengths.sum() > _LEAST_TO_TURN):
        return -slope if abs(slope) <= 45 else None
    return -heading
