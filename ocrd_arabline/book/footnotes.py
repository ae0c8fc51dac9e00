"""Give each footnote a region and its number, and find the marks that call them."""
from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from ..geometry.clues import MARK, Clue
from ..geometry.records import Page
from .boxes import FOOTNOTES, MAIN, Box
from .digits import HEIGHT, Found
from .regions import is_ours, parted
from .strips import Strip, Upright, read_all

_CERTAIN = 0.5  # a number that no other confirms must be read so well
_ABOVE, _BELOW = 1.2, 0.4  # a strip's reach from the baseline, in heights of the tall letters
_BASELINE = round(HEIGHT * _ABOVE / (_ABOVE + _BELOW))


def note_numbers(scan: Upright, page: Page, boxes: Sequence[Box], right_to_left: bool) -> dict[int, int]:
    """The number with which a line of a leaf starts a footnote, by the line's index."""
    notes = [box for box in boxes if box.role in FOOTNOTES]
    if not notes:
        return {}
    height = float(np.median([box.height for box in notes]))
    starts_right = [right_to_left if (own := page.regions[box.region].right_to_left) is None else own for box in notes]
    starts = [box.right if right else box.left for box, right in zip(notes, starts_right, strict=True)]
    strips = [scan.strip(start - (3 if right else 0.5) * height, box.base - 0.75 * height,
                         start + (0.5 if right else 3) * height, box.base + 0.35 * height)
              for box, start, right in zip(notes, starts, starts_right, strict=True)]
    readings = []
    for start, seen in zip(starts, read_all(strips), strict=True):
        # Only a bracket may come before the number.
        first = [found for found in seen.numbers if min(abs(found.left - start), abs(found.right - start)) < height]
        readings.append(max((found.values for found in first), key=lambda values: sum(values.values()), default={}))
    opens = [place == 0 or box.region != notes[place - 1].region for place, box in enumerate(notes)]
    return {notes[place].index: value for place, value in counted(readings, opens).items()}


def counted(readings: Sequence[dict[int, float]], opens: Sequence[bool]) -> dict[int, int]:
    """Choose, by their places, the lines whose numbers count up. `opens` says which lines start a region."""
    # The best chain that ends with a value: its score, and its values by place.
    chains: dict[int, tuple[float, dict[int, int]]] = {}
    for place, values in enumerate(readings):
        longer = {value + 1: (score + 0.01, chosen | {place: value + 1})
                  for value, (score, chosen) in chains.items() if opens[place]}  # an unread note among read ones
        for value, chance in values.items():
            score, chosen = chains.get(value - 1, (0, {}))
            gain = chance + 0.2 * bool(chosen) if opens[place] else chance - 0.3
            longer[value] = max(longer.get(value, (0, {})), (score + gain, chosen | {place: value}), key=_score)
        chains.update({value: max(chain, chains.get(value, chain), key=_score) for value, chain in longer.items()})
    score, chosen = max(chains.values(), key=_score, default=(0, {}))
    # A region without a number after the last that is read may be a further paragraph of that note.
    last = max((place for place in chosen if readings[place]), default=-1)
    return {place: value for place, value in chosen.items() if place <= last} if score >= _CERTAIN else {}


def _score(chain: tuple[float, dict[int, int]]) -> float:
    return chain[0]


def with_numbers(page: Page, numbers: dict[int, int]) -> Page:
    """The page with a region for each numbered note. Numbers that a file has already stay."""
    lines = page.lines
    starts = {lines[index]: str(number) for index, number in numbers.items()}
    regions = []
    for region in page.regions:
        for part in parted(region, starts, page) if is_ours(region) else [region]:
            number = starts.get(part.lines[0]) if part.lines else None
            regions.append(replace(part, number=number) if number and (is_ours(part) or not part.number) else part)
    return replace(page, regions=tuple(regions))


def mark_clues(scan: Upright, boxes: Sequence[Box], wanted: Sequence[int]) -> list[Clue]:
    """The raised numbers in a leaf's main text that may be those of its notes."""
    main = [box for box in boxes if box.role in MAIN]
    if not wanted or not main:
        return []
    tall = max(1.0, float(np.median([box.base - box.top for box in main])))
    windows = [window for box in main for window in _raised_ink(
        scan.strip(box.left - tall, box.base - _ABOVE * tall, box.right + tall, box.base + _BELOW * tall))]
    clues = []
    for window, seen in zip(windows, read_all(windows), strict=True):
        for found in [found for found in seen.numbers if _floats(found, window)]:
            chances = {value: round(found.values.get(value, 0) * (0.7 + 0.3 * found.raised), 2) for value in wanted}
            if values := sorted((pair for pair in chances.items() if pair[1] >= 0.2), key=lambda pair: -pair[1]):
                clues.append(Clue(MARK, *scan.on_scan((found.left + found.right) / 2, window.middle), tuple(values)))
    return clues


def _floats(found: Found, window: Strip) -> bool:
    """Whether there is only paper between a number and the baseline."""
    first, last = (round((x - window.left) * window.zoom) for x in (found.left, found.right))
    return bool(window.dark[_BASELINE - 2:_BASELINE, max(0, first - 1):last + 2].max(initial=0) < 0.4)


def _raised_ink(strip: Strip) -> list[Strip]:
    """The parts of a line around ink that floats above the baseline and is taller than a dot."""
    _, _, stats, _ = cv2.connectedComponentsWithStats((strip.dark > 0.4).view(np.uint8))
    left, top, width, height = stats[1:, :4].T
    floats = (top + height < _BASELINE - 2) & (height >= 0.19 * HEIGHT) & (width < 0.9 * height) & (top + height > 8)
    near = np.zeros((1, strip.dark.shape[1] + 2), np.uint8)
    near[0, 1 + (left + width // 2)[floats]] = 1
    near = cv2.dilate(near, np.ones((1, HEIGHT + 1)))[0]
    near[[0, -1]] = 0
    return [strip.part(start, stop) for start, stop in np.flatnonzero(np.diff(near)).reshape(-1, 2).tolist()]
