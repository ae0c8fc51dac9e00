"""The record of an ALTO document of any version."""
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np
from lxml import etree

from ..geometry.glosses import tie_glosses
from ..geometry.records import Cell, Line, Page, Points, Region, Word
from . import values
from .kinds import ELEMENTS, kind_and_structure, names_table
from .tables import as_table, join_tables

_CATEGORIES = {"TextBlock": "text", "Illustration": "image", "GraphicalElement": "separator"}
_BLOCKS = [f"{{*}}{tag}" for tag in _CATEGORIES]
_CELL = re.compile(r"(\d+) (\d+) ([1-9]\d*) ([1-9]\d*)")
"""Row, column and both spans, as our export tags a cell."""


def page_of(page: etree._Element) -> Page:
    """From the Page element. Coordinates stay in the file's unit, as the size does."""
    root = page.getroottree().getroot()
    size = values.size(page, "WIDTH", "HEIGHT")
    if not min(size) and (unit := root.findtext(".//{*}MeasurementUnit", "").strip()) not in ("", "pixel"):
        raise ValueError(f"its unit is {unit}, and its Page lacks the WIDTH and HEIGHT that give the scale")
    image = root.findtext(".//{*}sourceImageInformation/{*}fileName", "").strip() or None
    regions = join_tables(list(_Reader(root).regions(page)))
    return tie_glosses(Page(size, regions, image=image, label=values.one_row(page.get("PRINTED_IMG_NR"))))


class _Reader:
    def __init__(self, root: etree._Element) -> None:
        self._labels = {tag.get("ID"): tag.get("LABEL", "").strip() for tag in root.iterfind("{*}Tags/*")}
        named = [name for member in root.iterfind("{*}ReadingOrder//{*}ElementRef")
                 for name in member.get("REF", "").split()]
        self._ranks = {name: rank for rank, name in reversed(list(enumerate(named)))}
        places = ((tag.get("URI", "")[1:], _CELL.fullmatch(tag.get("LABEL", "")))
                  for tag in root.iterfind("{*}Tags/{*}StructureTag[@TYPE='cell']"))
        self._cells = {block: Cell(*map(int, place.groups())) for block, place in places if place}
        self._red = {style.get("ID") for style in root.iterfind("{*}Styles/{*}TextStyle")
                     if style.get("FONTCOLOR", "").upper() == "FF0000"}

    def regions(self, page: etree._Element) -> Iterator[Region]:
        parents = dict.fromkeys(line.getparent() for line in page.iter("{*}TextLine"))
        empty = [block for block in page.iter("{*}ComposedBlock")
                 if block.find(".//{*}TextBlock") is None and self._table_of(block) is block]
        blocks = sorted(dict.fromkeys([*page.iter(*_BLOCKS), *parents, *empty]), key=self._block_rank)
        for table, members in groupby(blocks, self._table_of):
            regions = [self._region(block) for block in members if block is not table]
            if table is not None:
                yield as_table(Region(_polygon(table), (), "", id=table.get("ID")),
                               [region for region in regions if region.category == "text"])
            yield from (region for region in regions if table is None or region.category != "text")

    def _rank(self, element: etree._Element) -> float:
        """The place of the nearest element, from this one upwards, that the reading order names."""
        return next((self._ranks[name] for above in (element, *element.iterancestors())
                     if (name := above.get("ID")) in self._ranks), math.inf)

    def _block_rank(self, block: etree._Element) -> float:
        return min(map(self._rank, (block, *block.iterfind("{*}TextLine"))))

    def _table_of(self, block: etree._Element) -> etree._Element | None:
        return next((above for above in (block, *block.iterancestors())
                     if values.name(above) == "ComposedBlock" and any(map(names_table, self._names(above)))), None)

    def _names(self, element: etree._Element) -> list[str]:
        names = [element.get("TYPE"), *map(self._labels.get, element.get("TAGREFS", "").split())]
        return [name for name in names if name]

    def _region(self, block: etree._Element) -> Region:
        category, names = _CATEGORIES.get(values.name(block), "text"), self._names(block)
        lines = tuple(map(self._line, sorted(block.iterfind("{*}TextLine"), key=self._rank)))
        region = Region(_polygon(block), lines, "", values.number(block, "ROTATION"), category, id=block.get("ID"))
        if category == "text":
            kind, structure = kind_and_structure(names)
            return replace(region, kind=kind, structure=structure, cell=self._cells.get(block.get("ID")))
        return replace(region, category=next((name for name in names if name in ELEMENTS), category),
                       structure=next((name for name in names if name not in ELEMENTS), None))

    def _line(self, line: etree._Element) -> Line:
        """A lone String is the line's text, and no word."""
        words: list[Word] = []
        for part in line.iterchildren("{*}String", "{*}HYP"):
            text = values.one_row(part.get("CONTENT"))
            if values.name(part) == "String":
                red = not self._red.isdisjoint(part.get("STYLEREFS", "").split())
                words.append(Word(_polygon(part), text, values.number(part, "WC"), part.get("ID"), red))
            elif words and text:
                words[-1] = replace(words[-1], text=(words[-1].text or "") + text)
        polygon, lone = _polygon(line), len(words) == 1
        return Line(polygon, values.as_baseline(_baseline(line, polygon)),
                    text=values.one_row(" ".join(word.text or "" for word in words)),
                    structure=next(iter(self._names(line)), None), id=line.get("ID"),
                    words=() if lone else tuple(words), text_confidence=words[0].text_confidence if lone else None)


def _polygon(element: etree._Element) -> Points:
    """Many files give only a box."""
    polygon = values.points(element.find("{*}Shape/{*}Polygon"), "POINTS")
    if not len(polygon) and len(box := values.numbers(element, "HPOS", "VPOS", "WIDTH", "HEIGHT")) == 4:
        polygon = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * box[2:] + box[:2]
    return values.as_polygon(polygon)


def _baseline(line: etree._Element, polygon: Points) -> Points:
    """Before ALTO 4.2 a baseline is one height. Transkribus gives the bottom of the box, which is no baseline."""
    if len(height := values.numbers(line, "BASELINE")) != 1:
        return values.points(line, "BASELINE")
    if not len(polygon) or not polygon[:, 1].min() < height[0] < polygon[:, 1].max():
        return values.NO_POINTS
    return np.array([(x, height[0]) for x in (polygon[:, 0].min(), polygon[:, 0].max())])
