"""Measure how a page or region is turned.

Each method is `find_angle(sheet: Sheet) -> float | None`: the clockwise turn in degrees that sets the text
upright (the sign of PAGE's `@orientation`), or None where there is no evidence.
Method `auto` takes, in place of the sheet, the `Analysis` of one that may lie at any angle.
"""
from ..methods import Methods, Takes

METHODS = Methods(__name__, "find_angle", (
    "auto", "lower-edge", "bls", "wls", "wls-hough", "canny-hough", "wigner-ville",
), unusual={"auto": Takes.ANALYSIS})
