"""A table's cells row by row, as the writers want them."""
from ..geometry.records import Cell, Region

_LARGEST = 1_000_000  # places; a grid beyond this comes from a slip in a file's indices


def has_grid(table: Region) -> bool:
    """Whether every cell has a place of its own, and the cells hold all the table's lines."""
    places = [cell.cell for cell in table.cells if cell.cell]
    if not places or len(places) < len(table.cells):
        return False
    if sum(len(cell.lines) for cell in table.cells) != len(table.lines):
        return False
    if any(min(place.row, place.column) < 0 or min(place.row_span, place.column_span) < 1 for place in places):
        return False
    height, width = _extent(places)
    if height * width > _LARGEST:
        return False
    covered = [spot for place in places for spot in spots(place)]
    return len(covered) == len(set(covered))


def spots(place: Cell) -> list[tuple[int, int]]:
    """The (row, column) of each place that a cell covers."""
    return [(row, column) for row in range(place.row, place.row + place.row_span)
            for column in range(place.column, place.column + place.column_span)]


def _extent(places: list[Cell]) -> tuple[int, int]:
    return (max(place.row + place.row_span for place in places),
            max(place.column + place.column_span for place in places))


def matrix_of(table: Region) -> list[list[Region | None]]:
    """Rows of equal length, in reading order, for a table that `has_grid`.

    A cell stands at its first place, with None at the others that it spans. A place that no cell covers gets an
    empty one, since other tools leave empty cells out. Some count from 1, so the grid starts at its first cell.
    """
    placed = {(cell.cell.row, cell.cell.column): cell for cell in table.cells if cell.cell}
    places = [cell.cell for cell in table.cells if cell.cell]
    covered = {spot for place in places for spot in spots(place)}
    height, width = _extent(places)
    top, first = min(place.row for place in places), min(place.column for place in places)

    def at(row: int, column: int) -> Region | None:
        if (row, column) in covered:
            return placed.get((row, column))
        return Region(table.polygon[:0], (), cell=Cell(row, column))

    return [[at(row, column) for column in range(first, width)] for row in range(top, height)]


def text_of(cell: Region | None) -> str:
    """A cell's lines on one row."""
    return " ".join(line.text for line in cell.lines if line.text) if cell else ""
