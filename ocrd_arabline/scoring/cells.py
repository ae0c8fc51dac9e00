"""Tables: whether the cells that are neighbours in the truth are found as such."""
from ..geometry.records import Cell, Page
from ..tables.rows import has_grid, spots

Place = tuple[int, Cell]
"""A table's number on its page, and a cell of it."""


def _places(page: Page) -> dict[int, Place]:
    """The cell of each line that is in a grid, by the line's index."""
    places: dict[int, Place] = {}
    first = 0
    for number, region in enumerate(page.regions):
        own = [cell.cell for cell in region.cells for _ in cell.lines if cell.cell] if has_grid(region) else []
        places |= {index: (number, cell) for index, cell in enumerate(own, first)}
        first += len(region.lines)
    return places


def _side(a: Place | None, b: Place | None) -> str | None:
    """Whether b lies `below` a or `beside` it. Columns may be counted from either side."""
    if not (a and b) or a[0] != b[0] or a == b:
        return None
    others = set(spots(b[1]))
    if any((row + 1, column) in others for row, column in spots(a[1])):
        return "below"
    return "beside" if any((row, column + step) in others for row, column in spots(a[1]) for step in (1, -1)) else None


def right_neighbours(truth: Page, found: Page, pairs: dict[int, int]) -> list[bool]:
    """For each two written true cells that share a side, whether their first lines are in cells that do so too."""
    given = _places(found)
    firsts = {place: index for index, place in reversed(_places(truth).items())}
    owners = {(table, spot): (table, cell) for table, cell in firsts for spot in spots(cell)}
    neighbours = {(place, other): side for (table, (row, column)), place in owners.items()
                  for side, spot in (("below", (row + 1, column)), ("beside", (row, column + 1)))
                  if (other := owners.get((table, spot), place)) != place}
    return [_side(*(given.get(pairs.get(firsts[place], -1)) for place in both)) == side
            for both, side in neighbours.items()]
