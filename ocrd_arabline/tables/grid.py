"""From the pieces and rules of one table to its rows, columns and cells."""
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..geometry.records import Cell, Points
from .borders import Border, between, borders_of
from .columns import columns_of, cut_at, gutters
from .picture import Picture
from .pieces import Piece, text_rows
from .rows import spots
from .spans import merged
from .wrapping import Row, Wrapping

Box = tuple[float, float, float, float]
"""left, top, right, bottom"""
_ABOVE, _BELOW, _BESIDE = 0.8, 0.45, 0.3  # heights: the room round the text where no rule closes the table


@dataclass(frozen=True, eq=False)
class Grid:
    """The outer borders are among `rows` and `columns`. Every place belongs to one of the `cells`."""

    rows: list[Border]
    columns: list[Border]
    cells: dict[Cell, list[Piece]]
    guessed: int
    """How many of its rows rest on weak evidence."""

    @property
    def pieces(self) -> list[Piece]:
        """All that is written in it."""
        return [piece for own in self.cells.values() for piece in own]

    @property
    def shape(self) -> tuple[int, int]:
        """The number of rows and columns."""
        return len(self.rows) - 1, len(self.columns) - 1

    def corner(self, row: int, column: int) -> tuple[float, float]:
        """Where two borders cross."""
        y = self.rows[row].at(self.columns[column].place)
        return self.columns[column].at(y), y

    def outline(self, cell: Cell) -> Points:
        """Along a cell's borders."""
        top, bottom = cell.row, cell.row + cell.row_span
        columns = range(cell.column, cell.column + cell.column_span + 1)
        return np.array([*(self.corner(top, column) for column in columns),
                         *(self.corner(bottom, column) for column in reversed(columns))])

    def column(self, index: int) -> list[Piece]:
        """The pieces that lie in one column alone."""
        return [piece for cell, own in self.cells.items() if (cell.column, cell.column_span) == (index, 1)
                for piece in own]


def box_of(pieces: Iterable[Piece]) -> Box:
    """The room that some pieces take."""
    lefts, rights, ys = zip(*((piece.left, piece.right, piece.y) for piece in pieces), strict=True)
    return min(lefts) - _BESIDE, min(ys) - _ABOVE, max(rights) + _BESIDE, max(ys) + _BELOW


def _rules_in(rules: Sequence[Points], along: tuple[float, float], across: tuple[float, float]) -> list[Border]:
    """The borders that run through a box for a good way, without the stray strokes."""
    near = [rule for rule in rules if across[0] - 0.4 < rule[:, 1].mean() < across[1] + 0.4
            and min(rule[-1, 0], along[1]) - max(rule[0, 0], along[0]) > 0.8]
    return [border for border in borders_of(near) if border.share(*along) >= 0.3]


def _closed(borders: list[Border], low: float, high: float, inner: Sequence[tuple[float, float]]) -> list[Border]:
    """The borders with one at each end, unless a rule is there. `inner` are points (along, across) in the table."""
    places = [between(borders, *point) for point in inner]
    if min(places) == 0 or borders[0].place > low + 1.5:
        borders = [Border.straight(low), *borders]
    if max(places) == len(borders) - (not borders[0].is_rule) or borders[-1].place < high - 1.5:
        borders = [*borders, Border.straight(high)]
    return borders


def _without_slits(borders: list[Border], inner: Sequence[tuple[float, float]]) -> list[Border]:
    """Two rules with no room for a line between them, and nothing there, are a double rule."""
    used = {between(borders, *point) for point in inner}
    kept = borders[:1]
    for index, border in enumerate(borders[1:], 1):
        if index in used or border.place - kept[-1].place > 0.9:
            kept.append(border)
        elif np.ptp(border.drawn, axis=1).sum() > np.ptp(kept[-1].drawn, axis=1).sum():
            kept[-1] = border
    return kept


def _parting(upper: Row, lower: Row) -> Border:
    """The border between two rows that no rule parts. It bends as they do."""
    def edge(row: Row, pick: slice) -> np.ndarray:
        lines = text_rows(row)
        return np.array([(piece.middle, piece.y) for piece in lines[pick][0]])

    last, first = edge(upper, slice(-1, None)), edge(lower, slice(1))
    xs = np.sort(np.append(last[:, 0], first[:, 0]))
    return Border(np.column_stack([xs, (np.interp(xs, *last.T) + np.interp(xs, *first.T)) / 2 - 0.2]))


def _rows(pieces: Sequence[Piece], rules: list[Border], wrapping: Wrapping) -> tuple[list[Border], dict[Piece, int]]:
    """The borders of all rows, and each piece's row."""
    bands: list[list[Piece]] = [[] for _ in rules[1:]]
    for piece in pieces:
        bands[between(rules[1:-1], piece.middle, piece.body)].append(piece)
    lines = [text_rows(band) for band in bands]
    # With a rule or two, a table has them under its head or over its total, and not after every row.
    few = len(bands) <= 3 and max(map(len, lines)) >= 3 and sum(len(rows) > 2 for rows in lines) == 1
    many = [wrapping.is_many(rows, rows is lines[0]) or len(bands) == 1 or (few and len(rows) > 2 and not _is_one(rows))
            for rows in lines]
    leading = wrapping.leading([rows for rows, split in zip(lines, many, strict=True) if split]) if any(many) else 0
    borders, places = rules[:1], {}
    for band, rows, split, rule in zip(bands, lines, many, rules[1:], strict=True):
        records = wrapping.records(rows, leading) if split else [band]
        for record, border in zip(records, [*(_parting(*pair) for pair in pairwise(records)), rule], strict=True):
            places.update(dict.fromkeys(record, len(borders) - 1))
            borders.append(border)
    return borders, places


def _is_one(rows: Sequence[Row]) -> bool:
    """Whether only one of some lines reaches across the table."""
    longest = max(map(len, rows))
    return sum(len(row) == longest for row in rows) == 1 and len(rows) <= 4


def grid_of(pieces: Sequence[Piece], box: Box, picture: Picture) -> Grid:
    """The grid of the pieces in a box."""
    left, top, right, bottom = box
    down, along = ([(piece.body, piece.middle) for piece in pieces], [(piece.middle, piece.body) for piece in pieces])
    walls = _rules_in([rule[:, ::-1] for rule in picture.upright], (top, bottom), (left, right))
    walls = _closed(_without_slits(walls, down), left, right, down)
    lines = text_rows(pieces)
    found = gutters(lines, walls[1:-1])
    columns = sorted([*walls, *map(Border.straight, found)], key=lambda border: border.place)
    # Under the head, a row with many entries has no room for one that spans.
    pieces = [part for index, line in enumerate(lines) for piece in line
              for part in cut_at(piece, columns[1:-1], may_span=index < 2 or 2 * len(line) < len(columns))]
    places = {piece: columns_of(piece, columns[1:-1]) for piece in pieces}

    rules = _rules_in(picture.level, (left, right), (top, bottom))
    rules = _closed(_without_slits(rules, along), top, bottom, along)
    wrapping = Wrapping(places, len(columns) - 1, picture.leaders)
    rows, row_of = _rows(pieces, rules, wrapping)

    written: dict[Cell, list[Piece]] = {}
    for piece, place in places.items():
        written.setdefault(Cell(row_of[piece], place[0], 1, len(place)), []).append(piece)
    cells: dict[Cell, list[Piece]] = {cell: [] for cell in merged(rows, columns, written)}
    owners = {spot: cell for cell in cells for spot in spots(cell)}
    for cell, own in written.items():
        cells[owners[cell.row, cell.column]] += own
    return Grid(rows, columns, cells, wrapping.guessed)
