"""A correction whose scan has been replaced: it moves onto the new one, or is set aside until its leaf is back.

What is set aside lies in a folder of its own, named after the scan's content, as PAGE beside its image.
"""
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
from ocrd_models.ocrd_page import to_xml
from ocrd_models.ocrd_page_generateds import PcGtsType

from ..page.attributes import set_draft_baseline, set_word_baseline
from ..page.elements import descendants, format_points, points_of
from ..page.pagexml import read_document
from .edits import ASIDE, Edit, read_edits, write_edits
from .identity import Affine
from .ledger import PageRecord, append_record, reset
from .locate import image_size
from .mets import IMAGE_GROUP
from .saving import Correction, with_scan_copy
from .storage import copy, digest, write


def move_onto(folder: Path, record: PageRecord, image: str, affine: Affine) -> None:
    """Map a page's correction onto a new image."""
    pcgts, edits = read_document(folder / str(record.correction)), read_edits(folder)
    edit, size = edits.get(record.page_id, Edit()), image_size(folder / image)
    mark, comments = f"Moved onto the scan {digest(folder / image)}.", pcgts.Metadata.Comments or ""
    if size and not comments.endswith(mark):  # a run that was killed may have done it already
        _map(pcgts, np.array(affine), size)
        pcgts.Page.imageFilename = image
        pcgts.Metadata.Comments = f"{comments} {mark}".strip()
        write(folder / str(record.correction), to_xml(pcgts).encode(), durable=True)
    edit = replace(edit, correction=record.correction, readings="", imported="", made_here=True)
    if not record.source:
        edit = with_scan_copy(folder, record.page_id, edit, image)
    write_edits(folder, edits | {record.page_id: edit})


def _map(pcgts: PcGtsType, affine: np.ndarray, size: tuple[int, int]) -> None:
    page = pcgts.Page
    page.imageWidth, page.imageHeight = size
    for element in filter(None, (page.Border, page.PrintSpace, *descendants(page))):
        for shape in filter(None, (element.Coords, getattr(element, "Baseline", None))):
            if len(points := points_of(shape)):
                moved = np.rint(points @ affine[:, :2].T + affine[:, 2]).clip(0, np.subtract(size, 1))
                shape.points = format_points(moved.astype(int))
    for line in (element for element in descendants(page) if hasattr(element, "Word")):
        set_draft_baseline(line, None)
        for word in line.Word:
            set_word_baseline(word, None)


def set_aside(folder: Path, record: PageRecord, scan: Path, key: str) -> Path:
    """Take a page's correction from it. `scan` is the image that was corrected. Returns where it now is."""
    place, correction = folder / ASIDE / key, folder / str(record.correction)
    drop_copies(folder, record, place)
    path = next(free for number in count(1)
                if not (free := place / f"{record.stem}{f'-{number}' * (number > 1)}.xml").exists())
    if scan.is_file():
        copy(scan, path.with_suffix(scan.suffix))
    try:
        pcgts = read_document(correction)
        pcgts.Page.imageFilename = path.with_suffix(scan.suffix).name
        write(path, to_xml(pcgts).encode(), durable=True)
    except ValueError:
        write(path, correction.read_bytes(), durable=True)
    write_edits(folder, read_edits(folder) | {record.page_id: Edit(correction="", made_here=True)})
    correction.unlink()
    return path


def drop_copies(folder: Path, record: PageRecord, place: Path) -> None:
    """Remove what is set aside although the page has the very same, as after a kill."""
    def body(path: Path) -> bytes:
        return path.read_bytes().partition(b"imageWidth=")[2]

    for path in place.glob("*.xml"):
        if body(path) and body(path) == body(folder / str(record.correction)):
            _remove(path)


def _remove(path: Path) -> None:
    path.unlink()
    for scan in [other for other in path.parent.iterdir() if other.stem == path.stem]:
        scan.unlink()
    if not any(path.parent.iterdir()):
        path.parent.rmdir()


def take_back(folder: Path, record: PageRecord, place: Path) -> PageRecord | None:
    """Give a page the latest correction that was set aside with its scan. None if none can be read."""
    for path in sorted(place.glob("*.xml"), key=lambda path: -path.stat().st_mtime):
        try:
            pcgts = read_document(path)
        except ValueError:
            continue
        scan, image = path.with_name(Path(pcgts.Page.imageFilename).name), record.image
        if not scan.is_file():
            continue
        if record.source and not image:
            image = f"{IMAGE_GROUP}/{record.page_id}_{record.stem}{scan.suffix}"
            copy(scan, folder / image)
        pcgts.Page.imageFilename = image
        record, edits = replace(reset(record), image=image), read_edits(folder)
        append_record(folder, record)  # first: a page with a correction must be known by its scan's content
        edit = Correction(folder, record, pcgts, edits.get(record.page_id)).store()
        write_edits(folder, edits | {record.page_id: edit})
        _remove(path)
        return replace(record, correction=edit.correction)
    return None
