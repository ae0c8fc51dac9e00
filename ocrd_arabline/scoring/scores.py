"""The tally of one page, and the figures of any number of pages."""
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean

from ..geometry import affine, curves
from ..geometry.records import Image, Line, Page
from . import baselines, cells, polygons, roles

STEEP = 20
"""The slope in degrees from which a line counts as steep."""
Figures = dict[str, float | None]


@dataclass
class Tally:
    """Counts of lines, and one observation for each line, pair of lines or page that a figure is the mean of."""

    lines: int = 0
    matched: int = 0
    missed: int = 0
    false: int = 0
    stray: int = 0
    steep: list[bool] = field(default_factory=list)
    distance: list[float] = field(default_factory=list)
    order: list[bool] = field(default_factory=list)
    overlap: list[float] = field(default_factory=list)
    line_iu: list[float] = field(default_factory=list)
    pixel_iu: list[float] = field(default_factory=list)
    role: list[bool] = field(default_factory=list)
    moved: int = 0
    cells: list[bool] = field(default_factory=list)
    unmatched: list[Line] = field(default_factory=list)
    """The false and the stray lines."""


def score_baselines(truth: Sequence[Line], found: Sequence[Line], gray: Image | None = None) -> Tally:
    """The measures that rest on matching baselines. The polygons' overlap needs the image."""
    slopes = {n: affine.wrap(curves.heading(line.baseline), 180) for n, line in enumerate(truth)
              if line.baseline is not None}
    if truth and not slopes:
        return Tally(len(truth))
    matching = baselines.match(truth, found)
    matches, matched = matching.matches, {match.true for match in matching.matches}
    used = {n for match in matches for n in match.found}
    return Tally(
        len(truth), len(matches), len(slopes) - len(matches), matching.false, matching.stray,
        unmatched=[line for n, line in enumerate(found) if n not in used],
        steep=[n in matched for n, slope in slopes.items() if abs(slope) > STEEP],
        distance=[match.distance for match in matches],
        order=[a.found[0] < b.found[0] for a, b in pairwise(matches)],
        overlap=[polygons.ink_overlap(gray, truth[match.true].polygon, [found[n].polygon for n in match.found])
                 for match in matches if gray is not None and len(truth[match.true].polygon)])


def score_page(truth: Sequence[Line], found: Sequence[Line], gray: Image | None) -> Tally:
    """All measures that the truth allows. Both lists are in reading order."""
    tally = score_baselines(truth, found, gray)
    outlines = [line.polygon for line in truth if len(line.polygon)]
    if gray is not None and outlines:
        line_iu, pixel_iu = polygons.line_and_pixel_iu(gray, outlines, [line.polygon for line in found])
        tally.line_iu, tally.pixel_iu = [line_iu], [pixel_iu]
    return tally


def score_layout(truth: Page, found: Page, gray: Image | None, count_stray: bool = False) -> Tally:
    """The same with roles, order and cells. With `count_stray`, the truth is taken to have all the page's lines."""
    tally, pairs = score_page(truth.lines, found.lines, gray), roles.counterparts(truth.lines, found.lines)
    tally.role, tally.moved = roles.right_roles(truth, found, pairs), roles.moved_lines(truth, pairs)
    tally.cells = cells.right_neighbours(truth, found, pairs)
    tally.order = tally.order or [a <= b for a, b in pairwise(pairs.values())]
    if count_stray:
        tally.stray = roles.unscored(truth, tally.unmatched)
        tally.false = len(tally.unmatched) - tally.stray
    return tally


def figures(tallies: Sequence[Tally]) -> Figures:
    """The figures of these pages together; None for those that nothing was observed for."""
    counts = {name: sum(getattr(tally, name) for tally in tallies)
              for name in ("lines", "matched", "missed", "false", "stray", "moved")}
    matched, missed, false = counts["matched"], counts["missed"], counts["false"]

    def share(part: float, whole: float) -> float | None:
        return part / whole if whole else None

    def mean(name: str, unit: float = 1) -> float | None:
        values = [value for tally in tallies for value in getattr(tally, name)]
        return unit * fmean(values) if values else None

    return {**counts, "f1": share(2 * matched, 2 * matched + missed + false),
            "precision": share(matched, matched + false), "recall": share(matched, matched + missed),
            "steep": mean("steep"), "distance": mean("distance", 100), "order": mean("order"),
            "overlap": mean("overlap"), "line_iu": mean("line_iu", 100), "pixel_iu": mean("pixel_iu", 100),
            "role": mean("role"), "cells": mean("cells")}
