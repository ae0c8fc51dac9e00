"""Reads the corrected pages that a user names."""
from dataclasses import replace
from pathlib import Path

import numpy as np

from ... import pipeline
from ...errors import InputError
from ...geometry.records import Line, Page
from ...imaging.images import read_image
from ...imaging.scale import shrink
from ...sources.inputs import METS
from ...training.teach import Corrected
from ...workspace.layout_file import read_layout
from ...workspace.truth import Entry, find_entries, find_image

FEWEST_PAGES, FEWEST_LINES, MOST_PAGES = 2, 10, 200
_LARGEST = 12e6  # pixels; larger scans are reduced, to bound memory


def _place(truth: Path, group: str | None) -> Path:
    workspace = truth.parent if truth.name == METS else truth
    if not (workspace / METS).is_file():
        if group:
            raise InputError(f"{truth} is no workspace, so it has no file group {group}")
        return truth
    groups = sorted({path.parent.name for path in workspace.glob("*/*.xml")})
    if groups and group not in groups:  # an export has a METS beside its files, and no groups
        raise InputError(f"{truth}: " + (f"there is no file group {group}" if group else "name the file group of your "
                                         "corrections with -I") + f"; it has {', '.join(groups)}")
    return workspace / group if group else workspace


def _usable(page: Page) -> Page:
    def has_place(line: Line) -> bool:
        return len(line.polygon) > 2 or line.baseline is not None

    return replace(page, regions=tuple(replace(region, lines=tuple(filter(has_place, region.lines)))
                                       for region in page.regions))


def _read(entry: Entry) -> Corrected:
    layout = read_layout(entry.path)
    if not _usable(layout.page).lines:
        raise InputError(f"{entry.path} has no line with a baseline or an outline")
    if (image := find_image(layout)) is None:
        raise InputError(f"{entry.path}: its scan {layout.image} was not found")
    scan = read_image(image, upright=True)
    if min(layout.size) and (layout.size[0] > layout.size[1]) != (scan.image.shape[1] > scan.image.shape[0]):
        scan = read_image(image)  # it was labelled without its EXIF rotation
    sheet = pipeline.sheet_of(scan)
    page = _usable(layout.fitted(sheet.gray.shape[1::-1]).page)
    if (factor := np.sqrt(_LARGEST / sheet.gray.size)) < 1:
        sheet = replace(sheet, gray=shrink(sheet.gray, factor), ink=shrink(sheet.ink, factor) > 127, memo={})
        page = page.scaled(sheet.gray.shape[1::-1])
    return Corrected(entry.name, sheet, page)


def read_pages(truth: Path, group: str | None) -> tuple[list[Corrected], list[str]]:
    """The usable pages, and what is wrong with the others. Too little raises InputError."""
    entries, faults = find_entries(_place(truth, group))
    if len(entries) > MOST_PAGES:
        raise InputError(f"{truth} has {len(entries)} pages; at most {MOST_PAGES} are taken, and a few are enough")
    pages = []
    for entry in entries:
        try:
            pages.append(_read(entry))
        except (OSError, ValueError) as error:
            faults.append(str(error))
    lines = sum(len(page.page.lines) for page in pages)
    if len(pages) < FEWEST_PAGES or lines < FEWEST_LINES:
        raise InputError("\n".join([*faults, f"{truth} has {len(pages)} usable PAGE or ALTO file(s) with {lines} "
                                    f"line(s); training needs {FEWEST_PAGES} pages, one of them to measure on, and "
                                    f"{FEWEST_LINES} lines"]))
    return pages, faults
