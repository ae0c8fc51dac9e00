"""The measures on pages small enough to work out by hand."""
import numpy as np
import pytest

from ocrd_arabline.geometry.records import Line
from ocrd_arabline.scoring.scores import figures, score_page


def line(y, left=20, right=220, baseline=True):
    box = np.array([(left, y - 15), (right, y - 15), (right, y + 5), (left, y + 5)], float)
    return Line(box, np.array([(left, y), (right, y)], float) if baseline else None)


ROWS = (40, 80, 120, 160)
TRUTH = [line(y) for y in ROWS]
GRAY = np.full((400, 240), 230, np.uint8)
for row in ROWS:
    GRAY[row - 10:row, 20:220] = 20


def score(found, truth=TRUTH, gray=GRAY):
    return figures([score_page(truth, found, gray)])


def test_truth_scores_perfectly():
    assert score(TRUTH) == {"lines": 4, "matched": 4, "missed": 0, "false": 0, "stray": 0, "f1": 1, "precision": 1,
                            "moved": 0, "role": None, "cells": None,
                            "recall": 1, "steep": None, "distance": 0, "order": 1, "overlap": 1, "line_iu": 100,
                            "pixel_iu": 100}


def test_distance_is_in_line_spacings():
    assert score([line(y + 4) for y in ROWS])["distance"] == pytest.approx(10)
    assert score([line(y + 19) for y in ROWS])["matched"] == 0


def test_missed_false_and_stray_lines():
    result = score([*TRUTH[:3], line(60), line(350)])
    assert (result["missed"], result["false"], result["stray"], result["f1"]) == (1, 1, 1, 0.75)


def test_a_line_found_twice_is_false_once():
    assert score([*TRUTH, line(41)])["false"] == 1


def test_verse_halves_match_only_right_half_first():
    right, left = line(40, 130, 220), line(40, 20, 110)
    assert score([right, left, *TRUTH[1:]])["f1"] == 1
    assert score([left, right, *TRUTH[1:]])["missed"] == 1


def test_order():
    assert score([TRUTH[n] for n in (0, 2, 1, 3)])["order"] == pytest.approx(2 / 3)


def test_steep_lines_are_counted_apart():
    slanted = Line(np.zeros((0, 2)), np.array([(20.0, 380), (120, 280)]))
    assert score(TRUTH, [*TRUTH, slanted])["steep"] == 0
    assert score([*TRUTH, slanted], [*TRUTH, slanted])["steep"] == 1


def test_polygons_are_judged_by_ink_alone():
    roomy = Line(np.array([(0.0, 0), (239, 0), (239, 55), (0, 55)]), TRUTH[0].baseline)
    assert score([roomy, *TRUTH[1:]])["overlap"] == 1
    result = score([Line(line(40, 20, 119).polygon, TRUTH[0].baseline), *TRUTH[1:]])
    assert (result["overlap"], result["line_iu"], result["pixel_iu"]) == (0.875, 75, 87.5)


def test_truth_without_baselines_gives_polygon_measures_only():
    result = score(TRUTH, [line(y, baseline=False) for y in ROWS])
    assert (result["f1"], result["false"], result["line_iu"]) == (None, 0, 100)


def test_one_line_and_no_line():
    assert score([line(42)], TRUTH[:1])["distance"] == pytest.approx(10)
    assert score([])["f1"] == score([])["pixel_iu"] == 0
    assert (score(TRUTH, [])["f1"], score(TRUTH, [])["stray"]) == (None, 4)
