"""What `-I` means for the pages that a run stored from scans, and for corrections."""
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from .current import is_import, with_edits
from .edits import Edit, read_edits, write_edits
from .ledger import PageRecord, document_path
from .mets import IMAGE_GROUP, PAGE_TYPE, MetsFile


def check_group(group: str | None, records: Sequence[PageRecord], pages: dict[str, list[MetsFile]]) -> None:
    """ValueError if a workspace of stored scans has no such group."""
    groups = dict.fromkeys([IMAGE_GROUP, *(file.group for files in pages.values() for file in files
                                           if file.mimetype == PAGE_TYPE)])
    if group not in (None, *groups) and all(record.source for record in records):
        raise ValueError(f"it has no PAGE files in a group {group}; -I can name one of these: {', '.join(groups)}")


def start_from(group: str | None, records: Sequence[PageRecord], pages: dict[str, list[MetsFile]],
               folder: Path) -> tuple[list[PageRecord], list[str]]:
    """The records with what they start from, and remarks for the user.

    A stored scan starts from its PAGE file in `group`, and goes on doing so in later runs until another group is
    named. A correction comes before that, unless the group is that of the stored scans or has another import.
    """
    documents = {page_id: {file.group: file.location for file in reversed(files) if file.mimetype == PAGE_TYPE}
                 for page_id, files in pages.items()}
    edits, changes = read_edits(folder), {}
    started, declined, overruled = [], [], 0
    for record in with_edits(folder, records):
        own, edit = documents.get(record.page_id, {}), edits.get(record.page_id, Edit())
        named = own.get(group or "")
        if record.source:
            kept = record.annotation in own.values() and (folder / str(record.annotation)).exists()
            record = replace(record, annotation=named or (record.annotation if kept and group != IMAGE_GROUP else None))
        if record.correction and record.source and group == IMAGE_GROUP:
            changes[record.page_id] = replace(edit, correction="")
            declined.append(record.correction)
        elif named and named != record.correction and _is_other_import(folder, record, named, str(group)):
            changes[record.page_id] = replace(edit, correction=named, imported="")
        elif record.correction:
            overruled += named not in (None, record.correction)
            if not edit.correction:
                changes[record.page_id] = replace(edit, correction=record.correction)
        started.append(record)
    if changes:
        write_edits(folder, edits | changes)
    notes = []
    if declined:
        notes.append(f"-I {IMAGE_GROUP} starts from the bare scans, so {len(declined)} corrected pages are done "
                     f"without their corrections; -I {declined[0].partition('/')[0]} brings these back")
    if overruled:
        notes.append(f"{overruled} of its pages start from their corrections, and not from {group}")
    return with_edits(folder, started), notes


def _is_other_import(folder: Path, record: PageRecord, path: str, group: str) -> bool:
    return path == document_path(group, record.page_id) and is_import(folder, path)
