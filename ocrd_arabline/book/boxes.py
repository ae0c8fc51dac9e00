"""A page's lines as boxes on the upright page, leaf by leaf."""
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..geometry import affine
from ..geometry.records import Line, Page, Points, Region

PROSE, VERSE, TABLE, HEADING = "paragraph", "verse", "table", "heading"
MAIN = (PROSE, VERSE, TABLE, HEADING)
HEADER, FOOTER, PAGE_NUMBER, CATCHWORD = "header", "footer", "page-number", "catch-word"
FURNITURE = (HEADER, FOOTER, PAGE_NUMBER)
FOOTNOTES = ("footnote", "footnote-continued")
_BODY = ("", "paragraph", "drop-capital", "TOC-entry", "list-label")
_TURNED = 30  # degrees; a block that stands so far off its page is a note, whatever its type


@dataclass(frozen=True, slots=True)
class Box:
    """A line. `index` counts in `Page.lines`, and `region` in `Page.regions`."""

    index: int
    region: int
    role: str
    left: float
    top: float
    right: float
    bottom: float
    base: float
    """The height of its baseline."""

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    def scaled(self, factor: float) -> "Box":
        sides = self.left, self.top, self.right, self.bottom, self.base
        return Box(self.index, self.region, self.role, *(factor * side for side in sides))

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom

    def is_beside(self, other: "Box") -> bool:
        """Whether the two stand in one row."""
        return abs(self.base - other.base) < 0.5 * min(self.height, other.height)

    def shares_column(self, other: "Box") -> bool:
        """Whether one stands above the other."""
        return min(self.right, other.right) - max(self.left, other.left) > 0.3 * min(self.width, other.width)


def role(region: Region) -> str:
    """One of MAIN, or else the region's PAGE type; for a picture or rule its category."""
    names = (region.structure or "").replace("#", ":").split(":")
    if region.category == TABLE or "TableZone" in names:
        return TABLE
    if region.category != "text":
        return region.category
    if region.kind not in _BODY:
        return region.kind
    if region.lines and all((line.structure or "").startswith("HeadingLine") for line in region.lines):
        return HEADING
    return VERSE if VERSE in names else PROSE


def upright(page: Page) -> np.ndarray:
    """The transform from the scan to the upright page."""
    return affine.rotation(page.angle or 0)


def boxes_of(page: Page) -> list[Box]:
    """In reading order. Lines without an outline, and those of turned blocks, are left out."""
    turn = upright(page)
    placed = [(place, region, line) for place, region in enumerate(page.regions) for line in region.lines]
    return [_box(index, place, role(region), line, turn) for index, (place, region, line) in enumerate(placed)
            if len(line.polygon) > 2 and not _is_turned(region, page)]


def _is_turned(region: Region, page: Page) -> bool:
    return region.orientation is not None and abs(affine.wrap(region.orientation - (page.angle or 0))) > _TURNED


def _box(index: int, region: int, kind: str, line: Line, turn: np.ndarray) -> Box:
    points = affine.apply(turn, line.polygon)
    (left, top), (right, bottom) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    curve = line.draft if line.baseline is None else line.baseline
    base = top + 0.65 * (bottom - top) if curve is None else float(affine.apply(turn, curve)[:, 1].mean())
    return Box(index, region, kind, left, top, max(right, left + 1), max(bottom, top + 1), base)


def is_right_of(fold: Points, x: float, y: float) -> bool:
    """On the upright page."""
    (x0, y0), (x1, y1) = fold.tolist()
    return x > x0 + (x1 - x0) * (y - y0) / ((y1 - y0) or 1)


def leaves_of(page: Page, boxes: Sequence[Box]) -> list[list[Box]]:
    """The boxes of the page, or those of a spread's right leaf and of its left."""
    if page.fold is None:
        return [list(boxes)]
    fold = affine.apply(upright(page), page.fold)
    return [[box for box in boxes if is_right_of(fold, box.middle, box.base) == right] for right in (True, False)]


def pitch_of(boxes: Sequence[Box]) -> float:
    """The distance between the lines of the main text, which is the unit of all sizes here."""
    main = [box for box in boxes if box.role in MAIN] or boxes
    steps = [below.base - above.base for above, below in zip(main, main[1:], strict=False)
             if below.base - above.base > 0.5 * above.height]
    if len(steps) < 3:
        return 1.2 * float(np.median([box.height for box in main])) if main else 1.0
    return float(np.median(steps))


def outer_row(boxes: Sequence[Box], at_top: bool) -> list[Box]:
    """The topmost or the lowest box, and those beside it."""
    if not boxes:
        return []
    outermost = (min if at_top else max)(boxes, key=lambda box: box.base)
    return [box for box in boxes if box.is_beside(outermost)]
