"""Set words on a straight strip, and lay the strip along a path."""
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont, features

from ocrd_arabline.geometry import curves
from ocrd_arabline.geometry.records import Mask, Points

_FONTS = Path(__file__).parents[1] / "ocrd_arabline" / "training" / "render" / "fonts"
SPACE = 0.3
"""The gap between words, in font sizes."""


@dataclass(frozen=True)
class Strip:
    """A level line of text. Its baseline is row `ascent`, from column `margin` on for `length` pixels."""

    cover: np.ndarray
    """How much of each pixel is inked, 0 to 255."""
    owner: np.ndarray
    """The index of the word that each pixel belongs to."""
    spans: list[tuple[int, int]]
    """Where each word begins and ends along the baseline."""
    ascent: int
    margin: int
    length: int


@lru_cache
def _font(script: str, size: float) -> ImageFont.FreeTypeFont:
    if not features.check("raqm"):
        raise RuntimeError("Pillow cannot join Arabic letters without Raqm. Its wheels need FriBiDi for that: "
                           "`make deps-test-ubuntu` installs it, or on macOS `brew install fribidi`.")
    name = "NotoNastaliqUrdu" if script == "nastaliq" else "Amiri"
    return ImageFont.truetype(_FONTS / f"{name}-Regular.ttf", size, layout_engine=ImageFont.Layout.RAQM)


@lru_cache(maxsize=4096)
def _glyphs(word: str, script: str, size: float, weight: float) -> tuple[np.ndarray, int]:
    """A word's coverage, cropped to its ink on the left and right, and the row of its baseline."""
    font = _font(script, size)
    left, top, right, bottom = (round(edge) for edge in font.getbbox(word, anchor="ls", stroke_width=weight))
    image = Image.new("L", (right - left + 4, bottom - top + 4))
    ImageDraw.Draw(image).text((2 - left, 2 - top), word, 255, font, anchor="ls", stroke_width=weight)
    cover = np.asarray(image)
    inked = np.flatnonzero(cover.any(0))
    return cover[:, inked[0]:inked[-1] + 1], 2 - top


def word_width(word: str, script: str, size: float, weight: float = 0) -> int:
    """The width of a word's ink in pixels."""
    return _glyphs(word, script, size, weight)[0].shape[1]


def set_strip(words: list[str], script: str, size: float, weight: float, width: float | None) -> Strip:
    """Set words in reading order; with a `width`, the gaps stretch to fill it."""
    glyphs = [_glyphs(word, script, size, weight) for word in words]
    inked = sum(cover.shape[1] for cover, _ in glyphs)
    gap = max(1, (width - inked) / (len(words) - 1)) if width and len(words) > 1 else SPACE * size
    length, margin = round(inked + gap * (len(words) - 1)), round(size / 2)
    ascent = margin + max(0, *(row for _, row in glyphs))
    descent = margin + max(0, *(len(cover) - row for cover, row in glyphs))
    strip = np.zeros((ascent + descent, length + 2 * margin), np.uint8)
    owner, spans, pen = np.zeros(strip.shape, np.int16), [], 0.0
    for index, (cover, row) in enumerate(glyphs):
        height, extent = cover.shape
        start = round(pen if script == "english" else length - pen - extent)
        across = slice(margin + start, margin + start + extent)
        strip[ascent - row:ascent - row + height, across] = cover
        owner[:, across] = index
        spans.append((start, start + extent))
        pen += extent + gap
    return Strip(strip, owner, spans, ascent, margin, length)


def outline(strip: Strip, start: int, end: int, size: float) -> Points:
    """A polygon round the baseline and ink between two places, as (along the baseline, below it)."""
    pad = max(2, round(size / 14))
    ink: Mask = np.zeros(strip.cover.shape, bool)
    across = slice(strip.margin + start, strip.margin + end)
    ink[:, across] = strip.cover[:, across] > 60
    ink[strip.ascent - round(size / 5):strip.ascent + 1, across] = True
    step = max(2, round(size / 6))
    grown = cv2.dilate(ink.view(np.uint8), np.ones((2 * pad + 1, 2 * step + 1), np.uint8))
    xs = np.linspace(start - pad, end + pad, (end - start + 2 * pad) // step + 2)
    columns = grown[:, (xs + strip.margin).round().astype(int).clip(across.start, across.stop - 1)]
    top, bottom = columns.argmax(0), len(columns) - 1 - columns[::-1].argmax(0)
    return np.vstack([np.column_stack([xs, top]), np.column_stack([xs, bottom])[::-1]]) - (0, strip.ascent)


class Track:
    """A baseline as a system of coordinates: the distance along it, and the distance below it."""

    def __init__(self, path: Points, overhang: int) -> None:
        self.points = curves.resample(curves.extend(path, overhang, overhang), 1)
        self.along = curves.arc_lengths(self.points) - overhang
        self.tangents = curves.tangents(curves.smooth(self.points, 8))
        self.normals = self.tangents[:, ::-1] * (-1, 1)

    def to_page(self, points: Points) -> Points:
        """Map (along, below) to the page."""
        table = np.hstack([self.points, self.normals])
        found = np.column_stack([np.interp(points[:, 0], self.along, column) for column in table.T])
        return found[:, :2] + points[:, 1:] * found[:, 2:]

    def from_page(self, points: Points) -> Points:
        """Map points near the baseline to (along, below)."""
        corner = np.minimum(points.min(0), self.points.min(0)).astype(int) - 1
        width, height = np.maximum(points.max(0), self.points.max(0)).astype(int) - corner + 2
        index = np.full((height, width), -1)
        x, y = (self.points.round().astype(int) - corner).T
        index[y, x] = np.arange(len(x))
        _, labels = cv2.distanceTransformWithLabels((index < 0).view(np.uint8), cv2.DIST_L2, 5,
                                                    labelType=cv2.DIST_LABEL_PIXEL)
        x, y = (points.astype(int) - corner).T
        nearest = index[index >= 0][labels[y, x] - 1]
        offset = points - self.points[nearest]
        along = self.along[nearest] + np.einsum("ij,ij->i", offset, self.tangents[nearest])
        foot = self.to_page(np.column_stack([along, np.zeros(len(along))]))
        return np.column_stack([along, np.einsum("ij,ij->i", points - foot, self.normals[nearest])])
