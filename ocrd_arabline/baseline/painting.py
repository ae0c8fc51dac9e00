"""Baselines as polynomials through the densest rows of painted stripes.

Nagabhushan and Alaei, "Tracing and Straightening the Baseline in Handwritten Persian/Arabic Text-line: A New
Approach Based on Painting-technique", section II.
"""
from collections.abc import Sequence
from typing import Annotated

from ..geometry.records import Points, Sheet
from ..methods import AsPublished, Tunable
from ..papers.painting import DEGREE, DOT_SIZE, HIGHEST_DEGREE, STRIPE_WIDTH, trace


def find_baselines(
    sheet: Sheet, polygons: Sequence[Points], *,
    degree: Annotated[int, Tunable("Degree of the polynomial; short lines get a lower one. "
                                   "0 chooses it for each line.", 0, HIGHEST_DEGREE)] = DEGREE,
    stripe_width: Annotated[float, Tunable("Width of a painted stripe, in letter heights.", 0.25, 20)] = STRIPE_WIDTH,
    dot_size: Annotated[float, Tunable("Smaller pieces are dots or strokes and give no candidate points, "
                                       "in letter heights.", 0, 2)] = DOT_SIZE,
    grey: Annotated[bool, Tunable("Paint the stripes from the grey, as the paper does, not from the ink.")] = False,
    literal: AsPublished = False,
) -> list[Points]:
    """One curved baseline for each polygon."""
    return [trace(sheet, polygon, degree, stripe_width, dot_size, grey, literal) for polygon in polygons]
