"""Changing single pages while other programs may do the same.

Only `update_mets` rewrites the METS, which takes seconds in a long book. Until then it lacks the latest corrections,
but no command of ours misses them.
"""
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from ocrd_models.ocrd_page_generateds import PcGtsType

from ..sources.inputs import printable
from .current import current, version_of, with_edits
from .documents import open_document
from .edits import CORRECTIONS, EDITS, Edit, read_edits, write_edits
from .ledger import LEDGER, PageRecord, append_record, reset
from .listing import ledger_of, list_pages
from .lock import Busy, lock
from .mets import Mets
from .saving import Correction
from .storage import stamp

__all__ = ["Busy", "Conflict", "Opened", "open_page", "page_record", "save_mets", "save_page", "save_pages",
           "set_checked", "set_label", "turn", "update_mets", "version_of", "withdraw"]


class Conflict(ValueError):
    """The page has changed since it was opened."""


@dataclass(frozen=True, eq=False)
class Opened:
    """A page's current version. The document's `imageFilename` is a path from the workspace."""

    record: PageRecord
    pcgts: PcGtsType
    version: str


def open_page(mets: Path, page_id: str) -> Opened:
    """ValueError says why there is no such page, or nothing of it yet."""
    folder, record = mets.parent, page_record(mets, page_id)
    version = version_of(folder, record)  # before the reading: a change in between then shows as a conflict
    record = current(folder, record) if _ledger(mets) else record
    if not record.page_xml:
        raise ValueError(f"{record.name}: {record.cause or 'it is not processed yet'}")
    return Opened(record, open_document(folder, record.page_xml, [record.image]), version)


def save_page(mets: Path, page_id: str, pcgts: PcGtsType, version: str, checked: bool | None = None) -> str:
    """Make the document the page's correction, and return the new version. The document is changed to what is saved.

    Raises Conflict if the page no longer has `version`, and Busy if a run or an import has the workspace.
    """
    return save_pages(mets, [(page_id, pcgts, version)], checked)[0]


def save_pages(mets: Path, pages: Sequence[tuple[str, PcGtsType, str]], checked: bool | None = None) -> list[str]:
    """The same for several pages. If one is in conflict, none is saved."""
    folder = mets.parent
    with turn(folder):
        records = _unchanged(mets, {page_id: version for page_id, _, version in pages})
        edits = read_edits(folder)
        for record, (page_id, pcgts, _) in zip(records, pages, strict=True):
            mark = record.checked if checked is None else checked
            edits[page_id] = Correction(folder, record, pcgts, edits.get(page_id), checked=mark).store()
        write_edits(folder, edits)
        return [version_of(folder, replace(record, correction=edits[record.page_id].correction)) for record in records]


def set_checked(mets: Path, page_id: str, version: str, checked: bool = True) -> str:
    """Mark a page as it is now. It thereby becomes a correction, which no later run changes."""
    return save_page(mets, page_id, open_page(mets, page_id).pcgts, version, checked)


def withdraw(mets: Path, page_id: str, version: str) -> None:
    """Remove a page's correction. If its result had followed that, the page has none until `jobs.refresh` makes it."""
    folder = mets.parent
    with turn(folder):
        [record] = _unchanged(mets, {page_id: version})
        if not record.correction:
            return
        annotation = None if record.annotation == record.correction else record.annotation
        if _ledger(mets) and _ledger(mets)[page_id].start == record.correction:
            append_record(folder, replace(reset(record), correction=None, checked=False, annotation=annotation))
        edits = read_edits(folder)
        earlier = edits.get(page_id, Edit())
        edits[page_id] = Edit("", label=earlier.label, first_number=earlier.first_number, made_here=True)
        write_edits(folder, edits)
        (folder / record.correction).unlink()


def set_label(mets: Path, page_id: str, label: str | None) -> None:
    """Set the number by which a page is cited. Without one, the next run finds it again."""
    folder, label = mets.parent, printable(" ".join((label or "").split())) or None
    with turn(folder):
        page_record(mets, page_id)
        edits = read_edits(folder)
        earlier = edits.get(page_id, Edit())
        if (noted := _ledger(mets).get(page_id)) and earlier.label and noted.label == earlier.label:
            append_record(folder, replace(noted, label=None))
        write_edits(folder, edits | {page_id: replace(earlier, label=label)})


def update_mets(mets: Path) -> None:
    """List the latest corrections, results and labels in the METS. Raises Busy if anything else works on it."""
    with lock(mets.parent):
        save_mets(mets)


def save_mets(mets: Path) -> None:
    """The same for a caller that holds the lock."""
    ledger = ledger_of(mets)
    Mets(mets, results=not ledger).save(ledger)


@contextmanager
def turn(folder: Path) -> Iterator[None]:
    """Hold the workspace against runs, and wait for others who change single pages, which takes them a moment."""
    with lock(folder, shared=True), lock(folder / CORRECTIONS, wait=True):
        yield


def page_record(mets: Path, page_id: str) -> PageRecord:
    """A page with its edits. `page_xml` is its result, which need not be the current version."""
    return _records(mets, [page_id])[0]


def _records(mets: Path, page_ids: Sequence[str]) -> list[PageRecord]:
    known = _ledger(mets) or _listed(mets, stamp(mets), stamp(mets.with_name(EDITS)))
    if unknown := [page_id for page_id in page_ids if page_id not in known]:
        raise ValueError(f"{mets} has no page {unknown[0]}")
    return with_edits(mets.parent, map(known.__getitem__, page_ids))


def _unchanged(mets: Path, versions: dict[str, str]) -> list[PageRecord]:
    records = _records(mets, list(versions))
    for record in records:
        if version_of(mets.parent, record) != versions[record.page_id]:
            raise Conflict(f"{record.name} has been changed since it was opened")
    return records


def _ledger(mets: Path) -> dict[str, PageRecord]:
    return _read_ledger(mets, stamp(mets.with_name(LEDGER)))


@lru_cache(maxsize=2)
def _read_ledger(mets: Path, state: str) -> dict[str, PageRecord]:
    return {record.page_id: record for record in ledger_of(mets)}


@lru_cache(maxsize=2)
def _listed(mets: Path, *state: str) -> dict[str, PageRecord]:
    """The pages of a workspace that processors made."""
    return {record.page_id: record for record in list_pages(mets, None)[1]}
