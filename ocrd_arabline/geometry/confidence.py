"""How far a page's main text can be trusted, and why not."""
from collections.abc import Sequence

from .records import Region

_SURE = 0.99  # the best lines reach this, so that a long page is not doubted for its length


def page_confidence(regions: Sequence[Region]) -> float | None:
    """From 0 to 1; None if no line is rated. It falls with the number of lines that are likely wrong."""
    rated = [line.confidence for region in regions for line in region.lines if line.confidence is not None]
    return 1 / (1 + sum(max(0.0, _SURE - value) for value in rated) / 10) if rated else None


def doubts(regions: Sequence[Region]) -> list[str]:
    """What may be wrong with a page, in words, the gravest first."""
    faint = sum(line.confidence is not None and line.confidence < 0.5 for region in regions for line in region.lines)
    return [f"{faint} doubtful line{'s' * (faint > 1)}"] if faint else []
