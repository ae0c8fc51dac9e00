"""Find the leaf on a scan.

Each method is `find_border(analysis: Analysis) -> Points | None`: the outline of the leaf, or of both leaves of a
spread, on a scan that may lie at any angle. None leaves the page alone.
"""
from ..methods import Methods, Takes

METHODS = Methods(__name__, "find_border", ("auto",), unusual={"auto": Takes.ANALYSIS})
