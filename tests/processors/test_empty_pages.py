"""Pages without writing give valid PAGE without lines, and never stop a run."""
import numpy as np
import pytest

import samples
from tests.processors.support import PROCESSORS, STEPS, ink_of, lines, small


def noise(level, sigma):
    return np.random.default_rng(0).normal(level, sigma, (600, 450)).clip(0, 255).astype(np.uint8)


def test_a_flat_page_between_two_pages_of_text(book):
    book.add(small()).add(np.full((400, 300), 180, np.uint8)).add(small()).run()
    assert [len(lines(page)) for page in book.pages()] == [4, 0, 4]
    assert not ink_of(book.picture(book.pages()[1])).any()
    book.assert_valid()


@pytest.mark.parametrize("make, suffix", [
    pytest.param(lambda: noise(200, 3), ".png", id="grain"),
    pytest.param(lambda: samples.blank(450, 600, show_through=0.06), ".png", id="show-through"),
    pytest.param(lambda: noise(253, 2), ".jpg", id="jpeg specks"),
    pytest.param(lambda: samples.blank(450, 600).on_bed(40, (120, 120, 120)).rotated(0.5), ".png", id="on a bed"),
    pytest.param(lambda: np.zeros((300, 200), np.uint8), ".png", id="black"),
    pytest.param(lambda: np.full((1, 1), 255, np.uint8), ".png", id="one pixel"),
])
def test_an_empty_leaf_has_no_ink_no_angle_and_no_lines(book, make, suffix):
    page = book.add(make(), suffix=suffix).run()
    assert page.orientation is None and not page.get_AllRegions() and page.ReadingOrder is None
    assert ink_of(book.picture(page)).mean() < 0.02


@pytest.mark.parametrize("step", STEPS[:4])
def test_every_method_leaves_an_empty_leaf_alone(book, step):
    book.add(samples.blank(300, 400))
    for method in PROCESSORS[step](None).ocrd_tool["parameters"]["method"]["enum"]:
        book.group = "IMG"
        book.run(step, method=method)
        page = book.run("textline-segment")
        assert page.orientation is None and not page.get_AllRegions(), method
