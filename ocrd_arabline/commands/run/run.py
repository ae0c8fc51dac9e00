"""A whole run: from the paths that a user names to finished workspaces.

This process only keeps the books. Whatever opens an image happens in a worker (`page.py`, `scans.py`).
"""
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...errors import InputError
from ...jobs.pools import Pool
from ...jobs.progress import Progress, short
from ...jobs.settings import Settings
from ...jobs.workers import describe, is_disk_full
from ...sources.inputs import printable
from ...workspace.collection import books_in
from ...workspace.ledger import REPORT, PageRecord
from ...workspace.mets import Mets
from ...workspace.plan import Start
from .book import finish_book, note_first_numbers
from .copies import is_copy_of
from .targets import Target, looks_like_several, remove_unpacked, with_scans
from .workspace import Fetched, Wishes, Workspace

if TYPE_CHECKING:
    from ...sources.remote.book import Book

CHECK = "ocrd_arabline.jobs.page:check"
PROCESS = "ocrd_arabline.jobs.page:process"


@dataclass(frozen=True)
class Options:
    """What a user asks for, besides the inputs. `collection` is the folder of a library's workspaces."""

    settings: Settings
    input_group: str | None = None
    overwrite: bool = False
    report: bool = True
    collection: Path | None = None
    split: bool = False
    first_numbers: Mapping[str, str] = field(default_factory=dict)
    """By the name of a scan."""


def run(targets: Sequence[Target], options: Options, pool: Pool, progress: Progress) -> None:
    """Process every page that lacks a current result.

    Failures of single pages and workspaces go to `progress`. OSError, such as a full disk, means that the run stopped
    and can be resumed.
    """
    _Run(options, pool, progress).work(targets)
    if options.report:
        _write_reports(options.collection, pool, progress)


def checked(settings: Settings, pool: Pool, warm: int) -> Settings:
    """Have the settings checked where the pages will run. Asking several workers starts them side by side."""
    calls = ((None, (settings,)) for _ in range(max(1, min(warm, pool.width()))))
    outcomes = [outcome for _, outcome in replace(pool, timeout=None).map(CHECK, calls)]
    for outcome in outcomes:
        if outcome.cause:
            raise ValueError(outcome.cause)
    return outcomes[0].value


def _write_reports(collection: Path | None, pool: Pool, progress: Progress) -> None:
    from ...report import write_overview, write_report

    for folder in progress.workspaces:
        try:
            progress.doubtful += write_report(folder, pool)["doubtful"]
            progress.reports += 1
        except (ValueError, OSError) as error:
            if is_disk_full(error):
                raise
            progress.fail(f"the report of {short(folder)}", describe(error))
    if collection:
        write_overview(collection, books_in(collection))
        progress.overview = collection / REPORT


class _Run:
    """Feeds the pages of all workspaces through one pool. Only those with pages under way are open."""

    def __init__(self, options: Options, pool: Pool, progress: Progress) -> None:
        self._options, self._pool, self._progress = options, pool, progress
        self._open: dict[Workspace, int] = {}  # with the number of pages still to come
        self._labels: dict[Workspace, str] = {}
        self._unknown_scans = set(options.first_numbers)

    def work(self, targets: Sequence[Target]) -> None:
        try:
            for (workspace, record), outcome in self._pool.map(PROCESS, self._calls(targets)):
                self._enter(workspace, outcome.value or replace(record, status="failed", cause=outcome.cause,
                                                                seconds=outcome.seconds))
        finally:
            for workspace in self._open:
                with suppress(OSError):  # the ledger has the results, and the METS on disk is whole
                    workspace.close()

    def _calls(self, targets: Sequence[Target]) -> Iterator[tuple[tuple[Workspace, PageRecord], tuple[Any, ...]]]:
        known = 0
        for number, target in enumerate(targets, 1):
            workspace = self._begin(target, labelled=len(targets) > 1)
            for scan in sorted(self._unknown_scans) if number == len(targets) else ():
                self._progress.fail(f"--first-number {scan}", "no page has this name")
            todo = workspace.todo if workspace else []
            known += len(todo)
            self._progress.expected = known * len(targets) // number
            self._progress.draw()
            if workspace is None:
                continue
            for record in todo:
                if record.page_id in workspace.unreadable:
                    self._enter(workspace, replace(record, status="failed", cause=workspace.unreadable[record.page_id]))
                else:
                    yield (workspace, record), (workspace.folder, record, self._options.settings)
            if not todo:
                self._end(workspace)

    def _begin(self, target: Target, labelled: bool) -> Workspace | None:
        options, progress = self._options, self._progress
        label = short((target.origin or target.mets).parent)
        try:
            target, remarks = with_scans(target, self._pool)
            for remark in remarks:
                progress.say(f"warning: {remark}")
            if not options.collection and (sign := looks_like_several(target)):
                progress.say(f"The input has {sign}, and all go into one book. If these are several, add --books.")
            group = None if target.scans and labelled else options.input_group  # then -I is meant for the workspaces
            wishes = Wishes(options.settings, group, options.overwrite, options.split)
            workspace = Workspace(target, wishes, self._pool.map, self._read_book(target), self._download)
        except (ValueError, OSError) as error:
            if is_disk_full(error):
                raise
            progress.fail(f"workspace {label}", describe(error))
            return None
        self._open[workspace] = len(workspace.todo)
        self._labels[workspace] = f"{label}/" if options.collection or labelled and not target.scans else ""
        self._unknown_scans -= note_first_numbers(workspace, options.first_numbers)
        for note in map(printable, workspace.notes):
            progress.say(f"{short(workspace.folder)}: {note}")
        for name, cause in workspace.faults.items():
            progress.fail(self._labels[workspace] + name, cause)
        for record in workspace.records.values():
            if record.status == "done":
                progress.kept += 1
                self._count(record)
        return workspace

    def _read_book(self, target: Target) -> "Book | None":
        """A book that is out of reach does not hold up work on what an earlier run has stored."""
        if target.address is None:
            return None
        from ...sources.remote.book import read_book
        from ...sources.remote.client import Client

        with closing(Client(self._pool.timeout)) as client:
            try:
                return read_book(target.address, client)
            except InputError as error:
                if not is_copy_of(target.mets, target.address):
                    raise
                self._progress.say(printable(f"warning: {error}; going on with the pages that are known"))
                return None

    def _download(self, mets: Mets, starts: dict[str, Start]) -> Fetched:
        from .download import download  # most runs need no HTTP library, and start sooner without

        return download(mets, starts, self._pool, self._progress)

    def _enter(self, workspace: Workspace, record: PageRecord) -> None:
        if record.status == "failed":
            record = replace(record, state="failed", reasons=(record.cause,))
        workspace.enter(record)
        if record.status == "done":
            self._count(record)
        else:
            self._progress.fail(self._labels[workspace] + record.name, record.cause)
        self._progress.attempted += 1
        self._progress.draw()
        self._open[workspace] -= 1
        if not self._open[workspace]:
            self._end(workspace)

    def _count(self, record: PageRecord) -> None:
        self._progress.done += 1
        self._progress.lines += record.lines
        self._progress.blank += not record.lines

    def _end(self, workspace: Workspace) -> None:
        for cause in finish_book(workspace, self._pool, self._options.settings.right_to_left):
            self._progress.fail(f"the book as a whole in {short(workspace.folder)}", cause)
        del self._open[workspace], self._labels[workspace]
        remove_unpacked(workspace.folder)
        workspace.close()
        self._progress.workspaces.append(workspace.folder)
