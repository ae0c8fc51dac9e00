"""Users' own names for zones. The networks learn roles, so a name is carried by the role that it stands for."""
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from ...geometry.glosses import GLOSS
from ...geometry.records import Page, Region
from ...page.kinds import unknown_types
from ...scoring.roles import counterparts

_OURS = ("verse", GLOSS)


def with_roles(pages: Sequence[Page], found_on: Callable[[int], Page]) -> list[Page]:
    """The pages, where each name that stands for no known role has the one that the model mostly gives its lines.

    `found_on` analyses the page of an index.
    """
    votes: dict[str | None, Counter[str]] = defaultdict(Counter)
    for index, page in enumerate(pages):
        if unknown := unknown_types(page):
            found = found_on(index)
            names = [region.structure for region in page.regions for _ in region.lines]
            kinds = [region.kind or "paragraph" for region in found.regions for _ in region.lines]
            for true, other in counterparts(page.lines, found.lines).items():
                if names[true] in unknown:
                    votes[names[true]][kinds[other]] += 1

    def typed(region: Region) -> Region:
        own = votes.get(region.structure) if region.category == "text" and not region.kind else None
        return replace(region, kind=own.most_common(1)[0][0]) if own else region

    return [replace(page, regions=tuple(map(typed, page.regions))) for page in pages]


def zone_names(pages: Sequence[Page]) -> tuple[dict[str, str], list[str]]:
    """For each role, the name that most of its lines have; and the names that are thus not learned."""
    lines: dict[str, Counter[str | None]] = defaultdict(Counter)
    for page in pages:
        for region in page.regions:
            if region.category == "text" and region.kind and region.structure not in _OURS:
                lines[region.kind][region.structure] += len(region.lines)
    usual = {role: names.most_common(1)[0][0] for role, names in lines.items()}
    names = {role: name for role, name in usual.items() if name}
    return names, sorted({name for own in lines.values() for name in +own if name} - set(names.values()))
