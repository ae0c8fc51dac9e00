"""Straighten a line by swinging each piece about the start of the baseline, then shifting it onto that line.

Nagabhushan and Alaei, "Tracing and Straightening the Baseline in Handwritten Persian/Arabic Text-line: A New
Approach Based on Painting-technique", section III.
"""
from typing import Annotated

import cv2
import numpy as np

from ..geometry import affine, curves
from ..geometry.records import Image, Line, Points, Sheet
from ..imaging.scale import stroke_width
from ..methods import AsPublished, Tunable
from ..papers.painting import trace
from .cutout import Cutout, assemble, leaders, take_apart, turn_whole

_ON_CURVE = 0.5
"""The curve runs through a pixel whose middle is no further from it than this."""


def straighten(
    sheet: Sheet, line: Line, *,
    touch: Annotated[float, Tunable("A piece this near to the baseline intersects it, in letter heights.",
                                    0, 1)] = 0.1,
    dot_size: Annotated[float, Tunable("Smaller pieces are dots or marks and move with the nearest letter, "
                                       "in letter heights.", 0, 2)] = 0.4,
    max_shift: Annotated[float, Tunable("Largest shift that brings a piece's fullest row or end onto the baseline, "
                                        "in letter heights. 0 leaves the second stage out.", 0, 2)] = 0.15,
    end_points: Annotated[bool, Tunable("Align a piece whose fullest row is far from the baseline by its uppermost "
                                        "or lowermost point, as the paper does.")] = False,
    literal: AsPublished = False,
) -> Image:
    """The straight image of a line. Its baseline serves as the paper's fitted curve; without one, that is traced."""
    baseline = trace(sheet, line.polygon, literal=literal) if line.baseline is None else line.baseline
    cutout = take_apart(sheet, line.polygon)
    heading = curves.heading(baseline)
    if not len(cutout.parts.pixels):
        return turn_whole(cutout, line.polygon, -heading)
    letter = cutout.letter_height(affine.rotation(-heading))
    maps = alignment(cutout, baseline, touch * letter, 0 if literal else dot_size * letter, max_shift * letter,
                     end_points or literal, literal)
    return assemble(cutout, maps, letter)


def alignment(cutout: Cutout, baseline: Points, touch: float, dot_size: float, max_shift: float,
              end_points: bool = False, literal: bool = False) -> np.ndarray:
    """For each piece, the map that takes it through both stages. Sizes are in pixels."""
    level = affine.rotation(-curves.heading(baseline))
    curve = affine.apply(level @ cutout.to_crop, baseline)
    slopes = average_slopes(cutout, level, curve, _ON_CURVE if literal else max(1.0, touch))
    crossed = ~np.isnan(slopes) & (cutout.parts.boxes[:, 2:].max(1) >= dot_size)
    if not crossed.any():
        return np.tile(level, (len(slopes), 1, 1))
    follows = leaders(cutout.parts.centroids, crossed)
    to_pivot = affine.shift(*-curve[-1]) @ level
    maps = np.array([affine.rotation(-slope) @ to_pivot for slope in slopes[follows]])
    if literal:  # the second stage asks anew which pieces the baseline crosses, now that it is straight
        turned = cutout.moved(maps)
        crossed = cutout.parts.means(np.abs(turned[:, 1]) <= _ON_CURVE) > 0
        if not crossed.any():
            return maps
        follows = leaders(np.column_stack([cutout.parts.means(values) for values in turned.T]), crossed)
    maps[:, 1, 2] += shifts(cutout, maps, crossed, max_shift, end_points, literal)[follows]
    return maps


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


def shifts(cutout: Cutout, maps: np.ndarray, crossed: np.ndarray, limit: float, end_points: bool = False,
           literal: bool = False) -> np.ndarray:
    """How far each `crossed` piece must move down to meet the baseline; 0 if that is beyond `limit`.

    It meets it with its fullest row, or else, given `end_points`, with its nearer end, as an alef does. The baseline
    is the line's fullest row, and ends meet the edges of the pen's stroke along it. If `literal`, it is y = 0.
    """
    rows = np.round(cutout.moved(maps)[:, 1]).astype(int)
    zero, owners = -rows.min(), cutout.parts.owners
    rows += zero
    height, counted = rows.max() + 1, crossed[owners]
    projections = np.bincount((np.cumsum(crossed) - 1)[owners[counted]] * height + rows[counted],
                              minlength=crossed.sum() * height).reshape(-1, height).astype(np.float32)
    if not literal:
        projections = cv2.GaussianBlur(projections, (0, 1), max(0.5, limit / 3), borderType=cv2.BORDER_CONSTANT)
    baseline = zero if literal else projections.sum(0).argmax()
    needed = np.zeros(len(crossed))
    needed[crossed] = baseline - projections.argmax(1)
    if end_points:
        half_pen = 0 if literal else ((stroke_width(cutout.parts.labels > 0) or 1) - 1) // 2
        top, bottom = cutout.parts.bounds(rows)
        by_top, by_bottom = baseline - half_pen - top, baseline + half_pen - bottom
        needed = np.where(np.abs(needed) <= limit, needed, np.where(abs(by_top) < abs(by_bottom), by_top, by_bottom))
    return np.where(np.abs(needed) <= limit, needed, 0)
