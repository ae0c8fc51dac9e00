"""The exports and the workflow with the real Kraken: `make test-kraken`. The name keeps them out of `make test`."""
import json
import subprocess
import sys
from importlib.resources import files

import numpy as np
import pypdfium2
import pytest
from iiif_prezi3 import AnnotationPage, Manifest
from kraken.lib.codec import PytorchCodec
from kraken.lib.util import parse_gt_path
from kraken.lib.vgsl import TorchVGSLModel
from kraken.lib.xml import XMLPage
from kraken.models.writers import write_coreml

import samples
from benchmarks.kraken import consumer
from benchmarks.methods.reading import error_rate
from ocrd_arabline.page.read import read_page
from ocrd_arabline.recognize import identify
from tests.commands.export.support import awkward_page, export
from tests.commands.export.test_library import published
from tests.commands.run.support import page_files, run
from tests.dewarp.test_straighten import likeness
from tests.processors.support import Book, lines, points, small, truth
from tests.recognize.support import coverages, read
from tests.workflows.support import run_workflow

both = pytest.mark.parametrize("form", ["page", "alto"])


@pytest.fixture(scope="module")
def persian():
    return samples.plain("persian", lines=4, size=36).bent().rotated(3)


@pytest.fixture(scope="module")
def notes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("notes")
    assert run(samples.margin_notes().save(folder / "notes.png", truth=False), "-o", folder / "out").exit_code == 0
    return folder / "out"


def writing(image):
    """Kraken blanks what is outside the polygon with black."""
    return np.where(np.asarray(image) == 0, np.uint8(230), image)


def alif_model(folder):
    """No package has a CoreML model, or one trained on baselines. This one sees an alif in every line."""
    model = TorchVGSLModel(vgsl="[1,32,0,1 Cr3,3,2 S1(1x0)1,3 O1c2]")
    model.model_type, model.seg_type = "recognition", "baselines"
    model.add_codec(PytorchCodec("ا"))
    list(model.parameters())[-1].data[1] = 100
    write_coreml([model], path := folder / "the user's model.mlmodel")
    return path


def test_two_commands_lead_from_a_scan_to_a_searchable_pdf(persian, tmp_path):
    scan, out = persian.save(tmp_path / "leaf.png", truth=False), tmp_path / "out"
    assert run(scan, "-o", out, "--ocr", consumer.persian_model()).exit_code == 0
    export(out, "pdf", tmp_path / "book.pdf")
    found = pypdfium2.PdfDocument(tmp_path / "book.pdf")[0].get_textpage().get_text_range()
    assert error_rate([(persian.text, found)]) < 5
    page = read_page(page_files(out)[0])
    shares = coverages(persian, [(word.text, word.polygon) for line in page.lines for word in line.words])
    assert len(shares) >= 30 and (shares >= 0.8).mean() >= 0.98


def test_a_model_that_was_trained_on_baselines_reads_along_them(persian, tmp_path):
    page = read(persian, str(alif_model(tmp_path)))
    assert [[word.text for word in line.words] for line in page.lines] == [["ا"]] * 4


def test_a_file_that_reads_no_text_is_refused(tmp_path):
    (tmp_path / "cut.safetensors").write_bytes(consumer.persian_model().read_bytes()[:5000])
    for path, cause in ((tmp_path / "cut.safetensors", "no Kraken model, or it is damaged"),
                        (files("kraken") / "blla.mlmodel", "segmentation model")):
        with pytest.raises(ValueError, match=cause):
            identify(str(path))


def test_iiif_prezi3_takes_a_librarys_package(tmp_path):
    """It is here since it holds Pillow at a version that the other tests should not be bound to."""
    package = published(tmp_path)
    manifest = Manifest(**json.loads((package / "manifest.json").read_bytes()))
    text = AnnotationPage(**json.loads((package / "annotations/0001.json").read_bytes()))
    assert (len(manifest.items), len(manifest.structures), len(text.items)) == (3, 1, 17)


def test_the_packages_requirements_agree_with_krakens():
    done = subprocess.run([sys.executable, "-m", "pip", "check"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


@both
def test_every_found_line_is_extracted_without_a_warning(notes, tmp_path, form):
    summary = export(notes, form, tmp_path)
    images, warnings = consumer.extract(tmp_path / "notes.xml")
    assert warnings == [] and len(images) >= 18 and f" {len(images)} lines" in summary


@both
def test_nested_and_faulty_lines_arrive_with_their_order_types_and_text(tmp_path, form):
    export(Book(tmp_path / "book").add(small(), awkward_page()).folder, form, tmp_path / "out")
    images, warnings = consumer.extract(tmp_path / "out" / "1.xml")
    assert warnings == [] and [image.width > 400 for image in images] == [True] * 4
    page = XMLPage(tmp_path / "out" / "1.xml").to_container()
    assert [line.text for line in page.lines] == [line.text for line in small().lines]
    assert {"heading", "paragraph", "footnote"} <= set(page.regions)


@pytest.mark.parametrize("angle", [-45, 90, 180])
def test_turned_notes_are_extracted_upright(tmp_path, angle):
    note = samples.single_line(angle=angle)
    export(Book(tmp_path / "book").add(note, truth(note)).folder, "page", tmp_path / "out")
    (image,), warnings = consumer.extract(tmp_path / "out" / "1.xml")
    level = samples.single_line().gray
    assert warnings == []
    assert likeness(writing(image), level) > likeness(writing(image)[::-1, ::-1], level) + 0.1


def test_krakens_command_reads_both_exports_from_any_folder(persian, tmp_path):
    assert run(persian.save(tmp_path / "leaf.png", truth=False), "-o", tmp_path / "out").exit_code == 0
    for form in ("page", "alto"):
        export(tmp_path / "out", form, tmp_path / form)
    texts = {tmp_path / form / "leaf.xml": tmp_path / f"{form}.txt" for form in ("page", "alto")}
    consumer.recognize(texts, consumer.persian_model())
    page, alto = (text.read_text("utf-8") for text in texts.values())
    assert page == alto and error_rate([(persian.text, page)]) < 5


def test_krakens_training_pairs_each_line_image_with_its_text(tmp_path):
    book = Book(tmp_path / "book").add(small(), truth(small()).replace("1.png", "vol.1.png"), name="vol.1")
    export(book.folder, "lines", tmp_path / "out")
    assert [parse_gt_path(path).text for path in sorted((tmp_path / "out").glob("*.png"))] \
        == [line.text for line in small().lines]


def test_the_workflow_for_krakens_command_reads_a_bent_page(persian, tmp_path):
    book = Book(tmp_path).add(persian)
    run_workflow("manuscript-kraken", book, "OCR-D-BASELINE", MODEL=str(consumer.persian_model()))
    assert error_rate([(persian.text, (tmp_path / "kraken" / "1.txt").read_text("utf-8"))]) < 5


def test_ocrd_kraken_reads_the_scan_along_our_baselines_even_at_45_degrees(tmp_path):
    path = alif_model(tmp_path)
    canvas = samples.Canvas(800, 760)
    canvas.block(730, 80, 640, 6, size=28)
    canvas.line(samples.words(6), (400, 580), size=28, anchor="middle", angle=-45)
    book = Book(tmp_path / "book").add(canvas.page())
    page = run_workflow("manuscript-ocrd-kraken", book, MODEL=str(path))
    assert [line.TextEquiv[0].Unicode for line in lines(page)] == ["ا"] * 7
    assert not any("binarized" in image.comments for image in page.AlternativeImage)
    for ours, theirs in zip(lines(book.reload("OCR-D-BASELINE").pages()[0]), lines(page), strict=True):
        assert np.abs(points(theirs.Baseline) - points(ours.Baseline)).max() <= 1
