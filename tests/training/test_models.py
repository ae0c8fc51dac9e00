"""Model files, and the project's own training."""
import json
import os
import re
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import samples
from ocrd_arabline import api
from ocrd_arabline.analysis import model as models
from ocrd_arabline.analysis.model import load_model, save_model


def _needs_torch():
    return __import__("torch") if os.environ.get("CI") else pytest.importorskip("torch")


def _rewritten(path, name, content):
    with zipfile.ZipFile(path) as archive:
        parts = {entry: archive.read(entry) for entry in archive.namelist()} | {name: content}
    with zipfile.ZipFile(path, "w") as archive:
        for entry, data in parts.items():
            archive.writestr(entry, data)


def test_a_saved_model_is_the_same_model(tmp_path):
    save_model(load_model(), tmp_path / "same")
    save_model(replace(load_model(), lift=-0.2), tmp_path / "lower")
    assert load_model(tmp_path / "same").digest == load_model().digest != load_model(tmp_path / "lower").digest


def test_a_learned_baseline_habit_shrinks_where_lines_are_closer(tmp_path):
    save_model(replace(load_model(), lift=-0.4, spacing=3), path := tmp_path / "lower")

    def drop(spacing):
        image = samples.plain(lines=6, size=32, spacing=spacing).image
        usual, lower = ([line.baseline[:, 1].mean() for line in api.analyze(image, model=model).lines]
                        for model in (None, path))
        return np.median(np.subtract(lower, usual))

    wide, close = drop(2.6), drop(1.4)
    assert wide > 8 and 0.4 * wide < close < 0.8 * wide


@pytest.mark.parametrize("spoil, cause", [
    (lambda path: path.write_bytes(path.read_bytes()[:100000]), "damaged"),
    (lambda path: path.write_text("hello"), "no model"),
    (lambda path: _rewritten(path, "lines.onnx", b"\x08\x01junk"), "does not load"),
    (lambda path: _rewritten(path, "lines.onnx", load_model().leaf), "damaged"),
    (lambda path: _rewritten(path, "page.onnx", load_model().leaf), "damaged"),
    (lambda path: _rewritten(path, "model.json", "[]"), "damaged"),
    (lambda path: _rewritten(path, "model.json", json.dumps({"arabline-model": 3})), "format 3"),
    (lambda path: path.unlink(), "cannot read"),
])
def test_a_damaged_or_foreign_file_is_named(tmp_path, spoil, cause):
    save_model(load_model(), path := tmp_path / "book.model")
    spoil(path)
    with pytest.raises(ValueError, match=f"book.model.*{cause}"):
        api.analyze(samples.single_line().image, model=path)


def test_pickled_objects_in_a_model_are_refused(tmp_path):
    np.savez(tmp_path / "objects.npz", weights=np.array([{"a": 1}], object))
    save_model(replace(load_model(), layout=(tmp_path / "objects.npz").read_bytes()), tmp_path / "model")
    with pytest.raises(ValueError, match="pickle"):
        load_model(tmp_path / "model")


def test_numpy_and_torch_run_the_same_layout_network():
    torch = _needs_torch()
    from ocrd_arabline.analysis import transformer
    from ocrd_arabline.training.layout_net import LayoutNet
    random, weights = np.random.default_rng(0), load_model().layout_weights
    inputs = [random.normal(0, 0.5, shape).astype(np.float32)
              for shape in ((1, 7, transformer.FEATURES), (1, 7, 7, transformer.PAIR_FEATURES))]
    inputs.append(np.zeros((1, 7), np.float32))
    trained = LayoutNet(weights)(*map(torch.from_numpy, inputs))
    for run, learned in zip(transformer.forward(np, weights, *inputs), trained, strict=True):
        assert run == pytest.approx(learned.detach().numpy(), abs=0.01)


@pytest.mark.parametrize("network", ["lines", "leaf", "page", "layout"])
def test_training_resumes_from_the_shipped_weights_and_leaves_them_alone(tmp_path, network):
    _needs_torch()
    from ocrd_arabline.training.__main__ import main
    (tmp_path / "pages").mkdir()
    for book in range(2):
        samples.plain(lines=4, seed=book).save(tmp_path / "pages" / f"{'ab'[book]}-1.png")
    shipped = {file: file.read_bytes() for file in models.SHIPPED.iterdir()}
    result = CliRunner().invoke(main, [str(tmp_path / "pages"), "--only", network, "--work", str(tmp_path / "work"),
                                       "--steps", "1", "--rate", "0.0002", "--pages", "1", "--plans", "0"])
    assert result.exit_code == 0, result.output
    model = load_model(tmp_path / "work" / "model")
    assert [name for name in models.FILES if getattr(model, name) != getattr(load_model(), name)] == [network]
    assert len(api.analyze(samples.plain(lines=3).image, model=tmp_path / "work" / "model").lines) == 3
    assert shipped == {file: file.read_bytes() for file in models.SHIPPED.iterdir()}


def test_an_unlabelled_gloss_is_left_alone_except_in_the_public_sets():
    _needs_torch()
    from ocrd_arabline.training import scenes
    from ocrd_arabline.training.example import TrueLine
    canvas = samples.Canvas(900, 300)
    for right, top, width in [(840, 90, 780), (520, 150, 110), (840, 210, 780)]:
        canvas.block(right, top, width, 1, size=36)
    page = canvas.page()
    upper, gloss, lower = (np.asarray(line.baseline, float) for line in page.lines)
    lines = [TrueLine(upper, 26), TrueLine(lower, 26)]
    taught = scenes.seen(load_model(), scenes.Outlined(page.gray, lines, [line.outline for line in lines], whole=False))
    at = np.abs(taught.scene.courses[:, 2, 1] - gloss[:, 1].mean()) < 15
    assert set(taught.owners[at]) == {scenes.UNSURE}
    assert set(scenes.with_marks_as_false(taught).owners[at]) == {scenes.FALSE}


def test_the_runtime_is_loaded_with_its_telemetry_off(tmp_path):
    """With it on, ONNX Runtime leaves an identifier under the home folder. The import is refused before that."""
    script = """if True:
        import os, sys
        def guard(event, arguments):
            if event == "import" and arguments[0] == "onnxruntime" and os.environ.get("ORT_DISABLE_TELEMETRY") != "1":
                os._exit(3)
        sys.addaudithook(guard)
        import numpy
        from ocrd_arabline import api
        api.analyze(numpy.eye(64, dtype="uint8") * 255)
        assert "onnxruntime" in sys.modules"""
    environment = {name: value for name, value in os.environ.items() if name != "ORT_DISABLE_TELEMETRY"}
    subprocess.run([sys.executable, "-c", script], check=True,
                   env=environment | {"HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)})
    assert not list(tmp_path.iterdir())


def test_a_model_of_the_first_format_gives_the_lines_that_it_gave_then():
    """Release 0.1.0 wrote the file, and found these roles and ends of baselines with it."""
    fixtures = Path(__file__).with_name("fixtures")
    page = api.analyze(api.read_image("samples/scans/page5-decorated.jpg"), model=fixtures / "format-1.model")
    then = json.loads((fixtures / "format-1.json").read_text())
    assert [region.kind for region in page.regions for _ in region.lines] == [kind for kind, *_ in then]
    ends = [[*line.baseline[0], *line.baseline[-1]] for line in page.lines]
    assert np.abs(np.subtract(ends, [points for _, *points in then])).max() <= 2


def test_other_books_have_no_say_in_the_split_and_changed_labels_are_noticed(tmp_path):
    from ocrd_arabline.training.corpus import Folder, fifth_of, pages_in
    assert fifth_of("iqbalfarsi-012") == fifth_of("iqbalfarsi-025") == 0 != fifth_of("adwa-038")
    samples.plain(lines=2).save(tmp_path / "a-1.png")

    def lines():
        [page] = pages_in([Folder(tmp_path)])
        return page.prepared(tmp_path / "work", lambda page: len(page.read()[1].lines))

    assert lines() == 2
    labels = tmp_path / "a-1.xml"
    labels.write_text(re.sub(r"(?s)<(\w+:)?TextLine .*?TextLine>", "", labels.read_text("utf-8"), count=1), "utf-8")
    assert lines() == 1
