"""Tracing a baseline: painted stripes, their candidate points, and the polynomial through these.

Nagabhushan and Alaei, "Tracing and Straightening the Baseline in Handwritten Persian/Arabic Text-line: A New
Approach Based on Painting-technique", section II.
"""
from collections.abc import Sequence

import cv2
import numpy as np
from numpy.polynomial import Polynomial

from ..geometry import curves
from ..geometry.records import Mask, Points
from .levelling import guessed_baseline, span
from .writing import Writing, without_marks

DEGREE, HIGHEST_DEGREE = 4, 8
STRIPE_WIDTH, DOT_SIZE = 1.5, 0.6  # letter heights
_STRIPES_PER_TERM = 3
"""With fewer, a polynomial follows single letters instead of the line."""


def stripes(columns: int, width: int) -> list[slice]:
    """The columns of each stripe, counted off from the right, where the writing starts."""
    return [slice(max(0, end - width), end) for end in range(columns, 0, -width)]


def paint(stripe: Mask) -> np.ndarray:
    """Which rows of a stripe are black once each has its mean grey and Otsu's threshold has made them two-tone."""
    tones = np.round(255 * stripe.mean(1)).astype(np.uint8)
    return tones > cv2.threshold(tones[:, None], 0, 255, cv2.THRESH_OTSU)[0]


def key_block(black: np.ndarray) -> slice:
    """The rows of the tallest black block of a painted stripe; empty if it has none."""
    blocks = np.flatnonzero(np.diff(black, prepend=False, append=False)).reshape(-1, 2)
    return slice(*max(blocks.tolist(), key=lambda block: block[1] - block[0], default=(0, 0)))


def candidate_points(ink: Mask, letters: Mask, width: int) -> list[Points]:
    """For each stripe that has any: the letter pixels in the fullest row of its key block."""
    found = []
    for columns in stripes(ink.shape[1], width):
        rows = key_block(paint(ink[:, columns]))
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


def trace(line: Writing, degree: int = DEGREE, stripe_width: float = STRIPE_WIDTH,
          dot_size: float = DOT_SIZE) -> Points:
    """The baseline of a levelled line, in the coordinates of its sheet."""
    letters = without_marks(line.ink, dot_size * line.letter)
    candidates = candidate_points(line.ink, letters, max(2, round(stripe_width * line.letter)))
    if not candidates:
        return guessed_baseline(line)
    tolerance = 0.15 * line.letter
    highest = min(degree or HIGHEST_DEGREE, max(0, len(candidates) // _STRIPES_PER_TERM - 1))
    curve = fit(candidates, highest if degree else best_degree(candidates, highest, tolerance), tolerance)
    left, right = span(line)
    xs = np.linspace(left, right, int((right - left) / line.letter) + 2)
    known = xs.clip(*curve.domain)  # beyond its points a polynomial runs wild: go on along the tangent
    ys = curve(known) + curve.deriv()(known) * (xs - known)
    return line.on_sheet(curves.simplify(np.column_stack([xs, ys.clip(0, len(line.ink) - 1)]), 0.02 * line.letter))
