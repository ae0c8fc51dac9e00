"""Baselines as polynomials through the densest rows of painted stripes.

Nagabhushan and Alaei, "Tracing and Straightening the Baseline in Handwritten Persian/Arabic Text-line: A New
Approach Based on Painting-technique", section II.
"""
from collections.abc import Sequence
from typing import Annotated

from ..geometry.records import Points, Sheet
from ..imaging.levelling import levelled
from ..imaging.painting import DEGREE, DOT_SIZE, HIGHEST_DEGREE, STRIPE_WIDTH, trace
from ..methods import Tunable


def find_baselines(
    sheet: Sheet, polygons: Sequence[Points], *,
    degree: Annotated[int, Tunable("Degree of the polynomial; short lines get a lower one. "
                                   "0 chooses it for each line.", 0, HIGHEST_DEGREE)] = DEGREE,
    stripe_width: Annotated[float, Tunable("Width of a painted stripe, in letter heights.", 0.25, 20)] = STRIPE_WIDTH,
    dot_size: Annotated[float, Tunable("Smaller pieces are dots or strokes and give no candidate points, "
                                       "in letter heights.", 0, 2)] = DOT_SIZE,
) -> list[Points]:
    """One curved baseline for each polygon."""
    return [trace(levelled(sheet, polygon), degree, stripe_width, dot_size) for polygon in polygons]
