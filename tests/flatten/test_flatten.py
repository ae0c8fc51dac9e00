"""Flat pages from records with true baselines, and from what the analysis finds."""
from dataclasses import replace
from functools import cache

import cv2
import numpy as np
import pytest
from ocrd_models.ocrd_page import parseString, to_xml
from ocrd_validators import PageValidator

from ocrd_arabline import api
from ocrd_arabline.flatten import flatten
from ocrd_arabline.geometry import polygons
from ocrd_arabline.geometry.records import Page, Region
from ocrd_arabline.imaging.images import Scan, as_scan
from ocrd_arabline.page.pagexml import record_of as read_record
from ocrd_arabline.processors.flat_page import move_onto
from samples import Canvas, ready
from tests.flatten.photos import crookedness, photographed, record_of


@cache
def plain():
    return ready.plain(lines=12, size=24, width=600)


@cache
def photo():
    return photographed(plain(), curl=35, pitch=-15, yaw=8, roll=-5)


def flat_of(page, leaf=None, tones="colour", **more):
    return flatten(record_of(page, leaf, **more), as_scan(page.image), tones, page.ink | page.marks)


def assert_straight(flat, page):
    rows, margins = crookedness(flat, page)
    assert (rows < 0.1).mean() >= 0.99, "of the baselines' points are within a tenth of an alef of level"
    assert margins.max() < 0.2


@pytest.mark.parametrize("view", [{"curl": 45}, {"pitch": -25, "roll": 4}, {"yaw": 20, "curl": 20, "roll": 100}])
def test_curl_and_perspective_go_and_the_page_gets_its_proportions(view):
    page, leaf = photographed(plain(), **view)
    flat = flat_of(page, leaf)
    assert_straight(flat, page)
    seen, true = (np.ptp(points, axis=0) for points in (flat.to_flat(np.vstack(page.baselines)),
                                                        np.vstack(plain().baselines)))
    assert seen[0] / seen[1] == pytest.approx(true[0] / true[1], rel=0.08)
    gaps = np.diff([flat.to_flat(baseline)[:, 1].mean() for baseline in page.baselines])
    assert gaps == pytest.approx(gaps.mean(), rel=0.03), "the far lines are as far apart as the near ones"


def test_found_baselines_are_enough():
    page, _ = photo()
    found = api.analyze(page.image)
    assert_straight(flatten(Page((0, 0), found.regions, found.border, found.angle), as_scan(page.image)), page)


def test_both_leaves_of_a_spread_are_flattened():
    page, leaf = photographed(ready.spread(8), curl=45, pitch=-15, roll=3, spread=True)
    assert_straight(flat_of(page, leaf), page)


def test_the_image_shows_what_the_mapping_says_and_no_desk():
    page, leaf = photo()
    flat = flat_of(page, leaf)
    ink = np.argwhere(page.ink & (page.gray < 100))[:, ::-1]
    there = flat.to_flat(ink)
    assert np.abs(flat.to_scan(there) - ink).max() < 0.01
    x, y = there.round().astype(int).T
    assert min(x.min(), y.min()) > 0 and (flat.image[y, x, 1] < 170).mean() > 0.95
    rim = np.ones(flat.image.shape[:2], bool)
    rim[12:-12, 12:-12] = False
    assert (flat.image[rim][:, 1] < 150).mean() < 0.02


def test_a_flat_page_keeps_its_very_pixels():
    assert np.array_equal(flat_of(plain()).image, plain().image)
    turned = flat_of(plain().rotated(90))
    assert not turned.warped and np.array_equal(turned.image, plain().image)


def test_a_skewed_page_is_only_turned_and_cropped():
    page = plain().on_bed().rotated(4)
    flat = flat_of(page, polygons.hull(page.polygons, 45))
    assert not flat.warped
    assert_straight(flat, page)
    assert np.less_equal(flat.image.shape, plain().image.shape).all()


def test_a_few_curved_lines_do_not_bend_the_page():
    canvas = Canvas(600, 300)
    canvas.block(560, 80, 500, 3, size=24, curve=15)
    assert not flat_of(canvas.page()).warped
    assert flatten(Page((0, 0)), as_scan(canvas.page().image)).image.shape == (300, 600, 3)


def test_lines_that_sag_inside_a_straight_frame_do_not_bend_it():
    canvas = Canvas(620, 520)
    canvas.block(560, 80, 500, 9, size=24, curve=12)
    assert flat_of(canvas.page()).warped
    canvas.frame(40, 35, 580, 480)
    assert not flat_of(canvas.page()).warped


def test_a_border_cuts_off_no_writing_even_if_the_record_lacks_it():
    record = record_of(plain(), polygons.hull(plain().polygons[:-1]) + (0, 25))
    record = replace(record, regions=(replace(record.regions[0], lines=record.lines[:-1], polygon=record.border),))
    flat = flatten(record, as_scan(plain().image))
    ink = flat.to_flat(np.argwhere(plain().ink)[:, ::-1])
    assert (ink >= 0).all() and (ink < flat.image.shape[1::-1]).all()


def test_a_shadow_goes_and_a_picture_keeps_its_tones():
    canvas = Canvas(600, 600)
    canvas.block(560, 60, 500, 6, size=24)
    canvas.picture(150, 380, 450, 550)
    page = canvas.page()
    shaded = replace(page, image=(page.image * np.linspace(1, 0.45, 600)[:, None] ** 0.7).astype(np.uint8))
    record = record_of(page)
    record = replace(record, regions=(*record.regions, Region(polygons.rectangle(150, 380, 450, 550), (), "", None,
                                                              "image")))
    image = flatten(record, as_scan(shaded.image)).image
    assert np.ptp(image[340, 20:-20, 1]) < 20 < 80 < np.ptp(shaded.image[340, 20:-20, 1])
    box = np.s_[380:550, 150:450, 1]
    assert np.abs(image[box] * (page.image[340, 300, 1] / image[340, 300, 1]) - page.image[box]).mean() < 6
    bilevel = flatten(record, as_scan(page.image), "bilevel", page.ink).image
    assert set(np.unique(bilevel)) == {0, 255}
    assert bilevel[box[:2]].mean() == pytest.approx(page.image[box].mean(), rel=0.15), "the picture is dithered"
    assert np.array_equal(bilevel[:370] == 0, page.ink[:370])


def test_gray_is_on_white_and_wrong_tones_are_refused():
    image = flat_of(plain(), tones="gray").image
    assert image.ndim == 2 and np.median(image) >= 248 and image.min() < 60
    with pytest.raises(ValueError, match="colour, gray or bilevel"):
        flat_of(plain(), tones="sepia")


def test_pixels_that_are_not_square_become_so():
    half = cv2.resize(plain().image, None, fx=1, fy=0.5)
    regions = tuple(region.mapped(lambda points: points * (1, 0.5)) for region in record_of(plain()).regions)
    record = Page(half.shape[1::-1], regions)
    assert flatten(record, Scan(half, aspect=2)).image.shape == pytest.approx(plain().image.shape, abs=3)


def test_a_document_moves_onto_the_flat_image_and_stays_valid():
    page, leaf = photo()
    document = parseString(page.xml("scan.png", words=True), silence=True)
    flat = flat_of(page, leaf)
    move_onto(document.Page, flat, "flat.png")
    report = PageValidator.validate(ocrd_page=parseString(to_xml(document).encode(), silence=True),
                                    page_textequiv_consistency="off", check_baseline=True, check_coords=True)
    assert report.is_valid, report.errors
    record = read_record(document)
    assert (record.image, record.size) == ("flat.png", flat.image.shape[1::-1])
    assert [line.text for line in record.lines] == [line.text for line in page.lines]
    assert max(np.ptp(line.baseline[:, 1]) for line in record.lines) <= np.ceil(3 * flat.zoom)
    covered = np.zeros(flat.image.shape[:2], np.uint8)
    for word in (word for line in record.lines for word in line.words):
        cv2.fillPoly(covered, [word.polygon.astype(np.int32)], 1)
    assert covered[flat.image[..., 1] < 100].mean() > 0.97
