"""ocrd-arabline-deskew."""
import numpy as np
import pytest

import samples
from tests.processors.support import (
    assert_baselines,
    assert_same_ink,
    box,
    document,
    features,
    small,
    truth,
    two_blocks,
)


@pytest.fixture(scope="module")
def text():
    return samples.plain(lines=7, size=28, width=700)


def test_it_sets_the_orientation_and_keeps_the_colours(book, caplog):
    sample = samples.plain(lines=6, size=28, width=700, colour=samples.RED).rotated(3)
    page = book.add(sample).run("deskew")
    picture = book.crop(page)[0]
    ours = np.asarray(picture).astype(int)
    assert page.orientation == pytest.approx(-3, abs=0.2) and features(page) == ["deskewed"]
    assert (ours[..., 0] > 2 * ours[..., 1]).sum() > 0.5 * sample.ink.sum()
    page.AlternativeImage = []
    assert_same_ink(picture, book.crop(page)[0])
    assert "not been cropped properly" not in caplog.text
    book.assert_valid()


def test_a_binarized_page_stays_binarized_inside_its_border(book, caplog, text):
    sample = text.rotated(-4)
    book.add(sample, document(sample, f"<Border>{box(40, 30, 700, 480)}</Border>")).run("binarize", "deskew")
    page = book.run("deskew")
    assert features(page) == ["binarized", "binarized,cropped,deskewed"]
    ours = book.crop(page)[0]
    page.AlternativeImage = []
    assert ours.mode in "1L" and len(ours.getcolors()) == 2
    assert_same_ink(ours, book.crop(page)[0])
    assert "not been cropped properly" not in caplog.text


def test_a_straight_page_and_its_own_output_are_not_made_worse(book, other_book, text):
    straight, skewed = book.add(text).add(text.rotated(2.5)).run("deskew"), book.pages()[1]
    assert straight.orientation == pytest.approx(0, abs=0.1)
    assert other_book.add(book.picture(skewed)).run("deskew").orientation == pytest.approx(0, abs=0.1)
    book.run("deskew")
    assert book.pages()[1].orientation == skewed.orientation


def test_the_file_format_does_not_change_the_angle(book, text):
    sample = text.rotated(-1.5)
    book.add(sample.gray).add(sample.gray > 140).add(sample, suffix=".jpg").run("deskew")
    assert [page.orientation for page in book.pages()] == pytest.approx([1.5] * 3, abs=0.15)


@pytest.mark.parametrize("turn, feature", [(90, "rotated-90"), (180, "rotated-180"), (270, "rotated-270")])
def test_a_turned_page_comes_upright(book, caplog, text, turn, feature):
    sample = text.rotated(turn)
    page = book.add(sample).run()
    assert (page.orientation + turn + 180) % 360 - 180 == pytest.approx(0, abs=0.2)
    assert features(page)[-1] == f"binarized,{feature},deskewed"
    assert abs(book.crop(page)[0].width - text.ink.shape[1]) < 5 and "not been cropped properly" not in caplog.text
    assert_baselines(sample, page)
    book.assert_valid()


def test_an_annotated_turn_is_respected_by_a_method_that_knows_only_skew(book, text):
    sample = text.rotated(92)
    page = book.add(sample, document(sample, "", 'orientation="-90"')).run("deskew", method="lower-edge")
    assert page.orientation == pytest.approx(-92, abs=0.4)


def test_each_region_gets_its_own_absolute_angle(book, caplog):
    sample = two_blocks(6).rotated(-3)
    book.add(sample, truth(sample).replace("<Page ", '<Page orientation="3" ')).run("binarize")
    page = book.run("deskew", level="region")
    assert page.orientation == 3
    assert [region.orientation for region in page.TextRegion] == pytest.approx([3, -3], abs=0.4)
    for region in page.TextRegion:
        ours = book.crop(page, region)[0]
        region.AlternativeImage = []
        assert_same_ink(ours, book.crop(page, region)[0])
    assert "not been cropped properly" not in caplog.text
    book.assert_valid()


def test_line_images_of_an_earlier_orientation_are_dropped(book):
    sample = small().rotated(3)
    book.add(sample, truth(sample)).run("binarize", level="line")
    assert [features(line) for line in book.run("deskew").TextRegion[0].TextLine] == [[]] * 4
