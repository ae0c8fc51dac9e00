"""Roles from the neighbours, headings' levels, and paragraphs that go on."""
from dataclasses import replace

import pytest

from ocrd_arabline.book import Section, bind, sketch, work_out
from ocrd_arabline.geometry.records import Page
from tests.book.press import HEIGHT, TOP, WIDTH, Sheet, text_page

HEAD = "كتاب البلدان لابن الفقيه"


def kinds(page):
    return [(region.kind, len(region.lines)) for region in page.regions]


def headed(seed, kind="header", text=HEAD):
    return Sheet(seed).put(kind, text, y=55).paragraph(4).paragraph(4).read()


def cut_off(seed):
    """Its first line is taken for a head."""
    return Sheet(seed).paragraph(1, False, False, "header").paragraph(3, False).paragraph(4).read()


@pytest.mark.parametrize("mistaken", [{2}, range(6)])
def test_what_repeats_is_a_running_head(mistaken):
    pages = bind([headed(seed, "heading" if seed in mistaken else "header") for seed in range(6)])
    assert [page.regions[0].kind for page in pages] == ["header"] * 6


def test_heads_that_differ_stay_heads_and_a_title_stays_a_heading():
    words = ["باب الألف", "سمع وما يليه", "شجر", "صبر الى صدق", "ضرب في الأرض", "طلب"]
    chapter = Sheet(9, y=170).put("heading", HEAD, size=36).paragraph(4).read()
    pages = bind([*(headed(seed, text=text) for seed, text in enumerate(words)), chapter])
    assert [page.regions[0].kind for page in pages] == ["header"] * 6 + ["heading"]


def test_what_stands_where_the_text_starts_is_text_and_joins_its_paragraph():
    pages = bind([cut_off(seed) if seed % 2 else text_page(seed).read() for seed in range(6)])
    assert [kinds(page) for page in pages] == [[("paragraph", 4)] * 2] * 6
    assert work_out([sketch(page) for page in pages]).changes == [None] * 6
    # What an earlier pass decided has no say in a later one.
    assert kinds(bind(pages[1:2])[0]) == kinds(cut_off(1))


def test_a_correction_a_foreign_page_and_a_single_page_keep_their_roles():
    others = [text_page(seed).read() for seed in range(5)]
    corrected = replace(cut_off(7), corrected=True)
    foreign = cut_off(7).with_parts(lambda region: replace(region, confidence=None))
    assert bind([*others, corrected])[-1] is corrected
    assert kinds(bind([*others, foreign])[-1]) == kinds(bind([cut_off(7)])[0]) == kinds(corrected)


def open_end():
    return Sheet().paragraph(4).paragraph(4, ends=False).record()


def unindented(**more):
    return Sheet().paragraph(4, indent=False, **more).paragraph(4).record()


@pytest.mark.parametrize("pages, goes_on", [
    ([open_end(), unindented()], True),
    ([open_end(), Page((WIDTH, HEIGHT)), unindented()], True),
    ([open_end(), text_page().record()], False),
    ([text_page().record(), unindented()], False),
    ([open_end(), unindented(structure="verse")], False),
    ([open_end(), unindented().scaled((2 * WIDTH, 2 * HEIGHT))], True),
    ([open_end(), replace(unindented(), size=(WIDTH, 2 * HEIGHT))], False),
    ([open_end().with_parts(lambda part: replace(part, script="Arab - Arabic")), unindented(script="Latn - Latin")],
     False)])
def test_a_paragraph_goes_on_after_a_full_line_unless_it_is_indented(pages, goes_on):
    assert [region.continuation for region in bind(pages)[-1].regions] == [goes_on, False]


def test_a_paragraph_ends_above_a_poem():
    sheet = Sheet().paragraph(1, False, left=300).paragraph(5, False, False, left=130, right=390)
    poem = replace(sheet.regions[1], lines=sheet.record().lines, structure="verse")
    sheet.regions = [poem]
    regions = bind([open_end(), sheet.read()])[1].regions
    assert [(part.structure, len(part.lines), part.continuation) for part in regions] == [
        (None, 1, True), ("verse", 5, False)]


@pytest.mark.parametrize("right_to_left", [True, False])
def test_a_paragraph_goes_on_in_the_next_column(right_to_left):
    sheet = Sheet().paragraph(3, left=280).paragraph(4, ends=False, left=280)
    sheet.y = TOP
    page = sheet.paragraph(3, indent=False, right=240).paragraph(4, right=240).record()
    if not right_to_left:
        page = replace(page, regions=tuple(part.mapped(lambda xy: xy * (-1, 1) + (WIDTH, 0)) for part in page.regions))
    [bound] = bind([page], right_to_left=right_to_left)
    assert [region.continuation for region in bound.regions] == [False, False, True, False]


def test_headings_get_levels_by_size_and_form_an_outline():
    pages = [Sheet().put("heading", "الباب الأول", size=40).paragraph(3).put("heading", "فصل").paragraph(3).record(),
             Sheet().paragraph(3).put("heading", "فصل آخر", size=25).paragraph(3).record(),
             Sheet().put("heading", "الباب الثاني", size=38).paragraph(6).record()]
    assert [region.level for page in bind(pages) for region in page.regions if region.level] == [1, 2, 2, 1]
    assert work_out([sketch(page) for page in pages]).outline == [
        Section("الباب الأول", 1, 0, 1), Section("فصل", 2, 0, 1), Section("فصل آخر", 2, 1, 1),
        Section("الباب الثاني", 1, 2, 2)]
