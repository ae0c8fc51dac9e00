"""Make corrected files the current versions of their pages."""
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from lxml import etree

from ...errors import InputError
from ...jobs.progress import counted
from ...page.elements import text_regions
from ...page.kinds import unknown_types
from ...page.pagexml import record_of
from ...workspace.current import with_edits
from ...workspace.editing import save_mets
from ...workspace.edits import Edit, read_edits, write_edits
from ...workspace.ledger import GROUP, PageRecord, document_path
from ...workspace.listing import bare_record, ledger_of, list_pages
from ...workspace.locate import image_size, require
from ...workspace.lock import lock
from ...workspace.mets import IMAGE_GROUP, PAGE_TYPE, TEXT_GROUP, Mets, MetsFile
from ...workspace.saving import Correction
from ...workspace.storage import checksum
from ...workspace.survey import Survey
from .convert import convert
from .files import opened
from .pairs import paired

_GROUP_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_.-]*")


@dataclass
class Tally:
    """How many pages were stored, why each other file was not, and remarks."""

    stored: int = 0
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def store(mets: Path, place: Path, group: str, overwrite: bool) -> Tally:
    """ValueError means that nothing was stored."""
    if not _GROUP_NAME.fullmatch(group):
        raise ValueError(f"{group!r} cannot name a file group: use Latin letters, digits, - and _, and a letter first")
    if group in (GROUP, TEXT_GROUP, IMAGE_GROUP):
        raise ValueError(f"arabline run writes the group {group}: choose another for -O")
    folder, survey = mets.parent, Survey(mets.parent)
    with lock(folder), opened(place) as files:
        ledger, pages = survey.take_in_edits(ledger_of(mets)), Mets(mets, results=True).pages()
        pairs, faults = paired(folder, files, _records(mets, ledger, pages))
        if not pairs and not faults:
            raise ValueError(f"{place} holds no PAGE or ALTO file")
        job = _Import(folder, group, overwrite, Tally(0, faults, survey.notes))
        try:
            for name, record in pairs.items():
                job.add(files[name](), name, record, pages.get(record.page_id, []))
        finally:
            job.end()
        if job.tally.stored:
            save_mets(mets)
    return job.tally


def _records(mets: Path, ledger: Sequence[PageRecord], pages: dict[str, list[MetsFile]]) -> list[PageRecord]:
    """All pages. After a kill, the ledger has some that the METS still lacks."""
    known = {record.page_id: record for record in ledger if record.image or record.page_id in pages}
    if not ledger and any(file.mimetype == PAGE_TYPE for files in pages.values() for file in files):
        known = {record.page_id: record for record in list_pages(mets, None)[1]}
    others = (bare_record(page_id, files) for page_id, files in pages.items() if page_id not in known)
    return [*known.values(), *with_edits(mets.parent, others)]


class _Import:
    def __init__(self, folder: Path, group: str, overwrite: bool, tally: Tally) -> None:
        self._folder, self._group, self._overwrite, self.tally = folder, group, overwrite, tally
        self._edits = read_edits(folder)
        self._stale = 0
        self._unknown: dict[str, str] = {}  # types, each with the first file that has it

    def add(self, root: etree._Element, name: str, record: PageRecord, listed: Sequence[MetsFile]) -> None:
        try:
            self._store(root, name, record, listed)
            self.tally.stored += 1
        except InputError as error:
            self.tally.faults.append(str(error))

    def _store(self, root: etree._Element, name: str, record: PageRecord, listed: Sequence[MetsFile]) -> None:
        folder, group = self._folder, self._group
        path, earlier = document_path(group, record.page_id), self._edits.get(record.page_id, Edit())
        given = checksum(etree.tostring(root))
        if (record.correction, earlier.imported) == (path, given) and not self._overwrite:
            return
        image = require(folder, record.image or "")
        if (size := image_size(folder / image)) is None:
            raise InputError(f"{name}: the scan of its page {record.name} is missing or cannot be read")
        pcgts = convert(root, name, image, size)
        documents = [file for file in listed if file.mimetype == PAGE_TYPE]
        # A page is settled if it has lines, or had a result from which they may have been removed.
        settled = (any(region.TextLine for region in text_regions(pcgts.Page))
                   or record.page_xml not in (None, path) or any(file.group != group for file in documents))
        correction = Correction(folder, record, pcgts, earlier, group, settled, checked=record.checked)
        others = dict.fromkeys([*(file.location for file in documents if file.group == group), path])
        present = [other for other in others if (folder / other).is_file()]
        if present and not (present == [path] and correction.is_stored()) and not self._overwrite:
            raise InputError(f"{name}: its page has {present[0]} already, with other content; --overwrite replaces it")
        if record.correction not in (None, path):
            self.tally.notes.append(f"{name} takes the place of {record.correction}, which stays where it is")
        self._edits[record.page_id] = replace(correction.store(), imported=given)
        self._stale += correction.stale
        for kind in unknown_types(record_of(pcgts)):
            self._unknown.setdefault(kind, name)

    def end(self) -> None:
        """Note all that was stored, also if the import stops half way."""
        if self.tally.stored:
            write_edits(self._folder, self._edits)
        self.tally.notes += [f"warning: {name}: the region type {kind} is unknown, and counts as body text"
                             for kind, name in self._unknown.items()]
        if self._stale:
            self.tally.notes.append(f"{counted(self._stale, 'line')} changed shape and lost the machine's text; "
                                    "`arabline run --ocr MODEL` reads such lines again")
