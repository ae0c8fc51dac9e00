"""A workspace while a run works on it.

A crash at any moment is safe because of the order of writing. Results that are out of date leave the METS before
their files are touched. A new result is written file by file, then enters the ledger, and only then the METS.
"""
import os
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from ...workspace.corrections import start_from
from ...workspace.ledger import GROUP, LEDGER, REPORT, PageRecord, append_record, read_ledger, write_ledger
from ...workspace.lock import lock
from ...workspace.mets import IMAGE_GROUP, TEXT_GROUP, Mets, MetsFile
from ...workspace.plan import Planner, ScanPage, Start, edited_files, is_current, reset
from ...workspace.storage import PARTIAL, checksum, copy, write

if TYPE_CHECKING:
    from ...sources.remote.book import Book

_ORIGIN = ".arabline-origin"
_CHECKPOINT_SECONDS = 20
_CHECKPOINT_SHARE = 0.01


@dataclass(frozen=True)
class Target:
    """A workspace to make or to work on: its METS, the scans to add, and the METS or book that it is a copy of."""

    mets: Path
    scans: Sequence[ScanPage] = ()
    origin: Path | None = None
    address: str | None = None
    """Of a IIIF manifest, or of a METS on the web."""


@dataclass
class Fetched:
    """By page ID: what to call the pages that had to be downloaded, and why some could not be."""

    names: dict[str, str] = field(default_factory=dict)
    failures: dict[str, str] = field(default_factory=dict)


Fetch = Callable[[Mets, dict[str, Start]], Fetched]


class Workspace:
    """Locked against other runs until it is closed. `todo` are the pages that lack a result with `settings`.

    `book` is what was found at the target's address. `fetch` gets the files that are not on this machine, and
    `unreadable` has the cause for each page ID whose files it could not get.
    """

    def __init__(self, target: Target, settings: str, input_group: str | None, overwrite: bool,
                 book: "Book | None" = None, fetch: Fetch | None = None) -> None:
        self.folder = target.mets.parent
        self._mets = target.mets
        self.notes: list[str] = []
        with ExitStack() as held:
            held.enter_context(lock(self.folder))
            if target.origin:
                _copy_workspace(target.origin, target.mets)
            if book:
                _claim(target.mets, book.address)
                self.notes += book.write(target.mets)
            self._open(target, settings, input_group, overwrite, fetch)
            self._lock = held.pop_all()

    def _open(self, target: Target, settings: str, input_group: str | None, overwrite: bool,
              fetch: Fetch | None) -> None:
        mets, known = Mets(self._mets), read_ledger(self.folder)
        if mets.has_results and not (overwrite or (self.folder / LEDGER).exists()):
            raise ValueError(f"its file group {GROUP} was not made by arabline run; --overwrite replaces it")
        planner = Planner(self.folder, known, mets.pages())
        starts, fetched = planner.starts(input_group), Fetched()
        if fetch and any(file and is_absent(self.folder, file)
                         for start in starts.values() for file in (start.scan, start.annotation)):
            fetched = fetch(mets, starts)
            mets = Mets(self._mets)
            planner = Planner(self.folder, known, mets.pages())
        self.unreadable = fetched.failures
        records = [*planner.own_pages(input_group, fetched.names), *planner.scan_pages(target.scans)]
        if not records:
            raise ValueError("it has no pages")
        records, resting = start_from(input_group, records, known, mets.pages(), self.folder)
        if resting:
            self.notes.append(f"{len(resting)} of its pages have no file in {input_group}, and keep their results")
        if left_out := [page_id for page_id in planner.left_out if page_id not in resting]:
            self.notes.append(f"leaving out {len(left_out)} of its pages, such as {left_out[0]}, "
                              f"for lack of a file in {input_group or 'the group of its scans'}")
        self.records = {record.page_id: replace(
            record if record.page_id in resting or (not overwrite and is_current(self.folder, record, settings))
            else reset(record), order=order)
            for order, record in enumerate(records)}
        self.todo = [record for record in self.records.values() if record.status != "done"]
        self._save(mets, [replace(reset(record), image=None) for record in known if record.page_id not in self.records])
        self._retire([record for record in known if record.status == "done"
                      and (record.page_id not in self.records or self.records[record.page_id].status != "done")])
        write_ledger(self.folder, self.records.values())
        self._sweep()

    def _retire(self, outdated: Sequence[PageRecord]) -> None:
        """Clear the way for new results, keeping aside the files that somebody has corrected."""
        if outdated:
            self.notes.append(f"{len(outdated)} of the earlier results are out of date and will be replaced")
            (self.folder / REPORT).unlink(missing_ok=True)
        for record in outdated:
            for path in edited_files(self.folder, record):
                kept = path.rename(f"{path}.{checksum(path.read_bytes())}.bak")
                self.notes.append(f"a result of {record.name} had been changed and is kept as {kept}")
            for name in filter(None, [*record.results(), record.text]):
                if Path(name).parent.name in (GROUP, TEXT_GROUP) and len(Path(name).parts) == 2:
                    (self.folder / name).unlink(missing_ok=True)

    def _sweep(self) -> None:
        """Remove the half-written files of a run that was killed."""
        for folder in (self.folder / name for name in ("", IMAGE_GROUP, GROUP, TEXT_GROUP)):
            if folder.is_dir():
                with os.scandir(folder) as entries:
                    for entry in entries:
                        if entry.name.endswith(PARTIAL):
                            os.unlink(entry)

    def _save(self, mets: Mets | None = None, dropped: Sequence[PageRecord] = ()) -> None:
        start = time.monotonic()
        (mets or Mets(self._mets)).save([*self.records.values(), *dropped])
        self._unsaved = False
        # Saving takes longer as the METS grows; spacing it out in proportion keeps the cost of a page constant.
        self._due = start + max(_CHECKPOINT_SECONDS, (time.monotonic() - start) / _CHECKPOINT_SHARE)

    def enter(self, record: PageRecord) -> None:
        """Note a page as done or failed."""
        append_record(self.folder, record)
        self.records[record.page_id] = record
        self._unsaved = True
        if time.monotonic() > self._due:
            self._save()

    def close(self) -> None:
        """Bring the METS up to date and give the workspace free."""
        with self._lock:
            if self._unsaved:
                self._save()
                write_ledger(self.folder, self.records.values())


def is_absent(folder: Path, file: MetsFile) -> bool:
    """Whether a file of the METS is not on this machine."""
    return not os.path.isfile(folder / file.location)


def is_copy_of(mets: Path, address: str) -> bool:
    """Whether an earlier run made this workspace from that book or METS."""
    marker = mets.with_name(_ORIGIN)
    return mets.exists() and marker.exists() and marker.read_bytes() == os.fsencode(address)


def _claim(mets: Path, origin: str) -> None:
    """Note what a new workspace is a copy of, and refuse one that is a copy of something else."""
    if not mets.exists():
        write(mets.with_name(_ORIGIN), os.fsencode(origin))
    elif not is_copy_of(mets, origin):
        raise ValueError(f"{mets.parent} already holds another workspace")


def _copy_workspace(origin: Path, mets: Path) -> None:
    """Copy a METS and the files that it lists inside its folder; on later runs, those that are newer."""
    original = Mets(origin)
    _claim(mets, str(origin.resolve()))
    original.move_to(mets)
    for path in (Path(file.location) for file in original.files().values()):
        if not path.is_absolute() and ".." not in path.parts and _is_newer(origin.parent / path, mets.parent / path):
            copy(origin.parent / path, mets.parent / path)
    if _is_newer(origin, mets):
        original.save([])


def _is_newer(source: Path, path: Path) -> bool:
    return os.path.isfile(source) and (not path.exists() or source.stat().st_mtime > path.stat().st_mtime)
