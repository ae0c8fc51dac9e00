"""Open polylines, such as baselines."""
from functools import lru_cache

import cv2
import numpy as np

from .records import Points


def _as_complex(curve: Points) -> np.ndarray:
    """One number for each point. Curves are short, so the number of NumPy calls sets the time."""
    return np.ascontiguousarray(curve, float).view(complex)[:, 0]


def _as_points(numbers: np.ndarray) -> Points:
    return numbers.view(float).reshape(-1, 2)


def arc_lengths(curve: Points) -> np.ndarray:
    """The distance along the curve to each of its points."""
    points, along = _as_complex(curve), np.zeros(len(curve))
    np.abs(points[1:] - points[:-1]).cumsum(out=along[1:])
    return along


def length(curve: Points) -> float:
    """The length along the curve."""
    return float(arc_lengths(curve)[-1])


def heading(curve: Points) -> float:
    """The direction from the first point to the last, in degrees clockwise from the x axis."""
    dx, dy = curve[-1] - curve[0]
    return float(np.degrees(np.arctan2(dy, dx)))


def resample(curve: Points, step: float) -> Points:
    """Evenly spaced points about `step` apart, both ends included."""
    along = arc_lengths(curve)
    total = float(along[-1])
    steps = max(1, round(total / step))
    at = np.arange(steps + 1) * (total / steps)
    at[-1] = total
    return _as_points(np.interp(at, along, _as_complex(curve)))


@lru_cache(256)
def _local_fit(count: int, sigma: float) -> tuple[np.ndarray, ...]:
    """Two kernels, and each point's weights for their responses."""
    reach = min(count - 1, int(3 * sigma) + 1)
    offsets = np.arange(-reach, reach + 1)
    bell = np.exp(-0.5 * (offsets / sigma) ** 2)
    m0, m1, m2 = (np.correlate(np.ones(count), bell * offsets**n, "full")[reach:-reach] for n in range(3))
    return bell, bell * offsets, m2 / (m0 * m2 - m1**2), -m1 / (m0 * m2 - m1**2)


def smooth(curve: Points, sigma: float) -> Points:
    """Smooth evenly spaced points by local straight fits, `sigma` points wide: the ends keep their slope."""
    if len(curve) < 3 or sigma <= 0:
        return curve
    bell, ramp, of_bell, of_ramp = _local_fit(len(curve), sigma)
    points, own = _as_complex(curve), slice(len(bell) // 2, -(len(bell) // 2))
    return _as_points(of_bell * np.correlate(points, bell, "full")[own]
                      + of_ramp * np.correlate(points, ramp, "full")[own])


def _directions(curve: Points) -> np.ndarray:
    points = _as_complex(curve)
    padded = np.concatenate([points[:1], points, points[-1:]])
    steps = padded[2:] - padded[:-2]
    return steps / np.maximum(np.abs(steps), 1e-9)


def tangents(curve: Points) -> Points:
    """The unit direction at each point."""
    return _as_points(_directions(curve))


def normals(curve: Points) -> Points:
    """The unit vector at each point that leads down the letters, if the curve is a baseline."""
    return _as_points(1j * _directions(curve))


def extend(curve: Points, before: float, after: float) -> Points:
    """Prolong both ends in a straight line."""
    points = _as_complex(curve)

    def beyond(ends: list[complex], reach: float) -> list[complex]:
        step = ends[0] - ends[-1]
        return [ends[0] + reach * step / max(abs(step), 1e-9)] if reach > 0 else []

    return _as_points(np.concatenate([beyond(points[:2].tolist(), before), points,
                                      beyond(points[:-3:-1].tolist(), after)]))


def simplify(curve: Points, tolerance: float) -> Points:
    """Drop the points that lie within `tolerance` of the rest."""
    return cv2.approxPolyDP(np.asarray(curve, np.float32), tolerance, False).reshape(-1, 2).astype(float)
