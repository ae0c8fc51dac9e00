"""What passes between the steps. Coordinates are (x, y) pixels, y pointing down."""
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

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
    memo: dict[str, Any] = field(default_factory=dict, repr=False)
    """Analyses of these pixels that several steps need. It saves time and never changes a result."""


@dataclass(frozen=True, eq=False)
class Line:
    """A text line. Its baseline runs from left to right as seen with the text upright."""

    polygon: Points
    baseline: Points | None = None
    confidence: float | None = None
    """That this is one whole line of the page's own writing, from 0 to 1."""
    text: str | None = None
    structure: str | None = None
    """The type that a person or another tool gave it."""
    id: str | None = None


@dataclass(frozen=True, eq=False)
class Region:
    """A block of lines in reading order, or a picture or rule, which has none."""

    polygon: Points
    lines: tuple[Line, ...]
    kind: str = "paragraph"
    """A PAGE text type: paragraph, heading, header, footer, page-number, footnote, marginalia, catch-word, caption."""
    orientation: float | None = None
    """The clockwise turn, in degrees, that sets the block upright; None if it stands like its page."""
    category: str = "text"
    """The PAGE element: text, table, image, graphic, separator and so on. A table's lines go row by row."""
    structure: str | None = None
    """The type in PAGE's `custom`: verse, or whatever a person or another tool wrote there."""
    confidence: float | None = None
    """That its kind and its place in the order are right, from 0 to 1."""
    id: str | None = None


@dataclass(frozen=True, eq=False)
class Page:
    """What is known of a page, whatever file it came from. Coordinates refer to its scan."""

    size: tuple[int, int]
    """Width and height."""
    regions: tuple[Region, ...] = ()
    """In reading order; those without lines come last."""
    border: Points | None = None
    angle: float | None = None
    """The clockwise turn, in degrees, that sets the page upright."""
    confidence: float | None = None
    image: str | None = None
    """The scan's name, as the file gives it."""

    @property
    def lines(self) -> tuple[Line, ...]:
        """All lines in reading order."""
        return tuple(line for region in self.regions for line in region.lines)
