"""Valid METS files that OCR-D would not write itself."""
import re
from importlib.resources import files

import pytest
from click.testing import CliRunner
from lxml import etree
from ocrd import OcrdMets

from ocrd_arabline.processors import binarize
from ocrd_arabline.processors.mets_index import is_plain
from ocrd_arabline.workspace.ledger import PageRecord
from ocrd_arabline.workspace.mets import PAGE_TYPE, Mets
from tests.commands.run.support import line_counts, page_files, run, scans
from tests.processors.support import Book, small, truth

LOGICAL = ('<mets:structMap TYPE="LOGICAL"><mets:div ID="L0" TYPE="book"><mets:div ID="L1" TYPE="page">'
           '<mets:fptr FILEID="IMG_1"/></mets:div></mets:div></mets:structMap>')
UNUSUAL = {
    "comments": lambda mets: re.sub("(<mets:(file|fptr) )", r"<!-- a note -->\1", mets),
    "nested group": lambda mets: re.sub("(?s)<mets:fileGrp.*</mets:fileGrp>",
                                        r'<mets:fileGrp USE="ALL">\g<0></mets:fileGrp>', mets),
    "logical pages": lambda mets: mets.replace("</mets:mets>", f"{LOGICAL}</mets:mets>"),
}
OPEN = UNUSUAL | {
    "no types": lambda mets: re.sub(' MIMETYPE="[^"]*"', "", mets),
    "no page ids": lambda mets: mets.replace(' ID="p1"', ""),
    "no physical map": lambda mets: mets.replace("PHYSICAL", "BOOK").replace('TYPE="page"', 'TYPE="leaf"'),
    "areas": lambda mets: re.sub("<mets:fptr (.*?)/>", r"<mets:fptr><mets:area \1/></mets:fptr>", mets),
}


def changed(folder, change):
    path = Book(folder).add(small(2)).folder / "mets.xml"
    assert is_plain(str(path), selecting=True)
    path.write_text(change(path.read_text()))
    return path


def processed(path, monkeypatch, **variables):
    monkeypatch.setattr("sys.argv", ["ocrd-arabline-binarize", "with arguments"])  # or OCR-D only prints its help
    monkeypatch.chdir(path.parent)
    result = CliRunner().invoke(binarize.cli, ["-I", "IMG", "-O", "BIN", "-P", "method", "otsu"],
                                env={"OCRD_METS_CACHING": None, **variables})
    return result.exit_code, [file.pageId for file in OcrdMets(filename=str(path)).find_files(mimetype=PAGE_TYPE)]


@pytest.mark.parametrize("form", UNUSUAL)
def test_the_processors_take_them(tmp_path, monkeypatch, form):
    assert processed(changed(tmp_path, UNUSUAL[form]), monkeypatch) == (0, ["p1"])


@pytest.mark.parametrize("form", OPEN)
def test_a_run_finds_their_pages_and_leaves_them_valid(tmp_path, form):
    path = changed(tmp_path, OPEN[form])
    [(page_id, [scan])] = Mets(path).pages().items()
    assert (scan.group, scan.mimetype, scan.location) == ("IMG", "image/png", "IMG/1.png")
    Mets(path).save([PageRecord(page_id, "1", "1", status="done", page_xml="OCR-D-ARABLINE/OCR-D-ARABLINE_1.xml")])
    assert page_files(tmp_path) == [tmp_path / "OCR-D-ARABLINE/OCR-D-ARABLINE_1.xml"]
    etree.XMLSchema(file=str(files("ocrd_validators") / "mets.xsd")).assertValid(etree.parse(path))


@pytest.mark.parametrize(("policy", "failed"), [("SKIP", False), ("ABORT", True)])
def test_a_file_that_is_not_downloaded_is_missing_input(tmp_path, monkeypatch, policy, failed):
    path = changed(tmp_path, lambda mets: re.sub("<mets:FLocat[^>]*>", '<mets:FLocat LOCTYPE="URL" xlink:href='
                                                 '"https://library.invalid/1.png"/>', mets))
    status, results = processed(path, monkeypatch, OCRD_MISSING_INPUT=policy, OCRD_DOWNLOAD_INPUT="false")
    assert (bool(status), results) == (failed, [])


def test_a_folder_from_transkribus_is_a_workspace(tmp_path):
    (scans(tmp_path / "doc", "s.png", lines=2) / "page").mkdir()
    (tmp_path / "doc" / "page" / "s.xml").write_text(truth(small(2)).replace("IMG/1.png", "s.png"))
    groups = "".join(f'<fileGrp ID="{name}"><file ID="{name}_1" MIMETYPE="{kind}"><FLocat LOCTYPE="OTHER" '
                     f'OTHERLOCTYPE="FILE" x:href="{path}"/></file></fileGrp>' for name, kind, path in (
                         ("IMG", "image/png", "s.png"), ("PAGEXML", "application/xml", "page/s.xml")))
    (tmp_path / "doc" / "mets.xml").write_text(f"""
<mets xmlns="http://www.loc.gov/METS/" xmlns:x="http://www.w3.org/1999/xlink">
<fileSec><fileGrp ID="MASTER">{groups}</fileGrp></fileSec>
<structMap TYPE="MANUSCRIPT"><div><div ID="PAGE_1" TYPE="SINGLE_PAGE">
<fptr><area FILEID="IMG_1"/></fptr><fptr><area FILEID="PAGEXML_1"/></fptr></div></div></structMap></mets>""".strip())
    assert run(tmp_path / "doc", "-o", tmp_path / "out", "-I", "PAGEXML").exit_code == 0
    assert line_counts(tmp_path / "out") == [2]
    assert small(2).lines[0].text in page_files(tmp_path / "out")[0].read_text()
