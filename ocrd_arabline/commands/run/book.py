"""The pass over a book after its pages: labels, roles, continuations and sections."""
import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...fingerprint import product
from ...jobs.pools import Pool
from ...workspace.current import current
from ...workspace.edits import Edit, read_edits, write_edits
from ...workspace.ledger import PageRecord
from ...workspace.storage import file_checksum, write
from .workspace import Workspace

_JOBS = "ocrd_arabline.jobs.book"
_DONE = ".arabline-book"
"""Holds a digest of all that the last pass depended on."""


def note_first_numbers(workspace: Workspace, numbers: Mapping[str, str]) -> set[str]:
    """Keep what `--first-number` says for this run and later ones. Returns the scans that the workspace has."""
    if not numbers:
        return set()
    edits, found = read_edits(workspace.folder), set()
    for scan, number in numbers.items():
        if record := _page_called(scan, list(workspace.records.values())):
            edits[record.page_id] = replace(edits.get(record.page_id, Edit()), first_number=number)
            found.add(scan)
    if found:
        write_edits(workspace.folder, edits)
    return found


def _page_called(scan: str, records: Sequence[PageRecord]) -> PageRecord | None:
    """A split scan or a PDF stands for its first page."""
    def is_file(record: PageRecord) -> bool:
        return f"/{record.source or record.image}".endswith(f"/{scan.removeprefix('./').lstrip('/')}")

    tests = (lambda record: scan in (record.name, record.name.removesuffix(record.leaf).removesuffix("#")),
             lambda record: scan in (record.stem, record.stem.removesuffix(record.leaf)),
             lambda record: scan == record.page_id, is_file)
    return next((record for test in tests for record in records if test(record)), None)


def finish_book(workspace: Workspace, pool: Pool, right_to_left: bool) -> list[str]:
    """Bring the results, labels and METS up to date with the book as a whole. Returns the causes of failures."""
    folder, edits = workspace.folder, read_edits(workspace.folder)
    records = list(workspace.records.values())
    own = [edits.get(record.page_id, Edit()) for record in records]
    given = [edit.label or workspace.given_labels.get(record.page_id)
             for record, edit in zip(records, own, strict=True)]
    first_numbers = {index: edit.first_number for index, edit in enumerate(own) if edit.first_number}

    def state() -> str:
        pages = [(record.page_id, record.checksum, record.label, record.checked,
                  record.correction and file_checksum(folder / record.correction))
                 for record in workspace.records.values()]
        facts = [product(), pages, given, first_numbers, right_to_left, workspace.origin_stamp]
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()

    if (folder / _DONE).is_file() and (folder / _DONE).read_text() == state():
        return []
    versions = (current(folder, record) for record in records)
    calls = ((record.page_id, (folder, record)) for record in versions if record.status == "done")
    # A page that cannot be read has failed already, and counts as a gap.
    sketches = {page_id: outcome.value for page_id, outcome in pool.map(f"{_JOBS}:sketch_of", calls)}
    page_ids = [record.page_id for record in records]
    arguments = page_ids, list(map(sketches.get, page_ids)), given, first_numbers, right_to_left
    [(_, outcome)] = replace(pool, timeout=None).map(f"{_JOBS}:work_out", [(None, arguments)])
    if outcome.cause:
        return [outcome.cause]
    labels, all_doubts, changes, sections = outcome.value
    for record, label, doubts, edit in zip(records, labels, all_doubts, own, strict=True):
        # A correction's file is never changed, so what the book says of it is only in the ledger.
        noted = replace(record, label=edit.label or label, book_doubts=doubts if record.correction else ())
        if noted != record:
            workspace.enter(noted)
    causes = _apply(workspace, pool, changes)
    workspace.outline = sections
    workspace.save()
    if not causes:
        write(folder / _DONE, state().encode())
    return causes


def _apply(workspace: Workspace, pool: Pool, changes: Mapping[str, bytes]) -> list[str]:
    """The ledger learns of a file's new content first. After a kill, it could otherwise pass for a person's edit."""
    folder, causes = workspace.folder, []
    calls = ((page_id, (folder, workspace.records[page_id], change)) for page_id, change in changes.items())
    for page_id, outcome in pool.map(f"{_JOBS}:changed", calls):
        before = workspace.records[page_id]
        if outcome.cause:
            causes.append(f"{before.name}: {outcome.cause}")
            continue
        record, files = outcome.value
        earlier = (before.checksum, before.text_checksum, *before.earlier_checksums)
        workspace.enter(replace(record, earlier_checksums=tuple(filter(None, earlier))))
        for path, content in files.items():
            write(folder / path, content)
        workspace.enter(replace(record, earlier_checksums=()))
    return causes
