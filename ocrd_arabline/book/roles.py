"""Roles from the neighbours: what repeats in place and shape is no text, and what stands where text does is text."""
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .boxes import CATCHWORD, FOOTER, FOOTNOTES, FURNITURE, HEADER, HEADING, MAIN, PAGE_NUMBER, PROSE, Box, outer_row
from .numbering import Number
from .sketches import Leaf, neighbours

_FEWEST = 3  # neighbours; with fewer, a leaf keeps its roles
_SAME_SHAPE = 0.8  # correlation of two lines' ink along their length
_APART = 1.3  # pitches; a line that is further from the next is set apart from it


@dataclass(frozen=True, eq=False)
class _Edge:
    """The top of a leaf, or its foot seen upside down, so that `depth` always grows into the text."""

    leaf: Leaf
    way: int
    row: list[Box]
    """The outermost lines but the number, and then any further heads or footers."""
    text: list[Box]
    """The main text and the footnotes."""
    number: Box | None
    shapes: dict[int, np.ndarray]

    def depth(self, box: Box) -> float:
        return self.way * box.base

    def shift_to(self, other: "_Edge") -> float:
        """What to add to a depth here to get the same place there. Scans wander, and the number goes along."""
        return other.depth(other.number) - self.depth(self.number) if self.number and other.number else 0

    def next_in(self, box: Box) -> Box | None:
        """The line of the text that comes next, going inwards."""
        inner = [other for other in self.text if self.depth(other) > self.depth(box) and not other.is_beside(box)]
        return min(inner, key=self.depth, default=None)

    def span(self) -> tuple[float, float]:
        return min(box.left for box in self.text), max(box.right for box in self.text)


def _edge(leaf: Leaf, way: int) -> _Edge:
    text = [box for box in leaf.boxes if box.role in (*MAIN, *FOOTNOTES)]
    numbers = [box for box in leaf.boxes if box.role == PAGE_NUMBER]
    shapes = {index: _standard(shape) for index, shape in leaf.shapes}
    others = [box for box in leaf.boxes if box.role != PAGE_NUMBER]
    row = outer_row(others, way > 0)
    row += [box for box in others if box.role == (HEADER if way > 0 else FOOTER) and box not in row]
    return _Edge(leaf, way, row, text, numbers[0] if len(numbers) == 1 else None, shapes)


def _standard(shape: str) -> np.ndarray:
    """Smoothed, and scaled so that the product of two is their correlation."""
    ink = np.convolve([int(figure) for figure in shape or "0"], [1, 2, 1], "valid").astype(float)
    ink -= ink.mean()
    return ink / max(float(np.linalg.norm(ink)), 1e-6)


def with_roles(leaves: Sequence[Leaf], numbers: Sequence[Number | None], right_to_left: bool) -> list[Leaf]:
    """The leaves with the roles that their neighbours and their numbers show."""
    leaves = [_with_number(leaf, number) for leaf, number in zip(leaves, numbers, strict=True)]
    edges = {(id(leaf), way): _edge(leaf, way) for leaf in leaves if leaf.main for way in (1, -1)}
    changed = []
    for place, leaf in enumerate(leaves):
        near = neighbours(leaves, place) if leaf.main and not leaf.fixed else []
        roles = {}
        for way in (1, -1) if len(near) >= _FEWEST else ():
            edge, others = edges[id(leaf), way], [edges[id(other), way] for other in near]
            roles.update({box.index: role for box in edge.row if leaf.may_change(box)
                          if (role := _role(box, edge, others, right_to_left))})
        changed.append(leaf.retyped(roles))
    return changed


def _with_number(leaf: Leaf, number: Number | None) -> Leaf:
    """A line that holds the leaf's number is that number, or a head or footer with it."""
    showing = {reading.line: reading for reading in leaf.readings
               if number and reading.values.get(number.shown, 0) > 0.3}
    holders = [box for box in leaf.boxes if box.index in showing]
    if len(holders) != 1 or None in showing or any(box.role == PAGE_NUMBER for box in leaf.boxes):
        return leaf
    [box] = holders
    if box.role in FURNITURE or not leaf.may_change(box):
        return leaf
    if box.width < 3.5 * box.height:
        return leaf.retyped({box.index: PAGE_NUMBER})
    at_top = showing[box.index].at_top
    # A single digit at the end of a line may be a letter, or the number of a section.
    if number and number.shown > 9 and box.role not in FOOTNOTES and box in outer_row(leaf.boxes, at_top):
        return leaf.retyped({box.index: HEADER if at_top else FOOTER})
    return leaf


def _role(box: Box, edge: _Edge, others: Sequence[_Edge], right_to_left: bool) -> str | None:
    """The line's new role, if it gets one."""
    furniture = HEADER if edge.way > 0 else FOOTER
    twins = [twin for other in others if (twin := _twin(box, edge, other))]
    if box.role in (*MAIN, "marginalia"):
        return furniture if _repeats(box, edge, twins, len(others)) or _in_place_of_heads(box, edge, others) else None
    if box.role in (furniture, CATCHWORD) and not any(twin.role not in MAIN for twin in twins):
        return _as_text(box, edge, others, right_to_left)
    return None


def _twin(box: Box, edge: _Edge, other: _Edge) -> Box | None:
    """The line of the same shape in the same place on another leaf."""
    shape = edge.shapes[box.index]
    for candidate in other.row:
        known = other.shapes.get(candidate.index)
        if (known is not None and len(known) == len(shape) and float(shape @ known) > _SAME_SHAPE
                and abs(candidate.width - box.width) < 0.08 * box.width + 0.15 * box.height
                and abs(other.depth(candidate) - edge.depth(box) - edge.shift_to(other)) < 1.5 * edge.leaf.pitch):
            return candidate
    return None


def _gap(box: Box, edge: _Edge) -> float:
    """The distance to the next line of the text, in pitches."""
    inner = edge.next_in(box)
    return (edge.depth(inner) - edge.depth(box)) / edge.leaf.pitch if inner else np.inf


def _repeats(box: Box, edge: _Edge, twins: Sequence[Box], others: int) -> bool:
    if len(twins) < 2:
        return False
    if 2 * sum(twin.role in FURNITURE for twin in twins) >= len(twins):
        return True
    # Heads alternate between left and right pages, so half of the neighbours may have another.
    return len(twins) >= max(3, 0.4 * others) and len(edge.text) > 3


def _in_place_of_heads(box: Box, edge: _Edge, others: Sequence[_Edge]) -> bool:
    """Whether it stands where most leaves have a head, and the text starts below it just where theirs does."""
    inner = edge.next_in(box)
    if edge.way < 0 or inner is None or box.role == "marginalia":
        return False
    votes = 0
    for other in others:
        heads = [head for head in other.row if head.role == HEADER]
        if heads and (start := other.next_in(heads[0])):
            shift, slack = edge.shift_to(other), 0.3 * edge.leaf.pitch
            votes += (abs(heads[0].base - box.base - shift) < slack and abs(start.base - inner.base - shift) < slack
                      and box.height < 1.25 * heads[0].height)
    return votes >= 0.6 * len(others) and (_gap(box, edge) > 1.15 or bool(edge.number and edge.number.is_beside(box)))


def _as_text(box: Box, edge: _Edge, others: Sequence[_Edge], right_to_left: bool) -> str | None:
    """The role of a supposed head, footer or catchword that the neighbours do not bear out."""
    left, right = edge.span()
    pitch = edge.leaf.pitch
    if (edge.number and edge.number.is_beside(box)) or box.right < left + pitch / 2 or box.left > right - pitch / 2:
        return None
    votes: Counter[str] = Counter()
    is_outermost = box.is_beside(edge.row[0])
    for other in others:
        votes["alike"] += any(outer.role == box.role and outer.is_beside(other.row[0]) == is_outermost
                              for outer in other.row)
        start = min(map(other.depth, other.text))
        votes["text"] += start < edge.depth(box) + edge.shift_to(other) + 0.35 * pitch
    lone = votes["alike"] <= 0.2 * len(others)
    amid_text = votes["text"] >= max(2, 0.3 * len(others)) and votes["text"] >= 0.5 * votes["alike"]
    at_margin = (right - box.right if right_to_left else box.left - left) < 1.5 * pitch
    close, inner = _gap(box, edge) < _APART, edge.next_in(box)
    if edge.way < 0:
        # A catchword stands at the far end of its row, and a printer's signature is set apart.
        is_last_line = (lone or amid_text) and close and at_margin and inner is not None
        return inner.role if is_last_line and inner and inner.role in (PROSE, *FOOTNOTES) else None
    if not (amid_text and (lone or close or at_margin)) and not (lone and close):
        return None
    return PROSE if at_margin and (close or box.width > 0.7 * (right - left)) else HEADING
