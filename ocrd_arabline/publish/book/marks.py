"""Find where in the main text each footnote of a page is called."""
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from ...book.boxes import FOOTNOTES
from ...geometry.clues import MARK
from ...geometry.records import Line, Page, Region
from .blocks import MAIN, leaning, role

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
# A recognizer may turn the brackets round.
_WRITTEN = re.compile(r"[(\[)\]]\s?(\d{1,3})\s?[)\](\[]|([⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_NUMBERED = re.compile(r"\s*(?:[(\[)\]]\s?(\d{1,3})\s?[)\](\[]|(\d{1,3})\s?[-–.)](?!\d))")


@dataclass(frozen=True)
class Mark:
    """The characters of a line's text that call a note. There are none if the mark was seen and not transcribed."""

    note: Region
    line: Line
    start: int
    stop: int


def number_of(note: Region) -> str | None:
    """A footnote's number: the one stored, or else the one with which its text starts."""
    match = _NUMBERED.match(note.lines[0].text or "") if note.lines and not note.continuation else None
    return note.number or (str(int(match[1] or match[2])) if match else None)


def marks_of(page: Page) -> list[Mark]:
    """At most one for each note. Notes of one number, as on a spread, take their marks in order."""
    notes = [(region, int(digits)) for region in page.regions
             if role(region) in FOOTNOTES and (digits := number_of(region) or "").isdecimal()]
    lines = [line for region in page.regions if role(region) in MAIN for line in region.lines]
    marks = []
    for number in sorted({number for _, number in notes}):
        own = [note for note, value in notes if value == number]
        written, seen = list(_written(lines, number)), _seen(page, lines, number)[:len(own)]
        # Where the text has more of this number than there are notes, the scan says which are raised.
        confirmed = [place for place in written if any(place[0] is line for line, _, _ in seen)]
        places = next((found for found in (confirmed, written) if len(found) == len(own)), seen or written)
        places.sort(key=lambda place: (lines.index(place[0]), place[1]))
        marks += [Mark(note, *place) for note, place in zip(own, places, strict=False)]
    return marks


def _written(lines: list[Line], number: int) -> Iterator[tuple[Line, int, int]]:
    for line in lines:
        for match in _WRITTEN.finditer(line.text or ""):
            if int((match[1] or match[2]).translate(_RAISED)) == number:
                yield line, match.start(), match.end()


def _seen(page: Page, lines: list[Line], number: int) -> list[tuple[Line, int, int]]:
    """The marks that were read on the scan, the likeliest first."""
    outlined = [line for line in lines if len(line.polygon) > 2]
    clues = [clue for clue in page.clues or () if clue.kind == MARK and dict(clue.values).get(number, 0) >= 0.4]
    places = []
    for clue in sorted(clues, key=lambda clue: -dict(clue.values)[number]) if outlined else ():
        line = min(outlined, key=lambda line: shapely.Polygon(line.polygon).distance(shapely.Point(clue.x, clue.y)))
        place = _word_end(line, np.array([clue.x, clue.y]))
        places.append((line, place, place))
    return places


def _word_end(line: Line, point: np.ndarray) -> int:
    """The end of the word that is nearest to a point, taking the text as spread evenly along its line."""
    text = line.text or ""
    curve = line.polygon[np.argsort(line.polygon[:, 0])] if line.baseline is None else line.baseline
    chord = curve[-1] - curve[0]
    share = float((point - curve[0]) @ chord / max(chord @ chord, 1))
    wanted = len(text) * (1 - share if leaning(text) >= 0 else share)
    return min((match.end() for match in re.finditer(r"\S+", text)), key=lambda end: abs(end - wanted), default=0)
