"""Which text is the machine's, so that it goes when its line gets another shape.

Other tools keep neither ids nor confidences, so a reading is known by its text and its place. Readings are stored as
one string: for each, the text's checksum and the boxes of the line's polygon and baseline.
"""
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from ocrd_models.ocrd_page_generateds import PcGtsType, TextEquivType, TextLineType, TextRegionType

from ..geometry.records import Line, Points
from ..page.elements import text_regions
from ..page.pagexml import record_of
from ..page.values import one_row
from .storage import checksum

_MOVED = 0.3
"""Of a line's thickness, which is about the width of a letter. Less is rounding, or the same ink outlined anew."""
_Box = tuple[int, ...]


@dataclass(frozen=True)
class _Reading:
    text: str
    polygon: _Box
    baseline: _Box

    def __str__(self) -> str:
        return ":".join([self.text, *(",".join(map(str, box)) for box in (self.polygon, self.baseline))])


def note(lines: Iterable[Line]) -> str:
    """The readings of lines whose text is the machine's."""
    return ";".join(str(_reading(line)) for line in lines if line.text)


def note_texts(texts: Iterable[str]) -> str:
    """The same where the places are not known."""
    return ";".join(str(_Reading(_key(text), (), ())) for text in texts)


def drop_stale(pcgts: PcGtsType, *noted: str) -> tuple[str, int]:
    """Take the machine's text from lines that have another shape than it read.

    Returns the readings that are still in the document, and the number of lines that lost theirs.
    """
    readings: dict[str, list[_Reading]] = {}
    for reading in dict.fromkeys(_parse(item) for text in noted for item in text.split(";") if item):
        readings.setdefault(reading.text, []).append(reading)
    if not readings:
        return "", 0
    lines = {line.id: line for line in record_of(pcgts).lines}
    kept, dropped = [], 0
    for region in text_regions(pcgts.Page):
        texts = []
        for element in region.TextLine:
            line = lines[element.id]
            same_text = readings.get(_key(line.text), []) if _has_one_text(line) else []
            if in_place := [reading for reading in same_text if _has_shape(line, reading)]:
                kept += in_place
            elif any(_overlaps(_reading(line), reading) for reading in same_text):
                _clear(element, line)
                dropped += 1
                continue
            texts.append(line.text or "")
        _rejoin(region, texts, readings)
    return ";".join(map(str, dict.fromkeys(kept))), dropped


def _key(text: str | None) -> str:
    return checksum((one_row(text) or "").encode())


def _box(points: Points | None) -> _Box:
    if points is None or not len(points):
        return ()
    return tuple(np.rint([*points.min(0), *points.max(0)]).astype(int).tolist())


def _reading(line: Line) -> _Reading:
    return _Reading(_key(line.text), _box(line.polygon), _box(line.baseline))


def _parse(item: str) -> _Reading:
    text, *boxes = item.split(":")
    return _Reading(text, *(tuple(map(int, box.split(","))) if box else () for box in boxes))


def _has_one_text(line: Line) -> bool:
    """Words that do not spell the line were typed."""
    words = " ".join(word.text or "" for word in line.words).split()
    return bool(line.text) and (not words or sorted(words) == sorted(str(line.text).split()))


def _has_shape(line: Line, reading: _Reading) -> bool:
    now = _reading(line)
    moves = [np.abs(np.subtract(new, old)).max()
             for new, old in ((now.polygon, reading.polygon), (now.baseline, reading.baseline)) if new and old]
    return not moves or max(moves) <= _MOVED * _thickness(line, reading)


def _thickness(line: Line, reading: _Reading) -> float:
    """The box of a slanted line is far higher than the line, so its area and length are taken where they are known."""
    left, top, right, bottom = reading.polygon or reading.baseline
    of_box = min(right - left, bottom - top)
    if len(line.polygon) < 3:
        return of_box
    x, y = line.polygon.T
    area = abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
    return min(of_box, area / max(1, *np.ptp(line.polygon, axis=0)))


def _overlaps(now: _Reading, reading: _Reading) -> bool:
    """The same text somewhere else on the page is a person's."""
    new, old = now.polygon or now.baseline, reading.polygon or reading.baseline
    return bool(new and old) and new[0] <= old[2] and old[0] <= new[2] and new[1] <= old[3] and old[1] <= new[3]


def _clear(element: TextLineType, line: Line) -> None:
    element.TextEquiv = [text for text in element.TextEquiv if one_row(text.Unicode) not in (line.text, None)]
    element.Word = []


def _rejoin(region: TextRegionType, texts: list[str], readings: dict[str, list[_Reading]]) -> None:
    """A region's text that only repeats the machine's lines follows them."""
    rows = [row for text in region.TextEquiv for row in (text.Unicode or "").splitlines() if row.strip()]
    if rows and all(_key(row) in readings or one_row(row) in texts for row in rows):
        joined = "\n".join(texts).strip()
        region.TextEquiv = [TextEquivType(Unicode=joined)] if joined else []
