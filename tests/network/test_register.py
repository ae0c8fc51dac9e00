"""`arabline register`, on a folder that stands for the ocrd package."""
import json
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from ocrd_arabline.commands import register
from ocrd_arabline.parameters import tool_file


@pytest.fixture
def listing(tmp_path, monkeypatch):
    monkeypatch.setattr(register, "find_spec", lambda _: SimpleNamespace(origin=tmp_path / "__init__.py"))
    return tmp_path / "ocrd-all-tool.json"


def test_our_processors_are_added_or_renewed_and_the_others_stay(listing):
    listing.write_text('{"ocrd-dummy": {}, "ocrd-arabline-dewarp": {"old": true}}')
    assert CliRunner().invoke(register.command).exit_code == 0
    assert json.loads(listing.read_text()) == {"ocrd-dummy": {}} | tool_file()["tools"]
    folders = json.loads(listing.with_name("ocrd-all-module-dir.json").read_text())
    assert Path(folders["ocrd-arabline-dewarp"], "ocrd-tool.json").is_file()


def test_a_damaged_list_is_named_and_left_alone(listing):
    listing.write_text("[")
    result = CliRunner().invoke(register.command)
    assert (result.exit_code, "ocrd-all-tool.json is damaged" in result.output, listing.read_text()) == (1, True, "[")
