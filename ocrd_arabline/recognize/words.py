"""Where the words that an engine has read lie on the scan.

An engine says where it became sure of each letter, which may be half a letter from the ink. So words are parted at
the blank that lies nearest to where the engine parts them.
"""
from collections.abc import Sequence

import cv2
import numpy as np

from ..geometry import polygons
from ..geometry.records import Mask, Points
from .engine import ReadWord
from .straight import StraightLine, ink_of

_REACH = 0.5
"""In line heights: how far from the engine's parting a blank may lie. That is about one wide letter."""
_LEAST_INK = 0.2
"""Of the mean ink of a letter: the least that a word has for each of its own. An alef has about twice that."""
_MARGIN = 0.04
"""In line heights: the paper around a word's ink, for the pale edges of its strokes."""
_STEP = 2
"""In line heights: the distance between the points of an outline that bends with its line."""


def outlines(line: StraightLine, words: Sequence[ReadWord]) -> list[Points]:
    """An outline for each word, inside the line's polygon."""
    ink = ink_of(line.image)
    order = sorted(range(len(words)), key=lambda number: words[number].left + words[number].right)
    cuts = _partings(ink, [words[number] for number in order])
    found = {}
    for number, left, right in zip(order, cuts[:-1], cuts[1:], strict=True):
        outline = polygons.fit_polygon(line.to_scan(_around(ink, left, right)), line.polygon)
        found[number] = line.polygon if outline is None else outline
    return [found[number] for number in range(len(words))]


def _partings(ink: Mask, words: Sequence[ReadWord]) -> list[int]:
    """The columns that part words which are in order from left to right, with both ends of the image."""
    height, width = ink.shape
    columns = np.arange(width)
    openness = _openness(ink)
    letters = [sum(map(str.isalpha, word.text)) for word in words]
    ink_so_far = np.cumsum(ink.sum(0))
    least = _LEAST_INK * ink_so_far[-1] / max(sum(letters), 1)
    cuts = [0]
    for before, after, count in zip(words, words[1:], letters, strict=False):
        low, high = sorted((before.right, after.left))
        distance = np.maximum(low - columns, columns - high).clip(0) / (_REACH * height)
        merit = openness - distance**2
        # A parting stays between the middles of its two words, and leaves the first some ink.
        last = min(max(cuts[-1] + 1, round((after.left + after.right) / 2)), width - 1)
        inked = int(np.searchsorted(ink_so_far, ink_so_far[cuts[-1]] + least * count + 1))
        first = min(max(inked, round((before.left + before.right) / 2)), last)
        cuts.append(first + int(merit[first:last + 1].argmax()))
    return [*cuts, width]


def _openness(ink: Mask) -> np.ndarray:
    """For each column, how much it looks like the middle of a blank between words: about 1 for a usual one.

    Tails and the bars of kaf reach across blanks, so the distance to the ink counts in the rows of the letters' bodies.
    """
    height = len(ink)
    rows = ink.sum(1)
    core = rows >= 0.35 * rows.max()
    clear = (~ink[core].any(0)).astype(np.uint8)[None]
    room = cv2.distanceTransform(clear, cv2.DIST_L1, 3)[0].clip(0, height)
    return np.sqrt(room / (0.1 * height)) - 4 * ink.sum(0) / height


def _around(ink: Mask, left: int, right: int) -> Points:
    """The box around the ink between two columns, with points along its top and bottom."""
    height = len(ink)
    right = max(right, left + 1)
    x, y, across, down = cv2.boundingRect(np.ascontiguousarray(ink[:, left:right]).view(np.uint8))
    if not across:
        x, y, across, down = 0, 0, right - left, height
    margin = max(2.0, _MARGIN * height)
    start, end = max(left + x - margin, left - 1), min(left + x + across - 1 + margin, right)
    steps = np.linspace(start, end, 2 + int((end - start) / (_STEP * height)))
    top, bottom = (np.column_stack([steps, np.full(len(steps), row)]) for row in (y - margin, y + down - 1 + margin))
    return np.vstack([top, bottom[::-1]])
