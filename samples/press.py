"""Sets type in any font, and keeps the truth as the product's own records: regions, cells and lines."""
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

import ocrd_arabline
from ocrd_arabline.geometry import affine, polygons
from ocrd_arabline.geometry.records import Line, Page, Region, Sheet

from . import texts

AMIRI = Path(ocrd_arabline.__file__).parent / "training" / "render" / "fonts" / "Amiri-Regular.ttf"
PAPER, INK = 244, 28


def number(value: int) -> str:
    """In Arabic-Indic digits."""
    return str(value).translate(str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩"))


@dataclass(frozen=True, eq=False)
class Print:
    """A grey page and what is on it, in reading order."""

    gray: np.ndarray
    regions: tuple[Region, ...]

    @property
    def page(self) -> Page:
        """The truth."""
        return Page(self.gray.shape[::-1], self.regions)

    def sheet(self) -> Sheet:
        """As a method takes it."""
        return Sheet(self.gray, self.gray < 150)

    def turned(self, angle: float) -> "Print":
        """Clockwise, on a larger sheet."""
        matrix, size = affine.framing(polygons.rectangle(0, 0, *np.subtract(self.gray.shape[::-1], 1)), angle)
        return Print(cv2.warpAffine(self.gray, matrix[:2], size, flags=cv2.INTER_CUBIC, borderValue=PAPER),
                     tuple(region.mapped(lambda points: affine.apply(matrix, points)) for region in self.regions))

    def worn(self, seed: int) -> "Print":
        """Blurred, unevenly lit and grainy."""
        random = np.random.default_rng(seed)
        light = cv2.resize(random.uniform(0.85, 1, (3, 3)).astype(np.float32), self.gray.shape[::-1])
        gray = cv2.GaussianBlur(self.gray, (0, 0), random.uniform(0.4, 0.9)) * light
        gray += random.uniform(1, 6) * random.standard_normal(gray.shape, np.float32)
        return replace(self, gray=gray.clip(0, 255).astype(np.uint8))


def stacked(parts: Sequence[Print]) -> Print:
    """One under the other, centred."""
    width, top = max(part.gray.shape[1] for part in parts), 0
    grays, regions = [], []
    for part in parts:
        left = (width - part.gray.shape[1]) // 2
        grays.append(np.pad(part.gray, ((0, 0), (left, width - left - part.gray.shape[1])), constant_values=PAPER))
        regions += [region.mapped(partial(np.add, (left, top))) for region in part.regions]
        top += len(part.gray)
    return Print(np.vstack(grays), tuple(regions))


class Press:
    """A font whose alef, or other `tall` letter, is `alef` pixels high, and the sheet that is being set in it."""

    def __init__(self, font: Path = AMIRI, alef: float = 20, seed: int = 0, tall: str = "ا") -> None:
        _, top, _, bottom = ImageFont.truetype(font, 200).getbbox(tall, anchor="ls")
        self._font = ImageFont.truetype(font, 200 * alef / (bottom - top), layout_engine=ImageFont.Layout.RAQM)
        self.alef, self.random = alef, np.random.default_rng(seed)
        self._words = {script: texts.stream(script, seed) for script in ("arabic", "english")}
        self.start(1, 1)

    def start(self, width: float, height: float) -> None:
        """Take a new sheet."""
        self._image = Image.new("L", (round(width), round(height)), PAPER)
        self.draw = ImageDraw.Draw(self._image)

    def finish(self, regions: Sequence[Region]) -> Print:
        """The sheet, down to a margin under its regions."""
        bottom = max(region.polygon[:, 1].max() for region in regions) + 1.5 * self.alef
        return Print(np.array(self._image)[:round(bottom)], tuple(regions))

    def words(self, count: int | np.integer, script: str = "arabic") -> str:
        """The next words of running text."""
        return " ".join(next(self._words[script]) for _ in range(count))

    def width(self, text: str) -> float:
        """In pixels."""
        return self._font.getlength(text)

    def wrapped(self, text: str, width: float) -> Iterator[str]:
        """The lines of a text."""
        line = ""
        for word in text.split():
            if line and self.width(f"{line} {word}") > width:
                yield line
                line = ""
            line = f"{line} {word}".strip()
        yield line

    def write(self, text: str, x: float, y: float, anchor: str = "r") -> Line:
        """A line whose baseline has its left end (l), middle (m) or right end (r) at a point."""
        direction = "ltr" if text.isascii() else "rtl"
        how: dict[str, Any] = {"font": self._font, "anchor": f"{anchor}s", "direction": direction}
        self.draw.text((x, y), text, INK, **how)
        left, top, right, bottom = self.draw.textbbox((x, y), text, **how)
        pad = 0.2 * self.alef
        top, bottom = min(top, y - 1.15 * self.alef), max(bottom, y + 0.6 * self.alef)
        outline = polygons.rectangle(left - pad, top, right + pad, bottom)
        return Line(outline, np.array([[left, y], [right, y]], float), 1.0, text)


def region(lines: Sequence[Line], **fields: Any) -> Region:
    """A region round some lines."""
    return Region(polygons.hull((line.polygon for line in lines), 2), tuple(lines), **fields)
