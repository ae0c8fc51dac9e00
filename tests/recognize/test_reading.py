"""Reading a page's record with the real Tesseract. tests/kraken does the same with Kraken."""
import sys
from dataclasses import replace

import numpy as np
import pytest

import samples
from ocrd_arabline.geometry.records import Word
from ocrd_arabline.imaging.images import Scan
from ocrd_arabline.recognize import identify, read_page
from ocrd_arabline.recognize.reading import POORLY_READ
from ocrd_arabline.recognize.red import is_red
from tests.recognize.support import bare, coverages, read, record


@pytest.mark.parametrize("spoil, method", [
    (lambda page: page, "auto"), (lambda page: page.bent().rotated(93), "auto"), (lambda page: page, "centroid")],
    ids=["flat", "bent and turned", "another method"])
def test_words_that_are_read_right_are_outlined_on_their_ink(tesseract, spoil, method):
    sample = spoil(samples.plain(lines=3, size=36))
    page = read(sample, "ara", method=method)
    shares = coverages(sample, [(word.text, word.polygon) for line in page.lines for word in line.words])
    assert len(shares) >= 20 and (shares >= 0.8).mean() >= 0.98
    assert all(line.text == " ".join(word.text for word in line.words) for line in page.lines)
    assert page.doubts == ()


def test_only_red_words_are_marked(tesseract):
    canvas = samples.Canvas(700, 120)
    true = canvas.line(samples.words(6), (40, 70), size=36, word_colours={1: samples.RED, 3: samples.FADED})
    [line] = read(canvas.page(), "ara").lines
    assert [bare(word.text) for word in line.words if word.red] == [true.words[1].text]


@pytest.mark.parametrize("colour, red", [
    ((190, 60, 45), True), ((205, 130, 110), True), ((130, 40, 35), True), ((90, 60, 35), False),
    ((150, 110, 70), False), ((190, 150, 60), False), ((120, 60, 150), False), ((9, 2, 1), False)],
    ids=["red", "faded red", "dark red", "brown", "faded brown", "gold", "violet", "black"])
def test_red_is_told_from_other_inks_on_yellowed_paper(colour, red):
    ink = np.eye(20, dtype=bool)
    scan = np.where(ink[..., None], colour, (225, 205, 170)).astype(np.uint8)
    assert is_red(scan, ink, np.array([(0, 0), (19, 0), (19, 19), (0, 19)])) == red


def test_garbage_is_a_doubt_until_a_person_has_typed_the_text(tesseract):
    sample = samples.plain(lines=2, size=36)
    page = read(sample, "eng")
    assert [doubt.startswith(POORLY_READ) for doubt in page.doubts] == [True] and page.confidence is None
    typed = page.with_lines(lambda line: replace(line, text="نص", text_confidence=None, words=()))
    again = read_page(typed, Scan(sample.image), sample.ink, "eng")
    assert (again.doubts, [line.text for line in again.lines]) == ((), ["نص"] * 2)


def test_words_that_were_outlined_before_keep_their_outlines_and_get_their_text(tesseract):
    sample = samples.single_line("كان في المدينة")
    given = tuple(Word(word.polygon, id=word.text) for word in sample.lines[0].words)
    page = record(sample).with_lines(lambda line: replace(line, words=given))
    [line] = read_page(page, Scan(sample.image), sample.ink, "ara").lines
    assert [(word.id, word.text) for word in line.words] == list(zip(sample.text.split(), line.text.split(),
                                                                        strict=True))


@pytest.mark.parametrize("name, advice", [
    ("none", "pip install ocrd-tesserocr"), ("m.mlmodel", r"pip install 'ocrd_arabline\[kraken\]'"),
    ("gone.safetensors", "no such file"), ("notes.txt", "no Kraken model")])
def test_what_is_missing_is_named_with_advice(tmp_path, monkeypatch, name, advice):
    monkeypatch.chdir(tmp_path)
    for module in ("tesserocr", "kraken.configs"):
        monkeypatch.setitem(sys.modules, module, None)
    for file in ("m.mlmodel", "notes.txt"):
        (tmp_path / file).touch()
    with pytest.raises(ValueError, match=advice):
        identify(name)
