"""Faxes, thumbnails and light writing on their way through the OCR-D processors."""
import numpy as np
import pytest

import samples
from tests.processors.support import Book, encoded, lines
from tests.scans.test_bands import heading_and_text, reversed_out
from tests.scans.test_files import tiff


def test_the_lines_of_a_fax_have_true_proportions(tmp_path):
    gray = samples.plain(lines=3, size=40, width=620).gray
    book = Book(tmp_path).add(encoded(gray, ".tif"), suffix=".tif")
    book.add(encoded(gray[::2], ".tif", dpi=(204, 102)), suffix=".tif").run()
    square, fax = ([np.ptp(np.argwhere(np.asarray(book.picture(line)) < 128), axis=0) for line in lines(page)]
                   for page in book.pages())
    assert len(square) == 3 and np.ravel(fax) == pytest.approx(np.ravel(square), rel=0.12)


def test_the_page_is_processed_and_not_its_thumbnail(tmp_path):
    gray = samples.plain(lines=3, size=28, width=620).gray
    scan = tiff(tmp_path / "scan.tif", (gray[::5, ::5], {254: 1}), (gray, {})).read_bytes()
    page = Book(tmp_path / "book").add(scan, suffix=".tif").run()
    assert (page.imageHeight, page.imageWidth) == gray.shape and len(lines(page)) == 3


def test_a_heading_on_a_band_is_a_dark_on_light_line(tmp_path):
    book = Book(tmp_path).add(encoded(reversed_out(heading_and_text())))
    found = lines(book.run())
    heading = np.asarray(book.picture(found[0]))
    assert len(found) == 5 and np.median(heading) > 200 and 0.03 < (heading < 128).mean() < 0.25
