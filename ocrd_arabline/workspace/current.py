"""The one answer to "which version of this page is current?".

It is the page's correction, until a run has made a result of that very file. Then it is the result, which has all that
the correction has, with line images and the machine's text for lines without any.
"""
import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from .edits import CORRECTIONS, Edit, is_settled, read_edits
from .ledger import PageRecord, document_path
from .storage import file_checksum


def with_edits(folder: Path, records: Iterable[PageRecord]) -> list[PageRecord]:
    """The records with their corrections, marks and labels as they are now."""
    edits, unedited = read_edits(folder), Edit()
    has_group = (folder / CORRECTIONS).is_dir()
    updated = []
    for record in records:
        edit = edits.get(record.page_id, unedited)
        correction = edit.correction
        if correction is None and (has_group or record.annotation):
            correction = _unnoted_correction(folder, record)
        if not (correction and os.path.isfile(f"{folder}/{correction}")):
            correction = None
        state = correction, edit.checked and bool(correction), edit.label or record.label
        if state != (record.correction, record.checked, record.label):
            record = replace(record, correction=state[0], checked=state[1], label=state[2])
        updated.append(record)
    return updated


def _unnoted_correction(folder: Path, record: PageRecord) -> str | None:
    """One that release 0.1.0 imported, or that was written just before a kill."""
    groups = dict.fromkeys([(record.annotation or CORRECTIONS).partition("/")[0], CORRECTIONS])
    paths = (document_path(group, record.page_id) for group in groups)
    return next((path for path in paths if is_import(folder, path)), None)


def is_import(folder: Path, path: str) -> bool:
    """Whether a PAGE file is a correction itself. What processors make of one has its mark, but has images too."""
    return is_settled(folder / path) and b"AlternativeImage" not in (folder / path).read_bytes()


def current(folder: Path, record: PageRecord) -> PageRecord:
    """The record, which has its edits, with the current version as `page_xml`."""
    if not record.correction or follows(folder, record):
        return record
    return replace(record, status="done", cause="", page_xml=record.correction, derived=())


def follows(folder: Path, record: PageRecord) -> bool:
    """Whether a corrected page's result was made from the correction as it is now."""
    result, correction = folder / str(record.page_xml), folder / str(record.correction)
    if record.status != "done" or not result.is_file() or not result.stat().st_size:
        return False
    if record.begun_from or record.annotation != record.correction:
        return record.begun_from == file_checksum(correction)
    # Release 0.1.0 noted only the file's size and time, and a copy has another time.
    same_size = re.search(rf"(^|:){correction.stat().st_size}@\d+$", record.annotation_stamp or record.stamp)
    return bool(same_size) and _texts(correction) <= _texts(result)


def _texts(path: Path) -> set[bytes]:
    return set(re.findall(rb"Unicode>([^<]*[^<\s])\s*</", path.read_bytes()))


def is_edited(folder: Path, record: PageRecord, name: str | None) -> bool:
    """Whether the result's PAGE or text file is there, and is not as the run wrote it."""
    if not name or record.status != "done" or name == record.correction:
        return False
    written = record.text_checksum if name == record.text else record.checksum
    return file_checksum(folder / name) not in ("", written, *record.earlier_checksums)


def version_of(folder: Path, record: PageRecord) -> str:
    """Changes whenever the current version does, except that a result follows the correction."""
    if not record.correction:
        return "r" + (file_checksum(folder / record.page_xml) if record.page_xml else "")
    edited = is_edited(folder, record, record.page_xml) and follows(folder, record)
    return "c" + file_checksum(folder / record.correction) + (
        file_checksum(folder / str(record.page_xml)) if edited else "")
