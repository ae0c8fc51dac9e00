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
    """The 8-connected pieces of a mask. They are measured by their runs, which is quicker than OpenCV's way."""
    ink = np.ascontiguousarray(ink, bool)
    rows, starts, stops = _runs(ink)
    count, labels = cv2.connectedComponents(ink.view(np.uint8))
    piece, lengths = labels[rows, starts] - 1, stops - starts
    low, high = np.full((2, count - 1), max(ink.shape)), np.zeros((2, count - 1), int)
    for axis, (first, last) in enumerate([(starts, stops), (rows, rows + 1)]):
        np.minimum.at(low[axis], piece, first)
        np.maximum.at(high[axis], piece, last)
    areas, *moments = (np.bincount(piece, lengths * by, count - 1) for by in (1, (starts + stops - 1) / 2, rows))
    return Components(labels, np.vstack([low, high - low]).T, areas.astype(int), (np.array(moments) / areas).T)


def _runs(ink: Mask) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Of each run of ink: its row, its first column, and the one after its last."""
    changes = np.empty((len(ink), ink.shape[1] + 1), bool)
    changes[:, 0], changes[:, -1] = ink[:, 0], ink[:, -1]
    np.not_equal(ink[:, 1:], ink[:, :-1], out=changes[:, 1:-1])
    where = np.flatnonzero(changes)
    rows = where[::2] // changes.shape[1]
    return rows, where[::2] - rows * changes.shape[1], where[1::2] - rows * changes.shape[1]
