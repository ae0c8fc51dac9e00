"""The types of regions and lines: PAGE's own, and the names that people give in eScriptorium and Transkribus."""
import re
from collections.abc import Sequence

from ..geometry.records import Region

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
_SEGMONTO = {"MainZone": "paragraph", "MarginTextZone": "marginalia", "NumberingZone": "page-number",
             "RunningTitleZone": "header", "QuireMarksZone": "catch-word", "DropCapitalZone": "drop-capital"}
_STRUCTURE = re.compile(r"\bstructure\s*\{(?:[^{}]*;)?\s*type\s*:([^;{}]*)")
_INDEX = re.compile(r"\breadingOrder\s*\{(?:[^{}]*;)?\s*index\s*:\s*(\d+)")
_ESCAPE = re.compile(r"\\u(00[2-7][0-9a-fA-F])")


def role_of(region: Region) -> str:
    """What a region is to a reader: body, heading, head, footnote, margin, catch, caption, other, or figure."""
    return _ROLES.get(region.kind, "body") if region.category in ("text", "table") else "figure"


def names_table(name: str | None) -> bool:
    """Whether a type is that of a table, or of its cells."""
    return re.split("[:#]", name or "")[0].lower() in ("table", "tablezone")


def structure_in(custom: str | None) -> str | None:
    """The NAME in `structure {type:NAME;}`."""
    match = _STRUCTURE.search(custom or "")
    return (_ESCAPE.sub(lambda code: chr(int(code[1], 16)), match[1].strip()) or None) if match else None


def as_custom(structure: str | None) -> str | None:
    """The `custom` attribute that gives a type. What would end it is escaped, as in Transkribus."""
    name = re.sub("[{};]", lambda mark: f"\\u{ord(mark[0]):04x}", structure or "")
    return f"structure {{type:{name};}}" if name else None


def index_in(custom: str | None) -> int | None:
    """The N in `readingOrder {index:N;}`."""
    match = _INDEX.search(custom or "")
    return int(match[1]) if match else None


def kind_and_structure(names: Sequence[str | None]) -> tuple[str, str | None]:
    """The PAGE text type that a region's names stand for, and the first name that says something else."""
    given = [name for name in names if name]
    kinds = [name for name in given if name in TEXT_KINDS]
    kinds += [subtype for name in given if (subtype := name.partition(":")[2].partition("#")[0]) in TEXT_KINDS]
    kinds += [_SEGMONTO[zone] for name in given if (zone := re.split("[:#]", name)[0]) in _SEGMONTO]
    kind = kinds[0] if kinds else ""
    return kind, next((name for name in given if name != kind), None)
