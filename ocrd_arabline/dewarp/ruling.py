"""Take the lines of ruled and squared paper, and of tables, out of a flattened line.

A rule is dark without a gap for a long way, and goes on beyond the line. A drawn-out letter does not.
"""
import cv2
import numpy as np

from ..geometry.records import Image, Mask
from ..imaging.components import components
from ..imaging.straight import straight_runs
from .ribbon import Flat, mean_on

_RUN, _RULE = 1.5, 3.0
"""In heights of the flat image: how far a level rule is straight to within a pixel, and its least length."""
_FAINTEST = 10
"""In grey levels."""
_OVER = 1.35
"""What is so many times deeper than a rule is written over it."""


def without_rules(flat: Flat, baseline_row: int) -> Flat:
    """Paper in place of the rules, in both grey and ink. Strokes that cross or touch them stay whole."""
    step = flat.step
    darkest = np.ascontiguousarray(cv2.erode(flat.gray, _box(step, step), anchor=(0, 0))[::step, ::step])
    paper = cv2.morphologyEx(darkest, cv2.MORPH_CLOSE, _box(*[len(darkest) // 6 | 1] * 2))
    depth, box = paper - darkest, cv2.boundingRect(np.ascontiguousarray(flat.inside[::step, ::step]))
    level, upright = _level_rules(depth, box, baseline_row // step), _upright_rules(depth, box)
    if not (level.any() or upright.any()):
        return flat
    paper, level, upright = map(flat.enlarged, (paper, level, upright))
    depth = cv2.subtract(paper, flat.gray)
    rules = cv2.add(level, upright)
    ruled = (rules > 0) & (depth <= cv2.convertScaleAbs(rules, alpha=_OVER, beta=_FAINTEST))
    dark = depth > mean_on(depth, flat.ink & flat.inside) / 2
    writing = dark & ~ruled
    for held, across in [(level, (3, 1)), (upright, (1, 3)), (level, (3, 1))]:  # the last is for the crossings
        writing = _touched(writing, dark & (held > 0), across)
    erased = ruled & ~writing
    return Flat(np.where(erased, paper, flat.gray), flat.ink & ~erased, flat.inside)


def _box(rows: int, columns: int) -> np.ndarray:
    return np.ones((rows, columns), np.uint8)


def _runs(depth: Image, across: tuple[int, int], along: tuple[int, int]) -> Image:
    """The depth that holds all along a run, which may stray by a pixel; 0 where that is next to nothing."""
    return cv2.threshold(straight_runs(depth, across, along), _FAINTEST, 0, cv2.THRESH_TOZERO)[1]


def _level_rules(depth: Image, box: tuple[int, int, int, int], baseline_row: int) -> Image:
    """The depths of the rules that run out of the polygon's `box` at an end, or all along it off the baseline."""
    (rows, columns), (left, _, width, height) = depth.shape, box
    runs = _runs(depth, (3, 1), (1, int(min(_RUN * rows, 0.9 * columns)) | 1))
    if not runs.any():
        return runs
    pieces = components(runs > 0)
    _, top, length, thickness = pieces.boxes.T
    beyond = np.r_[:left // 2, (left + width + columns + 1) // 2:columns]
    labels, count = pieces.labels[:, beyond].ravel(), len(top) + 1
    # A kashida that lies on a pale rule is deeper than the rule's end.
    ends = (np.bincount(labels, runs[:, beyond].ravel(), count) / np.bincount(labels, minlength=count).clip(1))[1:]
    aside = (np.abs(top + thickness / 2 - baseline_row) > thickness / 2 + height / 6) & (length >= 0.9 * width)
    deepest = np.where(aside, 255, _OVER * ends).clip(0, 255) * (length >= min(_RULE * rows, 0.9 * columns))
    return np.minimum(runs, np.append(0, deepest).astype(np.uint8)[pieces.labels])


def _upright_rules(depth: Image, box: tuple[int, int, int, int]) -> Image:
    """The depths of the rules that are taller than the polygon's `box` by most of its margins."""
    return _runs(depth, (1, 3), ((box[3] + 2 * len(depth)) // 3 - 1 | 1, 1))


def _touched(writing: Mask, rules: Mask, across: tuple[int, int]) -> Mask:
    """The writing, and the stretches of rules of one direction that it touches, which may hide some of it."""
    if not rules.any():
        return writing
    near = cv2.dilate(rules.view(np.uint8), _box(*across))
    part = np.ix_(near.any(1), near.any(0))
    reached, held, whole = writing[part], rules[part], writing.copy()
    for _ in range(max(2, len(rules) // 16)):
        reached |= cv2.dilate(reached.view(np.uint8), _box(*across)).view(bool) & held
    whole[part] = reached
    return whole
