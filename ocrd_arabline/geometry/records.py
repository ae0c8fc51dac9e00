"""What passes between the steps. Coordinates are (x, y) pixels, y pointing down."""
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

if TYPE_CHECKING:
    from .clues import Clue

Image: TypeAlias = np.ndarray
"""uint8, (height, width) grey or (height, width, 3) RGB."""
Mask: TypeAlias = np.ndarray
"""bool, (height, width)."""
Points: TypeAlias = np.ndarray
"""float, (n, 2)."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """A page, or a part of one, as the methods see it: dark writing on light paper."""

    gray: Image
    ink: Mask


@dataclass(frozen=True, eq=False)
class Derived:
    """An image that was made from the scan for a page, region or line: PAGE's AlternativeImage."""

    features: tuple[str, ...]
    """What was done to it, in order and in OCR-D's words, such as `binarized` or `dewarped`."""
    filename: str | None = None
    """None until it is saved."""
    pixels: Image | Mask | None = field(default=None, repr=False)
    """Only an image that a step has just made has them."""


@dataclass(frozen=True, eq=False)
class Word:
    """A word of a line."""

    polygon: Points
    text: str | None = None
    text_confidence: float | None = None
    id: str | None = None
    red: bool = False
    """Whether it is written in red ink."""
    baseline: Points | None = None

    def mapped(self, move: Callable[[Points], Points]) -> "Word":
        """The same word with all its points moved."""
        return replace(self, polygon=move(self.polygon), baseline=_moved(self.baseline, move))


@dataclass(frozen=True, eq=False)
class Line:
    """A text line. Its baseline runs from left to right as seen with the text upright."""

    polygon: Points
    baseline: Points | None = None
    confidence: float | None = None
    """That this is one whole line of the page's own writing, from 0 to 1."""
    text: str | None = None
    """Its main reading, on one row."""
    structure: str | None = None
    """The type that a person or another tool gave it."""
    id: str | None = None
    words: tuple[Word, ...] = ()
    """In reading order. Their texts need not spell the line's."""
    text_confidence: float | None = None
    parent: str | None = None
    """For a gloss, the id of the line that it explains."""
    draft: Points | None = None
    """A baseline that was traced along with the polygon, and waits for the baseline step."""
    images: tuple[Derived, ...] = ()

    def mapped(self, move: Callable[[Points], Points]) -> "Line":
        """The same line with all its points moved."""
        return replace(self, polygon=move(self.polygon), baseline=_moved(self.baseline, move),
                       draft=_moved(self.draft, move), words=tuple(word.mapped(move) for word in self.words))


@dataclass(frozen=True)
class Cell:
    """A cell's place in its table. Both indices count from 0, the columns in reading direction."""

    row: int
    column: int
    row_span: int = 1
    column_span: int = 1


@dataclass(frozen=True, eq=False)
class Region:
    """A block of lines in reading order, or a picture or rule, which has none."""

    polygon: Points
    lines: tuple[Line, ...]
    kind: str = "paragraph"
    """A PAGE text type: paragraph, heading, header, footer, page-number, footnote, marginalia, catch-word, caption.

    It is empty if a file does not say.
    """
    orientation: float | None = None
    """The clockwise turn, in degrees, that sets the block upright; None if it stands like its page."""
    category: str = "text"
    """The PAGE element: text, table, image, graphic, separator and so on. A table's lines go row by row."""
    structure: str | None = None
    """The type in PAGE's `custom`: verse, or whatever a person or another tool wrote there."""
    confidence: float | None = None
    """That its kind and its place in the order are right, from 0 to 1."""
    id: str | None = None
    cells: tuple["Region", ...] = ()
    """The text regions that a file has in a table. They hold the table's lines, in the same order."""
    cell: Cell | None = None
    """Its place in the grid, if it is one of a table's `cells`."""
    script: str | None = None
    """Its main script as PAGE names it, such as `Arab - Arabic`."""
    right_to_left: bool | None = None
    """Its own direction; None if it is read like its page."""
    continuation: bool = False
    """Whether it goes on from the column or page before."""
    level: int | None = None
    """A heading's depth in the book's outline, from 1."""
    number: str | None = None
    """A footnote's number."""
    images: tuple[Derived, ...] = ()

    def with_cells(self, cells: Iterable["Region"]) -> "Region":
        """The same table with these cells, and with their lines as its own."""
        cells = tuple(cells)
        return replace(self, cells=cells, lines=tuple(line for cell in cells for line in cell.lines))

    def with_lines(self, change: Callable[[Line], Line | None]) -> "Region":
        """The same region with each line changed, also in its cells. None removes a line."""
        if self.cells:
            return self.with_cells(cell.with_lines(change) for cell in self.cells)
        return replace(self, lines=tuple(filter(None, map(change, self.lines))))

    def mapped(self, move: Callable[[Points], Points]) -> "Region":
        """The same region with all its points moved."""
        return replace(self, polygon=move(self.polygon), lines=tuple(line.mapped(move) for line in self.lines),
                       cells=tuple(cell.mapped(move) for cell in self.cells))


@dataclass(frozen=True, eq=False)
class Page:
    """What is known of a page, whatever file it came from. Coordinates refer to its scan."""

    size: tuple[int, int]
    """Width and height; both 0 if a file does not say."""
    regions: tuple[Region, ...] = ()
    """In reading order; those without lines come last."""
    border: Points | None = None
    angle: float | None = None
    """The clockwise turn, in degrees, that sets the page upright."""
    confidence: float | None = None
    image: str | None = None
    """The scan's name, as the file gives it."""
    label: str | None = None
    """The number by which it is cited."""
    fold: Points | None = None
    """The two ends of the line between the leaves of a spread."""
    doubts: tuple[str, ...] = ()
    """Why it needs a look, in words, beyond what the confidences of its lines and regions say."""
    clues: tuple["Clue", ...] | None = None
    """What the pass over the book needs from the pixels; None if they were not read."""
    corrected: bool = False
    """Whether a person has settled which lines it has."""
    checked: bool = False
    """Whether a person has checked all of it."""
    images: tuple[Derived, ...] = ()

    @property
    def lines(self) -> tuple[Line, ...]:
        """All lines in reading order."""
        return tuple(line for region in self.regions for line in region.lines)

    @property
    def parts(self) -> tuple[Region, ...]:
        """All regions, each table followed by its cells."""
        return tuple(part for region in self.regions for part in (region, *region.cells))

    def with_lines(self, change: Callable[[Line], Line | None]) -> "Page":
        """The same page with each line changed, in reading order. None removes a line."""
        return replace(self, regions=tuple(region.with_lines(change) for region in self.regions))

    def with_parts(self, change: Callable[[Region], Region]) -> "Page":
        """The same page with each region and each cell changed."""
        regions = (change(region) for region in self.regions)
        return replace(self, regions=tuple(region.with_cells(map(change, region.cells)) if region.cells else region
                                           for region in regions))

    def scaled(self, size: tuple[int, int]) -> "Page":
        """The same page at another resolution or in another unit. ValueError if `size` has another shape."""
        if not min(size) or size == self.size:
            return self
        if not min(self.size):
            return replace(self, size=size)
        factors = np.divide(size, self.size)
        if abs(factors[0] / factors[1] - 1) > 0.02:
            raise ValueError("its page is {} x {}, which is not the shape of the {} x {} that it has to match (was one "
                             "cropped or turned?)".format(*self.size, *size))
        return replace(self, size=size, border=None if self.border is None else self.border * factors,
                       fold=None if self.fold is None else self.fold * factors, clues=None,
                       regions=tuple(region.mapped(lambda points: points * factors) for region in self.regions))


def _moved(points: Points | None, move: Callable[[Points], Points]) -> Points | None:
    return None if points is None else move(points)
