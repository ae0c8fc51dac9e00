"""Runs of rows whose pieces stand under one another, and so may make a table."""
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress, pairwise

import numpy as np

from ..geometry.records import Line, Region
from .borders import Border
from .columns import columns_of, cut_at, gutters
from .grid import Box, box_of
from .picture import Picture
from .pieces import Piece, drop, overlap, text_rows
from .verdict import NUMBER
from .wrapping import Row

_PROSE = 7  # heights; the lines of running text are longer
_FARTHEST = 4.2  # heights from a row to the next
_CLOSING = 1.3  # heights from the text to a rule that closes the table


def prose_of(pieces: Sequence[Piece]) -> set[Piece]:
    """The pieces of paragraphs: long lines with flush ends, and the lines that end them."""
    counts = Counter(piece.line for piece in pieces)
    regions: dict[Region, list[Piece]] = {}
    for piece in pieces:
        if piece.home is not None and not piece.hinted:
            regions.setdefault(piece.home, []).append(piece)
    prose: set[Piece] = set()
    for own in regions.values():
        lines: dict[Line, list[Piece]] = {}
        for piece in own:
            lines.setdefault(piece.line, []).append(piece)
        ends = np.array([(parts[0].left, parts[-1].right) for parts in lines.values()])
        gaps = np.array([max((b.left - a.right for a, b in pairwise(parts)), default=0) for parts in lines.values()])
        full = (np.ptp(ends, axis=1) >= max(_PROSE, 0.85 * np.ptp(ends))) & (gaps < 1.3)
        full &= np.array([counts[line] <= 3 for line in lines])
        if full.sum() >= max(1, 0.45 * len(lines)) and len(lines) > 1:
            ending = np.append(False, full[:-1]) & (np.abs(ends[:, 0] - ends[:, 0].min()) < 1) & (gaps < 1.3)
            prose.update(*compress(lines.values(), full | ending))
    return prose - _titles(pieces)


def _titles(pieces: Sequence[Piece]) -> set[Piece]:
    """The long titles of a contents page: before a number that ends its row, or on the line above those."""
    left, right, y = np.array([(piece.left, piece.right, piece.y) for piece in pieces]).reshape(-1, 3).T
    ends = [n for n in np.flatnonzero(right - left < NUMBER)
            if not ((np.abs(y - y[n]) < 0.6) & (left > right[n])).any()]
    titles: set[Piece] = set()
    for end in ends:
        if sum(abs(left[other] - left[end]) < 1 and abs(y[other] - y[end]) < _FARTHEST for other in ends) < 2:
            continue
        beside = np.flatnonzero((np.abs(y - y[end]) < 0.6) & (right < left[end]))
        if len(beside):
            title = beside[right[beside].argmax()]
            above = (y < y[title] - 0.6) & (y > y[title] - 2) & (np.abs(left - left[title]) < 2)
            titles |= {pieces[n] for n in (title, *np.flatnonzero(above))}
    return titles


def _parted(row: Row, prose: Sequence[Piece]) -> list[Row]:
    """A row in parts, where a column of prose runs between its pieces."""
    parts = [row[:1]]
    for a, b in pairwise(row):
        if b.left - a.right > _PROSE and any(a.right < line.left and line.right < b.left and abs(line.y - a.y) < 1.5
                                             for line in prose):
            parts.append([])
        parts[-1].append(b)
    return parts


def _follows(run: list[Row], row: Row, prose: Sequence[Piece]) -> bool:
    last = run[-1]
    left, _, right, _ = box_of(piece for earlier in run[-4:] for piece in earlier)
    if drop(last, row) > _FARTHEST:
        return False
    if (row[0].left > right or row[-1].right < left) and drop(last, row) > 1:
        return False
    left, right = max(left, row[0].left), min(right, row[-1].right)
    return not any(last[0].y < line.y < row[0].y and line.left < right and line.right > left for line in prose)


def _runs(pieces: Sequence[Piece], prose: Sequence[Piece]) -> list[list[Row]]:
    """Rows that follow one another with no prose between them."""
    runs: list[list[Row]] = []
    for row in (part for whole in text_rows(pieces) for part in _parted(whole, prose)):
        run = next((run for run in reversed(runs) if _follows(run, row, prose)), None)
        if run is None:
            runs.append([row])
        else:
            run.append(row)
    return runs


def _crosses(row: Row, borders: Sequence[Border]) -> int:
    """How many borders a row writes over."""
    return sum(len(columns_of(part, borders)) - 1 for piece in row for part in cut_at(piece, borders))


def _clash(upper: Sequence[Row], lower: Sequence[Row]) -> bool:
    """Whether two stacks of rows have other columns."""
    above, below = ([row for row in rows if len(row) > 1] for rows in (upper, lower))
    if not (above and below):
        return True
    borders = [[Border.straight(x) for x in gutters(rows)] for rows in (above, below)]
    crossed = [np.mean([_crosses(row, own) > 0 for row in rows])
               for rows, own in zip((below, above), borders, strict=True)]
    one_hint = above[-1][0].hinted and above[-1][0].home is below[0][0].home
    other_count = min(len(above), len(below)) > 1 and len(borders[0]) != len(borders[1])
    return float(min(crossed)) > 0.4 or (other_count and not one_hint)


def _blocks(run: list[Row]) -> list[list[Row]]:
    """A run in parts, at wide spaces and at headings, unless the same columns go on after a single one."""
    drops = [drop(*pair) for pair in pairwise(run)]
    usual = float(np.percentile(drops, 70)) if drops else 0
    parts, between = [[run[0]]], []
    for index, (row, down) in enumerate(zip(run[1:], drops, strict=True), 1):
        if down > 1.7 * usual or _is_heading(run, index) or _is_heading(run, index - 1):
            parts.append([])
        parts[-1].append(row)
    blocks = parts[:1]
    for part in parts[1:]:
        if all(len(row) == 1 for row in part):
            between += part
            continue
        first = (between or part)[0]
        if len(between) <= 1 and drop(blocks[-1][-1], first) < 2.3 * usual and not _clash(blocks[-1], part):
            blocks[-1] += between + part
        else:
            blocks.append(part)
        between = []
    return blocks


def _is_heading(run: Sequence[Row], index: int) -> bool:
    """Whether a row is one piece that lies across the gaps of the rows near it."""
    if len(run[index]) > 1:
        return False
    near = [row for row in run[max(0, index - 3):index + 4] if len(row) > 1]
    crossed = sum(sum(overlap(run[index][0], piece) > 0.3 for piece in row) > 1 for row in near)
    return 2 * crossed >= len(near)


def _trimmed(rows: list[Row]) -> list[Row]:
    """A block without the rows at its ends that are no part of it, such as a title or a running head."""
    core = [row for row in rows if len(row) > 1]
    if len(core) < 2:
        return []
    borders = [Border.straight(x) for x in gutters(core)]
    drops = [drop(*pair) for pair in pairwise(rows)]
    usual, tight = float(np.percentile(drops, 70)), min(down for down in [*drops, 9] if down > 0.72)

    def is_foreign(row: Row, inner: Row, down: float, last: bool) -> bool:
        if all(piece.aside for piece in row) and len(row) < 3 and not all(piece.aside for piece in inner):
            numbered = not last and any(piece.home is not None and piece.home.kind == "page-number" for piece in row)
            return down > 1.15 * usual or len(row) < len(borders) + 1 or numbered
        if len(row) > 1:
            return down > 1.5 * usual and _crosses(row, borders) > 0
        if down < 0.72:
            return False
        under = any(overlap(row[0], piece) > 0.5 * min(piece.width, row[0].width) for piece in inner)
        return _crosses(row, borders) > 0 or not under or down > 1.12 * (usual if last else tight) or (
            not last and row[0].home is not None and row[0].home.kind in ("heading", "caption"))

    while len(rows) > 1 and is_foreign(rows[0], rows[1], drop(*rows[:2]), False):
        rows = rows[1:]
    while len(rows) > 1 and is_foreign(rows[-1], rows[-2], drop(*rows[-2:]), True):
        rows = rows[:-1]
    return rows if sum(len(row) > 1 for row in rows) >= 2 else []


def aligned_blocks(pieces: Sequence[Piece]) -> Iterator[list[Piece]]:
    """The pieces of each block that has two rows or more with several pieces."""
    prose = prose_of(pieces)
    free = [piece for piece in pieces if piece not in prose and piece.upright]
    for run in _runs(free, list(prose)):
        if sum(len(row) > 1 for row in run) >= 2:
            for block in _blocks(run):
                if rows := _trimmed(block):
                    yield [piece for row in rows for piece in row]


def ruled_round(box: Box, picture: Picture) -> Box:
    """A block's box, out to the rules that close it above and below, and to their ends."""
    left, top, right, bottom = box
    for rule in picture.level:
        (start, _), (stop, _), y = rule[0], rule[-1], rule[:, 1].mean()
        across = min(stop, box[2]) - max(start, box[0]) > 0.8 * (box[2] - box[0])
        if across and box[1] - _CLOSING < y < box[3] + _CLOSING and stop - start < 1.6 * (box[2] - box[0]):
            left, top, right, bottom = min(left, start), min(top, y), max(right, stop), max(bottom, y)
    return left, top, right, bottom
