"""Trace the long rules of a page. A scribe's lines may sag and drift, but his frame was drawn along a ruler."""
import cv2
import numpy as np

from ..geometry import curves
from ..geometry.records import Image, Points
from ..imaging.components import components
from ..imaging.straight import straight_runs

ALEF = 10
"""In pixels of the image that rules are sought on."""
_DEPTH = 14
"""Grey levels by which a rule is darker than its ground, at least."""
_RUN = 2.5
"""Alefs along which a rule keeps within a pixel of its row."""
_SHORTEST = 7
"""Alefs. The rare letter that is drawn out so far lies level too."""
_THICKEST = 0.9
"""Alefs, on average. That admits a double rule."""
_ROUGHEST = 0.06
"""Alefs by which a rule may stray from a smooth curve. The edge of a row of letters strays more."""


def level_rules(gray: Image) -> list[Points]:
    """The middle of each rule that runs across an image, in its pixels, with points an alef apart."""
    depth = cv2.morphologyEx(gray, cv2.MORPH_BLACKHAT, np.ones((ALEF // 2 | 1, 1), np.uint8))
    pieces = components(straight_runs(depth, (2, 1), (1, int(_RUN * ALEF) | 1)) > _DEPTH)
    lengths = pieces.boxes[:, 2]
    rules = []
    for piece in np.flatnonzero((lengths > _SHORTEST * ALEF) & (pieces.areas < _THICKEST * ALEF * lengths)):
        left, top, width, height = pieces.boxes[piece]
        own = pieces.labels[top:top + height, left:left + width] == piece + 1
        middle = np.column_stack([left + np.arange(width), top + np.arange(height) @ own / own.sum(0)])
        middle = middle[ALEF // 2:-ALEF // 2:ALEF]
        smooth = curves.smooth(middle, 2)
        if np.std(smooth[:, 1] - middle[:, 1]) < _ROUGHEST * ALEF:
            rules.append(smooth)
    return rules


def upright_rules(gray: Image) -> list[Points]:
    """The same for those that run down it."""
    return [rule[:, ::-1] for rule in level_rules(cv2.transpose(gray))]
