"""Rendered books, from their pixels on: numbers, notes, marks, ornaments and spreads."""
from dataclasses import replace

import numpy as np
import pytest

from ocrd_arabline.book import bind, with_clues
from ocrd_arabline.book.fold import find_fold
from ocrd_arabline.book.spread import leaf
from ocrd_arabline.geometry.clues import MARK, format_clues, parse_clues
from tests.book.press import DIGITS, TOP, WIDTH, Sheet, spread, text_page, written


def labels(pages):
    return [page.label for page in bind(pages)]


@pytest.mark.parametrize("digits", DIGITS)
def test_a_book_with_a_plate_a_gap_and_a_restart(digits):
    numbers = [144, 145, 146, None, 147, 148, 149, 152, 153, 154, 1, 2, 3, 4]
    pages = [(text_page(number).number(number, digits) if number else Sheet()).read() for number in numbers]
    assert labels(pages) == [number and str(number) for number in numbers]


def test_folios():
    pages = [(text_page(side) if side % 2 else text_page(side).number(56 + side // 2)).read() for side in range(8)]
    assert labels(pages) == [f"{folio}{side}" for folio in range(56, 60) for side in "rv"]


@pytest.mark.parametrize("form, kind, becomes", [
    ("— {} —", "paragraph", "page-number"), ("كتاب البلدان      {}", "footer", "footer"), ("({})", None, None)])
def test_a_number_among_dashes_in_a_footer_or_without_a_line(form, kind, becomes):
    sheets = [text_page(number).number(number, form=form, kind=kind) for number in range(67, 71)]
    pages = bind([with_clues(replace(sheet.record(), regions=tuple(sheet.regions[:3 if kind else 2])), sheet.scan())
                  for sheet in sheets])
    assert [page.label for page in pages] == ["67", "68", "69", "70"]
    assert {page.regions[-1].kind for page in pages} == {becomes or "paragraph"}


def test_each_footnote_gets_a_region_its_number_and_its_mark():
    first = Sheet(1).paragraph(7, marks={1: 1, 4: 2}).notes(1, None, 2).read()
    second = Sheet(2).paragraph(7, marks={2: 3}).notes(None, 3).read()
    notes = [[(region.number, len(region.lines), region.continuation) for region in page.regions[1:]]
             for page in bind([first, second])]
    assert notes == [[("1", 2, False), ("2", 1, False)], [(None, 1, True), ("3", 1, False)]]
    marks = [(clue.values[0][0], round((clue.y - TOP) / 42), clue.x < 90) for clue in first.clues if clue.kind == MARK]
    assert marks == [(1, 1, True), (2, 4, True)]
    assert parse_clues(format_clues(first.clues)) == first.clues


def test_the_regions_of_a_correction_stay():
    sheet = Sheet().put("heading", "*   *   *").paragraph(5).notes(1, 2)
    page = replace(sheet.record(), corrected=True)
    assert with_clues(page, sheet.scan()).regions == page.regions


@pytest.mark.parametrize("text", [None, "", "[2]", "[1, 5]", '[1,["number",1,2,[],"",""]]', "{"])
def test_clues_that_are_not_understood_count_as_unread(text):
    assert parse_clues(text) is None


@pytest.mark.parametrize("text, kind", [("*   *   *", "other"), ("— * —", "other"), ("فصل", "heading"),
                                        ("*(  باب  )*", "heading"), (f"({written(8)})", "heading")])
def test_an_ornament_is_no_heading(text, kind):
    assert Sheet().paragraph(3).put("heading", text).paragraph(3).read().regions[1].kind == kind


def test_a_spread_is_labelled_with_both_numbers():
    sheets = [Sheet() if number == 38 else text_page().number(number) for number in range(36, 42)]
    pages = [with_clues(*spread(*sheets[first:first + 2])) for first in (0, 2, 4)]
    assert labels(pages) == ["36-37", "38-39", "40-41"]


def test_a_spread_is_cut_at_its_crease_with_the_right_leaf_first():
    page, scan = spread(text_page(1), Sheet(2).paragraph(3))
    rows = np.arange(len(scan))
    crease = WIDTH + 10 + rows // 50
    scan[rows, crease] = scan[rows, crease + 1] = 170
    fold = find_fold(page, scan)
    assert np.abs(fold[:, 0] - crease[[0, -1]]).max() < 6
    right, left = (leaf(scan, fold, index) for index in (0, 1))
    assert [(image < 100).sum() for image in (right, left)] == [(scan[:, WIDTH:] < 100).sum(),
                                                                (scan[:, :WIDTH] < 100).sum()]
    assert np.array_equal(leaf(scan, fold, 0, right_to_left=False), left)


def test_a_wide_page_with_one_column_or_two_is_no_spread():
    columns = Sheet().paragraph(6, left=275)
    columns.y = TOP
    for sheet in text_page(), columns.paragraph(6, right=245):
        assert find_fold(replace(sheet.record(), size=(WIDTH, 430)), sheet.scan()[:430]) is None
