"""The package's METS, in the DFG-Viewer's application profiles for METS and MODS."""
from collections.abc import Iterator
from copy import deepcopy
from itertools import count
from urllib.parse import urljoin

from lxml import etree
from lxml.builder import ElementMaker

from ...sources.inputs import is_url
from ...sources.mods import NAMESPACE, as_mods, book_record, read_description
from ...sources.remote.document import HREF, NAMESPACES, bare, drop_passwords
from .edition import MANIFEST, METS, Edition, Leaf, Section

_PREFIXES = {prefix: NAMESPACES[prefix] for prefix in ("mets", "mods", "xlink")} | {"dv": "http://dfg-viewer.de/"}
_METS, _MODS, _DV = (ElementMaker(namespace=_PREFIXES[prefix], nsmap=_PREFIXES) for prefix in ("mets", "mods", "dv"))
_LICENCES = ("pdm", "cc0", "cc-by", "cc-by-sa", "cc-by-nd", "cc-by-nc", "cc-by-nc-sa", "cc-by-nc-nd", "reserved")
"""What the profile takes as a licence, besides an address."""
_SEQUENCE = "PHYS_0000"


def document(edition: Edition, source: etree._Element) -> bytes:
    """`source` is the workspace's METS, whose catalogue record goes along."""
    groups: dict[str, etree._Element] = {}
    sequence = _METS.div(ID=_SEQUENCE, TYPE="physSequence")
    for order, leaf in enumerate(edition.book.leaves, 1):
        sequence.append(page := _METS.div(ID=_page_id(leaf), TYPE="page", ORDER=str(order), ORDERLABEL=leaf.label))
        for group, mimetype, path in _files(leaf):
            key = f"FILE_{leaf.number:04}_{group}"
            place = _METS.FLocat({"LOCTYPE": "URL", HREF: edition.base + path})
            groups.setdefault(group, _METS.fileGrp(USE=group)).append(_METS.file(place, ID=key, MIMETYPE=mimetype))
            page.append(_METS.fptr(FILEID=key))
    links = _METS.structLink(_link("LOG_0000", _SEQUENCE))
    book = _division(edition.book, count(), links)
    book.attrib.update({"DMDID": "DMD", "ADMID": "AMD"})
    agent = _METS.agent(_METS.name("ocrd_arabline"), ROLE="CREATOR", TYPE="OTHER", OTHERTYPE="SOFTWARE")
    root = _METS.mets(
        _METS.metsHdr(agent),
        _METS.dmdSec(_wrapped(_record(edition, source), MDTYPE="MODS"), ID="DMD"),
        _METS.amdSec(_METS.rightsMD(_wrapped(_rights(edition), MDTYPE="OTHER", OTHERMDTYPE="DVRIGHTS"), ID="RIGHTS"),
                     _METS.digiprovMD(_wrapped(_links(edition), MDTYPE="OTHER", OTHERMDTYPE="DVLINKS"), ID="LINKS"),
                     ID="AMD"),
        _METS.fileSec(*groups.values()),
        _METS.structMap(book, TYPE="LOGICAL"),
        _METS.structMap(sequence, TYPE="PHYSICAL"),
        links)
    etree.indent(root)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"


def _files(leaf: Leaf) -> list[tuple[str, str, str]]:
    images = [("DEFAULT", "image/jpeg", leaf.image), ("THUMBS", "image/jpeg", leaf.thumbnail)]
    return [*images, ("FULLTEXT", "text/xml", leaf.alto)] if leaf.has_layout else images


def _page_id(leaf: Leaf) -> str:
    return f"PHYS_{leaf.number:04}"


def _wrapped(content: etree._Element, **attributes: str) -> etree._Element:
    return _METS.mdWrap(_METS.xmlData(content), **attributes)


def _link(logical: str, physical: str) -> etree._Element:
    xlink = f"{{{_PREFIXES['xlink']}}}"
    return _METS.smLink({f"{xlink}from": logical, f"{xlink}to": physical})


def _division(section: Section, numbers: Iterator[int], links: etree._Element) -> etree._Element:
    """A section's div. Its pages are added to `links`."""
    div = _METS.div(ID=f"LOG_{next(numbers):04}", TYPE=section.kind)
    if section.label:
        div.set("LABEL", section.label)
    links.extend(_link(div.get("ID"), _page_id(leaf)) for leaf in section.leaves)
    div.extend([_division(part, numbers, links) for part in section.parts])
    return div


def _record(edition: Edition, source: etree._Element) -> etree._Element:
    """The library's own record, changed only where the user says something else or the profile asks for more."""
    given = book_record(source)
    record = bare(deepcopy(given)) if given is not None and etree.QName(given).namespace == NAMESPACE else _MODS.mods()
    drop_passwords(record)
    read = {etree.tostring(element) for element in as_mods(read_description(source))}
    stated = {" ".join(element.text.split()) for element in record.iterfind("{*}accessCondition") if element.text}
    wanted = as_mods(edition.about)
    for element, is_new in [(element, etree.tostring(element) not in read) for element in wanted]:
        if etree.QName(element).localname == "accessCondition":
            if element.text not in stated:
                record.append(element)
        elif (old := record.find(element.tag)) is None:
            record.append(element)
        elif is_new:
            _supersede(old, element)
    for language in record.iterfind("{*}language"):
        if language.find("{*}scriptTerm") is None:
            script = "Arab" if edition.right_to_left else "Zyyy"  # which stands for an undetermined one
            language.append(_MODS.scriptTerm(script, type="code", authority="iso15924"))
    for location in record.iterfind("{*}location"):
        if location.find("{*}physicalLocation") is None and location.find("{*}url") is None:
            location.append(_MODS.url(edition.base))
    if record.find("{*}recordInfo") is None:
        record.append(_MODS.recordInfo(_MODS.recordIdentifier(edition.base + METS)))
    return record


def _supersede(old: etree._Element, new: etree._Element) -> None:
    """The library's title stays as another title, and its names and identifiers after the user's."""
    record, name = old.getparent(), etree.QName(old).localname
    old.addprevious(new)
    if name == "titleInfo":
        for title in record.iterfind("{*}titleInfo"):
            if title is not new and not title.get("type"):
                title.set("type", "alternative")
    elif name not in ("name", "identifier"):
        record.remove(old)


def _rights(edition: Edition) -> etree._Element:
    """The profile wants an owner with three addresses. The web server stands in for what is not known."""
    about, site = edition.about, urljoin(edition.base, "/")
    contact = about.owner_contact
    if "@" in contact and ":" not in contact:
        contact = f"mailto:{contact}"
    licences = [text for text in about.rights if text in _LICENCES or is_url(text) and " " not in text]
    return _DV.rights(_DV.owner(about.owner or site), _DV.ownerLogo(about.owner_logo or f"{site}favicon.ico"),
                      _DV.ownerSiteURL(about.owner_url or site), _DV.ownerContact(contact or about.owner_url or site),
                      *map(_DV.license, licences[:1]))


def _links(edition: Edition) -> etree._Element:
    identifier = edition.about.identifier
    return _DV.links(_DV.reference(identifier if is_url(identifier) else edition.base + METS),
                     _DV.iiif(edition.base + MANIFEST))
