"""Find the layout files in a folder or workspace, which result belongs to which truth, and their image."""
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path, PurePosixPath

from ..page.read import NotALayout
from ..page.xml import read_xml
from ..sources.inputs import METS, SCANS, natural_key
from . import pairing
from .current import follows, with_edits
from .layout_file import Layout, read_layout
from .ledger import GROUP, document_path, read_ledger
from .listing import bare_record
from .locate import find_scan
from .mets import PAGE_TYPE, Mets
from .names import base_name
from .storage import stamp


@dataclass(frozen=True)
class Entry:
    """A layout file, and what its page may be called elsewhere, the surest name first."""

    path: Path
    name: str
    aliases: tuple[str, ...]


def find_entries(place: Path) -> tuple[list[Entry], list[str]]:
    """The PAGE and ALTO files of a file, folder or workspace in natural order, and what is wrong with the others."""
    current = {}
    if place.name == METS or (place / METS).is_file():
        workspace = place if place.is_dir() else place.parent
        place, current = _result_group(workspace), _corrections(workspace)
    paths = [place] if place.is_file() else sorted(pairing.xml_files(place), key=natural_key)
    folder = place.parent if place.is_file() else place
    labels = _labels(folder.resolve().parent / METS)
    if current:
        labels |= {path.resolve(): name for path, name in current.values()}
        paths = [*(path for path in paths if path not in current), *(path for path, _ in current.values())]
        paths.sort(key=lambda path: natural_key(path.name.removeprefix(path.parent.name)))
    entries, faults = [], []
    for path in paths:
        try:
            image = read_layout(path).image
        except ValueError as error:
            if path == place or not isinstance(error, NotALayout):
                faults.append(str(error))
            continue
        own = PurePosixPath(labels.get(path.resolve()) or path.relative_to(folder).as_posix())
        names = (str(own), own.name, path.name, base_name(image))
        entries.append(Entry(path, pairing.bare(str(own)), tuple(map(pairing.bare, names))))
    return entries, faults


def pair(truths: Sequence[Entry], results: Sequence[Entry]) -> dict[Entry, Entry]:
    """Each truth's result. A name counts only where one truth and one result have it."""
    return pairing.pair({entry: entry.aliases for entry in truths}, {entry: entry.aliases for entry in results})


def find_image(*layouts: Layout) -> Path | None:
    """The image beside a layout with the same name; else the one it names, as the other commands find it."""
    for layout in layouts:
        suffixes = [form for suffix in sorted(SCANS - {".pdf"}) for form in (suffix, suffix.upper())]
        places, path = [*map(layout.path.with_suffix, suffixes)], layout.path.resolve()
        folder = path.parent.parent if (path.parent.parent / METS).is_file() else path.parent
        with suppress(ValueError):
            places += [folder / find_scan(folder, layout.image, path, layout.size, _listed(folder, path)),
                       path.parent.parent / layout.image]
        if found := next(filter(os.path.isfile, places), None):
            return found
    return None


def _listed(folder: Path, path: Path) -> Iterator[str | None]:
    """The scan that the folder's METS has for a file's page."""
    if (folder / METS).is_file():
        yield _scans(folder / METS, stamp(folder / METS)).get(path)


@lru_cache(maxsize=2)
def _scans(mets: Path, state: str) -> dict[Path, str | None]:
    return {(mets.parent / file.location).resolve(): bare_record(page_id, files).image
            for page_id, files in Mets(mets, results=True).pages().items()
            for file in files if file.mimetype == PAGE_TYPE}


def _corrections(workspace: Path) -> dict[Path, tuple[Path, str]]:
    """For each result that a correction has overtaken, that file and its page's name."""
    return {workspace / document_path(GROUP, record.page_id): (workspace / record.correction, record.name)
            for record in with_edits(workspace, read_ledger(workspace))
            if record.correction and not follows(workspace, record)}


def _result_group(workspace: Path) -> Path:
    """The folder of the final PAGE files. An export with a METS beside its files is no workspace."""
    if (workspace / GROUP).is_dir():
        return workspace / GROUP
    groups = sorted({path.parent for path in pairing.xml_files(workspace) if path.name != METS})
    if len(groups) > 1:
        raise ValueError(f"{workspace} has no file group {GROUP}; name one of its folders: "
                         + ", ".join(map(str, groups)))
    return groups[0] if groups else workspace


def _labels(mets: Path) -> dict[Path, str]:
    """For each XML file of a workspace, the name of the scan that `arabline run` made its page from."""
    if not mets.is_file():
        return {}
    root = read_xml(mets)
    labels = {pointer.get("FILEID"): page.get("LABEL") for page in root.iterfind(".//{*}div[@LABEL]")
              if PurePosixPath(re.sub(r"#\d*[ab]?$", "", page.get("LABEL"))).suffix.lower() in SCANS
              for pointer in page.iterfind("{*}fptr")}
    return {(mets.parent / href).resolve(): labels[key] for place in root.iter("{*}FLocat")
            if (href := place.get("{http://www.w3.org/1999/xlink}href", "")).endswith(".xml")
            and (key := place.getparent().get("ID")) in labels}
