"""Reading order and the roles of regions."""
import pytest
import shapely

import samples
from ocrd_arabline import api
from samples import Canvas, words
from samples.measures import match_baselines


@pytest.mark.parametrize("count", [2, 3])
def test_columns_go_from_right_to_left(all_lines_of, count):
    assert len(all_lines_of(samples.columns(count)).regions) == count


def test_columns_go_from_left_to_right_on_request():
    page = samples.columns()
    result = api.analyze(page.image, right_to_left=False)
    assert match_baselines(page, [line.baseline for line in result.lines]) == [*range(10, 20), *range(10)]


def test_a_heading_over_two_columns_comes_first(all_lines_of):
    canvas = Canvas(1120, 720)
    canvas.line(words(5), (560, 80), anchor="middle", size=42)
    for right in (1050, 530):
        canvas.block(right, 170, 460, 10, size=28)
    assert all_lines_of(canvas.page()).regions[0].kind == "heading"


def test_the_right_page_of_a_spread_comes_first(all_lines_of):
    assert len(all_lines_of(samples.spread().rotated(1.5)).regions) == 2


@pytest.mark.parametrize("script", ["persian", "nastaliq"])
def test_verse_goes_row_by_row(all_lines_of, script):
    all_lines_of(samples.verse(script=script))


def test_no_line_crosses_a_narrow_ruled_gutter(all_lines_of):
    canvas = Canvas(760, 560)
    for n in range(14):
        canvas.block((630, 366)[n % 2], 90 + 62 * (n // 2), 236, 1, size=28, script="persian")
    for x in (376, 384):
        canvas.rule((x, 50), (x, 500))
    all_lines_of(canvas.page())


def test_no_line_crosses_a_narrow_blank_gutter(all_lines_of):
    canvas = Canvas(1100, 640)
    for right in (1040, 540):
        canvas.block(right, 80, 476, 10, size=28)
    assert len(all_lines_of(canvas.page()).regions) == 2


@pytest.mark.parametrize("number, at", [("٨", (820, 50)), ("١٦٤", (450, 590))])
def test_a_page_number_is_found(number, at):
    canvas = Canvas(900, 640)
    canvas.block(830, 130, 760, 7)
    truth = canvas.line(number, at, anchor="middle", size=34)
    region, = (region for region in api.analyze(canvas.page().image).regions if region.kind != "paragraph")
    assert region.kind == "page-number"
    assert shapely.Polygon(region.lines[0].polygon).contains(shapely.Polygon(truth.polygon).centroid)


def test_footnotes_follow_the_text(all_lines_of):
    canvas = Canvas(900, 760)
    canvas.block(830, 80, 760, 8)
    canvas.rule((600, 530), (830, 530))
    canvas.block(830, 585, 760, 3, size=24)
    regions = all_lines_of(canvas.page()).regions
    assert [(region.kind, len(region.lines)) for region in regions] == [("paragraph", 8), ("footnote", 3)]


def test_curved_lines_stay_in_order(all_lines_of):
    all_lines_of(samples.plain(lines=5).bent(wave=0.03, curl=0.15))


def test_a_heavy_ruled_gutter_is_in_no_outline():
    canvas = Canvas(800, 560)
    for n in range(14):
        canvas.block((637, 369)[n % 2], 90 + 52 * (n // 2), 236, 1, size=32, script="persian")
    for x in (374, 380, 390, 396):
        canvas.rule((x, 50), (x, 460), 3)
    spans = [line.polygon[:, 0] for line in api.analyze(canvas.page().image).lines]
    assert len(spans) == 14 and all(span.max() <= 375 or span.min() >= 395 for span in spans)
