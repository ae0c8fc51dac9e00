"""The record of a PAGE document of any version. This module decides the order, and which reading is the main one."""
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from lxml import etree

from ..geometry.records import Line, Page, Points, Region, Word
from . import values
from .kinds import ELEMENTS, index_in, kind_and_structure, structure_in
from .tables import as_table, join_tables

_CATEGORIES = {tag: category for category, tag in ELEMENTS.items()} | {"TableCell": "text", "FrameRegion": "graphic"}
_Ranked = tuple[float, Region]


def page_of(page: etree._Element) -> Page:
    """From the Page element."""
    named = [name for order in page.iterfind("{*}ReadingOrder") for name in _references(order)]
    ranks = {name: rank for rank, name in reversed(list(enumerate(named)))}
    regions = _in_order(_regions(page, math.inf, ranks))
    if loose := _lines(page):
        regions.append(Region(values.NO_POINTS, loose, ""))
    border = next(map(_polygon, page.iterfind("{*}Border")), values.NO_POINTS)
    return Page(values.size(page, "imageWidth", "imageHeight"), join_tables(regions), border if len(border) else None,
                values.number(page, "orientation"), values.number(page, "conf"),
                page.get("imageFilename", "").strip() or None)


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
    category, structure = _CATEGORIES[values.name(element)], structure_in(element.get("custom"))
    region = Region(_polygon(element), _lines(element), element.get("type", ""), values.number(element, "orientation"),
                    category, structure, values.number(element.find("{*}Coords"), "conf"), element.get("id"))
    if category != "text":
        return region
    kind, structure = kind_and_structure([region.kind, structure])
    return replace(region, kind=kind, structure=structure)


def _lines(region: etree._Element) -> tuple[Line, ...]:
    return tuple(map(_line, _by_index(region.iterfind("{*}TextLine"))))


def _line(line: etree._Element) -> Line:
    """A line without a text of its own has that of its words."""
    words = tuple(Word(_polygon(word), *_reading(word), word.get("id"))
                  for word in _by_index(line.iterfind("{*}Word")))
    text, text_confidence = _reading(line)
    rated = [conf for part in line.iterchildren("{*}Coords", "{*}Baseline")
             if (conf := values.number(part, "conf")) is not None]
    return Line(_polygon(line), values.as_baseline(values.points(line.find("{*}Baseline"), "points")),
                min(rated, default=None), text or values.one_row(" ".join(word.text or "" for word in words)),
                structure_in(line.get("custom")), line.get("id"), words, text_confidence)


def _reading(element: etree._Element) -> tuple[str | None, float | None]:
    """The main text, and its confidence: of those that are not blank, the one of the lowest index."""
    for reading in sorted(element.iterfind("{*}TextEquiv"), key=lambda reading: values.number(reading, "index") or 0):
        if text := values.one_row(reading.findtext("{*}Unicode")) or values.one_row(reading.findtext("{*}PlainText")):
            return text, values.number(reading, "conf")
    return None, None


def _polygon(element: etree._Element) -> Points:
    return values.as_polygon(values.points(element.find("{*}Coords"), "points"))
