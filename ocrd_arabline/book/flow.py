"""Find the paragraphs and footnotes that go on from the column or page before."""
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, takewhile

import numpy as np

from .boxes import FOOTNOTES, MAIN, PROSE, VERSE, Box
from .numbering import Number
from .sketches import Leaf, neighbours

# All in pitches.
_INDENT = 0.35  # less is the unevenness of a margin
_SHORT = 0.8  # a justified line that stops so far before the margin ends its paragraph
_SUNK = 3.0  # text that starts so much lower than on other leaves opens a chapter
_NEAREST = 10  # lines from which a margin is taken; further away, a photograph's margins drift
_PLATES = 4  # leaves without text that a paragraph may pass over


@dataclass(frozen=True)
class _Row:
    """How a row of prose stands between its margins, in pitches."""

    indent: float
    shortfall: float
    width: float


def paragraphs(leaf: Leaf) -> list[list[Box]]:
    """The leaf's main text, part by part."""
    return [list(boxes) for _, boxes in groupby(leaf.main, lambda box: (box.region, box.role))]


def _starts_right(leaf: Leaf, box: Box, right_to_left: bool) -> bool:
    own = leaf.blocks[box.region].right_to_left
    return right_to_left if own is None else own


def row_of(leaf: Leaf, box: Box, right_to_left: bool) -> _Row:
    """Measure the row of a line, which may have been found in pieces."""
    pieces = [other for other in leaf.main if other.region == box.region and other.is_beside(box)] or [box]
    box = replace(box, left=min(piece.left for piece in pieces), right=max(piece.right for piece in pieces))
    column = [other for other in leaf.main if other.role == PROSE and other.shares_column(box)] or [box]
    widest = float(np.percentile([other.width for other in column], 85))
    # Short lines say nothing of the far margin, and are often set in from the near one.
    long = [other for other in column if other.width > 0.8 * widest and other.index != box.index] or column
    near = sorted(long, key=lambda other: abs(other.base - box.base))[:_NEAREST]
    left = float(np.percentile([other.left for other in near], 30))
    right = float(np.percentile([other.right for other in near], 70))
    insets = (right - box.right) / leaf.pitch, (box.left - left) / leaf.pitch
    indent, shortfall = insets if _starts_right(leaf, box, right_to_left) else insets[::-1]
    return _Row(indent, shortfall, box.width / leaf.pitch)


@dataclass(frozen=True)
class _Style:
    """How the paragraphs of some leaves are set, in pitches."""

    indent: float
    """That of a first line; 0 if paragraphs are not indented."""
    ragged: float
    """How far lines inside a paragraph fall short."""
    measure: float
    """The width of a full line."""


@dataclass(frozen=True)
class _Samples:
    indents: list[float]
    raggedness: list[float]
    widths: list[float]


def _samples(leaf: Leaf, right_to_left: bool) -> _Samples:
    samples = _Samples([], [], [])
    for place, boxes in enumerate(paragraphs(leaf)):
        if boxes[0].role != PROSE or len(boxes) < 2:
            continue
        way = 1 if _starts_right(leaf, boxes[0], right_to_left) else -1
        starts, ends = ([(box.right if way == side else box.left) * way / leaf.pitch for box in boxes]
                        for side in (1, -1))
        if place:
            samples.indents.append(starts[1] - starts[0])
        samples.raggedness.extend(abs(one - other) for one, other in zip(ends[:-2], ends[1:-1], strict=True))
        samples.widths.extend(box.width / leaf.pitch for box in boxes[:-1])
    return samples


def _style(samples: Sequence[_Samples]) -> _Style:
    indents = [value for sample in samples for value in sample.indents]
    raggedness = [value for sample in samples for value in sample.raggedness]
    widths = [value for sample in samples for value in sample.widths]
    indented = [indent for indent in indents if _INDENT < indent < 5]
    return _Style(float(np.median(indented)) if len(indented) > 0.5 * len(indents) else 0,
                  float(np.percentile(raggedness, 85)) if raggedness else 0,
                  float(np.median(widths)) if widths else 0)


def _goes_on(last: _Row | None, first: _Row, style: _Style) -> bool:
    """`last` is None if the text before is not at hand."""
    if first.indent > max(_INDENT, 0.5 * style.indent):
        return False
    if last is None:
        return bool(style.indent) or first.shortfall < _SHORT
    # Where paragraphs are indented, the lack of an indent says more than a line's end.
    slack = max(_SHORT, 1.5 * style.ragged) * (2 if style.indent else 1)
    return last.shortfall < slack and last.width > 0.6 * style.measure


def continuations(leaves: Sequence[Leaf], numbers: Sequence[Number | None], right_to_left: bool) -> list[set[int]]:
    """For each leaf, the indices of the lines with which a paragraph or footnote goes on."""
    samples = {id(leaf): _samples(leaf, right_to_left) for leaf in leaves}
    found: list[set[int]] = []
    for place, leaf in enumerate(leaves):
        parts = paragraphs(leaf)
        if not parts:
            found.append(set())
            continue
        near = neighbours(leaves, place)
        style = _style([samples[id(other)] for other in (leaf, *near)])
        lines = {part[0].index for before, part in zip(parts, parts[1:], strict=False)
                 if _opens_column(before, part) and _joins(leaf, before[-1], leaf, part[0], style, right_to_left)}
        previous = _previous(leaves, numbers, place)
        if previous:
            # Numbers that count on show one book, however its pages were cropped.
            is_one_book = bool(numbers[place - 1] and numbers[place]) or previous.is_like(leaf)
            goes_on = is_one_book and _joins(previous, previous.main[-1], leaf, parts[0][0], style, right_to_left)
        else:
            goes_on = _starts_amid(leaf, parts[0][0], numbers[place], style, right_to_left)
        if goes_on and not _is_sunk(leaf, near):
            lines.add(parts[0][0].index)
        found.append(lines | _continued_note(leaf, previous, near))
    return found


def with_run_overs(leaves: Sequence[Leaf], numbers: Sequence[Number | None], right_to_left: bool) -> list[Leaf]:
    """The leaves with those short lines as prose that end a paragraph above a poem, and were taken for part of it."""
    changed = list(leaves)
    for place, leaf in enumerate(leaves):
        poem = list(takewhile(lambda box: box.role == VERSE, leaf.main))
        previous = _previous(leaves, numbers, place)
        if len(poem) < 3 or not leaf.may_change(poem[0]) or not previous:
            continue
        first, last = poem[0], previous.main[-1]
        starts = [box.right if right_to_left else -box.left for box in leaf.main]
        unlike = not 0.85 < first.width / float(np.median([box.width for box in poem[1:]])) < 1.18
        if (unlike and not first.is_beside(poem[1]) and max(starts) - starts[0] < _INDENT * leaf.pitch
                and last.role == PROSE and previous.is_like(leaf) and last.width > 5 * previous.pitch
                and row_of(previous, last, right_to_left).shortfall < _INDENT):
            changed[place] = leaf.retyped({first.index: PROSE})
    return changed


def _previous(leaves: Sequence[Leaf], numbers: Sequence[Number | None], place: int) -> Leaf | None:
    """The leaf with the text before; None at the start, and after a leaf that failed or is missing."""
    for before in range(place - 1, max(-1, place - 2 - _PLATES), -1):
        if not leaves[before].size[0]:
            return None
        if leaves[before].main:
            old, new = numbers[before], numbers[place]
            return None if old and new and not 0 < new.position - old.position <= place - before else leaves[before]
    return None


def _opens_column(before: Sequence[Box], part: Sequence[Box]) -> bool:
    return part[0].base < before[-1].base - part[0].height and not part[0].shares_column(before[-1])


def _joins(previous: Leaf, last: Box, leaf: Leaf, first: Box, style: _Style, right_to_left: bool) -> bool:
    scripts = {previous.blocks[last.region].script, leaf.blocks[first.region].script} - {None}
    if last.role != PROSE or first.role != PROSE or len(scripts) > 1:
        return False
    return _goes_on(row_of(previous, last, right_to_left), row_of(leaf, first, right_to_left), style)


def _starts_amid(leaf: Leaf, first: Box, number: Number | None, style: _Style, right_to_left: bool) -> bool:
    """With no text before, only an indent that is lacking, or a number from the middle of a book, can tell."""
    if first.role != PROSE or (number.shown == 1 if number else not style.indent):
        return False
    return _goes_on(None, row_of(leaf, first, right_to_left), style)


def _is_sunk(leaf: Leaf, near: Sequence[Leaf]) -> bool:
    """Whether the text starts lower than on all other leaves. Under a picture it may go on."""
    if len(near) < 3 or any(block.role in ("image", "graphic", "caption") for block in leaf.blocks):
        return False
    return leaf.main[0].base > max(other.main[0].base for other in near) + _SUNK * leaf.pitch


def _continued_note(leaf: Leaf, previous: Leaf | None, near: Sequence[Leaf]) -> set[int]:
    """A first footnote without a number goes on, if the notes around it have numbers."""
    def notes(of: Leaf) -> list[Box]:
        return [box for box in of.boxes if box.role in FOOTNOTES]

    own, before = notes(leaf), notes(previous) if previous else []
    if not own or not previous or not before or leaf.blocks[own[0].region].number:
        return set()
    numbered = [bool(other.blocks[region].number) for other in (leaf, *near)
                for region in {box.region for box in notes(other)} if other is not leaf or region != own[0].region]
    is_full = before[-1].width > 0.85 * max(box.width for box in previous.boxes if box.role in (*MAIN, *FOOTNOTES))
    return {own[0].index} if is_full and 2 * sum(numbered) >= len(numbered) > 0 else set()


def runs_into(leaf: Leaf, above: Box, below: Box, right_to_left: bool) -> bool:
    """Whether two lines of prose, one under the other, are of one paragraph."""
    return (above.role == below.role == PROSE and 0 < below.base - above.base < 1.3 * leaf.pitch
            and _goes_on(row_of(leaf, above, right_to_left), row_of(leaf, below, right_to_left), _Style(0, 0, 0)))
