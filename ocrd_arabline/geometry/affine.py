"""Angles and affine maps. A map is a 3x3 matrix; angles are degrees, clockwise on the screen."""
import cv2
import numpy as np

from .records import Points, Sheet


def wrap(angle: float, period: float = 360.0) -> float:
    """The equal angle in (-period / 2, period / 2]."""
    return float(period / 2 - (period / 2 - angle) % period)


def apply(matrix: np.ndarray, points: Points) -> Points:
    """Map points."""
    return np.asarray(points, float) @ matrix[:2, :2].T + matrix[:2, 2]


def shift(dx: float, dy: float) -> np.ndarray:
    """The map that moves points by (dx, dy)."""
    return np.array([[1, 0, dx], [0, 1, dy], [0, 0, 1]], float)


def rotation(angle: float) -> np.ndarray:
    """The map that turns points clockwise about the origin."""
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def framing(points: Points, angle: float, margin: float = 0) -> tuple[np.ndarray, tuple[int, int]]:
    """The map that turns points clockwise and moves them to the origin, and the (width, height) that holds them."""
    turn = rotation(angle)
    turned = apply(turn, points).round(6)
    low, high = np.floor(turned.min(0) - margin), np.ceil(turned.max(0) + margin)
    width, height = (high - low + 1).astype(int)
    return shift(*-low) @ turn, (int(width), int(height))


def cut(sheet: Sheet, polygon: Points, angle: float = 0, margin: float = 0) -> tuple[Sheet, np.ndarray]:
    """The part of a sheet around a polygon, turned clockwise, and the map into it.

    Ink outside the polygon is dropped. The grey image is left whole.
    """
    matrix, size = framing(polygon, angle, margin)
    gray = cv2.warpAffine(sheet.gray, matrix[:2], size, flags=cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    ink = cv2.warpAffine(sheet.ink.view(np.uint8), matrix[:2], size, flags=cv2.INTER_NEAREST)
    inside = cv2.fillPoly(np.zeros_like(ink), [apply(matrix, polygon).round().astype(np.int32)], 1)
    return Sheet(gray, (ink & inside).view(bool)), matrix


def long_axis(points: Points) -> float:
    """The slope, in (-90, 90], of the long side of the smallest rectangle around points."""
    a, b, c, _ = cv2.boxPoints(cv2.minAreaRect(np.asarray(points, np.float32)))
    dx, dy = max(b - a, c - b, key=lambda side: float(np.hypot(*side)))
    return wrap(float(np.degrees(np.arctan2(dy, dx))), 180)
