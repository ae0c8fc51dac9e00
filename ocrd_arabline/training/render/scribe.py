"""Writes lines of words along curves, in a random hand, and remembers where each went."""
import math
import random
from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np

from ocrd_arabline.geometry.curves import arc_lengths, extend

from .words import ALEF, LATIN, Word, stock, typefaces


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
        fonts = typefaces(latin)
        font = draw.choices(list(fonts), list(fonts.values()))[0]
        style = draw.choices(["plain", "vowels", "dotless"], [5, 1.5 if printed else 3, 0 if printed else 1.5])[0]
        weight = draw.choices([-1, 0, 1, 2, 3, 4], [0.6, 4, 3, 2.5, 1.2, 0 if printed else 0.6])[0]
        if printed:
            return Hand(font, style, size, draw.uniform(0.85, 1.15), 0, 0, 0, draw.uniform(0.1, 0.6), weight, 1, 0)
        gap = draw.uniform(0.4, 1.4) if draw.random() < 0.15 else draw.uniform(-0.22, 0.3)
        return Hand(font, style, size, math.exp(draw.gauss(-0.08, 0.2)), draw.gauss(0, 0.14),
                    draw.choice([0, 0, draw.uniform(-0.25, 0.03), draw.gauss(-0.05, 0.15)]),
                    draw.uniform(0.3, 1.5) if draw.random() < 0.82 else draw.uniform(1.5, 3), gap, weight,
                    draw.choice([1, 1, 1, draw.uniform(0.5, 1)]), draw.choice([0, 0, 0.05, 0.2]),
                    draw.choice([0, 0, 0, 0.15]), draw.choice([0, 0, 0.03, 0.15]))


class Leaf:
    """The writing on a page: its ink, the line (from 1) that owns each pixel, and which of it is numbers."""

    def __init__(self, shape: tuple[int, int]) -> None:
        self.ink = np.zeros(shape, np.uint8)
        self.owner = np.zeros(shape, np.uint16)
        self.numbers = np.zeros(shape, bool)
        self.line = 1
        """The number of the line that is being written."""


def _inked(word: Word, weight: int) -> np.ndarray:
    if weight < 0:
        return cv2.addWeighted(word.image, 0.55, cv2.erode(word.image, np.ones((2, 2), np.uint8)), 0.45, 0)
    nibs = [[[1]], [[0, 1], [1, 0]], [[0, 1, 1], [1, 1, 0]], [[0, 1, 1], [1, 1, 1], [1, 1, 0]],
            [[0, 0, 1, 1], [0, 1, 1, 1], [1, 1, 1, 0], [1, 1, 0, 0]]]
    return cv2.dilate(word.image, np.array(nibs[weight], np.uint8)) if weight else word.image


def _stamp(leaf: Leaf, image: np.ndarray, linear: np.ndarray, anchor: tuple[float, float], at: np.ndarray,
           tone: float, is_number: bool = False) -> None:
    height, width = image.shape
    offset = at - linear @ anchor
    corners = np.array([[0, 0], [width, 0], [0, height], [width, height]]) @ linear.T + offset
    (x0, y0), (x1, y1) = np.clip([corners.min(0), corners.max(0)], 0, leaf.ink.shape[::-1]).astype(int)
    if x1 > x0 and y1 > y0:
        patch = cv2.warpAffine(image, np.column_stack([linear, offset - (x0, y0)]), (x1 - x0, y1 - y0))
        inked = patch > min(90, 0.45 * patch.max())
        leaf.owner[y0:y1, x0:x1][inked] = leaf.line
        if is_number:
            leaf.numbers[y0:y1, x0:x1] |= inked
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


def _long_stroke(draw: random.Random, width: int) -> Word:
    """A word whose joining stroke is drawn out to so many pixels."""
    x, base = np.linspace(0, 1, 30), 2 * ALEF
    y = base - ALEF * (0.1 + draw.uniform(0, 0.5) * x**2 + draw.uniform(-0.05, 0.25) * np.sin(np.pi * x) * (2 * x - 1))
    path = np.column_stack([4 + x * (width - 8), y])
    teeth = [[path[-1] - (k * 0.25 * ALEF, 0), path[-1] - (k * 0.25 * ALEF, ALEF * (0.25 if k else draw.random()))]
             for k in range(draw.randint(1, 4))]
    image = np.zeros((3 * ALEF, width), np.uint8)
    strokes = [np.array(part, np.int32) for part in (path, *teeth)]
    cv2.polylines(image, strokes, False, 255, draw.randint(2, 3), cv2.LINE_AA)
    return Word(image, base)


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


def _width(word: Word) -> int:
    return max(3, word.image.shape[1] - 8)


def _choose(draw: random.Random, hand: Hand, room: float, form: str) -> list[tuple[Word, bool]]:
    """Words that about fill so many pixels of the stock, each with whether it is a number."""
    if form in ("number", "bracketed"):
        return [(min(draw.choices(stock(hand.font, form), k=10), key=lambda word: abs(_width(word) - room)), True)]
    chosen = [(draw.choice(stock(hand.font, "mark")), True)] if form == "marked" and room > 4 * ALEF else []
    if form == "drawn" and room > 8 * ALEF and hand.font not in LATIN:
        chosen = [(_long_stroke(draw, int(room * draw.uniform(0.25, 0.7))), False)]
    room -= sum(_width(word) + 0.4 * ALEF for word, _ in chosen)
    while room > 0.5 * ALEF or not chosen:
        is_number = bool(chosen) and draw.random() < 0.015
        words = stock(hand.font, draw.choice(["number", "mark"]) if is_number else hand.style)
        word = draw.choice(words)
        if _width(word) > room - ALEF:
            word = min(draw.choices(words, k=8), key=lambda word: abs(_width(word) - room))
        chosen.append((word, is_number))
        room -= _width(word) + hand.gap * ALEF
    return chosen


def write(leaf: Leaf, draw: random.Random, hand: Hand, curve: np.ndarray, form: str = "words") -> np.ndarray:
    """Fill a curve with words or a number, as `Item.form` says. Returns the part of the curve that is written on."""
    along, scale = arc_lengths(curve), hand.size / ALEF
    chosen = _choose(draw, hand, along[-1] / scale / hand.stretch, form)
    chosen = chosen if hand.font in LATIN else chosen[::-1]
    widths = np.array([_width(word) * math.exp(draw.gauss(0, 0.1 * hand.unrest)) for word, _ in chosen])
    widths *= scale * hand.stretch
    gaps = hand.size * np.array([hand.gap * draw.uniform(0.6, 1.4) + (draw.random() < 0.04) * draw.uniform(0.3, 1.3)
                                 + 0.3 * (a[1] or b[1]) for a, b in zip(chosen, chosen[1:], strict=False)])
    fit = float(np.clip(along[-1] / (widths.sum() + gaps.sum()), 0.7, 1.25))
    widths, gaps = widths * fit, gaps * fit
    starts = np.append(0, np.cumsum(widths[:-1] + gaps))
    starts += (along[-1] - starts[-1] - widths[-1]) / 2
    curve = extend(curve, 4 * hand.size, 4 * hand.size)
    along, tone = arc_lengths(curve) - 4 * hand.size, hand.tone

    def points(at: np.ndarray) -> np.ndarray:
        return np.column_stack([np.interp(at, along, axis) for axis in curve.T])

    places = zip(chosen, widths, points(starts + widths / 2), points(starts + widths) - points(starts), strict=True)
    for k, ((word, is_number), width, middle, (dx, dy)) in enumerate(places):
        tall = scale * math.exp(draw.gauss(0, 0.07 * hand.unrest)) * (1.5 if draw.random() < 0.012 * hand.unrest else 1)
        lean = min(1, 3 * hand.size / width) * (hand.tilt + draw.gauss(0, 0.05 * hand.unrest))
        angle = math.atan2(dy, dx) + lean
        turn = np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])
        lift = draw.gauss(0, 0.06 * hand.unrest) - (draw.random() < 0.025 * hand.unrest) * draw.uniform(0.2, 0.6)
        if draw.random() < (hand.rubrics if tone == hand.tone else 0.35):
            tone = draw.uniform(0.2, 0.75) if tone == hand.tone else hand.tone
        _stamp(leaf, _inked(word, hand.weight), turn @ [[width / _width(word), hand.slant * tall], [0, tall]],
               (word.image.shape[1] / 2, word.baseline), middle + turn[:, 1] * lift * hand.size * (len(chosen) > 1),
               tone * (1 - 0.12 * hand.unrest * draw.random()), is_number)
        if len(chosen) > 2:
            _above(leaf, draw, hand, turn, middle, width, k == 0)
    leaf.line += 1
    first, last = starts[0], starts[-1] + widths[-1]
    return points(np.linspace(first, last, int((last - first) / hand.size) + 2))


def title_strip(draw: random.Random) -> np.ndarray:
    """The ink of a few words in a display hand, cut close above and below."""
    hand = Hand.random(draw, 1.5 * ALEF, draw.random() < 0.6, latin=draw.random() < 0.1)
    leaf = Leaf((6 * ALEF, 24 * ALEF))
    write(leaf, draw, hand, np.array([[1, 3.7], [23, 3.7]]) * ALEF)
    x, y, width, height = cv2.boundingRect(leaf.ink[:, :8 * ALEF])
    return cv2.normalize(leaf.ink[max(0, y - 2):y + height + 2, x:], None, 0, 255, cv2.NORM_MINMAX)
