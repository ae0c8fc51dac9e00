"""Vertical line segments, and the test that tells text from pictures by them.

Sharif and Movahhedinia, "On skew estimation of Persian/Arabic printed documents".
"""
from dataclasses import dataclass

import numpy as np

from ..geometry.records import Mask, Points

_BLOCK = 3  # the side of a tested block, in line distances
_SPREAD = 0.08  # the share by which lengths may differ and still count as one


@dataclass(frozen=True, eq=False)
class Segments:
    """Vertical runs, sorted by column and then from the top. `bottom` is one past a run's last row."""

    column: np.ndarray
    top: np.ndarray
    bottom: np.ndarray

    def __len__(self) -> int:
        return len(self.column)

    def __getitem__(self, keep: np.ndarray) -> "Segments":
        return Segments(self.column[keep], self.top[keep], self.bottom[keep])

    @property
    def length(self) -> np.ndarray:
        """In pixels."""
        return self.bottom - self.top

    @property
    def middle(self) -> np.ndarray:
        """The y of each midpoint."""
        return (self.top + self.bottom) / 2


def vertical_runs(mask: Mask) -> Segments:
    """Every vertical run of true pixels."""
    padded = np.pad(mask.T, ((0, 0), (1, 1)))
    column, row = np.nonzero(padded[:, 1:] != padded[:, :-1])
    return Segments(column[::2], row[::2], row[1::2])


def dominant(lengths: np.ndarray) -> int:
    """The peak of the histogram of lengths.

    Its bins widen with the length, so that the exactly equal gaps between two rules do not outvote a whole page of
    nearly equal ones.
    """
    counts = np.bincount(lengths)
    seen = np.flatnonzero(counts)
    return int(seen[(np.exp(-0.5 * (np.log(seen[:, None] / seen) / _SPREAD) ** 2) @ counts[seen]).argmax()])


def in_text_blocks(segments: Segments, width: int, ink: Points, distance: float, least: float) -> np.ndarray:
    """Which of the filtered segments, each `width` pixels wide, lie in a block of text.

    Filtering leaves the blocks of a picture nearly blank. So a block is text if the area of its segments is at
    least `least` times that of its ink pixels. `distance` is the distance between lines.
    """
    side = _BLOCK * distance
    places = np.vstack([np.column_stack([(segments.column + 0.5) * width, segments.middle]), ink])
    column, row = (places / side).astype(int).T
    own, inked = np.split(row * (column.max() + 1) + column, [len(segments)])
    covered = np.bincount(own, segments.length * width)
    return covered[own] >= least * np.bincount(inked, minlength=len(covered))[own]
