import re

from click.testing import CliRunner

from benchmarks.confidence import main
from tests.commands.report.workspaces import annotation


def measure(folder, pages):
    """Each page is its confidence and how many of its four lines the result lacks."""
    for part in ("truth", "result"):
        (folder / part).mkdir()
    for number, (confidence, missed) in enumerate(pages):
        xml = annotation(f"p{number}.png", conf=confidence)
        (folder / f"truth/p{number}.xml").write_text(xml, "utf-8")
        result = re.sub("<TextLine.*?</TextLine>", "", xml, count=missed, flags=re.S) if missed else xml
        (folder / f"result/p{number}.xml").write_text(result, "utf-8")
    return CliRunner().invoke(main, [str(folder / "truth"), str(folder / "result")]).output


def test_the_share_of_errors_in_the_worst_fifth(tmp_path):
    output = measure(tmp_path, [(0.9, 3), (0.5, 2), (0.95, 0), (0.7, 0), (0.92, 0)])
    assert "Worst fifth: 1 of 5 pages hold 2 of 5 missed and false lines (40.0%)" in output
    assert "Best possible ranking: 1 of 5 pages hold 3 of 5" in output
    assert "Doubtful: 2 of 5 pages hold 2 of 5" in output


def test_equal_confidence_earns_nothing(tmp_path):
    assert "Worst fifth: 1 of 3 pages hold 0 of 2" in measure(tmp_path, [(0.9, 2), (0.9, 0), (0.9, 0)])
