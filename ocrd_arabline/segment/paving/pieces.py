"""Pre-processing (section 3.1): the connected components that the paving works on."""
from dataclasses import dataclass

import cv2
import numpy as np

from ...geometry.records import Mask, Points
from ...imaging.components import components
from ...imaging.projection import pixels

_RULE = 8  # letter heights from which a straight stroke is a rule
_BLOT = 0.8  # letter heights; no pen is as wide
_LARGEST = 20  # letter heights that touching words can span


@dataclass(frozen=True, eq=False)
class Pieces:
    """Letters and parts of words, without their diacritics. Sets of pieces are arrays of indices."""

    boxes: np.ndarray
    """left, top, width, height"""
    areas: np.ndarray
    centroids: Points
    ink: list[Points]
    """The pixels of each piece."""
    letter: float
    """The page's typical letter height."""

    def points(self, members: np.ndarray) -> Points:
        """The pixels of some pieces."""
        return np.concatenate([self.ink[i] for i in members])


def without_rules(ink: Mask, letter: float) -> Mask:
    """The ink less frames, rules, page edges and blots. Words that touch a level or upright rule stay."""
    bits, reach = ink.view(np.uint8), int(_RULE * letter) | 1
    wide = cv2.dilate(bits, np.ones((1, 3), np.uint8))
    rules = cv2.morphologyEx(wide, cv2.MORPH_OPEN, np.ones((reach, 1), np.uint8), borderValue=0)
    rules |= cv2.morphologyEx(bits, cv2.MORPH_OPEN, np.ones((1, 2 * reach + 1), np.uint8), borderValue=0)
    rules |= cv2.morphologyEx(bits, cv2.MORPH_OPEN, np.ones((int(_BLOT * letter) | 1,) * 2, np.uint8))
    found = components(bits > cv2.dilate(rules, np.ones((3, 3), np.uint8)))
    return found.mask(found.boxes[:, 2:].max(1, initial=0) < _LARGEST * letter)


def find_pieces(ink: Mask, letter: float, diacritic: float) -> Pieces:
    """The components whose longer side is at least `diacritic` letter heights and that are no hairlines."""
    found = components(ink)
    points = pixels(ink)
    each = np.split(points[np.argsort(found.labels[ink], kind="stable")], np.cumsum(found.areas)[:-1])
    large = np.flatnonzero(found.boxes[:, 2:].max(1, initial=0) >= diacritic * letter)
    keep = [i for i in large if not _is_rule(each[i], letter)]
    return Pieces(found.boxes[keep], found.areas[keep], found.centroids[keep], [each[i] for i in keep], letter)


def _is_rule(points: Points, letter: float) -> bool:
    short, long = sorted(cv2.minAreaRect(points.astype(np.float32))[1])
    return bool(long > 2.5 * letter and short < long / 14)
