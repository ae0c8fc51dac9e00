"""ocrd-tool.json, parameter files, and the processors' command line."""
import json
from pathlib import Path

import pytest
from click.testing import CliRunner
from ocrd_validators import OcrdToolValidator

from ocrd_arabline.errors import InputError
from ocrd_arabline.parameters import tool_file
from ocrd_arabline.processors import binarize
from ocrd_arabline.processors.parameters import read_parameters
from ocrd_arabline.workspace.lock import lock
from tests.processors.support import PROCESSORS, ink_of, small
from tools import sync_parameters

SETTINGS = {"method": "sauvola", "sauvola_k": 0.4}


def test_the_tool_file_is_valid_and_also_lies_at_the_top():
    top = json.loads((Path(__file__).parents[2] / "ocrd-tool.json").read_text("utf-8"))
    assert top == tool_file()
    assert OcrdToolValidator.validate(top).errors == []
    assert list(top["tools"]) == [*(processor(None).executable for processor in PROCESSORS.values()),
                                  "ocrd-arabline-book"]


def test_the_tool_file_and_its_manual_match_the_methods():
    """Run `python -m tools.sync_parameters` if this fails."""
    assert sync_parameters.tool_description() == tool_file()
    assert sync_parameters.manual(tool_file()) == sync_parameters.MANUAL.read_text("utf-8")


def test_a_methods_constant_takes_effect(book):
    book.add(small())
    light, heavy = (ink_of(book.picture(book.run("binarize", method="sauvola", sauvola_k=k))).sum() for k in (0.5, 0.1))
    assert 0 < light < 0.9 * heavy


@pytest.mark.parametrize("step, parameters, message", [
    ("binarize", {"sauvola_k": 3}, "'sauvola_k' of binarize must be at most 1, not 3"),
    ("binarize", {"sauvola_k": float("nan")}, "must be a number"),
    ("binarize", {"dpi": -1}, "must be at least 0"),
    ("binarize", {"mean_std_filter_radius": 1.5}, "a whole number"),
    ("deskew", {"level-of-operation": "line"}, "one of page, region"),
    ("dewarp", {"methd": "auto"}, "no parameter 'methd'; it has: method"),
    ("baseline", {"overwrite_baselines": "yes"}, "true or false"),
    ("preprocess", {"binarize.sauvola_k": 3}, "must be at most 1, not 3"),
    ("textline-segment", {"from_baselines": True, "overwrite_lines": True}, "choose one"),
])
def test_a_wrong_parameter_is_refused_before_any_page(step, parameters, message):
    with pytest.raises(InputError, match=message):
        PROCESSORS[step](None, parameter=parameters)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_parameter_files_as_people_save_them(tmp_path, encoding, line_end):
    text = f"# للمخطوطات\n{json.dumps(SETTINGS, indent=1)}\n".replace("\n", line_end)
    (tmp_path / "p.json").write_bytes(text.encode(encoding))
    assert read_parameters(tmp_path / "p.json") == SETTINGS


@pytest.fixture
def command(book, monkeypatch):
    monkeypatch.setattr("sys.argv", ["ocrd-arabline-binarize", "with arguments"])
    monkeypatch.setattr("ocrd.decorators.initLogging", lambda: None)
    monkeypatch.setenv("OCRD_METS_CACHING", "false")
    monkeypatch.chdir(book.add(small()).folder)
    return lambda *arguments: CliRunner().invoke(binarize.cli, ["-I", "IMG", "-O", "OUT", *arguments])


def test_the_command_takes_such_a_file_and_records_it(book, command):
    Path("p.json").write_bytes(json.dumps(SETTINGS).encode("utf-16"))
    assert command("-p", "p.json", "-P", "sauvola_window", "12").exit_code == 0
    recorded = book.reload("OUT").files()[0].read_text()
    assert 'value="0.4" type="sauvola_k"' in recorded and 'value="12" type="sauvola_window"' in recorded


@pytest.mark.parametrize("content, message", [
    (b"", "p.json: the parameter file is not valid JSON"),
    (b'{"method": "otsu"', "p.json: the parameter file is not valid JSON"),
    (b"[1]", "p.json: a parameter file holds one JSON object"),
    ('{"method": "آلي"}'.encode("cp1256"), "p.json: the parameter file is neither UTF-8 nor UTF-16"),
    (b'{"method": "best"}', "must be one of auto, otsu"),
])
def test_the_command_refuses_a_bad_file_in_one_line(command, content, message):
    Path("p.json").write_bytes(content)
    result = command("-p", "p.json")
    assert result.exit_code == 1 and message in result.output and not Path("OUT").exists()


def test_the_command_does_not_start_while_a_run_or_an_import_has_the_workspace(book, command):
    with lock(book.folder):
        result = command()
    assert result.exit_code == 1 and "is working on it" in result.output and not Path("OUT").exists()


def test_the_command_names_a_parameter_file_that_is_missing(command):
    result = command("-p", "gone.json")
    assert result.exit_code == 1 and "gone.json: No such file" in result.output
