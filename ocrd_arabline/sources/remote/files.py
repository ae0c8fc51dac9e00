"""Fetching the files that a METS lists by URL.

A file's local name follows from its ID and address, and appears only when the file is whole. So a run that was killed
finds what it had fetched, whether or not the METS says so yet. Until it does, a receipt beside a scan tells which
request brought it.
"""
import hashlib
import io
import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from lxml import etree

from ...errors import InputError
from ..mets_pages import IIIF_SERVICE
from ..names import IMAGE_TYPES, PAGE_TYPE, safe_name
from ..passwords import remember
from ..storage import replacing, write
from . import client as http
from .document import SIDE, bare, parse, serialized, url_of
from .image_api import INFO, image_requests, pixel_count, plain_request

_SIGNATURES = {b"\xff\xd8\xff": ".jpg", b"\x89PNG": ".png", b"II": ".tif", b"MM": ".tif", b"\0\0\0\x0cjP": ".jp2",
               b"RIFF": ".webp", b"GIF8": ".gif"}
_UNKNOWN = ".img"
_RECEIPT = ".receipt"
MIME_TYPES = IMAGE_TYPES | {".webp": "image/webp", ".gif": "image/gif", ".xml": PAGE_TYPE}


@dataclass(frozen=True)
class Download:
    """A file to fetch. `stem` and `path` are relative to the workspace; `path` is set once it is there."""

    url: str
    info: str
    stem: str
    path: str = ""
    reduced: bool = False
    """Whether the server refused the largest size that it had offered."""
    cause: str = ""
    announced: int = 0
    """The pixels on the image's longer side, according to its manifest or service; 0 if they do not say."""


def download_of(file: etree._Element) -> Download:
    """What to fetch for a file of the METS."""
    owner = file.get("OWNERID", "")
    info, url = owner if owner.endswith(INFO) else "", remember(url_of(file))
    if url and (file.get("MIMETYPE") == IIIF_SERVICE or url.endswith(INFO)):
        service = url.removesuffix(INFO).rstrip("/")
        info, url = service + INFO, plain_request(service, {})
    mark = hashlib.sha256(f"{file.get('ID')} {info or owner or url}".encode()).hexdigest()[:8]
    stem = f"{safe_name(file.getparent().get('USE', ''))}/{safe_name(file.get('ID'))}_{mark}"
    return Download(url, info, stem, announced=pixel_count(dict(file.attrib), SIDE))


def fetch_scan(download: Download, folder: Path, client: http.Client) -> Download:
    """Store an image as it is served, unless it is there already."""
    for extension in (*_SIGNATURES.values(), _UNKNOWN):
        if (folder / f"{download.stem}{extension}").is_file():
            return _as_received(replace(download, path=download.stem + extension), folder)
    arrived = folder / f"{download.stem}{_UNKNOWN}"
    if not download.url:
        raise InputError("it has no http or https address, and no other kind is opened")
    info = _description(download.info, client) if download.info else {}
    announced = max(download.announced, pixel_count(info, "width"), pixel_count(info, "height"))
    failures: list[InputError] = []
    for url, reduced in _addresses(download, info):
        # Once the server has had its retries for this page, the other sizes get one try each.
        patient = not any(isinstance(failure, http.Failed) for failure in failures)
        try:
            with replacing(arrived) as file:
                client.fetch(url, file, http.FILE_BYTES, patient)
                write(folder / f"{download.stem}{_RECEIPT}", json.dumps([url, reduced]).encode())
        except (http.Refused, http.Failed) as failure:
            failures.append(failure)
            continue
        with arrived.open("rb") as file:
            head = file.read(16)
        if head.lstrip().startswith((b"<", b"{")):  # some servers send their error page as a success
            failures.append(http.Refused(f"{url}: the server sends text instead of an image"))
            arrived.unlink()
            continue
        path = download.stem + next((end for start, end in _SIGNATURES.items() if head.startswith(start)), _UNKNOWN)
        arrived.replace(folder / path)
        return replace(download, url=url, path=path, reduced=reduced, announced=announced)
    raise failures[0]


def drop_receipt(download: Download, folder: Path) -> None:
    """To be called once the METS on the disk says where the scan came from."""
    (folder / f"{download.stem}{_RECEIPT}").unlink(missing_ok=True)


def _as_received(download: Download, folder: Path) -> Download:
    with suppress(OSError, ValueError):
        url, reduced = json.loads((folder / f"{download.stem}{_RECEIPT}").read_bytes())
        return replace(download, url=url, reduced=reduced)
    return download


def _addresses(download: Download, info: dict[str, object]) -> Iterator[tuple[str, bool]]:
    """Where to try, best first, and whether that is a step down."""
    largest: list[str] = []
    smaller: list[str] = []
    if download.info:
        from ...imaging.images import MAX_PIXELS, MAX_SIDE

        largest, smaller = image_requests(download.info.removesuffix(INFO), info, MAX_PIXELS, MAX_SIDE)
    for url in dict.fromkeys([*largest, *smaller[:1], download.url, *smaller[1:]]):
        yield url, bool(largest) and url not in largest


def _description(url: str, client: http.Client) -> dict[str, object]:
    """A service's info.json; nothing if the server has none."""
    try:
        content = client.read(url)[0]
    except (http.Refused, http.Failed):
        return {}
    with suppress(ValueError, RecursionError):
        if isinstance(info := json.loads(content), dict):
            return info
    return {}


def fetch_page(download: Download, folder: Path, client: http.Client, scan: str) -> Download:
    """Store a PAGE file, which then names `scan` and no other file."""
    path = f"{download.stem}.xml"
    if not (folder / path).is_file():
        content = io.BytesIO()
        client.fetch(download.url, content, http.DOCUMENT_BYTES)
        root = bare(parse(content.getvalue(), download.url))
        if (page := root.find("{*}Page")) is None:
            raise InputError(f"{download.url}: this is not a PAGE file")
        page.set("imageFilename", scan)
        etree.strip_elements(root, "{*}AlternativeImage")
        write(folder / path, serialized(root))
    return replace(download, path=path)


def check_scan(path: Path) -> int:
    """Decode an image, in a worker, and return its longer side. InputError gives the cause alone."""
    from ...imaging.images import read_image

    try:
        return max(read_image(path).image.shape[:2])
    except InputError as error:
        raise InputError(str(error).removeprefix(f"{path}: ")) from None
