"""Makes paragraphs of lines by their places alone, for text that the layout read the wrong way."""
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..geometry import polygons
from ..geometry.records import Line, Region
from .plane import Plane
from .strips import course_of

_FARTHEST = 2.6  # heights from a line to the next of its column
_SPACED = 1.3  # times the usual distance: a blank line, or half of one
_INDENT = 0.6  # heights
_SHORT = 2.5  # heights; a line that ends so far before the margin had room for another word


def block_of(lines: Sequence[Line], like: Region) -> Region:
    """A region of some lines, and otherwise `like` another."""
    shapes = [polygons.repair(polygons.hull([line.polygon for line in lines[n:n + 2]], 2))
              for n in range(max(1, len(lines) - 1))]
    return replace(like, polygon=polygons.outline(polygons.join(shapes).simplify(1)), lines=tuple(lines))


def places_of(lines: Sequence[Line], plane: Plane) -> np.ndarray:
    """(n, 3): where each line starts and ends along x, and its y."""
    courses = [plane.enter(course_of(line)) for line in lines]
    return np.array([(course[:, 0].min(), course[:, 0].max(), course[:, 1].mean()) for course in courses])


def stacks_of(places: np.ndarray) -> list[list[int]]:
    """Lines under one another, column after column. A line across two columns ends both."""
    stacks: list[list[int]] = []
    open_: list[list[int]] = []
    for index in np.argsort(places[:, 2], kind="stable").tolist():
        left, right, y = places[index]
        over = [stack for stack in open_ if places[stack, 0].min() < right and left < places[stack, 1].max()]
        beside = [stack for stack in over if y - places[stack[-1], 2] < 0.5]
        if len(over) == 1 and not beside:
            over[0].append(index)
        else:
            open_ = [stack for stack in open_ if stack not in over] + [[index]]
            stacks.append(open_[-1])
    ordered = []
    while stacks:
        # Of the stacks with nothing unread above them, the one at the start.
        ready = [stack for stack in stacks if not any(_is_above(places[other], places[stack]) for other in stacks)]
        ordered.append(min(ready or stacks, key=lambda stack: places[stack, 0].min()))
        stacks.remove(ordered[-1])
    return ordered


def _is_above(upper: np.ndarray, lower: np.ndarray) -> bool:
    return bool(upper[-1, 2] < lower[0, 2] - 0.5 and upper[:, 0].min() < lower[:, 1].max()
                and lower[:, 0].min() < upper[:, 1].max())


def openings(places: np.ndarray) -> np.ndarray:
    """Which lines of one column start a paragraph: after a space or a short line, or by their indent."""
    left, right, y = places.T
    drops = np.diff(y)
    if not len(drops):
        return np.ones(1, bool)
    opens = drops > min(_FARTHEST, _SPACED * np.percentile(drops, 25))
    short = right < right.max() - _SHORT
    ragged = (right[~short] < right.max() - 0.5).mean() > 0.2
    ended = right[:-1] < right.max() - (1.8 * _SHORT if ragged else _SHORT / 2)
    indented = left > left.min() + _INDENT
    # In a dictionary the first lines stand out, and so it is the indented ones that end short.
    hanging = indented[1:][~ended].mean() > 0.5 if (~ended).any() else False
    marked = ~indented[1:] if hanging else indented[1:] & ~indented[:-1]
    return np.append(True, opens | ended | marked)


def paragraphs_of(lines: Sequence[Line], plane: Plane, like: Region) -> list[Region]:
    """The paragraphs of some lines, in reading order."""
    places = places_of(lines, plane)
    return [block_of([lines[index] for index in part], like) for stack in stacks_of(places)
            for part in np.split(stack, np.flatnonzero(openings(places[stack]))[1:])]
