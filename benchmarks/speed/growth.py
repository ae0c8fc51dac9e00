"""How time and memory grow with the size of a page and with the number of pages."""
import math
import shutil
from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np

import samples
from ocrd_arabline.imaging.images import read_image
from ocrd_arabline.workspace.ledger import read_ledger

from .measure import arabline_run, table


def by_size(scan: Path, scratch: Path, sizes: Sequence[float]) -> str:
    """One page as a colour JPEG of each size in megapixels: enlarged, repeated, and repeated at half its size."""
    page = read_image(scan, upright=True).image
    page = cv2.cvtColor(page, cv2.COLOR_RGB2BGR if page.ndim == 3 else cv2.COLOR_GRAY2BGR)
    halved = cv2.resize(page, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    rows = []
    for way, source, repeated, targets in (("enlarged", page, False, sizes), ("repeated", page, True, sizes),
                                           ("halved and repeated", halved, True, [min(sizes)])):
        for megapixels in targets:
            path, out = scratch / "page.jpg", scratch / f"{way}-{megapixels}"
            cv2.imwrite(str(path), _grown(source, megapixels, repeated))
            cost = arabline_run([path], out, "--timeout", 0)
            rows.append((f"{megapixels:g} MP, {way}", str(read_ledger(out)[0].lines), f"{cost.seconds:.1f}",
                         f"{1000 * cost.seconds / megapixels:.0f}", f"{cost.megabytes:.0f}",
                         f"{cost.megabytes / megapixels:.1f}"))
            shutil.rmtree(out)
    headings = "Page", "Lines", "Seconds", "ms per MP", "Peak MB", "MB per MP"
    return f"{table(headings, rows)}\n\nMade from `{scan.name}`."


def _grown(page: np.ndarray, megapixels: float, repeated: bool) -> np.ndarray:
    factor = math.sqrt(1e6 * megapixels / math.prod(page.shape[:2]))
    height, width = (round(factor * side) for side in page.shape[:2])
    if repeated:
        return np.tile(page, (math.ceil(factor), math.ceil(factor), 1))[:height, :width]
    return cv2.resize(page, (width, height), interpolation=cv2.INTER_CUBIC)


def by_count(scratch: Path, counts: Sequence[int]) -> str:
    """Folders of small pages, so that the bookkeeping weighs as much as it can, with two jobs."""
    page = samples.plain(lines=4, size=20, width=300).gray
    content = cv2.imencode(".png", page)[1].tobytes()
    rows = []
    for count in counts:
        folder, out = scratch / f"in-{count}", scratch / f"out-{count}"
        folder.mkdir()
        for number in range(count):
            (folder / f"page{number}.png").write_bytes(content)
        cost, again = (arabline_run([folder], out, jobs=2) for _ in range(2))
        rows.append((f"{count:,}", f"{1000 * cost.seconds / count:.1f}", f"{1000 * cost.cpu / count:.1f}",
                     f"{cost.megabytes:.0f}", f"{again.seconds:.1f}"))
    headings = "Pages", "ms a page", "CPU ms a page", "Peak MB", "Seconds to run again, with nothing to do"
    return f"{table(headings, rows)}\n\nTwo jobs; each page has four lines on {page.shape[1]} x {page.shape[0]} pixels."
