"""Find the lines that repeat in one place through a book, such as running heads and page numbers."""
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..geometry import placing
from ..geometry.records import Line, Page
from .edits import Role, role_in
from .edits.position import box_of

# In heights of the line that is looked for.
_DOWN = 1.0  # more would reach the next row
_DOWN_COUNTED = 4.0  # where rows are counted, which allows for a leaf that is cropped otherwise on each scan
_ACROSS = 2.5
_WIDER = 1.5  # by which a number grows from one digit to three
_RATIO = 1.8  # heads differ from chapter to chapter, but are well short of a full line
_ROWS = 3  # farther from the top and the foot, the number of rows varies with the text


@dataclass(frozen=True)
class Spot:
    """Where a line stands. Lengths are shares of the leaf's width or height."""

    id: str
    role: Role
    x: float
    y: float
    width: float
    height: float
    aspect: float
    """The leaf's height over its width."""
    rows: tuple[int, int]
    """How many rows stand above it, and how many below."""


def spots_of(page: Page) -> list[Spot]:
    """The place of each line on its upright leaf."""
    held = [(line, region) for region in page.regions for line in region.lines]
    if not held:
        return []
    leaf = box_of([Line(placing.scan_outline(page.size) if page.border is None else page.border)], page)
    size = np.maximum(leaf[2:] - leaf[:2], 1)
    boxes = (np.array([box_of([line], page) for line, _ in held]) - np.tile(leaf[:2], 2)) / np.tile(size, 2)
    centres, sides = (boxes[:, :2] + boxes[:, 2:]) / 2, boxes[:, 2:] - boxes[:, :2]
    order = np.argsort(centres[:, 1])
    rows = np.zeros(len(held), int)
    rows[order[1:]] = np.cumsum(np.diff(centres[order, 1]) > 0.5 * np.median(sides[:, 1]))
    return [Spot(str(line.id), role_in(region), x, y, width, height, size[1] / size[0], (row, rows.max() - row))
            for (line, region), (x, y), (width, height), row in zip(held, centres, sides, rows, strict=True)]


def repeats(samples: Sequence[Spot], spots: Sequence[Spot]) -> list[Spot]:
    """Of another page's lines, the one that stands most like each sample, unless it has that role already."""
    found = {}
    for sample in samples:
        if fitting := list(_fitting(sample, spots)):
            _, spot = min(fitting, key=lambda pair: pair[0])
            found[spot.id] = spot if spot.role != sample.role else None
    return list(filter(None, found.values()))


def _fitting(sample: Spot, spots: Sequence[Spot]) -> Iterator[tuple[float, Spot]]:
    """The lines that are near enough, with their distance. Left and right pages mirror each other."""
    edge, unit = int(sample.y > 0.5), max(sample.height, 1e-6)
    across_unit = unit * sample.aspect
    counted = sample.rows[edge] < _ROWS
    farthest = _DOWN_COUNTED if counted else _DOWN
    for spot in spots:
        if counted and spot.rows[edge] != sample.rows[edge]:
            continue
        down = abs(spot.y - sample.y) / unit
        across = min(abs(spot.x - sample.x), abs(1 - spot.x - sample.x)) - abs(spot.width - sample.width) / 2
        narrow, wide = sorted([spot.width, sample.width])
        if (down < farthest and across < _ACROSS * across_unit and 1 / _RATIO < spot.height / unit < _RATIO
                and wide < max(_RATIO * narrow, narrow + _WIDER * across_unit)):
            yield down + (across + wide - narrow) / across_unit, spot
