"""What a layout that knows nothing of tables would make of a rendered page."""
from dataclasses import replace

from ocrd_arabline.geometry.records import Page
from ocrd_arabline.scoring.cells import right_neighbours
from ocrd_arabline.scoring.roles import counterparts
from ocrd_arabline.tables.structure import find_structure
from samples.press import Print, region


def found(printed: Print, regions=None, right_to_left=True) -> Page:
    """The structure of a page. Without `regions`, its true ones are given, with tables as plain paragraphs."""
    regions = regions or [region(true.lines, structure=true.structure) for true in printed.regions]
    regions, doubts = find_structure(printed.sheet(), regions, right_to_left)
    return replace(printed.page, regions=tuple(regions), doubts=tuple(doubts))


def tables(page: Page):
    return [part for part in page.regions if part.category == "table"]


def grid(table):
    """Each cell's place with the texts of its lines."""
    return {cell.cell: [line.text for line in cell.lines] for cell in table.cells}


def texts(page: Page):
    return [[line.text for line in part.lines] for part in page.regions]


def share_of_neighbours(printed: Print, page: Page) -> float:
    right = right_neighbours(printed.page, page, counterparts(printed.page.lines, page.lines))
    return sum(right) / len(right)
