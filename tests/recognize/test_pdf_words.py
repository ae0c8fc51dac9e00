"""Words that Tesseract has read, as a PDF reader would highlight them."""
import re
from dataclasses import replace

import cv2
import numpy as np
import pypdfium2
import pytest
from ocrd_models.ocrd_page import to_xml

import samples
from ocrd_arabline.page.write import document_of
from tests.commands.export.support import export
from tests.processors.support import Book
from tests.recognize.support import bare, coverages, read


def highlights(path, size):
    """Each word of the first page, with the hull of its letters' boxes in the scan's pixels."""
    page = pypdfium2.PdfDocument(path)[0]
    layer, scale = page.get_textpage(), size[0] / page.get_width()
    text = "".join(chr(pypdfium2.raw.FPDFText_GetUnicode(layer, place)) for place in range(layer.count_chars()))
    for word in re.finditer(r"\S+", text):
        boxes = np.array([layer.get_charbox(place, loose=True) for place in range(*word.span())])
        corners = boxes[:, [0, 1, 0, 3, 2, 1, 2, 3]].reshape(-1, 2) * (scale, -scale) + (0, size[1])
        yield word[0], cv2.convexHull(corners.astype(np.float32))[:, 0].astype(float)


@pytest.mark.parametrize("bent", [False, True])
def test_words_that_are_read_right_cover_their_ink(tesseract, tmp_path, bent):
    sample = samples.plain(lines=4, size=34, seed=3)
    sample = sample.bent().rotated(2) if bent else sample
    page = replace(read(sample, "ara"), image="IMG/1.png")
    export(Book(tmp_path / "book").add(sample, to_xml(document_of(page))).folder, "pdf", tmp_path / "book.pdf")
    words = list(highlights(tmp_path / "book.pdf", page.size))
    assert bare("".join(text for text, _ in words)) == bare("".join(line.text for line in page.lines))
    shares = coverages(sample, words)
    assert len(shares) >= 30 and (shares >= 0.8).mean() >= 0.98, np.sort(shares)
