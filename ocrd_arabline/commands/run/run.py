"""A whole run: from the paths that a user names to finished workspaces.

This process only keeps the books. Whatever opens an image happens in a worker (`page.py`, `scans.py`).
"""
import os
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...errors import InputError
from ...jobs.pools import Pool
from ...jobs.progress import Progress, short
from ...jobs.workers import describe, is_disk_full
from ...sources.inputs import METS, SINGLE_PAGE, Inputs, is_url, printable
from ...workspace.ledger import PageRecord
from ...workspace.mets import Mets
from ...workspace.plan import ScanPage, Start, safe_name
from ...workspace.storage import checksum
from .settings import Settings
from .workspace import Fetched, Target, Workspace, is_copy_of

if TYPE_CHECKING:
    from ...sources.remote.book import Book

CHECK = f"{__package__}.page:check"
LIST_FRAMES = "ocrd_arabline.workspace.scans:list_frames"
PROCESS = f"{__package__}.page:process"


@dataclass(frozen=True)
class Options:
    """What a user asks for, besides the inputs. Without `output`, workspaces are worked on in place."""

    output: Path | None
    settings: Settings
    input_group: str | None = None
    overwrite: bool = False
    report: bool = True


def run(inputs: Inputs, options: Options, pool: Pool, progress: Progress) -> None:
    """Process every page that lacks a current result.

    Failures of single pages and workspaces go to `progress`. ValueError means that nothing was begun; OSError, such
    as a full disk, that the run stopped and can be resumed.
    """
    copies = [*_workspace_targets(inputs, options.output), *_book_targets(inputs, options.output)]
    settings = _check(options.settings, pool, warm=pool.width() if copies else len(inputs.scans))
    scans = [Target(options.output / METS, _list_pages(inputs, pool))] if options.output and inputs.scans else []
    _Run(replace(options, settings=settings), pool, progress).work([*scans, *copies])
    if options.report:
        _write_reports(pool, progress)


def _write_reports(pool: Pool, progress: Progress) -> None:
    from ..report import write_report

    for folder in progress.workspaces:
        try:
            progress.doubtful += write_report(folder, pool)["doubtful"]
            progress.reports += 1
        except (ValueError, OSError) as error:
            if is_disk_full(error):
                raise
            progress.fail(f"the report of {short(folder)}", describe(error))


def _workspace_targets(inputs: Inputs, output: Path | None) -> list[Target]:
    targets = []
    folders = [mets.parent for mets in inputs.workspaces]
    for mets, name in inputs.workspaces.items():
        if output is None or mets.resolve() == (output / METS).resolve():
            if mets.name != METS:
                raise ValueError(f"{mets} is not named {METS}, so it cannot be worked on in place: give -o")
            if not inputs.scans:
                targets.append(Target(mets))
        elif len(folders) == 1 and not inputs.scans and not inputs.books:
            targets.append(Target(output / METS, origin=mets))
        else:
            targets.append(Target(output / (name if mets.name == METS else f"{name}-{mets.stem}") / METS, origin=mets))
    return targets


def _book_targets(inputs: Inputs, output: Path | None) -> list[Target]:
    """A book that is not the only input gets a folder named after its address."""
    if output is None:
        return []
    if len(inputs.books) == 1 and not inputs.scans and not inputs.workspaces:
        return [Target(output / METS, address=inputs.books[0])]
    names = (address.partition("://")[2] if is_url(address) else Path(address).stem for address in inputs.books)
    return [Target(output / f"{safe_name(name)}-{checksum(os.fsencode(address))}" / METS, address=address)
            for name, address in zip(names, inputs.books, strict=True)]


def _check(settings: Settings, pool: Pool, warm: int) -> Settings:
    """Have the settings checked where the pages will run. Asking several workers starts them side by side."""
    calls = ((None, (settings,)) for _ in range(max(1, min(warm, pool.width()))))
    outcomes = [outcome for _, outcome in replace(pool, timeout=None).map(CHECK, calls)]
    for outcome in outcomes:
        if outcome.cause:
            raise ValueError(outcome.cause)
    return outcomes[0].value


def _list_pages(inputs: Inputs, pool: Pool) -> list[ScanPage]:
    calls = ((path, (path,)) for path in inputs.scans if path.suffix.lower() not in SINGLE_PAGE)
    counts = dict(pool.map(LIST_FRAMES, calls))
    scans = []
    for path, name in inputs.scans.items():
        if path not in counts:
            scans.append(ScanPage(path, name))
        else:
            scans += [ScanPage(path, name, frame, counts[path].cause) for frame in counts[path].value or [None]]
    return scans


class _Run:
    """Feeds the pages of all workspaces through one pool. Only those with pages under way are open."""

    def __init__(self, options: Options, pool: Pool, progress: Progress) -> None:
        self._options, self._pool, self._progress = options, pool, progress
        self._open: dict[Workspace, int] = {}  # with the number of pages still to come
        self._labels: dict[Workspace, str] = {}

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
            todo = workspace.todo if workspace else []
            known += len(todo)
            self._progress.expected = known * len(targets) // number
            self._progress.draw()
            if workspace is None:
                continue
            unreadable = {str(scan.source): scan.cause for scan in target.scans if scan.cause}
            for record in todo:
                if record.source in unreadable and not record.image:
                    self._enter(workspace, replace(record, status="failed", cause=unreadable[record.source]))
                elif record.page_id in workspace.unreadable:
                    self._enter(workspace, replace(record, status="failed", cause=workspace.unreadable[record.page_id]))
                else:
                    yield (workspace, record), (workspace.folder, record, self._options.settings)
            if not todo:
                self._end(workspace)

    def _begin(self, target: Target, labelled: bool) -> Workspace | None:
        options, progress = self._options, self._progress
        label = short((target.origin or target.mets).parent)
        try:
            group = None if target.scans and labelled else options.input_group  # then -I is meant for the workspaces
            workspace = Workspace(target, options.settings.fingerprint, group, options.overwrite,
                                  self._read_book(target), self._download)
        except (ValueError, OSError) as error:
            if is_disk_full(error):
                raise
            progress.fail(f"workspace {label}", describe(error))
            return None
        self._open[workspace] = len(workspace.todo)
        self._labels[workspace] = f"{label}/" if labelled and not target.scans else ""
        for note in map(printable, workspace.notes):
            progress.say(f"{short(workspace.folder)}: {note}")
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
        del self._open[workspace], self._labels[workspace]
        workspace.close()
        self._progress.workspaces.append(workspace.folder)
