"""Runs the leaf network, which sees the whole scan small and marks the leaf and the pictures on it."""
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry import affine, polygons
from ..geometry.records import Image, Mask, Points, Sheet
from ..imaging.components import components
from ..imaging.scale import Pyramid, gray_pyramid
from .model import LEAF_SIDE, load_model
from .network import Network
from .planes import chance, sample

_LEVEL = 2.5  # degrees; on a page that is turned less, boxes stand like the scan
_SMALLEST = 0.08  # of the sheet


@dataclass(frozen=True, eq=False)
class Overview:
    """The sheet and two probabilities, on a square grid that is stretched over it."""

    gray: Image
    leaf: np.ndarray
    picture: np.ndarray
    cell: np.ndarray
    """A cell's width and height in the sheet's pixels."""

    def at(self, plane: np.ndarray, points: Points) -> np.ndarray:
        """A plane's values at points of the sheet."""
        return sample(plane, (points + 0.5) / self.cell - 0.5)

    def is_paper(self, shape: tuple[int, ...]) -> Mask:
        """On a grid of this shape: where the leaf has no picture. If that is hardly anywhere, it is everywhere."""
        paper = (self.leaf > 0.3) & (self.picture < 0.6)
        paper |= paper.mean() < _SMALLEST
        return cv2.resize(paper.view(np.uint8), (shape[1], shape[0]), interpolation=cv2.INTER_NEAREST).view(bool)

    def box(self, cells: np.ndarray, heading: float) -> Points:
        """The corners of the box that holds all but the fringe of a mask. It stands like text of this direction."""
        turn = affine.rotation(-heading if abs(affine.wrap(heading, 90)) > _LEVEL else 0)
        spots = affine.apply(turn, (np.argwhere(cells)[:, ::-1] + 0.5) * self.cell)
        sides = []
        for values, step in zip(spots.T, np.abs(turn[:2, :2]) @ self.cell, strict=True):
            counts = np.bincount(((values - values.min()) / step + 0.5).astype(int))
            solid = np.flatnonzero(counts > 0.35 * np.percentile(counts, 75))
            sides.append(values.min() + (solid[[0, -1]] + (-0.5, 0.5)) * step)
        return affine.apply(turn.T, polygons.rectangle(*np.ravel(sides, "F")))

    def outline(self, heading: float) -> Points:
        """The corners of the leaf, or of both leaves of a spread; those of the sheet if none is seen."""
        parts = components(cv2.morphologyEx((self.leaf > 0.5).view(np.uint8), cv2.MORPH_OPEN, np.ones((9, 9))) > 0)
        if parts.areas.sum() < _SMALLEST * self.leaf.size:
            return polygons.rectangle(0, 0, *self.cell * LEAF_SIDE)
        return self.box(parts.mask(parts.areas > 0.4 * parts.areas.max()), heading)


def network_input(gray: Image) -> np.ndarray:
    """From LEAF_SIDE x LEAF_SIDE pixels: their shade against the lightest paper, and their fine detail."""
    shade = gray.astype(np.float32) / max(40.0, float(np.percentile(gray[::4, ::4], 90)))
    return np.stack([2 * shade - 1.4, 6 * (shade - cv2.blur(shade, (7, 7)))])


def survey(net: Network, pyramid: Pyramid) -> Overview:
    """What the leaf network sees in an image."""
    gray = pyramid.image
    small = cv2.resize(pyramid.shrunk(min(1.0, 300 / np.sqrt(gray.size))), (LEAF_SIDE, LEAF_SIDE))
    leaf, picture = (cv2.resize(chance(plane), (LEAF_SIDE, LEAF_SIDE)) for plane in net(network_input(small)))
    return Overview(small, leaf, picture, np.array(gray.shape[::-1]) / LEAF_SIDE)


def read_overview(sheet: Sheet) -> Overview:
    """The same for a sheet."""
    return sheet.once(_overview)


def _overview(sheet: Sheet) -> Overview:
    return survey(load_model(sheet.model).leaf_net, sheet.once(gray_pyramid))
