"""Merge a page's record into its PAGE document, by id. What the record does not know of passes through."""
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ocrd_models import ocrd_page_generateds as model

from ..geometry.glosses import GLOSS
from ..geometry.ids import TABLE, as_cell, free_ids, with_ids
from ..geometry.records import Line, Page, Region
from . import fields, reading_order
from .elements import REGION_KINDS, Element, all_regions, child_regions, descendants
from .enclosing import enclose
from .fields import differs
from .kinds import ELEMENTS, as_custom, structure_in, with_index
from .pagexml import record_of
from .values import one_row

_OF_ANY_REGION = ("AlternativeImage", "Coords", "UserDefined", "Labels", "Roles", "custom", "comments", "continuation")


def merge(document: model.PcGtsType, page: Page, before: Page | None = None) -> Page:
    """Change a document so that it says what `page` does. Returns `page` with the ids that new parts were given.

    `page` is the document's record, changed with `dataclasses.replace`. Give that record as `before` to spare reading
    it again. Parts are matched by id: one with a new id or none is added, and one that `page` lacks is removed.
    Images of a shape that has changed are dropped, and outlines grow where what they hold would stick out.
    """
    return _Merger(document.Page, record_of(document) if before is None else before).merge(page)


class _Merger:
    def __init__(self, root: model.PageType, before: Page) -> None:
        self._root, self._before = root, before
        self._elements = {element.id: element for element in descendants(root)}
        self._parents = {child.id: parent for parent in (root, *all_regions(root)) for child in child_regions(parent)}
        self._regions = {part.id: part for part in before.parts}
        self._lines = {line.id: line for line in before.lines}
        self._words = {word.id: word for line in before.lines for word in line.words}
        self._tables = _tables_by_cell(before)
        self._reshaped: set[str] = set()

    def merge(self, page: Page) -> Page:
        page = with_ids(replace(page, regions=tuple(map(self._storable, page.regions))), self._elements)
        fields.update_page(self._root, self._before, page)
        for region in page.regions:
            self._merge_region(region, None)
            for cell in region.cells:
                self._merge_region(cell, region.id)
        for name in self._regions.keys() - {part.id for part in page.parts}:
            self._remove(self._elements[name])
        taken = {*self._elements, *(element.id for element in descendants(self._root))}
        self._merge_order(page, taken)
        self._merge_parents(page, taken)
        reading_order.prune(self._root)
        enclose(self._root, self._reshaped)
        return page

    def _storable(self, region: Region) -> Region:
        """A region with its lines where PAGE allows them: in itself if it is text, and else in its cells."""
        if region.category == "text":
            return replace(region, cells=())
        if region.cells:
            # A table has each line twice. The version that was changed counts.
            own = {line.id: line for line in region.lines if line.id}
            return region.with_lines(lambda line: own.get(line.id or "", line) if self._is_old(line) else line)
        if region.lines and not self._stays_text(region):
            return region.with_cells([as_cell(region)])
        return region

    def _is_old(self, line: Line) -> bool:
        return fields.alike(self._lines.get(line.id), line)

    def _stays_text(self, region: Region) -> bool:
        """Whether a table is a TextRegion in the document, as in Kraken's files, and need not become more."""
        return (isinstance(self._elements.get(region.id), model.TextRegionType) and not region.cells
                and region.category == TABLE == self._regions.get(region.id, fields.NO_REGION).category)

    def _merge_region(self, region: Region, table: str | None) -> None:
        old = self._regions.get(region.id, fields.NO_REGION)
        element = self._elements.get(region.id) if region.id in self._regions else None
        wanted = getattr(model, f"{ELEMENTS['text' if self._stays_text(region) else region.category]}Type")
        stays = element is not None and self._tables.get(region.id) == table
        parent = self._parents[region.id] if stays else self._elements.get(table, self._root)
        if not isinstance(element, wanted):
            element = self._replace(element, wanted(id=region.id), parent)
            old = replace(old, kind="", structure=None, orientation=None, script=None, right_to_left=None, lines=())
        elif not stays:
            self._detach(element)
            self._attach(element, parent)
        if not stays or differs(old, region, "polygon"):
            self._reshaped.add(element.id)
        fields.update_region(element, old, region)
        if isinstance(element, model.TextRegionType):
            self._merge_lines(element, old, region)

    def _replace(self, old: Element | None, new: Element, parent: Element) -> Element:
        """Add an element, in place of one of another kind if there is one."""
        if old is not None:
            for name in _OF_ANY_REGION:
                setattr(new, name, getattr(old, name))
            for child in child_regions(old):
                self._attach(child, new)
            self._detach(old)
        self._elements[new.id] = new
        self._attach(new, parent)
        return new

    def _attach(self, region: Element, parent: Element) -> None:
        _siblings(region, parent).append(region)
        self._parents[region.id] = parent

    def _detach(self, region: Element) -> None:
        siblings = _siblings(region, self._parents[region.id])
        siblings[:] = [other for other in siblings if other is not region]

    def _remove(self, region: Element) -> None:
        """The regions in it move up, and are removed in their own turn if they are to go."""
        self._detach(region)
        for child in child_regions(region):
            self._attach(child, self._parents[region.id])

    def _merge_lines(self, element: model.TextRegionType, old: Region, new: Region) -> None:
        lines = [self._merge_line(line) for line in new.lines]
        if _ids(old.lines) != _ids(new.lines):
            element.TextLine = _renumbered(lines)
            self._reshaped |= {line.id for line in lines} - set(_ids(old.lines))
        if _text(old) != _text(new):
            # Text that was typed for the region, and is not that of its lines, stays.
            reading = fields.main_reading(element)
            if reading is None or one_row(reading.Unicode) == one_row(_text(old)):
                fields.set_text(element, _text(new))

    def _merge_line(self, line: Line) -> model.TextLineType:
        old = self._lines.get(line.id, fields.NO_LINE)
        element = self._elements[line.id] if line.id in self._lines else model.TextLineType(id=line.id)
        if differs(old, line, "polygon"):
            self._reshaped.add(element.id)
        fields.update_line(element, old, line)
        words = line.words
        if line.text != old.text and _spelt(line) == _spelt(old) == old.text:
            words = tuple(replace(word, text=None, text_confidence=None) for word in words)  # they spell the old text
        elements = [self._elements[word.id] if word.id in self._words else model.WordType(id=word.id) for word in words]
        for word, part in zip(words, elements, strict=True):
            fields.update_word(part, self._words.get(word.id, fields.NO_WORD), word)
        if _ids(old.words) != _ids(words):
            element.Word = _renumbered(elements)
        return element

    def _merge_order(self, page: Page, taken: set[str]) -> None:
        """Another tool's ReadingOrder, with its groups, stays for as long as it does not contradict the record."""
        # A table that was empty keeps its place for the cells that it gets.
        empty = {region.id for region in self._before.regions if region.category == TABLE and not region.cells}
        old, new = _sequence(self._before, empty), _sequence(page, empty)
        added = [name for name in new if name not in self._regions]
        remaining = set(new)
        kept = [name for name in old if name in remaining]
        if new != kept + added or (added and not self._is_ordered(kept)):
            self._root.ReadingOrder = None
            self._sort_regions(page)
            added = new
        reading_order.append(self._root, added, taken)

    def _is_ordered(self, names: Iterable[str]) -> bool:
        """Whether the ReadingOrder names each of these regions that has lines, or the table that it is in."""
        named = reading_order.named(self._root)
        return all(name in named or self._tables.get(name) in named for name in names if self._regions[name].lines)

    def _sort_regions(self, page: Page) -> None:
        """Many tools go by the order in the file, and Transkribus by its own index."""
        ranks = {part.id: rank for rank, part in enumerate(page.parts)}
        for parent in (self._root, *all_regions(self._root)):
            for kind in REGION_KINDS:
                getattr(parent, kind, []).sort(key=lambda region: ranks[region.id])
            _renumbered(sorted(child_regions(parent), key=lambda region: ranks[region.id]))

    def _merge_parents(self, page: Page, taken: set[str]) -> None:
        """A Relation leads from each gloss to its line."""
        changed = {line.id: line.parent for line in page.lines
                   if line.parent != self._lines.get(line.id, fields.NO_LINE).parent}
        if not changed:
            return
        relations = self._root.Relations.Relation if self._root.Relations else []
        ids = free_ids("gloss", taken | {relation.id for relation in relations})
        relations = [relation for relation in relations if structure_in(relation.custom) != GLOSS
                     or getattr(relation.SourceRegionRef, "regionRef", None) not in changed]
        relations += [model.RelationType(id=next(ids), type_="link", custom=as_custom(GLOSS),
                                         SourceRegionRef=model.RegionRefType(regionRef=gloss),
                                         TargetRegionRef=model.RegionRefType(regionRef=parent))
                      for gloss, parent in changed.items() if parent]
        self._root.Relations = model.RelationsType(Relation=relations)


def _tables_by_cell(page: Page) -> dict[str | None, str | None]:
    return {cell.id: region.id for region in page.regions for cell in region.cells}


def _sequence(page: Page, whole: set[str | None]) -> list[str]:
    """The ids that a ReadingOrder lists: of text regions and cells, and of the tables that count `whole`."""
    names = []
    for region in page.regions:
        if region.cells and region.id not in whole:
            names += _ids(region.cells)
        elif region.lines or region.category == "text" or region.id in whole:
            names.append(str(region.id))
    return names


def _siblings(region: Element, parent: Element) -> list[Element]:
    return getattr(parent, type(region).__name__.removesuffix("Type"))


def _renumbered(elements: list[Element]) -> list[Element]:
    """Elements in a new order. The indices that some tools give them would restore the old one."""
    indexed = any(getattr(element, "index", None) is not None for element in elements)
    for index, element in enumerate(elements):
        element.custom = with_index(element.custom, index)
        if indexed:
            element.index = index
    return elements


def _ids(parts: Sequence[Element]) -> list[str]:
    return [part.id for part in parts]


def _text(region: Region) -> str:
    return "\n".join(line.text or "" for line in region.lines).strip()


def _spelt(line: Line) -> str | None:
    return one_row(" ".join(word.text or "" for word in line.words))
