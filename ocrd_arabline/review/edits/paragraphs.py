"""Where paragraphs begin, and the order of reading."""
from collections.abc import Collection
from dataclasses import replace

from ...errors import InputError
from ...geometry.records import Page
from .places import Place, another, chosen, held_by, is_whole, places_of, rebuilt, runs
from .position import box_of
from .roles import role_in


def start_paragraph(page: Page, ids: Collection[str]) -> Page:
    """Each of the lines begins a region of its own role, which does not go on from an earlier one."""
    places = places_of(page)
    selected = _outside_tables(chosen(places, ids))
    result = []
    for run in runs(places):
        region = run[0].region
        for place in run:
            if place in selected:
                region = replace(region, continuation=False) if place is run[0] else another(region)
            result.append(replace(place, region=region))
    return rebuilt(page, result)


def join_paragraphs(page: Page, ids: Collection[str]) -> Page:
    """Join the regions of the lines; or if they are in one, join that to the one before.

    A region at the head of a column or of the page cannot share an outline with it, and is marked as going on.
    """
    places = places_of(page)
    touched = list(dict.fromkeys(place.region for place in _outside_tables(chosen(places, ids))))
    blocks: list[list[Place]] = []
    for run in runs(places):
        region = run[0].region
        if region not in (touched[1:] or touched):
            blocks.append(run)
            continue
        peers = (block for block in reversed(blocks)
                 if block[0].table is None and role_in(block[0].region) == role_in(region))
        host = next(peers, None)
        if host is None and len(touched) > 1:
            raise InputError("Only regions of the same role can be joined.")
        # What starts wholly above the last line before it is at the head of another column.
        if host and box_of([run[0].line], page)[3] > box_of([host[-1].line], page)[1]:
            host += held_by(host[0].region, run)
        else:
            blocks.append(held_by(replace(region, continuation=True), run))
    return rebuilt(page, [place for block in blocks for place in block])


def move_lines(page: Page, ids: Collection[str], before: str | None) -> Page:
    """Have lines read before another line, or last. They keep their role, and whole regions stay whole."""
    places = places_of(page)
    selected = chosen(places, ids)
    start = places.index(chosen(places, [before])[0]) if before else len(places)
    head = [place for place in places[:start] if place not in selected]
    tail = [place for place in places[start:] if place not in selected]
    for run in runs(selected):
        region, table = run[0].region, run[0].table
        around = [*head[-1:], *tail[:1]]
        peers = [place for place in around if role_in(place.region) == role_in(region)]
        if table and sum(place.table is table for place in selected) == len(table.lines):
            head += run
        elif len(peers) == 2 and peers[0].region is peers[1].region:
            head += held_by(peers[0].region, run, peers[0].table)
        elif is_whole(run) or any(place.region is region for place in around):
            head += run
        elif peers:
            head += held_by(peers[-1].region, run, peers[-1].table)
        else:
            head += held_by(another(region), run)
    return rebuilt(page, head + tail)


def _outside_tables(places: list[Place]) -> list[Place]:
    if any(place.table for place in places):
        raise InputError("A table has cells, not paragraphs. Give its lines a role to take them out of it.")
    return places
