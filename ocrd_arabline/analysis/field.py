"""Runs the network on a sheet, at the scale that suits its writing.

Sizes are alef heights: the height of the letter alef, or of a Latin l.
"""
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry.records import Points, Sheet
from ..imaging.scale import Pyramid, gray_pyramid, ink_pyramid, letter_height
from .contrast import darkness, full_ink
from .leaf import Overview, read_overview
from .model import LINE_PLANES, load_model
from .network import Network
from .planes import chance, sample

_UNIT = 10.0  # the size, in input pixels, that the network's size plane is relative to
_BEST = 9.5
SMALLEST = 7.5
"""The size in input pixels that small notes should have."""
_SLACK = 1.18  # a scale that is off by no more than this is not worth another look
_LOOKS = 5
_TILE, _OVERLAP = 1280, 96
_LARGE, _SMALL_TILE = 16e6, 768  # a scan of so many pixels leaves less room for the network's buffers
_MOST_PIXELS = 16e6
_LEAST_EVIDENCE = 0.04  # baseline cells for each cell of strokes; a page of text has many times more
_LEAST_CLARITY = 0.3  # the share of the ridges' cells that are high; it is twice that at the right scale
SETTLED = "settled factor"
"""Under this key a sheet may remember the outcome of an earlier search for its scale."""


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
    end: np.ndarray
    """1 where a line starts or stops."""
    signs: np.ndarray
    """On a grid half as fine, three probabilities: of a number, of a ruled line, and of a picture."""
    cell: np.ndarray
    """A cell's width and height in the sheet's pixels."""
    factor: float
    """By how much the sheet was resized for the network."""

    def to_sheet(self, points: Points) -> Points:
        """From cells to pixels."""
        return (points + 0.5) * self.cell - 0.5

    def to_cells(self, points: Points) -> Points:
        """From pixels to cells."""
        return (points + 0.5) / self.cell - 0.5

    def signs_at(self, points: Points) -> np.ndarray:
        """The three `signs` at points of the sheet."""
        return sample(self.signs, (points + 0.5) / (2 * self.cell) - 0.5)


def _forward(net: Network, dark: np.ndarray, tile: int) -> np.ndarray:
    """The output planes, worked out in tiles to bound memory. Tiles without any stroke are passed over."""
    dark = np.pad(dark, [(0, -side % 16) for side in dark.shape])
    planes = np.zeros((LINE_PLANES, dark.shape[0] // 4, dark.shape[1] // 4), np.float32)
    planes[:8] = planes[16:20] = planes[25:] = -10
    for top in range(0, dark.shape[0], tile):
        for left in range(0, dark.shape[1], tile):
            x, y, width, height = cv2.boundingRect((dark[top:top + tile, left:left + tile] > 0.2).view(np.uint8))
            if not width:
                continue
            x0, y0 = max(left, (left + x - 32) // 16 * 16), max(top, (top + y - 32) // 16 * 16)
            x1 = min(left + tile, dark.shape[1], (left + x + width + 47) // 16 * 16)
            y1 = min(top + tile, dark.shape[0], (top + y + height + 47) // 16 * 16)
            above, before = _OVERLAP * (y0 == top > 0), _OVERLAP * (x0 == left > 0)
            below, after = _OVERLAP * (y1 == top + tile), _OVERLAP * (x1 == left + tile)
            seen = net(dark[None, y0 - above:y1 + below, x0 - before:x1 + after])[:, above // 4:, before // 4:]
            planes[:, y0 // 4:y1 // 4, x0 // 4:x1 // 4] = seen[:, :(y1 - y0) // 4, :(x1 - x0) // 4]
    return planes


def look(net: Network, pyramid: Pyramid, factor: float) -> Field:
    """What the line network sees in an image that is resized by `factor`."""
    gray, small = pyramid.image, pyramid.shrunk(factor)
    dark = darkness(small)
    dark = np.minimum(dark / np.float32(full_ink(dark)), 1.5)
    planes = _forward(net, dark, _TILE if gray.size < _LARGE else _SMALL_TILE)
    _, rows, columns = planes.shape
    keep = np.s_[:(small.shape[0] + 1) // 2, :(small.shape[1] + 1) // 2]
    # The first 20 planes hold five quantities for each of 2 x 2 cells.
    fine = planes[:20].reshape(5, 2, 2, rows, columns).transpose(0, 3, 1, 4, 2).reshape(5, 2 * rows, 2 * columns)
    heat, text, home_x, home_y, end = (plane[keep] for plane in fine)
    cos, sin, cos2, sin2, size = (cv2.resize(plane, (2 * columns, 2 * rows))[keep] for plane in planes[20:25])
    return Field(np.ascontiguousarray(cv2.dilate(dark, np.ones((2, 2), np.uint8), anchor=(0, 0))[::2, ::2]),
                 chance(heat), chance(text), cv2.merge([home_x, home_y]), cv2.merge([cos, sin]),
                 cv2.merge([cos2, sin2]), np.float32(_UNIT / 2) * np.exp(size.clip(-1.2, 1.5)), chance(end),
                 cv2.merge(chance(planes[25:])), 2 * np.array(gray.shape[::-1]) / small.shape[::-1], factor)


def _zoom(field: Field, paper: np.ndarray) -> float | None:
    """The change of scale that would suit the writing seen, its smaller notes included; None if there is none."""
    sizes = 2 * field.size[(field.heat > 0.5) & paper]
    if len(sizes) < 8:
        return None
    small, usual = np.percentile(sizes, [7, 50])
    return float(np.clip(SMALLEST / small, _BEST / usual, 1.6 * _BEST / usual))


def _first_guess(sheet: Sheet, overview: Overview, side: float) -> float:
    """The scale that suits the pieces of ink. Tiny ones may be dirt, so a costly look at them starts smaller."""
    pictured = (overview.picture > 0.5).mean() > 0.03
    ink = sheet.ink & overview.is_paper(sheet.ink.shape) if pictured else sheet.once(ink_pyramid)
    height = letter_height(ink, max(600, round(side / 9)))  # reduced further, a broadsheet's letters would merge
    suited = _BEST / (0.85 * (height or side / 40))
    return min(suited, max(900 / side, 0.6 * suited))


def read_field(sheet: Sheet) -> Field:
    """The network's view of a sheet, at the scale that suits it."""
    return sheet.once(_search)


def _search(sheet: Sheet) -> Field:
    if SETTLED in sheet.memo:
        return look(load_model(sheet.model).line_net, sheet.once(gray_pyramid), sheet.memo[SETTLED])
    net, overview, side = load_model(sheet.model).line_net, read_overview(sheet), float(np.sqrt(sheet.gray.size))
    largest = min(3.0, np.sqrt(_MOST_PIXELS) / side, 16000 / max(sheet.gray.shape))
    factor = min(largest, _first_guess(sheet, overview, side))
    others = [0.4 * factor, max(2.2 * factor, 400 / side)] if sheet.ink.any() else []
    settled = []
    for attempt in range(_LOOKS):
        field = look(net, sheet.once(gray_pyramid), factor)
        paper = overview.is_paper(field.heat.shape)
        zoom, evidence = _zoom(field, paper), np.count_nonzero((field.heat > 0.65) & paper)
        if zoom and not 1 / _SLACK**2 < min(zoom, largest / factor) < _SLACK and attempt < _LOOKS - 1:
            factor = min(largest, factor * zoom)
            continue
        settled.append((evidence * field.cell.mean(), field))
        murky = len(settled) == 1 and evidence < _LEAST_CLARITY * np.count_nonzero((field.heat > 0.3) & paper)
        if not others or (evidence > _LEAST_EVIDENCE * np.count_nonzero((field.strokes > 0.5) & paper) and not murky):
            break
        factor = min(largest, others.pop(0))  # the guess may have been far off, either way
    return max(settled, key=lambda pair: pair[0])[1]
