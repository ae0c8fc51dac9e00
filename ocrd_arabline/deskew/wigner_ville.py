"""Skew as the angle whose projection profile has the most intense Wigner-Ville distribution.

The orientation estimator of Ouwayed and Belaïd, "Multi-oriented text line extraction from handwritten Arabic
documents", applied to the whole sheet.
"""
from typing import Annotated

import numpy as np

from ..geometry.affine import wrap
from ..geometry.records import Sheet
from ..methods import AsPublished, Tunable
from ..papers.projection import pixels
from ..papers.screens import without_screens
from ..papers.wigner import energy, refined, strongest
from ..papers.writing import reduced, text_only

_MOST_POINTS = 40_000
_PAPER_STEP = 15  # degrees
_CONTRAST = 4.0  # how many times the winner must exceed the median intensity


def find_angle(
    sheet: Sheet,
    *,
    max_angle: Annotated[float, Tunable(
        "Largest skew looked for, in degrees. The method cannot tell upright from upside down.", 1, 90)] = 45.0,
    step: Annotated[float, Tunable("Step between the angles tried first, in degrees.", 0.1, 15)] = 2.0,
    precision: Annotated[float, Tunable("The step is halved around the best angle down to this.", 0.01, 15)] = 0.1,
    literal: AsPublished = False,
) -> float | None:
    """Try angles a step apart, then refine the best. None unless it stands out and is within range."""
    text = reduced(sheet) if literal else text_only(without_screens(sheet))
    points, letter = pixels(text.ink), text.letter
    if not len(points):
        return None
    if len(points) > _MOST_POINTS:
        points = points[np.random.default_rng(0).choice(len(points), _MOST_POINTS, replace=False)]
    if literal:
        slopes = _PAPER_STEP * np.arange(-(max_angle // _PAPER_STEP), max_angle // _PAPER_STEP + 1)
        return 0.0 - strongest(points, slopes, letter).slope
    reach = int(np.ceil(max(max_angle, 45) / step))  # a narrow range alone would hold no slopes to compare with
    tried = [energy(points, step * n, letter) for n in range(-reach, reach + 1)]
    best = refined(points, max(tried), step, precision, letter)
    slope = wrap(best.slope, 180)
    if abs(slope) > max_angle + precision or best.intensity <= _CONTRAST * np.median([e.intensity for e in tried]):
        return None
    return 0.0 - slope
