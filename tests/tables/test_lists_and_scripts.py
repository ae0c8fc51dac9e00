"""Lists, and text in two directions, from true lines."""
from itertools import product

import pytest
import shapely

from ocrd_arabline.geometry.records import Cell
from ocrd_arabline.tables.script import ARABIC, LATIN
from ocrd_arabline.tables.structure import is_latin
from samples import tables as render
from samples.press import Press, region
from tests.tables.support import found, tables, texts


def across(lines):
    """Row by row from the right."""
    return sorted(lines, key=lambda line: (line.baseline[0, 1], -line.baseline[0, 0]))


@pytest.mark.parametrize("bullet", ["", "*"])
@pytest.mark.parametrize("read", ["numbers first", "as a table"])
def test_a_list_in_two_columns_has_its_numbers_in_its_items(read, bullet):
    printed = render.listed(Press(alef=14), 4, 2, bullet)
    items = printed.regions
    given = [region(across(printed.page.lines), category="table")] if read == "as a table" else [
        region([line for item in column for line in item.lines[part]])
        for column in (items[:4], items[4:]) for part in (slice(1), slice(1, None))]
    page = found(printed, given)
    assert texts(page) == [own[1:] for own in texts(printed.page)]
    for true, item in zip(items, page.regions, strict=True):
        assert shapely.Polygon(item.lines[0].polygon).contains(shapely.Polygon(true.lines[0].polygon).centroid)


@pytest.mark.parametrize("bullet", ["•", "-"])
def test_bullets_without_lines_still_start_their_items(bullet):
    printed = render.listed(Press(alef=14), 5, 1, bullet)
    page = found(printed, [region([line for item in printed.regions for line in item.lines[1:]])])
    assert texts(page) == [own[1:] for own in texts(printed.page)]
    for true, item in zip(printed.regions, page.regions, strict=True):
        assert item.lines[0].polygon[:, 0].max() > true.lines[0].baseline[:, 0].mean()


def test_line_numbers_in_the_margin_stay_there():
    press = Press(alef=14)
    press.start(700, 560)
    text = region([press.write(next(press.wrapped(press.words(20), 560)), 610, 40 + 30 * n) for n in range(16)])
    numbers = [region([press.write(str(n), 650, 10 + 30 * n)], kind="marginalia") for n in (5, 10, 15)]
    printed = press.finish([text, *numbers])
    assert texts(found(printed, printed.regions)) == texts(printed.page)


@pytest.mark.parametrize("right_to_left", [True, False])
def test_a_translation_beside_its_text_has_whole_paragraphs(right_to_left):
    def paragraphs(page):
        return sorted(zip(texts(page), ((part.script, part.right_to_left) for part in page.regions), strict=True))

    printed = render.parallel(Press(alef=14))
    own = [region(true.lines) for true in printed.regions if true.right_to_left == right_to_left]
    lines = [line for true in printed.regions if true.right_to_left != right_to_left for line in true.lines]
    page = found(printed, [*own, region(lines[:2]), region(lines[2:])], right_to_left)
    assert paragraphs(page) == paragraphs(printed.page)


def test_a_translation_that_was_read_across_as_verse_is_parted():
    printed = render.parallel(Press(alef=14))
    assert texts(found(printed, [region(across(printed.page.lines), structure="verse")])) == texts(printed.page)


def test_a_dictionary_has_whole_entries_in_both_scripts():
    printed = render.dictionary(Press(alef=14))
    page = found(printed, [region(printed.page.lines)])
    assert texts(page) == texts(printed.page)
    assert [part.script for part in page.regions] == [ARABIC, LATIN] * 4


def test_only_a_page_that_is_all_latin_counts_as_latin():
    printed = render.parallel(Press(alef=14))
    parts = printed.regions[:3], printed.regions, printed.regions[3:]
    assert [is_latin(printed.sheet(), part) for part in parts] == [False, False, True]


def test_an_english_table_is_read_from_the_left():
    press = Press(alef=14)
    press.start(820, 260)
    lines = []
    for y, x in product(range(20, 200, 45), range(20, 780, 260)):
        press.draw.rectangle((x, y, x + 260, y + 45), None, 0)
        lines.append(press.write(press.words(2 + len(lines) % 2, "english"), x + 12, y + 30, "l"))
    (table,) = tables(found(press.finish([region(lines)])))
    assert [line.text for line in table.lines] == [line.text for line in lines]
    assert (table.right_to_left, table.cells[1].cell) == (False, Cell(0, 1))
