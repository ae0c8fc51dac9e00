"""Projection profiles of ink pixels at any slope. A slope is in degrees, clockwise from the x axis."""
import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..geometry.records import Mask, Points


def pixels(ink: Mask) -> Points:
    """The (x, y) of each ink pixel."""
    return np.column_stack(np.nonzero(ink)[::-1]).astype(float)


def across(points: Points, slope: float) -> np.ndarray:
    """Each point's position across lines of this slope: y for level lines."""
    return points[:, 1] * np.cos(np.radians(slope)) - points[:, 0] * np.sin(np.radians(slope))


def histogram(positions: np.ndarray, weights: np.ndarray | None = None, margin: int = 0) -> tuple[np.ndarray, float]:
    """The weight in bins one unit wide, with `margin` empty bins at each end, and the position of the first bin.

    A point is shared between its two nearest bins, so that the pixel grid favours no slope by much.
    """
    origin = float(np.floor(positions.min())) - margin
    moved = positions - origin
    bins = moved.astype(np.intp)
    upper = moved - bins
    lower = 1 - upper
    if weights is not None:
        lower, upper = lower * weights, upper * weights
    size = int(bins.max()) + margin + 2
    return np.bincount(bins, lower, size) + np.bincount(bins + 1, upper, size), origin


def blur(profile: np.ndarray, sigma: float) -> np.ndarray:
    """Gaussian smoothing along the last axis, with zeros beyond the ends."""
    rows = np.atleast_2d(np.asarray(profile, float))
    kernel = 2 * int(3 * sigma + 1) + 1, 1
    return cv2.GaussianBlur(rows, kernel, sigma, borderType=cv2.BORDER_CONSTANT).reshape(np.shape(profile))


def running_median(profile: np.ndarray, reach: int) -> np.ndarray:
    """The median within `reach` of each sample: the floor on which narrow peaks stand."""
    return np.median(sliding_window_view(np.pad(profile, reach, "reflect"), 2 * reach + 1), axis=1)


def peak_cells(profile: np.ndarray, top: int) -> np.ndarray:
    """Which samples make up the peak at `top`: those beside it that are over half as high."""
    high = profile > profile[top] / 2
    runs = np.cumsum(~high)
    return high & (runs == runs[top])


def maxima(profile: np.ndarray, apart: float = 0) -> np.ndarray:
    """The indices of the local maxima, ascending. Of two that are less than `apart` apart, the lower one goes."""
    found = 1 + np.flatnonzero((profile[1:-1] > profile[:-2]) & (profile[1:-1] >= profile[2:]))
    keep = np.ones(len(found), bool)
    for i in np.argsort(-profile[found], kind="stable"):
        if keep[i]:
            keep[np.abs(found - found[i]) < apart] = False
            keep[i] = True
    return found[keep]
