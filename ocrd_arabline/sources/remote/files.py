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
from ...workspace.mets import IMAGE_TYPES, PAGE_TYPE
from ...workspace.plan import safe_name
from ...workspace.storage import replacing, write
from . import client as http
from .document import bare, parse, serialized, url_of
from .image_api import INFO, image_requests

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


def download_of(file: etree._Element) -> Download:
    """What to fetch for a file of the METS."""
    owner = file.get("OWNERID", "")
    info, url = owner if owner.endswith(INFO) else "", url_of(file)
    mark = hashlib.sha256(f"{file.get('ID')} {info or owner or url}".encode()).hexdigest()[:8]
    return Download(url, info, f"{safe_name(file.getparent().get('USE', ''))}/{safe_name(file.get('ID'))}_{mark}")


def fetch_scan(download: Download, folder: Path, client: http.Client) -> Download:
    """Store an image as it is served, unless it is there already."""
    for extension in (*_SIGNATURES.values(), _UNKNOWN):
        if (folder / f"{download.stem}{extension}").is_file():
            return _as_received(replace(download, path=download.stem + extension), folder)
    arrived = folder / f"{download.stem}{_UNKNOWN}"
    if not download.url:
        raise InputError("it has no http or https address, and no other kind is opened")
    refusals = []
    for url, reduced in _addresses(download, client):
        try:
            with replacing(arrived) as file:
                client.fetch(url, file, http.FILE_BYTES)
                write(folder / f"{download.stem}{_RECEIPT}", json.dumps([url, reduced]).encode())
        except http.Refused as refusal:
            refusals.append(str(refusal))
            continue
        with arrived.open("rb") as file:
            head = file.read(16)
        path = download.stem + next((end for start, end in _SIGNATURES.items() if head.startswith(start)), _UNKNOWN)
        arrived.replace(folder / path)
        return replace(download, url=url, path=path, reduced=reduced)
    raise InputError(refusals[0])


def drop_receipt(download: Download, folder: Path) -> None:
    """To be called once the METS on the disk says where the scan came from."""
    (folder / f"{download.stem}{_RECEIPT}").unlink(missing_ok=True)


def _as_received(download: Download, folder: Path) -> Download:
    with suppress(OSError, ValueError):
        url, reduced = json.loads((folder / f"{download.stem}{_RECEIPT}").read_bytes())
        return replace(download, url=url, reduced=reduced)
    return download


def _addresses(download: Download, client: http.Client) -> Iterator[tuple[str, bool]]:
    """Where to try, best first, and whether that is a step down."""
    largest: list[str] = []
    smaller: list[str] = []
    if download.info:
        from ...imaging.images import MAX_PIXELS, MAX_SIDE

        largest, smaller = image_requests(download.info.removesuffix(INFO), _description(download.info, client),
                                          MAX_PIXELS, MAX_SIDE)
    for url in dict.fromkeys([*largest, *smaller[:1], download.url, *smaller[1:]]):
        yield url, bool(largest) and url not in largest


def _description(url: str, client: http.Client) -> dict[str, object]:
    """A service's info.json; nothing if the server has none."""
    try:
        content = client.read(url)[0]
    except http.Refused:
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


def check_scan(path: Path) -> None:
    """Decode an image, in a worker. InputError gives the cause alone."""
    from ...imaging.images import read_image

    try:
        read_image(path)
    except InputError as error:
        raise InputError(str(error).removeprefix(f"{path}: ")) from None
