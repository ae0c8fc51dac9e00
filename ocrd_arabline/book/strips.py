"""Cut strips for the digit network from a scan, and read many of them in one go."""
from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ..geometry import affine
from ..geometry.records import Image
from .digits import HEIGHT, Found, darkness, read_strip

_BETWEEN = 12  # columns of paper between strips that are read together


@dataclass(frozen=True, eq=False)
class Strip:
    """A piece of the upright page, HEIGHT rows high, as darkness."""

    dark: np.ndarray
    left: float
    middle: float
    """Its left end and the height of its middle on the upright page."""
    zoom: float

    def part(self, start: int, stop: int) -> "Strip":
        """Some of its columns."""
        start = max(start, 0)
        return replace(self, dark=self.dark[:, start:stop], left=self.left + start / self.zoom)


@dataclass(frozen=True, eq=False)
class Upright:
    """A grey scan, and the transform that sets it upright."""

    gray: Image
    turn: np.ndarray

    def cut(self, left: float, top: float, right: float, bottom: float, zoom: float) -> Image:
        """A box of the upright page, enlarged by `zoom`."""
        size = max(4, round((right - left) * zoom)), max(1, round((bottom - top) * zoom))
        fine = min(4, int(np.ceil(1 / zoom)))  # thin strokes would fall between the samples of a reduced copy
        onto = np.diag([zoom * fine, zoom * fine, 1]) @ affine.shift(-left, -top) @ self.turn
        large = cv2.warpAffine(self.gray, onto[:2], (size[0] * fine, size[1] * fine),
                               borderMode=cv2.BORDER_REPLICATE)
        return cv2.resize(large, size, interpolation=cv2.INTER_AREA)

    def strip(self, left: float, top: float, right: float, bottom: float) -> Strip:
        """The same at the network's height."""
        zoom = HEIGHT / (bottom - top)
        right = min(right, left + 4000 / zoom)  # no line is so long, but the outline of a rule may be
        return Strip(darkness(self.cut(left, top, right, bottom, zoom)), left, (top + bottom) / 2, zoom)

    def on_scan(self, x: float, y: float) -> tuple[int, int]:
        """A point of the upright page, in whole pixels of the scan."""
        column, row = affine.apply(self.turn.T, np.array([[x, y]]))[0]
        return round(column), round(row)


@dataclass(frozen=True)
class Seen:
    """What a strip holds."""

    numbers: list[Found]
    """Their ends are places on the upright page."""
    word: float
    """The chance that it holds a word."""


def read_all(strips: Sequence[Strip]) -> list[Seen]:
    """For each strip."""
    if not strips:
        return []
    padded = [np.pad(strip.dark, ((0, 0), (_BETWEEN, _BETWEEN))) for strip in strips]
    numbers, word = read_strip(np.hstack(padded))
    seen, start = [], 0
    for strip, piece in zip(strips, padded, strict=True):
        stop, origin = start + piece.shape[1], strip.left - (start + _BETWEEN) / strip.zoom
        own = [replace(found, left=origin + found.left / strip.zoom, right=origin + found.right / strip.zoom)
               for found in numbers if start <= found.left and found.right < stop]
        seen.append(Seen(own, float(word[start:stop].max())))
        start = stop
    return seen
