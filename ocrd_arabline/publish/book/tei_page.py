"""One page in TEI: its surface with zones, and an element for each region."""
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby, pairwise

from lxml import etree
from lxml.builder import ElementMaker

from ...book.boxes import FOOTNOTES
from ...book.ornaments import ORNAMENT
from ...geometry.records import Line, Page, Points, Region
from ...page.kinds import PICTURES
from ...tables.rows import has_grid, matrix_of
from .blocks import MAIN, role, rows
from .marks import Mark, marks_of, number_of

NAMESPACE = "http://www.tei-c.org/ns/1.0"
E = ElementMaker(namespace=NAMESPACE, nsmap={None: NAMESPACE})
ID = "{http://www.w3.org/XML/1998/namespace}id"
_ELEMENTS: dict[str, tuple[str, dict[str, str]]] = {
    "paragraph": ("p", {}), "heading": ("head", {}),
    "header": ("fw", {"type": "header", "place": "top"}), "footer": ("fw", {"type": "footer", "place": "bottom"}),
    "page-number": ("fw", {"type": "pageNum"}), "catch-word": ("fw", {"type": "catch"}),
    "signature-mark": ("fw", {"type": "sig"}), "marginalia": ("note", {"place": "margin"}),
    "footnote": ("note", {"place": "bottom"}), "footnote-continued": ("note", {"place": "bottom"}),
    "endnote": ("note", {"place": "end"})}
_Content = list[etree._Element | str]


class TeiPage:
    """Ids are the page's `name` with the id in its PAGE file."""

    def __init__(self, page: Page, name: str) -> None:
        self._page, self._name = page, name
        self._marks: dict[Line, list[Mark]] = defaultdict(list)
        for mark in marks_of(page):
            self._marks[mark.line].append(mark)
        main = {line.id for region in page.regions if role(region) in MAIN for line in region.lines}
        self._glosses: dict[str | None, list[Line]] = defaultdict(list)
        for line in page.lines:
            if line.parent and line.parent in main and line.id not in main:
                self._glosses[line.parent].append(line)
        self._placed = {line for lines in self._glosses.values() for line in lines}

    def surface(self, link: str) -> etree._Element:
        """`link` is the scan's address."""
        surface = E.surface({ID: self._name}, *([E.graphic(url=link)] if link else []))
        width, height = self._page.size
        if width and height:
            surface.attrib.update({"ulx": "0", "uly": "0", "lrx": str(width), "lry": str(height)})
        for region in self._page.regions:
            surface.append(self._zone(region, role(region)))
            surface[-1].extend(self._zone(line, "line") for line in region.lines)
        return surface

    def block(self, region: Region) -> etree._Element | None:
        """None for a rule, for anything else without lines that is no picture, and for glosses that have a line."""
        kind = role(region)
        lines = [line for line in region.lines if line not in self._placed]
        attributes = self._link(region)
        if region.right_to_left is not None:
            attributes["style"] = f"direction: {'rtl' if region.right_to_left else 'ltr'}"
        if not lines:
            return E.figure(attributes) if kind in PICTURES else None
        if kind == "verse":
            return E.lg(attributes, *map(self._verse, rows(region)))
        if kind == "table":
            return self._table(region, attributes)
        if kind == "caption":
            return E.figure(E.head(attributes, *self._broken(lines)))
        if region.structure == ORNAMENT:
            return E.figure({"type": ORNAMENT}, E.ab(attributes, *self._broken(lines)))
        if kind in FOOTNOTES and (number := number_of(region)):
            attributes |= {ID: self._note_id(region), "n": number}
        tag, typical = _ELEMENTS.get(kind, ("ab", {"type": kind}))
        return E(tag, typical, attributes, *self._broken(lines))

    def _link(self, part: Region | Line) -> dict[str, str]:
        return {"facs": f"#{self._name}_{part.id}"}

    def _note_id(self, note: Region) -> str:
        return f"note-{self._name}_{note.id}"

    def _reference(self, mark: Mark, *written: etree._Element | str) -> etree._Element:
        return E.ref({"type": "noteAnchor", "target": f"#{self._note_id(mark.note)}"}, *written)

    def _zone(self, part: Region | Line, kind: str) -> etree._Element:
        zone = E.zone({ID: f"{self._name}_{part.id}"}, type=kind)
        if len(part.polygon) >= 3:
            zone.set("points", _points(part.polygon))
        return zone

    def _broken(self, lines: Sequence[Line]) -> _Content:
        return [piece for line in lines for piece in (E.lb(self._link(line)), *self._content(line), "\n")]

    def _verse(self, halves: Sequence[Line]) -> etree._Element:
        first, *others = (E.seg(self._link(line), *self._content(line)) for line in halves)
        return E.l(first, *(piece for half in others for piece in (" ", E.caesura(), half)))

    def _table(self, table: Region, attributes: dict[str, str]) -> etree._Element:
        if not has_grid(table):
            return E.table(attributes, *(E.row(*(E.cell(self._link(line), *self._content(line)) for line in row))
                                         for row in rows(table)))
        grid = matrix_of(table)
        # TEI wants a cell in each row, also in one that is all spanned from above.
        written = (E.row(*([self._cell(cell) for cell in row if cell] or [E.cell()])) for row in grid)
        return E.table(attributes, *written, rows=str(len(grid)), cols=str(len(grid[0])))

    def _cell(self, cell: Region) -> etree._Element:
        spans = {"rows": cell.cell.row_span, "cols": cell.cell.column_span} if cell.cell else {}
        return E.cell({name: str(span) for name, span in spans.items() if span > 1}, *self._broken(cell.lines)[:-1])

    def _content(self, line: Line) -> _Content:
        """A line's text with its red words and note marks, and then its glosses."""
        text, red = line.text or "", _red_spans(line)
        marks = self._marks.get(line, [])
        cuts = {0, len(text), *(cut for span in red for cut in span),
                *(cut for mark in marks for cut in (mark.start, mark.stop))}
        cuts -= {cut for mark in marks for cut in range(mark.start + 1, mark.stop)}
        content: _Content = []
        for start, stop in pairwise([*sorted(cuts), len(text)]):
            piece = text[start:stop]
            is_red = any(first <= start < last for first, last in red)
            written = E.hi(piece, rend="red") if is_red else piece
            here = [mark for mark in marks if mark.start == start]
            content += [self._reference(mark) for mark in here if mark.stop == start]
            content.append(next((self._reference(mark, written) for mark in here if mark.stop > start), written))
        glosses = (E.note({"type": "gloss", "place": "interlinear"}, self._link(gloss), *self._content(gloss))
                   for gloss in self._glosses.get(line.id, ()))
        return [*content, *(piece for gloss in glosses for piece in (" ", gloss))]


def _red_spans(line: Line) -> list[tuple[int, int]]:
    """Where the runs of red words start and stop in the line's text, if its words spell that."""
    if " ".join(word.text or "" for word in line.words) != line.text:
        return []
    spans, start = [], 0
    for red, words in groupby(line.words, lambda word: word.red):
        stop = start + len(" ".join(word.text or "" for word in words))
        if red:
            spans.append((start, stop))
        start = stop + 1
    return spans


def _points(points: Points) -> str:
    return " ".join(f"{x},{y}" for x, y in points.round().astype(int).tolist())
