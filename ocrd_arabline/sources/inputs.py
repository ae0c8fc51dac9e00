"""What the command line names: scans in natural order, METS workspaces, and books on the web."""
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from .names import LEDGER
from .passwords import remember

METS = "mets.xml"
SINGLE_PAGE = {".png", ".jpg", ".jpeg", ".jpe", ".jfif", ".jp2", ".j2k", ".jpx", ".jpf", ".webp", ".bmp", ".gif",
               ".pbm", ".pgm", ".ppm", ".pnm", ".avif"}
# The last ones are scans that cannot be read: they are reported, not passed over.
SCANS = SINGLE_PAGE | {".tif", ".tiff", ".ptif", ".pdf", ".heic", ".heif", ".djvu", ".jxl"}
_SYSTEM_FOLDERS = {"__MACOSX", "@eaDir", "$RECYCLE.BIN", "System Volume Information", "lost+found"}
_SIGNATURES = (b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"II+\0", b"MM\0+", b"\0\0\0\x0cjP", b"\xffO\xffQ",
               b"%PDF-")


@dataclass
class Inputs:
    """Absolute paths in natural order. `scans` holds whatever should be tried, even if it cannot be opened."""

    scans: dict[Path, str] = field(default_factory=dict)
    """Each with its name: the path below the folder that holds all of them."""
    workspaces: dict[Path, str] = field(default_factory=dict)
    """METS files, each with the name of its folder, likewise."""
    passed_over: list[str] = field(default_factory=list)
    """The names of the files that are no scans."""
    books: list[str] = field(default_factory=list)
    """The URLs of IIIF manifests and METS files, and the paths of local manifests. They hold no password."""


def is_url(text: str) -> bool:
    """Whether this is an address on the web. No other kind of URL is ever fetched."""
    return text.lower().startswith(("http://", "https://"))


def natural_key(path: str | Path) -> list[tuple[list[str | int], str]]:
    """Sorts page2 before page10, in digits of any script and whatever the case."""
    *folders, name = Path(path).parts or ("",)
    return [([int(piece) if index % 2 else piece for index, piece in enumerate(re.split(r"(\d+)", part.casefold()))],
             whole) for part, whole in [*zip(folders, folders, strict=True), (Path(name).stem, name)]]


def printable(name: str) -> str:
    """A file name without the undecodable bytes and control characters that XML and terminals cannot take."""
    return re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", "\ufffd", name)


def find_inputs(paths: Sequence[str | Path], output: Path | None) -> Inputs:
    """Search folders to any depth, leaving out the output folder, and beside scans the results of earlier runs."""
    search = _Search({output.resolve()} if output else set())
    books = [remember(name) for name in map(str, paths) if is_url(name)]
    manifests = []
    for path in (Path(os.path.abspath(path)) for path in paths if not is_url(str(path))):
        if os.path.isfile(path / METS):
            search.workspaces.add(path / METS)
        elif os.path.isdir(path):
            search.walk(path)
        elif path.suffix.lower() == ".xml" and b"www.loc.gov/METS" in _head(path).replace(b"\0", b""):
            search.workspaces.add(path)
        elif path.suffix.lower() in SCANS or not os.path.isfile(path) or _head(path).startswith(_SIGNATURES):
            search.scans.add(path)
        elif _is_manifest(path):
            manifests.append(path)
        else:  # `scans/*` names the stray files too
            search.passed_over.append(path.name)
    for path in manifests:  # one that lies with scans is most likely where they came from
        if any(path.parent in scan.parents for scan in search.scans):
            search.passed_over.append(path.name)
        else:
            books.append(str(path))
    if not search.scans:
        search.workspaces |= search.outputs
    scans, workspaces = sorted(search.scans, key=natural_key), sorted(search.workspaces, key=natural_key)
    return Inputs(dict(zip(scans, _names(scans), strict=True)),
                  dict(zip(workspaces, _names([mets.parent for mets in workspaces]), strict=True)),
                  search.passed_over, list(dict.fromkeys(books)))


def _head(path: Path) -> bytes:
    """The first bytes of a regular file, if it can be read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(16384)
    return b""


def _is_manifest(path: Path) -> bool:
    head = _head(path).replace(b"\0", b"").replace(b"\\/", b"/")
    is_json = path.suffix.lower() == ".json" or re.match(rb"\W*\{", head)
    return bool(is_json and re.search(rb'iiif\.io/api/presentation|"(sc:)?(Manifest|Canvas|Collection)"', head))


def _is_scan(path: Path) -> bool:
    """Only for names such as `0001` and `book.001` does the content decide: camera raw files start as TIFFs do."""
    if re.fullmatch(r"(\.\d+)?", path.suffix):
        return _head(path).startswith(_SIGNATURES)
    return path.suffix.lower() in SCANS


def _names(paths: Sequence[Path]) -> list[str]:
    root = os.path.commonpath({str(path.parent) for path in paths} or {"/"})
    return [printable(path.relative_to(root).as_posix()) for path in paths]


@dataclass
class _Search:
    seen: set[Path]
    scans: set[Path] = field(default_factory=set)
    workspaces: set[Path] = field(default_factory=set)
    outputs: set[Path] = field(default_factory=set)
    passed_over: list[str] = field(default_factory=list)

    def walk(self, folder: Path) -> None:
        self.seen.add(folder.resolve())
        try:
            entries = sorted(folder.iterdir())
        except OSError:
            self.scans.add(folder)  # so that it is reported
            return
        for path in entries:
            if path.name.startswith(".") or path.name in _SYSTEM_FOLDERS:
                continue
            if os.path.isdir(path):
                self._enter(path)
            elif _is_scan(path):
                self.scans.add(path)
            else:
                self.passed_over.append(path.name)

    def _enter(self, folder: Path) -> None:
        if folder.resolve() in self.seen:
            return
        if os.path.isfile(folder / METS):
            self.seen.add(folder.resolve())
            (self.outputs if _is_output(folder) else self.workspaces).add(folder / METS)
        else:
            self.walk(folder)


def _is_output(folder: Path) -> bool:
    """Whether a run made this workspace from scans, which then are most likely among the inputs."""
    try:
        with (folder / LEDGER).open("rb") as rows:
            return b'"source": "' in rows.readline() + rows.readline()
    except OSError:
        return False
