"""A line as an engine gets it: its straight image, and the way back from there to the scan."""
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np

from ..dewarp import METHODS
from ..geometry.polygons import tightened
from ..geometry.records import Image, Line, Mask, Page, Points
from ..imaging.images import Scan
from ..imaging.own_colours import legible
from ..imaging.proportions import true_line
from ..methods import Takes
from ..parameters import chosen_method, complete
from ..pipeline import Pixels
from ..pipeline.baseline import readable
from ..pipeline.dewarp import upright_view


@dataclass(frozen=True, eq=False)
class StraightLine:
    """`polygon` and `baseline` lie on the `scan`, whose writing is `ink`."""

    image: Image
    to_scan: Callable[[Points], Points]
    polygon: Points
    baseline: Points
    scan: Image
    ink: Mask
    right_to_left: bool | None
    """None if the text itself has to tell."""

    def columns_of(self, points: Points) -> np.ndarray:
        """The column of the image that is nearest to each of some points on the scan."""
        height, width = self.image.shape
        middle = self.to_scan(np.column_stack([np.arange(width), np.full(width, height / 2)]))
        return np.linalg.norm(points[:, None] - middle, axis=2).argmin(1)


class Straightener:
    """Straightens the lines of one page, as the dewarping step does with these `parameters`."""

    def __init__(self, page: Page, scan: Scan, ink: Mask, parameters: Mapping[str, Any]) -> None:
        parameters = complete("dewarp", dict(parameters))
        self._method: Any = chosen_method(METHODS, parameters)
        self._takes = METHODS.takes(parameters["method"])
        pixels = Pixels(scan)
        pixels.known_ink = ink
        bare = Page(pixels.size, angle=page.angle)  # its stored images are not needed, and may not exist
        self._scan, self._sheet, self._view = scan, pixels.sheet(bare), upright_view(pixels, bare, self._takes)
        lines = [line for line in page.lines if len(line.polygon)]
        self._baselines = {line: known.baseline
                           for line, known in zip(lines, readable(pixels, bare, lines), strict=True)}

    def straighten(self, line: Line, right_to_left: bool | None) -> StraightLine:
        from ..dewarp import auto

        baseline = self._baselines[line]
        assert baseline is not None
        shape, frame = Line(tightened(line.polygon, baseline), baseline), self._view.frame
        # White or golden writing gets a small sheet of its own, which is not turned.
        own = legible(self._scan.positive, self._sheet, shape) if Takes.ANY_SLOPE in self._takes else None
        sheet, placed = own or (self._view.sheet, shape.mapped(frame.enter))
        shift = shape.polygon[0] - placed.polygon[0]
        is_auto = self._method.func is auto.straighten
        unrolled, to_sheet = auto.unroll(sheet, placed, **(self._method.keywords if is_auto else {}))
        image = true_line(unrolled if is_auto else self._method(sheet, placed), baseline, self._scan.aspect)
        # Only `auto` knows its way back. Any other image of the line is laid over that one by the box of its ink.
        ours, theirs = (None, None) if image is unrolled else (_ink_box(unrolled), _ink_box(image))

        def to_scan(points: Points) -> Points:
            if ours is not None and theirs is not None:
                points = ours[:2] + (points - theirs[:2]) * ours[2:] / theirs[2:]
            return to_sheet(points) + shift if own else frame.leave(to_sheet(points))

        return StraightLine(image, to_scan, line.polygon, baseline, self._scan.positive, self._sheet.ink, right_to_left)


def ink_of(image: Image) -> Mask:
    """The writing of a straight image, which has nothing else on its paper."""
    return cv2.threshold(image, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1].view(bool)


def _ink_box(image: Image) -> np.ndarray:
    """Left, top, width and height."""
    box = cv2.boundingRect(ink_of(image).view(np.uint8))
    return np.array(box if box[2] else (0, 0, *image.shape[::-1]), float)
