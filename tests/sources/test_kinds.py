"""Nothing of a source is dropped, reordered or replaced without a word, and no password is stored."""
import base64
import json
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from lxml import etree

from ocrd_arabline.errors import InputError
from ocrd_arabline.sources.archives import unpack
from ocrd_arabline.sources.mets_pages import IIIF_SERVICE, pages_in, remarks_on, scan_group
from ocrd_arabline.sources.mods import read_description
from ocrd_arabline.sources.remote.book import read_book
from ocrd_arabline.sources.remote.client import Client
from ocrd_arabline.sources.remote.collection import read_collection
from ocrd_arabline.sources.remote.files import Download, download_of, fetch_scan
from ocrd_arabline.sources.remote.manifest import read_manifest
from tests.commands.run.support import run
from tests.sources.library import answer, canvas, jpeg, manifest, mets


def read(document):
    return read_manifest(json.dumps(document).encode(), "m.json", "http://x.invalid/")


def painted(**boxes):
    images = [{"target": f"c#xywh={box}" if box else "c", "body": {"id": name}} for name, box in boxes.items()]
    return {"id": "c", "width": 2000, "height": 1000, "label": "1", "items": [{"items": images}]}


@pytest.mark.parametrize("boxes, direction, pages, remark", [
    ({"left": "0,0,1010,1000", "right": "990,0,1010,1000"}, "right-to-left", ["right", "left"], "each becomes a page"),
    ({"right": "percent:50,0,50,100", "left": "0,0,1000,1000"}, None, ["right", "left"], "each becomes a page"),
    ({"top": "0,0,2000,500", "low": "9,500,1991,500"}, "right-to-left", ["top", "low"], "each becomes a page"),
    ({"detail": "10,10,99,99", "all": "0,0,2000,1000"}, None, ["all"], "left out"),
    ({"detail": "10,10,99,99", "all": ""}, None, ["all"], "left out")])
def test_each_image_of_a_canvas_is_a_page_or_is_named(boxes, direction, pages, remark):
    book = read(manifest([painted(**boxes)]) | {"viewingDirection": direction})
    assert [page.url.rpartition("/")[2] for page in book.canvases] == pages
    assert len({page.id for page in book.canvases}) == len(pages)
    assert [remark in text for text in book.remarks] == [True]


def test_a_manifest_keeps_all_its_rights_and_names_its_author():
    about = read(manifest([canvas("a", "1") | {"rights": "of a page"}]) | {
        "requiredStatement": {"value": {"en": ["Lent by A", "<a href='http://x.invalid/t'>Terms</a>"], "ar": ["ب"]}},
        "license": ["one", "two"],
        "metadata": [{"label": {"de": ["Lizenz"]}, "value": "x < y > z"}, {"label": "Author", "value": "الجاحظ"}],
    }).description
    assert about.rights == ("Lent by A", "Terms (http://x.invalid/t)", "ب", "one", "two", "of a page", "x < y > z")
    assert about.author == "الجاحظ"


def test_the_title_is_the_books_and_not_a_chapters_or_the_series():
    def record(key, content):
        return f'<dmdSec ID="{key}"><mdWrap><xmlData><mods>{content}</mods></xmlData></mdWrap></dmdSec>'

    about = read_description(etree.fromstring(
        "<mets>" + record("c", "<titleInfo><title>Chapter</title></titleInfo><accessCondition>A</accessCondition>")
        + record("b", '<titleInfo type="alternative"><title>Other</title></titleInfo>'
                      "<titleInfo><nonSort>The</nonSort><title>Book</title></titleInfo>"
                      "<name><namePart>Printer</namePart><role><roleTerm>prt</roleTerm></role></name>"
                      "<name><namePart>Writer</namePart></name><accessCondition>B</accessCondition>")
        + "<amdSec><rightsMD><mdWrap><xmlData><rights><owner>O</owner><license>cc0</license></rights></xmlData>"
          '</mdWrap></rightsMD></amdSec><structMap TYPE="LOGICAL"><div LABEL="Series"><mptr/>'
          '<div DMDID="b"><div DMDID="c"/></div></div></structMap></mets>'))
    assert (about.title, about.author, about.owner, about.rights) == ("The Book", "Writer", "O", ("A", "B", "cc0"))


@pytest.mark.parametrize("divs, order", [
    ('<div ID="c" TYPE="page" ORDER="10"/><div ID="a" TYPE="cover" ORDER="1"><fptr/></div>'
     '<div ID="b" TYPE="doublepage" ORDER="2"/><div ID="d" TYPE="page"/><div TYPE="track"><fptr/></div>', "abcd"),
    ('<div><div ID="b" TYPE="page" ORDER="2"/><div ID="a" TYPE="page" ORDER="1"/></div>'
     '<div><div ID="c" TYPE="page" ORDER="1"/></div>', "abc")])
def test_the_pages_of_a_mets_go_by_their_order(divs, order):
    sequence = etree.fromstring(f'<div xmlns="http://www.loc.gov/METS/">{divs}</div>')
    assert "".join(div.get("ID") for div in pages_in(sequence)) == order


@pytest.mark.parametrize("places, group, remark", [
    ({"THUMBS": "http://x.invalid/t", "FULL": "http://x.invalid/f"}, "FULL", ""),
    ({"MAX": "/on/their/disk.tif", "DEFAULT": "http://x.invalid/d"}, "DEFAULT", "MAX are out of reach"),
    ({"MAX": "", "THUMBS": "http://x.invalid/t"}, "THUMBS", "only reduced images"),
    ({"OCR-D-IMG": "gone.png", "OCR-D-BIN": "there.png"}, "OCR-D-IMG", "")])
def test_the_best_group_that_can_be_had_is_taken_and_a_worse_one_named(tmp_path, places, group, remark):
    (tmp_path / "there.png").touch()
    pages = {"P": [SimpleNamespace(group=name, mimetype="image/png", location=place) for name, place in places.items()]}
    assert scan_group(pages, tmp_path) == group
    said = " ".join(remarks_on(group, pages, chosen_by_user=False))
    assert remark in said and bool(remark) == bool(said)


def test_a_iiif_service_in_a_mets_gives_its_largest_image(library, tmp_path):
    library.canvas("a", "1")
    file = etree.fromstring(mets({"DEFAULT": (IIIF_SERVICE, [library.url + "/a/"])})).find(".//{*}file")
    assert (tmp_path / fetch_scan(download_of(file), tmp_path, Client()).path).read_bytes() == jpeg()


@pytest.mark.parametrize("fault", [answer(500), answer(200, b"<html>Sorry</html>")], ids=["500", "a page of text"])
def test_after_a_server_error_the_manifests_own_image_is_taken(library, tmp_path, fault):
    library.canvas("a", "1")
    library.faults["/a/full/max/0/default.jpg"] = [fault] * 9
    wanted = Download(library.put("/own.jpg", jpeg(2)), library.url + "/a/info.json", "scan")
    arrived = fetch_scan(wanted, tmp_path, Client())
    assert ((tmp_path / arrived.path).read_bytes(), arrived.reduced) == (jpeg(2), True)


def test_a_password_is_sent_but_not_stored_and_a_preview_is_named(library, tmp_path):
    logins = []

    def guarded(content):
        def send(handler):
            logins.append(base64.b64decode(handler.headers["Authorization"].split()[1]))
            answer(200, content)(handler)
        return [send]

    private = library.url.replace("//", "//me:madeup%40@")
    pages = [canvas("1.jpg", "1", width=4000), canvas(private + "/gone.jpg?password=madeup", "2") | {"id": private}]
    library.faults.update({"/m": guarded(json.dumps(manifest(pages)).encode()), "/1.jpg": guarded(jpeg())})
    output = run(private + "/m", "-o", tmp_path / "out").output
    assert logins == [b"me:madeup@"] * 2 and "/gone.jpg?password=madeup" in library.asked
    assert "620 pixels instead of 4000" in output and "madeup" not in output
    assert not [path for path in tmp_path.rglob("*") if path.is_file() and b"madeup" in path.read_bytes()]


def test_a_password_does_not_follow_a_redirect_to_another_server(library):
    headers = []
    elsewhere = type(library)()
    elsewhere.faults["/b"] = [lambda handler: (headers.append(handler.headers), answer(200, mets(
        {"MAX": ("image/jpeg", ["1.jpg"])}))(handler))]
    library.faults["/a"] = [answer(302, Location=elsewhere.url + "/b")]
    with elsewhere, ThreadPoolExecutor(1) as thread:
        elsewhere.timeout = 30
        thread.submit(elsewhere.handle_request)
        read_book(library.url.replace("//", "//me:madeup@") + "/a", Client())
    assert ["Authorization" in sent for sent in headers] == [False]


def test_a_collection_is_read_through_its_levels_pages_and_circles(library):
    def member(kind, name):
        return {"id": name, "type": kind, "label": {"en": [name]}}

    library.put("/inner", {"@type": "sc:Collection", "manifests": [{"@id": "b"}], "collections": ["top"], "next": "p2"})
    library.put("/p2", {"@type": "sc:Collection", "manifests": [{"@id": "c"}, {"@id": "a"}]})
    items = [member("Manifest", "a"), member("Collection", "inner"), member("Collection", "lost"),
             member("Manifest", "d")]
    found = read_collection(library.put("/top", {"type": "Collection", "items": items}), Client())
    assert list(found.books) == [f"{library.url}/{name}" for name in "abcd"]
    assert ["/lost: the server answers 404" in failure for failure in found.failures] == [True]
    assert read_collection(library.put("/a", manifest([])), Client()) is None


def test_an_archive_unpacks_whole_and_inside_its_folder(tmp_path):
    archive, folder = tmp_path / "book.cbz", tmp_path / "deep/out"
    with zipfile.ZipFile(archive, "w") as packed, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for name, content in (("v\\1.png", "a"), ("../2.png", "b"), ("2.png", "c"), ("ورقة.png", "damaged")):
            packed.writestr(name, content)
    archive.write_bytes(archive.read_bytes().replace(b"damaged", b"dimaged"))
    for _ in range(2):
        assert ["ورقة.png cannot be unpacked" in remark for remark in unpack(archive, folder)] == [True]
        assert {str(path.relative_to(folder)): path.read_text() for path in tmp_path.rglob("*.png")} == {
            "v/1.png": "a", "2.png": "b", "2-2.png": "c", "ورقة.png": ""}
        (folder / "stale.png").touch()
    archive.write_bytes(b"no zip")
    with pytest.raises(InputError, match="book.cbz: this is not a zip file"):
        unpack(archive, folder)
