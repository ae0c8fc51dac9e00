"""A reduced copy of a sheet's writing, on which the classical methods measure."""
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ..geometry import affine
from ..geometry.records import Mask, Points, Sheet
from ..imaging.components import components
from ..imaging.scale import letter_height, shrink
from ..imaging.straight import straight_runs

_LETTER = 20
"""Pixels that a letter keeps of its height."""
_INKED = 100
"""Coverage, of 255, from which a reduced pixel is ink: under half, so that thin strokes survive."""
_SPECK = 0.1
"""Side of the largest speck of dirt, in letter heights."""


@dataclass(frozen=True, eq=False)
class Writing:
    """Ink at the scale of analysis."""

    ink: Mask
    letter: float
    """The typical height of a piece of a word, in pixels of `ink`."""
    to_sheet: np.ndarray
    """The map from `ink` back to the sheet."""

    def on_sheet(self, points: Points) -> Points:
        """Points of `ink` in the sheet's coordinates."""
        return affine.apply(self.to_sheet, points)


_REDUCED: WeakKeyDictionary[Sheet, Writing] = WeakKeyDictionary()
"""The methods that work line by line would otherwise reduce the whole sheet for each line."""


def reduced(sheet: Sheet) -> Writing:
    """All the ink of a sheet, shrunk until its letters are at most 20 pixels high."""
    if sheet not in _REDUCED:
        letter = letter_height(sheet.ink) or _LETTER
        factor = min(1.0, _LETTER / letter)
        ink = shrink(sheet.ink, factor) > _INKED
        down, across = np.divide(sheet.ink.shape, ink.shape)
        to_sheet = affine.shift(-0.5, -0.5) @ np.diag([across, down, 1]) @ affine.shift(0.5, 0.5)
        _REDUCED[sheet] = Writing(ink, letter * factor, to_sheet)
    return _REDUCED[sheet]


def text_only(sheet: Sheet) -> Writing:
    """The reduced ink without frames, rules, page edges and pictures, whose straight edges would outvote the text."""
    whole = reduced(sheet)
    pieces = components(whole.ink)
    width, height = pieces.boxes[:, 2:].T / whole.letter
    thickness = pieces.areas / whole.letter**2 / np.hypot(width, height)
    large = (height > 5) | (width > 12) | ((width > 6) & (thickness < 0.2))
    ink = pieces.mask(~large & (pieces.areas >= (_SPECK * whole.letter) ** 2))
    if large.any():
        ink |= _caught_letters(pieces.mask(large), whole.letter)
    return Writing(ink, whole.letter, whole.to_sheet)


def _caught_letters(large: Mask, letter: float) -> Mask:
    """What is left of oversized pieces without their long straight runs: words that touch a frame or each other."""
    down, across = (straight_runs(large.view(np.uint8), (3, 3), run)
                    for run in ((int(4 * letter) | 1, 1), (1, int(8 * letter) | 1)))
    rest = components(large & ((down | across) == 0))
    width, height = rest.boxes[:, 2:].T / letter
    return rest.mask((np.minimum(width, height) > 0.5) & (rest.areas > 0.15 * letter**2 * np.hypot(width, height)))


def without_marks(ink: Mask, size: float) -> Mask:
    """The ink without dots and vowel marks: the pieces whose longer side is under `size` pixels."""
    pieces = components(ink)
    return pieces.mask(pieces.boxes[:, 2:].max(1, initial=0) >= size)
