"""Before its pages are processed, a workspace gets the files that its METS lists only by URL.

They are fetched by this process, so a library sees the same few connections however many workers there are.
"""
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from multiprocessing.pool import ThreadPool
from pathlib import Path

from lxml import etree

from ...jobs.pools import Pool
from ...jobs.progress import Progress, counted
from ...jobs.workers import describe, is_disk_full
from ...sources.inputs import printable
from ...sources.remote import document
from ...sources.remote.client import CONNECTIONS, Client, downloads_allowed
from ...sources.remote.files import (
    MIME_TYPES,
    Download,
    check_scan,
    download_of,
    drop_receipt,
    fetch_page,
    fetch_scan,
)
from ...sources.storage import PARTIAL
from ...workspace.mets import Mets, MetsFile
from ...workspace.plan import Start
from .workspace import Fetched, is_absent

_CHECK = f"{check_scan.__module__}:{check_scan.__name__}"
_FAR_SMALLER = 0.45
"""Of the announced side. Not a half, since IIIF advises canvases of twice the size for small images."""
_Files = dict[str, etree._Element]
"""A file of the METS for each page ID."""


def download(mets: Mets, starts: dict[str, Start], pool: Pool, progress: Progress) -> Fetched:
    """Fetch what the pages start from, and list it in the METS file. `mets` is out of date if there are any names."""
    folder, fetched = mets.path.parent, Fetched()
    if not downloads_allowed():
        return fetched
    root = document.parse(mets.path.read_bytes(), mets.path)
    divs = {div.get("ID"): div for div in root.iter(f"{document.M}div")}
    elements, listed = {file.get("ID"): file for file in root.iter(f"{document.M}file")}, mets.files()

    def remote(files: Iterable[tuple[str, MetsFile | None]]) -> _Files:
        found = {page_id: next(elements[key] for pointer in divs[page_id].iter()
                               if listed.get(key := pointer.get("FILEID")) == file)
                 for page_id, file in files if file and is_absent(folder, file)}
        return {page_id: file for page_id, file in found.items() if document.url_of(file) or not len(file)}

    scans = remote((page_id, start.scan) for page_id, start in starts.items())
    pages = remote((page_id, start.annotation) for page_id, start in starts.items())
    for page_id in scans | pages:
        label = divs[page_id].get("ORDERLABEL", "").strip(" -")
        fetched.names[page_id] = printable(f"{page_id} ({label})" if label else page_id)
    if not fetched.names:
        return fetched
    progress.say(f"Downloading {counted(len(scans) + len(pages), 'file')}")
    with closing(Client(pool.timeout)) as client, ThreadPool(CONNECTIONS) as threads:
        job = _Job(folder, threads, Progress(expected=len(scans) + len(pages)), fetched)
        images = {page_id: start.scan.location for page_id, start in starts.items() if start.scan}
        arrivals = job.fetch(scans, lambda _, wanted: fetch_scan(wanted, folder, client))
        images |= job.enter(scans, job.checked(arrivals, pool))
        pages = {page_id: file for page_id, file in pages.items() if page_id not in fetched.failures}
        arrivals = job.fetch(pages, lambda page_id, wanted: fetch_page(wanted, folder, client, images.get(page_id, "")))
        job.enter(pages, arrivals)
    document.save(root, mets.path)
    for arrived in job.entered:
        drop_receipt(arrived, folder)
    if job.reduced:
        progress.say(f"warning: the server refused the full size of {counted(len(job.reduced), 'scan')}, such as "
                     f"{fetched.names[job.reduced[0]]}; the next best that it lists was taken")
    if job.small:
        page_id, sizes = next(iter(job.small.items()))
        progress.say(f"warning: {counted(len(job.small), 'scan')} came far smaller than announced, such as "
                     f"{fetched.names[page_id]} with {sizes}; the library may show only previews")
    return fetched


@dataclass
class _Job:
    folder: Path
    threads: ThreadPool
    progress: Progress
    fetched: Fetched
    reduced: list[str] = field(default_factory=list)
    small: dict[str, str] = field(default_factory=dict)
    entered: list[Download] = field(default_factory=list)

    def fetch(self, files: _Files, get: Callable[[str, Download], Download]) -> Iterator[tuple[str, Download]]:
        """Each page's download as it ends, with its path or the cause of its failure."""
        wanted = {page_id: download_of(file) for page_id, file in files.items()}
        for place in {(self.folder / entry.stem).parent for entry in wanted.values()}:
            for leftover in place.glob(f".*{PARTIAL}"):
                leftover.unlink()

        def attempt(page_id: str) -> tuple[str, Download]:
            try:
                return page_id, get(page_id, wanted[page_id])
            except Exception as error:
                if is_disk_full(error):
                    raise
                return page_id, replace(wanted[page_id], cause=printable(describe(error)))

        return self.threads.imap_unordered(attempt, wanted)

    def enter(self, files: _Files, arrivals: Iterable[tuple[str, Download]]) -> dict[str, str]:
        """Note the downloads in the METS' tree, and return the paths of those that succeeded."""
        paths = {}
        for page_id, arrived in arrivals:
            self.entered.append(arrived)
            if arrived.cause:
                self.fetched.failures[page_id] = arrived.cause
            else:
                paths[page_id] = arrived.path
                document.add_copy(files[page_id], arrived.url, arrived.path, MIME_TYPES.get(Path(arrived.path).suffix))
                self.reduced += [page_id] * arrived.reduced
            self.progress.attempted += 1
            self.progress.draw()
        return paths

    def checked(self, arrivals: Iterable[tuple[str, Download]], pool: Pool) -> Iterator[tuple[str, Download]]:
        """An image that does not decode is removed, so that the next run asks for it again."""
        for page_id, arrived in arrivals:
            if not arrived.cause:
                [(_, outcome)] = pool.map(_CHECK, [(None, (self.folder / arrived.path,))])
                if outcome.cause:
                    (self.folder / arrived.path).unlink()
                    arrived = replace(arrived, cause=printable(f"{arrived.url}: {outcome.cause}"))
                elif outcome.value < _FAR_SMALLER * arrived.announced:
                    self.small[page_id] = f"{outcome.value} pixels instead of {arrived.announced}"
            yield page_id, arrived
