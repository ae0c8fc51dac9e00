"""ocrd-arabline-dewarp."""
import re

import numpy as np
import PIL.Image
import pytest

from tests.processors.support import features, geometry, lines, points, sharpness, small, truth, two_blocks


@pytest.mark.parametrize("baselines", [True, False])
def test_curved_lines_come_out_straight_and_coordinates_stay(book, baselines):
    sample = small().bent(wave=0.025)
    given = book.add(sample, truth(sample, baselines=baselines)).pages()[0]
    page = book.run("dewarp", auto_stretch=1)
    assert geometry(page) == geometry(given) and page.imageFilename == given.imageFilename
    assert not page.AlternativeImage
    for number, line in enumerate(lines(page)):
        straight = book.crop(page, page.TextRegion[0], line)[0]
        assert sharpness(straight) > 0.45
        assert (np.asarray(straight) < 140).sum() == pytest.approx(sample.own_ink(number).sum(), rel=0.25)
    book.assert_valid()


def test_baselines_drawn_in_reading_direction_do_not_turn_the_text_over(book, other_book):
    backwards = re.sub(r'(?<=<Baseline points=")[^"]*', lambda match: " ".join(match[0].split()[::-1]), truth(small()))
    ours, expected = (lines(each.add(small(), xml).run("dewarp"))
                      for each, xml in ((book, backwards), (other_book, truth(small()))))
    for line, other in zip(ours, expected, strict=True):
        assert line.Baseline.points != other.Baseline.points
        assert np.array_equal(book.picture(line), other_book.picture(other))


def test_each_line_has_one_image_of_its_own_also_after_a_second_run(book):
    book.add(two_blocks(), truth(two_blocks())).run("binarize", level="line")
    page = book.run("dewarp", "dewarp")
    assert [features(line) for line in lines(page)] == [["dewarped"]] * 6
    assert all(line.id in line.AlternativeImage[0].filename for line in lines(page))
    assert len({book.picture(line).tobytes() for line in lines(page)}) == 6


def test_ids_that_would_give_the_same_file_name(book):
    xml = truth(small())
    for number, name in enumerate(["Line", "line", "سطر", "صفر"]):
        xml = xml.replace(f'"r0_l{number}"', f'"{name}"')
    page = book.add(small(), xml).run("dewarp")
    assert len({line.AlternativeImage[0].filename.lower() for line in lines(page)}) == 4
    book.assert_valid()


def test_a_new_baseline_makes_the_straight_image_stale(book):
    book.add(small(), truth(small())).run("dewarp")
    assert [features(line) for line in lines(book.run("baseline"))] == [["dewarped"]] * 4
    assert [features(line) for line in lines(book.run("baseline", overwrite_baselines=True))] == [[]] * 4


def test_the_flat_page_becomes_the_original_and_the_annotation_follows(book):
    sample = small().rotated(6)
    page = book.add(sample, truth(sample)).run("dewarp", level="page", tones="bilevel")
    with PIL.Image.open(book.folder / page.imageFilename) as flat:
        assert (flat.mode, flat.size) == ("1", (page.imageWidth, page.imageHeight))
    assert [line.TextEquiv[0].Unicode for line in lines(page)] == [line.text for line in sample.lines]
    assert all(np.ptp(points(line.Baseline)[:, 1]) < 6 for line in lines(page))
    book.assert_valid()
    with pytest.raises(ValueError, match="only ocrd-arabline-dewarp"):
        book.run("preprocess", **{"dewarp.level-of-operation": "page"})
