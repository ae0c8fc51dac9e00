"""Reading the networks' planes."""
import cv2
import numpy as np


def sample(plane: np.ndarray, points: np.ndarray) -> np.ndarray:
    """A plane's values at (n, 2) or (n, m, 2) points, interpolated."""
    grid = np.asarray(points, np.float32)
    values = cv2.remap(plane, grid.reshape(len(grid), -1, 2), None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    return values.reshape(grid.shape[:-1] + plane.shape[2:])


def chance(logits: np.ndarray) -> np.ndarray:
    """Probabilities from logits."""
    return 1 / (1 + np.exp(-logits.clip(-20, 20)))
