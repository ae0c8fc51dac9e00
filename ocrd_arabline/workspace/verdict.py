"""Whether a page needs a look, and why."""
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ..geometry.confidence import doubts, page_confidence
from ..geometry.records import Page, Region
from ..page.kinds import PICTURES

DOUBTFUL_PAGE = 0.9
DOUBTFUL_LINE = 0.5
DOUBTFUL_REGION = 0.85
"""Pages, lines and regions with less confidence than this are doubtful."""
INKED = 0.004
"""The share of ink in the middle of a page from which it is more than specks: about one line of text."""

State = Literal["failed", "doubtful", "pending", "empty", "unrated", "corrected", "fine", "checked"]


@dataclass(frozen=True)
class Verdict:
    """The state of a page, with sentences that explain it."""

    state: State
    reasons: tuple[str, ...] = ()
    confidence: float | None = None


def is_uncertain(line: float | None) -> bool:
    """Whether a line with this confidence needs a look."""
    return line is not None and line < DOUBTFUL_LINE


def is_unsure(region: Region) -> bool:
    """Whether a region's role or place needs a look."""
    return bool(region.lines) and region.confidence is not None and region.confidence < DOUBTFUL_REGION


def failed(cause: str) -> Verdict:
    """A page without a usable result."""
    return Verdict("failed", (f"Failed: {cause.rstrip('.')}.",))


def judge(page: Page, ink: float | None = None, faults: Sequence[str] = (), corrected: bool = False,
          checked: bool = False) -> Verdict:
    """From a page's record, its share of ink, what is wrong with its files, and what a person has done to it."""
    if checked:
        return Verdict("doubtful", tuple(faults)) if faults else Verdict("checked")
    grave, notes = [*faults, *map(sentence, page.doubts)], []
    # One correction does not vouch for the rest of a page, which still has the machine's confidences.
    confidence = page_confidence(page.regions) if corrected else page.confidence if page.lines else None
    reasons = "; ".join(reason.rstrip(".") for reason in doubts(page.regions))
    if confidence is not None and confidence < DOUBTFUL_PAGE:
        grave.append(f"Low confidence: {reasons or 'lines may be missing, false or cut'}.")
    elif reasons:
        notes.append(sentence(reasons))
    if not page.lines and any(region.category in PICTURES for region in page.regions):
        notes.append("No lines were found; the page holds a picture.")
    elif not page.lines and (ink or 0) > INKED and not corrected:
        grave.append("No lines were found, although the page is not blank.")
    elif not page.lines:
        notes.append("No lines were found." if ink is None else "No lines were found; the page seems blank.")
    if grave:
        return Verdict("doubtful", (*grave, *notes), confidence)
    if corrected:
        return Verdict("corrected", tuple(notes), confidence)
    if not page.lines:
        return Verdict("empty", tuple(notes))
    if confidence is None:
        return Verdict("unrated", ("These lines have no confidence: a person or another method made them.", *notes))
    return Verdict("fine", tuple(notes), confidence)


def sentence(reason: str) -> str:
    """A reason with a capital and a full stop."""
    return f"{reason[:1].upper()}{reason[1:].rstrip('.')}."
