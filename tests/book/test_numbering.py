"""From what was read on each page to its label."""
import random
from dataclasses import replace

import pytest

from ocrd_arabline.book import bind, sketch, work_out
from ocrd_arabline.geometry.records import Page
from tests.book.press import HEIGHT, WIDTH, showing


def pages(readings):
    """`_` is a plate, `.` a page without a number, `?` one whose number was not read."""
    special = {"_": Page((WIDTH, HEIGHT)), ".": showing(), "?": showing(None)}
    return [special.get(word) or showing((int(word), 0.95)) for word in readings.split()]


def labels(found):
    return " ".join(label or "_" for label in found)


@pytest.mark.parametrize("readings, expected, doubt", [
    ("280 281", "280 281", None),
    ("? 8 3 10 . 12 ? 14 ?", "7 8 9 10 11 12 13 14 15", None),
    (". . . 2 3 4", "_ _ 1 2 3 4", None),
    ("11 12 13 _ _ 14 15 16", "11 12 13 _ _ 14 15 16", None),
    ("11 12 13 ? _ _ ? 16 17 18", "11 12 13 14 _ _ 15 16 17 18", None),
    ("11 12 13 _ 15 16", "11 12 13 14 15 16", None),
    ("7 8 9 10 . 2 3 4 5", "7 8 9 10 1 2 3 4 5", None),
    ("3 . 4 . 5 . 6 .", "3r 3v 4r 4v 5r 5v 6r 6v", None),
    ("24 25 26 27 28 29 20 21 22 23 24 25 26 27 28 29 40 41 42 43", " ".join(map(str, range(24, 44))), None),
    ("11 12 13 14 25 26", "11 12 13 14 _ _", None),
    ("11 12 13 16 17 18", "11 12 13 16 17 18", (3, "14 to 15 are missing before page 16")),
    ("11 12 13 ? 17 18 19", "11 12 13 _ 17 18 19", (4, "2 of 14 to 16 are missing before page 17")),
    ("11 12 13 13 14 15", "11 12 13 13 14 15", (3, "page 13 occurs twice")),
    ("11 12 14 13 15 16", "11 12 14 13 15 16", (3, "page 13 is out of order: it comes after 14")),
    ("11 12 13 15 16 17 14 18 19 20", "11 12 13 15 16 17 14 18 19 20",
     (6, "page 14 is out of order: it comes after 17")),
    ("16 15 14 13 12", "16 15 14 13 12", (0, "they run backwards, so the scans may be in reverse order")),
    ("280", "_", None), ("17 4 230 58 9", "_ _ _ _ _", None), ("", "", None)])
def test_the_sequence_is_fitted_and_its_faults_are_named(readings, expected, doubt):
    book = work_out([sketch(page) for page in pages(readings)])
    assert labels(book.labels) == expected
    named = [(place, text) for place, texts in enumerate(book.doubts) for text in texts]
    assert named == ([(doubt[0], f"page numbers: {doubt[1]}")] if doubt else [])


@pytest.mark.parametrize("seed", range(5))
def test_half_of_the_readings_may_be_wrong(seed):
    dice = random.Random(seed)
    read = [number if number in (101, 160) or dice.random() < 0.5 else dice.randrange(1, 300)
            for number in range(101, 161)]
    found = [page.label for page in bind(pages(" ".join(map(str, read))))]
    assert found == [str(number) for number in range(101, 161)]


def test_unrelated_pages_get_no_labels():
    shapes = [replace(page, size=(WIDTH + 200 * place, HEIGHT)) for place, page in enumerate(pages("2 ? 4 ."))]
    assert labels(page.label for page in bind(shapes)) == "_ _ _ _"


@pytest.mark.parametrize("readings, first, expected", [
    (". . . .", {1: "12"}, "_ 12 13 14"), ("11 12 13 14", {2: "1"}, "11 12 1 2"),
    (". . . .", {0: "7v", 3: "20r"}, "7v 8r 8v 20r"),
    ("11 12 13 _ 14 15 16 . .", {0: "11"}, "11 12 13 _ 14 15 16 17 18")])
def test_a_first_number_overrides(readings, first, expected):
    assert labels(page.label for page in bind(pages(readings), first)) == expected


@pytest.mark.parametrize("first, message", [({0: "xii"}, "such as 12"), ({5: "1"}, "page 5")])
def test_a_bad_first_number_is_refused(first, message):
    with pytest.raises(ValueError, match=message):
        bind(pages("1 2"), first)


def test_given_labels_win_and_a_failed_page_keeps_its_place():
    sketches = [sketch(page) for page in pages("11 12 13 14")]
    assert work_out(sketches, ["i", "ii", "-", "iii"]).labels == ["i", "ii", None, "iii"]
    assert work_out(sketches, [None, "12a", None, None]).labels == ["11", "12a", "13", "14"]
    book = work_out([sketches[0], None, *sketches[2:]])
    assert (book.labels, book.changes[1]) == (["11", "12", "13", "14"], None)


def test_a_doubt_goes_when_the_missing_pages_come_and_others_stay():
    gapped = bind([replace(page, doubts=("faint",)) for page in pages("11 12 13 16 17 18")])
    assert len(gapped[3].doubts) == 2
    assert bind([*gapped[:3], *pages("14 15"), *gapped[3:]])[5].doubts == ("faint",)
