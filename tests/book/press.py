"""Small printed books: each page's record, and its scan if that is asked for. No layout model is involved."""
import random
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.resources import files

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ocrd_arabline.book import with_clues
from ocrd_arabline.geometry.clues import NUMBER, Clue
from ocrd_arabline.geometry.polygons import hull, rectangle
from ocrd_arabline.geometry.records import Line, Page, Region
from samples import texts

WIDTH, HEIGHT, LEFT, RIGHT, TOP, PITCH, SIZE = 520, 700, 60, 460, 110, 42, 24
DIGITS = {"arabic": "٠١٢٣٤٥٦٧٨٩", "persian": "۰۱۲۳۴۵۶۷۸۹", "urdu": "۰۱۲۳۴۵۶۷۸۹", "western": "0123456789"}


def written(number, digits="arabic"):
    return "".join(DIGITS[digits][int(figure)] for figure in str(number))


@cache
def _font(size, urdu=False):
    name = "NotoNastaliqUrdu-Regular.ttf" if urdu else "Amiri-Regular.ttf"
    return ImageFont.truetype(str(files("ocrd_arabline.training.render") / "fonts" / name), size)


@cache
def _prose(seed, width):
    """A line's ink, stretched to a width."""
    text = texts.words(max(1, width // 55), seed=seed)
    picture = Image.new("L", (round(_font(SIZE).getlength(text)), 44))
    ImageDraw.Draw(picture).text((0, 28), text, 255, _font(SIZE), anchor="ls")
    return picture.resize((width, 44))


@dataclass
class Sheet:
    """A page that is filled from the top."""

    seed: int = 0
    y: int = TOP
    regions: list = field(default_factory=list)
    prints: list = field(default_factory=list)

    def _add(self, kind, lines, **more):
        outline = hull([line.polygon for line in lines], 1).round()
        self.regions.append(Region(outline, tuple(lines), kind, confidence=0.9, **more))
        return self

    def _line(self, left, right, y, size=SIZE):
        return Line(rectangle(left - 3, y - 0.9 * size, right + 3, y + 0.45 * size).round(),
                    np.array([[left, y], [right, y]], float))

    def _prose(self, left, right, y):
        seed = random.Random(f"{self.seed} {y}").randrange(30)
        self.prints.append(lambda draw: draw.bitmap((left, y - 28), _prose(seed, right - left), 0))
        return self._line(left, right, y)

    def _print(self, text, x, y, size=SIZE, urdu=False):
        font = _font(size, urdu)
        self.prints.append(lambda draw: draw.text((x, y), text, 0, font, anchor="ms", language="ur" if urdu else None))
        return self._line(round(x - font.getlength(text) / 2), round(x + font.getlength(text) / 2), y, size)

    def put(self, kind, text, x=260, y=None, size=SIZE, urdu=False):
        """One centred line, at a given height or else in the text's course."""
        if y is None:
            y, self.y = self.y + size - SIZE, self.y + PITCH + 2 * (size - SIZE)
        return self._add(kind, [replace(self._print(text, x, y, size, urdu), text=text if kind == "heading" else None)])

    def number(self, number, digits="arabic", form="{}", kind="page-number"):
        return self.put(kind, form.format(written(number, digits)), y=660, urdu=digits == "urdu")

    def paragraph(self, count, indent=True, ends=True, kind="paragraph", left=LEFT, right=RIGHT, marks=(), **more):
        """`marks` has, by row, the number of a note that is called at that row's end."""
        lines = []
        for row in range(count):
            stop = (left + right) // 2 if ends and row == count - 1 else left
            line = self._prose(stop + 26 * (row in marks), right - 30 * (indent and row == 0), self.y)
            if row in marks:
                self._print(f"({written(marks[row])})", stop + 12, self.y - 10, 16)
                line = self._line(stop, right - 30 * (indent and row == 0), self.y)
            lines.append(line)
            self.y += PITCH
        return self._add(kind, lines, **more)

    def notes(self, *numbers):
        """One region with a line for each number; None is a further line of the note before."""
        lines = []
        for number in numbers:
            self._prose(LEFT, RIGHT - 40 * bool(number), self.y)
            if number:
                self._print(f"({written(number)})", RIGHT - 14, self.y, 21)
            lines.append(self._line(LEFT, RIGHT, self.y, 21))
            self.y += 36
        return self._add("footnote", lines)

    def record(self):
        return Page((WIDTH, HEIGHT), tuple(self.regions))

    def scan(self):
        picture = Image.new("L", (WIDTH, HEIGHT), 235)
        for draw in self.prints:
            draw(ImageDraw.Draw(picture))
        return np.array(picture)

    def read(self):
        return with_clues(self.record(), self.scan())


def text_page(seed=0):
    return Sheet(seed).paragraph(4).paragraph(4)


def showing(*values):
    """A page of text whose number was read as these, each with its chance. Without any it has no number."""
    if not values:
        return text_page().record()
    page = text_page().number(1).record()
    return replace(page, clues=(Clue(NUMBER, 260, 655, tuple(pair for pair in values if pair), "page-number"),))


def spread(right, left):
    """The record and the scan of two sheets side by side."""
    moved = tuple(region.mapped(lambda points: points + (WIDTH, 0)) for region in right.regions)
    return Page((2 * WIDTH, HEIGHT), (*moved, *left.regions)), np.hstack([left.scan(), right.scan()])
