"""A stock of rendered nonsense words in many typefaces, all scaled to the same height of the letter alef."""
import random
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

ALEF = 22
"""Height of an alef, or a Latin l, in the stock. It is the unit of text size everywhere."""
PACKAGES = ("fonts-hosny-amiri fonts-noto-core fonts-sil-scheherazade fonts-sil-lateef fonts-sil-alkalami fonts-kacst "
            "fonts-arabeyes fonts-farsiweb fonts-paktype fonts-ukij-uyghur fonts-dancingscript fonts-kristi "
            "fonts-ebgaramond fonts-blankenburg fonts-dejavu-core")

# File name without suffix: how often it is drawn.
ARABIC = {
    "Amiri-Regular": 5, "Amiri-Bold": 3, "Amiri-Slanted": 1, "Scheherazade-Regular": 2, "Scheherazade-Bold": 2,
    "Lateef-Regular": 2, "Lateef-Bold": 1, "Alkalami-Regular": 1.5, "Alkalami-Light": 1, "NotoNaskhArabic-Regular": 1,
    "NotoNastaliqUrdu-Regular": 8, "NotoNastaliqUrdu-Bold": 3, "NotoSansArabic-Regular": 0.5, "KacstFarsi": 3,
    "KacstQurn": 2, "mry_KacstQurn": 2, "KacstBook": 1, "KacstPen": 1, "KacstLetter": 0.5, "nazli": 1, "titr": 0.5,
    "ae_AlHor": 2, "ae_Dimnah": 1, "ae_Cortoba": 1, "ae_Kayrawan": 1.5, "ae_Nagham": 1.5, "ae_Tholoth": 2,
    "ae_Granada": 0.5, "ae_Furat": 1, "ae_Hor": 1, "ae_Nice": 1, "ae_Rehan": 0.5, "ae_Salem": 0.5, "UKIJDiT": 2,
    "UKIJKesme": 2, "UKIJKesme-b": 1, "UKIJQol_Tez": 3, "UKIJQol_Tuz": 2, "UKIJQol_Yantu": 2, "UKIJMe": 1.5,
    "UKIJNsq": 1, "UKIJSlsTom": 1, "PakType Tehreer": 2, "PakType Naqsh": 1, "PakType Naskh Basic": 1,
}
LATIN = {"Amiri-Regular/Latin": 1, "EBGaramond12-Regular": 2, "EBGaramond12-Italic": 0.7, "DejaVuSerif": 1,
         "DejaVuSans": 0.7, "DancingScript-Regular": 0.5, "Kristi": 0.3, "Blankenburg_UNZ1A": 2.5}
_LETTERS = "ااااااالللللللمممممييييننننوووووههههررررببببتتتعععدددففققسسسكككححججصصطخششذزضغثظأإ"
LANGUAGES = {"Arabic": "", "Persian": "پچژگککییی", "Ottoman": "پچژگڭڭیی", "Urdu": "پچگکیٹڈڑںںھھہہےے",
             "Pashto": "پچکیټځڅډړږښګڼېۍ"}
"""The letters that each adds."""
_SHORT = ("في", "من", "على", "الله", "عن", "بن", "و", "ان", "لا", "قال", "الى", "ما", "كه", "را", "است", "از", "در")
NUMBERS = ("number", "bracketed", "mark")
_VOWELS = "\u064e\u064e\u064e\u0650\u0650\u064f\u0652\u0651\u064b"


@dataclass(frozen=True)
class Word:
    """Ink coverage, and the row of the writing line in it."""

    image: np.ndarray
    baseline: float


@cache
def font_files() -> dict[str, Path]:
    """The typefaces at hand: the package's own two, and the system's."""
    folders = Path("/usr/share/fonts"), Path(__file__).with_name("fonts")
    return {path.stem: path for folder in folders for path in sorted(folder.rglob("*.[ot]tf"))}


def typefaces(latin: bool) -> dict[str, float]:
    """The installed typefaces of a script, with their weights. Amiri has both scripts."""
    return {name: weight for name, weight in (LATIN if latin else ARABIC).items() if _file(name) in font_files()}


def _file(name: str) -> str:
    return name.removesuffix("/Latin")


def _draw(text: str, font: ImageFont.FreeTypeFont) -> tuple[np.ndarray, int]:
    left, top, right, bottom = map(int, font.getbbox(text, anchor="ls"))
    picture = Image.new("L", (right - left + 8, bottom - top + 8))
    ImageDraw.Draw(picture).text((4 - left, 4 - top), text, 255, font, anchor="ls")
    return np.asarray(picture), 4 - top


@cache
def _font(name: str) -> ImageFont.FreeTypeFont:
    file = font_files()[_file(name)]
    image, _ = _draw("l" if name in LATIN else "ا", ImageFont.truetype(file, 100))
    return ImageFont.truetype(file, round(100 * ALEF / np.ptp(np.flatnonzero(image.max(1) > 100))))


@cache
def _known(name: str, letters: str) -> str:
    """Those of the letters that a typeface has."""
    missing = _draw("\uffff", _font(name))[0]
    return "".join(letter for letter in letters
                   if (image := _draw(letter, _font(name))[0]).any() and not np.array_equal(image, missing))


def _number(draw: random.Random, name: str, style: str) -> str:
    scripts = ["0123456789"] * 3 + ["IVXLABC"] if name in LATIN else ["٠١٢٣٤٥٦٧٨٩"] * 3 + ["۰۱۲۳۴۵۶۷۸۹", "0123456789"]
    digits = _known(name, draw.choice(scripts)) or _known(name, scripts[0]) or scripts[0]
    number = "".join(draw.choices(digits, k=draw.choice([1, 1, 2, 2, 3, 4 if style == "number" else 1])))
    forms = {"number": ["{}"], "bracketed": ["- {} -", "— {} —", "({})", "( {} )", "[{}]", "« {} »"],
             "mark": ["({})", "({})", "({})", "( {} )", "{})", "{} -", "{}."]}[style]
    form = draw.choice(forms)
    return (form if len(_known(name, form[0].strip("{"))) == len(form[0].strip("{")) else "{}").format(number)


def _spell(draw: random.Random, name: str, style: str) -> str:
    if style in NUMBERS:
        return _number(draw, name, style)
    if name in LATIN:
        word = "".join(draw.choices("eeeeettaaooiinnsshhrrdlcumwfgypbk", k=draw.randint(2, 9)))
        return draw.choices([word, word.title(), word.upper(), word + ","], [12, 3, 0.5, 2])[0]
    letters = _LETTERS + 2 * _known(name, draw.choice(["", "", *LANGUAGES.values()]))
    word = draw.choice(["", "", "ال", "و"]) + "".join(draw.choices(letters, k=draw.randint(2, 5)))
    word = draw.choice(_SHORT) if draw.random() < 0.3 else word + draw.choice(["", "", "", "", "ة", "ى"])
    if draw.random() < 0.05 and "Nastaliq" not in name:
        word = draw.choice("بسكحلمع") + "ـ" * draw.choice([2, 3, 3, 5, 5, 8, 14, 24, 40]) + word[-2:]
    if style == "vowels":
        word = "".join(c + draw.choice(_VOWELS) * (draw.random() < 0.75 and c not in "اـ") for c in word)
    return word + draw.choices(["", " .", " " + _known(name, "،"), " :"], [30, 1, 1, 0.5])[0].rstrip()


def _without_dots(image: np.ndarray) -> np.ndarray:
    _, labels, stats, _ = cv2.connectedComponentsWithStats((image > 30).view(np.uint8))
    return image * (stats[:, 2:4].max(1) > 0.5 * ALEF)[labels]


@cache
def _writing_line(name: str) -> float:
    """How far below the font's own baseline the ink is densest; Latin text stands on its baseline."""
    if name in LATIN:
        return -0.05 * ALEF
    draw = random.Random(0)
    image, row = _draw(" ".join(_spell(draw, name, "plain") for _ in range(60)), _font(name))
    profile = cv2.GaussianBlur(image.sum(1).astype(np.float32)[:, None], (1, 0), 0, sigmaY=0.09 * ALEF)
    return float(profile.argmax() - row)


@cache
def stock(name: str, style: str) -> list[Word]:
    """Words of one typeface. The style is plain, vowels, dotless, or one of NUMBERS."""
    draw, words = random.Random(name + style), []
    for _ in range(40 if style in NUMBERS else 220):
        image, row = _draw(_spell(draw, name, style), _font(name))
        image = _without_dots(image) if style == "dotless" and name in ARABIC else image
        if image.max() > 100:
            foot = len(image) - 5 if style == "number" else row + _writing_line(name)
            words.append(Word(image, foot))
    return words or stock("Amiri-Regular", style)
