"""ocrd-arabline-baseline."""
import re

import numpy as np
import pytest

import samples
from ocrd_arabline.page.attributes import draft_baseline, word_baseline
from samples.measures import baseline_distance
from tests.processors.support import assert_baselines, box, document, geometry, lines, points, small, truth


def test_lines_of_another_tool_get_baselines_from_left_to_right(book):
    sample = small().bent()
    given = book.add(sample, truth(sample, baselines=False)).pages()[0]
    page = book.run("baseline")
    assert_baselines(sample, page)
    assert all((np.diff(points(line.Baseline)[:, 0]) > 0).all() for line in lines(page))
    assert [line.Coords.points for line in lines(page)] == [line.Coords.points for line in lines(given)]
    book.assert_valid()


def test_existing_baselines_are_kept_unless_overwritten(book):
    xml = re.sub(r'<Baseline points="[^"]*"', '<Baseline points="100,85 200,85"', truth(small()), count=1)
    given = book.add(small(), xml).pages()[0]
    assert geometry(book.run("baseline")) == geometry(given)
    assert_baselines(small(), book.run("baseline", overwrite_baselines=True))


@pytest.mark.parametrize("method", ["auto", "lower-edge"])
def test_words_get_baselines_of_their_own(book, method):
    page = book.add(small(), truth(small(), baselines=False, words=True)).run("baseline", method=method)
    distances = [baseline_distance(true.baseline, word_baseline(word))
                 for line, written in zip(lines(page), small().lines, strict=True)
                 for word, true in zip(line.Word, written.words, strict=True)]
    assert np.median(distances) < 0.3 * 28
    book.assert_valid()


def test_no_baseline_is_too_short_or_repeats_a_point(book, caplog):
    body = (f'<TextLine id="speck">{box(10, 10, 13, 13)}</TextLine>'
            f'<TextLine id="narrow">{box(20, 10, 23, 60)}</TextLine>'
            f'<TextLine id="point">{box(60, 60, 560, 110)}<Baseline points="90,90 90,90"/></TextLine>')
    page = book.add(small(), document(small(), f'<TextRegion id="r">{box(0, 0, 600, 300)}{body}</TextRegion>')).run(
        "baseline", "dewarp")
    speck, *others = lines(page)
    assert speck.Baseline is None and "speck is too small" in caplog.text
    assert baseline_distance(small().baselines[0], points(others[-1].Baseline)) < 8
    for curve in [points(line.Baseline) for line in others if line.Baseline]:
        assert np.hypot(*(curve[-1] - curve[0])) >= 5 and np.diff(curve, axis=0).any(1).all()
    book.assert_valid()


def test_a_baseline_never_rises_at_exactly_45_degrees(book):
    """ocrd-kraken-recognize would take it for one of no length."""
    sample = samples.single_line(angle=-45, size=30)
    curve = points(lines(book.add(sample, truth(sample, baselines=False)).run("baseline"))[0].Baseline)
    assert abs((curve[-1] - curve[0]).sum()) > 2 and baseline_distance(sample.baselines[0], curve) < 8


def test_the_segmenters_draft_is_what_would_be_found_and_then_goes(book):
    drafts = [draft_baseline(line).tolist() for line in lines(book.add(small().bent()).run("textline-segment"))]
    page = book.run("baseline")
    assert [points(line.Baseline).tolist() for line in lines(page)] == drafts
    assert not any(line.UserDefined for line in lines(page))
    assert geometry(book.run("baseline", overwrite_baselines=True)) == geometry(page)


def test_the_draft_is_passed_over_for_another_method(book, other_book):
    for each, overwrite in ((book, False), (other_book, True)):
        each.add(small().bent()).run("textline-segment")
        each.run("baseline", method="lower-edge", overwrite_baselines=overwrite)
    assert geometry(book.pages()[0]) == geometry(other_book.pages()[0])


def test_the_draft_is_passed_over_once_the_polygon_is_corrected(book):
    first, second, *_ = lines(book.add(small()).run("textline-segment"))
    moved = lines(book.edited(first.Coords.points, second.Coords.points).run("baseline"))[0]
    assert baseline_distance(small().baselines[1], points(moved.Baseline)) < 8
