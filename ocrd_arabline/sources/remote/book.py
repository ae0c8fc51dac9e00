"""A IIIF manifest or a METS on the web, as the METS of a workspace. Neither can name a file on this machine.

For a canvas, the page's CONTENTIDS is its id and ORDERLABEL its label. The scan's OWNERID is where the manifest says
the image is: the description of its service, or else its URL.
"""
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import count
from pathlib import Path
from urllib.parse import quote, urljoin

from lxml import etree
from lxml.builder import ElementMaker

from ...errors import InputError
from ..inputs import is_url, printable
from ..mods import as_mods
from ..names import IMAGE_GROUP
from ..passwords import remember
from .client import Client
from .document import HREF, NAMESPACES, SIDE, M, bare, drop_passwords, locate, page_divs, parse, save
from .manifest import Canvas, Manifest, read_manifest

_METS = ElementMaker(namespace=NAMESPACES["mets"], nsmap=NAMESPACES)


@dataclass(frozen=True)
class Book:
    """What was found at an address, which for a manifest may be a local path."""

    address: str
    content: Manifest | etree._Element

    def write(self, mets: Path) -> list[str]:
        """Start a workspace's METS, or bring it up to date with the manifest. Returns remarks for the user."""
        if not isinstance(self.content, Manifest):
            if not mets.exists():
                save(self.content, mets)
            return []
        root = parse(mets.read_bytes(), mets) if mets.exists() else _new_mets(self.content, self.address)
        drop_passwords(root)  # earlier releases stored them
        kept = _list_canvases(root, self.content.canvases)
        save(root, mets)
        remarks = list(self.content.remarks)
        if kept:
            remarks.append(f"keeping {len(kept)} of its pages, such as {kept[0]}, that the manifest no longer lists")
        return remarks


def read_book(address: str, client: Client) -> Book:
    """Fetch and understand a manifest or METS. InputError says why it cannot be used."""
    address = remember(address)
    content, base = client.read(address) if is_url(address) else (Path(address).read_bytes(), "")
    start = content[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if not start.startswith(b"<"):
        return Book(address, read_manifest(content, address, base))
    if re.search(rb"<(!doctype )?html", start, re.IGNORECASE):
        raise InputError(f"{address}: this is a web page; give the address of its IIIF manifest or METS")
    root = next(parse(content, address).iter(f"{M}mets"), None)  # OAI-PMH wraps it
    for part in () if root is None else root.iterfind(f"{M}structMap"):
        if part.get("TYPE", "").upper() == "PHYSICAL":
            part.set("TYPE", "PHYSICAL")
    if root is None or not page_divs(root) or root.find(f"{M}fileSec") is None:
        raise InputError(f"{address}: this XML is not a METS with files and pages")
    root = bare(root)
    _keep_to_the_web(root, base)
    drop_passwords(root)
    _settle_pages(root)
    return Book(address, root)


def _settle_pages(root: etree._Element) -> None:
    """OCR-D's tools know only divs of the type `page`, and take them in the order of the file."""
    for div in page_divs(root):
        div.set("TYPE", "page")
        div.getparent().append(div)


def _keep_to_the_web(root: etree._Element, base: str) -> None:
    """Make every link an absolute URL, and drop those that lead elsewhere."""
    for file in list(root.iter(f"{M}file")):
        links = sorted((place.get(HREF, "").strip() for place in file.iter(f"{M}FLocat")), key=is_url, reverse=True)
        locate(file, next(filter(None, (_on_the_web(link, base) for link in links)), ""))
    for element in root.iter(f"{M}mdRef", f"{M}mptr"):
        if url := _on_the_web(element.attrib.pop(HREF, ""), base):
            element.set(HREF, url)


def _on_the_web(link: str, base: str) -> str:
    with suppress(ValueError):
        if link and is_url(url := link if is_url(link) else urljoin(base, link)):
            return remember(url)
    return ""


def _new_mets(manifest: Manifest, address: str) -> etree._Element:
    mods = as_mods(replace(manifest.description, identifier=printable(address)))
    return _METS.mets(_METS.metsHdr(CREATEDATE=datetime.now().isoformat(timespec="seconds")),
                      _METS.dmdSec(_METS.mdWrap(_METS.xmlData(mods), MDTYPE="MODS"), ID="DMDLOG_0001"),
                      _METS.fileSec(_METS.fileGrp(USE=IMAGE_GROUP)),
                      _METS.structMap(_METS.div(TYPE="physSequence"), TYPE="PHYSICAL"))


def _list_canvases(root: etree._Element, canvases: tuple[Canvas, ...]) -> list[str]:
    """Give each canvas a page, in order. Returns the IDs of the other pages, which follow if they were downloaded."""
    sequence = root.find(f"{M}structMap[@TYPE='PHYSICAL']/{M}div")
    group = root.find(f"{M}fileSec/{M}fileGrp[@USE='{IMAGE_GROUP}']")
    if sequence is None or group is None:
        raise InputError(f"its METS has lost its pages or the group {IMAGE_GROUP}")
    files = {file.get("ID"): file for file in group}
    others = {div.get("ID"): div for div in page_divs(root)}
    scans = {page_id: files[key] for page_id in others if (key := f"{IMAGE_GROUP}_{page_id}") in files}
    taken = set(others)
    new_ids = (page_id for number in count(1) if (page_id := f"P_{number:04}") not in taken)
    divs = []
    for canvas, earlier in zip(canvases, _earlier_pages(canvases, others, scans), strict=True):
        page_id = earlier or next(new_ids)
        if earlier is None:
            scans[page_id] = etree.SubElement(group, f"{M}file", ID=f"{IMAGE_GROUP}_{page_id}", MIMETYPE="image/jpeg")
            others[page_id] = _METS.div(_METS.fptr(FILEID=scans[page_id].get("ID")), TYPE="page", ID=page_id)
        divs.append(others.pop(page_id))
        _describe(divs[-1], scans[page_id], canvas)
    for page_id in [page_id for page_id in others if page_id in scans and len(scans[page_id]) < 2]:
        group.remove(scans[page_id])
        del others[page_id]
    sequence[:] = [*divs, *others.values()]
    for order, div in enumerate(sequence, 1):
        div.set("ORDER", str(order))
    return list(others)


def _earlier_pages(canvases: tuple[Canvas, ...], divs: dict[str, etree._Element],
                   scans: dict[str, etree._Element]) -> list[str | None]:
    """The page that each canvas had in an earlier run: that with its image, or else that with its id."""
    pages: list[str | None] = [None] * len(canvases)
    for had, has in (({key: scan.get("OWNERID") for key, scan in scans.items()}, map(_owner, canvases)),
                     ({key: divs[key].get("CONTENTIDS") for key in scans}, map(_content_id, canvases))):
        free, used = defaultdict(list), set(pages)
        for page_id, mark in had.items():
            if page_id not in used:
                free[mark].append(page_id)
        for number, mark in enumerate(has):
            if pages[number] is None and free[mark]:
                pages[number] = free[mark].pop(0)
    return pages


def _describe(div: etree._Element, scan: etree._Element, canvas: Canvas) -> None:
    for name, value in (("ORDERLABEL", canvas.label), ("LABEL", canvas.label), ("CONTENTIDS", _content_id(canvas))):
        div.attrib.pop(name, None)
        if value:
            div.set(name, value)
    scan.attrib.pop(SIDE, None)
    if canvas.side:
        scan.set(SIDE, str(canvas.side))
    if scan.get("OWNERID") != _owner(canvas) or len(scan) < 2:
        scan.set("OWNERID", _owner(canvas))
        locate(scan, _on_the_web(canvas.url, ""))


def _owner(canvas: Canvas) -> str:
    return canvas.info or canvas.url


def _content_id(canvas: Canvas) -> str:
    return quote(canvas.id, safe="%/:?#=&+,;@!$'()*~")
