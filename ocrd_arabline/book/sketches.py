"""The little that the pass over a book keeps of each page."""
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median

import numpy as np

from ..geometry import affine
from ..geometry.clues import EDGE, NUMBER
from ..geometry.records import Page
from .boxes import (
    FURNITURE,
    MAIN,
    PAGE_NUMBER,
    PROSE,
    TABLE,
    Box,
    boxes_of,
    is_right_of,
    leaves_of,
    pitch_of,
    role,
    upright,
)
from .regions import is_ours

_NEAR = 6  # leaves on either side that a leaf is compared with
_ALIKE = 1.18  # the most by which the sizes of one book's scans and writing differ
_OVERLOOKED = 0.03
_CLEAR = 0.75  # a reading so good speaks against a count


@dataclass(frozen=True)
class Reading:
    """A number that may be a leaf's."""

    values: dict[int, float]
    at_top: bool
    line: int | None = None
    """The index of the line that holds it."""
    trust: float = 1
    """How likely a number in such a place is the leaf's."""


@dataclass(frozen=True)
class Block:
    """A region, as the file has it now."""

    role: str
    first_line: int
    ours: bool
    script: str | None
    right_to_left: bool | None
    continuation: bool
    level: int | None
    number: str | None
    title: str
    """The text of a heading."""


@dataclass(frozen=True)
class Leaf:
    """A page, or one side of a spread. Its boxes have the roles that the page was given on its own."""

    boxes: tuple[Box, ...] = ()
    blocks: tuple[Block, ...] = ()
    """All of its page's, by `Box.region`."""
    pitch: float = 1
    size: tuple[float, float] = (0, 0)
    """The short side and the long side of its part of the scan; 0 for a page that failed."""
    readings: tuple[Reading, ...] = ()
    shapes: tuple[tuple[int, str], ...] = ()
    """Those of the lines at its edges, by their indices."""
    fixed: bool = False

    @cached_property
    def main(self) -> list[Box]:
        return [box for box in self.boxes if box.role in MAIN]

    @cached_property
    def line_height(self) -> float:
        return median(box.height for box in self.main)

    def may_change(self, box: Box) -> bool:
        """Whether the pass may retype a line. Only at the edges is the first type kept, so that it can be undone."""
        return self.blocks[box.region].ours and box.role != TABLE and box.index in dict(self.shapes)

    def retyped(self, roles: dict[int, str]) -> "Leaf":
        """The leaf with other roles for some lines, by their indices."""
        boxes = (replace(box, role=roles[box.index]) if box.index in roles else box for box in self.boxes)
        return replace(self, boxes=tuple(boxes)) if roles else self

    @cached_property
    def measure(self) -> float:
        """The width of its lines of prose; 0 if it has too few to tell."""
        widths = sorted(box.width for box in self.main if box.role == PROSE)
        return widths[-3] if len(widths) > 6 else 0

    @cached_property
    def clear_value(self) -> int | None:
        """The number that it plainly shows."""
        chance, value = max(((chance, value) for reading in self.readings if reading.trust > 0.5
                             for value, chance in reading.values.items()), default=(0, 0))
        return value if chance >= _CLEAR else None

    def in_scale_of(self, other: "Leaf") -> "Leaf":
        """The pages of one book are often scanned at several resolutions. Those of one shape are made alike."""
        if not min(*self.size, *other.size):
            return self
        short, long = (theirs / own for own, theirs in zip(self.size, other.size, strict=True))
        if abs(short / long - 1) > 0.06 or abs(long - 1) < 0.1:
            return self
        return replace(self, boxes=tuple(box.scaled(long) for box in self.boxes), pitch=long * self.pitch,
                       size=(long * self.size[0], other.size[1]))

    def is_like(self, other: "Leaf") -> bool:
        """Whether the two may be of one book. The pitch of a leaf with few lines says nothing."""
        sizes = list(zip(self.size, other.size, strict=True))
        if min(len(self.main), len(other.main)) > 4:
            # Verse is often spaced wider than prose, in the same type.
            sizes.append(min((self.pitch, other.pitch), (self.line_height, other.line_height), key=_ratio))
        if self.measure and other.measure:
            sizes.append((self.measure, other.measure))
        return all(_ratio(pair) < _ALIKE for pair in sizes)


def _ratio(pair: tuple[float, float]) -> float:
    return max(*pair, 1) / max(min(pair), 1)


@dataclass(frozen=True)
class Sketch:
    """A page without its outlines and text. A spread has its right leaf first."""

    leaves: tuple[Leaf, ...]
    label: str | None
    doubts: tuple[str, ...]
    halves: tuple[bool, bool] | None = None
    """For a wide scan in which no fold was seen: whether its right half has lines, and its left."""


def neighbours(leaves: Sequence[Leaf], place: int) -> list[Leaf]:
    """The written leaves near one that look like it."""
    near = (*leaves[max(0, place - _NEAR):place], *leaves[place + 1:place + 1 + _NEAR])
    written = [leaf for leaf in near if leaf.main]
    alike = [leaf for leaf in written if leaf.is_like(leaves[place])]
    return alike if len(alike) > 0.4 * len(written) else []  # a few are alike by chance in any folder of scans


def sketch(page: Page, fixed: bool = False) -> Sketch:
    """A page that is `fixed`, corrected or checked has its say, but is never changed."""
    fixed = fixed or page.corrected or page.checked
    blocks, count = [], 0
    for region in page.regions:
        kind = role(region)
        title = " ".join(line.text for line in region.lines if line.text) if kind == "heading" else ""
        blocks.append(Block(kind, count, is_ours(region) and not fixed, region.script, region.right_to_left,
                            region.continuation, region.level, region.number, title))
        count += len(region.lines)
    boxes = boxes_of(page)
    leaves = (_leaf(page, own, tuple(blocks), fixed) for own in leaves_of(page, boxes))
    return Sketch(tuple(leaves), page.label, page.doubts, _halves(page, boxes))


def _halves(page: Page, boxes: Sequence[Box]) -> tuple[bool, bool] | None:
    width, height = page.size
    if page.fold is not None or width <= height or abs(page.angle or 0) > 45:
        return None
    sides = {box.middle > width / 2 for box in boxes if box.role in MAIN}
    return True in sides, False in sides


def _leaf(page: Page, boxes: list[Box], blocks: tuple[Block, ...], fixed: bool) -> Leaf:
    turn = upright(page)
    middle = (min(box.top for box in boxes) + max(box.bottom for box in boxes)) / 2 if boxes else 0
    readings, shapes, first_roles = [], {}, {}
    for clue in page.clues or ():
        [(x, y)] = affine.apply(turn, np.array([[clue.x, clue.y]])).tolist()
        box = min((box for box in boxes if box.holds(x, y)), default=None,
                  key=lambda box: abs(box.top + box.bottom - 2 * y) + abs(box.middle - x) / 100)
        if clue.kind == EDGE and box:
            shapes[box.index] = clue.shape
            if blocks[box.region].ours:
                first_roles[box.index] = clue.role
        elif clue.kind == NUMBER and (box or _is_on(page, boxes, x, y)):
            values = _with_overlooked(dict(clue.values))
            readings.append(Reading(values, y < middle, box.index if box else None, _trust(clue.role)))
    lines = page.lines
    for box in boxes:
        if box.role == PAGE_NUMBER and (match := re.fullmatch(r"\W*(\d{1,4})\W*", lines[box.index].text or "")):
            readings.append(Reading({int(match[1]): 1 if fixed else 0.6}, box.base < middle, box.index))
    boxes = [replace(box, role=first_roles[box.index]) if first_roles.get(box.index) else box for box in boxes]
    short, long = sorted(page.size) if min(page.size) else (1, 1)
    size = (short, long) if page.fold is None else (long / 2, short)
    return Leaf(tuple(boxes), blocks, pitch_of(boxes), size, tuple(readings), tuple(shapes.items()), fixed)


def _is_on(page: Page, boxes: Sequence[Box], x: float, y: float) -> bool:
    """Whether a point is on the leaf that has these boxes."""
    if page.fold is None or not boxes:
        return bool(boxes)
    fold = affine.apply(upright(page), page.fold)
    return is_right_of(fold, x, y) == is_right_of(fold, boxes[0].middle, boxes[0].base)


def _with_overlooked(values: dict[int, float]) -> dict[int, float]:
    """An eastern 1 is a thin stroke and a 0 is a dot, so one before or after the number may have been missed."""
    longer = {int(form.format(value)): _OVERLOOKED * chance
              for value, chance in values.items() if chance > 0.3 for form in ("1{}", "{}0")}
    return longer | values


def _trust(role: str) -> float:
    """Heads also have the numbers of volumes and chapters, and the text has those of its sections."""
    if role == PAGE_NUMBER:
        return 1
    return 0.6 if role in (*FURNITURE, "marginalia", "catch-word") else 0.2 if role else 0.45
