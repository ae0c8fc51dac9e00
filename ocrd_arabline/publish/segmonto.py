"""The names of the SegmOnto vocabulary for zones and lines. What it has no zone for becomes a subtype."""
import re

from ..geometry.glosses import is_gloss
from ..geometry.records import Line, Page, Region
from ..page.elements import descendants
from ..page.kinds import PICTURES, with_structure
from ..page.tables import TABLE
from .source import Source

_ZONES = {"": "MainZone", "paragraph": "MainZone", "marginalia": "MarginTextZone", "page-number": "NumberingZone",
          "header": "RunningTitleZone", "catch-word": "QuireMarksZone", "drop-capital": "DropCapitalZone",
          TABLE: "TableZone", "music": "MusicZone", "stamp": "StampZone"} | dict.fromkeys(PICTURES, "GraphicZone")
_PARENTS = {"heading": "MainZone", "TOC-entry": "MainZone", "list-label": "MainZone", "footnote": "MarginTextZone",
            "footnote-continued": "MarginTextZone", "endnote": "MarginTextZone", "footer": "RunningTitleZone",
            "signature-mark": "QuireMarksZone", "caption": "GraphicZone"}
_LINES = {"heading": "HeadingLine", "drop-capital": "DropCapitalLine"}
_ZONE = re.compile(r"(Custom|Damage|DigitizationArtefact|DropCapital|Graphic|Main|MarginText|Music|Numbering|QuireMarks"
                   r"|RunningTitle|Seal|Stamp|Table|TitlePage)Zone([:#].*)?")
_LINE = re.compile(r"(Custom|Default|DropCapital|Heading|Interlinear|Music)Line([:#].*)?")


def names(page: Page) -> dict[str | None, str]:
    """The name of each region, cell and line by its id. One that is SegmOnto's already stays."""
    named: dict[str | None, str] = {}
    for region in page.regions:
        named |= {cell.id: _ZONES[TABLE] for cell in region.cells}
        named |= {region.id: _zone(region)} | {line.id: _line(line, region) for line in region.lines}
    return named


def rename(source: Source) -> None:
    """Put the names into the document. Kraken reads a region's `type` before its `custom`, so `type` has to go."""
    named = names(source.complete)
    for element in descendants(source.pcgts.Page):
        if element.id in named:
            element.custom = with_structure(element.custom, named[element.id])
            if hasattr(element, "type_"):
                element.type_ = None


def _zone(region: Region) -> str:
    if _ZONE.fullmatch(region.structure or ""):
        return str(region.structure)
    kind = region.kind if region.category == "text" or region.kind == "stamp" else region.category
    if kind in _ZONES:
        return _ZONES[kind] + _subtype(None if region.structure == kind else region.structure)
    return _PARENTS.get(kind, "CustomZone") + _subtype(kind)


def _line(line: Line, region: Region) -> str:
    if _LINE.fullmatch(line.structure or ""):
        return str(line.structure)
    if is_gloss(line, region):
        return "InterlinearLine"
    own = None if line.structure in ("default", *_LINES) else line.structure
    return _LINES.get(line.structure or "", _LINES.get(region.kind, "DefaultLine")) + _subtype(own)


def _subtype(name: str | None) -> str:
    return ":" + re.sub(r"[\s:#]+", "_", name) if name else ""
