"""Lines at any angle, found by paving the page with windows and growing them into zones of one orientation.

Ouwayed and Belaïd, "Multi-oriented text line extraction from handwritten Arabic documents". The modules follow its
steps: `letters`, `windows`, `zones`, `follow`, `lines`; `regions` puts the result in reading order.
"""
from typing import Annotated

from ...geometry.records import Points, Region, Sheet
from ...imaging.screens import without_screens
from ...imaging.writing import reduced
from ...methods import Tunable
from .follow import follow_lines
from .letters import find_letters, without_rules
from .lines import ZoneLine, assign_ink, merge_across, without_false
from .regions import as_region, in_order
from .windows import orient, orientations, pave, window_size
from .zones import find_zones

_MEETING = 1.5  # letter heights within which the lines of two zones count as sharing a component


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
) -> list[Region]:
    """One region for each zone, with the zone's orientation."""
    text = reduced(without_screens(sheet))
    ink = without_rules(text.ink, text.letter)
    letters = find_letters(ink, text.letter, diacritic)
    if not len(letters.areas):
        return []
    size, slopes = window_size(letters.boxes, window), orientations(step)
    zones = find_zones(letters, orient(letters, pave(letters, size, least_ink), size, slopes), slopes)
    tracks = [ZoneLine(baseline, number, zone.spacing) for number, zone in enumerate(zones)
              for baseline in follow_lines(letters, zone, max(size), gap * text.letter)]
    tracks = without_false(merge_across(tracks, min(gap, _MEETING) * text.letter), ink, text.letter)
    if not tracks:
        return []
    lines: dict[int, list[tuple[ZoneLine, Points]]] = {}
    for track, own in zip(tracks, assign_ink(ink, tracks), strict=True):
        if len(own):
            lines.setdefault(track.zone, []).append((track, own))
    return in_order([as_region(text, zones[n], lines[n], right_to_left) for n in sorted(lines)], right_to_left)
