"""`arabline train`, for a few steps."""
import os
import re
import shlex
from dataclasses import replace

import pytest
from click.testing import CliRunner

import samples
from ocrd_arabline import api
from ocrd_arabline.analysis.model import load_model
from ocrd_arabline.cli import main
from ocrd_arabline.commands.train import command
from ocrd_arabline.page.read import read_page
from ocrd_arabline.workspace.editing import open_page, set_checked
from ocrd_arabline.workspace.listing import list_pages
from samples.measures import baseline_distance

torch = __import__("torch") if os.environ.get("CI") else pytest.importorskip("torch")


def arabline(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def lowered(seed):
    """A page of a collection whose baselines are drawn a sixth of a line spacing lower."""
    page = samples.plain(lines=5, seed=seed, spacing=1.8)
    return replace(page, lines=[replace(line, baseline=line.baseline + (0, 0.3 * line.size)) for line in page.lines])


@pytest.fixture
def truth(tmp_path):
    (tmp_path / "truth").mkdir()
    for seed in range(3):
        lowered(seed).save(tmp_path / "truth" / f"p{seed}.png")
    return tmp_path / "truth"


def edit(folder, pattern, new=""):
    for path in folder.glob("*.xml"):
        path.write_text(re.sub(pattern, new, path.read_text("utf-8")), "utf-8")


def test_a_model_learns_where_baselines_lie_and_runs(truth, tmp_path):
    model = tmp_path / "book.model"
    result = arabline("train", truth, "-o", model, "--minutes", 0.02)
    assert result.exit_code == 0 and "before:" in result.stdout and "no better" not in result.stdout, result.output
    page = lowered(9)
    before, after = (sum(baseline_distance(true, line.baseline) for true, line in zip(
        page.baselines, api.analyze(page.image, model=used).lines, strict=True)) for used in (None, model))
    assert after < before / 2
    assert arabline("run", truth / "p0.png", "-o", tmp_path / "out", "--model", model, "--jobs", 1).exit_code == 0


@pytest.mark.parametrize("pattern, new", [(r"<(\w+:)?Baseline [^>]*>", ""),
                                          (r'(<(?:\w+:)?TextLine [^>]*>\s*)<(\w+:)?Coords [^>]*>', r"\1")])
def test_outlines_or_baselines_alone_are_enough(truth, tmp_path, pattern, new):
    edit(truth, pattern, new)
    edit(truth, r' type="paragraph"')
    result = arabline("train", truth, "-o", tmp_path / "model", "--minutes", 0.01)
    assert result.exit_code == 0 and "after:  0 missed, 0 false" in result.stdout, result.output
    assert len(api.analyze(lowered(9).image, model=tmp_path / "model").lines) == 5
    assert ("no better" in result.stdout) == ("Baseline" in pattern)


def test_ctrl_c_leaves_the_best_model_so_far(truth, tmp_path, monkeypatch):
    def interrupted(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr("ocrd_arabline.training.teach.fit", interrupted)
    result = arabline("train", truth, "-o", tmp_path / "model", "--minutes", 0.01)
    assert result.exit_code == 130 and "after:" in result.stdout
    assert load_model(tmp_path / "model").lift < 0


def test_a_workspace_needs_its_group_of_corrections(truth, tmp_path):
    book = tmp_path / "book"
    assert arabline("run", truth, "-o", book, "--jobs", 1, "--no-report").exit_code == 0
    assert arabline("import", book, truth, "-O", "FIXED").exit_code == 0
    for options, cause in (((), "with -I"), (("-I", "OTHER"), "no file group OTHER")):
        result = arabline("train", book, "-o", tmp_path / "model", *options)
        assert result.exit_code == 1 and cause in result.output and "FIXED" in result.output
    result = arabline("train", book, "-I", "FIXED", "-o", tmp_path / "model", "--minutes", 0.01)
    assert result.exit_code == 0 and load_model(tmp_path / "model").lift < 0, result.output


def test_checked_pages_teach_a_model_that_redoes_the_others_with_the_users_zone_names(truth, tmp_path):
    book, model = tmp_path / "book", tmp_path / "model"
    lowered(9).save(truth / "p9.png", truth=False)
    edit(truth, ' type="paragraph"', ' custom="structure {type:Matn;}"')
    assert arabline("run", truth, "-o", book, "--jobs", 1, "--no-report").exit_code == 0
    assert arabline("import", book, truth).exit_code == 0
    mets = book / "mets.xml"
    for record in list_pages(mets, None)[1][:2]:
        set_checked(mets, record.page_id, open_page(mets, record.page_id).version)
    result = arabline("train", book, "-o", model, "--minutes", 0.01)
    assert result.exit_code == 0 and "Left out: 1 page with corrections" in result.output, result.output
    assert arabline(*shlex.split(result.stdout.splitlines()[-1])[1:], "--jobs", 1, "--no-report").exit_code == 0
    records = list_pages(mets, None)[1]
    pages = [read_page(book / record.page_xml) for record in records]
    assert [record.checked for record in records] == [True, True, False, False]
    assert [{region.structure for region in page.regions if region.lines} for page in pages] == [{"Matn"}] * 4


def test_too_little_truth_is_refused_with_the_causes(truth, tmp_path):
    (truth / "p1.png").unlink()
    (truth / "p2.xml").write_text("<PcGts")
    result = arabline("train", truth, "-o", tmp_path / "model")
    assert result.exit_code == 1 and not (tmp_path / "model").exists()
    assert all(cause in result.output for cause in ("p1.png was not found", "p2.xml", "needs 2 pages"))


def test_a_file_that_is_no_model_is_not_replaced(truth):
    content = (truth / "p0.xml").read_bytes()
    result = arabline("train", truth, "-o", truth / "p0.xml")
    assert result.exit_code == 1 and "not replaced" in result.output and (truth / "p0.xml").read_bytes() == content


def test_the_missing_extra_is_named(truth, tmp_path, monkeypatch):
    monkeypatch.setattr(command, "find_spec", lambda name: None)
    result = arabline("train", truth, "-o", tmp_path / "model")
    assert result.exit_code == 1 and 'pip install ".[train]"' in result.output
