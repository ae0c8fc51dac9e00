"""Reads the corrected pages that a user names."""
from dataclasses import replace
from pathlib import Path

import numpy as np

from ... import pipeline
from ...errors import InputError
from ...geometry.records import Line, Page, Sheet
from ...imaging.images import read_image
from ...imaging.scale import shrink
from ...jobs.progress import counted
from ...segment.auto import segment
from ...sources.inputs import METS
from ...training.teach import Corrected
from ...workspace.collection import books_in
from ...workspace.layout_file import read_layout
from ...workspace.listing import list_pages
from ...workspace.truth import Entry, find_entries, find_image

FEWEST_PAGES, FEWEST_LINES, MOST_PAGES = 2, 10, 200
_LARGEST = 12e6  # pixels; larger scans are reduced, to bound memory


def workspace_of(truth: Path) -> Path | None:
    """The folder that `arabline run` can redo. An export has a METS beside its files, but no file groups."""
    folder = truth.parent if truth.name == METS else truth
    return folder if books_in(folder) or ((folder / METS).is_file() and any(folder.glob("*/*.xml"))) else None


def _entries(truth: Path, group: str | None) -> tuple[list[Entry], list[str], bool]:
    """The files to learn from, notes for the user, and whether those files are checked pages."""
    folder = workspace_of(truth)
    if folder is None and group:
        raise InputError(f"{truth} is no workspace, so it has no file group {group}")
    if folder and not group:
        return *_checked(folder), True
    if folder and group not in _groups(folder):
        raise InputError(f"{truth}: there is no file group {group}; it has {', '.join(_groups(folder))}")
    entries, faults = find_entries(folder / str(group) if folder else truth)
    if len(entries) > MOST_PAGES:
        raise InputError(f"{truth} has {len(entries)} pages; at most {MOST_PAGES} are taken, and a few are enough")
    return entries, [f"{fault}; this file is left out" for fault in faults], False


def _groups(folder: Path) -> list[str]:
    return sorted({path.parent.name for path in folder.glob("*/*.xml")})


def _checked(folder: Path) -> tuple[list[Entry], list[str]]:
    """A page that is only corrected may still have errors, which the model would learn."""
    records = [(mets.parent, record) for mets in books_in(folder) or [folder / METS]
               for record in list_pages(mets, None)[1] if record.correction]
    entries = [Entry(book / str(record.correction), record.name, ()) for book, record in records if record.checked]
    if not entries:
        raise InputError(f"{folder} has no checked page: check some in `arabline review`, or name a file group of "
                         f"corrections with -I; it has {', '.join(_groups(folder)) or 'none'}")
    notes = []
    if unchecked := len(records) - len(entries):
        notes.append(f"Left out: {counted(unchecked, 'page')} with corrections, but not checked")
    if len(entries) > MOST_PAGES:
        notes.append(f"Of {len(entries)} checked pages, {MOST_PAGES} are taken, at even distances")
        entries = [entries[index * len(entries) // MOST_PAGES] for index in range(MOST_PAGES)]
    return entries, notes


def _usable(page: Page) -> Page:
    def has_place(line: Line) -> bool:
        return len(line.polygon) > 2 or line.baseline is not None

    return replace(page, regions=tuple(replace(region, lines=tuple(filter(has_place, region.lines)))
                                       for region in page.regions))


def _read(entry: Entry, checked: bool) -> Corrected:
    layout = read_layout(entry.path)
    if not _usable(layout.page).lines:
        raise InputError(f"{entry.path} has no line with a baseline or an outline")
    if (image := find_image(layout)) is None:
        raise InputError(f"{entry.path}: its scan {layout.image} was not found")
    scan = read_image(image, upright=True)
    if min(layout.size) and (layout.size[0] > layout.size[1]) != (scan.image.shape[1] > scan.image.shape[0]):
        scan = read_image(image)  # it was labelled without its EXIF rotation
    pixels = pipeline.Pixels(scan)
    sheet, colour = Sheet(pixels.gray, pixels.own_ink), scan.positive
    page = _usable(layout.fitted(sheet.gray.shape[1::-1]).page)
    if (factor := np.sqrt(_LARGEST / sheet.gray.size)) < 1:
        sheet = Sheet(shrink(sheet.gray, factor), shrink(sheet.ink, factor) > 127)
        colour = shrink(colour, factor)
        page = page.scaled(sheet.gray.shape[1::-1])
    return Corrected(entry.name, sheet, replace(page, checked=checked), colour)


def found_on(truth: Corrected) -> Page:
    """What the shipped model makes of a page."""
    return Page(truth.page.size, tuple(segment(truth.analysis)))


def read_pages(truth: Path, group: str | None) -> tuple[list[Corrected], list[str]]:
    """The usable pages, and notes on the others. Too little raises InputError."""
    entries, faults, checked = _entries(truth, group)
    pages = []
    for entry in entries:
        try:
            pages.append(_read(entry, checked))
        except (OSError, ValueError) as error:
            faults.append(f"{error}; this file is left out")
    lines = sum(len(page.page.lines) for page in pages)
    if len(pages) < FEWEST_PAGES or lines < FEWEST_LINES:
        have = counted(len(pages), "checked page" if checked else "usable PAGE or ALTO file")
        raise InputError("\n".join([*faults, f"{truth} has {have} with {counted(lines, 'line')}; training needs "
                                    f"{FEWEST_PAGES} pages, one of them to measure on, and {FEWEST_LINES} lines"]))
    return pages, faults
