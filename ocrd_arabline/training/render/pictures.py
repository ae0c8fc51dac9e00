"""Made-up photographs, drawings, diagrams, headpieces, ornaments and seals, as ink coverage from 0 to 255."""
from functools import cache

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from .clutter import motif, noise, rule
from .plan import Dice
from .scribe import Hand, Leaf, write
from .words import font_files

Shape = tuple[int, int]
_SIGNS = {"NotoSansEgyptianHieroglyphs-Regular": (0x13000, 0x13400), "DejaVuSans": (0x2722, 0x2767),
          "NotoSansSymbols2-Regular": (0x1F650, 0x1F675)}


@cache
def _glyph(font: str, code: int) -> np.ndarray:
    picture = Image.new("L", (200, 200))
    ImageDraw.Draw(picture).text((100, 100), chr(code), 255, ImageFont.truetype(font_files()[font], 120), anchor="mm")
    return np.asarray(picture.crop(picture.getbbox()))


def _sign(dice: Dice, shape: Shape) -> np.ndarray:
    """A figure or a printer's flower from a typeface that has them; else a star."""
    fonts = [font for font in _SIGNS if font in font_files()]
    if fonts and dice.chance(0.8):
        font = dice.choice(fonts)
        sign = _glyph(font, dice.randrange(*_SIGNS[font]))
    else:
        sign = np.zeros((100, 100), np.uint8)
        for radius in (45, 28, 12):
            rule(sign, motif(dice, radius) + 50, dice.randint(3, 9), 255)
    return cv2.resize(sign, (max(2, shape[1]), max(2, shape[0])), interpolation=cv2.INTER_AREA)


def _scatter(picture: np.ndarray, dice: Dice, parts: list[np.ndarray]) -> np.ndarray:
    for part in parts:
        y, x = (dice.randint(0, max(0, room - side)) for room, side in zip(picture.shape, part.shape, strict=True))
        window = picture[y:y + len(part), x:x + part.shape[1]]
        np.maximum(window, part[:len(window), :window.shape[1]], out=window)
    return picture


def _boxed(picture: np.ndarray, dice: Dice, share: float) -> np.ndarray:
    corner = picture.shape[1] - 2, picture.shape[0] - 2
    return cv2.rectangle(picture, (1, 1), corner, 255, dice.randint(1, 4)) if dice.chance(share) else picture


def _photo(dice: Dice, shape: Shape, size: float) -> np.ndarray:
    side = min(shape)
    tone = dice.uniform(0.3, 0.75) + dice.uniform(0.05, 0.25) * noise(dice, side / 2, shape)
    for _ in range(dice.randint(2, 5)):
        thing = noise(dice, side / dice.uniform(2, 8), shape, dice.spread(0.4, 2.5)) > dice.uniform(0, 1.2)
        texture = dice.uniform(0, 0.3) * noise(dice, dice.spread(2, 40), shape, dice.spread(0.3, 4))
        np.copyto(tone, dice.random() + texture, where=thing)
    tone = cv2.blur(tone, (3, 3)) + dice.choice([0, 0.05, 0.25]) * noise(dice, 2, shape)
    if dice.chance(0.4):  # a halftone screen, or an engraver's lines
        y, x = np.indices(shape, np.float32, sparse=True)
        for turn in dice.uniform(0, 3.14) + np.array([0, 1.57])[:dice.randint(1, 2)]:
            waves = np.sin((x * np.cos(turn) + y * np.sin(turn)) / dice.spread(0.6, 3) + noise(dice, 30, shape))
            tone = tone + dice.uniform(0.1, 0.4) * waves
    return (tone.clip(0.05, 1) * 255).astype(np.uint8)


def _sprig(dice: Dice, radius: int) -> np.ndarray:
    """Stems with leaves and buds."""
    picture, tone = np.zeros((2 * radius, 2 * radius), np.uint8), dice.randint(120, 255)
    leaf, way = radius * dice.uniform(0.04, 0.14), dice.choice([-1.57, dice.uniform(0, 6.3)])
    for _ in range(dice.randint(1, 5)):
        turn = way + dice.gauss(0, 0.3) + dice.choice([0.1, 0.6, 5]) * dice.gauss(0, 1) * np.linspace(0, 1, 24) ** 2
        stem = np.column_stack([np.cos(turn), np.sin(turn)]).cumsum(0) * radius * dice.uniform(0.02, 0.06)
        stem += radius * np.array([dice.uniform(0.6, 1.4), dice.uniform(0.7, 1.3)]) - stem.mean(0)
        rule(picture, stem, dice.randint(1, 3), tone)
        for i in dice.sample(range(24), dice.randint(3, 14)):
            out = turn[i] + dice.choice([-1, 1]) * dice.uniform(0.4, 1.3)
            centre = stem[i] + leaf * dice.uniform(0.8, 1.8) * np.array([np.cos(out), np.sin(out)])
            shape = centre.tolist(), (2 * leaf, leaf * dice.uniform(0.4, 1.5)), np.degrees(out)
            cv2.ellipse(picture, shape, tone, dice.choice([-1, -1, 2]))
    return picture


def _drawing(dice: Dice, shape: Shape, size: float) -> np.ndarray:
    side, picture = min(shape), np.zeros(shape, np.uint8)
    if dice.chance(0.6):  # contours and hatching
        field = noise(dice, side / dice.uniform(2, 9), shape) + 0.2 * noise(dice, size, shape)
        picture = cv2.Canny((np.floor(field * dice.uniform(0.7, 2)) * 40 + 128).clip(0, 255).astype(np.uint8), 20, 40)
        picture = cv2.dilate(picture, np.ones((2, 2), np.uint8))
        hatching = noise(dice, dice.uniform(2, 4), shape, dice.spread(0.5, 12)) > dice.uniform(-0.8, 0.5)
        picture[(field > dice.uniform(0, 1.5)) & hatching] = 255
    parts = [_sign(dice, (int(side * dice.spread(0.15, 0.9)), int(side * dice.spread(0.15, 0.9))))
             if dice.chance(0.65) else _sprig(dice, max(8, int(side * dice.uniform(0.3, 0.5))))
             for _ in range(dice.randint(4, 14))]
    picture = _boxed(_scatter(picture, dice, parts), dice, 0.5)
    return 235 - picture // 10 * 9 if dice.chance(0.15) else picture


def _diagram(dice: Dice, shape: Shape, size: float) -> np.ndarray:
    picture, (height, width), pen = np.zeros(shape, np.uint8), shape, dice.randint(1, 3)
    radius = min(shape) // 2 - 2
    for _ in range(dice.randint(1, 4)):
        cv2.circle(picture, (dice.randint(radius, width - radius), height // 2), min(radius, int(radius * dice.uniform(
            0.4, 1.4))), 255, pen, cv2.LINE_AA)
    corners = np.array([[0, height * dice.random()], [width, height * dice.random()], [width * dice.random(), 0],
                        [width * dice.random(), height], [width / 2, height / 2]])
    for _ in range(dice.randint(3, 9)):
        rule(picture, corners[dice.sample(range(5), 2)], pen, 255)
    return _boxed(picture, dice, 0.3)


def _ornament(dice: Dice, shape: Shape, size: float) -> np.ndarray:
    """One sign, or a pattern of one sign and its mirror image."""
    rows = max(1, round(shape[0] / size / dice.uniform(1.2, 4)))
    columns = max(1, round(shape[1] / shape[0] * rows / dice.uniform(1, 2)))
    unit = _sign(dice, (shape[0] // rows + 1, shape[1] // columns + 1))
    unit = cv2.dilate(unit, np.ones((dice.randint(1, 3),) * 2, np.uint8))
    return np.tile(np.hstack([unit, unit[:, ::-1]]), (rows, columns))[:shape[0], :shape[1]].copy()


def _headpiece(dice: Dice, shape: Shape, size: float) -> np.ndarray:
    picture = dice.choice([_ornament, _ornament, _drawing, _photo])(dice, shape, size)
    picture = np.maximum(picture, picture[:, ::-1]) | np.uint8(dice.choice([0, 0, 64]))
    if dice.chance(0.35):  # a dome
        dome = 0.8 * np.abs(np.linspace(-1, 1, shape[1])) ** dice.uniform(0.5, 2)
        picture = picture * (np.linspace(0, 1, shape[0])[:, None] > dome)
    return _boxed(picture, dice, 0.5)


def _stamp(dice: Dice, shape: Shape, size: float) -> np.ndarray:
    radius = shape[0] // 2
    leaf = Leaf((2 * radius, 2 * radius))
    hand = Hand.random(dice, radius / dice.uniform(2.5, 5), True, dice.chance(0.4))
    for y in np.arange(0.6 * radius, 1.8 * radius, hand.size * dice.uniform(0.9, 1.7)):
        half = 0.92 * np.sqrt(radius**2 - (y - 0.4 * hand.size - radius) ** 2)
        write(leaf, dice, hand, np.linspace((radius - half, y), (radius + half, y), 20))
    oval = (radius, radius), (radius - 3, radius - 3), 0, 0, 360
    inside = cv2.ellipse(np.zeros_like(leaf.ink), *oval, 1, -1)
    seal = cv2.ellipse((255 - leaf.ink if dice.chance(0.3) else leaf.ink) * inside, *oval, 255, dice.randint(2, 5))
    seal = (seal * np.clip(0.7 + 0.3 * noise(dice, 9, seal.shape), 0, 1) * dice.uniform(0.5, 1)).astype(np.uint8)
    seal = cv2.warpAffine(seal, cv2.getRotationMatrix2D((radius, radius), dice.gauss(0, 40), 1), seal.shape)
    return cv2.resize(seal, shape[::-1])


def picture(kind: str, dice: Dice, shape: Shape, size: float) -> np.ndarray:
    """A picture of so many rows and columns, for a page whose alef is `size` pixels high."""
    make = {"photo": _photo, "drawing": _drawing, "diagram": _diagram, "ornament": _ornament, "headpiece": _headpiece,
            "stamp": _stamp}[kind]
    return make(dice, (max(12, shape[0]), max(12, shape[1])), size)
