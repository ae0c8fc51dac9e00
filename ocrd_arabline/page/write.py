"""Records into a PAGE document."""
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ocrd_models import ocrd_page_generateds as model

from ..geometry.ids import ID
from ..geometry.placing import rating
from ..geometry.records import Line, Page, Region, Word
from . import reading_order
from .attributes import set_draft_baseline
from .elements import Element, format_points, free_ids, new_coords
from .kinds import ELEMENTS, TEXT_KINDS, as_custom
from .merge import merge
from .pagexml import new_page
from .tables import TABLE

_KINDS = {"text": TEXT_KINDS, "graphic": tuple(kind.value for kind in model.GraphicsTypeSimpleType)}


def document_of(page: Page) -> model.PcGtsType:
    """A new document with all that a record holds."""
    pcgts = new_page(page.image or "", *page.size)
    merge(pcgts, page, Page(page.size))
    return pcgts


class Writer:
    """Adds to a document whose ids are `taken`. With `drafts`, baselines are only noted for the baseline step."""

    def __init__(self, taken: set[str], drafts: bool = False) -> None:
        self._taken, self._drafts = taken, drafts
        self._region_ids = free_ids("region", taken)

    def add_regions(self, parent: Element, regions: Sequence[Region]) -> None:
        """Add regions to a table; or to a page, and those with text to the end of its reading order."""
        names = [name for region in regions for name in self._add_region(parent, region)]
        if isinstance(parent, model.PageType):
            reading_order.append(parent, names, self._taken)

    def add_lines(self, region: model.TextRegionType, lines: Sequence[Line]) -> None:
        """Add lines to a text region."""
        ids = free_ids(f"{region.id}_line", self._taken)
        for line in lines:
            element = model.TextLineType(id=self._id(line.id, ids), custom=as_custom(line.structure),
                                         Coords=new_coords(line.polygon, line.confidence), TextEquiv=_text(line))
            word_ids = free_ids(f"{element.id}_word", self._taken)
            element.Word = [model.WordType(id=self._id(word.id, word_ids), Coords=new_coords(word.polygon),
                                           TextEquiv=_text(word)) for word in line.words]
            if self._drafts:
                set_draft_baseline(element, line.baseline)
            elif line.baseline is not None:
                element.Baseline = model.BaselineType(points=format_points(line.baseline))
            region.TextLine.append(element)

    def _add_region(self, parent: Element, region: Region) -> list[str]:
        """Returns the ids of the text regions made. PAGE allows lines only in those, so a table gets one inside."""
        tag = ELEMENTS[region.category]
        element = getattr(model, f"{tag}Type")(id=self._id(region.id, self._region_ids),
                                               Coords=new_coords(region.polygon, region.confidence))
        getattr(parent, tag).append(element)
        element.custom = as_custom(region.structure)
        if region.kind in _KINDS.get(region.category, ()):
            element.type_ = region.kind
        if region.category == "text":
            element.orientation = region.orientation
            self.add_lines(element, region.lines)
            return [element.id]
        cells = region.cells or [as_cell(region)] * bool(region.lines)
        return [name for cell in cells for name in self._add_region(element, cell)]

    def _id(self, given: str | None, fresh: Iterator[str]) -> str:
        if not given or given in self._taken or not ID.fullmatch(given):
            return next(fresh)
        self._taken.add(given)
        return given


def as_cell(table: Region) -> Region:
    """The text region that holds all lines of a table."""
    return replace(table, category="text", structure=TABLE, id=None,
                   kind="" if table.kind == "paragraph" else table.kind)


def _text(part: Line | Word) -> list[model.TextEquivType]:
    return [model.TextEquivType(Unicode=part.text, conf=rating(part.text_confidence))] if part.text else []
