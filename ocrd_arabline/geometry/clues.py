"""What is read from a page's pixels for the pass over its book, which has only records."""
import json
from collections.abc import Sequence
from dataclasses import dataclass

NUMBER, MARK, EDGE = "number", "mark", "edge"
_FORMAT = 1


@dataclass(frozen=True)
class Clue:
    """It is tied to a point of the scan and not to a line, so that it outlasts corrections.

    A NUMBER may be the page's. A MARK calls a footnote. An EDGE is a line at the top or the foot of the text.
    """

    kind: str
    x: int
    y: int
    values: tuple[tuple[int, float], ...] = ()
    """What a number or mark may be, each with its chance; the likeliest first."""
    role: str = ""
    """The type that the line had before its page was compared with others."""
    shape: str = ""
    """How much ink an edge has in each part of its length, in figures from 0 to 9."""


def format_clues(clues: Sequence[Clue]) -> str:
    """As they are stored: JSON, with the number of the format first."""
    rows = ([clue.kind, clue.x, clue.y, clue.values, clue.role, clue.shape] for clue in clues)
    return json.dumps([_FORMAT, *rows], separators=(",", ":"))


def parse_clues(text: str | None) -> tuple[Clue, ...] | None:
    """None if there is no text or it is not understood. The clues are then read from the scan again."""
    try:
        version, *rows = json.loads(text or "")
        clues = tuple(Clue(str(kind), int(x), int(y), tuple((int(value), float(chance)) for value, chance in values),
                           str(role), str(shape)) for kind, x, y, values, role, shape in rows)
    except (ValueError, TypeError, OverflowError):
        return None
    sound = all(set(clue.shape) <= set("0123456789") and (clue.values or clue.kind == EDGE)
                and all(value >= 0 and 0 < chance <= 1 for value, chance in clue.values) for clue in clues)
    return clues if version == _FORMAT and sound else None
