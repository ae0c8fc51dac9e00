"""Grids from true lines, so that nothing here depends on the models."""
from dataclasses import replace

import numpy as np
import pytest
import shapely

from ocrd_arabline.geometry import polygons
from ocrd_arabline.geometry.records import Cell, Line
from samples import tables as render
from samples.press import INK, Press, region, stacked
from samples.tables import RULINGS, Style
from tests.tables.support import found, grid, share_of_neighbours, tables, texts

WRAPPED = ("word", "text", "number")


def one_line(lines):
    """As if a whole row had been taken for one line."""
    points = np.vstack([line.baseline for line in lines])
    return Line(polygons.hull(line.polygon for line in lines), points[np.argsort(points[:, 0])][[0, -1]], 1.0)


@pytest.mark.parametrize("middle", [False, True])
@pytest.mark.parametrize("ruling", RULINGS)
def test_wrapped_and_empty_cells_keep_their_places_between_paragraphs(ruling, middle):
    press = Press(alef=14, seed=3)
    table = render.table(press, Style((*WRAPPED, "word"), 6, ruling, empty=0.15, middle=middle))
    true = grid(table.regions[0])
    assert [] in true.values() and max(map(len, true.values())) > 1
    page = found(stacked([render.prose(press), table, render.prose(press)]).turned(3))
    assert [part.category for part in page.regions] == ["text", "table", "text"]
    assert grid(page.regions[1]) == true and not page.doubts
    for cell in page.regions[1].cells:
        assert all(shapely.Polygon(cell.polygon).buffer(1).covers(shapely.Polygon(line.polygon)) for line in cell.lines)


def test_cells_span_where_a_rule_leaves_off():
    table = render.table(Press(alef=14), Style(("word", "number", "name"), 5, spans=(Cell(0, 1, 1, 2), Cell(2, 0, 2))))
    assert grid(*tables(found(table))) == grid(table.regions[0])


def test_a_heading_spans_the_unruled_columns_that_it_lies_across():
    table = render.table(Press(alef=14), Style(("word", "number", "number"), 6, "none", spans=(Cell(0, 1, 1, 2),)))
    assert grid(*tables(found(table))) == grid(table.regions[0])


def test_without_rules_or_spacing_a_cell_goes_on_where_the_first_column_is_empty():
    table = render.table(Press(alef=14, seed=3), Style(WRAPPED, 6, "none", space=0))
    assert grid(*tables(found(table))) == grid(table.regions[0])


def test_rows_that_are_guessed_make_the_page_doubtful():
    table = render.table(Press(alef=14, seed=3), Style(("text", "word", "number"), 6, "none", space=0))
    page = found(table)
    assert len(page.doubts) == 1 and "rows of a table are unsure" in page.doubts[0]
    assert tables(page)[0].confidence < 0.85


@pytest.mark.parametrize("ruling", ["full", "none"])
def test_lines_are_cut_at_the_borders_of_cells(ruling):
    table = render.table(Press(alef=14), Style(rows=5, ruling=ruling, padding=0.5 if ruling == "full" else 1.5))
    cells = table.regions[0].cells
    rows = [one_line([line for cell in cells if cell.cell.row == row for line in cell.lines]) for row in range(5)]
    page = found(table, [region(rows, category="table")])
    assert len(page.lines) == 15 and share_of_neighbours(table, page) == 1
    assert all(line.baseline[0, 0] < line.baseline[-1, 0] for line in page.lines)


def test_a_value_without_a_line_gets_one():
    table = render.table(Press(alef=14), Style(rows=5))
    page = found(table, [region([line for n, line in enumerate(table.page.lines) if n not in (5, 7)])])
    assert len(page.lines) == 15 and share_of_neighbours(table, page) == 1


@pytest.mark.parametrize("turn", [90, -90])
def test_a_table_on_its_side_is_taken_back_from_the_margin(turn):
    press = Press(alef=14)
    printed = stacked([render.prose(press, 50, 90), render.table(press, Style(rows=5)).turned(turn)])
    prose, table = printed.regions
    notes = [region([line], kind="marginalia", orientation=-turn) for line in reversed(table.lines)]
    page = found(printed, [prose, *notes])
    assert len(page.regions) == 2 and grid(page.regions[1]) == grid(table)
    assert page.regions[1].orientation == pytest.approx(-turn, abs=1)


@pytest.mark.parametrize("leaders", ["", ". ", ".", "...    "])
def test_a_contents_page_pairs_titles_and_numbers(leaders):
    printed = render.contents(Press(alef=16), 6, leaders)
    lines = printed.page.lines
    page = found(printed, [region(lines[::2]), region(lines[1::2])])
    assert grid(*tables(page)) == grid(printed.regions[0])


def test_leader_dots_stay_out_of_the_lines():
    printed = render.contents(Press(alef=16), 6)
    lines = printed.page.lines
    page = found(printed, [region([one_line(lines[n:n + 2]) for n in range(0, 12, 2)])])
    for true, line in zip(lines, page.lines, strict=True):
        ends = [(points[:, 0].min(), points[:, 0].max()) for points in (true.polygon, line.polygon)]
        assert ends[1] == pytest.approx(ends[0], abs=6)


@pytest.mark.parametrize("ruled", [False, True])
@pytest.mark.parametrize("called", [{"structure": "verse"}, {"category": "table"}, {}])
def test_verse_is_no_table_whatever_the_layout_calls_it(called, ruled):
    printed = render.verse(Press(alef=14), ruled=ruled)
    page = found(printed, [region(printed.page.lines, **called)])
    assert not tables(page) and texts(page) == texts(printed.page)
    assert page.regions[0].structure == ("verse" if called else None)


def test_framed_columns_under_a_head_are_no_table():
    press = Press(alef=14)
    press.start(760, 420)
    press.draw.rectangle((20, 20, 740, 380), None, INK, 2)
    for rule in ((20, 70, 740, 70), (380, 20, 380, 380)):
        press.draw.line(rule, INK, 2)
    heads = [region([press.write(press.words(1), x, 52)], kind="header") for x in (720, 360)]
    columns = [region([press.write(next(press.wrapped(press.words(12), 320)), x, y) for y in range(110, 370, 32)])
               for x in (720, 360)]
    printed = press.finish([*heads, *columns])
    page = found(printed, [*heads, *(replace(column, category="table") for column in columns)])
    assert not tables(page) and [line.text for line in page.lines] == [line.text for line in printed.page.lines]


def test_a_page_of_prose_is_not_searched(monkeypatch):
    monkeypatch.setattr("ocrd_arabline.tables.finding.picture_of", lambda *_: pytest.fail("it was searched"))
    printed = render.prose(Press(alef=14), words=80)
    assert found(printed).lines == printed.page.lines
