"""Make a straight image of a line.

Each method is `straighten(sheet: Sheet, line: Line) -> Image`: grey, level and upright, as tall as on the sheet,
without the ink outside the line's polygon. The line has a baseline.
"""
from ..methods import Methods, Takes

METHODS = Methods(__name__, "straighten", ("auto", "painting", "centroid"),
                  unusual={"auto": Takes.ANY_SLOPE | Takes.ANY_SIZE, "painting": Takes.BARE_LINES})
