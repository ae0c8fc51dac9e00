"""What `-I` means for the pages that a run stored from scans, and for the pages that the group lacks."""
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from .ledger import PageRecord
from .mets import IMAGE_GROUP, PAGE_TYPE, MetsFile
from .plan import is_current, reset
from .storage import stamp


def start_from(group: str | None, planned: Sequence[PageRecord], known: Sequence[PageRecord],
               pages: dict[str, list[MetsFile]], folder: Path) -> tuple[list[PageRecord], set[str]]:
    """The records of a run, and the IDs of those that it must leave as they are.

    A stored scan starts from its PAGE file in `group`, and goes on doing so in later runs until another group is
    named. A finished page without a file in `group` keeps its result, since a correction is seldom of all pages.
    """
    documents = {page_id: {file.group: file.location for file in reversed(files) if file.mimetype == PAGE_TYPE}
                 for page_id, files in pages.items()}
    groups = [IMAGE_GROUP, *dict.fromkeys(name for names in documents.values() for name in names)]
    if group not in (None, *groups) and all(record.source for record in planned):
        raise ValueError(f"it has no PAGE files in a group {group}; -I can name one of these: {', '.join(groups)}")
    records = [_started(record, group, documents.get(record.page_id, {}), folder) if record.source else record
               for record in planned]
    if group in (None, IMAGE_GROUP):
        return records, set()
    present = {record.page_id for record in records}
    others = [record for record in known if record.page_id in pages and record.page_id not in present]
    lacking = [record for record in records if record.source and group not in documents.get(record.page_id, {})]
    resting = {record.page_id for record in (*others, *lacking) if is_current(folder, record, record.settings)}
    places = {page_id: place for place, page_id in enumerate(pages)}
    own = [record for record in records if not record.source] + [r for r in others if r.page_id in resting]
    return [*sorted(own, key=lambda record: places[record.page_id]), *(r for r in records if r.source)], resting


def _started(record: PageRecord, group: str | None, documents: dict[str, str], folder: Path) -> PageRecord:
    earlier = record.annotation if record.annotation in documents.values() and group != IMAGE_GROUP else None
    annotation = documents.get(group or "", earlier)
    state = stamp(folder / annotation) if annotation else ""
    if (annotation, state) == (record.annotation, record.annotation_stamp):
        return record
    return replace(reset(record), annotation=annotation, annotation_stamp=state)
