"""Tables, contents pages, lists and pages in two scripts, each with its true regions."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ocrd_arabline.geometry import polygons
from ocrd_arabline.geometry.records import Cell, Region
from ocrd_arabline.tables.script import ARABIC, LATIN

from .press import INK, PAPER, Press, Print, number, region, stacked

RULINGS = ("full", "rows", "columns", "head", "none", "shaded")
_MARGIN = 2.5  # alefs, as are all lengths here


@dataclass(frozen=True)
class Style:
    """`columns` names what each holds: a `number`, a `word`, a `name` of up to three words, or `text` that wraps."""

    columns: tuple[str, ...] = ("name", "word", "number")
    rows: int = 6
    ruling: str = "full"
    empty: float = 0
    """The share of the cells that are empty, outside the first row and column."""
    spans: tuple[Cell, ...] = ()
    centred: bool = False
    middle: bool = False
    """Whether a cell's lines stand in the middle of its height."""
    leading: float = 2.0
    space: float = 0.8
    """Between rows, beyond the leading."""
    padding: float = 1.2
    pen: int = 2


def _texts(press: Press, style: Style) -> dict[Cell, list[str]]:
    random, taken, cells = press.random, set(), {}
    spans = {(cell.row, cell.column): cell for cell in style.spans}
    for row, column in np.ndindex(style.rows, len(style.columns)):
        if (row, column) in taken:
            continue
        cell = spans.get((row, column), Cell(row, column))
        taken |= {(row + down, column + along) for down, along in np.ndindex(cell.row_span, cell.column_span)}
        kind = "span" if cell.column_span > 1 else style.columns[column] if row else "word"
        count = {"name": int(random.integers(1, 4)), "text": int(random.integers(2, 11)), "span": 3}.get(kind, 1)
        text = number(int(10 ** random.uniform(0.3, 4))) if kind == "number" else press.words(count)
        is_empty = row and column and cell not in style.spans and random.random() < style.empty
        cells[cell] = [] if is_empty else list(press.wrapped(text, 13 * press.alef))
    return cells


def _edges(press: Press, style: Style, cells: dict[Cell, list[str]]) -> tuple[np.ndarray, np.ndarray]:
    """The x of the borders from the right, and the y of those from the top."""
    widths, heights = np.full(len(style.columns), press.alef, float), np.ones(style.rows)
    for cell, lines in sorted(cells.items(), key=lambda item: item[0].column_span):
        own = np.s_[cell.column:cell.column + cell.column_span]
        widths[own] += max(0, max(map(press.width, lines), default=0) - widths[own].sum()) / cell.column_span
        heights[cell.row] = max(heights[cell.row], len(lines))
    xs = np.append(0, np.cumsum(widths + 2 * style.padding * press.alef))
    ys = np.append(0, np.cumsum(heights * style.leading + style.space)) * press.alef
    return xs[-1] - xs + _MARGIN * press.alef, ys + 1.5 * press.alef


def _rule(press: Press, style: Style, cell: Cell, box: tuple[float, float, float, float]) -> None:
    left, top, right, bottom = box
    sides = []
    if style.ruling in ("full", "rows") or (style.ruling in ("head", "columns") and cell.row == 0):
        sides += [(left, top, right, top), (left, bottom, right, bottom)]
    if style.ruling == "head" and cell.row + cell.row_span == style.rows:
        sides.append((left, bottom, right, bottom))
    if style.ruling in ("full", "columns"):
        sides += [(left, top, left, bottom), (right, top, right, bottom)]
    if style.ruling == "shaded" and cell.row % 2 == 0:
        press.draw.rectangle(box, PAPER - 35)
    for side in sides:
        press.draw.line(side, INK, style.pen)


def table(press: Press, style: Style) -> Print:
    """A table alone."""
    texts = _texts(press, style)
    xs, ys = _edges(press, style, texts)
    press.start(xs[0] + _MARGIN * press.alef, ys[-1] + 2 * press.alef)
    cells, leading = [], style.leading * press.alef
    for cell, own in texts.items():
        right, left = xs[cell.column], xs[cell.column + cell.column_span]
        top, bottom = ys[cell.row], ys[cell.row + cell.row_span]
        _rule(press, style, cell, (left, top, right, bottom))
        centred = style.centred or cell.column_span > 1
        x = (left + right) / 2 if centred else right - style.padding * press.alef
        first = (top + bottom - len(own) * leading) / 2 if style.middle else top + style.space * press.alef / 2
        lines = tuple(press.write(text, x, first + (n + 0.5) * leading + 0.28 * press.alef, "m" if centred else "r")
                      for n, text in enumerate(own))
        cells.append(Region(polygons.rectangle(left, top, right, bottom), lines, cell=cell))
    return press.finish([_table(cells)])


def _table(cells: list[Region]) -> Region:
    return Region(polygons.hull(cell.polygon for cell in cells), (), category="table").with_cells(cells)


def prose(press: Press, width: float = 40, words: int = 32) -> Print:
    """One paragraph."""
    texts = list(press.wrapped(press.words(words), (width - 2) * press.alef))
    press.start((width + 2 * _MARGIN) * press.alef, (2.2 * len(texts) + 4) * press.alef)
    lines = [press.write(text, (width + _MARGIN - 2 * (n == 0)) * press.alef, (2.5 + 2.2 * n) * press.alef)
             for n, text in enumerate(texts)]
    return press.finish([region(lines, script=ARABIC)])


def contents(press: Press, rows: int = 8, leaders: str = ". ") -> Print:
    """Titles with their page numbers, and between them `leaders`, if any."""
    alef, cells = press.alef, []
    press.start(40 * alef, (2.6 * rows + 5) * alef)
    for row in range(rows):
        y = (3 + 2.6 * row) * alef
        title = press.write(press.words(press.random.integers(2, 6)), 37.5 * alef, y)
        page = press.write(number(5 + 19 * row), 5.5 * alef, y)
        if leaders:
            room = title.polygon[:, 0].min() - 6.7 * alef
            press.write(leaders * int(room / press.width(leaders)), 6.4 * alef, y, "l")
        cells += [region([title], cell=Cell(row, 0)), region([page], cell=Cell(row, 1))]
    return press.finish([_table(cells)])


def listed(press: Press, items: int = 5, columns: int = 2, bullet: str = "") -> Print:
    """So many items in each column. An item's first line is its number, or the `bullet`."""
    alef = press.alef
    regions: list[Region] = []
    press.start((26 * columns + 3) * alef, (7.5 * items + 5) * alef)
    for column in range(columns):
        right, y = 26 * (columns - column) * alef, 3 * alef
        for _ in range(items):
            lines = [press.write(bullet or f"{number(len(regions) + 1)}.", right, y)]
            for text in list(press.wrapped(press.words(press.random.integers(4, 13)), 19 * alef))[:3]:
                lines.append(press.write(text, right - 3.4 * alef, y))
                y += 2.2 * alef
            regions.append(region(lines, script=ARABIC))
            y += 0.4 * alef
    return press.finish(regions)


def verse(press: Press, rows: int = 6, ruled: bool = False) -> Print:
    """Verses in two halves, which may stand in a frame with a double rule down its middle."""
    alef, lines = press.alef, []
    press.start(44 * alef, (2.6 * rows + 6) * alef)
    for row, x in ((row, x) for row in range(rows) for x in (32, 12)):
        text = next(press.wrapped(press.words(12), 16 * alef))
        lines.append(press.write(text, x * alef, (3.5 + 2.6 * row) * alef, "m"))
    for left in (3, 23) if ruled else ():
        press.draw.rectangle(np.multiply([left, 1, left + 18, 2.6 * rows + 2.5], alef).tolist(), None, INK, 2)
    return press.finish([region(lines, structure="verse", script=ARABIC)])


def parallel(press: Press, paragraphs: int = 3) -> Print:
    """Arabic on the right and English on the left, with a blank line between paragraphs."""
    alef, regions = press.alef, []
    press.start(60 * alef, (14 * paragraphs + 5) * alef)
    for script, name, x, anchor in (("arabic", ARABIC, 57.5, "r"), ("english", LATIN, 2.5, "l")):
        y = 3.0
        for _ in range(paragraphs):
            texts = list(press.wrapped(press.words(press.random.integers(14, 22), script), 26 * alef))[:5]
            lines = [press.write(text, x * alef, (y + 2.1 * n) * alef, anchor) for n, text in enumerate(texts)]
            regions.append(region(lines, script=name, right_to_left=name == ARABIC))
            y += 2.1 * (len(texts) + 1)
    return press.finish(regions)


def dictionary(press: Press, entries: int = 4) -> Print:
    """Entries of an Arabic line and an English explanation, whose lines after the first are indented."""
    alef, regions, y = press.alef, [], 3.0
    press.start(36 * alef, (11 * entries + 5) * alef)
    for _ in range(entries):
        regions.append(region([press.write(press.words(5), 33.5 * alef, y * alef)], script=ARABIC, right_to_left=True))
        texts = list(press.wrapped(press.words(press.random.integers(14, 22), "english"), 29 * alef))[:4]
        regions.append(region([press.write(text, (4.5 if n else 2.5) * alef, (y + 2.1 * (n + 1)) * alef, "l")
                               for n, text in enumerate(texts)], script=LATIN, right_to_left=False))
        y += 2.1 * (len(texts) + 1)
    return press.finish(regions)


def random_style(random: np.random.Generator) -> Style:
    """Any table that a reader could tell the grid of."""
    count, rows, ruling = random.integers(2, 7), int(random.integers(4, 13)), str(random.choice(RULINGS))
    columns = [str(kind) for kind in random.choice(["number", "word", "name"], count)]
    if random.random() < 0.4:
        columns[random.integers(1, count)] = "text"
    if count == 2 and ruling in ("none", "head", "columns"):
        columns[:] = "name", "number"  # two unruled columns of words may as well be a list, or verse
    spans = []
    if count > 2 and ruling == "full" and random.random() < 0.5:
        spans += [Cell(0, int(random.integers(1, count - 1)), 1, 2), Cell(int(random.integers(1, rows - 1)), 0, 2)]
    ruled = ruling in ("full", "columns")
    return Style(tuple(columns), rows, ruling, random.choice([0, 0.1, 0.2]) * (count > 2), tuple(spans),
                 centred=random.random() < 0.5, middle=random.random() < 0.4, leading=random.uniform(1.9, 2.3),
                 space=random.uniform(0.5, 1.4), padding=random.uniform(*((0.5, 1.5) if ruled else (1, 2.5))),
                 pen=int(random.integers(1, 4)))


def table_page(font: Path, seed: int) -> tuple[Print, Print, Style]:
    """A worn page with a table of a random style; the same with the table level and upright; and the style.

    Most have prose above and below, half are skewed by up to 4 degrees, and one in ten has the table on its side.
    """
    random = np.random.default_rng(seed)
    press, style = Press(font, random.uniform(15, 24), seed), random_style(random)
    alone = table(press, style)
    width = max(36, alone.gray.shape[1] / press.alef - 2 * _MARGIN)
    above, below = ([prose(press, width)] if random.random() < 0.7 else [] for _ in range(2))
    level = stacked([*above, alone, *below])
    page = stacked([prose(press, width, 70), alone.turned(-90)]) if random.random() < 0.1 else level
    page = page.turned(random.uniform(-4, 4) * (random.random() < 0.5))
    return page.worn(seed), level.worn(seed), style
