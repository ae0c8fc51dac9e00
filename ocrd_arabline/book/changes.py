"""What the pass over a book finds for one page, and how that gets into its record."""
from dataclasses import dataclass, field, replace

from ..geometry.records import Line, Page, Region
from .boxes import FOOTNOTES, MAIN, PROSE, VERSE, role
from .regions import holding, parted


@dataclass(frozen=True)
class Changes:
    """Lines are named by their indices in `Page.lines`, and regions by their first lines."""

    label: str | None = None
    doubts: tuple[str, ...] = ()
    roles: dict[int, str] = field(default_factory=dict)
    """The lines that get another type."""
    joins: dict[int, int] = field(default_factory=dict)
    """For some of those, a line of the region that they become part of."""
    continuations: frozenset[int] = frozenset()
    levels: dict[int, int] = field(default_factory=dict)


def apply(page: Page, changes: Changes | None) -> Page:
    """The page as it stands in its book. It must be the page that was sketched."""
    if changes is None:
        return page
    lines = page.lines
    regions = list(page.regions)
    for index, kind in changes.roles.items():
        regions = _retyped(regions, lines[index], kind, page)
    for index, host in changes.joins.items():
        regions = _joined(regions, lines[index], lines[host], page)
    continued = {lines[index] for index in changes.continuations}
    levels = {lines[index]: level for index, level in changes.levels.items()}
    regions = [replace(region, continuation=region.lines[0] in continued or stays_continued(region),
                       level=levels.get(region.lines[0])) if region.lines else region for region in regions]
    return replace(page, regions=tuple(regions), label=changes.label, doubts=changes.doubts)


def stays_continued(region: Region) -> bool:
    """What a file says of a region that the layout model did not make is not taken back."""
    return region.continuation and region.confidence is None


def _place_of(regions: list[Region], line: Line) -> int:
    return next(place for place, region in enumerate(regions) if line in region.lines)


def _retyped(regions: list[Region], line: Line, kind: str, page: Page) -> list[Region]:
    """The line in a region of its own. If it becomes main text, it is read before or after the rest of that."""
    place = _place_of(regions, line)
    old = regions[place]
    after = old.lines[old.lines.index(line) + 1:][:1]
    regions = [*regions[:place], *parted(old, (line, *after), page), *regions[place + 1:]]
    place = _place_of(regions, line)
    is_verse = kind == VERSE
    regions[place] = replace(regions[place], kind=PROSE if is_verse else kind, structure=VERSE if is_verse else None,
                             number=None)
    main = [other for other, region in enumerate(regions) if role(region) in MAIN and other != place]
    if kind in MAIN and role(old) not in MAIN and main and page.fold is None:
        if old.kind in ("footer", "catch-word"):
            regions.insert(main[-1] + (place > main[-1]), regions.pop(place))
        else:
            regions.insert(main[0] - (place < main[0]), regions.pop(place))
    return regions


def _joined(regions: list[Region], line: Line, other: Line, page: Page) -> list[Region]:
    """A line that has a region to itself goes into that of another: before its first line, or after its last."""
    own, host = _place_of(regions, line), _place_of(regions, other)
    if own == host or role(regions[host]) not in (PROSE, *FOOTNOTES):
        return regions
    held = regions[host].lines
    regions[host] = holding(regions[host], (line, *held) if own < host else (*held, line), page)
    return regions[:own] + regions[own + 1:]
