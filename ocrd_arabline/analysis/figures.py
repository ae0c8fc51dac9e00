"""Finds ruled lines and pictures in the networks' planes."""
import cv2
import numpy as np

from ..geometry import affine
from ..geometry.records import Image, Mask
from ..imaging.components import components
from .field import Field
from .leaf import LEAF_SIDE, Overview
from .planes import pooled

# In coarse cells of the field, each about 0.4 alefs wide.
_SHORTEST_RULE = 7  # no letter has so long a straight stroke
_PLAIN_RULE = 15  # a stroke of this length that is no writing is a rule, whatever the network says
_RULED = 0.35  # a probability; under a half, since a thin rule falls between the cells of a turned grid
_PALEST = 0.2  # of full ink

_SMALLEST_PICTURE = 4e-4  # of the sheet
_LIKELY, _SURE, _SURE_SHARE = 0.3, 0.5, 0.15  # a picture reaches as far as it is likely, if so much of it is sure
_ALONE = 0.7  # what the line network's word counts where the leaf network sees nothing
_RIM = np.ones((13, 13), np.uint8)  # cells of the overview; here the leaf's edge passes for rules and pictures
_ROW = np.ones((1, 13), np.uint8)  # cells of the overview; ornaments that are lower and closer than this are one


def _bare_strokes(field: Field, overview: Overview) -> np.ndarray:
    """On the coarse grid: the darkness of the strokes well inside the leaf that are neither writing nor picture."""
    bare = pooled(field.strokes * (field.text < 0.3))
    inner = cv2.erode(overview.leaf, _RIM, borderValue=0) * (overview.picture < 0.5)
    return bare * (cv2.resize(inner, bare.shape[::-1]) > 0.5)


def _straight_runs(ruled: np.ndarray, bare: np.ndarray, axis: int) -> np.ndarray:
    """(n, 2, 2): the ends of the rules in two levelled masks that run along x (axis 0) or y (axis 1)."""
    short, long = (np.ones((length, 1) if axis else (1, length), np.uint8) for length in (_SHORTEST_RULE, _PLAIN_RULE))
    straight = cv2.morphologyEx(ruled, cv2.MORPH_OPEN, short) | cv2.morphologyEx(bare, cv2.MORPH_OPEN, long)
    parts = components(cv2.morphologyEx(straight, cv2.MORPH_CLOSE, short).view(bool))
    is_slender = parts.boxes[:, 2 + axis] ** 2 > 4 * parts.areas  # four times as long as thick
    corners, sides = parts.boxes[is_slender, :2], parts.boxes[is_slender, 2:]
    middles, half = corners + (sides - 1) / 2, np.eye(2)[axis] * sides / 2
    return np.stack([middles - half, middles + half], 1)


def find_rules(field: Field, overview: Overview, heading: float) -> np.ndarray:
    """(n, 2, 2): the ends of each rule that runs along the text or across it, in the sheet's pixels."""
    corners = np.array([[0, 0], [0, 1], [1, 0], [1, 1]]) * field.rule.shape[::-1]
    matrix, size = affine.framing(corners, -heading)
    ruled = (cv2.warpAffine(field.rule, matrix[:2], size) > _RULED).view(np.uint8)
    bare = (cv2.warpAffine(_bare_strokes(field, overview), matrix[:2], size) > _PALEST).view(np.uint8)
    ends = np.concatenate([_straight_runs(ruled, bare, axis) for axis in (0, 1)])
    return (affine.apply(np.linalg.inv(matrix), ends) + 0.5) * 2 * field.cell - 0.5


def picture_chance(field: Field, overview: Overview) -> np.ndarray:
    """On the overview's grid: the leaf network knows large pictures best, and the line network small ones."""
    columns, rows = np.round(overview.cell * LEAF_SIDE / (2 * field.cell)).astype(int).clip(1)  # without padding
    close_up = cv2.resize(field.picture[:rows, :columns], (LEAF_SIDE, LEAF_SIDE), interpolation=cv2.INTER_AREA)
    leaf = np.minimum(1, 2 * overview.leaf)
    together = (close_up + overview.picture) / 2 * leaf
    alone = _ALONE * close_up * cv2.erode(leaf, _RIM, borderValue=0)
    return np.maximum(together, alone)


def _first_to_last(flags: np.ndarray) -> np.ndarray:
    """True from the first flag that is set to the last."""
    return np.maximum.accumulate(flags) & np.maximum.accumulate(flags[::-1])[::-1]


def _trimmed(gray: Image, mask: Mask) -> Mask:
    """A picture without the rows and columns of bare paper round it."""
    paper = np.percentile(gray[mask], 97)
    marked = mask & (gray < 0.93 * paper)  # darker than the paper's own grain
    if not marked.any():
        return mask
    return mask & _first_to_last(marked.any(1))[:, None] & _first_to_last(marked.any(0))


def find_pictures(overview: Overview, chance: np.ndarray, heading: float) -> np.ndarray:
    """(n, 4, 2): the corners of each picture, in the sheet's pixels."""
    likely = (chance > _LIKELY).view(np.uint8)
    low = likely - cv2.morphologyEx(likely, cv2.MORPH_OPEN, _ROW.T)
    parts = components((likely | cv2.morphologyEx(low, cv2.MORPH_CLOSE, _ROW)) > 0)
    sure_cells = np.bincount(parts.labels[chance > _SURE], minlength=len(parts.areas) + 1)[1:]
    is_picture = (sure_cells > _SURE_SHARE * parts.areas) & (parts.areas > _SMALLEST_PICTURE * chance.size)
    masks = (_trimmed(overview.gray, parts.labels == index + 1) for index in np.flatnonzero(is_picture))
    return np.reshape([overview.box(mask, heading) for mask in masks], (-1, 4, 2))
