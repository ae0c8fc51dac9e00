"""Sets of ten digits: from typefaces, and drawn with a pen, as lithographs and librarians have them."""
import random
from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont
from scipy.interpolate import make_interp_spline

from .render.words import font_files

SIZE = 40
"""Height of a digit in a set. Each glyph is twice as high, with the digit in its middle."""
_EASTERN = (("٠١٢٣٤٥٦٧٨٩", "ar"), ("۰۱۲۳۴۵۶۷۸۹", "fa"), ("۰۱۲۳۴۵۶۷۸۹", "ur"))
_TEXT_FACES = ("Amiri", "Scheherazade", "Lateef", "NotoNaskh", "NotoNastaliq", "PakType", "nazli", "Kacst")
_ORNAMENTS = "UKIJTughra"  # has pictures in place of digits

# The shapes of each digit. A point is two figures, x and y from 0 to 9; commas part the strokes.
_ONE = ["40 54 59", "50 55 49"]
_COMMON = {
    0: ["45 55", "44 55", "54 45"], 1: _ONE,
    2: ["20 34 49,32 53 72 70", "20 34 39,32 52 61 70", "20 34 49,32 52 72", "70 31 23 35 59"],
    3: ["10 24 39,22 43 50,51 73 80", "20 34 39,32 42 50,51 62 80", "11 24 29,23 43 51,52 73 81"],
    8: ["19 35 40,40 55 79", "19 41,41 66 89"], 9: ["54 34 22 40 52 55 69", "53 34 22 31 51 55 79"]}
_V = ["10 34 49,49 54 70", "11 35 49,49 55 80"]
_HANDS = {
    "Arabic": _COMMON | {4: ["50 31 23 54,54 26 28 49 78", "60 32 54,54 27 39 78"], 7: _V,
                         5: ["42 25 28 48 67 65 42", "43 25 37 57 65 43"],
                         6: ["10 31 50,50 55 69", "11 31 51,51 56 79"]},
    "Persian": _COMMON | {4: ["20 34 39,33 54 83,70 51 53", "20 34 39,34 54 73,70 50 42 53"], 7: _V,
                          5: ["40 64 77 69 47,47 29 17 24 41", "30 64 78 48 18 25 42"],
                          6: ["60 40 22 44 73,73 46 29", "10 22 42 50,50 55 69"]},
    "Urdu": _COMMON | {4: ["21 35 39,33 41 60 61,61 63 83", "20 34 39,33 42 51,51 53 63 82",
                           "21 35 39,33 41 60,42 53 73 82"],
                       5: ["40 64 77 69 47,47 29 17 24 41", "30 64 78 48 18 25 42"],
                       6: ["20 23 43 51,50 55 69", "11 23 43 61,61 65 79", "60 40 22 44 73,73 46 29"],
                       7: ["60 34 17,17 48 88", "70 43 16,16 48 88", "50 25 28 58 87"]},
    "Western": {0: ["40 22 26 49 66 62 40"], 1: ["50 49", "23 50,50 59"],
                2: ["22 40 62 45 19,19 48 79", "21 40 62 46 28 17 37 59 78"],
                3: ["21 40 62 34,34 66 58 29", "20 60,60 34,34 66 48 28"],
                4: ["40 16,16 76,53 59", "50 16,16 86,50 59", "20 15,15 65,61 59"],
                5: ["70 30,30 24,24 54 66 48 18"], 6: ["60 33 26 39 68 65 45 26"],
                7: ["10 70,70 39", "10 70,70 39,35 75", "12 20,20 70,70 45 39"],
                8: ["61 40 22 44 67 49 27 44 61"], 9: ["61 40 22 34 62,61 65 49", "61 40 22 34 62,61 66 49 28"]}}


@dataclass(frozen=True)
class Digits:
    """Ink coverage of the digits 0 to 9, each cut close at its sides."""

    glyphs: list[np.ndarray]
    western: bool


def glyph(text: str, font: ImageFont.FreeTypeFont, language: str | None = None) -> np.ndarray:
    """Some signs, with the baseline where a set's digits stand."""
    picture = Image.new("L", (6 * SIZE, 2 * SIZE))
    ImageDraw.Draw(picture).text((SIZE, 1.5 * SIZE), text, 255, font, anchor="ls", language=language)
    return _trimmed(np.asarray(picture))


def _trimmed(image: np.ndarray) -> np.ndarray:
    columns = np.flatnonzero(image.max(axis=0) > 40)
    return image[:, columns[0]:columns[-1] + 1] if len(columns) else image[:, :1]


def _typeset(name: str, signs: str, language: str | None) -> Digits | None:
    """None if the typeface lacks these digits."""
    file = font_files()[name]
    rows = np.flatnonzero(glyph(signs[9], ImageFont.truetype(file, SIZE), language).max(axis=1) > 40)
    if len(rows) < SIZE / 4:
        return None
    font = ImageFont.truetype(file, round(SIZE * SIZE / len(rows)))
    glyphs = [glyph(sign, font, language) for sign in signs]
    if len({image.tobytes() for image in glyphs}) < 10:
        return None
    lift = round(SIZE - np.flatnonzero(glyphs[9].max(axis=1) > 40).mean())
    return Digits([np.roll(image, lift, axis=0) for image in glyphs], language is None)


@cache
def typeset() -> tuple[list[Digits], list[float]]:
    """The distinct sets of the installed typefaces, and how often to draw each."""
    sets: dict[bytes, tuple[Digits, float]] = {}
    for name in font_files():
        if name == _ORNAMENTS or (name.startswith("Noto") and "Arabic" not in name and "Urdu" not in name):
            continue
        for signs, language in (*_EASTERN, ("0123456789", None)):
            if digits := _typeset(name, signs, language):
                weight = 0.6 if digits.western else 3 if name.startswith(_TEXT_FACES) else 1
                sets.setdefault(b"".join(image.tobytes() for image in digits.glyphs), (digits, weight))
    return [digits for digits, _ in sets.values()], [weight for _, weight in sets.values()]


@cache
def penned() -> list[Digits]:
    """The digits of many writers, each with a pen and with shapes of their own."""
    dice = random.Random(0)
    return [_writer(dice, name) for name in ("Arabic", "Persian", "Urdu", "Urdu", "Western") for _ in range(120)]


def _writer(dice: random.Random, hand: str) -> Digits:
    turn, breadth = dice.uniform(0.5, 1.4), dice.uniform(0, 1.5 if hand == "Western" else 4)
    nib = breadth * np.array([np.cos(turn), -np.sin(turn)])
    scale, thickness = SIZE / 9 * np.array([dice.uniform(0.65, 1.05), 1]), dice.randint(2, 4)
    glyphs = []
    for digit in range(10):
        image = np.zeros((2 * SIZE, 2 * SIZE), np.uint8)
        moved: dict[str, list[float]] = {}
        is_dot = digit == 0 and hand != "Western"
        for stroke in dice.choice(_HANDS[hand][digit]).split(","):
            for point in stroke.split():  # strokes that meet move together
                moved.setdefault(point, [int(figure) + dice.gauss(0, 0.3) for figure in point])
            points = np.array([moved[point] for point in stroke.split()]) * scale + SIZE / 2
            curve = make_interp_spline(np.linspace(0, 1, len(points)), points, k=min(2, len(points) - 1))
            path = curve(np.linspace(0, 1, 24))
            cv2.polylines(image, [(path + side * nib).round().astype(np.int32) for side in np.linspace(-1, 1, 5)],
                          False, 255, thickness + 3 * is_dot, cv2.LINE_AA)
        glyphs.append(_trimmed(image))
    return Digits(glyphs, hand == "Western")
