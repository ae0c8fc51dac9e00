"""The processors pass their work on through the cache, which never changes a result."""
import os
import time
from collections import Counter

import numpy as np
import pytest

from ocrd_arabline.analysis import lines
from ocrd_arabline.analysis.layout import read_layout
from ocrd_arabline.binarize import auto
from ocrd_arabline.geometry.records import Sheet
from ocrd_arabline.imaging.images import as_scan
from ocrd_arabline.pipeline import sheet_of
from ocrd_arabline.processors.handover import LIFETIME, Handover
from tests.processors.support import STEPS, encoded, geometry, ink_of, small, two_blocks


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache" / "ocrd_arabline"


@pytest.fixture
def work(monkeypatch):
    """How often a page was binarized, and how often its lines were traced."""
    counts = Counter()

    def count(module, name):
        function = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *arguments: counts.update([name]) or function(*arguments))

    count(auto, "first_look")
    count(lines, "trace")
    return counts


@pytest.mark.parametrize("steps", [STEPS, STEPS[1:], STEPS[2:]])
def test_a_page_is_worked_out_once_with_the_result_that_it_has_without_a_cache(book, other_book, cache, work, steps):
    page = book.add(two_blocks(20)).run(*steps[:-1])
    assert (work, list(cache.iterdir())) == ({"first_look": 1, "trace": 1}, [])
    cache.rmdir()
    cache.touch()  # nothing can be written there
    alone = other_book.add(two_blocks(20)).run(*steps[:-1])
    assert work["trace"] > 2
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
    assert work["trace"] == 2


def test_a_damaged_file_is_passed_over(tmp_path, cache):
    sheet = sheet_of(as_scan(small().gray))
    read_layout(sheet)
    Handover(tmp_path / "scan").leave(sheet, sheet.gray)
    [path] = cache.iterdir()
    whole, random, taken = path.read_bytes(), np.random.default_rng(0), 0
    for at in random.integers(len(whole), size=150).tolist():
        for content in (whole[:at], whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1:]):
            path.write_bytes(content)
            handover, fresh = Handover(tmp_path / "scan"), Sheet(sheet.gray, sheet.ink)
            handover.restore(fresh)
            if (ink := handover.ink(sheet.gray)) is not None:  # the byte was one that nothing reads
                taken += 1
                assert np.array_equal(ink, sheet.ink)
                assert np.array_equal(read_layout(fresh).scene.traits, read_layout(sheet).scene.traits)
    assert taken < 75


def test_what_nobody_takes_is_removed_after_its_time(book, other_book, cache):
    book.add(small()).add(small(3)).run("crop")
    old, recent = cache.iterdir()
    os.utime(old, (time.time() - LIFETIME - 60,) * 2)
    other_book.add(small()).run("binarize")
    assert list(cache.iterdir()) == [recent]
