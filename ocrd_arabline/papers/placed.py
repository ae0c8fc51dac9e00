"""A line as the layout rules see it: in the frame of the main text, which is read from large x to small."""
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..geometry import curves
from ..geometry.records import Line, Points
from ..imaging.scale import weighted_quantile


@dataclass(frozen=True, eq=False)
class Placed:
    """A line, its baseline in the frame, the height of its alef, and its turn against the main text in degrees."""

    line: Line
    curve: Points
    size: float
    turn: float

    @cached_property
    def left(self) -> float:
        """The smallest x."""
        return float(self.curve[:, 0].min())

    @cached_property
    def right(self) -> float:
        """The largest x."""
        return float(self.curve[:, 0].max())

    @cached_property
    def y(self) -> float:
        """The mean height."""
        return float(self.curve[:, 1].mean())

    @cached_property
    def length(self) -> float:
        """Along the baseline."""
        return curves.length(self.curve)

    @cached_property
    def slack(self) -> float:
        """By what share the baseline is longer than a straight one."""
        return self.length / max(1e-9, float(np.hypot(*(self.curve[-1] - self.curve[0])))) - 1

    def y_at(self, x: float) -> float:
        """The height of the baseline at x, or of its nearer end."""
        return float(self.curve[np.abs(self.curve[:, 0] - x).argmin(), 1])

    def overlap(self, other: "Placed") -> float:
        """The width that both lines cover; negative for a gap between them."""
        return min(self.right, other.right) - max(self.left, other.left)

    def drop(self, other: "Placed") -> float:
        """How far the other line lies below this one, where they are closest in x."""
        x = (min(self.right, other.right) + max(self.left, other.left)) / 2
        return other.y_at(x) - self.y_at(x)


def usual_size(lines: Sequence[Placed]) -> float:
    """The size of most of the writing."""
    return weighted_quantile([line.size for line in lines], [line.length for line in lines])
