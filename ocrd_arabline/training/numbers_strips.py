"""Strips with numbers among words, rules and ornaments, and what the digit network should say of them."""
import random
from functools import cache

import cv2
import numpy as np
from PIL import ImageFont

from ..book.digits import CENTRE, DIGITS, HEIGHT, NUMBER, RAISED, STEP, WORD, darkness
from .numbers_glyphs import SIZE, Digits, glyph, penned, typeset
from .render.words import ALEF, font_files, stock, typefaces

WIDTH = 128
_FINE = 2  # strips are drawn this much larger, and then reduced
_ROWS, _COLUMNS = _FINE * HEIGHT, _FINE * WIDTH
_BRACKETS = ("()", "()", "()", "[]", "--", "——", "«»", "{}", "﴾﴿", "**", "//")
_ORNAMENTS = "*✱✻❁❖●◆■○★☼❦~=.:؟!،"


@cache
def _signs(text: str) -> list[np.ndarray]:
    """A sign in those of a few typefaces that have it."""
    names = ("Amiri-Regular", "Amiri-Bold", "DejaVuSans", "DejaVuSerif", "Scheherazade-Bold", "Lateef-Regular")
    fonts = [ImageFont.truetype(font_files()[name], 1.3 * SIZE) for name in names if name in font_files()]
    images = [image for font in fonts if not np.array_equal(image := glyph(text, font), glyph("\uffff", font))]
    return images or _signs("*")


class _Strip:
    """Is filled from left to right. `truth` has the planes up to DIGITS, and there the digit's class or -1."""

    def __init__(self, dice: random.Random) -> None:
        self.dice = dice
        self.ink = np.zeros((_ROWS, _COLUMNS), np.uint8)
        self.truth = np.zeros((DIGITS + 1, WIDTH // STEP), np.float32)
        self.truth[DIGITS] = -1
        self.x = 0.0

    def put(self, image: np.ndarray, scale: float, middle: float, stretch: float = 1) -> tuple[float, float]:
        """Draw an image with its middle on a row. Returns its left and right in columns of the output."""
        width, height = max(1, round(image.shape[1] * scale * stretch)), max(1, round(len(image) * scale))
        left, top = round(self.x), round(middle - height / 2)
        target = self.ink[max(top, 0):max(top + height, 0), max(left, 0):max(left + width, 0)]
        if target.size:
            scaled = cv2.resize(image, (width, height))[max(-top, 0):, max(-left, 0):]
            np.maximum(target, scaled[:len(target), :target.shape[1]], out=target)
        self.x += width
        return left / (_FINE * STEP), (left + width) / (_FINE * STEP)

    def mark(self, plane: int, left: float, right: float, value: float = 1) -> None:
        self.truth[plane, max(0, int(left)):max(0, int(right) + 1)] = value

    def number(self, digits: Digits, size: float, middle: float, raised: bool = False) -> None:
        dice, scale = self.dice, size / SIZE
        count = dice.choice([1, 1, 1, 2] if raised else [1, 2, 2, 2, 3, 3, 3, 4])
        brackets = "()" if raised and dice.random() < 0.75 else dice.choice([*_BRACKETS, *[""] * 16])
        stretch, gap = dice.uniform(0.8, 1.25), size * dice.choice([0.03, 0.1, 0.2, 0.3, 0.55]) * dice.uniform(0.3, 1.3)
        padding, tall = size * dice.uniform(0.05, 0.3 if raised else 0.7), dice.uniform(0.9, 1.3)
        if self.x + count * (0.75 * size * stretch + gap) + bool(brackets) * size > _COLUMNS:
            self.x = _COLUMNS
            return
        if brackets and dice.random() < 0.92:
            self.put(dice.choice(_signs(brackets[0])), tall * scale, middle)
            self.x += padding
        start, centres = self.x, []
        pitch = dice.choice([0, 0, dice.uniform(0.5, 0.75) * size])  # metal digits all have one width
        for place in range(count):
            digit = dice.randint(place == 0, 9)
            slack = max(0, pitch - digits.glyphs[digit].shape[1] * scale * stretch) / 2
            self.x += slack
            left, right = self.put(digits.glyphs[digit], scale * dice.uniform(0.93, 1.07),
                                   middle + size * dice.gauss(0, 0.04), stretch)
            self.x += slack + gap
            centres.append(centre := (left + right) / 2)
            self.truth[CENTRE] += np.maximum(0, 1 - np.abs(np.arange(WIDTH // STEP) + 0.5 - centre))
            self.mark(DIGITS, centre - 0.9, centre + 0.9, digit + 10 * digits.western)
        self.mark(NUMBER, centres[0] - 1, centres[-1] + 1)
        self.mark(RAISED, centres[0] - 1, centres[-1] + 1, raised)
        if not raised and not brackets and dice.random() < 0.15:
            self._enclose(start - padding - 0.2 * size, self.x + padding + 0.1 * size, middle, size)
        if brackets:
            self.x += padding - gap
            self.put(dice.choice(_signs(brackets[1])), tall * scale, middle)

    def _enclose(self, left: float, right: float, middle: float, size: float) -> None:
        dice = self.dice
        half = size * dice.uniform(0.7, 1.2)
        corners = (round(left), round(middle - half)), (round(right), round(middle + half))
        inside = self.ink[max(0, corners[0][1]):corners[1][1], max(0, corners[0][0]):corners[1][0]]
        style = dice.random()
        if style < 0.4:
            cv2.ellipse(self.ink, (((left + right) / 2, middle), (1.15 * (right - left), 2.2 * half), 0), 255,
                        dice.randint(1, 3))
        elif style < 0.7:
            cv2.rectangle(self.ink, *corners, 255, dice.randint(1, 4))
        else:
            inside[:] = 255 - inside if style > 0.9 else np.maximum(inside, dice.randint(30, 110))
        self.x = right + 0.1 * size

    def word(self, typeface: str, size: float, baseline: float) -> None:
        word = self.dice.choice(stock(typeface, "vowels" if self.dice.random() < 0.12 else "plain"))
        scale = size / ALEF
        left, right = self.put(word.image, scale, baseline + (len(word.image) / 2 - word.baseline) * scale)
        self.mark(WORD, left + scale, right - scale)

    def ornament(self, size: float, middle: float) -> None:
        dice = self.dice
        if dice.random() < 0.15:  # the side of a frame
            self.put(np.full((_ROWS, dice.randint(1, 5)), 255, np.uint8), 1, middle + dice.uniform(-0.4, 0.4) * _ROWS)
        elif dice.random() < 0.4:
            rule = np.full((dice.randint(1, 4), dice.randint(15, 90)), 255, np.uint8)
            self.put(rule, 1, middle + size * dice.uniform(-0.1, 0.5))
        else:
            self.put(dice.choice(_signs(dice.choice(_ORNAMENTS))), size / SIZE * dice.uniform(0.7, 1.6), middle)

    def neighbours(self, typeface: str, size: float, top: float, bottom: float) -> None:
        """Rules, or the edges of other lines, above and below the writing."""
        dice = self.dice
        for edge, way in (top, -1), (bottom, 1):
            row, kind = edge + way * dice.uniform(1, 16), dice.random()
            if kind < 0.2:
                for offset in (0, dice.randint(5, 9))[:dice.randint(1, 2)]:
                    y = round(row + way * offset)
                    cv2.line(self.ink, (0, y), (_COLUMNS, y + dice.randint(-2, 2)), 255, dice.randint(1, 5))
            elif kind < 0.3:
                self.x = -dice.uniform(0, 30)
                while self.x < _COLUMNS:
                    image = dice.choice(stock(typeface, "plain")).image
                    self.put(image, size / ALEF, row + way * len(image) * size / ALEF / 2)


def _compose(dice: random.Random) -> _Strip:
    strip = _Strip(dice)
    faces = typefaces(latin=dice.random() < 0.1)
    [typeface] = dice.choices(list(faces), list(faces.values()))
    among_words = dice.random() < 0.45
    size = dice.uniform(17, 38) if among_words else dice.uniform(18, 50)
    middle = _ROWS / 2 + dice.uniform(-0.36, 0.36) * (_ROWS - size)
    alef = size * dice.uniform(0.9, 1.35)
    strip.x = dice.uniform(-25 * among_words, 30)
    last = ""
    while strip.x < _COLUMNS:
        weights = [6, 1.5, 3 * (last == "word"), 0.5] if among_words else [0.7, 6, 0, 1]
        [kind] = dice.choices(["word", "number", "mark", "ornament"], weights)
        digits = dice.choice(penned()) if dice.random() < 0.3 else dice.choices(*typeset())[0]
        if kind in ("number", "mark") and last in ("number", "mark"):
            strip.x += size * dice.uniform(1.2, 2)
        strip.x = max(strip.x, -25 if kind == "word" else 1)
        if kind == "word":
            strip.word(typeface, alef, middle + 0.42 * size)
        elif kind == "number":
            strip.number(digits, size, middle)
        elif kind == "mark":
            small = max(14, size * dice.uniform(0.55, 0.8))
            strip.number(digits, small, max(0.6 * small, middle - size * dice.uniform(0.3, 0.65)), raised=True)
        else:
            strip.ornament(size, middle)
        strip.x += size * (dice.uniform(0, 0.35) if among_words and kind == "word" else dice.uniform(0.25, 0.9))
        last = kind
    strip.neighbours(typeface, alef, middle - size / 2, middle + size / 2)
    for _ in range(dice.choice([0, 0, 1, 3, 12])):
        cv2.circle(strip.ink, (dice.randrange(_COLUMNS), dice.randrange(_ROWS)), dice.choice([0, 1, 1, 2]), 255, -1)
    return strip


@cache
def _noises() -> list[np.ndarray]:
    """Fields of unit spread: fine, medium and coarse. A strip takes a window of each."""
    white = np.random.default_rng(0).standard_normal((512, 1024), np.float32)
    return [(smooth := cv2.GaussianBlur(white, (0, 0), sigma)) / smooth.std() for sigma in (0.6, 2, 9)]


def _worn(ink: np.ndarray, dice: random.Random) -> np.ndarray:
    """The strip as it is after writing or printing, ageing and scanning."""
    def noise(coarseness: int) -> np.ndarray:
        top, left = dice.randrange(512 - _ROWS), dice.randrange(1024 - _COLUMNS)
        return _noises()[coarseness][top:top + _ROWS, left:left + _COLUMNS]

    x, y = np.meshgrid(np.arange(_COLUMNS, dtype=np.float32), np.arange(_ROWS, dtype=np.float32))
    wobble, slant = dice.uniform(0, 1.3), dice.gauss(0, 0.08)
    cover = cv2.remap(ink, x + wobble * noise(2) + slant * (y - _ROWS / 2), y + wobble * noise(2), cv2.INTER_LINEAR)
    cover = cv2.GaussianBlur(cover.astype(np.float32) / 255, (0, 0), dice.uniform(0.5, 1.5))
    if dice.random() < 0.7:  # ink spreads or starves, and edges fray
        frayed = cover * (1 + dice.uniform(0, 0.25) * noise(1))
        cover = np.clip((frayed - dice.uniform(0.17, 0.45)) * dice.uniform(2, 8) + 0.4, 0, 1) * (cover > 0.03)
    if dice.random() < 0.35:
        coarse = dice.uniform(0.3, 0.6)
        cover = cv2.resize(cover, None, fx=coarse, fy=coarse, interpolation=cv2.INTER_AREA)
        cover = cv2.resize(cover, (_COLUMNS, _ROWS))
    grain = dice.uniform(0, 0.08) * noise(0) + dice.uniform(0, 0.05) * noise(dice.randint(1, 2))
    gray = 220 - dice.uniform(60, 200) * (cover + grain * (dice.random() < 0.7))
    return cv2.resize(np.clip(gray, 0, 255).astype(np.uint8), (WIDTH, HEIGHT), interpolation=cv2.INTER_AREA)


def example(dice: random.Random) -> tuple[np.ndarray, np.ndarray]:
    """The network's input, (1, HEIGHT, WIDTH), and the truth for each column of its output."""
    strip = _compose(dice)
    return darkness(_worn(strip.ink, dice))[None], strip.truth
