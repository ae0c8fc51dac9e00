"""Connected pieces of ink."""
from dataclasses import dataclass
from functools import cached_property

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

    @cached_property
    def pixels(self) -> Points:
        """The (x, y) of every ink pixel, piece after piece."""
        ys, xs = np.nonzero(self.labels)
        return np.column_stack([xs, ys])[np.argsort(self.labels[ys, xs], kind="stable")].astype(float)

    @cached_property
    def owners(self) -> np.ndarray:
        """The row of the piece that each of `pixels` belongs to."""
        return np.repeat(np.arange(len(self.areas)), self.areas)

    @cached_property
    def each(self) -> list[Points]:
        """The pixels of each piece."""
        return np.split(self.pixels, np.cumsum(self.areas))[:-1]

    def points(self, members: np.ndarray) -> Points:
        """The pixels of the pieces in these rows."""
        return np.concatenate([self.each[row] for row in members])

    def means(self, values: np.ndarray) -> np.ndarray:
        """For each piece, the mean of a value given for each of `pixels`."""
        return np.bincount(self.owners, values) / self.areas

    def bounds(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each piece, the least and the greatest of a value given for each of `pixels`."""
        starts = np.cumsum(self.areas) - self.areas
        return np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)


def components(ink: Mask) -> Components:
    """The 8-connected pieces of a mask."""
    _, labels, stats, centroids = cv2.connectedComponentsWithStats(np.ascontiguousarray(ink).view(np.uint8))
    return Components(labels, stats[1:, :4], stats[1:, 4], centroids[1:])
