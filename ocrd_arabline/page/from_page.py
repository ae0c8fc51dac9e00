"""The record of a PAGE document of any version. This module decides the order, and which reading is the main one."""
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from lxml import etree

from ..geometry.clues import parse_clues
from ..geometry.glosses import GLOSS, tie_glosses
from ..geometry.records import Cell, Derived, Line, Page, Points, Region, Word
from . import names, values
from .kinds import ELEMENTS, index_in, kind_and_structure, structure_in
from .tables import as_table, join_tables

_CATEGORIES = {tag: category for category, tag in ELEMENTS.items()} | {"TableCell": "text", "FrameRegion": "graphic"}
_RIGHT_TO_LEFT = {"right-to-left": True, "left-to-right": False}
_Ranked = tuple[float, Region]
_Notes = dict[tuple[str, str | None], list[str]]
"""The values of an element's UserAttributes, by name and description."""


def page_of(page: etree._Element) -> Page:
    """From the Page element."""
    named = [name for order in page.iterfind("{*}ReadingOrder") for name in _references(order)]
    ranks = {name: rank for rank, name in reversed(list(enumerate(named)))}
    regions = _in_order(_regions(page, math.inf, ranks))
    if loose := _lines(page):
        regions.append(Region(values.NO_POINTS, loose, ""))
    border = next(map(_polygon, page.iterfind("{*}Border")), values.NO_POINTS)
    notes = _notes(page)
    record = Page(
        values.size(page, "imageWidth", "imageHeight"),
        join_tables(regions),
        border=border if len(border) else None,
        angle=values.number(page, "orientation"),
        confidence=values.number(page, "conf"),
        image=page.get("imageFilename", "").strip() or None,
        label=_note(notes, names.LABEL),
        fold=_curve(notes, names.FOLD),
        doubts=tuple(notes.get((names.DOUBT, None), ())),
        clues=parse_clues(notes[names.CLUES, None][0]) if (names.CLUES, None) in notes else None,
        corrected=(names.CORRECTED, names.SETTLED) in notes,
        checked=_note(notes, names.CHECKED) == "true",
        images=_images(page),
    )
    return tie_glosses(_with_parents(record, page))


def _with_parents(record: Page, page: etree._Element) -> Page:
    """A gloss and its line are the two ends of a Relation."""
    ids = {line.id for line in record.lines}
    ends = [[end.get("regionRef") for end in relation.iterfind("*[@regionRef]")]
            for relation in page.iterfind("{*}Relations/{*}Relation") if structure_in(relation.get("custom")) == GLOSS]
    parents = {pair[0]: pair[1] for pair in ends if len(pair) == 2 and pair[1] in ids}
    return record.with_lines(lambda line: replace(line, parent=parents.get(line.id))) if parents else record


def _references(group: etree._Element) -> Iterator[str]:
    """The regions of a reading order, whose groups may nest."""
    for member in _by_index(group.iterchildren(etree.Element)):
        if name := member.get("regionRef"):
            yield name
        yield from _references(member)


def _by_index(elements: Iterable[etree._Element]) -> list[etree._Element]:
    """Siblings by their place in a table, their @index, or the one that Transkribus gives. The rest follow."""
    def place(element: etree._Element) -> tuple[float, ...]:
        role = element.find("{*}Roles/{*}TableCellRole")
        indices = (values.number(role, "rowIndex"), values.number(role, "columnIndex"), values.number(element, "row"),
                   values.number(element, "col"), values.number(element, "index"), index_in(element.get("custom")))
        return tuple(math.inf if index is None else index for index in indices)

    return sorted(elements, key=place)


def _in_order(ranked: Iterable[_Ranked]) -> list[Region]:
    return [region for _, region in sorted(ranked, key=lambda pair: pair[0])]


def _regions(parent: etree._Element, rank: float, ranks: dict[str, int]) -> Iterator[_Ranked]:
    """All regions with their place. One that the reading order does not name stands where its parent does."""
    for element in _by_index(child for child in parent.iterchildren(etree.Element)
                             if values.name(child) in _CATEGORIES):
        region, own = _region(element), ranks.get(element.get("id"), rank)
        inner = list(_regions(element, own, ranks))
        if region.category == "table":
            cells = [pair for pair in inner if pair[1].category == "text"]
            inner = [pair for pair in inner if pair not in cells]
            region, own = as_table(region, _in_order(cells)), min((place for place, _ in cells), default=own)
        yield own, region
        yield from inner


def _region(element: etree._Element) -> Region:
    category = _CATEGORIES[values.name(element)]
    kind, structure = element.get("type", ""), structure_in(element.get("custom"))
    if category == "text":
        kind, structure = kind_and_structure([kind, structure])
    notes = _notes(element)
    level = _note(notes, names.LEVEL) or ""
    return Region(
        _polygon(element),
        _lines(element),
        kind=kind,
        orientation=values.number(element, "orientation"),
        category=category,
        structure=structure,
        confidence=values.number(element.find("{*}Coords"), "conf"),
        id=element.get("id"),
        cell=_cell(element),
        script=element.get("primaryScript"),
        right_to_left=_RIGHT_TO_LEFT.get(element.get("readingDirection", "")),
        continuation=element.get("continuation", "").strip() in ("true", "1"),
        level=int(level) if level.isdecimal() else None,
        number=_note(notes, names.NUMBER),
        images=_images(element),
    )


def _cell(element: etree._Element) -> Cell | None:
    """Transkribus has the indices on an element of its own."""
    role = element.find("{*}Roles/{*}TableCellRole")
    holder, indices = (element, ("row", "col")) if role is None else (role, ("rowIndex", "columnIndex"))
    row, column, rows, columns = (values.number(holder, name) for name in (*indices, "rowSpan", "colSpan"))
    if row is None or column is None or min(row, column) < 0:
        return None
    return Cell(int(row), int(column), max(1, int(rows or 1)), max(1, int(columns or 1)))


def _lines(region: etree._Element) -> tuple[Line, ...]:
    return tuple(map(_line, _by_index(region.iterfind("{*}TextLine"))))


def _line(line: etree._Element) -> Line:
    """A line without a text of its own has that of its words."""
    words = tuple(map(_word, _by_index(line.iterfind("{*}Word"))))
    text, text_confidence = _reading(line)
    rated = [conf for part in line.iterchildren("{*}Coords", "{*}Baseline")
             if (conf := values.number(part, "conf")) is not None]
    outline = next((coords.get("points", "") for coords in line.iterfind("{*}Coords")), "")
    return Line(
        _polygon(line),
        values.as_baseline(values.points(line.find("{*}Baseline"), "points")),
        confidence=min(rated, default=None),
        text=text or values.one_row(" ".join(word.text or "" for word in words)),
        structure=structure_in(line.get("custom")),
        id=line.get("id"),
        words=words,
        text_confidence=text_confidence,
        draft=_curve(_notes(line), names.DRAFT, names.seal(outline)),
        images=_images(line),
    )


def _word(word: etree._Element) -> Word:
    red = any(style.get("textColour") == "red" for style in word.iterfind("{*}TextStyle"))
    baseline = _curve(_notes(word), names.WORD_BASELINE)
    return Word(_polygon(word), *_reading(word), word.get("id"), red, baseline)


def _images(element: etree._Element) -> tuple[Derived, ...]:
    return tuple(Derived(values.features(image.get("comments")), image.get("filename", ""))
                 for image in element.iterfind("{*}AlternativeImage"))


def _notes(element: etree._Element) -> _Notes:
    notes: _Notes = {}
    for note in element.iterfind("{*}UserDefined/{*}UserAttribute"):
        notes.setdefault((note.get("name"), note.get("description")), []).append(note.get("value", ""))
    return notes


def _note(notes: _Notes, name: str, description: str | None = None) -> str | None:
    return values.one_row(notes.get((name, description), [""])[0])


def _curve(notes: _Notes, name: str, description: str | None = None) -> Points | None:
    text = _note(notes, name, description)
    return values.as_baseline(values.parse_points(text)) if text else None


def _reading(element: etree._Element) -> tuple[str | None, float | None]:
    """The main text, and its confidence: of those that are not blank, the one of the lowest index."""
    for reading in sorted(element.iterfind("{*}TextEquiv"), key=lambda reading: values.number(reading, "index") or 0):
        if text := values.one_row(reading.findtext("{*}Unicode")) or values.one_row(reading.findtext("{*}PlainText")):
            return text, values.number(reading, "conf")
    return None, None


def _polygon(element: etree._Element) -> Points:
    return values.as_polygon(values.points(element.find("{*}Coords"), "points"))
