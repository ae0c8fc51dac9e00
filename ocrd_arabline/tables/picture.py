"""A level, reduced copy of the page, with its rules and leader dots told from its writing."""
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry import affine
from ..geometry.records import Image, Line, Mask, Points, Sheet
from ..imaging.components import components
from ..imaging.scale import shrink
from ..imaging.straight import straight_runs
from .leaders import find_leaders
from .plane import Plane

_SCALE = 22  # pixels for a line's height; a dot is still two or three wide
_MOST_PIXELS = 2.5e6
_AROUND = 10  # heights beyond the lines; a form's last columns may be empty
_THICKEST = 0.35  # heights
_FAINTEST = 0.07  # of the paper's brightness
_PALEST, _FIRM = 0.3, 0.8  # of the contrast of the lines
_RUNS = (2.2, 1.25)  # heights, level and upright: longer than most strokes of letters
_LONGEST_WORD, _TALLEST_LETTER = 7, 5  # heights, even if it is drawn out, or meets one of the next line
_UNDER_WRITING = 0.55  # a stroke that lies in lines for more of its length is their own


@dataclass(frozen=True, eq=False)
class Picture:
    """Rules and leaders are given in the plane."""

    plane: Plane
    scale: float
    corner: Points
    writing: Mask
    """The ink without rules and leaders."""
    firm: Mask
    """What is as dark as the lines are."""
    level: list[Points]
    """The rules along the text, each as points with rising x."""
    upright: list[Points]
    """Those across it, with rising y."""
    leaders: np.ndarray
    """(n, 3): the first and last x of each row of dots, and its y."""

    def pixels(self, points: Points) -> Points:
        """From the plane to `writing`."""
        return (points - self.corner) * self.scale


def _box(rows: float, columns: float) -> np.ndarray:
    return np.ones((round(rows) | 1, round(columns) | 1), np.uint8)


def _warped(image: np.ndarray, matrix: np.ndarray, size: Sequence[int], factor: float, border: int) -> Image:
    """Thin strokes survive only if the image is averaged down before it is turned."""
    small = shrink(image, min(1.0, 1.5 * factor))
    x, y = np.divide(image.shape[::-1], small.shape[::-1])
    back = np.array([[x, 0, (x - 1) / 2], [0, y, (y - 1) / 2], [0, 0, 1]])
    return cv2.warpAffine(small, (matrix @ back)[:2], size, borderMode=border)


def _straight(gray: Image, ground: Image, bodies: Mask, scale: float, upright: bool) -> Mask:
    """Where thin dark strokes run straight, and outside the lines' `bodies` the edges of shaded cells.

    `ground` is the image without its strokes.
    """
    def turned(across: float, along: float) -> tuple[int, int]:
        sides = round(across) | 1, round(along) | 1
        return (sides[1], sides[0]) if upright else sides

    def runs(marked: Mask) -> Mask:
        return straight_runs(marked.view(np.uint8), turned(3, 1), turned(1, _RUNS[upright] * scale)).view(bool)

    faintest = _FAINTEST * float(np.median(ground[::8, ::8]))
    thin = cv2.morphologyEx(gray, cv2.MORPH_BLACKHAT, _box(*turned(_THICKEST * scale, 1))) > faintest
    # Where another rule crosses it, a rule is dark but not thin.
    bridged = cv2.morphologyEx(thin.view(np.uint8), cv2.MORPH_CLOSE, _box(*turned(1, _THICKEST * scale))).view(bool)
    edges = cv2.morphologyEx(ground, cv2.MORPH_GRADIENT, _box(*turned(3, 1))) > faintest
    return runs(bridged & (cv2.subtract(ground, gray) > faintest)) | runs(edges) & ~bodies


def _traced(strokes: Mask, bodies: Mask, scale: float, longest: float) -> tuple[list[Points], Mask]:
    """The middle lines of the level strokes that are rules, and their pixels. None of a letter is `longest`."""
    parts = components(strokes)
    rules, kept = [], np.zeros(strokes.shape, bool)
    for label, (left, top, width, height) in enumerate(parts.boxes.tolist(), 1):
        window = np.s_[top:top + height, left:left + width]
        own = parts.labels[window] == label
        counts = own.sum(0)
        is_writing = width < longest * scale and bodies[window][own].mean() > _UNDER_WRITING
        if is_writing or np.median(counts) > 1.3 * _THICKEST * scale + 2:
            continue
        kept[window] |= own
        middles = top + np.arange(height) @ own / counts
        steps = max(1, int(width / (2 * scale)))
        size = width // steps
        ys = np.median(middles[:steps * size].reshape(steps, size), axis=1)
        xs = left + size * (np.arange(steps) + 0.5)
        rules.append(np.column_stack([[left, *xs, left + width - 1], [ys[0], *ys, ys[-1]]]))
    return rules, kept


def _strokes_only(ink: Mask, gray: Image, bodies: Mask, scale: float) -> tuple[Mask, Mask]:
    """The ink without the crumbs that binarizing leaves along the edge of a shaded cell, and its firm part."""
    depth = cv2.morphologyEx(gray, cv2.MORPH_BLACKHAT, _box(2 * _THICKEST * scale, 2 * _THICKEST * scale))
    usual = cv2.mean(depth, (ink & bodies).view(np.uint8))[0]
    return ink & (depth > _PALEST * usual), ink & (depth > _FIRM * usual)


def picture_of(sheet: Sheet, plane: Plane, lines: Sequence[Line]) -> Picture:
    """The part of a sheet round the lines that stand upright in a plane."""
    outlines = [plane.enter(line.polygon) for line in lines]
    height, width = sheet.ink.shape
    whole, written = plane.enter(np.array([[0, 0], [width, 0], [0, height], [width, height]])), np.vstack(outlines)
    corner = np.maximum(written.min(0) - _AROUND, whole.min(0))
    extent = np.maximum(np.minimum(written.max(0) + _AROUND, whole.max(0)) - corner, 1)
    scale = min(_SCALE, float(np.sqrt(_MOST_PIXELS / extent.prod())))
    matrix = np.diag([scale, scale, 1]) @ affine.shift(*-corner) @ plane.matrix
    size = np.ceil(extent * scale).astype(int).clip(1).tolist()
    gray = _warped(sheet.gray, matrix, size, scale / plane.height, cv2.BORDER_REPLICATE)
    ink = _warped(sheet.ink, matrix, size, scale / plane.height, cv2.BORDER_CONSTANT) > 90

    bodies = np.zeros(ink.shape, np.uint8)
    for outline in outlines:
        cv2.fillPoly(bodies, [((outline - corner) * scale).round().astype(np.int32)], 1)
    # A polygon's margin may cover a rule that runs close by.
    bodies = cv2.erode(bodies, _box(0.25 * scale, 0.15 * scale)).view(bool)
    ground = cv2.morphologyEx(gray, cv2.MORPH_CLOSE, _box(_THICKEST * scale, _THICKEST * scale))
    level, on_level = _traced(_straight(gray, ground, bodies, scale, False), bodies, scale, _LONGEST_WORD)
    upright, on_upright = _traced(_straight(gray, ground, bodies, scale, True).T, bodies.T, scale, _TALLEST_LETTER)
    ruled = cv2.dilate((on_level | on_upright.T).view(np.uint8), _box(3, 3)).view(bool)
    strokes, firm = _strokes_only(ink & ~ruled, gray, bodies, scale)
    leaders, writing = find_leaders(strokes, scale)
    return Picture(plane, scale, corner, writing, firm, [rule / scale + corner for rule in level],
                   [rule[:, ::-1] / scale + corner for rule in upright], leaders / scale + corner[[0, 0, 1]])
