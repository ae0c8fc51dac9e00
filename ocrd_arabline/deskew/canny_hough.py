"""Skew as the angle at which most Canny edge pixels are collinear.

Al-Dmour, El rube' and Almazaydeh, "A New Method for Curvilinear Text line Extraction and Straightening of Arabic
Handwritten Text", section 3.2.
"""
from typing import Annotated

import numpy as np

from ..geometry.records import Mask, Sheet
from ..methods import AsPublished, Tunable
from ..papers.edge_hough import canny_edges, hough_lines
from ..papers.writing import reduced, text_only

_CONTRAST = 1.4
"""How much the strongest line must outvote what chance gives at other angles."""
_BAND, _CHORDS = 3, 23
"""What chance gives is the mean vote in a band of so many letter heights, taken at so many angles."""
_FAMILY = 10
"""Degrees from the line that is strongest without half of that, within which the strongest lines count."""


def _chance(edges: Mask, slopes: np.ndarray, band: float) -> list[float]:
    """For each slope, the votes of any line through the densest writing: a block's diagonal is longer than its rows."""
    y, x = np.nonzero(edges)
    heights = (y * np.cos(slope) - x * np.sin(slope) + edges.shape[1] for slope in np.radians(slopes))
    return [np.bincount((height / band).astype(int)).max() / band for height in heights]


def find_angle(
    sheet: Sheet, *,
    max_angle: Annotated[float, Tunable("Largest skew that is looked for, in degrees.", 5, 80)] = 44.0,
    step: Annotated[float, Tunable("Angular size of a Hough cell, in degrees.", 0.02, 2)] = 0.2,
    peaks: Annotated[int, Tunable("Number of strongest Hough lines whose median angle is taken; "
                                  "the paper takes 1.", 1, 100)] = 9,
    literal: AsPublished = False,
) -> float | None:
    """The clockwise turn that levels the text, or None if no direction stands out."""
    text = reduced(sheet) if literal else text_only(sheet)
    slopes, votes = hough_lines(edges := canny_edges(text.ink), max_angle, step)
    if not len(votes) or votes[0] < 3 * text.letter:
        return None
    if literal:
        return 0.0 - float(slopes[0])
    best_of_each_angle = votes[np.unique(slopes, return_index=True)[1]]
    if votes[0] < _CONTRAST * np.percentile(best_of_each_angle, 25):
        return None
    coarse = np.linspace(-max_angle, max_angle, _CHORDS)
    merits = votes - np.interp(slopes, coarse, _chance(edges, coarse, _BAND * text.letter)) / 2
    near = np.abs(slopes - slopes[merits.argmax() if peaks > 1 else 0]) < _FAMILY
    slopes, votes = slopes[near][:peaks], votes[near][:peaks]
    return 0.0 - float(np.median(slopes[votes >= 0.7 * votes[0]]))
