"""Runs the line network at one scale, and gives its output planes their names."""
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry.records import Points
from ..imaging.scale import Pyramid
from .contrast import darkness, full_ink
from .network import Network
from .planes import chance, pooled, sample

LINE_PLANES = 28
SMALLEST = 7.5
"""The height in input pixels that the alefs of small notes should have."""

# The network's output has a place for every 4 x 4 input pixels. A fine quantity takes four planes,
# one for each of the 2 x 2 cells in that place.
_STRIDE = 4
_HEAT, _TEXT, _HOME_X, _HOME_Y, _END = (slice(first, first + 4) for first in range(0, 20, 4))
_COS, _SIN, _COS_TWICE, _SIN_TWICE, _SIZE, _NUMBER, _RULE, _PICTURE = range(20, 28)
_PROBABILITY_PLANES = np.r_[_HEAT, _TEXT, _END, _NUMBER, _RULE, _PICTURE]
_IMPOSSIBLE = -10  # as a logit
_UNIT = 5.0  # cells; the size plane is the logarithm of an alef's height over this
_SIZES = -1.2, 1.5  # the range of that plane; beyond it the network guesses
_DARKEST = 1.5  # times the page's full ink, as in training

_GRID = 16  # the network halves its input four times, so all sides are multiples of this
_TILE = 1280
_LARGE, _SMALL_TILE = 16e6, 768  # a scan of so many pixels leaves less room for the network's buffers
_OVERLAP = 96  # pixels of the next tile that the network needs to see round a place
_STROKE = 0.2  # of full ink; what is paler is not worth running the network on
_MARGIN = 32  # pixels of paper that stay round the strokes of a tile


@dataclass(frozen=True, eq=False)
class Field:
    """What the line network sees, on a grid of cells of 2 x 2 input pixels. Lengths are in cells."""

    strokes: np.ndarray
    """The darkest input pixel in each cell; 1 is the page's full ink."""
    heat: np.ndarray
    """1 on a baseline, falling to 0 within a third of a letter."""
    text: np.ndarray
    """The probability that ink here is writing."""
    home: np.ndarray
    """(x, y) from ink to its own baseline, in alefs."""
    way: np.ndarray
    """(cos, sin) of the baseline's direction; short where the network cannot tell up from down."""
    axis: np.ndarray
    """(cos, sin) of twice that angle, which needs no up or down."""
    size: np.ndarray
    """The height of an alef."""
    end: np.ndarray
    """1 where a line starts or stops."""
    number: np.ndarray
    """The probability of a number. This plane and the next two are on the coarse grid, which is half as fine."""
    rule: np.ndarray
    """The probability of a ruled line."""
    picture: np.ndarray
    """The probability of a picture or an ornament."""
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

    def coarse_at(self, plane: np.ndarray, points: Points) -> np.ndarray:
        """The values of a plane on the coarse grid at points of the sheet."""
        return sample(plane, (points + 0.5) / (2 * self.cell) - 0.5)


def _span(start: int, first: int, length: int, tile: int, side: int) -> tuple[slice, slice, slice]:
    """Along one axis of a tile whose strokes begin at `first`: the input to show the network, the part of its
    answer that is kept, and where that lies in the whole output."""
    low = max(start, (start + first - _MARGIN) // _GRID * _GRID)
    high = min(start + tile, side, (start + first + length + _MARGIN + _GRID - 1) // _GRID * _GRID)
    before = _OVERLAP if low == start and start > 0 else 0
    after = _OVERLAP if high == start + tile else 0
    return (slice(low - before, high + after),
            slice(before // _STRIDE, (before + high - low) // _STRIDE),
            slice(low // _STRIDE, high // _STRIDE))


def _forward(net: Network, dark: np.ndarray, tile: int) -> np.ndarray:
    """The output planes, worked out in tiles to bound memory."""
    dark = np.pad(dark, [(0, -side % _GRID) for side in dark.shape])
    rows, columns = dark.shape
    output = np.zeros((LINE_PLANES, rows // _STRIDE, columns // _STRIDE), np.float32)
    output[_PROBABILITY_PLANES] = _IMPOSSIBLE  # what is skipped holds no writing
    for top in range(0, rows, tile):
        for left in range(0, columns, tile):
            strokes = dark[top:top + tile, left:left + tile] > _STROKE
            x, y, width, height = cv2.boundingRect(strokes.view(np.uint8))
            if not width:
                continue
            shown_y, kept_y, place_y = _span(top, y, height, tile, rows)
            shown_x, kept_x, place_x = _span(left, x, width, tile, columns)
            output[:, place_y, place_x] = net(dark[None, shown_y, shown_x])[:, kept_y, kept_x]
    return output


def look(net: Network, pyramid: Pyramid, factor: float) -> Field:
    """What the line network sees in a grey image that is resized by `factor`."""
    gray, small = pyramid.image, pyramid.shrunk(factor)
    dark = darkness(small)
    dark = np.minimum(dark / np.float32(full_ink(dark)), _DARKEST)
    output = _forward(net, dark, _TILE if gray.size < _LARGE else _SMALL_TILE)
    _, rows, columns = output.shape
    unpadded = np.s_[:(small.shape[0] + 1) // 2, :(small.shape[1] + 1) // 2]

    def fine(planes: slice) -> np.ndarray:
        interleaved = output[planes].reshape(2, 2, rows, columns).transpose(2, 0, 3, 1)
        return interleaved.reshape(2 * rows, 2 * columns)[unpadded]

    def enlarged(plane: int) -> np.ndarray:
        return cv2.resize(output[plane], (2 * columns, 2 * rows))[unpadded]

    return Field(
        strokes=pooled(dark),
        heat=chance(fine(_HEAT)),
        text=chance(fine(_TEXT)),
        home=cv2.merge([fine(_HOME_X), fine(_HOME_Y)]),
        way=cv2.merge([enlarged(_COS), enlarged(_SIN)]),
        axis=cv2.merge([enlarged(_COS_TWICE), enlarged(_SIN_TWICE)]),
        size=np.float32(_UNIT) * np.exp(enlarged(_SIZE).clip(*_SIZES)),
        end=chance(fine(_END)),
        number=chance(output[_NUMBER]),
        rule=chance(output[_RULE]),
        picture=chance(output[_PICTURE]),
        cell=2 * np.array(gray.shape[::-1]) / small.shape[::-1],
        factor=factor)
