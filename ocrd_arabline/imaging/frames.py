"""Where a derived image lies on the scan: OCR-D's cropping and turning, replayed without touching pixels."""
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import cv2
import numpy as np

from ..geometry import affine
from ..geometry.polygons import rectangle
from ..geometry.records import Image, Mask, Points, Sheet

TURNS = frozenset({"deskewed", "rotated-90", "rotated-180", "rotated-270"})
GEOMETRIC = TURNS | {"cropped"}


def split_angle(angle: float) -> tuple[float, float]:
    """A clockwise angle as quarter turns and a skew within 45 degrees, divided as OCR-D does."""
    quarter = -((45 - angle) % 360 // 90 * 90)
    return quarter, affine.wrap(angle - quarter)


def turn_features(angle: float) -> list[str]:
    """The names, in `AlternativeImage/@comments`, of a clockwise turn. They count anticlockwise."""
    quarter, skew = split_angle(angle)
    return [f"rotated-{-quarter:.0f}"] * bool(quarter) + ["deskewed"] * bool(skew)


@dataclass(frozen=True, eq=False)
class Frame:
    """An image's size, and the map into it from the scan. As in OCR-D, whole numbers are the pixels' corners."""

    size: tuple[float, float]
    matrix: np.ndarray = field(default_factory=lambda: np.eye(3))
    angle: float = 0
    """Degrees clockwise."""

    def cropped(self, polygon: Points, margin: int = 0) -> "Frame":
        """Cut to the box around a polygon, which is given on the scan."""
        corners = affine.apply(self.matrix, polygon).round()
        low, high = corners.min(0) - margin, corners.max(0) + margin
        return replace(self, size=tuple(high - low), matrix=affine.shift(*-low) @ self.matrix)

    def turned(self, angle: float) -> "Frame":
        """Turn about the centre, on a canvas that grows to fit."""
        turn = affine.rotation(angle).round(15)
        size = np.abs(turn[:2, :2]) @ self.size
        matrix = affine.shift(*size / 2) @ turn @ affine.shift(*-np.array(self.size) / 2) @ self.matrix
        return Frame(tuple(size), matrix, self.angle + angle)

    def stretched(self, across: float, down: float) -> "Frame":
        """Enlarge by a factor for each direction."""
        return replace(self, size=(across * self.size[0], down * self.size[1]),
                       matrix=np.diag([across, down, 1.0]) @ self.matrix)

    def turn_on_scan(self, angle: float) -> float:
        """The clockwise turn of the scan that levels the same line as `angle` does here."""
        start, end = self.leave(affine.apply(affine.rotation(-angle), np.array([[0.0, 0], [1, 0]])))
        return -float(np.degrees(np.arctan2(*(end - start)[::-1])))

    def replay(self, features: Sequence[str], polygon: Points | None, angle: float) -> "Frame":
        """The frame of an image with these features, of an element with this outline, to be turned by `angle`."""
        quarter, skew = split_angle(angle)
        frame = self
        for feature in features:
            if feature == f"rotated-{-quarter:.0f}":
                frame = frame.turned(quarter)
            elif feature == "deskewed":
                frame = frame.turned(skew)
            if polygon is not None and feature in ("cropped", "deskewed") and "cropped" in features:
                frame = frame.cropped(polygon)
        return frame

    def cut(self, polygon: Points | None, angle: float) -> "Frame":
        """The frame that OCR-D makes for an element with this outline, if any, which is to be turned by `angle`."""
        return self.replay(["cropped", *turn_features(angle)], polygon, angle)

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""
        return max(1, round(self.size[1])), max(1, round(self.size[0]))

    @cached_property
    def to_pixels(self) -> np.ndarray:
        """The same map for pixel indices, where whole numbers are the pixels' centres."""
        return affine.shift(-0.5, -0.5) @ self.matrix @ affine.shift(0.5, 0.5)

    @cached_property
    def _from_pixels(self) -> np.ndarray:
        return np.linalg.inv(self.to_pixels)

    def fits(self, image: np.ndarray) -> bool:
        """Whether an image has this frame's size, give or take rounding."""
        return abs(image.shape[1] - self.size[0]) < 3 and abs(image.shape[0] - self.size[1]) < 3

    def enter(self, points: Points) -> Points:
        """Map points from the scan."""
        return affine.apply(self.to_pixels, points)

    def leave(self, points: Points) -> Points:
        """Map points back to the scan."""
        return affine.apply(self._from_pixels, points)

    def mask(self, polygons: Sequence[Points]) -> Mask:
        """The pixels inside any of some polygons, which are given on the scan."""
        inside = np.zeros(self.shape, np.uint8)
        for polygon in polygons:
            cv2.fillPoly(inside, [self.enter(polygon).round().astype(np.int32)], 1)
        return inside.view(bool)

    def render(self, pixels: Image | Mask, source: "Frame | None" = None) -> Image | Mask:
        """Bring an image or ink into this frame from another, by default the scan. New corners get paper."""
        matrix = self.to_pixels @ source._from_pixels if source else self.to_pixels
        rows, columns = self.shape
        if pixels.shape[:2] == self.shape and np.allclose(matrix, np.eye(3)):
            return pixels
        corners = affine.apply(np.linalg.inv(matrix), rectangle(0, 0, columns, rows))
        left, top = np.clip(corners.min(0) - 2, 0, np.array(pixels.shape[1::-1]) - 1).astype(int)
        right, bottom = np.maximum(corners.max(0) + 3, (left + 1, top + 1)).astype(int)
        part, matrix = pixels[top:bottom, left:right], (matrix @ affine.shift(left, top))[:2]
        how = cv2.INTER_NEAREST if np.allclose(matrix, matrix.round(), rtol=0, atol=1e-6) else cv2.INTER_LINEAR
        if pixels.dtype == bool:
            return cv2.warpAffine(part.view(np.uint8) * np.uint8(255), matrix, (columns, rows), flags=how) > 127
        return cv2.warpAffine(part, matrix, (columns, rows), flags=how, borderValue=paper_colour(part).tolist())


@dataclass(frozen=True, eq=False)
class View:
    """A sheet for the methods, and where it lies on the scan."""

    sheet: Sheet
    frame: Frame

    @staticmethod
    def of(scan: Sheet) -> "View":
        """A whole scan as it lies."""
        return View(scan, Frame(scan.ink.shape[1::-1]))

    def turned(self, angle: float) -> "View":
        """The same turned clockwise."""
        if not angle:
            return self
        frame = self.frame.turned(angle)
        gray, ink = (frame.render(pixels, self.frame) for pixels in (self.sheet.gray, self.sheet.ink))
        return View(Sheet(gray, ink), frame)


def paper_colour(image: Image, where: Mask | None = None) -> np.ndarray:
    """The colour of the paper, for each channel: the upper quartile of an image, or of a part of it."""
    step = max(1, min(image.shape[:2]) // 100)
    sample = image[::step, ::step]
    anywhere = where is None or not (chosen := where[::step, ::step]).any()
    values = sample.reshape(-1, *image.shape[2:]) if anywhere else sample[chosen]
    return np.sort(values, axis=0, kind="stable")[3 * len(values) // 4]
