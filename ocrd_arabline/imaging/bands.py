"""Light writing on a dark band, box or cover, turned into dark writing on the page's paper.

A band is a solid dark area of one even tone, on which a few strokes of another even tone stand out. A photograph
has tones in between, an ornament repeats itself or fills its ground, and a scanner's bed lies round the leaf.
"""
from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry.records import Image, Mask
from .components import components
from .gray import to_gray
from .scale import shrink, stroke_width

_SIDE = 900
"""Dark areas are sought on a copy of this many pixels squared."""
_NARROWEST, _BOLDEST = 9, 24
"""On that copy: the least height of a band, and half the width of the boldest stroke on one."""
_PLUMP, _LARGE = 0.85, 0.02
"""A band fills the first share of its convex hull, which bold words do not, or covers the second of the page."""
_CLOSE_LOOK, _SAMPLES = 600_000, 10_000
"""The most pixels of an area in which shapes, and tones, are looked at."""
_DARK = 0.72
"""The lightest band, as a share of the paper's grey."""
_CONTRAST = 60
"""The least difference, in levels of one channel, between writing and ground."""
_ROUGHEST = 0.07
"""The most by which the ground varies, as a share of that difference."""
_FULLEST = 0.3
"""The most of a band that writing covers."""
_STROKE = 4
"""The least length of a letter's stroke, in pen widths."""
_ECHO = 0.7
"""The correlation with a shifted copy of itself from which a pattern is an ornament."""


@dataclass(frozen=True)
class _Tones:
    """The channel in which the writing is clearest, and the levels there."""

    channel: int
    ground: float
    writing: float


def with_dark_writing(image: Image) -> Image:
    """The page with paper in place of each dark area that bears light writing. Without any, it is the image itself."""
    small = shrink(image, min(1.0, _SIDE / np.sqrt(image.shape[0] * image.shape[1])), averaged=False)
    gray = to_gray(small)
    level = np.percentile(gray[::8, ::8], 90)
    dark = gray < max(_DARK * level, _CONTRAST)
    result = image
    for corner, area in _dark_areas(dark):
        factors = np.divide(image.shape[:2], gray.shape)
        box = tuple(map(slice, (corner * factors).round().astype(int),
                        ((corner + area.shape) * factors).round().astype(int)))
        inner = cv2.erode(area, None)
        if tones := _light_writing(image[box], inner):
            result = image.copy() if result is image else result
            light = small[::4, ::4][~dark[::4, ::4]]
            paper = np.median(light, 0) if 20 * len(light) > dark[::4, ::4].size else np.full(image.shape[2:], 255)
            _turn(result[box], inner, cv2.dilate(area, None), tones, paper)
    return result


def _dark_areas(dark: Mask) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each solid dark area with the strokes in it: the row and column of its box, and its pixels there as 0 and 1."""
    solid = _opened(dark.view(np.uint8), 3)
    for outline in cv2.findContours(solid, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
        enclosed = -cv2.contourArea(outline, oriented=True)  # the outlines of holes turn the other way
        if enclosed < 4 * _NARROWEST**2:
            continue
        convex = cv2.convexHull(outline)
        breadth = min(cv2.minAreaRect(convex)[1])
        if breadth < _NARROWEST or enclosed < min(_PLUMP * cv2.contourArea(convex), _LARGE * dark.size):
            continue
        left, top, width, height = cv2.boundingRect(outline)
        corner = np.maximum((top - 2, left - 2), 0)
        ground = solid[corner[0]:top + height + 2, corner[1]:left + width + 2].copy()
        cv2.floodFill(ground, None, (outline[0, 0] - corner[::-1]).tolist(), 2, flags=8)
        hull = cv2.fillConvexPoly(np.zeros_like(ground), convex - corner[::-1], 1)
        on_edge = not (left and top) or left + width == dark.shape[1] or top + height == len(dark)
        area = _without_openings(hull, ground // 2, round(min(_BOLDEST, breadth / 4)), on_edge)
        if cv2.countNonZero(area & ground // 2) > max(3 * _NARROWEST**2, cv2.countNonZero(area) / 2):
            left, top, width, height = cv2.boundingRect(cv2.dilate(area, None, iterations=2))
            yield corner + (top, left), area[top:top + height, left:left + width]


def _opened(mask: np.ndarray, side: int) -> np.ndarray:
    return cv2.morphologyEx(mask, cv2.MORPH_OPEN, np.ones((side, side), np.uint8))


def _without_openings(hull: np.ndarray, ground: np.ndarray, boldest: int, on_edge: bool) -> np.ndarray:
    """A dark area's hull, less the gaps that are wider than strokes. Of a scanner's bed, only what lies on the leaf."""
    gaps = hull & ~ground
    wide = _opened(gaps, 2 * boldest + 1)
    area = hull & ~(cv2.dilate(wide, None, iterations=3) & gaps)
    if on_edge and cv2.countNonZero(wide) > cv2.countNonZero(hull) / 4:
        outlines = cv2.findContours(wide, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
        area &= cv2.fillConvexPoly(np.zeros_like(area), cv2.convexHull(np.vstack(outlines)), 1)
    return _opened(area, _NARROWEST)


def _fitted(area: np.ndarray, image: Image) -> Mask:
    return cv2.resize(area * np.uint8(255), image.shape[1::-1]) > 127


def _light_writing(image: Image, area: np.ndarray) -> _Tones | None:
    """The tones of an area's writing, if it has light writing."""
    image = shrink(image, min(1.0, np.sqrt(_CLOSE_LOOK / (image.shape[0] * image.shape[1]))), averaged=False)
    inside = _fitted(area, image)
    step = 1 + int(np.sqrt(np.count_nonzero(inside) / _SAMPLES))
    samples = np.atleast_3d(image)[::step, ::step][inside[::step, ::step]]
    if not len(samples):
        return None
    grounds, peaks = np.percentile(samples, [40, 99.8], axis=0)
    channel = int((peaks - grounds).argmax())
    ground, contrast = grounds[channel], (peaks - grounds)[channel]
    if contrast < _CONTRAST:
        return None
    values = np.ascontiguousarray(np.atleast_3d(image)[..., channel])
    light = (values > ground + contrast / 2) & inside
    pen = stroke_width(light)
    if not pen or light.sum() > _FULLEST * inside.sum():
        return None
    bare = inside & (cv2.dilate(light.view(np.uint8), None, iterations=2 + int(pen / 3)) == 0)
    if not bare.any() or cv2.meanStdDev(cv2.blur(values, (3, 3)), mask=bare.view(np.uint8))[1] > _ROUGHEST * contrast:
        return None
    letters = _letters(light, inside, pen)
    if letters is None or _repeats(letters):
        return None
    return _Tones(channel, ground, float(np.percentile(values[letters], 75)))


def _letters(light: Mask, inside: Mask, pen: float) -> Mask | None:
    """The light pieces that are strokes within the area, if there are several and little else but a frame."""
    pieces = components(light)
    longest = pieces.boxes[:, 2:].max(1)
    rim = light & (cv2.erode(inside.view(np.uint8), None, borderValue=0) == 0)
    cut = np.bincount(pieces.labels[rim], minlength=len(longest) + 1)[1:] > 0
    ruled = (longest > 0.7 * max(light.shape)) | (longest > 12 * pieces.boxes[:, 2:].min(1))
    strokes = ~cut & ~ruled & (longest > _STROKE * pen) & (longest**2 > 2.5 * pieces.areas)
    if strokes.sum() < 3 or pieces.areas[strokes].sum() < 0.5 * pieces.areas[~ruled].sum():
        return None
    return pieces.mask(strokes)


def _repeats(pattern: Mask) -> bool:
    """Whether a pattern is its own mirror image, or fits itself when shifted along its length."""
    left, top, width, height = cv2.boundingRect(pattern.view(np.uint8))
    rows = pattern[top:top + height, left:left + width].astype(np.float32)
    rows = rows if width > height else rows.T
    rows = cv2.GaussianBlur(rows - rows.mean(1, keepdims=True), (0, 0), 1)
    length = rows.shape[1]
    spectrum = np.fft.rfft(rows[::2], 2 * length)
    shifted, mirrored = (np.fft.irfft((spectrum * other).sum(0)) for other in (spectrum.conj(), spectrum))
    echo = (shifted[:length] / (1 - np.arange(length) / length))[:length * 2 // 3 + 1]
    return bool(max(echo[np.argmax(echo < 0):].max(), mirrored.max()) > _ECHO * shifted[0])


def _turn(image: Image, inner: np.ndarray, outer: np.ndarray, tones: _Tones, paper: np.ndarray) -> None:
    """Draw the writing of `inner` black on paper. The band's blurred edge, up to `outer`, becomes paper too."""
    cover = ((np.arange(256) - tones.ground) / (tones.writing - tones.ground)).clip(0, 1)
    table = np.multiply.outer(1 - cover, paper).round().astype(np.uint8)
    values = np.atleast_3d(image)[..., tones.channel] * _fitted(inner, image)
    where = _fitted(outer, image)
    image[where] = table[values[where]]
