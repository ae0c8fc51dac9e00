"""Take a line apart into its connected pieces, and put them together again, each turned and moved on its own."""
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry import affine
from ..geometry.records import Image, Points, Sheet
from ..imaging.components import Components, components

_MARGIN = 0.15
"""Paper left around the finished line, in letter heights."""


@dataclass(frozen=True, eq=False)
class Cutout:
    """The ink inside a line's polygon. Pieces are numbered from 0."""

    gray: Image
    """A crop of the sheet with nothing but paper outside the polygon."""
    paper: int
    parts: Components
    to_crop: np.ndarray
    """The map from the sheet into `gray`."""

    def letter_height(self, level: np.ndarray) -> float:
        """The typical height of a piece, once the map `level` has laid the crop level."""
        top, bottom = self.parts.bounds(affine.apply(level, self.parts.pixels)[:, 1])
        order = np.argsort(bottom - top)
        weight = np.cumsum(self.parts.areas[order])
        return float((bottom - top + 1)[order][np.searchsorted(weight, 0.4 * weight[-1])])

    def moved(self, maps: np.ndarray) -> Points:
        """The ink pixels, each taken through its piece's map."""
        xs, ys = self.parts.pixels.T
        own = self.parts.owners
        return np.column_stack([maps[own, row, 0] * xs + maps[own, row, 1] * ys + maps[own, row, 2] for row in (0, 1)])


def take_apart(sheet: Sheet, polygon: Points) -> Cutout:
    """The pieces of ink inside a polygon, not resampled."""
    crop, to_crop = affine.cut(sheet, polygon)
    outline = affine.apply(to_crop, polygon).round().astype(np.int32)
    inside = cv2.fillPoly(np.zeros_like(crop.gray), [outline], 1).view(bool)
    blank = crop.gray[inside & ~crop.ink]
    paper = int(np.median(blank[::1 + len(blank) // 10000])) if len(blank) else 255
    return Cutout(np.where(inside, crop.gray, np.uint8(paper)), paper, components(crop.ink), to_crop)


def leaders(centroids: Points, leading: np.ndarray) -> np.ndarray:
    """For each piece, the nearest of the `leading` pieces by centre of gravity. These lead themselves."""
    choice = np.flatnonzero(leading)
    chunks = np.array_split(centroids, 1 + len(centroids) * len(choice) // 1_000_000)
    nearest = np.concatenate([((chunk[:, None] - centroids[choice]) ** 2).sum(2).argmin(1) for chunk in chunks])
    return np.where(leading, np.arange(len(centroids)), choice[nearest])


def turn_whole(cutout: Cutout, polygon: Points, angle: float) -> Image:
    """The line turned clockwise in one piece, for when it holds no ink to go by."""
    matrix, size = affine.framing(affine.apply(cutout.to_crop, polygon), angle)
    return cv2.warpAffine(cutout.gray, matrix[:2], size, borderValue=cutout.paper)


def assemble(cutout: Cutout, maps: np.ndarray, letter: float) -> Image:
    """Draw each piece through its own map, with the grey around it. Where pieces meet, the darker one shows."""
    moved = cutout.moved(maps)
    frame, size = affine.framing(np.array([moved.min(0), moved.max(0)]), 0, max(2.0, _MARGIN * letter))
    canvas = np.full(size[::-1], cutout.paper, np.uint8)
    cells = _cells(cutout.parts.labels)
    halo = max(2, round(letter / 4))
    for number, (left, top, width, height) in enumerate(cutout.parts.boxes):
        x, y = max(0, left - halo), max(0, top - halo)
        box = np.s_[y:top + height + halo, x:left + width + halo]
        patch = np.where(cells[box] == number + 1, cutout.gray[box], np.uint8(cutout.paper))
        _stamp(canvas, patch, frame @ maps[number] @ affine.shift(x, y), cutout.paper)
    return canvas


def _cells(labels: np.ndarray) -> np.ndarray:
    """For every pixel, the label of the nearest piece."""
    ink = labels > 0
    _, nearest = cv2.distanceTransformWithLabels((~ink).view(np.uint8), cv2.DIST_L1, 3)
    label_of = np.zeros(nearest.max() + 1, np.int32)
    label_of[nearest[ink]] = labels[ink]
    return label_of[nearest]


def _stamp(canvas: Image, patch: Image, matrix: np.ndarray, paper: int) -> None:
    height, width = patch.shape
    corners = affine.apply(matrix, np.array([[0, 0], [width, 0], [width, height], [0, height]]))
    x, y = np.floor(corners.min(0)).clip(0).astype(int)
    right, bottom = np.ceil(corners.max(0)).astype(int)
    target = canvas[y:bottom + 1, x:right + 1]
    drawn = cv2.warpAffine(patch, (affine.shift(-x, -y) @ matrix)[:2], target.shape[::-1], flags=cv2.INTER_CUBIC,
                           borderValue=paper)
    np.minimum(target, drawn, out=target)
