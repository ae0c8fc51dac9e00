"""The processors pass their work on through the cache, which never changes a result."""
import os
import time
from collections import Counter
from dataclasses import replace
from functools import wraps

import numpy as np
import pytest

from ocrd_arabline import pipeline
from ocrd_arabline.analysis import scan
from ocrd_arabline.analysis.model import load_model, save_model
from ocrd_arabline.binarize import auto
from ocrd_arabline.imaging.images import as_scan
from ocrd_arabline.processors.handover import LIFETIME, Handover
from tests.processors.support import STEPS, encoded, geometry, ink_of, small, two_blocks


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache" / "ocrd_arabline"


@pytest.fixture
def work(monkeypatch):
    """How often a page was binarized, and how often it was analysed."""
    counts = Counter()

    def count(module, name):
        function = getattr(module, name)
        monkeypatch.setattr(module, name, wraps(function)(lambda *given: counts.update([name]) or function(*given)))

    count(auto, "binarize")
    count(scan, "analyse")
    return counts


@pytest.mark.parametrize("steps", [STEPS, STEPS[1:], STEPS[2:]])
def test_a_page_is_worked_out_once_with_the_result_that_it_has_without_a_cache(book, other_book, cache, work, steps):
    page = book.add(two_blocks(20)).run(*steps[:-1])
    assert (work, list(cache.iterdir())) == ({"binarize": 1, "analyse": 1}, [])
    cache.rmdir()
    cache.touch()  # nothing can be written there
    alone = other_book.add(two_blocks(20)).run(*steps[:-1])
    assert work["analyse"] > 2
    assert geometry(page) == geometry(alone) and len(geometry(page)[2]) == 6
    assert np.array_equal(ink_of(book.picture(page, 0)), ink_of(other_book.picture(alone, 0)))


def test_a_scan_that_is_replaced_between_two_steps_is_worked_out_anew(book, other_book):
    turned = small().gray[::-1, ::-1].copy()
    book.add(small().gray).run("crop")
    (book.folder / "IMG" / "1.png").write_bytes(encoded(turned))
    assert geometry(book.run(*STEPS[1:-1])) == geometry(other_book.add(turned).run(*STEPS[1:-1]))


def test_another_binarization_is_analysed_anew(book, work):
    book.add(small()).run("crop")
    book.run("binarize", method="sauvola")
    book.run("deskew", "textline-segment")
    assert work["analyse"] == 2


def test_another_model_analyses_anew(book, work, tmp_path):
    save_model(replace(load_model(), lift=load_model().lift + 0.1), tmp_path / "my.model")
    book.add(small()).run("crop")
    book.run("deskew", "textline-segment", model=str(tmp_path / "my.model"))
    assert work == {"binarize": 1, "analyse": 2}


def test_a_damaged_file_is_passed_over(tmp_path, cache):
    pixels = pipeline.process(as_scan(small().gray), steps=["crop"]).pixels
    image, sheet = pixels.latest.image, pixels.latest.sheet
    Handover(tmp_path / "scan").leave(pixels)
    [path] = cache.iterdir()
    assert Handover(tmp_path / "scan").analysis(image, sheet, None)
    whole, random, taken = path.read_bytes(), np.random.default_rng(0), 0
    for at in random.integers(len(whole), size=150).tolist():
        for content in (whole[:at], whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1:]):
            path.write_bytes(content)
            handover = Handover(tmp_path / "scan")
            if (ink := handover.ink(image)) is not None:  # the byte was one that nothing reads
                taken += 1
                assert np.array_equal(ink, sheet.ink)
            if analysis := handover.analysis(image, sheet, None):
                assert np.array_equal(analysis.tracks[0].curve, pixels.latest.tracks[0].curve)
    assert taken < 75


def test_what_nobody_takes_is_removed_after_its_time(book, other_book, cache):
    book.add(small()).add(small(3)).run("crop")
    old, recent = cache.iterdir()
    os.utime(old, (time.time() - LIFETIME - 60,) * 2)
    other_book.add(small()).run("binarize")
    assert list(cache.iterdir()) == [recent]
