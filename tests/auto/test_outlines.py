"""Polygons hold their own line's ink and no other."""
import numpy as np
import pytest
import shapely

import samples
from ocrd_arabline.analysis.model import load_model
from ocrd_arabline.analysis.scan import analyse
from ocrd_arabline.geometry.records import Line
from ocrd_arabline.imaging.components import components
from ocrd_arabline.segment.outline import outline_baselines
from ocrd_arabline.segment.words import split_words
from samples import Canvas
from samples.measures import ink_share, match_polygons


def analysed(page):
    return analyse(page.image, page.sheet(), load_model())


def shares(page, polygons):
    """For each line, the share of its own ink that its polygon holds, and other ink as a share of its own."""
    own = np.array([ink_share(page.own_ink(i), polygon) for i, polygon in enumerate(polygons)])
    held = np.array([ink_share(page.ink, polygon) * page.ink.sum() / page.own_ink(i).sum()
                     for i, polygon in enumerate(polygons)])
    return own, held - own


def test_polygons_hold_all_ink_with_few_points(all_lines_of, arabic_page):
    polygons = [line.polygon for line in all_lines_of(arabic_page).lines]
    own, foreign = shares(arabic_page, polygons)
    assert own.min() > 0.998 and foreign.max() < 0.002
    assert max(map(len, polygons)) < 70


def test_vowel_marks_go_to_their_own_line(all_lines_of):
    page = samples.plain("vocalised", 5, size=40, spacing=1.8)
    own, foreign = shares(page, [line.polygon for line in all_lines_of(page).lines])
    assert own.min() > 0.99 and foreign.max() < 0.01


def test_most_vowel_marks_do_so_where_they_mingle_with_the_line_above(all_lines_of):
    page = samples.plain("vocalised", 5, size=40, spacing=1.55)
    own, foreign = shares(page, [line.polygon for line in all_lines_of(page).lines])
    assert own.min() > 0.95 and own.mean() > 0.965 and foreign.max() < 0.05


def test_shared_strokes_are_cut(all_lines_of):
    page = samples.touching()
    labels = components(page.ink).labels
    assert len(set(zip(labels[page.ink], page.owners[page.ink], strict=True))) > labels.max() + 3
    own, foreign = shares(page, [line.polygon for line in all_lines_of(page).lines])
    assert own.min() > 0.94 and foreign.max() < 0.06


def test_outer_lines_are_no_taller_than_inner_ones(all_lines_of):
    canvas = Canvas(900, 800)
    canvas.block(830, 90, 760, 3)
    canvas.hole((450, 275), 25, (170, 150, 120))
    first, middle, last = (shapely.Polygon(line.polygon).area for line in all_lines_of(canvas.page().stained()).lines)
    assert max(first, last) < 1.3 * middle


@pytest.mark.parametrize("way", [1, -1])
def test_polygons_from_given_baselines(way):
    page = samples.plain(lines=5).bent()
    polygons = outline_baselines(analysed(page), [baseline[::way] for baseline in page.baselines])
    own, foreign = shares(page, polygons)
    assert own.min() > 0.99 and foreign.max() < 0.01
    for polygon, baseline in zip(polygons, page.baselines, strict=True):
        assert shapely.Polygon(polygon).buffer(1).contains(shapely.LineString(baseline))


def test_a_given_baseline_without_ink_gets_a_band():
    baseline = np.array([[100.0, 200], [500, 210]])
    polygon, = outline_baselines(analysed(samples.blank()), [baseline])
    assert shapely.Polygon(polygon).contains(shapely.LineString(baseline))


@pytest.mark.parametrize("angle", [0, 40])
def test_words_come_from_right_to_left(angle):
    page = samples.single_line(angle=angle, width=820)
    truth, = page.lines
    found = split_words(page.sheet(), Line(truth.polygon, truth.baseline))
    assert len(found) == len(truth.words)
    for polygon, word in zip(found, truth.words, strict=True):
        assert shapely.Polygon(polygon).contains(shapely.Polygon(word.polygon).centroid)


def test_polygons_of_notes_match_their_ink(all_lines_of):
    page = samples.margin_notes(seed=1)
    matches = match_polygons(page, [line.polygon for line in all_lines_of(page, ordered=False).lines], share=0.95)
    assert None not in matches
