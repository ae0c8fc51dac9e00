"""Gives each region its script and direction, and makes paragraphs anew where two scripts meet.

The layout reads a whole page one way, so it looks for the indents of the other script at the wrong end.
"""
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from ..geometry.records import Line, Region
from .paragraphs import block_of, openings, places_of, stacks_of
from .plane import Plane
from .script import ARABIC, LATIN, script_of

_FLOWING = ("paragraph", "footnote")
_FEWEST_CELLS = 4
_LONG = 6  # heights; shorter lines are entries or formulas, and make no paragraph


def _labelled(region: Region, evidence: Mapping[Line, float]) -> Region:
    if (script := script_of(evidence[line] for line in region.lines)) is not None:
        region = replace(region, script=script, right_to_left=script == ARABIC)
    return region


def _directed(table: Region, evidence: Mapping[Line, float], right_to_left: bool) -> Region:
    """A table is read like its page, unless its cells are in the other script alone."""
    cells = [_labelled(cell, evidence) for cell in table.cells]
    ways = [cell.right_to_left for cell in cells if cell.script]
    if len(ways) >= _FEWEST_CELLS and right_to_left not in ways:
        right_to_left = not right_to_left
        places = [cell.cell for cell in cells if cell.cell]
        width = max(place.column + place.column_span for place in places)
        places = [replace(place, column=width - place.column - place.column_span) for place in places]
        order = sorted(range(len(cells)), key=lambda index: (places[index].row, places[index].column))
        cells = [replace(cells[index], cell=places[index]) for index in order]
    table = _labelled(table.with_cells(cells), evidence)
    return replace(table, right_to_left=right_to_left) if table.script else table


def _is_mixed(region: Region, evidence: Mapping[Line, float], other: str, plane: Plane) -> bool:
    """Whether a fair part of a region is long lines of the other script."""
    if region.cells or region.kind not in _FLOWING or region.orientation is not None:
        return False
    lines = [line for line in region.lines if script_of([evidence[line]]) == other]
    if 3 * len(lines) < max(1, len(region.lines)):
        return False
    left, right, _ = places_of(lines, plane).T
    return bool((right - left).max() > _LONG)


def _scripts(lines: Sequence[Line], evidence: Mapping[Line, float]) -> list[str | None]:
    """The script of each line of a column. One that does not tell is like the line before."""
    scripts = [script_of([evidence[line]]) for line in lines]
    known = script_of(evidence[line] for line in lines)
    return [known := script or known for script in scripts]


def _regrouped(regions: Sequence[Region], evidence: Mapping[Line, float], plane: Plane) -> list[Region]:
    """The lines of some regions as paragraphs, column after column, each read its own way."""
    lines = [line for region in regions for line in region.lines]
    like = replace(regions[0], structure=None)
    found = []
    for stack in stacks_of(places_of(lines, plane)):
        column = [lines[index] for index in stack]
        scripts = _scripts(column, evidence)
        # A line of the other script within a sentence, full and under a full one, does not end its paragraph.
        ends = places_of(column, plane)[:, :2]
        is_full = np.abs(ends - (ends[:, 0].min(), ends[:, 1].max())).max(1) < 0.7
        for index in range(1, len(column) - 1):
            if is_full[index - 1] and is_full[index] and scripts[index - 1] == scripts[index + 1]:
                scripts[index] = scripts[index - 1]
        for script, run in groupby(zip(scripts, column, strict=True), lambda pair: pair[0]):
            own = [line for _, line in run]
            opens = openings(places_of(own, replace(plane, right_to_left=script != LATIN)))
            found += [block_of([own[index] for index in part], like)
                      for part in np.split(np.arange(len(own)), np.flatnonzero(opens)[1:])]
    return found


def with_directions(regions: Sequence[Region], evidence: Mapping[Line, float], plane: Plane) -> list[Region]:
    """The regions with their scripts. `evidence` has each line's `latin_evidence`."""
    other = LATIN if plane.right_to_left else ARABIC
    result: list[Region] = []
    keys: list[tuple[bool, str]] = []
    for region in regions:
        # The short last line of a paragraph says little of its script, and may have been left on its own.
        leans = sum(evidence[line] for line in region.lines) * (1 if other == LATIN else -1) >= 0
        ends_one = len(region.lines) == 1 and leans and keys[-1:] == [(True, region.kind)]
        keys.append((ends_one or _is_mixed(region, evidence, other, plane), region.kind))
    for (mixed, _), run in groupby(zip(keys, regions, strict=True), lambda pair: pair[0]):
        own = [region for _, region in run]
        # Verse keeps its form, unless it is a text and its translation that were read across.
        is_verse = all(region.structure == "verse" and len(set(_scripts(region.lines, evidence))) == 1
                       for region in own)
        result += _regrouped(own, evidence, plane) if mixed and not is_verse else own
    return [_directed(region, evidence, plane.right_to_left) if region.cells else _labelled(region, evidence)
            for region in result]
