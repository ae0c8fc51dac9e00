"""Which pages a workspace has, and which of them still need work."""
import os
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path, PurePosixPath

from lxml import etree

from ..sources.inputs import natural_key, printable
from .ledger import PageRecord
from .mets import IMAGE_GROUP, PAGE_TYPE, MetsFile
from .storage import checksum, stamp

_USUAL_IMAGE_GROUPS = (IMAGE_GROUP, "MAX", "ORIGINAL", "MASTER", "DEFAULT")


@dataclass(frozen=True)
class ScanPage:
    """One page of an input file; or the whole file, with the cause why its pages could not be counted."""

    source: Path
    name: str
    frame: int | None = None
    cause: str = ""


@dataclass(frozen=True)
class Start:
    """The files of the METS that work on a page starts from."""

    scan: MetsFile | None
    annotation: MetsFile | None


def reset(record: PageRecord) -> PageRecord:
    """The page without any result."""
    return replace(record, status="pending", cause="", seconds=0.0, lines=0, page_xml=None, text=None, derived=(),
                   settings="", checksum="", text_checksum="")


class Planner:
    """Brings the records of an earlier run up to date. A page keeps its ID and its stem for good."""

    def __init__(self, folder: Path, known: Sequence[PageRecord], pages: dict[str, list[MetsFile]]) -> None:
        self._folder = folder
        self._known = {record.page_id: record for record in known}
        self._pages = pages
        self.left_out: list[str] = []
        """The pages that `own_pages` found no file for."""
        self._stems = {record.stem.casefold() for record in known}
        self._new_ids = (page_id for number in count(1)
                         if (page_id := f"P_{number:04}") not in self._known and page_id not in pages)

    def own_pages(self, group: str | None, names: Mapping[str, str]) -> Iterator[PageRecord]:
        """The pages that came with the workspace and have a file in `group`. They are named after it, or by `names`."""
        starts = self.starts(group)
        self.left_out = [page_id for page_id in self._own() if page_id not in starts]
        for page_id, start in starts.items():
            yield self._own_page(page_id, start, names.get(page_id))

    def starts(self, group: str | None) -> dict[str, Start]:
        """What the pages that came with the workspace have in `group`, by default in that of the scans."""
        pages = self._own()
        if not pages:
            return {}
        image_group = _image_group(pages)
        groups = list(dict.fromkeys(file.group for files in pages.values() for file in files
                                    if _is_image(file) or file.mimetype == PAGE_TYPE))
        if (group or image_group) not in groups:
            raise ValueError(f"it has no file group {group or 'of images'}; "
                             f"-I can name one of these: {', '.join(groups) or 'none'}")
        starts = {}
        for page_id, files in pages.items():
            chosen = [file for file in files if file.group == (group or image_group)]
            annotation = next((file for file in chosen if file.mimetype == PAGE_TYPE), None)
            scans = [file for file in files if file.group == image_group] if annotation else chosen
            scan = next(filter(_is_image, scans), None)
            if annotation or scan:
                starts[page_id] = Start(scan, annotation)
        return starts

    def _own(self) -> dict[str, list[MetsFile]]:
        return {page_id: files for page_id, files in self._pages.items()
                if not (page_id in self._known and self._known[page_id].source)}

    def _own_page(self, page_id: str, start: Start, given_name: str | None) -> PageRecord:
        image, annotation = (file.location if file else None for file in (start.scan, start.annotation))
        state = " ".join(f"{path}:{stamp(self._folder / path)}" for path in (image, annotation) if path)
        name = given_name or printable(PurePosixPath(image or page_id).name)
        stem = name.replace(".", "") if given_name else name
        record = self._known.get(page_id) or PageRecord(page_id, name, self._new_stem(stem, None))
        if record.stamp == state:
            return record
        return replace(reset(record), image=image, annotation=annotation, stamp=state)

    def scan_pages(self, scans: Sequence[ScanPage]) -> list[PageRecord]:
        """The scans of this run together with those that earlier runs stored, in natural order."""
        earlier = {(record.source, record.frame): record for record in self._known.values() if record.source}
        given = {str(scan.source) for scan in scans}
        moved = {(record.name, record.frame, _size(record.stamp)): key for key, record in earlier.items()
                 if record.source not in given and not os.path.exists(key[0])}
        records = []
        for scan in scans:
            key, state = (str(scan.source), scan.frame), stamp(scan.source)
            if key not in earlier:
                key = moved.get((_page_name(scan), scan.frame, _size(state)), key)
            records.append(self._scan_page(scan, state, earlier.pop(key, None)))
        counted = {str(scan.source) for scan in scans if not scan.cause}
        records += [record for record in earlier.values()
                    if record.source not in counted and _still_wanted(record, bool(scans))]
        return sorted(records, key=lambda record: (natural_key(record.source or ""), record.frame or 0))

    def _scan_page(self, scan: ScanPage, state: str, record: PageRecord | None) -> PageRecord:
        if record is None:
            record = PageRecord(next(self._new_ids), _page_name(scan), self._new_stem(scan.name, scan.frame))
        elif state and state != record.stamp:
            record = replace(reset(record), image=None)
        return replace(record, source=str(scan.source), frame=scan.frame, stamp=state or record.stamp)

    def _new_stem(self, name: str, frame: int | None) -> str:
        stem = safe_name(os.path.splitext(name)[0]) + ("" if frame is None else f"_{frame + 1:04}")
        stem = next(free for number in count(1)
                    if (free := stem if number == 1 else f"{stem}-{number}").casefold() not in self._stems)
        self._stems.add(stem.casefold())
        return stem


def safe_name(name: str) -> str:
    """Letters and digits of any script, short enough for every file system."""
    name = re.sub(r"[^\w.-]+", "_", unicodedata.normalize("NFC", name))
    return name.encode()[-150:].decode(errors="ignore").strip("._-") or "page"


def _page_name(scan: ScanPage) -> str:
    return scan.name if scan.frame is None else f"{scan.name}#{scan.frame + 1}"


def _size(state: str) -> str:
    return state.partition("@")[0]


def _still_wanted(record: PageRecord, other_scans_given: bool) -> bool:
    """A stored scan always is. An unreadable file is forgotten once it is left out or removed."""
    if record.image:
        return True
    return os.path.lexists(record.source or "") and not (other_scans_given and record.status == "failed")


def _is_image(file: MetsFile) -> bool:
    return file.mimetype.startswith("image/")


def _image_group(pages: dict[str, list[MetsFile]]) -> str | None:
    groups = dict.fromkeys(file.group for files in pages.values() for file in files if _is_image(file))
    return next((group for group in (*_USUAL_IMAGE_GROUPS, *groups) if group in groups), None)


def is_current(folder: Path, record: PageRecord, settings: str) -> bool:
    """Whether the page was done with these settings and all its files are still there."""
    if record.status != "done" or record.settings != settings:
        return False
    page_xml = folder / str(record.page_xml)
    try:
        return (all(os.stat(f"{folder}/{path}").st_size for path in record.results())
                and (record.text is None or _is_whole_text(folder / record.text, record.text_checksum))
                and (record.source is None or (folder / str(record.image)).stat().st_size > 0)
                and (not _differs(page_xml, record.checksum) or _is_xml(page_xml)))
    except OSError:
        return False


def edited_files(folder: Path, record: PageRecord) -> list[Path]:
    """The page's PAGE and text files, as far as they are no longer the ones that the run wrote."""
    files = ((record.page_xml, record.checksum), (record.text, record.text_checksum))
    return [folder / name for name, written in files
            if name and (folder / name).exists() and _differs(folder / name, written)]


def _differs(path: Path, written: str) -> bool:
    return checksum(path.read_bytes()) != written


def _is_whole_text(path: Path, written: str) -> bool:
    """A power cut can leave a file empty."""
    return path.stat().st_size > 0 or not _differs(path, written)


def _is_xml(path: Path) -> bool:
    try:
        etree.fromstring(path.read_bytes(), etree.XMLParser(resolve_entities=False))
    except etree.XMLSyntaxError:
        return False
    return True
