"""A workspace while a run works on it.

A crash at any moment is safe because of the order of writing. What people wrote is made safe first. Results that are
out of date leave the METS and the ledger before their files go. A new result is written file by file, then
enters the ledger, and only then the METS.
"""
import os
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from ...jobs.settings import Settings, save_settings
from ...workspace.current import is_edited
from ...workspace.edits import CORRECTIONS
from ...workspace.identity import Ask, match
from ...workspace.ledger import GROUP, LEDGER, REPORT, PageRecord, append_record, read_ledger, reset, write_ledger
from ...workspace.lock import lock
from ...workspace.mets import IMAGE_GROUP, TEXT_GROUP, Mets, MetsFile
from ...workspace.plan import NO_SCAN, Planner, Start, is_current
from ...workspace.results import keep_edited, remove_files, text_path
from ...workspace.spreads import split_spreads
from ...workspace.starts import check_group, start_from
from ...workspace.storage import stamp, sweep, write
from ...workspace.structure import Section
from ...workspace.survey import Survey
from .copies import claim, copy_workspace
from .targets import Target

if TYPE_CHECKING:
    from ...sources.remote.book import Book

_CHECKPOINT_SECONDS = 20
_CHECKPOINT_SHARE = 0.01


@dataclass(frozen=True)
class Wishes:
    """What decides which pages a run works on."""

    settings: Settings = field(default_factory=Settings)
    input_group: str | None = None
    overwrite: bool = False
    split: bool = False


@dataclass
class Fetched:
    """By page ID: what to call the pages that had to be downloaded, and why some could not be."""

    names: dict[str, str] = field(default_factory=dict)
    failures: dict[str, str] = field(default_factory=dict)


Fetch = Callable[[Mets, dict[str, Start]], Fetched]


class Workspace:
    """Locked against other runs until it is closed. `todo` are the pages that lack a current result.

    `book` is what was found at the target's address. `fetch` gets the files that are not on this machine, and
    `unreadable` has the cause for each page ID whose files cannot be had. `faults` are those of inputs, by name.
    """

    def __init__(self, target: Target, wishes: Wishes, ask: Ask, book: "Book | None" = None,
                 fetch: Fetch | None = None) -> None:
        self.folder = target.mets.parent
        self._mets, self._wishes, self._ask = target.mets, wishes, ask
        self._survey = Survey(self.folder, ask)
        self.notes = self._survey.notes
        self.faults: dict[str, str] = {}
        self.outline: Sequence[Section] | None = None
        self._appended = False
        self.origin_stamp = stamp(target.origin) if target.origin else ""
        with ExitStack() as held:
            held.enter_context(lock(self.folder))
            known = self._survey.take_in_edits(read_ledger(self.folder))
            if target.origin:
                self.notes += copy_workspace(target.origin, target.mets)
            if book:
                claim(target.mets, book.address)
                self.notes += book.write(target.mets)
            self._open(target, known, fetch)
            self._lock = held.pop_all()

    def _open(self, target: Target, known: Sequence[PageRecord], fetch: Fetch | None) -> None:
        mets = Mets(self._mets)
        if mets.has_results and not (self._wishes.overwrite or (self.folder / LEDGER).exists()):
            raise ValueError(f"its file group {GROUP} was not made by arabline run; --overwrite replaces it")
        mets.list_corrections({record.page_id: record.correction for record in known if record.correction})
        starts, fetched = Planner(self.folder, known, mets.pages()).starts(self._wishes.input_group), Fetched()
        if fetch and any(file and is_absent(self.folder, file)
                         for start in starts.values() for file in (start.scan, start.annotation)):
            fetched = fetch(mets, starts)
            mets = Mets(self._mets)
        self.unreadable = fetched.failures
        pages = mets.pages()
        records = self._plan(target, known, pages, fetched)
        self._choose_work(records, pages, starts)
        self._commit(mets, known, pages)
        for record in self._survey.take_back(list(self.records.values())):
            self.enter(record)
        causes = {str(scan.source): scan.cause for scan in target.scans if scan.cause}
        self.unreadable |= {record.page_id: causes[record.source] for record in self.records.values()
                            if record.source in causes and not record.image}
        self.todo = [record for record in self.records.values() if record.status == "pending"]
        self.given_labels = mets.given_labels()

    def _plan(self, target: Target, known: Sequence[PageRecord], pages: dict[str, list[MetsFile]],
              fetched: Fetched) -> list[PageRecord]:
        """All pages in order, each with the correction that belongs to the scan that it has now."""
        group, planner = self._wishes.input_group, Planner(self.folder, known, pages)
        matches = match(self.folder, known, target.scans, self._ask)
        records = [*planner.own_pages(group, fetched.names), *planner.scan_pages(target.scans, matches)]
        if not records:
            raise ValueError("it has no pages")
        check_group(group, records, pages)
        self.faults = {scan.name: f"{cause}; its page stays as it was" for scan, cause in matches.unreadable.items()}
        rescans = {matches.pages[scan].page_id: (scan, affine) for scan, affine in matches.rescans.items()}
        records = [self._survey.rescanned(record, *rescans[record.page_id]) if record.page_id in rescans else record
                   for record in records]
        present = {record.page_id for record in records}
        for record in known:
            if record.page_id not in present:
                self._survey.set_aside(record)
        self._survey.check_own_scans(records)
        records, notes = start_from(group, records, pages, self.folder)
        self.notes += [*planner.remarks(group), *notes]
        if self._wishes.split:
            records, notes = split_spreads(self.folder, records, self._ask)
            self.notes += notes
        return records

    def _choose_work(self, records: Sequence[PageRecord], pages: dict[str, list[MetsFile]],
                     starts: dict[str, Start]) -> None:
        """A finished page without a file in the group of `-I` keeps its result, unless it lacks the text asked for."""
        group, settings = self._wishes.input_group, self._wishes.settings
        self.records: dict[str, PageRecord] = {}
        resting, left_out = 0, []
        for order, record in enumerate(records):
            if record.source:
                lacking = group not in (None, IMAGE_GROUP, *(file.group for file in pages.get(record.page_id, ())))
            else:
                lacking = record.page_id not in starts
            if lacking and (record.text or not settings.ocr) and is_current(self.folder, record):
                resting += 1
            elif record.cause == NO_SCAN and not (record.correction and record.image):
                left_out.append(record.page_id)
            elif self._wishes.overwrite or not (settings.accepts(record.settings) and is_current(self.folder, record)):
                record = reset(record)
            self.records[record.page_id] = replace(record, order=order)
        place = group or "the group of its scans"
        if resting:
            self.notes.append(f"{resting} of its pages have no file in {place}, and keep their results")
        if left_out:
            self.notes.append(f"leaving out {len(left_out)} of its pages, such as {left_out[0]}, "
                              f"for lack of a file in {place}")

    def _commit(self, mets: Mets, known: Sequence[PageRecord], pages: dict[str, list[MetsFile]]) -> None:
        """Put the plan on the disk, and clear the way for new results."""
        gone = [record for record in known if record.page_id not in self.records]
        outdated = [record for record in known if record.status == "done"
                    and self.records.get(record.page_id, reset(record)).status != "done"]
        if outdated:
            self.notes.append(f"{len(outdated)} of the earlier results are out of date and will be replaced")
            (self.folder / REPORT).unlink(missing_ok=True)
        for record in outdated:
            self.notes += keep_edited(self.folder, record, record.page_xml, record.text)
        texts = self._lift_texts()
        mets.remove_pages(record.page_id for record in gone)
        self.save(mets)
        remove_files(self.folder, [*texts, *(record.text for record in outdated)])
        write_ledger(self.folder, self.records.values())
        remove_files(self.folder, (path for record in outdated for path in record.results()))
        for path, content in texts.items():
            write(self.folder / path, content)
        self._remove_scans(known, pages)
        save_settings(self.folder, self._wishes.settings)
        for name in ("", IMAGE_GROUP, GROUP, TEXT_GROUP, CORRECTIONS):
            sweep(self.folder / name)

    def _lift_texts(self) -> dict[str, bytes]:
        """Take the text files of renamed pages off the disk, and return them by their new paths.

        Pages may swap names. After a kill, a file that is missing is made again; one under another page's name would
        pass for a correction of that page.
        """
        texts = {}
        for record in list(self.records.values()):
            if record.text and record.text != text_path(record):
                self.notes += keep_edited(self.folder, record, record.text)
                if (self.folder / record.text).exists():
                    texts[text_path(record)] = (self.folder / record.text).read_bytes()
                    (self.folder / record.text).unlink()
                    self.records[record.page_id] = replace(record, text=text_path(record))
                else:
                    self.records[record.page_id] = reset(record)
            elif is_edited(self.folder, record, record.text):
                self.notes.append(f"warning: {self.folder / str(record.text)} was edited, but is not used: it must be "
                                  "UTF-8 and keep one row for each line of text")
        return texts

    def _remove_scans(self, known: Sequence[PageRecord], pages: dict[str, list[MetsFile]]) -> None:
        """Those that were replaced, unless another tool's PAGE files may refer to them."""
        wanted = {path for record in self.records.values() for path in (record.image, record.spread)}
        for record in known:
            files = pages.get(record.page_id, ())
            if record.source and all(file.location in (record.image, record.correction) for file in files):
                for path in {record.image, record.spread} - wanted - {None}:
                    if Path(str(path)).parts[:-1] == (IMAGE_GROUP,):
                        (self.folder / str(path)).unlink(missing_ok=True)

    def save(self, mets: Mets | None = None) -> None:
        """Bring the METS up to date."""
        start = time.monotonic()
        mets = mets or Mets(self._mets)
        mets.outline = self.outline
        mets.save(list(self.records.values()))
        self._unsaved = False
        # Saving takes longer as the METS grows; spacing it out in proportion keeps the cost of a page constant.
        self._due = start + max(_CHECKPOINT_SECONDS, (time.monotonic() - start) / _CHECKPOINT_SHARE)

    def enter(self, record: PageRecord) -> None:
        """Note a page's new state."""
        append_record(self.folder, record)
        self.records[record.page_id] = record
        self._unsaved = self._appended = True
        if time.monotonic() > self._due:
            self.save()

    def close(self) -> None:
        """Bring the METS up to date and give the workspace free."""
        with self._lock:
            if self._unsaved:
                self.save()
            if self._appended:
                write_ledger(self.folder, self.records.values())


def is_absent(folder: Path, file: MetsFile) -> bool:
    """Whether a file of the METS is not on this machine."""
    return not os.path.isfile(folder / file.location)
