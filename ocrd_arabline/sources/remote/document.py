"""The METS of a remote book as a whole tree, for the few changes that downloading makes."""
from pathlib import Path

from lxml import etree

from ...errors import InputError
from ..inputs import is_url
from ..mets_pages import pages_in
from ..passwords import public
from ..storage import replacing

NAMESPACES = {"mets": "http://www.loc.gov/METS/", "xlink": "http://www.w3.org/1999/xlink",
              "mods": "http://www.loc.gov/mods/v3", "arabline": "urn:ocrd-arabline"}
M = f"{{{NAMESPACES['mets']}}}"
HREF = f"{{{NAMESPACES['xlink']}}}href"
SIDE = f"{{{NAMESPACES['arabline']}}}side"
"""On a file: the pixels on the longer side of its image, as a manifest announces them."""


def parse(content: bytes, name: object) -> etree._Element:
    """XML whose entities are not loaded, since they could stand for local files."""
    try:
        root = etree.fromstring(content.lstrip(b" \t\r\n"), etree.XMLParser(resolve_entities=False, no_network=True))
    except etree.XMLSyntaxError as error:
        raise InputError(f"{name}: this is not well-formed XML: {error.msg}") from None
    return root


def bare(root: etree._Element) -> etree._Element:
    """An element as a document of its own, with nothing but elements and text."""
    etree.strip_elements(root, etree.Entity, etree.Comment, etree.PI, with_tail=False)
    for element in root.iter():
        element.attrib.update(dict(element.attrib))  # in attributes, entities are read as their text
    return etree.fromstring(etree.tostring(root, with_tail=False))


def drop_passwords(root: etree._Element) -> None:
    """Take them out of all addresses in a document."""
    for element in root.iter(etree.Element):
        element.text = element.text and public(element.text)
        element.attrib.update({name: public(value) for name, value in element.attrib.items()})


def serialized(root: etree._Element) -> bytes:
    """The whole document."""
    return etree.tostring(root.getroottree(), encoding="UTF-8", xml_declaration=True)


def save(root: etree._Element, path: Path) -> None:
    """Replace a METS in one step."""
    etree.indent(root)
    with replacing(path, durable=True) as file:
        file.write(serialized(root))


def page_divs(root: etree._Element) -> list[etree._Element]:
    """The physical pages, in order."""
    sequence = root.find(f"{M}structMap[@TYPE='PHYSICAL']/{M}div")
    return [] if sequence is None else pages_in(sequence)


def url_of(file: etree._Element) -> str:
    """The first address of a file that is on the web; empty if it has none."""
    return next((href for place in file.iter(f"{M}FLocat") if is_url(href := place.get(HREF, "").strip())), "")


def locate(file: etree._Element, url: str) -> None:
    """Give a file this address, if any, and no other place."""
    file[:] = []
    if url:
        etree.SubElement(file, f"{M}FLocat", {"LOCTYPE": "URL", HREF: url})


def add_copy(file: etree._Element, url: str, path: str, mimetype: str | None) -> None:
    """List a file's local copy, as OCR-D does, beside the address that it came from."""
    places = file.findall(f"{M}FLocat")
    next(place for place in places if is_url(place.get(HREF, "").strip())).attrib.update({"LOCTYPE": "URL", HREF: url})
    for place in places:
        if place.get("OTHERLOCTYPE") == "FILE" and place.get("LOCTYPE") != "URL":
            file.remove(place)
    file.insert(0, etree.Element(f"{M}FLocat", {"LOCTYPE": "OTHER", "OTHERLOCTYPE": "FILE", HREF: path}))
    if mimetype:
        file.set("MIMETYPE", mimetype)
