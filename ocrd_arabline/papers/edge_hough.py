"""The slope of writing from the Hough transform of its Canny edges.

After Al-Dmour, El rube' and Almazaydeh, "A New Method for Curvilinear Text line Extraction and Straightening of
Arabic Handwritten Text", sections 3.2 and 3.4.
"""
import cv2
import numpy as np

from ..geometry.records import Mask


def canny_edges(ink: Mask) -> Mask:
    """The outline of the ink, one pixel wide."""
    soft = cv2.GaussianBlur(np.pad(ink, 2).view(np.uint8) * np.uint8(255), (3, 3), 0)
    return cv2.Canny(soft, 100, 250)[2:-2, 2:-2] > 0


def hough_lines(edges: Mask, max_angle: float, step: float) -> tuple[np.ndarray, np.ndarray]:
    """The slope (degrees clockwise) and number of edge pixels of each peak of the Hough transform, strongest first."""
    reach = max(1, round(max_angle / step)) * step
    found = cv2.HoughLinesWithAccumulator(
        np.ascontiguousarray(edges).view(np.uint8), 1, np.radians(step), 2,
        min_theta=np.radians(90 - reach), max_theta=np.radians(90 + reach + step / 2))
    if found is None:
        return np.empty(0), np.empty(0)
    _, normals, votes = np.reshape(found, (-1, 3)).astype(float).T
    return np.round((np.degrees(normals) - 90) / step) * step, votes
