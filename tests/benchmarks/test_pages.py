"""What makes a page clean, on boxes."""
import pytest
from click.testing import CliRunner

from benchmarks.pages import main, score
from ocrd_arabline.geometry.polygons import rectangle
from ocrd_arabline.geometry.records import Line, Page, Region


def page(*regions):
    """Each region is its kind and the (first, last) row of each of its lines."""
    return Page((100, 100), tuple(
        Region(rectangle(0, 0, 100, 100), tuple(Line(rectangle(10, 10 * a, 90, 10 * b + 8)) for a, b in rows), kind)
        for kind, *rows in regions))


TEXT, NOTE = ("paragraph", (0, 0), (1, 1)), ("footnote", (3, 3))


@pytest.mark.parametrize("regions, expected", [
    ([TEXT, NOTE], {}),
    ([TEXT], {"missed": 1}),
    ([("paragraph", (0, 1)), NOTE], {"missed": 1, "spoilt": 1}),
    ([("paragraph", (1, 1), (0, 0)), NOTE], {"order": 1, "spoilt": 1}),
    ([(*TEXT, (3, 3))], {"role": 1, "spoilt": 1}),
    ([TEXT, NOTE, ("marginalia", (6, 6))], {"false": 1}),
    ([(*TEXT, (6, 6)), NOTE], {"false": 1, "spoilt": 1}),
])
def test_only_errors_in_the_main_text_spoil_a_page(regions, expected):
    assert +score(page(TEXT, NOTE), page(*regions)) == {"lines": 3, **expected}


def test_the_truth_is_clean():
    result = CliRunner().invoke(main, ["samples/scans", "samples/scans"])
    assert "(100%)" in result.output and "Errors in 100 lines: 0.0" in result.output
