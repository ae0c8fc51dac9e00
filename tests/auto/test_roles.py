"""Each kind of whole page: what its lines are, their order, and what is not text."""
import numpy as np
import pytest
import shapely

from ocrd_arabline import api
from samples import Canvas, words
from samples.measures import match_polygons

_DIGITS = str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩")


def number(value):
    return str(value).translate(_DIGITS)


def kinds(result):
    """The kind of each line, in reading order."""
    return [region.structure or region.kind if region.category == "text" else region.category
            for region in result.regions for _ in region.lines]


def prose(canvas, top, count, right=820, width=720):
    canvas.block(right, top, width, count, size=30, spacing=1.8)


def test_a_running_head_and_its_page_number_stand_apart_from_the_text(all_lines_of):
    canvas = Canvas(920, 1200)
    canvas.line(number(47), (820, 80), anchor="right", size=28)
    canvas.line(words(3, seed=5), (460, 80), anchor="middle", size=26)
    canvas.rule((100, 105), (820, 105))
    prose(canvas, 165, 18)
    result = all_lines_of(canvas.page())
    assert kinds(result) == ["page-number", "header", *["paragraph"] * 18]
    assert [figure.category for figure in result.figures] == ["separator"]


def test_paragraphs_are_split_at_their_indents(all_lines_of):
    canvas = Canvas(920, 1200)
    for top in (110, 434, 758):
        prose(canvas, top, 1, right=770, width=670)
        prose(canvas, top + 54, 4)
        canvas.line(words(4, seed=top), (820, top + 270), anchor="right", size=30)
    assert [len(region.lines) for region in all_lines_of(canvas.page()).regions] == [6, 6, 6]


def test_footnotes_in_columns_are_read_down_each(all_lines_of):
    canvas = Canvas(920, 1200)
    prose(canvas, 110, 15)
    canvas.rule((600, 915), (820, 915))
    for n in range(6):
        canvas.line(f"({number(n + 1)}) {words(3, seed=3 * n)}", (820 - 370 * (n // 3), 965 + 42 * (n % 3)),
                    anchor="right", size=23)
    assert kinds(all_lines_of(canvas.page())) == ["paragraph"] * 15 + ["footnote"] * 6


def test_verse_amid_prose_is_marked_and_read_row_by_row(all_lines_of):
    canvas = Canvas(920, 1200)
    prose(canvas, 110, 5)
    for n in range(14):
        prose(canvas, 400 + 56 * (n // 2), 1, right=(790, 420)[n % 2], width=290)
    prose(canvas, 810, 6)
    assert kinds(all_lines_of(canvas.page())) == ["paragraph"] * 5 + ["verse"] * 14 + ["paragraph"] * 6


def contents():
    canvas = Canvas(920, 1200)
    for n in range(16):
        canvas.line(words(3 + n * 7 % 5, seed=4 * n), (820, 140 + 60 * n), anchor="right", size=30)
        canvas.line(number(12 + 17 * n), (150, 140 + 60 * n), anchor="right", size=30)
    return canvas.page()


def test_a_table_of_contents_has_each_number_after_its_title():
    page = contents()
    result = api.analyze(page.image)
    assert match_polygons(page, [line.polygon for line in result.lines]) == list(range(32))
    assert kinds(result) == ["table"] * 32
    assert all(line.baseline[0, 0] < line.baseline[-1, 0] for line in result.lines)


@pytest.mark.xfail(strict=True, reason="the teeth of the digits two and three pass for letters on a higher baseline")
def test_the_numbers_of_a_table_of_contents_stand_on_their_baselines(all_lines_of):
    assert kinds(all_lines_of(contents())) == ["table"] * 32


def test_a_ruled_table_is_read_row_by_row(all_lines_of):
    canvas = Canvas(920, 1200)
    prose(canvas, 110, 4)
    for n in range(24):
        text = number(23 * n + 11) if n % 3 == 2 else words(2, seed=2 * n)
        canvas.line(text, (700 - 240 * (n % 3), 380 + 60 * (n // 3)), anchor="middle", size=28)
    for x in (100, 340, 580, 820):
        canvas.rule((x, 340), (x, 820))
    for y in range(340, 821, 60):
        canvas.rule((100, y), (820, y))
    prose(canvas, 900, 4)
    result = all_lines_of(canvas.page())
    assert kinds(result) == ["paragraph"] * 4 + ["table"] * 24 + ["paragraph"] * 4 and not result.figures


def test_line_numbers_do_not_join_their_lines(all_lines_of):
    canvas = Canvas(920, 1200)
    prose(canvas, 110, 18, right=790, width=690)
    for row in (5, 10, 15):
        canvas.line(number(row), (822, 56 + 54 * row), anchor="left", size=25)
    assert kinds(all_lines_of(canvas.page())) == ["paragraph"] * 18 + ["marginalia"] * 3


def test_a_picture_has_a_region_and_a_caption(all_lines_of):
    canvas = Canvas(920, 1200)
    prose(canvas, 110, 5)
    canvas.picture(200, 380, 720, 760)
    canvas.line(words(5, seed=9), (460, 808), anchor="middle", size=24)
    prose(canvas, 890, 5)
    result = all_lines_of(canvas.page(), ordered=False)
    assert kinds(result) == ["paragraph"] * 10 + ["caption"]
    figure, = result.figures
    found, true = shapely.Polygon(figure.polygon), shapely.box(200, 380, 720, 760)
    assert figure.category == "image" and found.intersection(true).area > 0.85 * found.union(true).area


def test_each_headline_comes_before_its_ruled_columns(all_lines_of):
    canvas = Canvas(1500, 1400)
    for top in (100, 760):
        canvas.line(words(7, seed=top), (750, top), anchor="middle", size=50)
        for right in (1420, 960, 500):
            canvas.block(right, top + 90, 420, 11, size=25, spacing=1.8)
        for x in (520, 980):
            canvas.rule((x, top + 60), (x, top + 555))
    canvas.rule((80, 685), (1420, 685))
    assert kinds(all_lines_of(canvas.page())) == (["heading"] + ["paragraph"] * 33) * 2


def test_each_leaf_of_a_spread_is_read_whole(all_lines_of):
    canvas = Canvas(1840, 1100)
    for right, folio in ((1740, 12), (820, 13)):
        canvas.line(number(folio), (right - 360, 70), anchor="middle", size=28)
        prose(canvas, 150, 13, right=right)
        canvas.rule((right - 220, 850), (right, 850))
        canvas.block(right, 900, 720, 3, size=23)
    assert kinds(all_lines_of(canvas.page())) == (["page-number"] + ["paragraph"] * 13 + ["footnote"] * 3) * 2


@pytest.mark.parametrize("angle", [0, 4, 90])
def test_the_border_is_the_leaf_and_holds_all_its_lines(all_lines_of, angle):
    canvas = Canvas(920, 1200)
    prose(canvas, 110, 18)
    page = canvas.page().on_bed(110).rotated(angle)
    result = all_lines_of(page)
    border = shapely.Polygon(result.border)
    assert border.area == pytest.approx(920 * 1200, rel=0.06)
    assert all(border.contains(shapely.Polygon(polygon)) for polygon in page.polygons)


def test_a_scan_that_is_all_leaf_gets_no_border():
    canvas = Canvas(920, 1200)
    prose(canvas, 110, 18)
    assert api.find_border(canvas.page().image) is None


def test_the_facing_strip_and_a_caption_give_no_lines_without_cropping_either():
    canvas = Canvas(1180, 1200)
    prose(canvas, 110, 18, right=1080)
    canvas.block(170, 118, 165, 18, size=30, spacing=1.8)
    image = canvas.page().image * (1 - 0.6 * np.exp(-np.abs(np.arange(1180) - 260) / 10))[:, None]
    strip = Canvas(1180, 110, paper=(255, 255, 255))
    strip.line(words(6, "english"), (60, 65), anchor="left", script="english", size=26)
    scan = np.vstack([image.astype(np.uint8), np.full((50, 1180, 3), 35, np.uint8), strip.page().image])
    lines = [line for region in api.find_regions(scan) for line in region.lines]
    assert len(lines) == 18 and min(line.polygon[:, 0].min() for line in lines) > 300
    assert shapely.hausdorff_distance(shapely.Polygon(api.find_border(scan)), shapely.box(260, 0, 1180, 1200)) < 35
