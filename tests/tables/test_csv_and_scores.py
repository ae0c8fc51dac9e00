"""A table on its way out: as a spreadsheet's file, and as a score."""
import csv
import io
from dataclasses import replace
from types import SimpleNamespace

import pytest

from ocrd_arabline.geometry import polygons
from ocrd_arabline.geometry.records import Cell, Line, Page, Region
from ocrd_arabline.publish.csv import files
from ocrd_arabline.scoring.scores import figures, score_layout


def page_of(cells):
    """A table of (place, text), each line in a box of its own."""
    boxes = [polygons.rectangle(0, 20 * n, 50, 20 * n + 15) for n in range(len(cells))]
    table = Region(polygons.rectangle(0, 0, 50, 200), (), category="table").with_cells(
        [Region(box, (Line(box, text=text),), cell=place) for box, (place, text) in zip(boxes, cells, strict=True)])
    return Page((60, 210), (table,))


def rows_of(page):
    (name, content), = files(SimpleNamespace(page=page), "p1").items()
    assert name == "p1_table1.csv" and content.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))


def test_spanned_and_missing_places_are_empty_fields():
    page = page_of([(Cell(1, 1, 1, 2), 'دمشق, "الشام"'), (Cell(1, 3), "حلب"), (Cell(2, 2), "١٢")])
    assert rows_of(page) == [['دمشق, "الشام"', "", "حلب"], ["", "١٢", ""]]


@pytest.mark.parametrize(("text", "written"), [
    ("=1+1", "'=1+1"), ("+2", "'+2"), ("-2+3", "'-2+3"), ("@SUM(A1)", "'@SUM(A1)"), ("\t=1", "'\t=1"),
    ("a;=1+1", "a;'=1+1"), ("-12.5", "-12.5"), ("1-2=3", "1-2=3")])
def test_no_text_becomes_a_formula(text, written):
    assert rows_of(page_of([(Cell(0, 0), text)])) == [[written]]


@pytest.mark.parametrize("second", [None, Cell(0, 0), Cell(10**6, 10**6)])
def test_a_table_without_a_sound_grid_keeps_its_text_and_says_so(second, caplog):
    assert rows_of(page_of([(Cell(0, 0), "a"), (second, "b")])) == [["a"], ["b"]]
    assert "no rows and columns" in caplog.text


def test_cells_are_scored_by_their_neighbours():
    places = [Cell(0, 0, 1, 2), Cell(1, 0), Cell(1, 1)]
    truth = page_of([(place, "") for place in places])

    def score(found, true=truth):
        return figures([score_layout(true, page_of([(place, "") for place in found]), None)])["cells"]

    assert score(places) == score([places[0], places[2], places[1]]) == 1
    assert score([Cell(0, 0), *places[1:]]) == pytest.approx(2 / 3)
    assert score([None] * 3) == 0
    assert score(places, replace(truth, regions=truth.regions[0].cells)) is None
