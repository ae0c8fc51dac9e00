"""What speaks for and against a pixel's being ink: its own relief, its piece, its surroundings and its page.

Each measure is a logarithm, less that of the page's typical ink, so that differences between measures are ratios.
The judge was trained on these measures in this order: after any change, run `tools.train_ink`.
"""
from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from ..geometry.records import Image
from ..imaging.gray import to_gray
from .first_look import Look
from .raster import gradient, grow, halved, local_mean, wither

_MEASURES, PAGE_MEASURES = 48, 21
"""How many measures vary over the page, and how many are those of the whole page."""
_FLOOR = 2
"""Added before any logarithm, so that noise near 0 does not count as a large ratio."""
_LOG = np.log(np.arange(256, dtype=np.float32) + _FLOOR)
_RULE = 16
"""The length, in pen widths, from which a straight stroke may be a rule or an edge."""
_DEEP, _SHADED = 0.9, 0.55
"""As shares of the depth at which the rules let ink begin. The judge may widen a stroke by one shaded pixel."""


class Measure(NamedTuple):
    """A uint8 map of the page at any scale, and its value on typical ink."""

    image: Image
    typical: float


def candidates(look: Look) -> np.ndarray:
    """The flat indices of the pixels that may be ink: deep ones, and shaded ones beside them."""
    deep = look.relief.depth > cv2.convertScaleAbs(look.outline, alpha=_DEEP)
    shaded = look.relief.depth >= cv2.convertScaleAbs(look.outline, alpha=_SHADED)
    cross = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))
    return np.flatnonzero(cv2.dilate(deep.view(np.uint8), cross).view(bool) & shaded)


def logarithms(values: np.ndarray) -> np.ndarray:
    """Those of some columns of `Evidence.values`."""
    return cv2.LUT(values, _LOG)


class Evidence:
    """The measures of some pixels, which are given as flat indices. The maps are made one at a time, for memory."""

    def __init__(self, look: Look, pixels: np.ndarray) -> None:
        chosen, relief = look.selection, look.relief
        self._look, self._pen = look, relief.pen
        self._typical_depth, self._typical_slope = chosen.typical(chosen.depth), chosen.typical(chosen.slope)
        self._ink = chosen.pieces.paint(chosen.kept * np.uint8(255))  # as the rules see it
        self._half_depth, self._half_slope = halved(grow(relief.depth, 1)), halved(grow(relief.slope, 1))
        self._half_ink = halved(self._ink)

        self.values = np.empty((_MEASURES, len(pixels)), np.uint8)
        """A row for each measure that varies over the page, and a column for each pixel."""
        self._typicals: list[float] = []
        self._read(self._own(), pixels)
        self._read(self._of_piece(), chosen.pieces.beside(pixels))
        self._read(self._near(), _on_grid(pixels, relief.depth.shape, halvings=1))
        self._read(self._far(), _on_grid(pixels, relief.depth.shape, halvings=3))
        self.common = np.log([*1 / np.add(self._typicals, _FLOOR), *self._of_page()], dtype=np.float32)[:, None]
        """What all pixels add to their logarithms, followed by the measures of the whole page."""

    def table(self) -> np.ndarray:
        """The model's input: a row for each measure, and a column for each pixel."""
        return np.pad(logarithms(self.values), ((0, PAGE_MEASURES), (0, 0))) + self.common

    def _read(self, measures: Iterator[Measure], where: np.ndarray) -> None:
        """Fill the next rows of `values` from these flat indices of the maps."""
        for image, typical in measures:
            image.take(where, out=self.values[len(self._typicals)], mode="wrap")  # the default mode copies
            self._typicals.append(typical)

    def _a_depth(self, image: Image) -> Measure:
        return Measure(image, self._typical_depth)

    def _a_slope(self, image: Image) -> Measure:
        return Measure(image, self._typical_slope)

    def _own(self) -> Iterator[Measure]:
        """At full size: the shape of the stroke at the pixel."""
        look, across_stroke = self._look, self._pen / 1.5
        depth, slope = look.relief.depth, look.relief.slope
        raw = look.relief.depth_of(to_gray(look.image))
        blurred = cv2.GaussianBlur(depth, (5, 5), self._pen / 3)
        yield self._a_depth(depth)
        yield self._a_depth(raw)
        yield self._a_depth(blurred)
        yield self._a_depth(grow(depth, 1))
        yield self._a_depth(grow(depth, across_stroke))
        yield self._a_depth(cv2.erode(depth, None))
        yield self._a_depth(look.outline)

        yield self._a_slope(slope)
        yield self._a_slope(grow(slope, 1))
        yield self._a_slope(grow(slope, across_stroke))
        yield self._a_slope(cv2.blur(slope, (3, 3)))

        spine = cv2.addWeighted(depth, 4, blurred, -4, 0)  # high along the middle of a crisp stroke
        yield self._a_slope(spine)
        yield self._a_slope(cv2.addWeighted(blurred, 4, depth, -4, 0))  # and this just beside it
        yield self._a_slope(grow(spine, across_stroke))
        noise = cv2.multiply(cv2.absdiff(raw, depth, dst=raw), 6, dst=raw)
        yield self._a_slope(cv2.blur(noise, (5, 5)))
        yield Measure(cv2.blur(self._ink, (3, 3)), 128)

    def _of_piece(self) -> Iterator[Measure]:
        """What the rules measured. In place of a map there is a value for no piece, and one for each."""
        def listed(values: np.ndarray) -> np.ndarray:
            return np.append(0, values).clip(0, 255).astype(np.uint8)

        chosen = self._look.selection
        yield self._a_slope(listed(chosen.slope))
        yield self._a_depth(listed(chosen.depth))
        yield Measure(listed(8 * chosen.colour), 0)
        yield Measure(listed(chosen.pieces.length / self._pen), 30)
        yield Measure(listed(8.0 * chosen.possible), 8)

    def _near(self) -> Iterator[Measure]:
        """At half size: the strokes within a letter's reach, straight runs, and colour."""
        pen, depth = self._pen / 2, self._half_depth
        for image, typical in (self._a_depth(depth), self._a_slope(self._half_slope)):
            yield Measure(grow(image, 2 * pen), typical)
            yield Measure(local_mean(image, pen), typical)
            yield Measure(local_mean(image, 3 * pen), typical)
        yield Measure(local_mean(self._half_ink, 2 * pen), 64)

        thick, length = grow(depth, 1), round(_RULE * pen) | 1
        level_runs = cv2.morphologyEx(thick, cv2.MORPH_OPEN, np.ones((1, length), np.uint8))
        upright_runs = cv2.morphologyEx(thick, cv2.MORPH_OPEN, np.ones((length, 1), np.uint8))
        yield self._a_depth(cv2.max(level_runs, upright_runs))

        # Writing runs every way; the edges of a book's leaves run one way.
        across, down = (local_mean(steepness, 4 * pen) for steepness in gradient(depth, 0.5))
        yield Measure(cv2.divide(cv2.absdiff(across, down), cv2.max(across, down), scale=16), 2)
        yield from self._tints()

    def _tints(self) -> Iterator[Measure]:
        """Two maps at half size: the red and the blue that a stroke absorbs, over the green. 64 is as much.

        On a grey page both are flat, so that every stroke has the tint of the page's ink.
        """
        if self._look.image.ndim == 2:
            yield from [Measure(np.zeros_like(self._half_ink), 0)] * 2
            return
        image = halved(self._look.image)
        paper = local_mean(grow(image, 2 * self._pen), self._pen)
        absorbed = cv2.divide(cv2.subtract(paper, image), paper, scale=200)
        red, green, blue = cv2.split(cv2.add(absorbed, (20, 20, 20, 0)))  # so that bare paper has no tint
        for channel in (red, blue):
            tint = cv2.divide(channel, green, scale=64)
            yield Measure(tint, cv2.mean(tint, self._half_ink)[0] or 64)

    def _far(self) -> Iterator[Measure]:
        """At an eighth: the standard that other words and lines set, and the state of the paper."""
        relief, pen = self._look.relief, self._pen / 8
        depth, slope = halved(grow(self._half_depth, 1), 2), halved(grow(self._half_slope, 1), 2)
        for image, typical in (self._a_depth(depth), self._a_slope(slope)):
            weight = (image / np.float32(64))**3  # the strongest strokes count, and the paper does not
            weighted = weight * image
            for reach in (6, 16, 50):  # pen widths: a word, the next lines, a paragraph
                strong = local_mean(weighted, reach * pen) / (local_mean(weight, reach * pen) + 1e-6)
                yield Measure(cv2.convertScaleAbs(strong), typical)
            yield Measure(local_mean(image, 10 * pen), typical)

        ink, paper = halved(self._half_ink, 2), halved(relief.paper, 3)
        yield Measure(local_mean(ink, 6 * pen), 32)
        yield Measure(local_mean(ink, 25 * pen), 32)

        under_ink = cv2.mean(paper, ink)[0] or cv2.mean(paper)[0]
        yield Measure(paper, under_ink)
        yield Measure(local_mean(paper, 12 * pen), under_ink)
        yield Measure(wither(paper, 4 * pen), under_ink)  # low beside a hole or the bed
        yield Measure(wither(paper, 20 * pen), under_ink)
        yield Measure(grow(paper, 12 * pen), under_ink)
        yield self._a_depth(cv2.resize(cv2.multiply(relief.grain, 4), paper.shape[::-1]))

    def _of_page(self) -> Iterator[float]:
        """The page's own measures, each about 1 on a usual page."""
        chosen, depth, slope = self._look.selection, self._typical_depth, self._typical_slope
        yield self._pen / 4
        yield (depth + 2) / 100
        yield 2 * slope / (depth + 1)  # how sharp the scan is
        yield chosen.typical(chosen.slope, 0.95) / slope  # these three: how uneven its ink is
        yield chosen.typical(chosen.slope, 0.15) / slope
        yield (chosen.typical(chosen.depth, 0.95) + 1) / (depth + 1)
        yield max(self._look.factor, 0.5)
        for quantile in (0.4, 0.85):
            yield from self._between_strokes(quantile)

    def _between_strokes(self, quantile: float) -> Iterator[float]:
        """The share of the ink that is about as firm as this quantile, and how deep and steep the paper amid it is.

        The back's writing runs through the front's, while a paler ink keeps out of its way. So a faint stroke shows
        through if it is like those found here, and is writing if this paper is clean.
        """
        chosen, pen = self._look.selection, self._pen / 2
        steep = cv2.inRange(self._half_slope, 0.85 * chosen.typical(chosen.slope, quantile), 255)
        deep = cv2.inRange(self._half_depth, 0.75 * chosen.typical(chosen.depth, quantile), 255)
        firm = steep & deep & self._half_ink
        yield cv2.countNonZero(firm) / (cv2.countNonZero(self._half_ink) + 1) + 0.05

        amid = cv2.inRange(local_mean(firm, 8 * pen), 8, 255) & ~grow(firm, 1.2 * pen)
        for image, typical in (self._a_depth(self._half_depth), self._a_slope(self._half_slope)):
            counts = np.cumsum(cv2.calcHist([image], [0], amid, [256], [0, 256]))
            levels = np.searchsorted(counts, counts[-1] * np.array([0.6, 0.8, 0.93]))
            yield from (levels + _FLOOR) / (typical + _FLOOR)


def _on_grid(pixels: np.ndarray, shape: tuple[int, ...], halvings: int) -> np.ndarray:
    """Flat indices of an image as those of a copy that is `halved` so many times."""
    rows, columns = small_rows, small_columns = shape
    for _ in range(halvings):
        small_rows, small_columns = max(1, round(small_rows / 2)), max(1, round(small_columns / 2))
    y = pixels // columns
    x = pixels - y * columns
    return y * small_rows // rows * small_columns + x * small_columns // columns
