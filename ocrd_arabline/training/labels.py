"""What the types in a labelled file mean to the models."""
from dataclasses import replace

from ..geometry.records import Line, Page, Region

_ROLES = {"signature-mark": "catch-word", "footnote-continued": "footnote", "endnote": "footnote",
          "TOC-entry": "paragraph", "catchword": "catch-word", "numbering": "page-number", "text": "paragraph",
          "title": "heading", "HeadingLine": "heading", "TitlePageZone": "heading", "table": "paragraph",
          "TableZone": "paragraph", "InterlinearLine": "gloss"}
_KNOWN = ("paragraph", "heading", "header", "footer", "page-number", "footnote", "marginalia", "catch-word", "caption",
          "gloss")


def role_of(region: Region, line: Line) -> str | None:
    """The role that PAGE's or SegmOnto's names give a line, if any."""
    names = [(line.structure or "").partition(":")[0], (region.structure or "").partition(":")[2],
             "gloss" * (region.structure == "gloss"), region.kind, region.structure,
             "table" * (region.category == "table")]
    return next((role for name in names if (role := _ROLES.get(name or "", name)) in _KNOWN), None)


def kind_of(role: str) -> str:
    """What the page network calls a role."""
    return "head" if role in ("header", "page-number", "footer") else role


def is_unscored(region: Region) -> bool:
    """Whether nothing is to be learned inside a region."""
    return (region.category in ("unknown", "music", "maths", "noise")
            or (region.category == "table" and not region.lines)
            or region.kind in ("handwritten-annotation", "drop-capital"))


def with_cells(page: Page) -> Page:
    """The page with each table's cells in its place, since they may have types of their own."""
    return replace(page, regions=tuple(part for region in page.regions for part in [
        replace(cell, category="table") for cell in region.cells if cell.lines] or [region]))
