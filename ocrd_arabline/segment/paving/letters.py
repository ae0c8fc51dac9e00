"""Pre-processing (section 3.1): the connected components that the paving works on."""
from dataclasses import dataclass

import cv2
import numpy as np

from ...geometry.records import Mask, Points
from ...imaging.components import Components, components
from ...imaging.straight import straight_runs

_RULE = 8  # letter heights from which a straight stroke is a rule
_BLOT = 0.8  # letter heights; no pen is as wide
_LARGEST = 20  # letter heights that touching words can span


@dataclass(frozen=True, eq=False)
class Letters(Components):
    """Letters and parts of words, without their diacritics. Sets of them are arrays of rows."""

    height: float
    """The page's typical letter height."""


def without_rules(ink: Mask, letter: float) -> Mask:
    """The ink less frames, rules, page edges and blots. Words that touch a level or upright rule stay."""
    bits, reach = ink.view(np.uint8), int(_RULE * letter) | 1
    rules = straight_runs(bits, (1, 3), (reach, 1)) | straight_runs(bits, (1, 1), (1, 2 * reach + 1))
    rules |= cv2.morphologyEx(bits, cv2.MORPH_OPEN, np.ones((int(_BLOT * letter) | 1,) * 2, np.uint8))
    found = components(bits > cv2.dilate(rules, np.ones((3, 3), np.uint8)))
    return found.mask(found.boxes[:, 2:].max(1, initial=0) < _LARGEST * letter)


def find_letters(ink: Mask, letter: float, diacritic: float, literal: bool = False) -> Letters:
    """The components whose longer side is at least `diacritic` letter heights; but, unless `literal`, no hairlines."""
    found = components(ink)
    keep = found.boxes[:, 2:].max(1, initial=0) >= diacritic * letter
    keep[keep] = [literal or not _is_rule(found.each[row], letter) for row in np.flatnonzero(keep)]
    labels = np.concatenate([[0], np.cumsum(keep) * keep]).astype(np.int32)[found.labels]
    return Letters(labels, found.boxes[keep], found.areas[keep], found.centroids[keep], letter)


def _is_rule(points: Points, letter: float) -> bool:
    short, long = sorted(cv2.minAreaRect(points.astype(np.float32))[1])
    return bool(long > 2.5 * letter and short < long / 14)
