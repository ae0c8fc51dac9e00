"""Lines at any angle, found by paving the page with windows and growing them into zones of one orientation.

Ouwayed and Belaïd, "Multi-oriented text line extraction from handwritten Arabic documents". The modules follow its
steps: `letters`, `windows`, `zones`, `follow`, `merge`, `lines`; `regions` puts the result in reading order.
"""
import math
from typing import Annotated

from ...geometry.records import Points, Region, Sheet
from ...methods import AsPublished, Tunable
from ...papers.screens import without_screens
from ...papers.writing import reduced
from .follow import follow_lines
from .letters import find_letters, without_rules
from .lines import ZoneLine, assign_ink, without_false
from .merge import merge_across
from .regions import as_region, in_order
from .windows import orient, orientations, pave, window_size
from .zones import find_zones

_MEETING = 1.5  # letter heights within which the lines of two zones can meet


def segment(
    sheet: Sheet,
    right_to_left: bool = True,
    *,
    window: Annotated[float, Tunable(
        "Side of a window, in average components with the gaps between them.", 2, 10)] = 3.0,
    step: Annotated[float, Tunable("Step between the orientations tried in a window, in degrees.", 3, 30)] = 15.0,
    diacritic: Annotated[float, Tunable(
        "Components smaller than this many letter heights are set aside until the lines are known.", 0, 1)] = 0.45,
    least_ink: Annotated[float, Tunable(
        "A window with a smaller share of ink is merged into a neighbour.", 0, 0.5)] = 0.02,
    gap: Annotated[float, Tunable("A line ends at a blank of this many letter heights.", 0.5, 50)] = 3.0,
    mean_gaps: Annotated[bool, Tunable(
        "Size the windows by the mean gap between components, as the paper does, not by the median.")] = False,
    reach: Annotated[float, Tunable("How far from its windows' orientation a zone's is sought, in degrees. "
                                    "90 tries all, as the paper does.", 0, 90)] = 15.0,
    literal: AsPublished = False,
) -> list[Region]:
    """One region for each zone, with the zone's orientation. Its lines have the baselines that were followed."""
    text = reduced(sheet if literal else without_screens(sheet))
    ink = text.ink if literal else without_rules(text.ink, text.letter)
    letters = find_letters(ink, text.letter, diacritic, literal)
    if not len(letters.areas):
        return []
    gap = math.inf if literal else gap
    size, slopes = window_size(letters.boxes, window, mean_gaps or literal), orientations(step)
    paved = orient(letters, pave(letters, size, least_ink, literal), size, slopes, literal)
    zones = find_zones(letters, paved, slopes, 90 if literal else reach, literal)
    tracks = [ZoneLine(baseline, number, zone.spacing) for number, zone in enumerate(zones)
              for baseline in follow_lines(letters, zone, max(size), gap * text.letter, literal)]
    tracks = merge_across(tracks, letters, min(gap, _MEETING) * text.letter, literal)
    tracks = tracks if literal else without_false(tracks, ink, text.letter)
    if not tracks:
        return []
    lines: dict[int, list[tuple[ZoneLine, Points]]] = {}
    for track, own in zip(tracks, assign_ink(ink, tracks, literal), strict=True):
        if len(own):
            lines.setdefault(track.zone, []).append((track, own))
    return in_order([as_region(text, zones[n], lines[n], right_to_left) for n in sorted(lines)], right_to_left)
