"""A page without pixels. Lengths are in heights of the main text's alef, and lines start on the right."""
import random
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ...geometry.records import Points

BODY, DISPLAY, NOTE, FOREIGN = range(4)
"""A page's faces: that of its text, of its headings, of its notes, and one in the other script."""
PICTURES = ("photo", "drawing", "diagram", "headpiece", "stamp", "ornament")


@dataclass(eq=False)
class Item:
    """A line to be written along a baseline."""

    curve: Points
    size: float = 1
    role: str = "paragraph"
    form: str = "words"
    """words, number, bracketed (a number between signs), marked (words after such a number) or drawn (words after
    a long stroke, as in the basmala)."""
    face: int = BODY
    bold: bool = False
    structure: str | None = None
    """verse or table."""
    opens: bool = False
    """Whether a paragraph starts here."""
    leaf: int = 0
    """1 on the leaf of a spread that is read second."""


@dataclass(eq=False)
class Mark:
    """What is not writing: one of PICTURES, or a rule, double, bundle, leaders, stars, band or border."""

    kind: str
    path: Points
    size: float = 1

    @property
    def is_picture(self) -> bool:
        """Whether `path` is four corners."""
        return self.kind in PICTURES


@dataclass(eq=False)
class Plan:
    """The lines of a page, with those of its text and footnotes in reading order, and its other marks."""

    width: float
    height: float
    printed: bool
    latin: bool = False
    items: list[Item] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    spread: bool = False

    def move(self, place: Callable[[Points], Points]) -> None:
        """Map all that is on the page."""
        for item in self.items:
            item.curve = place(item.curve)
        for mark in self.marks:
            mark.path = place(mark.path)

    def rule(self, x0: float, y0: float, x1: float, y1: float, kind: str = "rule", size: float = 1) -> None:
        """Add a straight mark."""
        self.marks.append(Mark(kind, stretch((x0, y0), (x1, y1)), size))

    def picture(self, kind: str, left: float, top: float, right: float, bottom: float) -> None:
        """Add a picture."""
        self.marks.append(Mark(kind, np.array([[left, top], [right, top], [right, bottom], [left, bottom]], float)))


def stretch(start: tuple[float, float], end: tuple[float, float]) -> Points:
    """Points along a straight line, enough of them to bend it."""
    count = int(max(abs(end[0] - start[0]), abs(end[1] - start[1])) / 2.5) + 2
    return np.array(start) + np.arange(count)[:, None] * (np.subtract(end, start) / (count - 1))


class Dice(random.Random):
    """Seeded chance."""

    def chance(self, share: float) -> bool:
        """True so often."""
        return self.random() < share

    def pick(self, **weights: float) -> str:
        """One of the keywords, by weight."""
        return self.choices(list(weights), list(weights.values()))[0]

    def spread(self, low: float, high: float) -> float:
        """A positive number, with small ones as likely as large ones."""
        return low * (high / low) ** self.random()

    def arrays(self) -> np.random.Generator:
        """A source of random arrays."""
        return np.random.default_rng(self.getrandbits(32))
