"""The pages of a workspace, from a run's ledger or from any file group, and the names that they get outside it."""
import os
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path, PurePosixPath

from ..sources.inputs import METS
from ..sources.names import safe_name
from .current import current, with_edits
from .edits import is_settled
from .ledger import GROUP, PageRecord, read_ledger
from .mets import IMAGE_GROUP, PAGE_TYPE, Mets, MetsFile
from .plan import NO_SCAN
from .storage import touched


def list_pages(mets: Path, group: str | None) -> tuple[str, list[PageRecord]]:
    """The file group, chosen here if none is given, and the pages in order. ValueError says why there are none.

    Unless a group of another tool is named, each `page_xml` is the page's current version.
    """
    ledger = ledger_of(mets)
    if ledger and group in (None, GROUP):
        records = with_edits(mets.parent, _with_left_out(mets, ledger))
        return GROUP, [current(mets.parent, record) for record in records]
    document = Mets(mets, results=True)
    groups = list(dict.fromkeys(file.group for file in document.files().values() if file.mimetype == PAGE_TYPE))
    if not groups:
        raise ValueError(f"{mets} lists no PAGE files; `arabline run` or the processors make them")
    named = group not in (None, GROUP)
    group = group or _default_group(mets.parent, document, groups)
    if group not in groups:
        raise ValueError(f"{mets} has no PAGE files in {group}; -I can name one of these: {', '.join(groups)}")
    known = {record.page_id: record for record in ledger}
    pages = [_in_group(known.pop(page_id) if page_id in known else bare_record(page_id, files), files, group)
             for page_id, files in document.pages().items()]
    pages = with_edits(mets.parent, pages)
    if not named:
        pages = [_later_of_both(mets.parent, record) for record in pages]
    return group, pages + [record for record in known.values() if record.status == "failed"]


def _with_left_out(mets: Path, ledger: list[PageRecord]) -> list[PageRecord]:
    """Release 0.1.0 kept no record of a page that it had no scan for."""
    if any(record.source or record.digest for record in ledger):
        return ledger
    known = {record.page_id: record for record in ledger}
    records = [known.pop(page_id) if page_id in known
               else replace(bare_record(page_id, files), status="failed", cause=NO_SCAN)
               for page_id, files in Mets(mets).pages().items()]
    return [*records, *known.values()]


def _default_group(folder: Path, document: Mets, groups: Sequence[str]) -> str:
    """Ours, or else the last that has more than corrections, which are seldom of all pages."""
    if GROUP in groups:
        return GROUP
    pages = document.pages()
    corrections = {record.correction for record in with_edits(folder, [PageRecord(key, key, key) for key in pages])}
    others = {file.group for files in pages.values() for file in files
              if file.mimetype == PAGE_TYPE and file.location not in corrections}
    return next((group for group in reversed(groups) if group in others), groups[-1])


def _later_of_both(folder: Path, record: PageRecord) -> PageRecord:
    """A page that processors made is current only if they started from its correction."""
    if not record.correction:
        return record
    result = folder / (record.page_xml or record.correction)
    if record.page_xml and is_settled(result) and touched(result) >= touched(folder / record.correction):
        return record
    return replace(record, status="done", cause="", page_xml=record.correction)


def ledger_of(mets: Path) -> list[PageRecord]:
    """What `arabline run` has noted of a workspace, if anything. ValueError if there is no such workspace."""
    if not mets.is_file():
        raise ValueError(f"{mets.parent} is not a workspace: it has no {mets.name}")
    return read_ledger(mets.parent) if mets.name == METS else []


def bare_record(page_id: str, files: Sequence[MetsFile]) -> PageRecord:
    """A page of which only the METS knows, named after its scan."""
    derived = {file.group for file in files if file.mimetype == PAGE_TYPE}
    scan = min((file for file in files if file.mimetype.startswith("image/")), default=None,
               key=lambda file: (file.group != IMAGE_GROUP, file.group in derived, "://" in file.location))
    image = scan.location if scan else None
    return PageRecord(page_id, PurePosixPath(image or page_id).name, page_id, image=image)


def by_export_name(records: Sequence[PageRecord], dots: bool = True) -> dict[str, PageRecord]:
    """Each page under the name of its scan, without `dots` unless they are allowed.

    The names differ even where the file system ignores case.
    """
    pages: dict[str, PageRecord] = {}
    taken: set[str] = set()
    for record in records:
        stem = safe_name(os.path.splitext(record.name)[0] if record.stem == record.page_id else record.stem)
        stem = stem if dots else stem.replace(".", "_")
        name = next(free for n in count(1) if (free := f"{stem}-{n}" if n > 1 else stem).casefold() not in taken)
        taken.add(name.casefold())
        pages[name] = record
    return pages


def _in_group(record: PageRecord, files: Sequence[MetsFile], group: str) -> PageRecord:
    if result := next((file.location for file in files if (file.group, file.mimetype) == (group, PAGE_TYPE)), None):
        return replace(record, status="done", page_xml=result, derived=())
    return replace(record, status="failed", page_xml=None, cause=record.cause or
                   f"it has no PAGE file in {group}: a processor failed on it, or was not run on it")
