"""Find the layout files in a folder or workspace, which result belongs to which truth, and their image."""
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from ...page.read import NotALayout
from ...page.xml import read_xml
from ...workspace.inputs import METS, SCANS, natural_key
from ...workspace.ledger import GROUP
from .layout import Layout, read_layout


@dataclass(frozen=True)
class Entry:
    """A layout file, and what its page may be called elsewhere, the surest name first."""

    path: Path
    name: str
    aliases: tuple[str, ...]


def find_entries(place: Path) -> tuple[list[Entry], list[str]]:
    """The PAGE and ALTO files of a file, folder or workspace in natural order, and what is wrong with the others."""
    if place.name == METS or (place / METS).is_file():
        place = _result_group(place if place.is_dir() else place.parent)
    paths = [place] if place.is_file() else sorted(_xml_files(place), key=natural_key)
    folder = place.parent if place.is_file() else place
    labels = _labels(folder.resolve().parent / METS)
    entries, faults = [], []
    for path in paths:
        try:
            image = PurePosixPath(read_layout(path).image)
        except ValueError as error:
            if path == place or not isinstance(error, NotALayout):
                faults.append(str(error))
            continue
        own = PurePosixPath(labels.get(path.resolve()) or path.relative_to(folder).as_posix())
        names = (own, PurePosixPath(own.name), PurePosixPath(path.name), PurePosixPath(image.name))
        entries.append(Entry(path, _bare(own), tuple(unicodedata.normalize("NFC", _bare(name)) for name in names)))
    return entries, faults


def pair(truths: Sequence[Entry], results: Sequence[Entry]) -> dict[Entry, Entry]:
    """Each truth's result. A name counts only where one truth and one result have it."""
    pairs: dict[Entry, Entry] = {}
    for depth in range(1, 5):
        true, found = _by_name(truths, depth), _by_name(results, depth)
        taken = set(pairs.values())
        for name, truth in true.items():
            if name in found and truth not in pairs and found[name] not in taken:
                pairs[truth] = found[name]
                taken.add(found[name])
    return pairs


def find_image(*layouts: Layout) -> Path | None:
    """The image beside a layout with the same name; else the one it names, from its folder or its workspace."""
    for layout in layouts:
        suffixes = [form for suffix in sorted(SCANS - {".pdf"}) for form in (suffix, suffix.upper())]
        folder, named = layout.path.resolve().parent, unquote(layout.image.removeprefix("file://"))
        places = [*map(layout.path.with_suffix, suffixes), folder / layout.image, folder.parent / layout.image,
                  folder / named, folder / Path(named).name, folder.parent / Path(named).name]
        if found := next(filter(os.path.isfile, places), None):
            return found
    return None


def _bare(name: PurePosixPath) -> str:
    """Without the extensions of XML and images: `p1.jpg.xml` and `p1.png` are both `p1`."""
    while name.suffix.lower() in SCANS | {".xml"}:
        name = name.with_suffix("")
    return name.as_posix() if name.name else ""


def _by_name(entries: Sequence[Entry], depth: int) -> dict[str, Entry]:
    named = [(name, entry) for entry in entries for name in dict.fromkeys(entry.aliases[:depth]) if name]
    counts = Counter(name for name, _ in named)
    return {name: entry for name, entry in named if counts[name] == 1}


def _xml_files(folder: Path) -> Iterator[Path]:
    return (path for path in folder.rglob("*.[xX][mM][lL]")
            if not any(part.startswith(".") for part in path.relative_to(folder).parts))


def _result_group(workspace: Path) -> Path:
    """The folder of the final PAGE files. An export with a METS beside its files is no workspace."""
    if (workspace / GROUP).is_dir():
        return workspace / GROUP
    groups = sorted({path.parent for path in _xml_files(workspace) if path.name != METS})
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
              if PurePosixPath(re.sub(r"#\d+$", "", page.get("LABEL"))).suffix.lower() in SCANS
              for pointer in page.iterfind("{*}fptr")}
    return {(mets.parent / href).resolve(): labels[key] for place in root.iter("{*}FLocat")
            if (href := place.get("{http://www.w3.org/1999/xlink}href", "")).endswith(".xml")
            and (key := place.getparent().get("ID")) in labels}
