"""What speaks for and against a pixel's being ink: its own relief, its piece, its surroundings and its page.

Each measure is a logarithm, less that of the page's typical ink, so that differences between measures are ratios.
"""
from collections.abc import Iterator

import cv2
import numpy as np

from ..geometry.records import Image
from ..imaging.gray import to_gray
from .first_look import Look
from .raster import grow, halved

_LOG = np.log(np.arange(256, dtype=np.float32) + 2)
_MEASURES, PAGE_MEASURES = 48, 21
"""How many measures vary over the page, and how many are those of the whole page."""
_RULE = 16
"""The length, in pen widths, from which a straight stroke may be a rule or an edge."""

Measure = tuple[Image, float]
"""A map, and its value on typical ink."""


def candidates(look: Look) -> np.ndarray:
    """The flat indices of the pixels that may be ink."""
    deep = look.relief.depth > cv2.convertScaleAbs(look.outline, alpha=0.9)
    cross = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))
    shaded = look.relief.depth >= cv2.convertScaleAbs(look.outline, alpha=0.55)
    return np.flatnonzero(cv2.dilate(deep.view(np.uint8), cross).view(bool) & shaded)


def logarithms(values: np.ndarray) -> np.ndarray:
    """Those of some columns of `Evidence.values`."""
    return cv2.LUT(values, _LOG)


class Evidence:
    """The measures of some pixels, which are given as flat indices."""

    def __init__(self, look: Look, pixels: np.ndarray) -> None:
        chosen, relief = look.selection, look.relief
        self._look, self._pen = look, relief.pen
        self._depth, self._slope = chosen.typical(chosen.depth), chosen.typical(chosen.slope)
        self._ink = chosen.pieces.paint(chosen.kept * np.uint8(255))
        self._small = halved(grow(relief.depth, 1)), halved(grow(relief.slope, 1)), halved(self._ink)
        self.values = np.empty((_MEASURES, len(pixels)), np.uint8)
        """A row for each measure that varies over the page, and a column for each pixel."""
        usual: list[float] = []

        def enter(measures: Iterator[Measure], where: np.ndarray | None = None) -> None:
            for image, typical in measures:
                where = _on_grid(pixels, relief.depth, image) if where is None else where
                image.take(where, out=self.values[len(usual)], mode="wrap")  # the default mode copies
                usual.append(typical)

        enter(self._own(), pixels)
        enter(self._of_piece(), chosen.pieces.beside(pixels))
        enter(self._near())
        enter(self._far())
        self.common = np.log([*1 / np.add(usual, 2), *self._of_page()], dtype=np.float32)[:, None]
        """What all pixels add to their logarithms, followed by the measures of the whole page."""

    def table(self) -> np.ndarray:
        """The model's input: a row for each measure, and a column for each pixel."""
        return np.pad(logarithms(self.values), ((0, PAGE_MEASURES), (0, 0))) + self.common

    def _own(self) -> Iterator[Measure]:
        """At full size: the shape of the stroke at the pixel."""
        look, pen = self._look, self._pen
        depth, slope = look.relief.depth, look.relief.slope
        raw, blurred = look.relief.depth_of(to_gray(look.image)), cv2.GaussianBlur(depth, (5, 5), pen / 3)
        yield from ((image, self._depth) for image in (depth, raw, blurred))
        yield from ((grow(depth, reach), self._depth) for reach in (1, pen / 1.5))  # one map at a time, for memory
        yield cv2.erode(depth, None), self._depth
        yield look.outline, self._depth
        yield slope, self._slope
        yield from ((grow(slope, reach), self._slope) for reach in (1, pen / 1.5))
        yield cv2.blur(slope, (3, 3)), self._slope
        yield (ridge := cv2.addWeighted(depth, 4, blurred, -4, 0)), self._slope
        yield cv2.addWeighted(blurred, 4, depth, -4, 0), self._slope
        yield grow(ridge, pen / 1.5), self._slope
        yield cv2.blur(cv2.multiply(cv2.absdiff(raw, depth, dst=raw), 6, dst=raw), (5, 5)), self._slope
        yield cv2.blur(self._ink, (3, 3)), 128

    def _of_piece(self) -> Iterator[Measure]:
        """With a value for no piece and for each piece."""
        chosen, pen = self._look.selection, self._pen
        for values, typical in ((chosen.slope, self._slope), (chosen.depth, self._depth), (8 * chosen.colour, 0),
                                (chosen.pieces.length / pen, 30), (8.0 * chosen.possible, 8)):
            yield np.append(0, values).clip(0, 255).astype(np.uint8), typical

    def _near(self) -> Iterator[Measure]:
        """At half size: the strokes within a letter's reach, straight runs, and colour."""
        pen, (depth, slope, ink) = self._pen / 2, self._small
        for image, typical in ((depth, self._depth), (slope, self._slope)):
            yield grow(image, 2 * pen), typical
            yield _mean(image, pen), typical
            yield _mean(image, 3 * pen), typical
        yield _mean(ink, 2 * pen), 64
        thick, length = grow(depth, 1), round(_RULE * pen) | 1
        yield cv2.max(*(cv2.morphologyEx(thick, cv2.MORPH_OPEN, np.ones(shape, np.uint8))
                        for shape in ((1, length), (length, 1)))), self._depth
        across, down = (_mean(cv2.convertScaleAbs(cv2.Sobel(depth, cv2.CV_16S, dx, 1 - dx), alpha=0.5), 4 * pen)
                        for dx in (1, 0))
        yield cv2.divide(cv2.absdiff(across, down), cv2.max(across, down), scale=16), 2
        yield from self._tints(ink)

    def _tints(self, ink: Image) -> Iterator[Measure]:
        """How much red and blue a stroke absorbs for its green, beside the page's ink. On a grey page, as much."""
        if self._look.image.ndim == 2:
            yield from [(np.zeros_like(ink), 0)] * 2
            return
        image = halved(self._look.image)
        paper = _mean(grow(image, 2 * self._pen), self._pen)
        absorbed = cv2.divide(cv2.subtract(paper, image), paper, scale=200)
        red, green, blue = cv2.split(cv2.add(absorbed, (20, 20, 20, 0)))
        for channel in (red, blue):
            tint = cv2.divide(channel, green, scale=64)
            yield tint, cv2.mean(tint, ink)[0] or 64

    def _far(self) -> Iterator[Measure]:
        """At an eighth: the standard that other words and lines set, and the state of the paper."""
        relief, pen = self._look.relief, self._pen / 8
        depth, slope = (halved(halved(grow(image, 1))) for image in self._small[:2])
        ink, paper = halved(halved(self._small[2])), halved(halved(halved(relief.paper)))
        for image, typical in ((depth, self._depth), (slope, self._slope)):
            weight = (image / np.float32(64))**3
            for reach in (6, 16, 50):
                strong = _mean(weight * image, reach * pen) / (_mean(weight, reach * pen) + 1e-6)
                yield cv2.convertScaleAbs(strong), typical
            yield _mean(image, 10 * pen), typical
        for reach in (6, 25):
            yield _mean(ink, reach * pen), 32
        level = cv2.mean(paper, ink)[0] or cv2.mean(paper)[0]
        for image in (paper, _mean(paper, 12 * pen), ~grow(~paper, 4 * pen), ~grow(~paper, 20 * pen),
                      grow(paper, 12 * pen)):
            yield image, level
        yield cv2.resize(cv2.multiply(relief.grain, 4), paper.shape[::-1]), self._depth

    def _of_page(self) -> Iterator[float]:
        chosen = self._look.selection
        yield self._pen / 4
        yield (self._depth + 2) / 100
        yield 2 * self._slope / (self._depth + 1)
        yield chosen.typical(chosen.slope, 0.95) / self._slope
        yield chosen.typical(chosen.slope, 0.15) / self._slope
        yield (chosen.typical(chosen.depth, 0.95) + 1) / (self._depth + 1)
        yield max(self._look.factor, 0.5)
        for share in (0.4, 0.85):
            yield from self._between_strokes(share)

    def _between_strokes(self, share: float) -> Iterator[float]:
        """How deep and steep the paper is amid the page's firmest writing, and how much of the page that covers.

        The back's writing runs through the front's, while a paler ink keeps out of its way. So a faint stroke shows
        through if it is like those found here, and is writing if this paper is clean.
        """
        chosen, pen, (depth, slope, _) = self._look.selection, self._pen / 2, self._small
        firm = cv2.inRange(slope, 0.85 * chosen.typical(chosen.slope, share), 255) & self._small[2]
        firm &= cv2.inRange(depth, 0.75 * chosen.typical(chosen.depth, share), 255)
        between = cv2.inRange(_mean(firm, 8 * pen), 8, 255) & ~grow(firm, 1.2 * pen)
        yield cv2.countNonZero(firm) / (cv2.countNonZero(self._small[2]) + 1) + 0.05
        for image, typical in ((depth, self._depth), (slope, self._slope)):
            counts = np.cumsum(cv2.calcHist([image], [0], between, [256], [0, 256]))
            yield from (np.searchsorted(counts, counts[-1] * np.array([0.6, 0.8, 0.93])) + 2) / (typical + 2)


def _on_grid(pixels: np.ndarray, image: Image, smaller: Image) -> np.ndarray:
    """Flat indices of an image as those of a smaller copy."""
    (tall, wide), (height, width) = image.shape, smaller.shape
    y = pixels // wide
    return y * height // tall * width + (pixels - y * wide) * width // wide


def _mean(image: np.ndarray, reach: float) -> np.ndarray:
    side = 2 * max(1, round(reach)) + 1
    return cv2.blur(image, (side, side))
