"""Finds ruled lines and pictures in the networks' planes."""
import cv2
import numpy as np

from ..geometry import affine
from ..geometry.records import Image, Mask
from ..imaging.components import components
from .field import Field
from .leaf import SIDE, Overview

_SHORTEST_RULE = 7  # cells of `Field.signs`, each about 0.4 alefs wide
_SMALLEST_PICTURE = 4e-4  # of the sheet
_ALONE = 0.7  # what the line network's word counts where the leaf network sees nothing
_RIM = np.ones((13, 13), np.uint8)  # cells of the overview; near the leaf's edge, its word alone counts nothing
_ROW = np.ones((1, 13), np.uint8)  # cells of the overview; ornaments that are lower and closer than this are one


def find_rules(field: Field, heading: float) -> np.ndarray:
    """The ends of each rule that runs along the text or across it."""
    ruled = field.signs[..., 1]
    matrix, size = affine.framing(np.array([[0, 0], [0, 1], [1, 0], [1, 1]]) * ruled.shape[::-1], -heading)
    ruled = (cv2.warpAffine(ruled, matrix[:2], size) > 0.35).view(np.uint8)
    ends = []
    for axis, shape in enumerate(((1, _SHORTEST_RULE), (_SHORTEST_RULE, 1))):
        kernel = np.ones(shape, np.uint8)
        straight = cv2.morphologyEx(cv2.morphologyEx(ruled, cv2.MORPH_OPEN, kernel), cv2.MORPH_CLOSE, kernel)
        parts = components(straight.view(bool))
        boxes = parts.boxes[parts.boxes[:, 2 + axis] ** 2 > 4 * parts.areas]
        half = np.eye(2)[axis] * boxes[:, 2:] / 2
        ends.append((boxes[:, :2] + (boxes[:, 2:] - 1) / 2)[:, None] + np.stack([-half, half], 1))
    return (affine.apply(np.linalg.inv(matrix), np.concatenate(ends)) + 0.5) * 2 * field.cell - 0.5


def picture_chance(field: Field, overview: Overview) -> np.ndarray:
    """On the overview's grid: the leaf network knows large pictures best, and the line network small ones."""
    columns, rows = np.round(overview.cell * SIDE / (2 * field.cell)).astype(int).clip(1)
    close = cv2.resize(field.signs[:rows, :columns, 2], (SIDE, SIDE), interpolation=cv2.INTER_AREA)
    leaf = np.minimum(1, 2 * overview.leaf)
    return np.maximum((close + overview.picture) / 2 * leaf, _ALONE * close * cv2.erode(leaf, _RIM, borderValue=0))


def _trimmed(gray: Image, mask: Mask) -> Mask:
    """A picture without the rows and columns of bare paper round it."""
    marked = mask & (gray < 0.93 * np.percentile(gray[mask], 97))
    rows, columns = (np.maximum.accumulate(has) & np.maximum.accumulate(has[::-1])[::-1]
                     for has in (marked.any(1), marked.any(0)))
    return mask & rows[:, None] & columns if marked.any() else mask


def find_pictures(overview: Overview, chance: np.ndarray, heading: float) -> np.ndarray:
    """The corners of each picture."""
    likely = (chance > 0.3).view(np.uint8)
    low = likely - cv2.morphologyEx(likely, cv2.MORPH_OPEN, _ROW.T)
    parts = components((likely | cv2.morphologyEx(low, cv2.MORPH_CLOSE, _ROW)) > 0)
    sure = np.bincount(parts.labels[chance > 0.5], minlength=len(parts.areas) + 1)[1:] > 0.15 * parts.areas
    chosen = np.flatnonzero(sure & (parts.areas > _SMALLEST_PICTURE * chance.size))
    return np.reshape([overview.box(_trimmed(overview.gray, parts.labels == index + 1), heading) for index in chosen],
                      (-1, 4, 2))
