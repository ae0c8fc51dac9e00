"""Finds ruled lines and pictures in the networks' planes."""
import cv2
import numpy as np

from ..geometry import affine
from ..geometry.records import Image, Mask
from ..imaging.components import components
from .field import Field
from .leaf import Overview
from .model import LEAF_SIDE

_SHORTEST_RULE = 7  # cells of `Field.signs`, each about 0.4 alefs wide
_PLAIN_RULE, _PALEST = 15, 0.2  # a stroke of so many cells that is no writing is a rule, whatever the network says
_SMALLEST_PICTURE = 4e-4  # of the sheet
_ALONE = 0.7  # what the line network's word counts where the leaf network sees nothing
_RIM = np.ones((13, 13), np.uint8)  # cells of the overview; here the leaf's edge passes for rules and pictures
_ROW = np.ones((1, 13), np.uint8)  # cells of the overview; ornaments that are lower and closer than this are one


def find_rules(field: Field, overview: Overview, heading: float) -> np.ndarray:
    """The ends of each rule that runs along the text or across it."""
    ruled = field.signs[..., 1]
    bare = cv2.dilate(field.strokes * (field.text < 0.3), np.ones((2, 2), np.uint8), anchor=(0, 0))[::2, ::2]
    inner = cv2.erode(overview.leaf, _RIM, borderValue=0) * (overview.picture < 0.5)
    bare = bare * (cv2.resize(inner, bare.shape[::-1]) > 0.5)
    matrix, size = affine.framing(np.array([[0, 0], [0, 1], [1, 0], [1, 1]]) * ruled.shape[::-1], -heading)
    ruled, bare = ((cv2.warpAffine(plane, matrix[:2], size) > least).view(np.uint8)
                   for plane, least in ((ruled, 0.35), (bare, _PALEST)))
    ends = []
    for axis in (0, 1):
        kernel, plain = (np.ones((length, 1) if axis else (1, length), np.uint8)
                         for length in (_SHORTEST_RULE, _PLAIN_RULE))
        straight = cv2.morphologyEx(ruled, cv2.MORPH_OPEN, kernel) | cv2.morphologyEx(bare, cv2.MORPH_OPEN, plain)
        straight = cv2.morphologyEx(straight, cv2.MORPH_CLOSE, kernel)
        parts = components(straight.view(bool))
        boxes = parts.boxes[parts.boxes[:, 2 + axis] ** 2 > 4 * parts.areas]
        half = np.eye(2)[axis] * boxes[:, 2:] / 2
        ends.append((boxes[:, :2] + (boxes[:, 2:] - 1) / 2)[:, None] + np.stack([-half, half], 1))
    return (affine.apply(np.linalg.inv(matrix), np.concatenate(ends)) + 0.5) * 2 * field.cell - 0.5


def picture_chance(field: Field, overview: Overview) -> np.ndarray:
    """On the overview's grid: the leaf network knows large pictures best, and the line network small ones."""
    columns, rows = np.round(overview.cell * LEAF_SIDE / (2 * field.cell)).astype(int).clip(1)
    close = cv2.resize(field.signs[:rows, :columns, 2], (LEAF_SIDE, LEAF_SIDE), interpolation=cv2.INTER_AREA)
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
