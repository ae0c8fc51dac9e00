"""Mending polygons, and fitting them and baselines on the pixel grid."""
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from ocrd_validators.page_validator import make_line, make_poly

from ocrd_arabline.geometry import polygons

SQUARE = polygons.rectangle(0, 0, 100, 100)
POINT = st.tuples(*[st.integers(-200, 1200).map(lambda tenths: tenths / 10)] * 2)
RING = st.lists(POINT, min_size=3, max_size=9).map(np.array)


def as_validator_sees(points):
    shape = make_poly(points.tolist())
    assert not isinstance(shape, str), shape
    return shape


def test_both_wings_of_a_bow_tie_are_kept():
    shape = polygons.repair(np.array([[0, 0], [100, 40], [100, 0], [0, 40]]))
    assert shape.is_valid and shape.area == pytest.approx(2000, rel=0.01)


@pytest.mark.parametrize("points", [[], [[1, 1]], [[0, 0], [5, 5], [9, 9]], [[0, 0], [np.nan, 5], [9, 9]]])
def test_what_encloses_nothing(points):
    points = np.array(points, float).reshape(-1, 2)
    assert not polygons.is_sound(points) and polygons.repair(points).is_empty
    assert polygons.fit_polygon(points, SQUARE) is None


def test_separate_pieces_are_bridged():
    whole = polygons.join([shapely.box(0, 0, 10, 10), shapely.box(30, 0, 40, 10)])
    assert whole.geom_type == "Polygon" and 200 < whole.area < 320


def test_a_band_reaches_up_the_letters():
    assert shapely.Polygon(polygons.band(np.array([[0.0, 50], [80, 50]]), 30, 10)).equals(shapely.box(0, 20, 80, 60))


def test_a_polygon_is_rounded_and_cut_to_its_parent():
    fitted = polygons.fit_polygon(polygons.rectangle(-1, 10.4, 50.6, 120), SQUARE)
    assert shapely.Polygon(fitted).equals(shapely.box(0, 10, 51, 100))
    assert polygons.fit_polygon(SQUARE + 200, SQUARE) is None


def test_a_thin_neck_with_a_hook_is_valid_after_rounding():
    hook = np.array([[5, 5], [40, 5], [40, 14.6], [80, 14.8], [80, 8], [90, 8], [90, 15.4], [40, 15.2], [40, 25],
                     [5, 25]])
    assert polygons.is_sound(hook) and not polygons.is_sound(hook.round())
    assert as_validator_sees(polygons.fit_polygon(hook, SQUARE)).area >= 690


def test_a_baseline_keeps_its_direction_and_loses_the_ends_that_stick_out():
    fitted = polygons.fit_baseline(np.array([[150.0, 50], [150, 50], [10, 50]]), SQUARE)
    assert fitted[0, 0] >= 97 and fitted[-1].tolist() == [10, 50] and (fitted[:, 1] == 50).all()
    assert polygons.fit_baseline(np.array([[0.0, 1], [9, 1]]), polygons.rectangle(0, 0, 3, 3)) is None


@settings(max_examples=150)
@given(RING, RING, st.lists(POINT, min_size=2, max_size=5).map(np.array))
def test_ocrd_accepts_whatever_is_fitted(outer, inner, curve):
    if (parent := polygons.fit_polygon(outer, SQUARE)) is None:
        return
    room = as_validator_sees(parent).buffer(1.5)
    if (child := polygons.fit_polygon(inner, parent)) is not None:
        assert as_validator_sees(child).within(room)
    if (baseline := polygons.fit_baseline(curve, parent)) is not None:
        assert make_line(baseline.tolist()).within(room) and np.diff(baseline, axis=0).any(1).all()


def test_the_box_of_a_slanted_line_is_tightened_and_other_outlines_are_not():
    box, slanted = polygons.rectangle(0, 0, 1000, 140), np.array([[0.0, 30], [1000, 130]])
    strip = polygons.repair(polygons.tightened(box, slanted))
    assert strip.covers(polygons.repair(np.array([[0, 0], [1000, 100], [1000, 140], [0, 40]])))
    assert strip.area < 0.4 * 1000 * 140
    assert polygons.tightened(box, np.array([[0.0, 100], [1000, 110]])) is box
    assert polygons.tightened(drawn := box + [[0, 5], [0, 0], [0, 0], [0, 0]], slanted) is drawn
