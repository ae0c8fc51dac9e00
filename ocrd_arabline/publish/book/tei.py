"""The book as TEI P5: a surface with zones for each page, and a text whose parts point to them."""
from collections.abc import Sequence
from typing import BinaryIO

from lxml import etree
from lxml.builder import ElementMaker

from ...geometry.records import Line, Page, Points, Region
from ...page.kinds import PICTURES
from . import About, Leaf
from .blocks import joined, leaning, role, rows

_NAMESPACE = "http://www.tei-c.org/ns/1.0"
_E = ElementMaker(namespace=_NAMESPACE, nsmap={None: _NAMESPACE})
_ID = "{http://www.w3.org/XML/1998/namespace}id"
_ELEMENTS: dict[str, tuple[str, dict[str, str]]] = {
    "paragraph": ("p", {}), "heading": ("head", {}),
    "header": ("fw", {"type": "header", "place": "top"}), "footer": ("fw", {"type": "footer", "place": "bottom"}),
    "page-number": ("fw", {"type": "pageNum"}), "catch-word": ("fw", {"type": "catch"}),
    "signature-mark": ("fw", {"type": "sig"}), "marginalia": ("note", {"place": "margin"}),
    "footnote": ("note", {"place": "bottom"}), "footnote-continued": ("note", {"place": "bottom"}),
    "endnote": ("note", {"place": "end"})}
_ANYWHERE = {f"{{{_NAMESPACE}}}{tag}" for tag in ("pb", "fw", "note", "figure")}
_OPENERS = {f"{{{_NAMESPACE}}}{tag}" for tag in ("pb", "fw")}


class TeiWriter:
    """Each heading starts a division. Ids are the page's number with the id in its PAGE file."""

    def __init__(self) -> None:
        self._facsimile, self._body = _E.facsimile(), _E.body(_E.div())
        self._breaks: list[etree._Element] = []
        self._has_content = False
        self._leaning = 0

    def add(self, leaf: Leaf) -> None:
        name = f"p{len(self._breaks) + 1}"
        page = leaf.source.page if leaf.source else Page((0, 0))
        surface = _surface(page, name, leaf.link)
        blocks = [block for region in page.regions if (block := _block(region, name)) is not None]
        self._facsimile.append(surface)
        self._breaks.append(_E.pb(facs=f"#{name}"))
        for block in (self._breaks[-1], *blocks):
            self._place(block)
        self._leaning += leaning(joined(page.lines))

    def _place(self, block: etree._Element) -> None:
        division = self._body[-1]
        if etree.QName(block).localname != "head":
            self._has_content |= block.tag not in _ANYWHERE
        elif self._has_content:
            self._body.append(_E.div())
            self._has_content = False
            start = len(division)
            while division[start - 1].tag in _OPENERS:
                start -= 1
            # A heading at the top of a page takes the page break and the running head along.
            breaks = [place for place in range(start, len(division)) if division[place] is self._breaks[-1]]
            self._body[-1].extend(division[breaks[0]:] if breaks else [])
        self._body[-1].append(block)

    def save(self, file: BinaryIO, about: About, labels: Sequence[str]) -> None:
        for label, page_break, surface in zip(labels, self._breaks, self._facsimile, strict=True):
            page_break.set("n", label)
            surface.set("n", label)
        source = _E.bibl(_E.title(about.title), *([_E.idno(about.identifier)] if about.identifier else []))
        header = _E.teiHeader(_E.fileDesc(
            _E.titleStmt(_E.title(about.title)),
            _E.publicationStmt(_E.p("Exported by ocrd_arabline."), *map(_E.p, about.rights)), _E.sourceDesc(source)))
        text = _E.text(self._body, {"style": "direction: rtl"} if self._leaning > 0 else {})
        root = _E.TEI(header, self._facsimile, text)
        _indent(root, 0)
        file.write(etree.tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n")


def _surface(page: Page, name: str, link: str) -> etree._Element:
    surface = _E.surface({_ID: name}, *([_E.graphic(url=link)] if link else []))
    if min(page.size):
        surface.attrib.update({"ulx": "0", "uly": "0", "lrx": str(page.size[0]), "lry": str(page.size[1])})
    for region in page.regions:
        surface.append(_zone(region, name, role(region)))
        surface[-1].extend(_zone(line, name, "line") for line in region.lines)
    return surface


def _zone(part: Region | Line, name: str, kind: str) -> etree._Element:
    zone = _E.zone({_ID: f"{name}_{part.id}"}, type=kind)
    if len(part.polygon) >= 3:
        zone.set("points", _points(part.polygon))
    return zone


def _points(points: Points) -> str:
    return " ".join(f"{x},{y}" for x, y in points.round().astype(int).tolist())


def _block(region: Region, name: str) -> etree._Element | None:
    """None for a rule, and for anything else without lines that is not a picture."""
    def link(part: Region | Line) -> dict[str, str]:
        return {"facs": f"#{name}_{part.id}"}

    def broken(lines: Sequence[Line]) -> list[etree._Element | str]:
        return [piece for line in lines for piece in (_E.lb(link(line)), f"{line.text or ''}\n")]

    kind = role(region)
    if not region.lines:
        return _E.figure(link(region)) if kind in PICTURES else None
    if kind == "verse":
        return _E.lg(link(region), *(_verse([_E.seg(line.text or "", link(line)) for line in row])
                                     for row in rows(region)))
    if kind == "table":
        return _E.table(link(region), *(_E.row(*(_E.cell(line.text or "", link(line)) for line in row))
                                        for row in rows(region)))
    if kind == "caption":
        return _E.figure(_E.head(link(region), *broken(region.lines)))
    tag, attributes = _ELEMENTS.get(kind, ("ab", {"type": kind}))
    return _E(tag, attributes, link(region), *broken(region.lines))


def _verse(halves: list[etree._Element]) -> etree._Element:
    return _E.l(halves[0], *(piece for half in halves[1:] for piece in (" ", _E.caesura(), half)))


def _indent(element: etree._Element, depth: int) -> None:
    """Only between elements that hold no text of their own, where white space means nothing."""
    if not len(element) or etree.QName(element).localname in ("p", "head", "fw", "note", "ab", "l"):
        return
    element.text = "\n" + "  " * (depth + 1)
    for child in element:
        _indent(child, depth + 1)
        child.tail = element.text
    element[-1].tail = "\n" + "  " * depth
