"""The band of a page that runs along a baseline, and its pixels laid out flat."""
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry import curves
from ..geometry.records import Image, Points, Sheet

_PIECE = 16000
"""Columns that are sampled at once: OpenCV's remap takes no side of 32767 pixels or more."""
_ROWS = 48
"""The reduced copy of a flat line has at least this many rows, and fewer than twice as many."""
_MASK_ROWS = 110
"""Ink and polygon are sampled with at least so many rows, in which a hairline still shows. The grey keeps all."""
_COARSE = 56
"""In a band of fewer rows the strokes are so thin that linear interpolation would blur them."""


@dataclass(frozen=True, eq=False)
class Flat:
    """A ribbon's pixels. `ink` and `inside` (the line's polygon) hold 0 and 1."""

    gray: Image
    ink: np.ndarray
    inside: np.ndarray

    @property
    def step(self) -> int:
        """Shapes are told on a copy with every so many rows and columns."""
        return max(1, len(self.ink) // _ROWS)

    def enlarged(self, layer: np.ndarray) -> np.ndarray:
        """A layer of that copy, at full size."""
        height, width = self.ink.shape
        if self.step == 1:
            return layer
        return layer.repeat(self.step, axis=1)[:, :width].repeat(self.step, axis=0)[:height]


@dataclass(frozen=True, eq=False)
class Ribbon:
    """Column i, row j of the flat image shows the point `spine[i] + depths[j] * down[i]` of the sheet."""

    spine: Points
    down: Points
    depths: np.ndarray

    def flatten(self, sheet: Sheet, polygon: Points) -> Flat:
        """Sample the sheet. Beyond its edges there is no ink."""
        pieces = [self._piece(sheet, polygon, slice(at, at + _PIECE)) for at in range(0, len(self.spine), _PIECE)]
        return Flat(*(pieces[0] if len(pieces) == 1 else map(np.hstack, zip(*pieces, strict=True))))

    def on_sheet(self, points: Points) -> Points:
        """Where points of the flat image lie on the sheet. Beyond its ends, the ribbon runs straight on."""
        columns = points[:, 0].round().clip(0, len(self.spine) - 1).astype(int)
        along = curves.tangents(self.spine)[columns] * (points[:, :1] - columns[:, None])
        return self.spine[columns] + along + self.down[columns] * (points[:, 1:] + self.depths[0])

    def _piece(self, sheet: Sheet, polygon: Points, columns: slice) -> list[np.ndarray]:
        spine, down = self.spine[columns], self.down[columns]
        edges = np.hstack([(spine + depth * down).T for depth in self.depths[[0, -1]]])
        last = np.array(sheet.gray.shape[::-1]) - 1
        left, top = np.clip(edges.min(1) - 2, 0, last).astype(int).tolist()
        right, bottom = np.clip(edges.max(1) + 3, 0, last).astype(int).tolist()
        gray, ink = (image[top:bottom + 1, left:right + 1] for image in (sheet.gray, sheet.ink))
        masks = cv2.fillPoly(np.zeros(gray.shape, np.uint8), [(polygon - (left, top)).round().astype(np.int32)], 2)
        masks |= ink.view(np.uint8)
        rows = np.column_stack([np.ones(len(self.depths)), self.depths]).astype(np.float32)
        x = rows @ np.array([spine[:, 0] - left, down[:, 0]], np.float32)
        y = rows @ np.array([spine[:, 1] - top, down[:, 1]], np.float32)
        step = max(1, len(rows) // _MASK_ROWS)
        masks = cv2.remap(masks, *(np.ascontiguousarray(axis[::step, ::step]) for axis in (x, y)), cv2.INTER_NEAREST)
        if step > 1:
            masks = cv2.resize(masks, None, fx=step, fy=step, interpolation=cv2.INTER_NEAREST)
            masks = cv2.copyMakeBorder(masks[step // 2:, step // 2:], 0, step, 0, step, cv2.BORDER_REPLICATE)
            masks = masks[:len(rows), :len(spine)]
        how = interpolation(np.ptp(self.depths))
        return [cv2.remap(gray, x, y, how, borderMode=cv2.BORDER_REPLICATE), masks & 1, masks >> 1]


def mean_on(image: Image, ink: np.ndarray) -> float:
    """The mean of a flat image on its ink. Some of its rows tell it."""
    step = max(1, len(ink) // _ROWS)
    return cv2.mean(image[::step], ink[::step])[0]


def interpolation(rows: float) -> int:
    """The cheapest way to resample a line of this height that keeps it sharp."""
    return cv2.INTER_CUBIC if rows < _COARSE else cv2.INTER_LINEAR


def ribbon(polygon: Points, baseline: Points, size: float, margin: float) -> Ribbon:
    """The band along a smoothed baseline that covers a polygon and a margin, in steps of one pixel.

    `size` is about the height of the line. A baseline that stops short of the polygon's ends is prolonged.
    """
    step = size / 3
    if curves.length(baseline) < 1:
        baseline = baseline[0] + np.array([[-1.0, 0], [1, 0]])
    outline = curves.resample(np.vstack([polygon, polygon[:1]]), 2 * step)
    outline = np.vstack([outline, polygon])
    spine = curves.smooth(curves.resample(baseline, step), 2)
    along, depth = _place(outline, spine)
    before, after = np.ceil(margin - along.min()), along.max() + margin - curves.length(spine)
    spine = curves.extend(spine, before, after)
    lengths, normals = curves.arc_lengths(spine), curves.normals(spine)
    columns = np.arange(max(0, -before), lengths[-1] + min(0, after) + 1)

    def dense(values: Points) -> Points:
        return np.column_stack([np.interp(columns, lengths, axis) for axis in values.T])

    depths = np.arange(np.floor(depth.min() - margin), np.ceil(depth.max() + margin) + 1)
    return Ribbon(dense(spine), dense(normals), depths)


def _place(points: Points, spine: Points) -> tuple[np.ndarray, np.ndarray]:
    """For each point, how far along the spine it is and how far below it."""
    nearest = ((spine**2).sum(1) - 2 * points @ spine.T).argmin(1)
    offsets, tangents = points - spine[nearest], curves.tangents(spine)[nearest]
    return (curves.arc_lengths(spine)[nearest] + (offsets * tangents).sum(1),
            tangents[:, 0] * offsets[:, 1] - tangents[:, 1] * offsets[:, 0])
