import numpy as np
import pytest

from ocrd_arabline.imaging.frames import Frame


def test_a_turn_in_a_turned_frame_adds_to_that_of_the_frame():
    assert Frame((300, 200)).turned(20).turn_on_scan(-50) == pytest.approx(-30)


def test_a_slope_in_a_stretched_frame_is_flatter_on_the_scan():
    assert Frame((300, 200)).stretched(1, 2).turn_on_scan(45) == pytest.approx(np.degrees(np.arctan(0.5)))
