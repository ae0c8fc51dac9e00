"""Writing of other sizes and colours, glosses, and pages that are more than a column of text."""
import cv2
import numpy as np
import pytest
import shapely

import samples
from ocrd_arabline import api
from samples import RED, WHITE, Canvas, words
from samples.measures import match_baselines

MAIN = ("paragraph", "heading")
GOLD, BLUE = (214, 176, 84), (36, 58, 138)


def found(page, image=None):
    """For each true line, the region and the place in the order of the line that holds most of its ink; or None."""
    result = api.analyze(page.image if image is None else image)
    lines = [(region, line) for region in result.regions for line in region.lines]
    places = []
    for index in range(len(page.lines)):
        y, x = np.nonzero(page.own_ink(index))
        shares = [shapely.contains_xy(shapely.Polygon(line.polygon), x, y).mean() for _, line in lines]
        places.append(int(np.argmax(shares)) if max(shares, default=0) > 0.8 else None)
    return result, [None if place is None else lines[place][0] for place in places], places


def on_panel(page, index, box, ground, ink):
    """The page's image, with one line in a colour of its own on a painted and framed panel."""
    image, (left, top, right, bottom) = page.image.copy(), box
    cv2.rectangle(image, (left, top), (right, bottom), ground, -1)
    cv2.rectangle(image, (left, top), (right, bottom), GOLD, 7)
    image[page.own_ink(index)] = ink
    return cv2.GaussianBlur(image, (0, 0), 0.7)


def test_a_masthead_is_a_heading_and_its_boxes_are_apart_from_the_columns():
    canvas = Canvas(1300, 1750, WHITE)
    canvas.line("الاخبار", (650, 270), size=190, weight=3, anchor="middle")
    for right in (1230, 330):
        canvas.block(right, 120, 260, 6, size=19)
    canvas.rule((70, 370), (1230, 370), 3)
    for right in (1230, 833, 436):
        canvas.block(right, 430, 366, 29, size=24)
        canvas.rule((right - 382, 400), (right - 382, 1660)) if right > 500 else None
    _, regions, places = found(canvas.page())
    assert None not in places
    assert regions[0].kind == "heading"
    assert {region.kind for region in regions[1:13]} == {"header"}
    assert {region.kind for region in regions[13:]} == {"paragraph"}
    assert [places[0], *places[13:]] == sorted({places[0], *places[13:]})


@pytest.mark.parametrize("ground, ink", [(BLUE, WHITE), (BLUE, GOLD), (GOLD, WHITE), (GOLD, RED)])
def test_a_title_in_a_cartouche_is_found_and_its_image_is_dark_on_light(ground, ink):
    canvas = Canvas(800, 1050)
    canvas.line(words(4, seed=2), (400, 175), size=58, weight=1.5, anchor="middle")
    canvas.block(700, 310, 600, 11, size=34)
    page = canvas.page()
    result, regions, places = found(page, on_panel(page, 0, (100, 95, 700, 225), ground, ink))
    assert places == list(range(12)) and len(result.lines) == 12
    assert regions[0].kind == "heading"
    dark, usual, light = np.percentile(result.line_images[0], [2, 50, 98])
    assert usual - dark > 3 * (light - usual)


def test_a_row_of_stars_is_no_line():
    canvas = Canvas(800, 1100, WHITE)
    canvas.block(720, 110, 640, 7)
    for x in (360, 400, 440):
        for dx, dy in ((0, 9), (8, 5), (8, -5)):
            canvas.rule((x - dx, 520 - dy), (x + dx, 520 + dy), 3)
    canvas.block(720, 610, 640, 7)
    result, _, places = found(canvas.page())
    assert places == list(range(14)) and len(result.lines) == 14


def test_a_translation_between_the_lines_is_glosses_out_of_the_main_lines():
    canvas = Canvas(850, 1200)
    for row in range(9):
        canvas.block(760, 130 + 116 * row, 670, 1, size=50, weight=1, script="vocalised", seed=row)
        canvas.block(760, 182 + 116 * row, 670, 1, size=21, script="persian", colour=RED, seed=row)
    page = canvas.page()
    result, regions, places = found(page)
    assert places[::2] == list(range(9))
    assert {(region.kind, region.structure) for region in regions[1::2]} == {("marginalia", "gloss")}
    y, x = np.nonzero(page.own_ink(1))
    assert all(shapely.contains_xy(shapely.Polygon(line.polygon), x, y).mean() < 0.1 for line in result.lines[:9])


@pytest.mark.parametrize("count", [4, 6])
def test_verse_in_many_columns_is_read_across_round_a_picture(count):
    canvas = Canvas(150 + 230 * count, 1500)
    rights = canvas.page().ink.shape[1] - 90 - 230 * np.arange(count)
    for row, y in enumerate([*range(140, 480, 56), *range(980, 1400, 56)]):
        for column, right in enumerate(rights[:2] if row == 6 else rights):
            canvas.block(right, y, 196, 1, size=25, script="persian", seed=count * row + column)
    canvas.picture(int(rights[-1]) - 196, 510, int(rights[0]), 930)
    for right in rights[1:]:
        for x in (right + 11, right + 23):
            canvas.rule((x, 100), (x, 500 if right > rights[2] else 440), 1, RED)
            canvas.rule((x, 940), (x, 1400), 1, RED)
    page = canvas.page()
    result = api.analyze(page.image)
    assert match_baselines(page, [line.baseline for line in result.lines]) == list(range(len(page.lines)))
    assert {region.kind for region in result.regions} <= set(MAIN)


def test_diagonal_verse_is_main_text():
    canvas = Canvas(800, 1150)
    canvas.frame(110, 120, 690, 1030)
    for row in range(4):
        canvas.line(words(6, "nastaliq", row), (400, 340 + 170 * row), size=40, script="nastaliq", angle=38,
                    anchor="middle")
    _, regions, places = found(canvas.page())
    assert places == [0, 1, 2, 3] and {region.kind for region in regions} <= set(MAIN)


def test_the_far_lines_of_a_photograph_are_main_text():
    canvas = Canvas(900, 1300)
    for row in range(18):
        scale = 0.45 * 1.048**row
        canvas.block(450 + 390 * scale, 70 + 1534 * (scale - 0.45), 780 * scale, 1, size=40 * scale**1.2, seed=row)
    _, regions, places = found(canvas.page())
    assert places == list(range(18)) and {region.kind for region in regions} <= set(MAIN)


def test_an_upright_head_over_a_sideways_page_is_found():
    canvas = Canvas(850, 1200, WHITE)
    canvas.line(words(3, seed=4), (425, 70), size=26, anchor="middle")
    canvas.block(130, 150, 950, 11, angle=-90)
    _, regions, places = found(canvas.page())
    assert regions[0].kind not in MAIN
    assert places[1:] == sorted(places[1:]) and {region.kind for region in regions[1:]} == {"paragraph"}


@pytest.mark.xfail(strict=True, reason="the line network doubts short words in a ring, and two of nine are dropped")
def test_names_in_roundels_are_found():
    canvas = Canvas(800, 1100)
    canvas.block(720, 100, 640, 5)
    centres = [(x, y) for y in (500, 700, 900) for x in (620, 400, 180)]
    for seed, (x, y) in enumerate(centres):
        canvas.line(("ابراهيم", "اسماعيل", "سليمان")[seed % 3], (x, y + 8), size=30, anchor="middle")
    page = canvas.page()
    image = page.image.copy()
    for centre in centres:
        cv2.circle(image, centre, 66, RED, 3, cv2.LINE_AA)
    assert None not in found(page, image)[2]


def test_a_folio_number_in_pencil_is_found():
    canvas = Canvas(800, 1100)
    canvas.line("27", (50, 60), size=30, script="english", colour=(165, 160, 152))
    canvas.block(700, 170, 560, 14)
    _, regions, _ = found(canvas.page())
    assert regions[0].kind == "page-number"


def test_a_painting_is_no_writing():
    page = samples.plain(lines=4)
    random = np.random.default_rng(0)
    painting = np.full((700, page.image.shape[1], 3), (150, 170, 120), np.uint8)
    for x, y, width, height, angle, *colour in random.integers(0, 255, (900, 8)).tolist():
        centre = x * painting.shape[1] // 255, y * 700 // 255
        cv2.ellipse(painting, centre, (3 + width // 9, 2 + height // 14), angle, 0, 300, colour, (-1, 2)[angle % 2])
    painting[:, :60] = painting[:, -60:] = painting[-60:] = page.image[5, 5]
    result = api.analyze(np.vstack([page.image, painting]))
    assert len(result.lines) == 4 and "image" in [figure.category for figure in result.figures]
