"""Page records whose lines are boxes, for the tests of the edits."""
import numpy as np

from ocrd_arabline.geometry.polygons import hull, rectangle
from ocrd_arabline.geometry.records import Line, Page, Region

SPACING = 50


def line(name, row, left=100, right=900, **fields):
    top = 60 + SPACING * row
    return Line(rectangle(left, top, right, top + 40).astype(int),
                np.array([[left + 2, top + 28], [right - 2, top + 28]]).astype(int), id=name, **fields)


def region(kind, *lines, **fields):
    return Region(hull([own.polygon for own in lines], 4).astype(int), lines, kind, id=f"of_{lines[0].id}", **fields)


def page(*regions, **fields):
    return Page((1000, 1000), regions, image="scan.png", **fields)


def outline(record):
    """The page in short: `heading a | paragraph b c`."""
    return " | ".join(" ".join([part.structure or part.kind, *(own.id for own in part.lines)])
                      for whole in record.regions for part in whole.cells or [whole])
