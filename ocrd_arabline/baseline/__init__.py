"""Find the writing line inside given outlines.

Each method is `find_baselines(sheet: Sheet, polygons: Sequence[Points]) -> list[Points]`: one baseline for each
polygon, in the sheet's coordinates, from left to right as seen with the text upright. Lines may lie at any angle.
Method `auto` takes, in place of the sheet, the `Analysis` of one that may lie at any angle.
"""
from ..methods import Methods, Takes

METHODS = Methods(__name__, "find_baselines", ("auto", "painting", "lower-edge"),
                  unusual={"auto": Takes.ANALYSIS, "lower-edge": Takes.WORDS})
