"""What a worker does for one page: write its thumbnail and the data of its view, and sum it up for the overview."""
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..geometry.records import Page
from ..imaging.frames import split_angle
from ..page.ids import mend_ids
from ..page.pagexml import read_document, record_of
from ..pipeline.images import best_image
from ..workspace.ledger import PageRecord
from ..workspace.locate import find_scan
from ..workspace.verdict import Verdict, failed, judge
from . import pictures
from .files import Data, as_script
from .images import Images
from .view import bare_view, view_of

_UNKNOWN_SIZE = 1000, 1000


def prepare(workspace: Path, record: PageRecord, key: str) -> Data:
    """Returns the page's `summary`, the `files` written for it, and the stamps of the `sources` that they rest on."""
    images = Images(workspace)
    summary = _annotated(record, images, key) if record.page_xml else _bare(record.image, images, key)
    return {"summary": summary, "files": images.files, "sources": images.sources}


def verdict_of(page: Page, record: PageRecord, ink: float | None, faults: Sequence[str]) -> Verdict:
    """No run writes into a correction, so what the book says of such a page is in its record."""
    page = replace(page, doubts=tuple(dict.fromkeys([*page.doubts, *record.book_doubts])))
    return judge(page, ink, faults, bool(record.correction), record.checked)


def summary_of(page: Page, verdict: Verdict) -> Data:
    """What the overview says of a page with a result."""
    return vars(verdict) | {"lines": len(page.lines), "angle": page.angle}


def _bare(image: str | None, images: Images, key: str) -> Data:
    if not image or not (scan := images.small(image, "scan")):
        return {}
    images.save(f"{key}.thumb.jpg", pictures.thumbnail(scan, scan.size, 0, []))
    _save_view(bare_view(scan.size, images.address(image, "scan")), images, key)
    return {"key": key, "thumbnail": True}


def _annotated(record: PageRecord, images: Images, key: str) -> Data:
    name = str(record.page_xml)
    try:
        pcgts = read_document(images.source(name))
        mend_ids(pcgts.Page)
        known = record_of(pcgts)
    except InputError as error:
        return _bare(record.image, images, key) | vars(failed(images.cause(error)))
    image = pcgts.Page.imageFilename
    images.source(record.image or image)  # if the scan is missing, the page is shown anew once it is there
    with suppress(InputError):
        image = find_scan(images.workspace, image, name, known.size, [record.image])
    scan = images.small(image, "scan")
    if min(known.size) < 1:
        known = replace(known, size=scan.size if scan else _UNKNOWN_SIZE)
    if scan and scan.size != known.size:
        images.faults.append("The scan has {} x {} pixels, but its PAGE file says {} x {}."
                             .format(*scan.size, *known.size))
    view = view_of(known, images.address(image, "scan") if scan else None, images, record.checked)
    _save_view(view, images, key)
    if scan:
        outlines = [(np.array(line["polygon"]), line["uncertain"]) for line in view["lines"] if line["polygon"]]
        quarter = split_angle(known.angle or 0)[0]
        images.save(f"{key}.thumb.jpg", pictures.thumbnail(scan, known.size, quarter, outlines))
    ink = None if known.lines else _ink_share(known, images)
    verdict = verdict_of(known, record, ink, images.faults)
    return summary_of(known, verdict) | {"key": key, "thumbnail": bool(scan)}


def _ink_share(page: Page, images: Images) -> float | None:
    image = best_image(page.images, binarized=True)
    picture = images.small(image.filename or "", "binarized image") if image else None
    return pictures.ink_share(picture) if picture else None


def _save_view(view: Data, images: Images, key: str) -> None:
    """As a script, since a page opened from disk may load scripts but not fetch data."""
    images.save(f"{key}.js", f'receivePage("{key}",{as_script(view)});\n'.encode())
