"""Which dark pieces are writing, and which are show-through, grain or dirt.

The evidence is a piece's strength: the slope along its outline, relative to that of the page's typical ink.
"""
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry.records import Image, Mask
from ..imaging.scale import weighted_quantile
from . import otsu
from .outlines import Outlines
from .raster import grow
from .relief import Relief

_STRICTEST = 0.75
"""A piece of this strength is always ink."""
_FAINTEST = 0.25
"""A piece below this strength never is."""
_CRISP = 0.9
"""The least sharpness of faint ink, relative to the page's ink."""
_CLEAR = 4.5
"""How many times deeper than the paper's grain a faint or small piece must be."""
_SPOTLESS = 12.0
"""A crisp piece that is so many times deeper needs no other evidence."""
_NEIGHBOURHOOD = 8.0
"""How far, in pen widths, other ink sets the standard for a faint piece."""
_MARK = 12.0
"""The longest outline of a dot or vowel mark, in pen widths."""
_MARK_REACH = 3.0
"""How far from its letter it stands."""
_WORD = 150.0
"""The outline of a word, in pen widths. A longer piece, such as a frame, has no more say in what is typical."""
_TINT = 0.25
"""The share by which a coloured ink's absorption differs between two channels. Black and brown stay below it."""


@dataclass(frozen=True, eq=False)
class Selection:
    """A page's dark pieces, with an entry for each in every array."""

    pieces: Outlines
    kept: np.ndarray
    possible: np.ndarray
    """Visible at all, and not the edge of the leaf."""
    slope: np.ndarray
    depth: np.ndarray
    colour: np.ndarray
    """0 for black and brown, up to 1 for red and gold."""
    length: np.ndarray
    """That of the outline, up to that of a word."""
    doubt: float
    """The share of the strokes' outlines that is not half as steep as firm ink, and so may be anything."""

    def typical(self, values: np.ndarray, share: float = 0.5) -> float:
        """A quantile of a measure, in which steep and long pieces count most."""
        return weighted_quantile(values, self.possible * self.length * self.slope**2, share)


def _visible(contrast: np.ndarray, clearness: np.ndarray, small: np.ndarray) -> np.ndarray:
    """Deep enough to be more than the grain, JPEG specks and faint show-through of a blank leaf."""
    is_dark = (contrast > 0.15) & (~small | (clearness > _CLEAR))
    is_pale_on_spotless_paper = (contrast > 0.06) & (clearness > _SPOTLESS)
    return is_dark | is_pale_on_spotless_paper


def _on_page_edge(pieces: Outlines, relief: Relief) -> np.ndarray:
    """Running along a step from paper to something far darker, as the rims and shadows of a leaf do."""
    paper = pieces.cells(relief.paper)
    is_step = cv2.erode(paper, None) < 0.4 * grow(paper, 1)
    return pieces.around(is_step) > 0.5


def _colourfulness(pieces: Outlines, image: Image, crisp: np.ndarray) -> np.ndarray:
    """0 for black and brown, up to 1 for red and gold. Yellow counts only if it is crisp, as foxing is yellow too."""
    if image.ndim == 2:
        return np.zeros(len(crisp))
    paper = np.array([pieces.usual(channel) for channel in cv2.split(pieces.cells(image))])
    red, green, blue = 1 - pieces.colour(image) / (paper + 1)  # the share of each that the ink absorbs
    tint = np.maximum(green - red, crisp * (blue - green)) / (np.abs(green) + 0.05)
    return np.clip(tint / _TINT - 1, 0, 1)


def _split(strength: np.ndarray, length: np.ndarray) -> float:
    """The strength that best parts this page's pieces into two kinds."""
    percent = np.minimum(strength, 1.5) * 100
    levels = np.repeat(percent, length)[::4].astype(np.uint8)  # a vote for every four pixels of outline
    return min(_STRICTEST, otsu.threshold(levels) / 100)


def _choose(pieces: Outlines, strength: np.ndarray, split: float, clearness: np.ndarray, small: np.ndarray,
            pen: float) -> np.ndarray:
    """Strong pieces, and faint clear ones that are very clear, lie among their like, or are marks beside the text."""
    is_clear = (clearness > _CLEAR) & (strength > _FAINTEST)
    # A mean of the strengths nearby, which the powers leave to the strongest.
    weighted, total = pieces.spread(strength**5, _NEIGHBOURHOOD), pieces.spread(strength**4, _NEIGHBOURHOOD)
    standard = pieces.around(weighted / (total + 1e-12))
    is_faint_word = is_clear & ~small & ((strength > split * standard) | (clearness > _SPOTLESS))
    kept = (strength > split) | is_faint_word

    is_beside_text = pieces.around(pieces.spread(kept & ~small, _MARK_REACH)) > 0.5 * pen
    return kept | (is_clear & small & is_beside_text)


def _doubt(pieces: Outlines, steepest: Image, strokes: np.ndarray, firm: float) -> float:
    """The share of these pieces' outlines that is not half as steep as `firm`."""
    return pieces.below(steepest, firm / 2)[strokes].sum() / max(1, pieces.length[strokes].sum())


def select(candidates: Mask, relief: Relief, image: Image) -> Selection | None:
    """Choose the pieces that are writing; None on a blank page. `image` is the page in colour, at the relief's size.

    Ink on a stain and coloured ink cannot be as strong as black on white, and get credit for that. Faint ink must be
    crisp, since what shows through a leaf is blurred.
    """
    if not candidates.any():
        return None
    pieces = Outlines(candidates, relief.pen)
    steepest = grow(relief.slope, 1)
    slope = pieces.level(steepest) + 1e-3
    depth = pieces.level(grow(relief.depth, relief.pen))
    paper = pieces.level(relief.paper) + 8  # as in the relief's gain
    small = pieces.length < _MARK * relief.pen
    clearness = depth / (pieces.around(pieces.cells(relief.grain)) + 0.5)
    contrast = depth / np.sqrt(255 * paper)  # the share of the paper's light that it absorbs
    possible = _visible(contrast, clearness, small) & ~_on_page_edge(pieces, relief)
    if not possible.any():
        return None

    length = np.minimum(pieces.length, round(_WORD * relief.pen))
    weight = possible * length * slope**2  # as in Selection.typical
    strength = slope / weighted_quantile(slope, weight)
    split = _split(strength, length)
    crisp = slope / depth > _CRISP * weighted_quantile(slope / depth, weight)
    colour = _colourfulness(pieces, image, crisp)
    shade = np.sqrt(np.clip(weighted_quantile(paper, weight) / paper, 1, 2))
    credit = np.where(small, 1 + 0.7 * colour, shade * (1 + 1.5 * colour))  # a speck on a stain is likely dirt
    strength = possible * np.minimum(1, strength * credit)
    kept = _choose(pieces, strength, split, crisp * clearness, small, relief.pen)

    firm = weighted_quantile(slope, weight, 0.9)
    strokes = kept | (~small & (slope > 0.2 * firm))  # what was dropped may be faded writing
    return Selection(pieces, kept, possible, slope, depth, colour, length, _doubt(pieces, steepest, strokes, firm))
