"""The types of regions and lines: PAGE's own, and the names that people give in eScriptorium and Transkribus."""
import re
from collections.abc import Sequence

from ..geometry.records import Page, Region

ELEMENTS = {"text": "TextRegion", "table": "TableRegion", "image": "ImageRegion", "line-drawing": "LineDrawingRegion",
            "graphic": "GraphicRegion", "chart": "ChartRegion", "map": "MapRegion", "separator": "SeparatorRegion",
            "maths": "MathsRegion", "chem": "ChemRegion", "music": "MusicRegion", "advert": "AdvertRegion",
            "noise": "NoiseRegion", "unknown": "UnknownRegion", "custom": "CustomRegion"}
"""The PAGE element of each `Region.category`."""
PICTURES = ("image", "line-drawing", "graphic", "chart", "map")
TEXT_KINDS = ("paragraph", "heading", "caption", "header", "footer", "page-number", "drop-capital", "credit",
              "floating", "signature-mark", "catch-word", "marginalia", "footnote", "footnote-continued", "endnote",
              "TOC-entry", "list-label", "other")

_ROLES = {"heading": "heading", "header": "head", "footer": "head", "page-number": "head", "footnote": "footnote",
          "footnote-continued": "footnote", "endnote": "footnote", "marginalia": "margin", "catch-word": "catch",
          "signature-mark": "catch", "caption": "caption", "credit": "caption", "other": "other"}
_SYNONYMS = {
    "paragraph": "MainZone Main MainText Body Text Verse Poem Poetry",
    "heading": "Title Subtitle Subheading Headline TitlePageZone",
    "header": "RunningTitleZone RunningTitle RunningHead RunningHeader PageHeader",
    "footer": "PageFooter",
    "page-number": "NumberingZone Numbering Pagination Foliation PageNr",
    "marginalia": "MarginTextZone MarginText Margin MarginNote MarginalNote Commentary Gloss Interlinear",
    "catch-word": "QuireMarksZone",
    "drop-capital": "DropCapitalZone Initial",
    "other": "StampZone SealZone DamageZone DigitizationArtefactZone",
}
"""What SegmOnto, eScriptorium, Transkribus and Kraken's models call PAGE's text types."""
_UNTYPED = ("default", "defaultregion", "textregion", "block", "escdummyblock", "customzone")
_STRUCTURE = re.compile(r"\bstructure\s*\{(?:[^{}]*;)?\s*type\s*:([^;{}]*)")
_KRAKEN_TYPE = re.compile(r"(?<![\w-])type\s*\{(?:[^{}]*;)?\s*type\s*:([^;{}]*)")
_TYPE_GROUP = re.compile(r"(?<![\w-])(?:structure|type)\s*\{[^{}]*\}\s*")
_INDEX = re.compile(r"\breadingOrder\s*\{(?:[^{}]*;)?\s*index\s*:\s*(\d+)")
_ESCAPE = re.compile(r"\\u(00[2-7][0-9a-fA-F])")


def role_of(region: Region) -> str:
    """What a region is to a reader: body, heading, head, footnote, margin, catch, caption, other, or figure."""
    return _ROLES.get(region.kind, "body") if region.category in ("text", "table") else "figure"


def names_table(name: str | None) -> bool:
    """Whether a type is that of a table, or of its cells."""
    return re.split("[:#]", name or "")[0].lower() in ("table", "tablezone")


def structure_in(custom: str | None) -> str | None:
    """The NAME in `structure {type:NAME;}`, or else in Kraken's `type {type:NAME;}`."""
    match = _STRUCTURE.search(custom or "") or _KRAKEN_TYPE.search(custom or "")
    return (_ESCAPE.sub(lambda code: chr(int(code[1], 16)), match[1].strip()) or None) if match else None


def as_custom(structure: str | None) -> str | None:
    """The `custom` attribute that gives a type. What would end it is escaped, as in Transkribus."""
    name = re.sub("[{};]", lambda mark: f"\\u{ord(mark[0]):04x}", structure or "")
    return f"structure {{type:{name};}}" if name else None


def with_structure(custom: str | None, structure: str | None) -> str | None:
    """A `custom` attribute with another type. That comes last, since eScriptorium reads it up to the last semicolon."""
    rest = _TYPE_GROUP.sub("", custom or "").strip()
    return f"{rest} {as_custom(structure) or ''}".strip() or None


def with_index(custom: str | None, index: int) -> str | None:
    """A `custom` attribute with another place in Transkribus' order, if it gives one."""
    match = _INDEX.search(custom or "")
    return f"{custom[:match.start(1)]}{index}{custom[match.end(1):]}" if custom and match else custom


def index_in(custom: str | None) -> int | None:
    """The N in `readingOrder {index:N;}`."""
    match = _INDEX.search(custom or "")
    return int(match[1]) if match else None


def kind_and_structure(names: Sequence[str | None]) -> tuple[str, str | None]:
    """The PAGE text type that a region's names stand for, and the first name that says something else."""
    given = [name for name in names if name]
    kinds = [_OWN.get(_plain(name)) for name in given]
    # SegmOnto writes TYPE:SUBTYPE#NUMBER. A subtype that is one of PAGE's types says more than the zone does.
    kinds += [_OWN.get(_plain(name.partition(":")[2])) for name in given]
    kinds += [_OTHERS.get(_plain(name.partition(":")[0])) for name in given]
    kind = next(filter(None, kinds), "")
    return kind, next((name for name in given if name != kind), None)


def unknown_types(page: Page) -> list[str]:
    """The names on a page that stand for no role that we know. Their regions count as body text."""
    names = {region.structure for region in page.regions if region.category == "text" and region.lines
             and not region.kind and region.structure}
    return sorted(name for name in names if _plain(name) not in _UNTYPED)


def _plain(name: str) -> str:
    """A name without letter case, spaces, hyphens and SegmOnto's number."""
    return re.sub(r"[\W_]", "", name.partition("#")[0]).lower()


_OWN = {_plain(kind): kind for kind in TEXT_KINDS}
_OTHERS = _OWN | {_plain(name): kind for kind, names in _SYNONYMS.items() for name in names.split()}
