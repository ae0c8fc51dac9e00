"""Tracing a baseline: painted stripes, their candidate points, and the polynomial through these.

Nagabhushan and Alaei, "Tracing and Straightening the Baseline in Handwritten Persian/Arabic Text-line: A New
Approach Based on Painting-technique", section II.
"""
from collections.abc import Sequence

import cv2
import numpy as np
from numpy.polynomial import Polynomial

from ..geometry import affine, curves
from ..geometry.records import Image, Mask, Points, Sheet
from .levelling import guessed_baseline, levelled, span
from .writing import Writing, without_marks

DEGREE, HIGHEST_DEGREE = 4, 8
STRIPE_WIDTH, DOT_SIZE = 1.5, 0.6  # letter heights
_STRIPES_PER_TERM = 3
"""With fewer, a polynomial follows single letters instead of the line."""


def stripes(columns: int, width: int) -> list[slice]:
    """The columns of each stripe, counted off from the right, where the writing starts."""
    return [slice(max(0, end - width), end) for end in range(columns, 0, -width)]


def darkness(sheet: Sheet, polygon: Points, line: Writing) -> Image:
    """How much darker than its paper a levelled line is, pixel by pixel; 0 outside its polygon."""
    from_sheet = np.linalg.inv(line.to_sheet)
    gray = cv2.warpAffine(sheet.gray, from_sheet[:2], line.ink.shape[::-1], borderMode=cv2.BORDER_REPLICATE)
    inside = cv2.fillPoly(np.zeros_like(gray), [affine.apply(from_sheet, polygon).round().astype(np.int32)], 1) > 0
    paper = np.uint8(np.median(gray[inside]) if inside.any() else 255)
    return (paper - np.minimum(gray, paper)) * inside


def paint(stripe: Image) -> np.ndarray:
    """Which rows of a stripe are black once each has its mean darkness and Otsu's threshold has made them two-tone."""
    tones = np.round(stripe.mean(1)).astype(np.uint8)
    return tones > cv2.threshold(tones[:, None], 0, 255, cv2.THRESH_OTSU)[0]


def key_block(black: np.ndarray) -> slice:
    """The rows of the tallest black block of a painted stripe; empty if it has none."""
    blocks = np.flatnonzero(np.diff(black, prepend=False, append=False)).reshape(-1, 2)
    return slice(*max(blocks.tolist(), key=lambda block: block[1] - block[0], default=(0, 0)))


def candidate_points(dark: Image, letters: Mask, width: int) -> list[Points]:
    """For each stripe that has any: the letter pixels in the fullest row of its key block."""
    found = []
    for columns in stripes(dark.shape[1], width):
        rows = key_block(paint(dark[:, columns]))
        key = letters[rows, columns]
        if key.any():
            projection = key.sum(1)
            fullest = np.flatnonzero(projection == projection.max())
            row = fullest[len(fullest) // 2]
            xs = np.flatnonzero(key[row])
            found.append(np.column_stack([columns.start + xs, np.full(len(xs), rows.start + row)]).astype(float))
    return found


def fit(candidates: Sequence[Points], degree: int, tolerance: float) -> Polynomial:
    """The least-squares polynomial through the stripes' points, in which those beyond `tolerance` count ever less."""
    xs, ys = np.array([points.mean(0) for points in candidates]).T
    counts = np.array([len(points) for points in candidates])
    trust = np.ones(len(xs))
    domain = xs.min() - 1, xs.max() + 1
    for _ in range(6):
        curve = Polynomial.fit(xs, ys, degree, domain, w=np.sqrt(counts * trust))
        trust = 1 / (1 + ((curve(xs) - ys) / tolerance) ** 2)
    return curve


def best_degree(candidates: Sequence[Points], highest: int, tolerance: float) -> int:
    """The degree up to `highest` that explains the stripes best by the Bayesian information criterion."""
    xs, ys = np.array([points.mean(0) for points in candidates]).T

    def cost(degree: int) -> float:
        misses = (fit(candidates, degree, tolerance)(xs) - ys) / tolerance
        return float(2 * np.log1p(misses**2).sum() + degree * np.log(len(xs)))

    return min(range(min(1, highest), highest + 1), key=cost)


def trace(sheet: Sheet, polygon: Points, degree: int = DEGREE, stripe_width: float = STRIPE_WIDTH,
          dot_size: float = DOT_SIZE, grey: bool = False, literal: bool = False) -> Points:
    """The baseline of the line in a polygon. Without `grey`, the stripes are painted from its ink."""
    line = levelled(sheet, polygon, literal)
    dark = darkness(sheet, polygon, line) if grey or literal else line.ink * np.uint8(255)
    letters = without_marks(line.ink, dot_size * line.letter)
    candidates = candidate_points(dark, letters, max(2, round(stripe_width * line.letter)))
    if not candidates:
        return guessed_baseline(line)
    left, right = span(line)
    xs = np.linspace(left, right, int((right - left) / line.letter) + 2)
    if literal:
        columns, rows = np.vstack(candidates).T
        ys = Polynomial.fit(columns, rows, min(degree or DEGREE, len(candidates) - 1), (left, right))(xs)
    else:
        ys = _steady(candidates, degree, 0.15 * line.letter, xs)
    return line.on_sheet(curves.simplify(np.column_stack([xs, ys.clip(0, len(line.ink) - 1)]), 0.02 * line.letter))


def _steady(candidates: Sequence[Points], degree: int, tolerance: float, xs: np.ndarray) -> np.ndarray:
    """The y at `xs` of a curve that follows neither stray stripes nor single letters."""
    highest = min(degree or HIGHEST_DEGREE, max(0, len(candidates) // _STRIPES_PER_TERM - 1))
    curve = fit(candidates, highest if degree else best_degree(candidates, highest, tolerance), tolerance)
    known = xs.clip(*curve.domain)  # beyond its points a polynomial runs wild: go on along the tangent
    return curve(known) + curve.deriv()(known) * (xs - known)
