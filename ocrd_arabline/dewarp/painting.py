"""Straighten a line by swinging each piece about the start of the baseline, then shifting it onto that line.

Nagabhushan and Alaei, "Tracing and Straightening the Baseline in Handwritten Persian/Arabic Text-line: A New
Approach Based on Painting-technique", section III.
"""
from typing import Annotated

import cv2
import numpy as np

from ..geometry import affine, curves
from ..geometry.records import Image, Line, Points, Sheet
from ..imaging.levelling import levelled
from ..imaging.painting import trace
from ..methods import Tunable
from .cutout import Cutout, assemble, leaders, take_apart, turn_whole


def straighten(
    sheet: Sheet, line: Line, *,
    touch: Annotated[float, Tunable("A piece this near to the baseline intersects it, in letter heights.",
                                    0, 1)] = 0.1,
    dot_size: Annotated[float, Tunable("Smaller pieces are dots or marks and move with the nearest letter, "
                                       "in letter heights.", 0, 2)] = 0.4,
    max_shift: Annotated[float, Tunable("Largest shift that brings a piece's fullest row onto the baseline, in "
                                        "letter heights. 0 leaves the second stage out.", 0, 2)] = 0.15,
) -> Image:
    """The straight image of a line, whose baseline serves as the paper's fitted curve."""
    baseline = trace(levelled(sheet, line.polygon)) if line.baseline is None else line.baseline
    cutout = take_apart(sheet, line.polygon)
    heading = curves.heading(baseline)
    if not len(cutout.parts.pixels):
        return turn_whole(cutout, line.polygon, -heading)
    level = affine.rotation(-heading)
    letter = cutout.letter_height(level)
    curve = affine.apply(level @ cutout.to_crop, baseline)
    slopes = average_slopes(cutout, level, curve, max(1.0, touch * letter))
    crossed = ~np.isnan(slopes) & (cutout.parts.boxes[:, 2:].max(1) >= dot_size * letter)
    if not crossed.any():
        return assemble(cutout, np.tile(level, (len(slopes), 1, 1)), letter)
    follows = leaders(cutout.parts.centroids, crossed)
    to_pivot = affine.shift(*-curve[-1]) @ level
    maps = np.array([affine.rotation(-slope) @ to_pivot for slope in slopes[follows]])
    maps[:, 1, 2] += shifts(cutout, maps, crossed, max_shift * letter)[follows]
    return assemble(cutout, maps, letter)


def average_slopes(cutout: Cutout, level: np.ndarray, curve: Points, touch: float) -> np.ndarray:
    """For each piece, the mean slope in degrees from the curve's right end to where the curve crosses the piece.

    `curve` is in the coordinates that `level` maps the pieces to. Pieces that it misses get NaN.
    """
    xs, ys = affine.apply(level, cutout.parts.pixels).T
    on_curve = np.interp(xs, *curve[np.argsort(curve[:, 0])].T)
    pivot_x, pivot_y = curve[-1]
    crossing = (np.abs(ys - on_curve) <= touch) & (xs <= pivot_x - 1)
    slopes = np.degrees(np.arctan2(pivot_y - on_curve, pivot_x - xs))
    shares = cutout.parts.means(crossing)
    return cutout.parts.means(slopes * crossing) / np.where(shares > 0, shares, np.nan)


def shifts(cutout: Cutout, maps: np.ndarray, crossed: np.ndarray, limit: float) -> np.ndarray:
    """How far each `crossed` piece must move down for its fullest row to meet the line's; 0 if beyond `limit`."""
    rows = np.round(cutout.moved(maps)[:, 1]).astype(int)
    rows -= rows.min()
    height, counted = rows.max() + 1, crossed[cutout.parts.owners]
    projections = np.bincount((np.cumsum(crossed) - 1)[cutout.parts.owners[counted]] * height + rows[counted],
                              minlength=crossed.sum() * height).reshape(-1, height).astype(np.float32)
    projections = cv2.GaussianBlur(projections, (0, 1), max(0.5, limit / 3), borderType=cv2.BORDER_CONSTANT)
    needed = np.zeros(len(crossed))
    needed[crossed] = projections.sum(0).argmax() - projections.argmax(1)
    return np.where(np.abs(needed) <= limit, needed, 0)
