"""The page as a table stands on it: level, measured in line heights, with x running in reading direction."""
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..geometry import affine, curves
from ..geometry.records import Points
from ..imaging.scale import weighted_quantile
from .strips import Strip

PARALLEL = 20
"""Degrees. The direction of a single word is known no better."""
_FEWEST_TURNED = 4  # lines; fewer make no table
_SLOPES = np.radians(np.arange(-3, 3.01, 0.2))
_BIN = 0.08  # heights


@dataclass(frozen=True, eq=False)
class Plane:
    """`heading` is the direction of the baselines on the sheet, and `height` a line's height in its pixels."""

    heading: float
    height: float
    right_to_left: bool

    @cached_property
    def matrix(self) -> np.ndarray:
        """The map from the sheet."""
        across = -1 if self.right_to_left else 1
        return np.diag([across / self.height, 1 / self.height, 1]) @ affine.rotation(-self.heading)

    @cached_property
    def _inverse(self) -> np.ndarray:
        return np.linalg.inv(self.matrix)

    def enter(self, points: Points) -> Points:
        """From the sheet."""
        return affine.apply(self.matrix, points)

    def leave(self, points: Points) -> Points:
        """To the sheet."""
        return affine.apply(self._inverse, points)

    def holds(self, strip: Strip) -> bool:
        """Whether a line stands upright in it."""
        return abs(affine.wrap(curves.heading(strip.path) - self.heading)) < PARALLEL


def planes_of(strips: Sequence[Strip], right_to_left: bool) -> list[Plane]:
    """The plane of the main text, and those at right angles to it that have lines of their own."""
    headings = np.array([curves.heading(strip.path) for strip in strips])
    lengths = np.array([len(strip.path) for strip in strips], float)
    heights = np.array([strip.height for strip in strips])

    def away(heading: float) -> np.ndarray:
        return (headings - heading + 180) % 360 - 180

    main = max(range(-180, 180, 10), key=lambda heading: lengths @ (1 - np.abs(away(heading)) / PARALLEL).clip(0))
    planes = []
    for turn in (0, 90, -90):
        near = np.abs(away(main + turn)) < PARALLEL
        if near.sum() >= (_FEWEST_TURNED if turn else 1):
            # A long line tells its direction far better than a word.
            heading = main + turn + np.average(away(main + turn)[near], weights=lengths[near] ** 2)
            height = weighted_quantile(heights[near], (lengths * heights)[near])
            planes.append(Plane(affine.wrap(heading), height, right_to_left))
    return planes


def levelled(plane: Plane, strips: Sequence[Strip]) -> Plane:
    """The plane turned a little, so that most lines lie in rows with others."""
    marks = [strip.path[np.linspace(0, len(strip.path) - 1, 3 + len(strip.path) // 100).astype(int)[1:-1]]
             for strip in strips if plane.holds(strip)]
    x, y = affine.apply(affine.rotation(-plane.heading), np.vstack(marks)).T / plane.height

    def sharpness(slope: float) -> float:
        rows = (y - slope * x) / _BIN
        counts = np.convolve(np.bincount((rows - rows.min()).astype(int)), [1, 2, 3, 2, 1])
        # Two far columns also meet if one slips by a row, so the lines' own direction is preferred.
        return float((counts**2).sum()) * (1 - 2 * abs(slope))

    return Plane(plane.heading + float(np.degrees(max(_SLOPES, key=sharpness))), plane.height, plane.right_to_left)
