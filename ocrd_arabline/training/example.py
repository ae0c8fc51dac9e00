"""A page with its truth, rendered or real, as the line and leaf networks learn from it."""
from dataclasses import dataclass, field

import numpy as np

from ..geometry import curves
from ..geometry.records import Image, Points

PAPER, NUMBER, RULE, FIGURE, UNKNOWN = range(5)
"""The values of `Example.kinds`. Nothing is learned where the kind is UNKNOWN."""


@dataclass(frozen=True, eq=False)
class TrueLine:
    """A line as the models should see it. A real page's truth may lack its role."""

    curve: Points
    size: float
    role: str | None = None
    structure: str | None = None
    opens: bool = False
    leaf: int = 0

    @property
    def outline(self) -> Points:
        """About the one that it would get."""
        curve = curves.extend(self.curve, 0.2 * self.size, 0.2 * self.size)
        down = self.size * curves.normals(curve)
        return np.vstack([curve - 1.25 * down, (curve + 0.65 * down)[::-1]])


@dataclass(eq=False)
class Example:
    """A grey scan, reduced to about the networks' scale, and what is true of it."""

    gray: Image
    owner: np.ndarray
    """The number of the line, from 1, to which each pixel of ink belongs."""
    kinds: np.ndarray
    lines: list[TrueLine]
    """In reading order."""
    pictures: list[Points] = field(default_factory=list)
    border: Points | None = None
    right_to_left: bool = True
    rendered: bool = False
    """Only then is all known: each rule, number and line end."""
    whole: bool = True
    """Whether every line and picture of the page is labelled."""
    name: str = ""

    @property
    def size(self) -> float:
        """The height of an alef in most of the writing."""
        return float(np.median([line.size for line in self.lines])) if self.lines else 10.0
