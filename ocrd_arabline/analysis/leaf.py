"""Runs the leaf network, which sees the whole scan small and marks the leaf and the pictures on it."""
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ..geometry import affine, polygons
from ..geometry.records import Image, Mask, Points
from ..imaging.components import components
from ..imaging.scale import Pyramid
from .glance import Glance
from .network import Network
from .planes import chance, sample

LEAF_SIDE = 256
_LEVEL = 2.5  # degrees; on a page that is turned less, boxes stand like the scan
_SMALLEST = 0.08  # of the sheet; a smaller leaf is more likely the network's error
_LEAST_WRITING = 0.01  # of the sheet: a line or two
_FRINGE = 0.35  # a row or column with less of a mask than this share of a full one is its ragged edge
_NECK = np.ones((9, 9))  # cells; what is narrower does not tie a ruler or a label to the leaf
_SECOND_LEAF = 0.4  # of the largest part; a part of this size is the other leaf of a spread


@dataclass(frozen=True, eq=False)
class Overview:
    """The sheet and two probabilities, on a square grid that is stretched over it."""

    gray: Image
    leaf: np.ndarray
    picture: np.ndarray
    cell: np.ndarray
    """A cell's width and height in the sheet's pixels."""
    writing: np.ndarray | None = None
    """The probability of a line, if the page network has had its say."""

    def with_glance(self, glance: Glance) -> "Overview":
        """Amended by the page network, which knows writing from pictures better."""
        leaf, picture, writing = (cv2.resize(plane, (LEAF_SIDE, LEAF_SIDE), interpolation=cv2.INTER_AREA)
                                  for plane in (glance.area("leaf"), glance.area("picture"), glance.writing))
        return replace(self, leaf=(self.leaf + leaf) / 2, picture=picture, writing=writing)

    def at(self, plane: np.ndarray, points: Points) -> np.ndarray:
        """A plane's values at points of the sheet."""
        return sample(plane, (points + 0.5) / self.cell - 0.5)

    def is_paper(self, shape: tuple[int, ...]) -> Mask:
        """On a grid of this shape: where there is writing, or else where the leaf has no picture, or else all."""
        paper = (self.leaf > 0.3) & (self.picture < 0.6)  # in doubt it is paper
        if self.writing is not None and (self.writing > 0.5).mean() > _LEAST_WRITING:
            paper = cv2.dilate(self.writing, np.ones((5, 5), np.uint8)) > 0.3
        elif paper.mean() < _SMALLEST:
            paper[:] = True
        return cv2.resize(paper.view(np.uint8), (shape[1], shape[0]), interpolation=cv2.INTER_NEAREST).view(bool)

    def box(self, cells: Mask, heading: float) -> Points:
        """The corners of the box that holds all but the fringe of a mask. It stands like text of this direction."""
        is_turned = abs(affine.wrap(heading, 90)) > _LEVEL
        turn = affine.rotation(-heading if is_turned else 0)
        spots = affine.apply(turn, (np.argwhere(cells)[:, ::-1] + 0.5) * self.cell)
        step_x, step_y = np.abs(turn[:2, :2]) @ self.cell
        left, right = _solid_range(spots[:, 0], step_x)
        top, bottom = _solid_range(spots[:, 1], step_y)
        return affine.apply(turn.T, polygons.rectangle(left, top, right, bottom))

    def outline(self, heading: float) -> Points:
        """The corners of the leaf, or of both leaves of a spread; those of the sheet if none is seen."""
        parts = components(cv2.morphologyEx((self.leaf > 0.5).view(np.uint8), cv2.MORPH_OPEN, _NECK) > 0)
        if parts.areas.sum() < _SMALLEST * self.leaf.size:
            return polygons.rectangle(0, 0, *self.cell * LEAF_SIDE)
        return self.box(parts.mask(parts.areas > _SECOND_LEAF * parts.areas.max()), heading)


def _solid_range(values: np.ndarray, step: float) -> np.ndarray:
    """Where the values begin and end, but for their fringe. They are counted in bins of `step`."""
    counts = np.bincount(((values - values.min()) / step + 0.5).astype(int))
    solid = np.flatnonzero(counts > _FRINGE * np.percentile(counts, 75))
    return values.min() + (solid[[0, -1]] + (-0.5, 0.5)) * step


def network_input(gray: Image) -> np.ndarray:
    """From LEAF_SIDE x LEAF_SIDE pixels: their shade against the lightest paper, and their fine detail."""
    paper = max(40.0, float(np.percentile(gray[::4, ::4], 90)))  # the floor keeps a black scan black
    shade = gray.astype(np.float32) / paper
    detail = shade - cv2.blur(shade, (7, 7))
    return np.stack([2 * shade - 1.4, 6 * detail])  # both spread round 0 by about 1


def survey(net: Network, pyramid: Pyramid) -> Overview:
    """What the leaf network sees in a grey image."""
    gray, grid = pyramid.image, (LEAF_SIDE, LEAF_SIDE)
    nearly = pyramid.shrunk(min(1.0, 300 / np.sqrt(gray.size)))  # averaged first, or the lines would alias
    small = cv2.resize(nearly, grid)
    leaf, picture = (cv2.resize(chance(plane), grid) for plane in net(network_input(small)))
    return Overview(small, leaf, picture, np.array(gray.shape[::-1]) / LEAF_SIDE)
