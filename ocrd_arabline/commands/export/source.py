"""A page as all formats want it: regions side by side in reading order, and lines that a recognizer can cut out."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from ocrd_models.ocrd_page_generateds import BaselineType, PcGtsType, TextLineType

from ...geometry import polygons
from ...geometry.records import Points
from ...imaging.images import encode_png, read_image
from ...page.elements import LOG, baseline_of, format_points, image_outline, points_of
from ...page.pagexml import read_page
from ...processors.pixels import Pixels
from ...processors.steps.baseline import lines_on
from ...workspace.ledger import PageRecord
from ...workspace.scans import plain_extension
from .structure import flatten
from .text import settle_text

_READ_EVERYWHERE = (".png", ".jpg", ".tif")


@dataclass(frozen=True, eq=False)
class Source:
    """A document with its pixels. `image` is the path of the scan; `number` counts the pages from 1."""

    pcgts: PcGtsType
    pixels: Pixels
    image: Path
    number: int

    @property
    def lines(self) -> list[TextLineType]:
        """All lines in reading order."""
        return [line for region in self.pcgts.Page.TextRegion for line in region.TextLine]

    def image_file(self, name: str) -> tuple[str, bytes]:
        """The scan's new file name and content: a copy, or a PNG if other tools could see other pixels than we do."""
        scan = self.pixels.scan
        if not scan.negative and (extension := plain_extension(self.image)) in _READ_EVERYWHERE:
            return f"{name}{extension}", self.image.read_bytes()
        return f"{name}.png", encode_png(scan.image, scan.dpi)


def load(workspace: Path, record: PageRecord, number: int) -> Source:
    """Read a finished page, whoever made it. Only the copy in memory is changed."""
    if record.status != "done":
        raise ValueError(record.cause or "it is not processed yet; `arabline run` finishes what is missing")
    pcgts = read_page(workspace / str(record.page_xml))
    image = pcgts.Page.imageFilename
    scan = read_image(workspace / image)
    source = Source(pcgts, Pixels(pcgts.Page, scan, workspace.joinpath), workspace / image, number)
    flatten(pcgts.Page)
    _complete_baselines(source)
    for line in source.lines:
        settle_text(line)
    return source


def _complete_baselines(source: Source) -> None:
    """Give every line a baseline that lies on the image and runs as Kraken expects; leave out those too small."""
    page, lines = source.pcgts.Page, source.lines
    room = image_outline(page)
    given = [_on_image(baseline_of(line), room) for line in lines]
    for line, curve in zip(lines, given, strict=True):
        line.Baseline = _element(curve)
    if all(curve is not None and curve[0, 0] < curve[-1, 0] for curve in given):
        return
    view = source.pixels.page_view("auto")
    outlines = [points_of(line.Coords) for line in lines]
    records = lines_on(view, list(zip(lines, outlines, strict=True)))
    for line, outline, old, record in zip(lines, outlines, given, records, strict=True):
        assert record.baseline is not None
        line.Baseline = _element(polygons.fit_baseline(view.frame.leave(record.baseline),
                                                       outline if old is None else room))
        if line.Baseline is None:
            LOG.warning("leaving out line %s, which is too small for a baseline", line.id)
    for region in page.TextRegion:
        region.TextLine = [line for line in region.TextLine if line.Baseline]


def _on_image(curve: Points | None, room: Points) -> Points | None:
    """A baseline with its points moved onto the image. None if it is too short to read along."""
    if curve is None:
        return None
    curve = polygons.without_repeats(curve.clip(0, room.max(0))).astype(int)
    return curve if np.hypot(*(curve[-1] - curve[0])) >= polygons.SHORTEST_BASELINE else None


def _element(curve: Points | None) -> BaselineType | None:
    return None if curve is None else BaselineType(points=format_points(curve))
