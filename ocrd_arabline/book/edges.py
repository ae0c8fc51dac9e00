"""Look at the top and the foot of a leaf: for its number, and for the shapes of the lines there."""
from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from ..geometry.clues import EDGE, NUMBER, Clue
from .boxes import FOOTNOTES, FURNITURE, MAIN, PAGE_NUMBER, Box, outer_row
from .digits import Found
from .strips import Strip, Upright, read_all

_SHAPE_PARTS = 32
_SHORT = 3.5  # heights; a line that is no longer may be a number with its dashes or brackets
_SURE = 0.5  # with such a number in a line that is said to be one, nothing else is searched
_MARGIN = 8  # pitches above and below the text in which a number without a line is looked for
_MOST_BLOTS = 6


def edge_boxes(boxes: Sequence[Box]) -> list[Box]:
    """The lines that may be heads or footers, and those that are said to be."""
    chosen = {box.index: box for box in boxes if box.role in FURNITURE}
    main = [box for box in boxes if box.role in MAIN]
    for at_top in True, False:
        chosen.update({box.index: box for group in (boxes, main) for box in outer_row(group, at_top)})
    return [chosen[index] for index in sorted(chosen)]


def edge_clues(scan: Upright, boxes: Sequence[Box]) -> list[Clue]:
    """The type and shape of each such line."""
    return [Clue(EDGE, *scan.on_scan(box.middle, (box.top + box.bottom) / 2), role=box.role, shape=_shape(scan, box))
            for box in edge_boxes(boxes)]


def _shape(scan: Upright, box: Box) -> str:
    dark = scan.strip(box.left, box.top, box.right, box.bottom).dark
    ink = np.maximum(dark - 0.3, 0).mean(axis=0, keepdims=True)
    parts = cv2.resize(ink, (_SHAPE_PARTS, 1), interpolation=cv2.INTER_AREA)[0]
    return "".join(str(round(9 * part / max(parts.max(), 1e-6))) for part in parts)


def number_clues(scan: Upright, boxes: Sequence[Box], pitch: float, room: Box) -> list[Clue]:
    """What may be the leaf's number. `room` is the leaf."""
    edges = edge_boxes(boxes)
    notes = [box for box in boxes if box.role == "marginalia" and box.width < 2 * box.height and box not in edges]
    clues = _read(scan, [box for box in edges if box.role in FURNITURE])
    if not _has_sure_number(clues):
        clues += _read(scan, [box for box in edges if box.role not in FURNITURE] + notes[:_MOST_BLOTS])
    if boxes and not _has_sure_number(clues):
        clues += _read(scan, _blots(scan, boxes, pitch, room))
    return clues


def _has_sure_number(clues: Sequence[Clue]) -> bool:
    return any(clue.role == PAGE_NUMBER and sum(dict(clue.values).values()) > _SURE for clue in clues)


def _read(scan: Upright, boxes: Sequence[Box]) -> list[Clue]:
    clues = []
    for box in boxes:
        looks = _looks(scan, box)
        for x, values in _agreed([seen.numbers for seen in read_all(looks)], box):
            likeliest = sorted(values.items(), key=lambda pair: -pair[1])[:5]
            if kept := tuple((value, min(1, round(chance, 2))) for value, chance in likeliest if chance >= 0.015):
                clues.append(Clue(NUMBER, *scan.on_scan(x, (box.top + box.bottom) / 2), kept, box.role))
    return clues


def _looks(scan: Upright, box: Box) -> list[Strip]:
    """An outline says only roughly how tall the digits are, so a short line is looked at in several sizes."""
    middle, is_short = (box.top + box.bottom) / 2, box.width < _SHORT * box.height
    if not is_short and box.role in FOOTNOTES:
        return []
    halves = (0.5, 0.65, 0.85) if is_short else (0.45, 0.62) if box.role in FURNITURE else (0.55,)
    return [scan.strip(box.left - box.height, middle - half * box.height, box.right + box.height,
                       middle + half * box.height) for half in halves]


def _agreed(looks: Sequence[Sequence[Found]], box: Box) -> list[tuple[float, dict[int, float]]]:
    """The place of each number in a line, and the mean over the looks of what it may be."""
    numbers: list[tuple[float, dict[int, float]]] = []
    for found in (found for look in looks for found in look):
        x = (found.left + found.right) / 2
        from_end = min(found.left - box.left, box.right - found.right)
        # A number amid the words of the text is a date or a count.
        if not box.left <= x <= box.right or (box.role not in FURNITURE and from_end > 1.5 * box.height):
            continue
        values = next((values for place, values in numbers if abs(place - x) < 0.5 * box.height), None)
        if values is None:
            numbers.append((x, values := {}))
        for value, chance in found.values.items():
            values[value] = values.get(value, 0) + chance / len(looks)
    return numbers


def _blots(scan: Upright, boxes: Sequence[Box], pitch: float, room: Box) -> list[Box]:
    """Ink of a number's size above and below the text that is in no line; the nearest to the text first."""
    text = [box for box in boxes if box.role in (*MAIN, *FOOTNOTES)] or boxes
    left = max(room.left, min(box.left for box in text) - 2 * pitch)
    right = min(room.right, max(box.right for box in text) + 2 * pitch)
    top, bottom = min(box.top for box in text), max(box.bottom for box in text)
    bands = (max(room.top, top - _MARGIN * pitch), top), (bottom, min(room.bottom, bottom + _MARGIN * pitch))
    blots = [blot for upper, lower in bands if min(lower - upper, right - left) > 0.3 * pitch
             for blot in _ink_in(scan, Box(-1, -1, "", left, upper, right, lower, lower), pitch)
             if not any(box.holds(blot.middle, blot.base) for box in boxes)]
    return sorted(blots, key=lambda blot: max(top - blot.base, blot.base - bottom))[:_MOST_BLOTS]


def _ink_in(scan: Upright, band: Box, pitch: float) -> list[Box]:
    unit = 32  # pixels to a pitch
    zoom = unit / pitch
    gray = scan.cut(band.left, band.top, band.right, band.bottom, zoom)
    ink = cv2.adaptiveThreshold(gray, 1, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY_INV, unit + 1, 25)
    for rule in (1, unit), (unit, 1):
        ink &= 1 - cv2.dilate(cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones(rule)), np.ones((3, 3)))
    _, _, stats, _ = cv2.connectedComponentsWithStats(cv2.morphologyEx(ink, cv2.MORPH_CLOSE, np.ones((1, unit // 3))))
    blots = []
    for x, y, width, height in (stats[1:, :4] / zoom).tolist():
        if 0.18 * pitch < height < 1.1 * pitch and width < 6 * height:
            slack = 0.3 * height  # as much as a line's outline leaves around its ink
            blots.append(replace(band, left=band.left + x - slack, right=band.left + x + width + slack,
                                 top=band.top + y - slack, bottom=band.top + y + height + slack,
                                 base=band.top + y + height / 2))
    return blots
