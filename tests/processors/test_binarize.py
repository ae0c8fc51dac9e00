"""ocrd-arabline-binarize."""
import numpy as np
import pytest

import samples
from samples.measures import ink_f_measure
from tests.processors.support import assert_same_ink, box, document, features, ink_of, lines, small, truth, two_blocks


def test_stains_go_and_red_ink_stays(book):
    sample = samples.plain(lines=4, size=36, word_colours={1: samples.RED, 3: samples.RED}).stained()
    page = book.add(sample).run("binarize")
    ink = ink_of(book.crop(page, feature_selector="binarized")[0])
    red = sample.ink & (sample.image[..., 0] > 2 * sample.image[..., 1].astype(int))
    assert features(page) == ["binarized"] and book.picture(page).mode == "1"
    assert ink_f_measure(sample.ink, ink) > 0.8
    assert red.sum() > 500 and ink[red].mean() > 0.9
    book.assert_valid()


@pytest.mark.parametrize("level", ["region", "line"])
@pytest.mark.parametrize("angle", [0, 7, 93])
def test_each_segment_gets_the_image_that_ocrd_expects(book, caplog, level, angle):
    sample = two_blocks().rotated(angle)
    page = book.add(sample, truth(sample).replace("<Page ", f'<Page orientation="{-angle}" ')).run(
        "binarize", level=level)
    paths = [(page, region, line)[:2 if level == "region" else 3]
             for region in page.TextRegion for line in region.TextLine[:1 if level == "region" else None]]
    assert not page.AlternativeImage
    assert len({path[-1].AlternativeImage[0].filename for path in paths}) == (2 if level == "region" else 6)
    for path in paths:
        ours, place = book.crop(*path)
        path[-1].AlternativeImage = []
        assert "binarized" in place["features"]
        assert_same_ink(ours, book.crop(*path)[0])
    assert "not been cropped properly" not in caplog.text
    book.assert_valid()


@pytest.mark.parametrize("method, stored", [("auto", "binarized"), ("sauvola", "cropped,binarized")])
def test_consumers_get_the_page_image_cut_to_the_border(book, caplog, method, stored):
    xml = document(small(), f"<Border>{box(30, 40, 600, 300)}</Border>")
    page = book.add(small(), xml).run("binarize", method=method)
    assert features(page) == [stored]
    assert ink_f_measure(small().ink[40:300, 30:600], ink_of(book.crop(page)[0])) > 0.8
    assert "not been cropped properly" not in caplog.text


def test_a_new_binarization_replaces_those_of_page_and_lines(book):
    book.add(small(), truth(small())).run("binarize")
    book.run("binarize", level="line")
    page = book.run("binarize", method="otsu")
    assert features(page) == ["binarized"] and page.AlternativeImage[0].filename.startswith(book.group)
    assert [features(line) for line in lines(page)] == [[]] * 4


def test_it_starts_from_the_image_that_another_step_cleaned(book):
    cleaned = small().gray.copy()
    cleaned[150:] = cleaned[0, 0]
    book.add(small(), document(small(), '<AlternativeImage filename="IMG/2.png" comments="despeckled"/>')).add(cleaned)
    page = book.run("binarize")
    ink = ink_of(book.picture(page))
    assert features(page) == ["despeckled", "despeckled,binarized"]
    assert ink[:150].sum() > 1000 and not ink[150:].any()


def test_straight_lines_are_binarized_as_they_are(book):
    straight = lines(book.add(small(), truth(small())).run("dewarp"))[0]
    line = lines(book.run("binarize", level="line"))[0]
    assert features(line) == ["dewarped,binarized"]
    assert ink_f_measure(np.asarray(book.picture(straight)) < 140, ink_of(book.picture(line))) > 0.8
