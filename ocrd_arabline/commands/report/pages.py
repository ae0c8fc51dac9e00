"""Which pages a report is about: those of a run's ledger, or those of any file group of PAGE files."""
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

from ...workspace.inputs import METS
from ...workspace.ledger import GROUP, PageRecord, read_ledger
from ...workspace.mets import IMAGE_GROUP, PAGE_TYPE, Mets, MetsFile


def list_pages(mets: Path, group: str | None) -> tuple[str, list[PageRecord]]:
    """The file group, chosen here if none is given, and the pages in order. ValueError says why there are none."""
    if not mets.is_file():
        raise ValueError(f"{mets.parent} is not a workspace: it has no {mets.name}")
    ledger = read_ledger(mets.parent) if mets.name == METS else []
    if ledger and group in (None, GROUP):
        return GROUP, ledger
    document = Mets(mets, results=True)
    groups = list(dict.fromkeys(file.group for file in document.files().values() if file.mimetype == PAGE_TYPE))
    if not groups:
        raise ValueError(f"{mets} lists no PAGE files; `arabline run` or the processors make them")
    group = group or (GROUP if GROUP in groups else groups[-1])
    if group not in groups:
        raise ValueError(f"{mets} has no PAGE files in {group}; -I can name one of these: {', '.join(groups)}")
    known = {record.page_id: record for record in ledger}
    pages = [_page(page_id, files, group, known.pop(page_id, None)) for page_id, files in document.pages().items()]
    return group, pages + [record for record in known.values() if record.status == "failed"]


def _page(page_id: str, files: Sequence[MetsFile], group: str, known: PageRecord | None) -> PageRecord:
    images = [file for file in files if file.mimetype.startswith("image/")]
    derived = {file.group for file in files if file.mimetype == PAGE_TYPE}
    images.sort(key=lambda file: (file.group != IMAGE_GROUP, file.group in derived, "://" in file.location))
    image = images[0].location if images else None
    result = next((file.location for file in files if (file.group, file.mimetype) == (group, PAGE_TYPE)), None)
    record = known or PageRecord(page_id, PurePosixPath(image or page_id).name, page_id, image=image)
    if result:
        return replace(record, status="done", page_xml=result)
    return replace(record, status="failed", page_xml=None, cause=record.cause or
                   f"it has no PAGE file in {group}: a processor failed on it, or was not run on it")
