"""Negatives are told from pages that are merely dark."""
import numpy as np
import pytest

import samples
from ocrd_arabline.imaging.polarity import is_negative


@pytest.mark.parametrize("spoil", [
    pytest.param(lambda page: page.image, id="clean"),
    pytest.param(lambda page: page.gray // 3, id="dark paper"),
    pytest.param(lambda page: page.on_bed(300).gray, id="mostly scanner bed"),
    pytest.param(lambda page: page.stained(0.6).noisy(8).image, id="stained"),
    pytest.param(lambda page: page.scaled(3).gray, id="large"),
    pytest.param(lambda page: page.gray[70:130], id="one line"),
])
def test_a_page_and_its_negative(arabic_page, spoil):
    image = spoil(arabic_page)
    assert not is_negative(image) and is_negative(~image)


def test_nothing_written_is_no_negative():
    blank = samples.blank(300, 400).gray
    assert not any(is_negative(image) for image in (blank, ~blank, np.zeros((1, 1), np.uint8)))
