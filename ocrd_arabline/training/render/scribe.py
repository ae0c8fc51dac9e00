"""Writes lines of words along curves, in a random hand, and remembers where each went."""
import math
import random
from dataclasses import dataclass, field
from functools import cache

import cv2
import numpy as np

from ocrd_arabline.geometry.curves import arc_lengths

from .words import ALEF, ARABIC, LATIN, Word, stock

SIDE = 1024
"""Pages are drawn at twice the size that the network sees."""


@dataclass(frozen=True)
class Hand:
    """A way of writing. Lengths are in alef heights, except `size`, which is that height in pixels."""

    font: str
    style: str
    size: float
    stretch: float
    slant: float
    tilt: float
    unrest: float
    gap: float
    weight: int
    tone: float
    rubrics: float
    overlines: float = 0
    piles: float = 0
    """The share of words whose end is written on top of them, as in Nastaliq."""

    @staticmethod
    def random(draw: random.Random, size: float, printed: bool, latin: bool = False) -> "Hand":
        """A typeface set evenly, or a scribe's hand whose words lean, wander and crowd."""
        fonts = LATIN if latin or draw.random() < (0.2 if printed else 0.04) else ARABIC
        font = draw.choices(list(fonts), list(fonts.values()))[0]
        style = draw.choices(["plain", "vowels", "dotless"], [5, 3, 0 if printed else 1.5])[0]
        weight = draw.choices([-1, 0, 1, 2, 3, 4], [0.6, 4, 3, 2.5, 1.2, 0 if printed else 0.6])[0]
        if printed:
            return Hand(font, style, size, draw.uniform(0.85, 1.15), 0, 0, 0, draw.uniform(0.1, 0.6), weight, 1, 0)
        gap = draw.uniform(0.4, 1.4) if draw.random() < 0.15 else draw.uniform(-0.22, 0.3)
        return Hand(font, style, size, math.exp(draw.gauss(-0.08, 0.2)), draw.gauss(0, 0.14),
                    draw.choice([0, 0, draw.uniform(-0.25, 0.03), draw.gauss(-0.05, 0.15)]),
                    draw.uniform(0.3, 1.5) if draw.random() < 0.82 else draw.uniform(1.5, 3), gap, weight,
                    draw.choice([1, 1, 1, draw.uniform(0.5, 1)]), draw.choice([0, 0, 0.05, 0.2]),
                    draw.choice([0, 0, 0, 0.15]), draw.choice([0, 0, 0.03, 0.15]))


@dataclass
class Leaf:
    """The writing on a page: its ink, the line (from 1) that owns each pixel, and each line's baseline and size."""

    ink: np.ndarray = field(default_factory=lambda: np.zeros((SIDE, SIDE), np.uint8))
    owner: np.ndarray = field(default_factory=lambda: np.zeros((SIDE, SIDE), np.uint16))
    taken: np.ndarray = field(default_factory=lambda: np.zeros((SIDE, SIDE), np.uint8))
    lines: list[tuple[np.ndarray, float]] = field(default_factory=list)

    def is_free(self, x: float, y: float) -> bool:
        """Whether no earlier block has claimed this point."""
        return not (0 <= x < SIDE and 0 <= y < SIDE and self.taken[int(y), int(x)])

    def claim(self, first: int, reach: float) -> None:
        """Keep later writing `reach` alef heights away from the lines written since line `first`."""
        for baseline, size in self.lines[first:]:
            cv2.polylines(self.taken, [baseline[::3].astype(np.int32)], False, 1, max(1, int(2 * reach * size)))


def _inked(word: Word, weight: int) -> np.ndarray:
    if weight < 0:
        return cv2.addWeighted(word.image, 0.55, cv2.erode(word.image, np.ones((2, 2), np.uint8)), 0.45, 0)
    nibs = [[[1]], [[0, 1], [1, 0]], [[0, 1, 1], [1, 1, 0]], [[0, 1, 1], [1, 1, 1], [1, 1, 0]],
            [[0, 0, 1, 1], [0, 1, 1, 1], [1, 1, 1, 0], [1, 1, 0, 0]]]
    return cv2.dilate(word.image, np.array(nibs[weight], np.uint8)) if weight else word.image


def _stamp(leaf: Leaf, image: np.ndarray, linear: np.ndarray, anchor: tuple[float, float], at: np.ndarray,
           tone: float) -> None:
    height, width = image.shape
    offset = at - linear @ anchor
    corners = np.array([[0, 0], [width, 0], [0, height], [width, height]]) @ linear.T + offset
    (x0, y0), (x1, y1) = corners.min(0).clip(0, SIDE).astype(int), corners.max(0).clip(0, SIDE).astype(int)
    if x1 > x0 and y1 > y0:
        patch = cv2.warpAffine(image, np.column_stack([linear, offset - (x0, y0)]), (x1 - x0, y1 - y0))
        leaf.owner[y0:y1, x0:x1][patch > min(90, 0.45 * patch.max())] = len(leaf.lines) + 1
        view = leaf.ink[y0:y1, x0:x1]
        np.maximum(view, cv2.convertScaleAbs(patch, alpha=tone), out=view)


@cache
def _overline(variant: int) -> Word:
    """The hooked stroke that scribes draw over a quoted word."""
    draw = random.Random(variant)
    path = np.column_stack([np.linspace(4, 60, 8), [12 + draw.gauss(0, 0.7) for _ in range(8)]])
    path[-2:, 1] += draw.gauss(0, 3), draw.gauss(-2, 4)
    image = np.zeros((24, 64), np.uint8)
    return Word(cv2.polylines(image, [path.astype(np.int32)], False, 255, draw.randint(1, 3), cv2.LINE_AA), 12)


def _above(leaf: Leaf, draw: random.Random, hand: Hand, turn: np.ndarray, at: np.ndarray, width: float,
           is_last: bool) -> None:
    """What a scribe may add over a word. It belongs to the word's line."""
    scale = hand.size / ALEF
    if draw.random() < hand.overlines:
        word, lift, tone = _overline(draw.randrange(30)), draw.uniform(0.9, 1.35), draw.uniform(0.35, 1)
        linear = turn * (max(width, 1.5 * hand.size) * draw.uniform(0.7, 1.5) / 60, scale)
    elif draw.random() < hand.piles * (4 if is_last else 1):
        word = min(draw.choices(stock(hand.font, hand.style), k=4), key=lambda word: word.image.shape[1])
        word, lift, tone = Word(_inked(word, hand.weight), word.baseline), draw.uniform(0.45, 0.95), hand.tone
        linear = turn * (hand.stretch, 1) * scale * draw.uniform(0.7, 1)
    else:
        return
    at = at - turn[:, 1] * lift * hand.size - turn[:, 0] * width * draw.uniform(0, 0.3)
    _stamp(leaf, word.image, linear, (word.image.shape[1] / 2, word.baseline), at, tone)


def write(leaf: Leaf, draw: random.Random, hand: Hand, curve: np.ndarray, most: int = 99) -> None:
    """Write up to `most` words from the curve's end back to its start, stopping at earlier writing."""
    inside = (np.abs(curve - SIDE / 2) < SIDE / 2 + 4 * hand.size).all(1)
    free = np.array([leaf.is_free(x, y) for x, y in curve.tolist()]) & inside
    runs = np.flatnonzero(np.diff(np.concatenate([[0], free, [0]]))).reshape(-1, 2)
    if not len(runs):
        return
    curve = curve[slice(*runs[np.diff(runs).argmax()])]
    along = arc_lengths(curve)
    words, pen, end, tone = stock(hand.font, hand.style), along[-1], along[-1], hand.tone

    def point(at: float) -> np.ndarray:
        return np.array([np.interp(at, along, curve[:, 0]), np.interp(at, along, curve[:, 1])])

    for _ in range(most):
        word = draw.choice(words)
        tall = hand.size / ALEF * math.exp(draw.gauss(0, 0.07 * hand.unrest))
        tall *= 1.5 if draw.random() < 0.012 * hand.unrest else 1
        wide = tall * hand.stretch * math.exp(draw.gauss(0, 0.1 * hand.unrest))
        width = max(3, word.image.shape[1] - 8) * wide
        if pen < 0.55 * width:
            break
        if pen < width + 0.7 * hand.size and pen < 1.5 * width:  # justify
            wide, width = wide * pen / width, pen
        dx, dy = point(pen) - point(pen - width)
        lean = min(1, 3 * hand.size / width) * (hand.tilt + draw.gauss(0, 0.05 * hand.unrest))
        angle = math.atan2(dy, dx) + lean
        turn = np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])
        lift = draw.gauss(0, 0.06 * hand.unrest) - (draw.random() < 0.025 * hand.unrest) * draw.uniform(0.2, 0.6)
        if draw.random() < (hand.rubrics if tone == hand.tone else 0.35):
            tone = draw.uniform(0.2, 0.75) if tone == hand.tone else hand.tone
        _stamp(leaf, _inked(word, hand.weight), turn @ [[wide, hand.slant * tall], [0, tall]],
               (word.image.shape[1] / 2, word.baseline), point(pen - width / 2) + turn[:, 1] * lift * hand.size,
               tone * (1 - 0.12 * hand.unrest * draw.random()))
        _above(leaf, draw, hand, turn, point(pen - width / 2), width, pen - width < 2 * hand.size)
        end = pen - width
        pause = draw.uniform(0.4, 1.5) if draw.random() < 0.03 else 0
        pen = end - hand.size * (hand.gap * draw.uniform(0.6, 1.4) + pause)
    if end < along[-1]:
        at = np.linspace(end, along[-1], int((along[-1] - end) / 2) + 2)
        leaf.lines.append((np.column_stack([np.interp(at, along, axis) for axis in curve.T]), hand.size))
