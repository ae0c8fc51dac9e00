"""Give headings their levels, from how much they stand out in their book."""
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .boxes import HEADING, Box
from .flow import paragraphs
from .sketches import Leaf

_DEEPEST = 3
# Weights are natural logarithms of a heading's size over that of the text.
_OPENS_LEAF, _CENTRED = 0.2, 0.2
_STEP = 0.3  # between two levels; the tallest letters of one kind of heading vary by less


@dataclass(frozen=True)
class Section:
    """A heading and the pages that it governs, by their indices. Its level is at most one deeper than the last."""

    title: str
    level: int
    first: int
    last: int


@dataclass(frozen=True)
class Heading:
    """`line` is the index of its first line on the page of leaf number `leaf`."""

    leaf: int
    line: int
    title: str
    level: int
    opens_leaf: bool
    follows_heading: bool


def headings(leaves: Sequence[Leaf]) -> list[Heading]:
    """All of a book's in order. The level that a fixed page gives one stays."""
    found = [(place, order, parts) for place, leaf in enumerate(leaves) for parts in [paragraphs(leaf)]
             for order, boxes in enumerate(parts) if boxes[0].role == HEADING]
    if not found:
        return []
    sizes = [float(np.median([_size(box) for box in leaf.main if box.role != HEADING] or [0])) for leaf in leaves]
    usual = float(np.median([size for size in sizes if size] or [1]))
    weights = [_weight(leaves[place], parts[order], order == 0, sizes[place] or usual) for place, order, parts in found]
    bounds = _bounds(sorted(weights), _DEEPEST - 1)
    result = []
    for (place, order, parts), weight in zip(found, weights, strict=True):
        first, leaf = parts[order][0], leaves[place]
        block = leaf.blocks[first.region]
        level = (block.level if leaf.fixed else None) or 1 + sum(weight < bound for bound in bounds)
        follows = order > 0 and parts[order - 1][0].role == HEADING
        result.append(Heading(place, first.index, block.title, level, order == 0, follows))
    return result


def _size(box: Box) -> float:
    """What lies above the baseline counts more, since not every line has a letter that goes below it."""
    return max(1, box.height + box.base - box.top)


def _weight(leaf: Leaf, boxes: Sequence[Box], opens_leaf: bool, text_size: float) -> float:
    column = [box for box in leaf.main if box.shares_column(boxes[0])]
    left, right = min(box.left for box in column), max(box.right for box in column)
    centred = abs(boxes[0].middle - (left + right) / 2) < 0.1 * (right - left)
    return math.log(max(map(_size, boxes)) / text_size) + _OPENS_LEAF * opens_leaf + _CENTRED * centred


def _bounds(weights: Sequence[float], most: int) -> list[float]:
    """Where sorted weights part into levels: at Otsu's threshold, as long as the two sides are far apart."""
    if len(weights) < 2 or not most:
        return []
    counts, sums = np.arange(1, len(weights)), np.cumsum(weights)
    steps = (sums[-1] - sums[:-1]) / counts[::-1] - sums[:-1] / counts
    cut = int(np.argmax(counts * counts[::-1] * steps**2)) + 1
    if steps[cut - 1] < _STEP:
        return []
    upper = _bounds(weights[cut:], most - 1)
    return [*_bounds(weights[:cut], most - 1 - len(upper)), (weights[cut - 1] + weights[cut]) / 2, *upper]


def sections(found: Sequence[Heading], pages: Sequence[int]) -> list[Section]:
    """The outline. `pages` has the index of each leaf's page."""
    titles: list[str] = []
    places: list[list[int]] = []  # depth, first page, last page
    opened: list[tuple[int, int]] = []  # level and index of the sections that have not ended
    for heading in found:
        if heading.follows_heading and heading.level <= opened[-1][0]:  # a title in two parts
            titles[-1] = f"{titles[-1]} {heading.title}".strip()
            continue
        while opened and opened[-1][0] >= heading.level:
            places[opened.pop()[1]][2] = pages[heading.leaf - heading.opens_leaf]
        opened.append((heading.level, len(titles)))
        titles.append(heading.title)
        places.append([len(opened), pages[heading.leaf], pages[-1]])
    return [Section(title, *place) for title, place in zip(titles, places, strict=True)]
