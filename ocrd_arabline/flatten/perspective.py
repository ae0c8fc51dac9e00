"""The plane of a leaf, from the two points in which its level and its upright lines meet.

Units are alefs, and the origin is the middle of the writing. Level lines meet in the homogeneous point
(1, tilt, fan), so the one through (0, y) has the slope tilt - fan y. Upright lines meet in (lean, 1, taper).
"""
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..geometry.records import Points
from .guides import Guides
from .margins import find_margins

_SURE = 3
"""A departure from a flat scan counts if it is so many times its own error."""
_LEAST_FAN, _LEAST_LEAN = 0.2, 0.5
"""Alefs by which it must also move the end of a line, up or down and sideways."""
_HAND_FAN, _HAND_LEAN = 22, 40
"""The same in scatters of the baselines, which are three times as large in manuscripts: scribes drift that far."""
_RULE_ERROR = 0.04
"""Alefs by which the ends of a rule may be out of true."""
_HAND = 4
"""The ends of a line or margin are out of true by so many scatters."""
_SPACING_DRIFT = 0.02
"""The share by which the spacing of lines may change down a flat page."""
_ASKEW = 0.1
"""The slope that lines may have against their margins on a flat page."""
_HORIZON = 0.2
"""Nothing is enlarged or reduced more than this allows, however far beyond the writing it lies."""


@dataclass(frozen=True)
class Plane:
    """`distance` is that of the camera, which says how much a slanted side is foreshortened."""

    tilt: float
    fan: float
    lean: float
    taper: float
    distance: float

    @property
    def is_turn(self) -> bool:
        """Whether the leaf faces the camera. Lines that are a little askew to their margins were written so."""
        return not self.fan and not self.taper and abs(self.lean + self.tilt) < _ASKEW

    @property
    def _matrix(self) -> np.ndarray:
        axes = np.array([[1, self.lean], [self.tilt, 1], [self.fan, self.taper]])
        lengths = np.linalg.norm(axes * [[1], [1], [self.distance]], axis=0)
        return np.column_stack([axes / lengths, (0, 0, 1)])

    def seen(self, points: Points) -> Points:
        """Where points of the plane appear."""
        return _project(self._matrix, points)

    def faced(self, points: Points) -> Points:
        """The reverse: the points as seen from straight above."""
        return _project(np.linalg.inv(self._matrix), points)


def _project(matrix: np.ndarray, points: Points) -> Points:
    moved = points @ matrix[:, :2].T + matrix[:, 2]
    return moved[:, :2] / moved[:, 2:].clip(_HORIZON)


def find_plane(guides: Guides, scatter: float, distance: float) -> Plane:
    """The plane, without any slant that the evidence leaves in doubt. `scatter` is that of the baselines."""
    width, height = np.ptp(guides.box, axis=0)
    drift = _HAND * scatter
    (tilt, fan), (_, error), level = _pencil(np.array([
        _line(row.points, _RULE_ERROR if row.block is None else drift) for row in guides.rows]))
    if abs(fan) < max(_SURE * error, max(_LEAST_FAN, _HAND_FAN * scatter) / (width * height / 2)):
        tilt, fan = level, 0.0
    posts = [_line(post[:, ::-1], 2 * _RULE_ERROR) for post in guides.posts]
    posts += [_line(ends[:, ::-1], drift, scattered=True) for ends in find_margins(guides.baselines)]
    if not posts:
        return Plane(tilt, fan, -tilt, 0.0, distance)
    (lean, taper), (lean_error, error), upright = _pencil(np.array([*posts, _spacing(guides, scatter)]))
    least = max(_LEAST_LEAN, _HAND_LEAN * scatter)
    if abs(taper) < max(_SURE * error, least / (width * height / 2)):
        lean, taper = upright, 0.0
        lean_error = float((np.array(posts)[:, 3] ** -2).sum() ** -0.5)
    if not taper and abs(lean + tilt) < _SURE * lean_error:
        lean = -tilt
    return Plane(tilt, fan, lean, taper, distance)


def _line(points: Points, drift: float, scattered: bool = False) -> tuple[float, float, float, float]:
    """What a straight line through points says of its pencil: two factors, their sum's value, and its error."""
    slope, offset = np.polyfit(points[:, 0], points[:, 1], 1)
    if scattered:
        residuals = points[:, 1] - slope * points[:, 0] - offset
        drift = np.hypot(drift / 2, residuals.std() * np.sqrt(12 / (len(points) - 2)))
    return 1, -offset, slope, drift / np.ptp(points[:, 0])


def _spacing(guides: Guides, scatter: float) -> tuple[float, float, float, float]:
    """The same for the taper, from the lines closing up with distance. Each block may have its own spacing."""
    heights, changes = [], []
    for block in {row.block for row in guides.rows} - {None}:
        rows = [row.points for row in guides.rows if row.block == block]
        x = np.median([points[:, 0].mean() for points in rows])
        levels = sorted(np.interp(x, *points.T) for points in rows if points[0, 0] < x < points[-1, 0])
        gaps = np.array([((above + below) / 2, below - above) for above, below in pairwise(levels) if below > above])
        if len(gaps) > 2:
            heights.append(gaps[:, 0] - gaps[:, 0].mean())
            changes.append(np.log(gaps[:, 1] / np.median(gaps[:, 1])))
    height = max(np.ptp(guides.box[:, 1]), 1)
    if not heights:
        return 0, 1, 0, 0.1 / height  # a guess that yields to any two margins
    y, change = np.concatenate(heights), np.concatenate(changes)
    spread = max(1.5 * float(np.median(np.abs(change))), 0.01)
    (_, slope), (_, error), _ = _pencil(np.column_stack([np.ones_like(y), y, change, np.full_like(y, spread)]))
    return 0, 1, -slope / 2, float(np.hypot(error, (_SPACING_DRIFT + scatter) / height)) / 2


def _pencil(observations: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """Two unknowns fitted to rows as `_line` gives them, their errors, and the first one if the second is 0."""
    factors, values = observations[:, :2] / observations[:, 3:], observations[:, 2] / observations[:, 3]
    solution, errors = _robust_fit(factors, values)
    return solution, errors, float(_robust_fit(factors[:, :1], values)[0][0])


def _robust_fit(factors: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Least squares in which outliers count little. The errors grow if the observations disagree."""
    weights = np.ones(len(values))
    for _ in range(8):
        covariance = np.linalg.inv(factors.T * weights @ factors + 1e-9 * np.eye(factors.shape[1]))
        solution = covariance @ (factors.T * weights @ values)
        misses = np.abs(values - factors @ solution)
        spread = max(1.0, 1.5 * float(np.median(misses)))
        weights = 1 / (1 + (misses / (2 * spread)) ** 2)
    return solution, spread * np.sqrt(np.diag(covariance))
