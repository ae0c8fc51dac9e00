"""Reading a page: the text of its lines, their words in place, and whether the result can be trusted."""
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..geometry import polygons
from ..geometry.placing import rating
from ..geometry.records import Line, Mask, Page, Word
from ..imaging.images import Scan
from .engine import Engine
from .models import load
from .red import is_red
from .straight import Straightener, StraightLine
from .words import outlines

POORLY_READ = "the text is poorly recognized"
"""How the doubt starts."""


def read_page(page: Page, scan: Scan, ink: Mask, model: str, dewarp: Mapping[str, Any] | None = None) -> Page:
    """Read each line that has no text, nor words with text. `dewarp` are the parameters of that step.

    The lines are straightened here, so the page needs no line images.
    """
    engine = load(model)
    unread = {line: part.right_to_left for region in page.regions for part in (region, *region.cells)
              for line in part.lines if _is_unread(line)}
    if unread:
        straightener = Straightener(page, scan, ink, dewarp or {})
        read = {line: _read(line, straightener.straighten(line, direction), engine)
                for line, direction in unread.items()}
        page = page.with_lines(lambda line: read.get(line, line))
    doubts = [doubt for doubt in page.doubts if not doubt.startswith(POORLY_READ)]
    if (confidence := text_confidence(page)) < engine.poor:
        doubts.append(f"{POORLY_READ} (confidence {confidence:.2f})")
    return replace(page, doubts=tuple(doubts))


def text_confidence(page: Page) -> float:
    """The mean over the lines, by their length. What a person typed is sure, and a line without text is not."""
    lines = [line for line in page.lines if len(line.polygon)]
    lengths = [np.hypot(*np.ptp(line.polygon, axis=0)) for line in lines]
    sureness = [bool(line.text) if line.text_confidence is None else line.text_confidence for line in lines]
    return float(np.average(sureness, weights=lengths)) if sum(lengths) else 1.0


def _is_unread(line: Line) -> bool:
    return not line.text and not any(word.text for word in line.words) and not polygons.repair(line.polygon).is_empty


def _read(line: Line, straight: StraightLine, engine: Engine) -> Line:
    read = engine.read(straight)
    if not read:
        return line
    words = [Word(outline, word.text, rating(word.confidence))
             for word, outline in zip(read, outlines(straight, read), strict=True)]
    if line.words:
        words = _filled(line.words, words)
    return replace(line, text=" ".join(word.text for word in read),
                   text_confidence=rating(float(np.mean([word.confidence for word in read]))),
                   words=tuple(replace(word, red=word.red or is_red(straight.scan, straight.ink, word.polygon))
                               for word in words))


def _filled(given: Sequence[Word], read: Sequence[Word]) -> list[Word]:
    """Words that were outlined before stay. Each gets the text of those that were read on it or nearest to it."""
    shapes = [polygons.repair(word.polygon) for word in given]
    texts: list[list[Word]] = [[] for _ in given]
    for word in read:
        shape = polygons.repair(word.polygon)
        merits = [other.intersection(shape).area - other.distance(shape) for other in shapes]
        texts[int(np.nan_to_num(merits, nan=-np.inf).argmax())].append(word)
    return [replace(word, text=" ".join(str(part.text) for part in parts),
                    text_confidence=min(part.text_confidence or 0 for part in parts)) if parts else word
            for word, parts in zip(given, texts, strict=True)]
