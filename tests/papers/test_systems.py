"""The papers' whole systems: `arabline run --paper`, and the workflows for `ocrd process`."""
import json
import os
import shlex
import subprocess
import sys

import numpy as np
import pytest
from ocrd_models.ocrd_page import parse

import samples
from benchmarks.methods.alignment import ink_of, projection_peak
from benchmarks.methods.trial import Trial
from ocrd_arabline import api
from ocrd_arabline.errors import InputError
from ocrd_arabline.geometry.records import Line
from ocrd_arabline.papers.systems import SYSTEMS, paper_settings
from samples.measures import match_baselines
from tests.commands.run.support import ROOT, page_files, run
from tests.processors.support import Book, geometry, lines
from tests.workflows.support import run_workflow

_WEIGHTS_OPENED = """
import json, sys
opened = []
sys.addaudithook(lambda event, args: event == "open" and str(args[0]).endswith((".onnx", ".npz")) and opened.append(1))
from ocrd_arabline.papers.systems import SYSTEMS
from ocrd_arabline.processors.chain import process_page
counts = {}
for name, settings in [*SYSTEMS.items(), ("auto", {})]:
    process_page(sys.argv[1], settings)
    counts[name] = len(opened)
print(json.dumps(counts))
"""


@pytest.fixture(scope="module")
def bent():
    return samples.plain(lines=6, size=28, width=640, spacing=2.4).bent(0.008, 0.03).rotated(4)


@pytest.mark.parametrize("name", SYSTEMS)
def test_a_system_finds_and_straightens_the_lines_of_a_bent_page(name, bent):
    trial = Trial(bent.image).run_system(SYSTEMS[name])
    assert match_baselines(bent, [line.baseline for line in trial.lines()]) == list(range(6))
    only_turned = np.mean([projection_peak(bent.rotated(-4).own_ink(n))[1] for n in range(6)])
    assert np.mean([projection_peak(ink_of(image))[1] for image in trial.line_images()]) > 1.15 * only_turned


def test_no_system_opens_a_trained_model(tmp_path, bent):
    scan = bent.save(tmp_path / "page.png", truth=False)
    counts = json.loads(subprocess.check_output([sys.executable, "-c", _WEIGHTS_OPENED, scan], cwd=ROOT))
    assert counts.pop("auto") > 0 and counts == dict.fromkeys(SYSTEMS, 0)


@pytest.mark.parametrize("name", ["boukharouba", "ouwayed"])
def test_the_baselines_are_those_that_came_with_the_lines(name, bent):
    found = Trial(bent.image).run_system(SYSTEMS[name], "textline-segment")
    own = [line.baseline.tolist() for line in found.lines()]
    assert [line.baseline.tolist() for line in Trial(bent.image).run_system(SYSTEMS[name]).lines()] == own
    found.run("baseline", SYSTEMS[name]["baseline"]["method"])
    assert [line.baseline.tolist() for line in found.lines()] != own


def test_painting_traces_its_own_baseline_in_the_python_interface():
    page = samples.single_line(samples.words(10), curve=25)
    traced, = api.find_baselines(page.image, page.polygons, "painting")
    alone, given = (api.straighten(page.image, [Line(page.polygons[0], curve)], "painting")[0]
                    for curve in (None, traced))
    assert np.array_equal(alone, given)


def test_given_parameters_win_and_leave_the_system_as_it_was():
    settings = paper_settings("boukharouba", {"textline-segment": {"lower_edge_turn": False}})
    assert settings["textline-segment"] == {"method": "lower-edge", "lower_edge_turn": False, "baselines": True}
    assert SYSTEMS["boukharouba"]["textline-segment"]["lower_edge_turn"]
    with pytest.raises(InputError, match="choose one of boukharouba"):
        paper_settings("nobody")


@pytest.mark.parametrize("name", SYSTEMS)
def test_each_workflow_names_the_steps_of_its_system(name, tmp_path):
    (tmp_path / "ocrd").write_text('#!/bin/sh\nshift\nprintf "%s\\n" "$@"\n')
    (tmp_path / "ocrd").chmod(0o755)
    tasks = subprocess.check_output(["sh", ROOT / "workflows" / f"paper-{name}.sh"], text=True,
                                    env={"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"})
    group, settings = "OCR-D-IMG", {"crop": {"method": "none"}}
    for processor, _, source, _, target, *words in map(shlex.split, tasks.splitlines()):
        assert source == group
        values = [True if value == "true" else value for value in words[2::3]]
        group, settings[processor.removeprefix("arabline-")] = target, dict(zip(words[1::3], values, strict=True))
    assert list(settings.items()) == list(SYSTEMS[name].items())


def test_the_command_and_the_workflow_give_the_same_lines(tmp_path, bent):
    scan = bent.save(tmp_path / "page.png", truth=False)
    assert run(scan, "-o", tmp_path / "out", "--paper", "boukharouba").exit_code == 0
    ours = parse(str(page_files(tmp_path / "out")[0]), silence=True).Page
    book = Book(tmp_path / "book").add(bent)
    theirs = run_workflow("paper-boukharouba", book, "OCR-D-DEWARP")
    assert geometry(ours) == geometry(theirs)
    assert [len(line.Baseline.points.split()) for line in lines(ours)] == [2] * 6
    assert all("dewarped" in line.AlternativeImage[-1].comments for line in lines(theirs))
    book.assert_valid()
