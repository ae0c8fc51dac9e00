"""Find text lines and group them.

Each method is `segment(sheet: Sheet, right_to_left: bool = True) -> list[Region]`, in reading order. The sheet is
a page or one region of it, already turned by its known orientation. Lines come without baselines.
Method `auto` takes, in place of the sheet, the `Analysis` of one that may lie at any angle.
"""
from ..methods import Methods, Takes

METHODS = Methods(__name__, "segment", ("auto", "dilation", "paving", "lower-edge"),
                  unusual={"auto": Takes.ANALYSIS})
