"""Which rows of text make one row of a table, where no rule says so."""
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from .pieces import Piece, drop

Row = list[Piece]
_STAGGERED = 0.72  # heights; lines that are closer do not lie above one another, but beside
_JUMP = 1.13  # the least ratio of the space between rows to that between the lines of a cell
_SHORTEST_WRAP = 2.4  # heights; narrower columns hold a word or a number
_WORD = 2.2  # heights


class Wrapping:
    """Judges the text rows of one table. `places` has each piece's columns."""

    def __init__(self, places: Mapping[Piece, range], count: int, leaders: np.ndarray) -> None:
        self._places, self._count, self._leaders = places, count, leaders
        self._widths = np.zeros(count)
        for piece, place in places.items():
            if len(place) == 1:
                self._widths[place[0]] = max(self._widths[place[0]], piece.width)
        self.guessed = 0
        """How many rows were joined or parted on weak evidence."""

    def _cells(self, row: Row) -> dict[int, Piece]:
        """The last piece in each column."""
        return {column: piece for piece in row for column in self._places[piece]}

    def _wraps(self, upper: Row, lower: Row) -> list[bool]:
        """For each column that both have: whether the lower line's first word had no room in the upper one."""
        above, below = self._cells(upper), self._cells(lower)
        return [self._places[above[column]] == self._places[piece] and self._widths[column] >= _SHORTEST_WRAP
                and above[column].width + min(piece.width, _WORD) + 0.3 > self._widths[column]
                for column, piece in below.items() if column in above]

    def is_many(self, rows: Sequence[Row], is_head: bool) -> bool:
        """Whether the text between two rules is several rows, because short entries stand under one another."""
        full = [row for row in rows if len(self._cells(row)) >= max(2, 0.6 * self._count)]
        wraps = [self._wraps(upper, lower) for upper, lower in pairwise(full)]
        if len(wraps) == 1:  # headings often have two short lines
            return not is_head and 2 * sum(wraps[0]) < len(wraps[0])
        return bool(wraps) and sum(map(all, wraps)) <= 0.25 * len(wraps)

    def _may_join(self, record: Row, row: Row) -> bool:
        wraps = self._wraps(record, row)
        return all(wraps) or 2 * len(wraps) <= self._count - (self._count == 2) and len(self._cells(row)) == len(wraps)

    def _by_spacing(self, rows: Sequence[Row], drops: Sequence[float], tight: float) -> tuple[list[Row], int]:
        """The records if lines closer than `tight` belong together, and how often the cells refuse that."""
        records, refused = [list(rows[0])], 0
        for row, down in zip(rows[1:], drops, strict=True):
            if down < tight and self._may_join(records[-1], row):
                records[-1] += row
            else:
                refused += down < tight
                records.append(list(row))
        return records, refused

    def _fill(self, records: Sequence[Row]) -> float:
        return sum(len(self._cells(record)) for record in records) / len(records) / self._count

    def leading(self, bands: Sequence[Sequence[Row]]) -> float:
        """The distance below which lines are of one cell; 0 if the spacing does not tell."""
        drops = [[drop(*pair) for pair in pairwise(rows)] for rows in bands]
        sizes = sorted(down for own in drops for down in own if down >= _STAGGERED)
        jumps = [(a + b) / 2 for a, b in pairwise([_STAGGERED / _JUMP, *sizes]) if b > _JUMP * a]

        def merit(tight: float) -> float:
            tried = [self._by_spacing(rows, own, tight) for rows, own in zip(bands, drops, strict=True)]
            records = [record for some, _ in tried for record in some]
            close = sum(down < tight for own in drops for down in own)
            refused = sum(count for _, count in tried)
            return self._fill(records) if refused <= 0.25 * close and len(records) > 2 else 0

        best, most = 0.0, merit(_STAGGERED) + 0.01
        for tight in jumps:
            if (value := merit(tight)) > most:
                best, most = tight, value + 0.01
        return best

    def records(self, rows: Sequence[Row], leading: float) -> list[Row]:
        """The pieces of each of the table's rows."""
        records, _ = self._by_spacing(rows, [drop(*pair) for pair in pairwise(rows)], max(leading, _STAGGERED))
        if leading > _STAGGERED * _JUMP:
            return records
        joined = records[:1]
        for record, following in zip(records[1:], [*records[2:], []], strict=False):
            if self._goes_on(joined[-1], record, following):
                joined[-1] = joined[-1] + record
            else:
                joined.append(record)
        return joined

    def _is_full(self, piece: Piece) -> bool:
        width = self._widths[self._places[piece][0]]
        return len(self._places[piece]) == 1 and width >= 1.4 * _SHORTEST_WRAP and piece.width >= 0.6 * width

    def _goes_on(self, record: Row, row: Row, following: Row) -> bool:
        """Evenly spaced lines: a row goes on from the one above if it has only what may have run over from there."""
        above, below = self._cells(record), self._cells(row)
        shared = [column for column in below if column in above]
        if not (shared and all(self._wraps(record, row)) and all(self._is_full(above[column]) for column in shared)):
            return False
        if len(shared) < len(below):  # a long title, whose number stands beside its last line
            is_numbered = below.keys() - above.keys() == {self._count - 1}
            return is_numbered and self._count <= 3 and (len(above) == 1 or 0 not in below)
        if len(below) == len(above):
            self.guessed += len(above) > 1  # every cell may as well have run over
            return len(above) == 1 < self._count and self._is_full(row[-1])
        if 0 not in below:
            return True
        if self._count == 2 and (self._is_led(record) or (self._is_full(row[-1]) and following)):
            return False
        self.guessed += 1
        return 2 * len(below) <= self._count

    def _is_led(self, record: Row) -> bool:
        """Whether a title has ended, since dots follow it."""
        return bool((np.abs(self._leaders[:, 2] - record[-1].y) < 0.5).any())
