"""Writing in a table that no line holds. A lone figure in a shaded cell is easily missed, and a value would be lost."""
from collections.abc import Sequence

import cv2
import numpy as np

from ..geometry import polygons
from ..geometry.records import Line, Mask
from ..imaging.components import components
from .grid import Box
from .picture import Picture
from .pieces import GAP, Piece

_LOWEST, _TALLEST = 0.24, 1.25  # heights
_LEAST_INK = 0.02  # square heights
_CLEAR = 0.3  # heights; ink that is closer to a line is a part that its polygon misses
_CRUMB = 0.3  # heights; what is narrower counts only where it stands alone, as a figure one does
_CONFIDENCE = 0.9


def _ink_and_lines(box: Box, picture: Picture, lines: Sequence[Line]) -> tuple[Mask, Mask, np.ndarray]:
    """The writing in a box, what the lines cover there, and the box's first pixel in the picture."""
    low, high = picture.pixels(np.reshape(box, (2, 2))).round().astype(int).clip(0)
    ink = picture.writing[low[1]:high[1], low[0]:high[0]]
    if not ink.size:
        return ink, ink, low
    taken = np.zeros(ink.shape, np.uint8)
    for line in lines:
        cv2.fillPoly(taken, [(picture.pixels(picture.plane.enter(line.polygon)) - low).round().astype(np.int32)], 1)
    return ink, cv2.dilate(taken, np.ones((3, round(2 * _CLEAR * picture.scale) | 1), np.uint8)).view(bool), low


def unread_share(box: Box, picture: Picture, lines: Sequence[Line]) -> float:
    """How much of the ink in a box lies in none of the lines, as that of a picture or an ornament does."""
    ink, taken, _ = _ink_and_lines(box, picture, lines)
    return int(np.count_nonzero(ink & ~taken)) / max(1, int(np.count_nonzero(ink)))


def strays_in(box: Box, picture: Picture, lines: Sequence[Line], known: Sequence[Piece]) -> list[Piece]:
    """A piece with a new line for each word or number in a box that lies outside the `lines`, in a row of `known`."""
    ink, taken, low = _ink_and_lines(box, picture, lines)
    if not ink.any() or not known:
        return []
    scale, parts = picture.scale, components(ink)
    free = np.bincount(parts.labels[taken], minlength=len(parts.areas) + 1)[1:] == 0
    free &= parts.boxes[:, 3] < _TALLEST * scale
    firm = picture.firm[low[1]:low[1] + len(ink), low[0]:low[0] + ink.shape[1]]
    free &= np.bincount(parts.labels[firm], minlength=len(free) + 1)[1:] > 0.25 * parts.areas
    # A letter has some height and some body; crumbs of a rule have not both.
    letters = free & (parts.boxes[:, 3] >= _LOWEST * scale) & (parts.areas >= _LEAST_INK * scale**2)
    if not letters.any():
        return []
    reach = np.ones((1, round(0.6 * GAP * scale) | 1), np.uint8)
    words = components(cv2.morphologyEx(parts.mask(letters).view(np.uint8), cv2.MORPH_CLOSE, reach).view(bool))
    ys = np.array([piece.y for piece in known])
    xs = np.array([piece.middle for piece in known])
    halves = np.array([piece.width / 2 for piece in known])
    found = []
    for left, top, width, height in words.boxes / scale:
        left, top = np.array([left, top]) + low / scale + picture.corner
        in_row = (ys > top + 0.3 * height) & (ys < top + height + 0.25)
        crowded = in_row & (np.abs(xs - left) < halves + 1)
        if in_row.any() and height < _TALLEST and (width > _CRUMB or not crowded.any()):
            y = float(ys[np.where(in_row, np.abs(xs - left), np.inf).argmin()])
            found.append(_piece(left, left + width, top, top + height, min(y, top + height), picture))
    return found


def _piece(left: float, right: float, top: float, bottom: float, y: float, picture: Picture) -> Piece:
    plane = picture.plane
    outline = polygons.rectangle(left - 0.18, min(top - 0.12, y - 0.65), right + 0.18, max(bottom + 0.12, y + 0.3))
    baseline = plane.leave(np.array([[left - 0.1, y], [right + 0.1, y]]))
    line = Line(plane.leave(outline), baseline[::-1] if plane.right_to_left else baseline, _CONFIDENCE)
    return Piece(line, None, np.array([[left, right]]), y)
