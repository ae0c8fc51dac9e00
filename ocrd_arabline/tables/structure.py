"""The pass over a page's regions that follows the finding of lines."""
from collections.abc import Sequence

from ..geometry.records import Line, Mask, Region, Sheet
from .directions import with_directions
from .finding import find_grids, may_have_table
from .lists import with_lists
from .placing import with_finds
from .plane import planes_of
from .script import latin_evidence
from .strips import Strip, strip_of

_MOSTLY = 0.85  # of the evidence: a page in one script, with a few words in the other


class _Strips(dict[Line, Strip]):
    """Each line's strip, made when it is first asked for."""

    def __init__(self, ink: Mask) -> None:
        self._ink = ink

    def __missing__(self, line: Line) -> Strip:
        self[line] = strip_of(self._ink, line)
        return self[line]


def _lines(regions: Sequence[Region]) -> list[Line]:
    return [line for region in regions for line in region.lines]


def is_latin(sheet: Sheet, regions: Sequence[Region]) -> bool:
    """Whether a page is all but wholly in Latin script, so that its columns too are read from the left."""
    lines = _lines(regions)
    evidence = [latin_evidence(strip_of(sheet.ink, line)) for line in lines[::max(1, len(lines) // 5)]]
    if sum(evidence) <= 0:  # a few lines spare most pages the rest
        return False
    evidence = [latin_evidence(strip_of(sheet.ink, line)) for line in lines]
    return len(lines) > 2 and sum(value for value in evidence if value > 0) > _MOSTLY * sum(map(abs, evidence))


def find_structure(sheet: Sheet, regions: Sequence[Region],
                   right_to_left: bool = True) -> tuple[list[Region], list[str]]:
    """The regions of a sheet with their structure, in reading order, and what is doubtful about it."""
    regions, doubts, strips = list(regions), [], _Strips(sheet.ink)
    if not _lines(regions):
        return regions, []
    planes = planes_of([strips[line] for line in _lines(regions)], right_to_left)
    for plane in planes:
        loose = [region for region in regions if not region.cells]
        if may_have_table(loose, strips, plane):
            regions, more = with_finds(regions, list(find_grids(sheet, loose, strips, plane)), planes[0])
            doubts += more
    regions = with_lists(regions, strips, planes[0], sheet.ink)
    evidence = {line: latin_evidence(strips[line]) for line in _lines(regions)}
    return with_directions(regions, evidence, planes[0]), list(dict.fromkeys(doubts))
