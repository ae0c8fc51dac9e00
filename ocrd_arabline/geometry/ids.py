"""Ids for the regions, lines and words of a page, by which records and documents refer to each other."""
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count

from .records import Line, Page, Region

ID = re.compile(r"[^\W\d][\w.-]*")
"""What XML takes as an id."""
TABLE = "table"
"""The category of a table, and the type of a text region that holds all of a table's lines."""


def free_ids(stem: str, taken: set[str]) -> Iterator[str]:
    """Numbered ids that are not yet taken, and then are."""
    for number in count(1):
        if (name := f"{stem}{number:04}") not in taken:
            taken.add(name)
            yield name


def ids_of(page: Page) -> set[str]:
    """All ids on a page."""
    words = [word for line in page.lines for word in line.words]
    return {name for parts in (page.parts, page.lines, words) for part in parts if (name := part.id)}


def with_ids(page: Page, known: Iterable[str] = ()) -> Page:
    """The page with an id of its own on each region, cell, line and word. `known` ids are never given anew."""
    namer = _Namer(set(known), ids_of(page))
    return replace(page, regions=tuple(map(namer.region, page.regions)))


def as_cell(table: Region) -> Region:
    """The text region that holds all lines of a table. PAGE allows lines only in text regions."""
    return replace(table, category="text", structure=TABLE, id=None, images=(),
                   kind="" if table.kind == "paragraph" else table.kind)


class _Namer:
    def __init__(self, known: set[str], given: set[str]) -> None:
        self._known = known
        self._taken = known | given
        self._used: set[str] = set()
        self._region_ids = free_ids("region", self._taken)

    def region(self, region: Region) -> Region:
        region = replace(region, id=self._id(region.id, self._region_ids))
        if region.cells:
            return region.with_cells(map(self.region, region.cells))
        line_ids = free_ids(f"{region.id}_line", self._taken)
        return region.with_lines(lambda line: self._line(line, line_ids))

    def _line(self, line: Line, fresh: Iterator[str]) -> Line:
        name = self._id(line.id, fresh)
        word_ids = free_ids(f"{name}_word", self._taken)
        words = tuple(replace(word, id=self._id(word.id, word_ids)) for word in line.words)
        return replace(line, id=name, words=words)

    def _id(self, given: str | None, fresh: Iterator[str]) -> str:
        usable = given and given not in self._used and (given in self._known or ID.fullmatch(given))
        name = str(given) if usable else next(fresh)
        self._used.add(name)
        return name
