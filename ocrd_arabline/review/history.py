"""The steps that can be undone. Undoing is itself a step, which is how it is redone."""
import zlib
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count
from pathlib import Path

from lxml import etree
from ocrd_models.ocrd_page import to_xml
from ocrd_models.ocrd_page_generateds import PcGtsType

from ..page.pagexml import parse_document
from ..workspace.editing import Conflict, Opened
from ..workspace.edits import EDITS, Edit, read_edits
from ..workspace.ledger import PageRecord
from ..workspace.storage import stamp

_STEPS = 20_000  # at about 10 kB each; one role for all pages of the longest book


@dataclass(frozen=True)
class State:
    """All that a person can change of a page."""

    version: str
    corrected: bool
    checked: bool
    label: str | None
    packed: bytes = field(repr=False)

    @classmethod
    def of(cls, folder: Path, opened: Opened) -> "State":
        """The state of a page that has just been opened."""
        record = opened.record
        return cls(version_of(folder, record, opened.version), bool(record.correction), record.checked,
                   label_of(folder, record.page_id),
                   zlib.compress(to_xml(opened.pcgts).encode(), 1))

    def document(self) -> PcGtsType:
        """The PAGE document as it was."""
        return parse_document(etree.fromstring(zlib.decompress(self.packed)), "an earlier version")


def version_of(folder: Path, record: PageRecord, of_document: str) -> str:
    """The workspace's version covers only the document. Two tabs must not overwrite marks and labels either."""
    return f"{of_document}/{record.checked:d}/{label_of(folder, record.page_id) or ''}"


def label_of(folder: Path, page_id: str) -> str | None:
    """The number that a person gave a page, and not the one that was worked out."""
    return _edits(folder, stamp(folder / EDITS)).get(page_id, Edit()).label


@lru_cache(maxsize=1)
def _edits(folder: Path, state: str) -> dict[str, Edit]:
    return read_edits(folder)


@dataclass
class Step:
    """A change of one page: how it was before, and the version that it led to."""

    page_id: str
    before: State
    after: str


class History:
    """The steps of one book, whichever tab made them."""

    def __init__(self) -> None:
        self._steps: dict[int, Step] = {}
        self._numbers = count(1)

    def add(self, step: Step) -> int:
        """Returns the number by which the step is undone."""
        number = next(self._numbers)
        self._steps[number] = step
        self._steps.pop(number - _STEPS, None)
        return number

    def get(self, number: int) -> Step:
        """Conflict if it has been undone or forgotten."""
        if number not in self._steps:
            raise Conflict("That change can no longer be taken back.")
        return self._steps[number]

    def undone(self, number: int, version: str) -> None:
        """Note the version that undoing a step gave: the step before can go on from there."""
        step = self._steps.pop(number)
        for other in self._steps.values():
            if (other.page_id, other.after) == (step.page_id, step.before.version):
                other.after = version
