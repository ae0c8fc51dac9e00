"""A page as the formats want it. Its scan is decoded only if a format asks for what needs it."""
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from ocrd_models.ocrd_page_generateds import BaselineType, PcGtsType, TextLineType

from ..geometry import polygons
from ..geometry.records import Line, Page, Points
from ..imaging.images import Scan, encode_png, read_image
from ..page.elements import LOG, baseline_of, format_points, image_outline, points_of, text_regions
from ..page.ids import mend_ids
from ..page.merge import merge
from ..page.pagexml import record_of
from ..pipeline import Pixels
from ..pipeline.baseline import readable
from ..pipeline.outlines import with_outlines
from ..workspace.documents import open_document
from ..workspace.ledger import PageRecord
from ..workspace.scans import plain_extension
from .structure import arrange, flatten
from .text import settle_text

_READ_EVERYWHERE = (".png", ".jpg", ".tif")


@dataclass(frozen=True, eq=False)
class Source:
    """`page` is the record as stored, with valid ids. `image` is the path of the scan; `number` counts from 1."""

    page: Page
    image: Path
    number: int
    _document: PcGtsType
    _workspace: Path

    @cached_property
    def scan(self) -> Scan:
        """The decoded image."""
        return read_image(self.image)

    @cached_property
    def imagery(self) -> Pixels:
        """The scan with its derived images."""
        return Pixels(self.scan, self._workspace.joinpath)

    @cached_property
    def pcgts(self) -> PcGtsType:
        """The document for a recognizer: regions side by side, and lines with outline, baseline and one text."""
        if (outlined := with_outlines(self.imagery, self.page)) is not self.page:
            merge(self._document, outlined)
        flatten(self._document.Page, self.page)
        lines = [line for region in self._document.Page.TextRegion for line in region.TextLine]
        records = {line.id: line for line in self.page.lines}
        for line in lines:
            settle_text(line, records[line.id])
        _complete_baselines(self.imagery, self._document, lines)
        return self._document

    @cached_property
    def complete(self) -> Page:
        """The record of `pcgts`. Only a line with text and no room for a baseline lacks one."""
        return record_of(self.pcgts)

    @property
    def lines(self) -> list[TextLineType]:
        """The lines of `pcgts` in reading order."""
        return [line for region in self.pcgts.Page.TextRegion for line in region.TextLine]

    def image_file(self, name: str) -> tuple[str, bytes]:
        """The scan's new file name and content: a copy, or a PNG if other tools could see other pixels than we do."""
        if not self.scan.negative and (extension := plain_extension(self.image)) in _READ_EVERYWHERE:
            return f"{name}{extension}", self.image.read_bytes()
        return f"{name}.png", encode_png(self.scan.image, self.scan.dpi)


def load(workspace: Path, record: PageRecord, number: int) -> Source:
    """Read a finished page, whoever made it. Only the copy in memory is changed."""
    if record.status != "done":
        raise ValueError(record.cause or "it is not processed yet; `arabline run` finishes what is missing")
    pcgts = open_document(workspace, str(record.page_xml), [record.image])
    mend_ids(pcgts.Page)
    page = record_of(pcgts)
    arrange(pcgts.Page, page)
    return Source(page, workspace / pcgts.Page.imageFilename, number, pcgts, workspace)


def _complete_baselines(pixels: Pixels, document: PcGtsType, lines: list[TextLineType]) -> None:
    """Give every line a baseline that lies on the image and runs as Kraken expects; leave out empty specks."""
    room = image_outline(document.Page)
    given = [_on_image(baseline_of(line), room) for line in lines]
    for line, curve in zip(lines, given, strict=True):
        line.Baseline = _element(curve)
    if all(curve is not None and curve[0, 0] < curve[-1, 0] for curve in given):
        return
    outlines = [points_of(line.Coords) for line in lines]
    records = readable(pixels, record_of(document), [Line(*shape) for shape in zip(outlines, given, strict=True)])
    for line, outline, curve, record in zip(lines, outlines, given, records, strict=True):
        assert record.baseline is not None
        line.Baseline = _element(polygons.fit_baseline(record.baseline, outline if curve is None else room))
        if line.Baseline is None and not line.TextEquiv:
            LOG.warning("leaving out line %s, which is too small for a baseline", line.id)
    for region in text_regions(document.Page):
        region.TextLine = [line for line in region.TextLine if line.Baseline or line.TextEquiv]


def _on_image(curve: Points | None, room: Points) -> Points | None:
    """A baseline with its points moved onto the image. None if it is too short to read along."""
    if curve is None:
        return None
    curve = polygons.without_repeats(curve.clip(0, room.max(0))).astype(int)
    return curve if np.hypot(*(curve[-1] - curve[0])) >= polygons.SHORTEST_BASELINE else None


def _element(curve: Points | None) -> BaselineType | None:
    return None if curve is None else BaselineType(points=format_points(curve))
