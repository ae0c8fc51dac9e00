"""What a worker does for the pass over a book, and to find its spreads.

Sketches and changes pass through the run's own process as bytes, which spares it the import of their classes.
"""
import pickle
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from ocrd_models.ocrd_page import to_xml

from .. import book
from ..imaging.images import read_image
from ..page.merge import merge
from ..page.pagexml import read_document, record_of
from ..page.read import read_page
from ..workspace import scans
from ..workspace.current import is_edited
from ..workspace.ledger import PageRecord
from ..workspace.storage import checksum
from ..workspace.structure import Section
from .page import judged, text_of


def sketch_of(folder: Path, record: PageRecord) -> bytes:
    """The little that the book needs of a page's current version."""
    is_persons = bool(record.correction) or is_edited(folder, record, record.page_xml)
    return pickle.dumps(book.sketch(read_page(folder / str(record.page_xml)), fixed=is_persons))


def work_out(page_ids: Sequence[str], sketches: Sequence[bytes | None], given: Sequence[str | None],
             first_numbers: Mapping[int, str], right_to_left: bool) -> tuple[
        list[str | None], list[tuple[str, ...]], dict[str, bytes], list[Section]]:
    """Each page's label and doubts, the changes by page ID, and the sections."""
    found = book.work_out([pickle.loads(sketch) if sketch else None for sketch in sketches], given, first_numbers,
                          right_to_left)
    changes = {page_id: pickle.dumps(change) for page_id, change in zip(page_ids, found.changes, strict=True) if change}
    sections = [Section(part.title, part.level, page_ids[part.first], page_ids[part.last]) for part in found.outline]
    return found.labels, found.doubts, changes, sections


def changed(folder: Path, record: PageRecord, changes: bytes) -> tuple[PageRecord, dict[str, bytes]]:
    """A page's record with the book's changes, and the new content of its files. Nothing is written."""
    pcgts = read_document(folder / str(record.page_xml))
    before = record_of(pcgts)
    page = merge(pcgts, book.apply(before, pickle.loads(changes)), before)
    files = {str(record.page_xml): to_xml(pcgts).encode()}
    record = replace(record, checksum=checksum(files[str(record.page_xml)]))
    if record.text and text_of(page) != text_of(before) and not is_edited(folder, record, record.text):
        files[record.text] = text_of(page)
        record = replace(record, text_checksum=checksum(text_of(page)))
    return judged(record, page), files


def find_fold(folder: Path, record: PageRecord) -> tuple[int, ...]:
    """Where a scan is to be split; empty if it is a single page."""
    from ..book.spread import fold_of

    if record.image and (folder / record.image).is_file():
        scan = read_image(folder / record.image)
    else:
        with TemporaryDirectory() as spare:
            scan = scans.store(Path(str(record.source)), record.frame, Path(spare), "scan")[1]
    fold = fold_of(scan)
    return () if fold is None else tuple(int(value) for value in fold.ravel())
