"""Runs the network on a sheet, at the scale that suits its writing.

Sizes are alef heights: the height of the letter alef, or of a Latin l.
"""
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from ..geometry.records import Image, Points, Sheet
from ..imaging.scale import letter_height, shrink
from .contrast import darkness, full_ink

MODEL = Path(__file__).with_name("lines.onnx")
_UNIT = 10.0  # the size, in input pixels, that the network's size plane is relative to
_BEST = 9.5
_SMALLEST = 6.5
_TILE, _OVERLAP = 1280, 96
_MOST_PIXELS = 16e6
_LEAST_EVIDENCE = 0.04  # baseline cells for each cell of strokes; a page of text has many times more


@dataclass(frozen=True, eq=False)
class Field:
    """What the network sees, on a grid of cells. Lengths are in cells."""

    strokes: np.ndarray
    """The darkest input pixel in each cell; 1 is the page's full ink."""
    heat: np.ndarray
    """1 on a baseline, falling to 0 within a third of a letter."""
    text: np.ndarray
    """The probability that ink here is writing."""
    home: np.ndarray
    """(x, y) from ink to its own baseline, in alef heights."""
    way: np.ndarray
    """(cos, sin) of the baseline's direction; short where the network cannot tell up from down."""
    axis: np.ndarray
    """(cos, sin) of twice that angle, which needs no up or down."""
    size: np.ndarray
    cell: np.ndarray
    """A cell's width and height in the sheet's pixels."""

    def to_sheet(self, points: Points) -> Points:
        """From cells to pixels."""
        return (points + 0.5) * self.cell - 0.5

    def to_cells(self, points: Points) -> Points:
        """From pixels to cells."""
        return (points + 0.5) / self.cell - 0.5


def sample(plane: np.ndarray, points: np.ndarray) -> np.ndarray:
    """A plane's values at (n, 2) or (n, m, 2) points, interpolated."""
    grid = np.asarray(points, np.float32)
    values = cv2.remap(plane, grid.reshape(len(grid), -1, 2), None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    return values.reshape(grid.shape[:-1] + plane.shape[2:])


@cache
def _network() -> Any:
    return cv2.dnn.readNetFromONNX(np.frombuffer(MODEL.read_bytes(), np.uint8))


def _forward(dark: np.ndarray) -> np.ndarray:
    """The 21 output planes, worked out in tiles to bound memory. Tiles without any stroke are passed over."""
    dark = np.pad(dark, [(0, -side % 16) for side in dark.shape])
    planes = np.zeros((21, dark.shape[0] // 4, dark.shape[1] // 4), np.float32)
    planes[:8] = -10
    for top in range(0, dark.shape[0], _TILE):
        for left in range(0, dark.shape[1], _TILE):
            x, y, width, height = cv2.boundingRect((dark[top:top + _TILE, left:left + _TILE] > 0.2).view(np.uint8))
            if not width:
                continue
            x0, y0 = max(left, (left + x - 32) // 16 * 16), max(top, (top + y - 32) // 16 * 16)
            x1 = min(left + _TILE, dark.shape[1], (left + x + width + 47) // 16 * 16)
            y1 = min(top + _TILE, dark.shape[0], (top + y + height + 47) // 16 * 16)
            above, before = _OVERLAP * (y0 == top > 0), _OVERLAP * (x0 == left > 0)
            below, after = _OVERLAP * (y1 == top + _TILE), _OVERLAP * (x1 == left + _TILE)
            _network().setInput(np.ascontiguousarray(dark[None, None, y0 - above:y1 + below, x0 - before:x1 + after]))
            seen = _network().forward()[0, :, above // 4:, before // 4:]
            planes[:, y0 // 4:y1 // 4, x0 // 4:x1 // 4] = seen[:, :(y1 - y0) // 4, :(x1 - x0) // 4]
    return planes


def _look(gray: Image, factor: float) -> Field:
    small = shrink(gray, factor)
    dark = darkness(small)
    dark = np.minimum(dark / np.float32(full_ink(dark)), 1.5)
    planes = _forward(dark)
    _, rows, columns = planes.shape
    keep = np.s_[:(small.shape[0] + 1) // 2, :(small.shape[1] + 1) // 2]
    # The first 16 planes hold four quantities for each of 2 x 2 cells.
    fine = planes[:16].reshape(4, 2, 2, rows, columns).transpose(0, 3, 1, 4, 2).reshape(4, 2 * rows, 2 * columns)
    heat, text, home_x, home_y = (plane[keep] for plane in fine)
    cos, sin, cos2, sin2, size = (cv2.resize(plane, (2 * columns, 2 * rows))[keep] for plane in planes[16:])
    return Field(np.ascontiguousarray(cv2.dilate(dark, np.ones((2, 2), np.uint8), anchor=(0, 0))[::2, ::2]),
                 1 / (1 + np.exp(-heat.clip(-20, 20))), 1 / (1 + np.exp(-text.clip(-20, 20))),
                 cv2.merge([home_x, home_y]), cv2.merge([cos, sin]), cv2.merge([cos2, sin2]),
                 np.float32(_UNIT / 2) * np.exp(size.clip(-1.2, 1.5)),
                 2 * np.array(gray.shape[::-1]) / small.shape[::-1])


def _zoom(field: Field) -> float | None:
    """The change of scale that would suit the writing seen, its smaller notes included; None if there is none."""
    sizes = 2 * field.size[field.heat > 0.5]
    if len(sizes) < 8:
        return None
    small, usual = np.percentile(sizes, [7, 50])
    return float(np.clip(_SMALLEST / small, _BEST / usual, 1.6 * _BEST / usual))


def _first_guess(sheet: Sheet, side: float) -> float:
    """The scale that suits the pieces of ink. Tiny ones may be dirt, so a costly look at them starts smaller."""
    height = letter_height(sheet.ink, max(600, round(side / 9)))  # reduced further, a broadsheet's letters would merge
    suited = _BEST / (0.85 * (height or side / 40))
    return min(suited, max(900 / side, 0.6 * suited))


def _evidence(field: Field) -> int:
    """The number of cells that are clearly on a baseline."""
    return int(np.count_nonzero(field.heat > 0.65))


def _search(sheet: Sheet, slack: float) -> Field:
    looks: dict[float, Field] = sheet.memo.setdefault("looks", {})
    side = float(np.sqrt(sheet.gray.size))
    largest = min(3.0, np.sqrt(_MOST_PIXELS) / side, 16000 / max(sheet.gray.shape))
    factor = next(iter(looks), None) or min(largest, _first_guess(sheet, side))
    others = [max(2.2 * factor, 400 / side), 0.4 * factor] if sheet.ink.any() else []
    settled = []
    for _ in range(5):
        if factor not in looks:
            looks[factor] = _look(sheet.gray, factor)
        field = looks[factor]
        zoom = _zoom(field)
        if zoom is not None and not 1 / slack**2 < min(zoom, largest / factor) < slack:
            factor = min(largest, factor * zoom)
            continue
        settled.append(field)
        if not others or _evidence(field) > _LEAST_EVIDENCE * np.count_nonzero(field.strokes > 0.5):
            break
        factor = min(largest, others.pop(0))  # the guess may have been far off, either way
    return max([*settled, field], key=lambda seen: _evidence(seen) * seen.cell.mean())


def read_field(sheet: Sheet, rough: bool = False) -> Field:
    """The network's view of a sheet. `rough` accepts a less suitable scale, which often saves a second look."""
    return _search(sheet, 1.5 if rough else 1.18)
