"""Every command finds a scan in the same way, however PAGE and METS name it."""
import json
from urllib.parse import quote

import pytest
from click.testing import CliRunner

from ocrd_arabline.cli import main
from ocrd_arabline.errors import InputError
from ocrd_arabline.workspace.locate import find_scan
from tests.commands.export.support import export
from tests.commands.run.support import line_counts, run, scans
from tests.processors.support import Book, small, truth

SCAN = "IMG/ورقة 1.png"
SPELLINGS = {"path": SCAN, "bare": "ورقة 1.png", "from the file": f"../{SCAN}", "encoded": quote(SCAN),
             "file": "file://{folder}/" + quote(SCAN), "old file": f"file://{SCAN}", "exported": "ورقة_1.png",
             "windows": "C:\\scans\\ورقة 1.png", "url": "https://library.invalid/iiif/1/full/max/0/default.jpg"}


def assert_found_by_all(book, tmp_path):
    def arabline(*arguments):
        return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False).stdout

    export(book.folder, "page", tmp_path / "out")
    arabline("report", book.folder, "-j", 1)
    assert '"thumbnail":true' in (book.folder / "report.html").read_text()
    given = book.folder / "GIVEN" / "1.xml"
    assert json.loads(arabline("evaluate", given, given, "--json"))["total"]["line_iu"] == 100
    assert book.reload("GIVEN").run("binarize", method="otsu").AlternativeImage
    assert run(book.folder, "-I", "GIVEN").exit_code == 0 and line_counts(book.folder) == [2]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_names_in_page(tmp_path, spelling):
    folder, page = tmp_path / "book", small(2)
    (scans(folder, SCAN, lines=2) / "GIVEN").mkdir()
    name = SPELLINGS[spelling].format(folder=quote(str(folder)))
    assert find_scan(folder, name, "GIVEN/1.xml", page.ink.shape[::-1], [SCAN]).endswith(SCAN)


@pytest.mark.parametrize(("in_page", "in_mets"), [("exported", "encoded"), ("url", "file"), ("encoded", "path")])
def test_all_commands_agree(tmp_path, in_page, in_mets):
    in_page, in_mets = (SPELLINGS[name].format(folder=quote(str(tmp_path / "book"))) for name in (in_page, in_mets))
    book = Book(tmp_path / "book").add(small(2), truth(small(2)).replace("IMG/1.png", in_page), name="ورقة 1")
    mets = book.folder / "mets.xml"
    mets.write_text(mets.read_text().replace(SCAN, in_mets))
    assert_found_by_all(book, tmp_path)
    assert book.reload("IMG").run("binarize", method="otsu").AlternativeImage


def test_another_image_never_stands_in(tmp_path):
    scans(tmp_path, SCAN, lines=2)
    size = small(2).ink.shape[::-1]
    assert find_scan(tmp_path, "FLAT/1.png", "GT/1.xml", size, [SCAN]) == "FLAT/1.png"
    assert find_scan(tmp_path, "1.png", "GT/1.xml", (100, 100), [SCAN]) == "1.png"
    assert find_scan(tmp_path, "gone.png", "GT/1.xml", size, [SCAN]) == "gone.png"
    scans(tmp_path, "THUMBS/ورقة 1.png", lines=3)
    assert find_scan(tmp_path, "ورقة 1.png", "GT/1.xml", size, ["THUMBS/ورقة 1.png", SCAN]) == SCAN
    with pytest.raises(InputError, match="is not downloaded"):
        find_scan(tmp_path, SPELLINGS["url"], "GT/1.xml", size)
