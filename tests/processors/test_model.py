"""The parameter `model`."""
import shutil
from dataclasses import replace

import pytest

from ocrd_arabline import api
from ocrd_arabline.analysis.model import load_model, save_model
from ocrd_arabline.jobs.page import check
from ocrd_arabline.jobs.settings import Settings
from ocrd_arabline.parameters import with_model
from tests.processors.support import PROCESSORS, small


@pytest.fixture
def model(tmp_path):
    save_model(replace(load_model(), lift=load_model().lift + 0.1), tmp_path / "my.model")
    return tmp_path / "my.model"


def fingerprint(path):
    return check(Settings(with_model({}, path))).fingerprint


def test_it_reaches_the_method(book, model, monkeypatch):
    seen = []
    monkeypatch.setattr("ocrd_arabline.crop.auto.find_border", lambda analysis: seen.append(analysis.model.digest))
    book.add(small()).run("crop", model=str(model))
    api.find_border(small().image, model=model)
    book.run("preprocess", model=str(model), **{"crop.overwrite_border": True})
    assert seen == [load_model(model).digest] * 3 and seen[0] != load_model().digest


def test_a_run_knows_it_by_its_content(model, tmp_path):
    assert fingerprint(model) == fingerprint(shutil.copy(model, tmp_path / "other.model")) != fingerprint(None)


@pytest.mark.parametrize("use", [fingerprint, lambda path: api.analyze(small().image, model=path),
                                 lambda path: PROCESSORS["deskew"](None, parameter={"model": str(path)})])
def test_a_damaged_or_missing_file_is_refused_at_once(model, use):
    model.write_bytes(model.read_bytes()[:1000])
    for path in (model, model.with_name("gone.model")):
        with pytest.raises(ValueError, match=path.name):
            use(path)
