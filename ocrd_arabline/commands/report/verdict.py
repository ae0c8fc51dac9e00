"""Whether a page needs a look, and why."""
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ...jobs.progress import counted

DOUBTFUL_PAGE = 0.9
DOUBTFUL_LINE = 0.5
"""Pages and lines with less confidence than this are doubtful."""
INKED = 0.004
"""The share of ink in the middle of a page from which it is more than specks: about one line of text."""

State = Literal["failed", "doubtful", "pending", "empty", "unrated", "fine"]


@dataclass(frozen=True)
class Verdict:
    """The state of a page, with sentences that explain it."""

    state: State
    reasons: tuple[str, ...] = ()


def is_uncertain(line: float | None) -> bool:
    """Whether a line with this confidence needs a look."""
    return line is not None and line < DOUBTFUL_LINE


def failed(cause: str) -> Verdict:
    """A page without a usable result."""
    return Verdict("failed", (f"Failed: {cause.rstrip('.')}.",))


def judge(confidence: float | None, lines: Sequence[float | None], ink: float | None, faults: Sequence[str]) -> Verdict:
    """From the confidence of a page and of each of its lines, its share of ink, and what is wrong with its files."""
    doubts, notes = list(faults), []
    uncertain = sum(map(is_uncertain, lines))
    count = f"{uncertain} of {counted(len(lines), 'line')} {'is' if uncertain == 1 else 'are'} uncertain."
    if lines and confidence is not None and confidence < DOUBTFUL_PAGE:
        doubts.append(f"Low confidence: {count if uncertain else 'lines may be missing, false or cut.'}")
    elif uncertain:
        notes.append(count)
    if not lines and (ink or 0) > INKED:
        doubts.append("No lines were found, although the page is not blank.")
    elif not lines:
        notes.append("No lines were found." if ink is None else "No lines were found; the page seems blank.")
    if doubts or not lines:
        return Verdict("doubtful" if doubts else "empty", (*doubts, *notes))
    if confidence is None:
        return Verdict("unrated", ("The method that found these lines gives no confidence.", *notes))
    return Verdict("fine", tuple(notes))
