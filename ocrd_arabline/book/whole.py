"""The pass over a book: numbers first, then roles, then what depends on both."""
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ..geometry.records import Page
from .boxes import FOOTNOTES, Box
from .changes import Changes, apply
from .flow import continuations, runs_into, with_run_overs
from .numbering import DOUBT, Number, number_leaves, parse_first_number
from .outline import Section, headings, sections
from .roles import with_roles
from .sketches import Leaf, Reading, Sketch, sketch


@dataclass(frozen=True)
class Book:
    """What the pages show together. All lists but the outline have an entry for each page."""

    labels: list[str | None]
    doubts: list[tuple[str, ...]]
    """Where leaves are missing, doubled or misplaced."""
    changes: list[Changes | None]
    """None for a page that stays as it is."""
    outline: list[Section]


def bind(pages: Sequence[Page], first_numbers: Mapping[int, str] | None = None,
         right_to_left: bool = True) -> list[Page]:
    """The pages of a book, in order, with their labels, roles, heading levels and continuations.

    `first_numbers` gives the number of a page by its index, such as `{4: "1"}`; the following are counted on.
    """
    book = work_out([sketch(page) for page in pages], first_numbers=first_numbers, right_to_left=right_to_left)
    return [apply(page, changes) for page, changes in zip(pages, book.changes, strict=True)]


def work_out(sketches: Sequence[Sketch | None], given: Sequence[str | None] = (),
             first_numbers: Mapping[int, str] | None = None, right_to_left: bool = True) -> Book:
    """From the pages in order, with None for one that failed. `given` are the labels by the source or by people."""
    given = [label if label and label.strip("- ") else None for label in given] or [None] * len(sketches)
    leaves, pages, spans = _leaves(sketches, given, right_to_left)
    if wrong := [index for index in first_numbers or {} if not 0 <= index < len(sketches)]:
        raise ValueError(f"a first number is given for page {wrong[0]}, counted from 0, of {len(sketches)}")
    starts = {spans[index][0]: parse_first_number(str(text)) for index, text in (first_numbers or {}).items()}
    numbers, doubts = number_leaves(leaves, starts)
    leaves = with_run_overs(with_roles(leaves, numbers, right_to_left), numbers, right_to_left)
    continued = continuations(leaves, numbers, right_to_left)
    found = headings(leaves)
    levels: list[dict[int, int]] = [{} for _ in leaves]
    for heading in found:
        levels[heading.leaf][heading.line] = heading.level
    # A source that labels most pages has left the others without on purpose.
    counted = min(starts, default=len(leaves)) if 2 * sum(map(bool, given)) > len(given) else 0
    book = Book([], [], [], sections(found, pages))
    for page, label, span in zip(sketches, given, spans, strict=True):
        own = _label([numbers[place] for place in span]) if span[0] >= counted else None
        overridden = span[0] in starts or (counted and span[0] >= counted)
        book.labels.append(own if overridden else label or own)
        book.doubts.append(tuple(doubts[place] for place in span if place in doubts))
        book.changes.append(None if page is None else _changes(
            page, [leaves[place] for place in span], book.labels[-1], book.doubts[-1],
            set().union(*(continued[place] for place in span)),
            {line: level for place in span for line, level in levels[place].items()}, right_to_left))
    return book


def _leaves(sketches: Sequence[Sketch | None], given: Sequence[str | None],
            right_to_left: bool) -> tuple[list[Leaf], list[int], list[range]]:
    """The leaves in reading order, the index of each one's page, and the places of each page's."""
    leaves: list[Leaf] = []
    pages, spans = [], []
    spreads = 2 * sum(len(page.leaves) > 1 for page in sketches if page) > sum(map(bool, sketches))
    for index, (page, label) in enumerate(zip(sketches, given, strict=True)):
        own = (_as_spread(page) if spreads else list(page.leaves) if page else [Leaf()])[::1 if right_to_left else -1]
        if len(own) == 1 and label and label.isdecimal() and len(label) < 7:
            own = [replace(own[0], readings=tuple(Reading({int(label): 1}, at_top) for at_top in (True, False)))]
        spans.append(range(len(leaves), len(leaves) + len(own)))
        pages += [index] * len(own)
        for leaf in own:
            last = next((other for other in leaves[:-4:-1] if other.main), leaf)
            leaves.append(leaf.in_scale_of(last))
    return leaves, pages, spans


def _as_spread(page: Sketch | None) -> list[Leaf]:
    """In a book of spreads, a wide scan counts as two leaves also where one is blank or the fold was not seen."""
    if page is None:
        return [Leaf(), Leaf()]
    if page.halves is None:
        return list(page.leaves)
    [leaf] = page.leaves
    right, left = page.halves
    leaf = replace(leaf, size=(leaf.size[1] / 2, leaf.size[0]), readings=() if right and left else leaf.readings)
    blank = replace(leaf, boxes=(), readings=(), shapes=())
    return [leaf, blank] if right else [blank, leaf]


def _label(numbers: Sequence[Number | None]) -> str | None:
    return "-".join(str(number) for number in numbers if number) or None


def _changes(page: Sketch, leaves: Sequence[Leaf], label: str | None, doubts: tuple[str, ...], continued: set[int],
             levels: dict[int, int], right_to_left: bool) -> Changes | None:
    if leaves[0].fixed:
        return None
    blocks = leaves[0].blocks
    roles = {box.index: box.role for leaf in leaves for box in leaf.boxes if box.role != blocks[box.region].role}
    joins = {box.index: host.index for leaf in leaves for box in leaf.boxes if box.index in roles
             if (host := _host(leaf, box, right_to_left))}
    doubts = (*(doubt for doubt in page.doubts if not doubt.startswith(DOUBT)), *doubts)
    as_it_is = ({block.first_line for block in blocks if block.continuation},
                {block.first_line: block.level for block in blocks if block.level}, page.label, page.doubts)
    if not roles and (continued, levels, label, doubts) == as_it_is:
        return None
    return Changes(label, doubts, roles, joins, frozenset(continued), levels)


def _host(leaf: Leaf, box: Box, right_to_left: bool) -> Box | None:
    """The line above or below that is of the same paragraph or footnote as one that has become text."""
    others = [other for other in leaf.boxes if other.role == box.role and other.shares_column(box) and other != box]
    nearest = min(others, key=lambda other: abs(other.base - box.base), default=None)
    if nearest is None:
        return None
    above, below = sorted((box, nearest), key=lambda line: line.base)
    return nearest if box.role in FOOTNOTES or runs_into(leaf, above, below, right_to_left) else None
