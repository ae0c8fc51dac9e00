"""The processors among OCR-D's own tools: `ocrd process` and Tesseract."""
import os
import subprocess
import sysconfig

import numpy as np
import PIL.Image
import pytest
from ocrd import run_processor
from ocrd_models.ocrd_page import parseString
from rapidfuzz.distance import Levenshtein

import samples
from ocrd_arabline.imaging.images import Scan
from ocrd_arabline.pipeline.dewarp import line_images
from ocrd_arabline.processors.chain import process_page
from tests.processors.support import PROCESSORS, STEPS, geometry, lines, small, truth


def environment(**more):
    return os.environ | {"PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"], **more}


def call(*command, folder, **variables):
    done = subprocess.run(command, cwd=folder, env=environment(**variables), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def in_memory(sample):
    """The page as `arabline run` makes it."""
    return process_page("page.png", scan=Scan(sample.image))


def test_tesseract_reads_a_bent_stained_page_through_ocrd_process(book, tesseract):
    sample = samples.plain(lines=5, size=44, width=1000).bent().rotated(3).stained(0.3)
    book.add(sample)
    tasks = [f"arabline-{step} -I {source} -O {step}" for step, source in zip(STEPS, ["IMG", *STEPS], strict=False)]
    call("ocrd", "process", *tasks, "tesserocr-recognize -I dewarp -O TEXT -P model ara -P segmentation_level word "
         "-P textequiv_level line -P raw_lines true", folder=book.folder)
    [page] = book.reload("TEXT").pages()
    text = "\n".join(line.TextEquiv[0].Unicode for line in lines(page))
    assert Levenshtein.normalized_distance(text, sample.text) < 0.15  # reversed letters or words give over 0.6
    assert geometry(page) == geometry(in_memory(sample).pcgts.Page)
    book.assert_valid()


@pytest.mark.parametrize("angle", [1, -8])
def test_six_processors_give_the_lines_and_images_of_one_pass(book, other_book, angle):
    sample = samples.margin_notes().scaled(0.7).rotated(angle)
    page, result = book.add(sample).run(), in_memory(sample)
    assert geometry(page) == geometry(result.pcgts.Page) and len(lines(page)) > 12
    for line, image in zip(lines(page), result.images[1:], strict=True):
        assert np.array_equal(book.picture(line), image.pixels)
    book.assert_valid()
    at_once = other_book.add(sample).run("preprocess")
    assert geometry(at_once) == geometry(page)
    assert np.array_equal(other_book.picture(lines(at_once)[3]), book.picture(lines(page)[3]))
    other_book.assert_valid()


def test_preprocess_takes_the_parameters_of_its_steps(book):
    parameters = {"crop.method": "none", "textline-segment.words": True, "dewarp.dpi": 150}
    page = book.add(small()).run("preprocess", **parameters)
    assert page.Border is None and all(line.Word for line in lines(page))
    assert book.picture(lines(page)[0]).info["dpi"] == pytest.approx((150, 150), abs=0.1)


def test_line_images_can_be_left_out_and_made_later():
    first = process_page("page.png", scan=Scan(small().image), line_images=False)
    assert [image.suffix for image in first.images] == ["IMG-BIN"] and len(first.page.lines) == 4
    later = line_images(first.pixels, first.page)
    for image, made in zip(later, in_memory(small()).images[1:], strict=True):
        assert np.array_equal(image, made.pixels)


def test_existing_output_is_replaced_only_on_request(book, monkeypatch):
    def run(method):
        run_processor(PROCESSORS["binarize"], workspace=book.workspace, input_file_grp="IMG",
                      output_file_grp=book.group, parameter={"method": method})
        return book.files()[0].read_text()

    book.add(small()).run("binarize")
    assert "otsu" not in run("otsu")
    monkeypatch.setenv("OCRD_EXISTING_OUTPUT", "OVERWRITE")
    assert "otsu" in run("otsu") and len(book.workspace.mets.find_all_files(fileGrp=book.group)) == 2


def test_a_page_can_be_processed_in_memory_by_ocrds_own_method(book):
    book.add(small(), dpi=(400, 400))
    processor = PROCESSORS["binarize"](None, parameter={})
    processor.workspace = book.workspace
    result = processor.process_page_pcgts(parseString(truth(small()).encode(), True))
    [image] = result.images
    assert image.alternative_image is result.pcgts.Page.AlternativeImage[0]
    assert isinstance(image.pil, PIL.Image.Image) and image.pil.info["dpi"] == (400, 400)
    assert (np.asarray(image.pil) != small().ink).mean() > 0.97
