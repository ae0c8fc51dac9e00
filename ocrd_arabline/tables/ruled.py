"""Places where rules cross, and so may make a table."""
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from ..geometry.records import Points
from .grid import Box
from .picture import Picture
from .pieces import Piece, text_rows

_TOUCH = 0.45  # heights; rules of metal type do not quite meet


def _networks(picture: Picture) -> Iterator[tuple[list[Points], list[Points]]]:
    """The level and the upright rules of each group that hangs together."""
    rules = [*picture.level, *picture.upright]
    if not (picture.level and picture.upright):
        return
    shapes = np.array([shapely.LineString(rule) for rule in rules])
    a, b = shapely.STRtree(shapes).query(shapes, "dwithin", _TOUCH)
    names = np.arange(len(rules))
    while (names[a] != names[b]).any():
        np.minimum.at(names, a, names[b])
    for name in np.unique(names):
        members = np.flatnonzero(names == name)
        yield ([rules[n] for n in members if n < len(picture.level)],
               [rules[n] for n in members if n >= len(picture.level)])


def inside(pieces: Sequence[Piece], box: Box) -> list[Piece]:
    """The pieces whose middles lie in a box."""
    left, top, right, bottom = box
    return [piece for piece in pieces if left < piece.middle < right and top < piece.body < bottom]


def ruled_boxes(picture: Picture, pieces: Sequence[Piece]) -> Iterator[Box]:
    """The box of each network of rules that has a rule down through it.

    A table may hang in the page's frame, so text above and below its columns is left out, but for a single line.
    """
    for level, upright in _networks(picture):
        if not (level and upright):
            continue
        points = np.vstack([*level, *upright])
        (left, top), (right, bottom) = points.min(0), points.max(0)
        walls = sorted((rule[0, 1], rule[-1, 1]) for rule in upright if left + 1 < rule[:, 0].mean() < right - 1)
        stretches: list[list[float]] = []
        for start, stop in walls:
            if stretches and _is_one_line(pieces, (left, stretches[-1][1], right, start)):
                stretches[-1][1] = max(stretches[-1][1], stop)
            else:
                stretches.append([start, stop])
        for start, stop in stretches:
            yield (left, top if _is_one_line(pieces, (left, top, right, start)) else start,
                   right, bottom if _is_one_line(pieces, (left, stop, right, bottom)) else stop)


def _is_one_line(pieces: Sequence[Piece], box: Box) -> bool:
    return box[3] - box[1] < 3 and len(text_rows(inside(pieces, box))) <= 1
