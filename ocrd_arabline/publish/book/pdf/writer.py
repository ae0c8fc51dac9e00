"""Each page goes into a PDF of its own on the disk. qpdf then joins them, and reads each scan only as it writes it."""
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pikepdf
from pikepdf import Dictionary, Name

from ....geometry.records import Page
from ...images import flat_dpi, flat_page
from ...source import Source
from .. import About, Leaf
from ..blocks import joined, leaning, role
from . import PdfOptions
from .description import describe
from .font import ADVANCE, ASCENT, Font, is_mark
from .image import Embedded, embed, embed_flat
from .layer import Run, runs, written_pieces

_POINTS = 72
_A4_LONG_SIDE = 842
_LEAST_DPI = 97
"""Tags of 72 and 96 are what software writes when it does not know."""
_LONG_SIDES = (144, 14400)
"""In points. The upper bound is PDF's."""
_TITLE_CHARACTERS = 200


@dataclass(frozen=True)
class _Heading:
    title: str
    level: int
    top: float


@dataclass(frozen=True)
class _Sheet:
    leaf: int
    path: Path
    headings: list[_Heading]


class PdfWriter:
    """`spool` is an empty folder that lasts until the book is saved."""

    def __init__(self, spool: Path, options: PdfOptions | None = None) -> None:
        self._spool = spool
        self._options = options or PdfOptions()
        self._font = Font()
        self._sheets: list[_Sheet] = []
        self._leaves = self._leaning = 0

    def add(self, leaf: Leaf) -> None:
        if leaf.image:
            with pikepdf.new() as pdf:
                self._add_sheet(pdf, *self._contents(pdf, leaf.source, leaf.image))
        self._leaves += 1

    def _contents(self, pdf: pikepdf.Pdf, source: Source | None, image: Path) -> tuple[Page, Embedded]:
        """A page's record and its image. A page without a result keeps its scan."""
        if source and self._options.clean:
            page = _placed(source).scaled(source.scan.image.shape[1::-1])
            flat = flat_page(source, page, self._options.tones)
            return flat.record(page), embed_flat(pdf, flat.image, flat_dpi(source, flat))
        return _placed(source) if source else Page((0, 0)), embed(pdf, image, self._options.pdfa)

    def _add_sheet(self, pdf: pikepdf.Pdf, page: Page, scan: Embedded) -> None:
        path = self._spool / f"{self._leaves}.pdf"
        size, square = _layout(scan, page.angle or 0)
        # From the page's pixels, whose y runs down, through the image's unit square.
        width, height = page.size if min(page.size) else scan.size
        matrix = square @ np.array([(1 / width, 0, 0), (0, -1 / height, 1), (0, 0, 1)])
        page = _in_points(page, matrix, size[1])
        text = [step for line in page.lines for run in runs(line) for step in self._show(run, size[1])]
        steps = [_step("q"), _step("cm", *square[:2].T.ravel().tolist()), _step("Do", Name.Scan), _step("Q"),
                 *([_step("BT"), _step("Tr", 3), *text, _step("ET")] if text else [])]
        pdf.pages.append(pikepdf.Page(Dictionary(
            Type=Name.Page, MediaBox=[0, 0, *size], Resources=Dictionary(XObject=Dictionary(Scan=scan.stream)),
            Contents=pdf.make_stream(pikepdf.unparse_content_stream(steps)))))
        pdf.save(path, stream_decode_level=pikepdf.StreamDecodeLevel.none)
        headings = [_Heading(title[:_TITLE_CHARACTERS], region.level or 1,
                             size[1] - (region.polygon[:, 1].min() if len(region.polygon) else 0))
                    for region in page.regions if role(region) == "heading" and (title := joined(region.lines))]
        self._sheets.append(_Sheet(self._leaves, path, headings))
        self._leaning += leaning(joined(page.lines))

    def _show(self, run: Run, top: float) -> list[pikepdf.ContentStreamInstruction]:
        (x, y), down = run.along, np.array([-run.along[1], run.along[0]])
        origin = run.centre - run.along * run.width / 2 + down * (ASCENT - 0.5) * run.height
        steps = [_step("Tf", Name.Invisible, run.height), _step("Tm", x, -y, y, x, origin[0], top - origin[1])]
        for text, width in written_pieces(run):
            natural = max(1, sum(not is_mark(character) for character in text)) * ADVANCE * run.height
            codes = pikepdf.String(self._font.encode(text))
            steps += [_step("Tz", max(1.0, 100 * width / natural)), _step("Tj", codes)]
        return [_step("BMC", Name.Span), *steps, _step("EMC")] if run.apart else steps

    def save(self, file: BinaryIO, about: About, labels: Sequence[str]) -> None:
        if not self._sheets:
            raise ValueError("none of its scans can be read")
        # Pages copied through pikepdf's own interface would bring their images into memory; those of a job do not.
        job = pikepdf.Job({"empty": "", "outputFile": str(self._spool / "unused"), "keepFilesOpen": "n",
                           "pages": [{"file": str(sheet.path)} for sheet in self._sheets]})
        with job.create_pdf() as pdf:
            font = self._font.embed(pdf)
            for page in pdf.pages:
                page.Resources.Font = Dictionary(Invisible=font)
            _add_bookmarks(pdf, self._sheets)
            pdf.Root.PageLabels = Dictionary(Nums=[
                entry for index, sheet in enumerate(self._sheets) for entry in (index, _label(labels[sheet.leaf]))])
            pdf.Root.ViewerPreferences = Dictionary(Direction=Name.R2L if self._leaning >= 0 else Name.L2R)
            describe(pdf, about, self._options.pdfa)
            pdf.save(file, min_version="1.5", deterministic_id=True, stream_decode_level=pikepdf.StreamDecodeLevel.none,
                     object_stream_mode=pikepdf.ObjectStreamMode.generate)


def _add_bookmarks(pdf: pikepdf.Pdf, sheets: Sequence[_Sheet]) -> None:
    """Each heading goes under the last one of a higher rank."""
    with pdf.open_outline() as outline:
        open_lists = [(0, outline.root)]
        for page, sheet in zip(pdf.pages, sheets, strict=True):
            for heading in sheet.headings:
                item = pikepdf.OutlineItem(heading.title, pikepdf.Array([page.obj, Name.FitH, round(heading.top)]))
                open_lists = [(level, items) for level, items in open_lists if level < max(heading.level, 1)]
                open_lists[-1][1].append(item)
                open_lists.append((heading.level, item.children))


def _placed(source: Source) -> Page:
    """The pixels are needed only if a line with text lacks an outline or a baseline, or may be listed backwards."""
    plain = all(len(line.polygon) and line.baseline is not None and line.baseline[0, 0] < line.baseline[-1, 0]
                for line in source.page.lines if line.text)
    return source.page if plain else source.complete


def _layout(scan: Embedded, angle: float) -> tuple[list[float], np.ndarray]:
    """The page's size, and the matrix that puts the image's unit square on it, upright to the nearest quarter turn."""
    dpi = np.array(scan.dpi if min(scan.dpi) > 0 else (1, 1))
    size = np.divide(scan.size, dpi) * _POINTS
    if dpi.max() < _LEAST_DPI or not _LONG_SIDES[0] <= size.max() <= _LONG_SIDES[1]:
        size *= _A4_LONG_SIDE / size.max()
    turns = round(angle / 90) % 4
    size = size.round(2)[::-1 if turns % 2 else 1]
    clockwise = np.array([(0, 1, 0), (-1, 0, 1), (0, 0, 1)])
    return size.tolist(), np.diag([*size, 1]) @ np.linalg.matrix_power(clockwise, turns)


def _in_points(page: Page, matrix: np.ndarray, top: float) -> Page:
    """The regions in points from the top left corner, so that y still runs down."""
    return Page(page.size, tuple(region.mapped(lambda points: (points @ matrix[:2, :2].T + matrix[:2, 2]) * (1, -1)
                                               + (0, top)) for region in page.regions))


def _label(label: str) -> pikepdf.Dictionary:
    if label.isascii() and label.isdigit() and label[0] != "0" and len(label) < 9:
        return Dictionary(S=Name.D, St=int(label))
    return Dictionary(P=label)


def _step(operator: str, *operands: Any) -> pikepdf.ContentStreamInstruction:
    rounded = [round(float(value), 2) if isinstance(value, float) else value for value in operands]
    return pikepdf.ContentStreamInstruction(rounded, pikepdf.Operator(operator))
