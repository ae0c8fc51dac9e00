"""Give lines a role. Their place in the reading order follows, so that one edit mends a wrong role."""
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from ...geometry.glosses import is_gloss
from ...geometry.records import Line, Page, Region
from ...page.kinds import TEXT_KINDS
from .places import Place, another, chosen, held_by, is_whole, places_of, rebuilt, runs
from .position import distance, flow_of, index_for


class Role(NamedTuple):
    """A region's PAGE type, and the name in its `custom`."""

    kind: str
    structure: str | None = None


ROLES = {kind: Role(kind) for kind in ("paragraph", "heading", "header", "page-number", "footnote", "marginalia",
                                       "catch-word", "caption", "footer", "other")}
ROLES |= {"verse": Role("paragraph", "verse"), "gloss": Role("marginalia", "gloss")}
"""The roles that have a key."""


def role_in(region: Region) -> Role:
    """A region without a type counts as a paragraph."""
    return Role(region.kind or "paragraph", region.structure)


def set_role(page: Page, ids: Collection[str], name: str, right_to_left: bool = True) -> Page:
    """Give lines one of the `ROLES`, or a PAGE type. With any other name they keep their type, and get both."""
    places = places_of(page)
    selected = chosen(places, ids)
    changes = []
    for run in runs(places):
        role = ROLES.get(name) or (Role(name) if name in TEXT_KINDS else Role(run[0].region.kind, name))
        if _is_tabular(run[0]) or role != (run[0].region.kind, run[0].region.structure):
            stretches = groupby(run, lambda place: place in selected)
            changes += [(list(stretch), role) for is_selected, stretch in stretches if is_selected]
    leaving = []
    for picked, role in changes:
        old = picked[0].region
        new = replace(old if is_whole(picked) and not _is_tabular(picked[0]) else another(old), category="text",
                      kind=role.kind, structure=role.structure, confidence=None, level=None, number=None)
        run = [Place(_without_old_role(place.line, new), new) for place in picked]
        renamed = dict(zip(picked, run, strict=True))
        if flow_of(new) == flow_of(old):
            places = [renamed.get(place, place) for place in places]
        else:
            places = [place for place in places if place not in renamed]
            leaving.append(held_by(replace(new, continuation=False), run))
    for run in leaving:
        places = inserted(places, run, page, right_to_left)
    return rebuilt(page, places)


def _without_old_role(line: Line, region: Region) -> Line:
    """A line that is no longer a gloss explains nothing."""
    if is_gloss(replace(line, structure=None), region):
        return line
    return replace(line, parent=None, structure=None if is_gloss(line, region) else line.structure)


def _is_tabular(place: Place) -> bool:
    return place.table is not None or place.region.category == "table"


def inserted(places: Sequence[Place], run: Sequence[Place], page: Page, right_to_left: bool) -> list[Place]:
    """The places with a run of lines where it is read. It becomes part of a region of its role that is around it.

    A single line of the main text also joins a paragraph that it touches. Other regions are mostly of one line.
    """
    region, lines = run[0].region, [place.line for place in run]
    at = index_for(places, lines, region, page, right_to_left)
    peers = [place for place in places[max(0, at - 1):at + 1] if role_in(place.region) == role_in(region)]
    hosts = peers if len(peers) == 2 and peers[0].region is peers[1].region else []
    if region.kind == "paragraph" and len(run) == 1:
        hosts = hosts or [place for place in peers
                          if not _is_tabular(place) and distance(place.line, lines[0], page) < 1]
    return [*places[:at], *(held_by(hosts[0].region, run, hosts[0].table) if hosts else run), *places[at:]]
