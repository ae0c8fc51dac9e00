"""Connected pieces of ink."""
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry.records import Mask, Points


@dataclass(frozen=True, eq=False)
class Components:
    """Row i of each array describes the piece with label i + 1; label 0 is paper."""

    labels: np.ndarray
    boxes: np.ndarray
    """left, top, width, height"""
    areas: np.ndarray
    centroids: Points

    def mask(self, keep: np.ndarray) -> Mask:
        """The pixels of the pieces for which `keep` is true."""
        return np.concatenate([[False], keep])[self.labels]


def components(ink: Mask) -> Components:
    """The 8-connected pieces of a mask."""
    _, labels, stats, centroids = cv2.connectedComponentsWithStats(np.ascontiguousarray(ink).view(np.uint8))
    return Components(labels, stats[1:, :4], stats[1:, 4], centroids[1:])
