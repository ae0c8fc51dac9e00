"""Which pages a workspace has, and which of them still need work."""
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path, PurePosixPath

from lxml import etree

from ..sources.inputs import natural_key, printable
from ..sources.mets_pages import is_image, remarks_on, scan_group
from ..sources.names import safe_name
from .current import is_edited
from .edits import read_edits
from .identity import Matches, ScanPage
from .ledger import PageRecord, reset
from .mets import PAGE_TYPE, MetsFile
from .storage import digest, file_checksum, stamp, touched

NO_SCAN = "it has no scan in the file group that the run started from"


@dataclass(frozen=True)
class Start:
    """The files of the METS that work on a page starts from."""

    scan: MetsFile | None
    annotation: MetsFile | None


class Planner:
    """Brings the records of an earlier run up to date. A page keeps its ID for good; its stem follows its scan."""

    def __init__(self, folder: Path, known: Sequence[PageRecord], pages: dict[str, list[MetsFile]]) -> None:
        self._folder = folder
        self._known = {record.page_id: record for record in known}
        self._pages = pages
        self._stems = {record.stem.casefold() for record in known}
        taken = {*self._known, *pages, *read_edits(folder)}
        self._new_ids = (page_id for number in count(1) if (page_id := f"P_{number:04}") not in taken)

    def own_pages(self, group: str | None, names: Mapping[str, str]) -> Iterator[PageRecord]:
        """The pages that came with the workspace. They are named after their file in `group`, or by `names`.

        One without such a file stays as it was known, or else has failed with the cause NO_SCAN.
        """
        starts = self.starts(group)
        for page_id, files in self._own().items():
            if page_id in starts:
                yield self._own_page(page_id, starts[page_id], names.get(page_id))
            elif page_id in self._known:
                yield self._known[page_id]
            else:
                image = next((file.location for file in files if is_image(file)), None)
                name = printable(PurePosixPath(image or page_id).name)
                yield PageRecord(page_id, name, self._free_stem(name), status="failed", cause=NO_SCAN, image=image,
                                 state="failed", reasons=(NO_SCAN,))

    def starts(self, group: str | None) -> dict[str, Start]:
        """What the pages that came with the workspace have in `group`, by default in that of the scans."""
        pages = self._own()
        if not pages:
            return {}
        image_group = scan_group(pages, self._folder)
        groups = list(dict.fromkeys(file.group for files in pages.values() for file in files
                                    if is_image(file) or file.mimetype == PAGE_TYPE))
        if (group or image_group) not in groups:
            raise ValueError(f"it has no file group {group or 'of images'}; "
                             f"-I can name one of these: {', '.join(groups) or 'none'}")
        starts = {}
        for page_id, files in pages.items():
            chosen = [file for file in files if file.group == (group or image_group)]
            annotation = next((file for file in chosen if file.mimetype == PAGE_TYPE), None)
            scans = [file for file in files if file.group == image_group] if annotation else chosen
            scan = next(filter(is_image, scans), None)
            if annotation or scan:
                starts[page_id] = Start(scan, annotation)
        return starts

    def remarks(self, group: str | None) -> list[str]:
        """What a user should know about the scans that are taken."""
        pages = self._own()
        return remarks_on(group or scan_group(pages, self._folder), pages, chosen_by_user=bool(group))

    def _own(self) -> dict[str, list[MetsFile]]:
        return {page_id: files for page_id, files in self._pages.items()
                if not (page_id in self._known and self._known[page_id].source)}

    def _own_page(self, page_id: str, start: Start, given_name: str | None) -> PageRecord:
        image, annotation = (file.location if file else None for file in (start.scan, start.annotation))
        name = given_name or printable(PurePosixPath(image or page_id).name)
        stem = name.replace(".", "") if given_name else name
        record = self._known.get(page_id) or PageRecord(page_id, name, self._free_stem(stem))
        path = self._folder / (image or "")
        state, time = (stamp(path), touched(path)) if image else ("", 0)
        is_same = (record.stamp, record.touched) == (state, time) or (record.digest and digest(path) == record.digest)
        if not is_same or (image and image != record.image) or record.cause == NO_SCAN:
            record = replace(reset(record), image=image, digest="")
        return replace(record, annotation=annotation, stamp=state, touched=time)

    def scan_pages(self, scans: Sequence[ScanPage], matches: Matches) -> list[PageRecord]:
        """The scans of this run together with those that earlier runs stored, in natural order."""
        renamed = {scan for scan, record in matches.pages.items() if self._is_renamed(record, scan)}
        leaving = [leaf for record in matches.replaced for leaf in self._leaves(record)]
        freed = [*leaving, *(leaf for scan in renamed for leaf in self._leaves(matches.pages[scan]))]
        self._stems -= {record.stem.casefold() for record in freed}
        lost = {stem for record in leaving if record.image for stem in (record.stem, *record.former_stems)}
        records = [leaf for record in matches.others for leaf in self._leaves(record)]
        for scan in scans:
            first = matches.pages.get(scan) or PageRecord(next(self._new_ids), _page_name(scan), self._new_stem(scan))
            for record in self._leaves(first):
                record = self._renamed(record, scan) if scan in renamed else record
                if not lost.isdisjoint([record.stem, *record.former_stems]):
                    record = replace(record, namesake=True)
                records.append(record if scan in matches.unreadable else self._with_file(record, scan))
        return sorted(records, key=lambda record: (natural_key(record.source or ""), record.frame or 0, record.leaf))

    def _with_file(self, record: PageRecord, scan: ScanPage) -> PageRecord:
        state, time = stamp(scan.source), touched(scan.source)
        if state and (state, time) != (record.stamp, record.touched):
            # A page that is yet to be stored gets its digest then, so that a first run reads each file once.
            record = replace(record, stamp=state, touched=time, digest=digest(scan.source) if record.stored else "",
                             fold=record.fold if record.stored or record.leaf else None)
        return replace(record, source=str(scan.source), frame=scan.frame,
                       relative_source=os.path.relpath(scan.source, self._folder))

    def _leaves(self, first: PageRecord) -> list[PageRecord]:
        second = self._known.get(f"{first.page_id}b") if first.leaf else None
        return [first, replace(second, source=first.source)] if second else [first]

    def _renamed(self, record: PageRecord, scan: ScanPage) -> PageRecord:
        stem = self._new_stem(scan, record.leaf)
        former = tuple(name for name in dict.fromkeys([*record.former_stems, record.stem]) if name != stem)
        return replace(record, name=leaf_name(_page_name(scan), record.leaf), stem=stem, former_stems=former)

    def _is_renamed(self, record: PageRecord, scan: ScanPage) -> bool:
        """A scan's name also depends on what other inputs there are, and that is no reason to change it."""
        moved = (self._known[record.page_id].source, record.frame) != (str(scan.source), scan.frame)
        return moved and record.name != leaf_name(_page_name(scan), record.leaf)

    def _new_stem(self, scan: ScanPage, leaf: str = "") -> str:
        return self._free_stem(scan.name, ("" if scan.frame is None else f"_{scan.frame + 1:04}") + leaf)

    def _free_stem(self, name: str, ending: str = "") -> str:
        stem = safe_name(os.path.splitext(name)[0]) + ending
        stem = next(free for number in count(1)
                    if (free := stem if number == 1 else f"{stem}-{number}").casefold() not in self._stems)
        self._stems.add(stem.casefold())
        return stem


def leaf_name(name: str, leaf: str) -> str:
    """What a leaf of a split scan is called: `page2.jpg#a`, `book.pdf#3b`."""
    return name + ("#" if leaf and not re.search(r"#\d+$", name) else "") + leaf


def _page_name(scan: ScanPage) -> str:
    return scan.name if scan.frame is None else f"{scan.name}#{scan.frame + 1}"


def is_current(folder: Path, record: PageRecord) -> bool:
    """Whether the page was done from what it starts from now, and all its files are there."""
    if record.status != "done":
        return False
    if record.begun_from != (file_checksum(folder / record.start) if record.start else ""):
        return False
    try:
        # A power cut can leave a file empty.
        return (all(os.stat(f"{folder}/{path}").st_size for path in record.results())
                and (record.text is None or (folder / record.text).stat().st_size > 0
                     or not is_edited(folder, record, record.text))
                and (record.source is None or (folder / str(record.image)).stat().st_size > 0)
                and (not is_edited(folder, record, record.page_xml) or _is_xml(folder / str(record.page_xml))))
    except OSError:
        return False


def _is_xml(path: Path) -> bool:
    try:
        etree.fromstring(path.read_bytes(), etree.XMLParser(resolve_entities=False))
    except etree.XMLSyntaxError:
        return False
    return True
