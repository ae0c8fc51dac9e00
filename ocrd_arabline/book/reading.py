"""The part of the work that needs a page's pixels. It is done with the page, and stored with it."""
from dataclasses import replace

import numpy as np

from ..geometry import affine, placing
from ..geometry.clues import Clue
from ..geometry.records import Image, Page
from .boxes import Box, boxes_of, leaves_of, pitch_of, upright
from .edges import edge_clues, number_clues
from .fold import find_fold
from .footnotes import mark_clues, note_numbers, with_numbers
from .ornaments import without_ornaments
from .strips import Upright


def with_clues(page: Page, gray: Image, right_to_left: bool = True) -> Page:
    """The page with its clues, its fold, its footnotes' numbers and without ornaments among its headings.

    `gray` is the whole scan, dark on light. The regions of a corrected page stay as they are.
    """
    scan = Upright(gray, upright(page))
    if page.fold is None:
        page = replace(page, fold=find_fold(page, gray))
    fixed = page.corrected or page.checked
    if not fixed:
        page = without_ornaments(page, scan, boxes_of(page))
    clues: list[Clue] = []
    numbers: dict[int, int] = {}
    for boxes, room in zip(leaves_of(page, boxes_of(page)), _rooms(page, gray), strict=True):
        own = note_numbers(scan, page, boxes, right_to_left)
        clues += edge_clues(scan, boxes)
        clues += number_clues(scan, boxes, pitch_of(boxes), room)
        clues += mark_clues(scan, boxes, sorted(own.values()))
        numbers |= own
    return replace(page if fixed else with_numbers(page, numbers), clues=tuple(clues))


def _rooms(page: Page, gray: Image) -> list[Box]:
    """Each leaf on the upright page."""
    turn = upright(page)
    outline = affine.apply(turn, placing.scan_outline(gray.shape[::-1]) if page.border is None else page.border)
    (left, top), (right, bottom) = outline.min(axis=0), outline.max(axis=0)
    whole = Box(-1, -1, "", left, top, right, bottom, bottom)
    if page.fold is None:
        return [whole]
    middle = float(np.mean(affine.apply(turn, page.fold)[:, 0]))
    return [replace(whole, left=middle), replace(whole, right=middle)]
