"""A line as an engine gets it: its straight image, and the way back from there to the scan."""
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np

from ..dewarp import METHODS
from ..geometry.records import Image, Line, Mask, Points, Sheet
from ..imaging.frames import View, working_angle
from ..imaging.gray import to_gray
from ..imaging.images import Scan
from ..imaging.proportions import true_line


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
    """Straightens the lines of one scan. `parameters` are those of the dewarping step."""

    def __init__(self, scan: Scan, ink: Mask, angle: float, parameters: Mapping[str, Any]) -> None:
        self._scan, self._ink = scan, ink
        self._name = parameters.get("method", "auto")
        names = {keyword: f"{self._name}_{keyword}" for keyword in METHODS.tunables(self._name)}
        self._settings = {keyword: parameters[name] for keyword, name in names.items() if name in parameters}
        self._view = View.of(Sheet(to_gray(scan.positive), ink)).turned(working_angle(angle, self._name))

    def straighten(self, line: Line, right_to_left: bool | None) -> StraightLine:
        from ..dewarp.auto import unroll

        frame, sheet = self._view.frame, self._view.sheet
        polygon = frame.enter(line.polygon)
        baseline = _level_course(polygon) if line.baseline is None else frame.enter(line.baseline)
        on_sheet = Line(polygon, baseline)
        unrolled, to_sheet = unroll(sheet, on_sheet, **(self._settings if self._name == "auto" else {}))
        image = unrolled if self._name == "auto" else METHODS.configured(self._name, **self._settings)(sheet, on_sheet)
        image = true_line(image, frame.leave(baseline), self._scan.aspect)
        # Only `auto` knows its way back. Any other image of the line is laid over that one by the box of its ink.
        ours, theirs = (None, None) if image is unrolled else (_ink_box(unrolled), _ink_box(image))

        def to_scan(points: Points) -> Points:
            if ours is not None and theirs is not None:
                points = ours[:2] + (points - theirs[:2]) * ours[2:] / theirs[2:]
            return frame.leave(to_sheet(points))

        return StraightLine(image, to_scan, line.polygon, frame.leave(baseline), self._scan.positive, self._ink,
                            right_to_left)


def ink_of(image: Image) -> Mask:
    """The writing of a straight image, which has nothing else on its paper."""
    return cv2.threshold(image, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1].view(bool)


def _ink_box(image: Image) -> np.ndarray:
    """Left, top, width and height."""
    box = cv2.boundingRect(ink_of(image).view(np.uint8))
    return np.array(box if box[2] else (0, 0, *image.shape[::-1]), float)


def _level_course(polygon: Points) -> Points:
    """A stand-in for the baseline of a line that was too small for one."""
    (left, top), (right, bottom) = polygon.min(0), polygon.max(0)
    return np.array([[left, (top + bottom) / 2], [right, (top + bottom) / 2]])
