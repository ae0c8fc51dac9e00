"""Reading manifests and choosing sizes. Nothing here is fetched."""
import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrd_arabline.errors import InputError
from ocrd_arabline.sources.remote.image_api import image_requests
from ocrd_arabline.sources.remote.manifest import read_manifest
from tests.sources.library import canvas, manifest

V2, V3 = ({"@context": f"http://iiif.io/api/image/{n}/context.json", "width": 2000, "height": 3000} for n in (2, 3))


def read(document, encoding="utf-8"):
    return read_manifest(json.dumps(document, ensure_ascii=False).encode(encoding), "m.json", "http://x.invalid/a/m")


def sizes(info, pixels=10**9, side=32000):
    return [[url.split("/")[2] for url in urls] for urls in image_requests("s", info, pixels, side)]


@pytest.mark.parametrize("info, first", [
    (V2, "full"), (V3, "max"), ({}, "full"), (V3 | {"maxWidth": 1500}, "max"),
    (V2 | {"profile": ["level1", {"maxWidth": 1500}]}, "1000,"),
    (V2 | {"profile": ["level1", {"maxWidth": 1500, "maxHeight": 9000}]}, "1500,"),
    (V2 | {"profile": ["level1", {"maxArea": 1_500_000}]}, "1000,"),
    (V2 | {"profile": ["level1", {"maxWidth": 5000}]}, "full"),
    (V3 | {"width": 40000, "height": 10000}, "32000,")])
def test_the_largest_size_is_asked_for_as_the_version_spells_it(info, first):
    assert sizes(info)[0][0] == first


def test_listed_sizes_are_the_fallback_and_version_1_has_its_own_quality():
    listed = {"sizes": [{"width": 500, "height": 750}, {"width": 1000, "height": 1500}]}
    assert sizes(V3 | listed)[1] == ["1000,1500", "500,750"]
    assert sizes(V2 | listed)[1] == ["1000,", "500,"]
    old = {"@context": "http://library.stanford.edu/iiif/image-api/1.1/context.json"}
    assert image_requests("s", old, 1, 1)[0][0] == "s/full/full/0/native.jpg"


@given(st.integers(2000, 9000), st.integers(2000, 9000), st.integers(100, 1999), st.integers(10**4, 10**7))
def test_a_size_never_exceeds_the_services_limits(width, height, side, area):
    info = V2 | {"width": width, "height": height, "profile": [{"maxWidth": side, "maxArea": area}]}
    asked = int(sizes(info)[0][0].rstrip(","))
    high = math.ceil(asked * height / width)
    assert max(asked, high) <= side and asked * high <= area
    assert max(asked, high) > 0.95 * side or asked * high > 0.9 * area


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_forms_of_version_2(encoding):
    choice = {"@type": "oa:Choice", "default": {"@id": "natural.jpg"}, "item": [{"@id": "uv.jpg"}]}
    services = [{"@id": "login", "profile": "http://iiif.io/api/auth/1/login"},
                {"@id": "/img/2/", "profile": "http://iiif.io/api/image/2/level1.json"}]
    book = read(manifest([
        {"label": [{"@value": "١ و", "@language": "ar"}, "1r"], "images": [{"resource": choice}]},
        {"label": 2, "images": [{"on": "c#xywh=1,1,9,9", "resource": {"@id": "detail.jpg"}},
                                {"on": "c", "resource": {"service": services}}]},
        {"label": "lost leaf", "images": []}], 2) | {"attribution": "<b>A</b> &amp; B"}, encoding)
    assert [(page.label, page.url, page.info) for page in book.canvases] == [
        ("١ و", "http://x.invalid/a/natural.jpg", ""),
        ("2", "http://x.invalid/img/2/full/full/0/default.jpg", "http://x.invalid/img/2/info.json")]
    assert (book.description.title, book.description.rights) == ("كتاب", ("A & B",))
    assert ["such as lost leaf, for lack" in book.remarks[0], "details or other views" in book.remarks[1]] == [True] * 2


def test_half_of_a_spread_is_cut_out_by_the_service():
    whole = {"id": "spread.jpg", "type": "Image", "service": [{"id": "/s", "type": "ImageService3"}]}
    half = canvas("", "1", type="SpecificResource", source=whole, selector={"region": "0,0,50,80"})
    assert read(manifest([half])).canvases[0].url == "http://x.invalid/s/0,0,50,80/max/0/default.jpg"


@pytest.mark.parametrize("document, cause", [
    ({"type": "Collection", "items": [{"id": "one"}]}, "collection; add --books, or name its manifests, such as one"),
    (V3, "not a IIIF manifest"), ([], "not a IIIF manifest"), (manifest([]), "no pages"),
    (manifest([canvas("a.mp3", "1", type="Sound")]), "no pages")])
def test_what_is_no_book_is_refused(document, cause):
    with pytest.raises(InputError, match=f"m.json: .*{cause}"):
        read(document)
