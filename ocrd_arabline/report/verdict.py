"""Whether a page needs a look, and why."""
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ..geometry.confidence import doubts
from ..geometry.records import Page
from ..page.kinds import PICTURES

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


def judge(page: Page, ink: float | None, faults: Sequence[str]) -> Verdict:
    """From a page's record, its share of ink, and what is wrong with its files."""
    grave, notes, reasons = list(faults), [], "; ".join(reason.rstrip(".") for reason in doubts(page.regions))
    if page.lines and page.confidence is not None and page.confidence < DOUBTFUL_PAGE:
        grave.append(f"Low confidence: {reasons or 'lines may be missing, false or cut'}.")
    elif reasons:
        notes.append(f"{reasons[0].upper()}{reasons[1:]}.")
    if not page.lines and any(region.category in PICTURES for region in page.regions):
        notes.append("No lines were found; the page holds a picture.")
    elif not page.lines and (ink or 0) > INKED:
        grave.append("No lines were found, although the page is not blank.")
    elif not page.lines:
        notes.append("No lines were found." if ink is None else "No lines were found; the page seems blank.")
    if grave or not page.lines:
        return Verdict("doubtful" if grave else "empty", (*grave, *notes))
    if page.confidence is None:
        return Verdict("unrated", ("These lines have no confidence: a person or another method made them.", *notes))
    return Verdict("fine", tuple(notes))
