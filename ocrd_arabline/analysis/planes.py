"""Reading the networks' planes."""
import cv2
import numpy as np

NEIGHBOURS = np.mgrid[-1:2, -1:2].reshape(2, -1).T
"""(9, 2): from a cell to itself and to the eight round it."""


def sample(plane: np.ndarray, points: np.ndarray) -> np.ndarray:
    """A plane's values at (n, 2) or (n, m, 2) points, interpolated."""
    grid = np.asarray(points, np.float32)
    values = cv2.remap(plane, grid.reshape(len(grid), -1, 2), None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    return values.reshape(grid.shape[:-1] + plane.shape[2:])


def chance(logits: np.ndarray) -> np.ndarray:
    """Probabilities from logits."""
    return 1 / (1 + np.exp(-logits.clip(-20, 20)))


def pooled(plane: np.ndarray) -> np.ndarray:
    """The plane at half its size, with the greatest of each 2 x 2 values, so that thin strokes survive."""
    return np.ascontiguousarray(cv2.dilate(plane, np.ones((2, 2), np.uint8), anchor=(0, 0))[::2, ::2])
