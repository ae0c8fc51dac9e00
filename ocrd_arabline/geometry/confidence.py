"""How far a page's main text can be trusted, and why not."""
from collections.abc import Sequence

from .records import Region

_SURE = 0.99  # the best lines reach this, so that a long page is not doubted for its length
_REGION = 4  # a region that spoils the main text weighs as much as so many wrong lines
_ASIDE = 0.2  # and a wrong line outside the main text as much as this
_DOUBTFUL = 0.85
_MAIN = ("paragraph", "heading", "")
_NAMES = {"marginalia": "margin note", "page-number": "page number", "catch-word": "catchword",
          "header": "running head"}


def _line_doubts(region: Region) -> list[float]:
    return [max(0.0, _SURE - line.confidence) for line in region.lines if line.confidence is not None]


def page_confidence(regions: Sequence[Region]) -> float | None:
    """From 0 to 1; None if no line is rated. It is 0.9 for about one wrong line in the main text, and 0.5 for ten."""
    if not any(map(_line_doubts, regions)):
        return None
    doubt = sum(sum(_line_doubts(region)) * (1 if region.kind in _MAIN else _ASIDE)
                + (0 if region.confidence is None else _REGION * (1 - region.confidence)) for region in regions)
    return 1 / (1 + doubt / 10)


def _reason(region: Region) -> str:
    if region.category == "table":
        return "a table may lack cells, or be in the wrong order"
    if region.kind not in _MAIN:
        return f"a {_NAMES.get(region.kind, region.kind)} may belong to the main text"
    name = "verse" if region.structure == "verse" else "a heading" if region.kind == "heading" else "a paragraph"
    return f"{name} may lack a line, hold other matter, or be in the wrong order"


def doubts(regions: Sequence[Region]) -> list[str]:
    """What may be wrong with a page, in words, the gravest first."""
    rated = [(region.confidence, _reason(region)) for region in regions
             if region.lines and region.confidence is not None and region.confidence < _DOUBTFUL]
    faint = sum(doubt > _SURE - _DOUBTFUL for region in regions for doubt in _line_doubts(region))
    return [*dict.fromkeys(reason for _, reason in sorted(rated)),
            *[f"{faint} doubtful line{'s' * (faint > 1)}"] * bool(faint)]
