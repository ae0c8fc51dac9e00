"""The book as TEI P5: a surface with zones for each page, and a text whose parts point to them."""
from collections.abc import Sequence
from typing import BinaryIO

from lxml import etree

from ...geometry.records import Page, Region
from . import About, Leaf
from .blocks import joined, leaning
from .running import Threads
from .tei_page import E, TeiPage

_ANYWHERE = ("pb", "fw", "note", "figure")
_OPENERS = ("pb", "fw")
_WITH_TEXT = ("p", "head", "fw", "note", "ab", "l", "cell")


class TeiWriter:
    """Each heading starts a division, inside that of the last heading of a higher level."""

    def __init__(self) -> None:
        self._facsimile, self._body = E.facsimile(), E.body(E.div())
        self._divisions: list[tuple[int | None, etree._Element]] = [(None, self._body[0])]
        """The open ones with their headings' levels, the outermost first. Text before any heading has no level."""
        self._breaks: list[etree._Element] = []
        self._threads: Threads[etree._Element] = Threads()
        self._has_content = False
        self._leaning = 0

    def add(self, leaf: Leaf) -> None:
        name = f"p{len(self._breaks) + 1}"
        page = leaf.source.page if leaf.source else Page((0, 0))
        written = TeiPage(page, name)
        surface = written.surface(leaf.link)
        blocks = [(region, block) for region in page.regions if (block := written.block(region)) is not None]
        self._facsimile.append(surface)
        self._breaks.append(E.pb(facs=f"#{name}"))
        self._divisions[-1][1].append(self._breaks[-1])
        self._threads.turn_to(leaf)
        for region, block in blocks:
            self._threads.note(region, self._place(region, block))
        self._leaning += leaning(joined(page.lines))

    def _place(self, region: Region, block: etree._Element) -> etree._Element:
        """Returns the element that now holds the region's text."""
        earlier = self._threads.continued_by(region)
        if earlier is not None and _name(block) == "p":
            earlier.extend(list(earlier.itersiblings()))  # the page break, and the notes and heads around it
            if earlier[-1].tail is None:
                earlier[-1].tail = "\n"
        if earlier is not None and (_name(block) == "p" or not block.get("n")):
            earlier.set("facs", f"{earlier.get('facs')} {block.get('facs')}")
            earlier.extend(list(block))
            return earlier
        if _name(block) == "head":
            self._open_division(region.level or 1)
        else:
            self._has_content |= _name(block) not in _ANYWHERE
        self._divisions[-1][1].append(block)
        return block

    def _open_division(self, level: int) -> None:
        last_level, last = self._divisions[-1]
        if not self._has_content and last_level in (None, level):
            self._divisions[-1] = level, last  # the book's first heading, or the second part of a title
            return
        while self._divisions and (self._divisions[-1][0] or level) >= level:
            self._divisions.pop()
        division = E.div()
        # A heading at the top of a page takes the page break and the running head along.
        openers = []
        for element in last.iterchildren(reversed=True):
            if _name(element) not in _OPENERS:
                break
            openers.append(element)
            if element is self._breaks[-1]:
                division.extend(openers[::-1])
                break
        (self._divisions[-1][1] if self._divisions else self._body).append(division)
        self._divisions.append((level, division))
        self._has_content = False

    def save(self, file: BinaryIO, about: About, labels: Sequence[str]) -> None:
        for label, page_break, surface in zip(labels, self._breaks, self._facsimile, strict=True):
            page_break.set("n", label)
            surface.set("n", label)
        text = E.text(self._body, {"style": "direction: rtl"} if self._leaning > 0 else {})
        root = E.TEI(_header(about), self._facsimile, text)
        _indent(root, 0)
        file.write(etree.tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n")


def _header(about: About) -> etree._Element:
    def said(**texts: str) -> list[etree._Element]:
        return [E(tag, text) for tag, text in texts.items() if text]

    source = said(title=about.title, author=about.author, pubPlace=about.place, publisher=about.publisher,
                  date=about.date, idno=about.identifier)
    return E.teiHeader(E.fileDesc(
        E.titleStmt(E.title(about.title), *said(author=about.author)),
        E.publicationStmt(E.p("Exported by ocrd_arabline."), *map(E.p, about.rights)), E.sourceDesc(E.bibl(*source))))


def _name(element: etree._Element) -> str:
    return etree.QName(element).localname


def _indent(element: etree._Element, depth: int) -> None:
    """Only between elements that hold no text of their own, where white space means nothing."""
    if not len(element) or _name(element) in _WITH_TEXT:
        return
    element.text = "\n" + "  " * (depth + 1)
    for child in element:
        _indent(child, depth + 1)
        child.tail = element.text
    element[-1].tail = "\n" + "  " * depth
