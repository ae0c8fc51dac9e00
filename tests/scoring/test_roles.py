"""Roles, order and stray lines."""
from dataclasses import replace

import numpy as np

from ocrd_arabline.geometry.polygons import rectangle
from ocrd_arabline.geometry.records import Line, Page, Region
from ocrd_arabline.scoring.scores import figures, score_layout


def line(row, baseline=True):
    return Line(rectangle(0, 50 * row, 400, 50 * row + 40),
                np.array([[0, 50 * row + 30], [400, 50 * row + 30]]) if baseline else None)


def page(*regions, baselines=True):
    return Page((400, 2000), tuple(Region(rectangle(0, 0, 400, 2000), tuple(line(row, baselines) for row in rows), kind)
                                   for kind, rows in regions))


def scored(truth, found, *names, **options):
    result = figures([score_layout(truth, found, None, **options)])
    return [result[name] for name in names]


def test_a_footnote_taken_for_text_is_a_wrong_role_and_a_header_for_a_page_number_is_not():
    truth = page(("page-number", [0]), ("paragraph", [1, 2]), ("footnote", [3]))
    assert scored(truth, page(("header", [0]), ("paragraph", [1, 2, 3])), "role", "moved") == [0.75, 0]


def test_truth_without_types_scores_no_roles():
    assert scored(page(("", [0, 1])), page(("heading", [0, 1])), "role") == [None]


def test_order_needs_no_baselines_and_notes_may_stand_anywhere():
    truth = page(("marginalia", [9]), ("paragraph", [0, 1, 2, 3]), baselines=False)
    assert scored(truth, page(("paragraph", [1, 2, 3, 0]), ("marginalia", [9])), "moved", "order") == [1, 0.5]


def test_stray_lines_count_on_request_unless_the_truth_leaves_their_place_open():
    truth, found = page(("paragraph", [0, 1])), page(("paragraph", [0, 1, 10, 20, 30]))
    truth = replace(truth, regions=(*truth.regions, Region(line(20).polygon, (line(20, False),)),
                                    Region(line(30).polygon, (), category="unknown")))
    assert scored(truth, found, "false", "stray", "f1") == [0, 3, 1]
    assert scored(truth, found, "false", "stray", "f1", count_stray=True) == [1, 2, 0.8]
