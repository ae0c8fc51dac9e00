"""`--format library`. tests/kraken gives its manifest to iiif-prezi3."""
import json

import PIL.Image
import pytest
from lxml import etree
from ocrd_validators import XsdMetsValidator

from ocrd_arabline.sources.remote.book import read_book
from ocrd_arabline.sources.remote.client import Client
from tests.commands.export.books import SIZE, book, every_kind, line, region
from tests.commands.export.support import export
from tests.commands.export.test_formats import valid_alto
from tests.commands.run.support import content, line_counts, run
from tests.sources.conftest import library  # noqa: F401

BASE = "https://library.example/%D9%83%20b/"
HREF = "{http://www.w3.org/1999/xlink}href"
TITLE = '<b>كتاب</b> & "co"'
LICENCE = "https://creativecommons.org/licenses/by/4.0/"
RECORD = """<dmdSec ID="D"><mdWrap MDTYPE="MODS"><xmlData><mods xmlns="http://www.loc.gov/mods/v3">
<titleInfo><title>Catalogued</title></titleInfo><note type="x">Kept</note><accessCondition>Theirs</accessCondition>
</mods></xmlData></mdWrap></dmdSec>"""
OUTLINE = """<structMap TYPE="LOGICAL"><div ID="B" TYPE="manuscript" DMDID="D"><div ID="L1" TYPE="chapter" LABEL="باب">
<div ID="L2" TYPE="section" LABEL="فصل"/></div></div></structMap><structLink><smLink xlink:from="L1" xlink:to="P1"/>
<smLink xlink:from="L2" xlink:to="P2"/></structLink></mets>"""


def published(folder):
    """Three pages with a catalogue record and chapters. The last has only its scan."""
    pages = every_kind(), [region("paragraph", line("نص", 100))], None
    source = book(folder / "book", *pages, labels=["1r", "1v", "2r"])
    mets = source / "mets.xml"
    mets.write_text(mets.read_text().replace("<fileSec>", RECORD + "<fileSec>").replace("</mets>", OUTLINE))
    about = {"title": TITLE, "Author": ["A <i>", "B"], "date": 1890, "language": "ara", "owner": "O", "rights": LICENCE}
    (folder / "about.json").write_text(json.dumps(about), "utf-16")
    said = export(source, "library", folder / "out", "--base-url", "https://library.example/ك b",
                  "--metadata", str(folder / "about.json"), status=1)
    assert "2 pages exported" in said and "shows owner_url, owner_logo, owner_contact" in said
    return folder / "out"


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    return published(tmp_path_factory.mktemp("library"))


def test_the_mets_is_valid_and_lists_each_pages_files(package):
    assert XsdMetsValidator.validate(package / "mets.xml").errors == []
    root = etree.parse(package / "mets.xml")
    files = {group.get("USE"): [package / place.get(HREF).removeprefix(BASE) for place in group.iter("{*}FLocat")]
             for group in root.iter("{*}fileGrp")}
    assert [PIL.Image.open(path).size for path in files["DEFAULT"]] == [SIZE] * 3
    assert [PIL.Image.open(path).size for path in files["THUMBS"]] == [(107, 150)] * 3
    assert valid_alto(files["FULLTEXT"][1]).xpath("//@CONTENT") == ["نص"] and len(files["FULLTEXT"]) == 2
    assert root.xpath("//@ORDERLABEL") == ["1r", "1v", "2r"]
    assert root.xpath("//*[@TYPE='LOGICAL']//@TYPE")[1:] == ["manuscript", "chapter", "section"]
    assert [list(link.attrib.values()) for link in root.iter("{*}smLink")][-3:] == [
        ["LOG_0001", "PHYS_0002"], ["LOG_0001", "PHYS_0003"], ["LOG_0002", "PHYS_0003"]]


def test_the_users_metadata_stays_text_and_the_librarys_is_kept(package):
    root = etree.parse(package / "mets.xml")

    def texts(tag):
        return [element.text for element in root.iter(f"{{*}}{tag}")]

    assert [(info.get("type"), info[0].text) for info in root.iter("{*}titleInfo")] == [
        (None, TITLE), ("alternative", "Catalogued")]
    assert (texts("note"), texts("namePart"), texts("dateIssued")) == (["Kept"], ["A <i>; B"], ["1890"])
    assert (texts("accessCondition"), texts("license"), texts("owner")) == (["Theirs", LICENCE], [LICENCE], ["O"])
    manifest = json.loads((package / "manifest.json").read_bytes())
    assert manifest["label"] == {"none": [TITLE]}
    assert manifest["metadata"][0]["value"] == {"none": ["<span>A &lt;i&gt;; B</span>"]}
    assert manifest["rights"] == LICENCE.replace("https", "http")
    assert manifest["requiredStatement"]["value"] == {"none": [LICENCE, "Theirs"]}


def test_the_manifest_runs_right_to_left_with_ranges_and_text(package):
    manifest = json.loads((package / "manifest.json").read_bytes())
    first, second, third = manifest["items"]
    assert manifest["viewingDirection"] == "right-to-left" and "annotations" not in third
    [[cover, chapter]] = [whole["items"] for whole in manifest["structures"]]
    assert (cover["id"], chapter["label"], chapter["items"][0]["id"]) == (first["id"], {"none": ["باب"]}, second["id"])
    assert chapter["items"][1]["items"][0]["id"] == third["id"]
    [note] = json.loads((package / second["annotations"][0]["id"].removeprefix(BASE)).read_bytes())["items"]
    assert (note["body"]["value"], note["target"]) == ("نص", second["id"] + "#xywh=100,80,800,40")


def test_a_run_takes_the_package_back_from_a_server(workspace, library, tmp_path):  # noqa: F811
    options = "--base-url", library.url, "--title", TITLE, "--rights", "x < y"
    assert "no text on 2 pages" in export(workspace, "library", tmp_path / "site", *options)
    first = content(tmp_path / "site")
    export(workspace, "library", tmp_path / "site", *options)
    assert content(tmp_path / "site") == first
    for path in (tmp_path / "site").rglob("*.*"):
        library.put(f"/{path.relative_to(tmp_path / 'site')}", path.read_bytes())
    result = run(library.url + "/mets.xml", "-o", tmp_path / "back")
    assert (result.exit_code, line_counts(tmp_path / "back")) == (0, [3, 3])
    manifest = read_book(library.url + "/manifest.json", Client()).content
    assert (manifest.description.title, manifest.description.rights) == (TITLE, ("x < y",))
    assert sorted(library.images()) == [page.url.removeprefix(library.url) for page in manifest.canvases]


@pytest.mark.parametrize("base, about, cause", [
    ("", "{}", "needs --base-url"), ("library.example", "{}", "address of a folder"),
    ("https://me:madeup@library.example", "{}", "password"), (BASE, '{"titel": "x"}', "no field 'titel'"),
    (BASE, "title: x", "about.json: this is not JSON"), (BASE, '{"title": {"ar": "x"}}', "must be a text")])
def test_bad_options_are_refused_before_anything_is_written(awkward, tmp_path, base, about, cause):
    (tmp_path / "about.json").write_text(about)
    assert cause in export(awkward, "library", tmp_path / "out", "--base-url", base,
                           "--metadata", str(tmp_path / "about.json"), status=2)
    assert not (tmp_path / "out").exists()
