"""The books among the inputs of `--books`, and the folder that each gets."""
import hashlib
import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from ...errors import InputError
from ...jobs.pools import Pool
from ...jobs.progress import Progress
from ...sources.archives import is_archive
from ...sources.inputs import METS, Inputs, find_inputs, is_url, natural_key, printable
from ...sources.names import safe_name
from ...workspace.collection import Shelved, read_shelf, write_shelf
from .targets import LIST_FRAMES, Target

_SAMPLE = 1 << 16


@dataclass(frozen=True)
class _Found:
    """A book. `key` is its path in the library, or its address. `target` lacks its place."""

    key: str
    name: str
    target: Target
    marks: tuple[str, ...] = ()
    """Samples of its files, by which it is known when it has been renamed."""


def library_targets(paths: Sequence[str], inputs: Inputs, output: Path, pool: Pool, progress: Progress) -> list[Target]:
    """A workspace in `output` for each book. ValueError if there is none."""
    local = [Path(os.path.abspath(path)) for path in paths if not is_url(path)]
    root = Path(os.path.commonpath([path if path.is_dir() else path.parent for path in local] or [Path("/")]))
    archives, manifests = _other_files(local, inputs, output)
    books = [*_of_scans(inputs, root, pool),
             *(_local(path, root, Target(Path(), archives=[path]), [path]) for path in archives),
             *(_local(mets.parent if mets.name == METS else mets, root, Target(Path(), origin=mets), [])
               for mets in inputs.workspaces)]
    books.sort(key=lambda book: natural_key(book.key))
    books += _on_the_web([*inputs.books, *manifests], root, pool, progress)
    if not books:
        raise ValueError(f"no books in {', '.join(paths)}")
    return _shelve(books, output, progress)


def _other_files(paths: Sequence[Path], inputs: Inputs, output: Path) -> tuple[list[Path], list[str]]:
    """The archives, and the IIIF files that do not lie with the scans that came from them."""
    skipped = {output, *(mets.parent for mets in inputs.workspaces)}
    files = [path for path in paths if is_archive(path)]
    for path in filter(Path.is_dir, paths):
        for folder, folders, names in os.walk(path):
            if Path(folder) in skipped or METS in names:
                folders.clear()
                continue
            folders[:] = [name for name in folders if not name.startswith(".") and name != "__MACOSX"]
            files += [Path(folder, name) for name in names if not name.startswith(".")]
    with_images = {scan.parent for scan in inputs.scans if not _is_pdf(scan)}
    lists = [path for path in files if path.suffix.lower() == ".json" and path.parent not in with_images]
    return list(dict.fromkeys(filter(is_archive, files))), find_inputs(lists, output).books


def _is_pdf(path: Path) -> bool:
    return path.suffix.lower() == ".pdf"


def _of_scans(inputs: Inputs, root: Path, pool: Pool) -> Iterator[_Found]:
    """Each folder of images is a book, and so is each PDF, unless a subfolder has a PDF for each page."""
    images: dict[Path, list[Path]] = defaultdict(list)
    pdfs: dict[Path, list[Path]] = defaultdict(list)
    for path in inputs.scans:
        (pdfs if _is_pdf(path) else images)[path.parent].append(path)
    for folder, files in pdfs.items():
        if folder != root and len(files) > 1 and not any(
                outcome.value for _, outcome in list(pool.map(LIST_FRAMES, ((None, (path,)) for path in files)))):
            images[folder] = sorted([*images[folder], *files], key=natural_key)
        else:
            yield from (_local(path, root, Target(Path(), {path: printable(path.name)}), [path]) for path in files)
    for folder, files in images.items():
        yield _local(folder, root, Target(Path(), {path: printable(path.name) for path in files}), files)


def _local(path: Path, root: Path, target: Target, files: Sequence[Path]) -> _Found:
    key = path.relative_to(root) if path != root else Path(".")
    name = Path(root.name or "book") if path == root else key if path.is_dir() else key.with_suffix("")
    samples = dict.fromkeys(files[len(files) * quarter // 4] for quarter in (1, 2, 3)) if files else {}
    marks = tuple(filter(None, map(_mark, samples)))
    return _Found(printable(key.as_posix()), printable(name.as_posix()), target, marks)


def _mark(path: Path) -> str:
    """From the middle of a file, where it has neither header nor margin."""
    with suppress(OSError):
        if path.is_file() and (size := path.stat().st_size):
            with path.open("rb") as file:
                file.seek(max(0, size - _SAMPLE) // 2)
                return f"{size}-{hashlib.sha256(file.read(_SAMPLE)).hexdigest()[:12]}"
    return ""


def _on_the_web(addresses: Sequence[str], root: Path, pool: Pool, progress: Progress) -> list[_Found]:
    if not addresses:
        return []
    from ...sources.remote.client import Client
    from ...sources.remote.collection import read_collection

    labels: dict[str, str] = {}
    with closing(Client(pool.timeout)) as client:
        for address in dict.fromkeys(addresses):
            collection = None
            with suppress(InputError):  # it is then tried as a book, which names the cause
                collection = read_collection(address, client)
            labels |= collection.books if collection else {address: ""}
            for failure in collection.failures if collection else ():
                progress.fail("a part of a collection", failure)
    return [_Found(address, safe_name(label or address.partition("://")[2]), Target(Path(), address=address))
            if is_url(address) else _local(Path(address), root, Target(Path(), address=address), [])
            for address, label in labels.items()]


def _shelve(books: Sequence[_Found], output: Path, progress: Progress) -> list[Target]:
    """A book keeps its workspace, and so its corrections, whatever it is called later."""
    shelf = {entry.folder: entry for entry in read_shelf(output)}
    folders = _earlier_folders(books, list(shelf.values()))
    taken = {folder.casefold() for folder in shelf}
    # No workspace is to lie inside another.
    whole = taken | {book.name.casefold() for book in books}
    around = {parent.as_posix() for folder in taken for parent in Path(folder).parents}
    targets = []
    for book in books:
        if book.key not in folders:
            nested = any(parent.as_posix().casefold() in whole for parent in Path(book.name).parents)
            name = book.name.replace("/", "-") if nested else book.name
            names = (f"{name}-{number}" if number > 1 else name for number in count(1))
            folders[book.key] = next(free for free in names if free.casefold() not in taken
                                     and free.casefold() not in around)
            taken.add(folders[book.key].casefold())
        elif (was := shelf[folders[book.key]].key) != book.key:
            progress.say(f"{book.key} is the book that was {was}, and keeps its workspace {folders[book.key]}")
        shelf[folders[book.key]] = Shelved(folders[book.key], book.key, book.marks)
        targets.append(replace(book.target, mets=output / folders[book.key] / METS))
    current = [folders[book.key] for book in books]
    write_shelf(output, [*map(shelf.pop, current), *shelf.values()])
    return targets


def _earlier_folders(books: Sequence[_Found], shelf: Sequence[Shelved]) -> dict[str, str]:
    """By its content under the same name, then by most of its content, and last by its name alone."""
    by_key, by_mark = {entry.key: entry for entry in reversed(shelf)}, defaultdict(list)
    for entry in shelf:
        for mark in entry.marks:
            by_mark[mark].append(entry)

    def unchanged(book: _Found) -> list[Shelved]:
        return [entry for entry in namesake(book) if set(entry.marks) & set(book.marks)]

    def renamed(book: _Found) -> list[Shelved]:
        return [entry for mark in book.marks for entry in by_mark[mark]
                if 2 * len(set(entry.marks) & set(book.marks)) > len(set(book.marks))]

    def namesake(book: _Found) -> list[Shelved]:
        return [by_key[book.key]] if book.key in by_key else []

    folders: dict[str, str] = {}
    used: set[str] = set()
    for candidates in (unchanged, renamed, namesake):
        for book in books:
            free = [entry.folder for entry in candidates(book) if entry.folder not in used]
            if free and book.key not in folders:
                folders[book.key] = free[0]
                used.add(free[0])
    return folders
