"""Take the pages of a workspace into one file. A page that fails is named, and keeps its place in the book."""
import filecmp
import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

from ...geometry.records import Page
from ...jobs.progress import Progress, short
from ...jobs.workers import describe, is_disk_full
from ...workspace.ledger import PageRecord
from ...workspace.storage import PARTIAL
from ..pages import named_pages
from ..request import Request
from ..source import load
from . import Leaf, Writer
from .catalogue import Catalogue, page_labels, printed_number, read_catalogue
from .openiti import OpenItiWriter
from .plain import TextWriter
from .running import in_sequence
from .tei import TeiWriter


def write_book(request: Request) -> Progress:
    """Write a file group as `pdf`, `text`, `tei` or `openiti`. ValueError says why nothing was written."""
    mets, path = request.mets, request.output
    group, pages = named_pages(mets, request.group, dots=True)
    records = list(pages.values())
    _protect_inputs(path, mets, records)
    has_text = any(_has_text(mets.parent, record) for record in records)
    if not (has_text or request.form == "tei" or request.clean or request.pdfa):
        raise ValueError(f"{group} has no text. For print, add `--ocr ara` to `arabline run`. Text from Kraken or a "
                         "person comes in by `arabline import`; then name its group with -I")
    catalogue = read_catalogue(mets, request)
    given = [record.label or catalogue.labels.get(record.page_id) for record in records]
    progress = Progress(expected=len(records))
    progress.say(f"Exporting {group}" + ("" if has_text else ", which has no text"))
    path.parent.mkdir(parents=True, exist_ok=True)
    # Beside the result: the system's folder for such files is often held in memory.
    with TemporaryDirectory(PARTIAL, ".", path.parent) as spool:
        writer = _writer(request, Path(spool).resolve())
        printed = []
        for record, follows in zip(records, in_sequence(given), strict=True):
            page = _add(writer, request, record, follows, catalogue, progress)
            printed.append(printed_number(page) if page else None)
            if page and has_text and not any(line.text for line in page.lines):
                cause = "its lines are not read" if page.lines else "no lines were found on it"
                progress.say(f"warning: {record.name} has no text: {cause}")
        with (made := Path(spool, "book")).open("wb") as file:
            writer.save(file, catalogue.about, page_labels(given, printed))
        if path.exists() and not request.overwrite and not filecmp.cmp(made, path, shallow=False):
            raise ValueError(f"{short(path)} exists and has other content; --overwrite replaces it")
        made.replace(path)
    return progress


def _writer(request: Request, spool: Path) -> Writer:
    if request.form == "pdf":
        from .pdf import PdfOptions
        from .pdf.writer import PdfWriter

        return PdfWriter(spool, PdfOptions(request.clean, request.tones or "colour", request.pdfa))
    if request.form == "text":
        return TextWriter(request.main, request.flow)
    return TeiWriter() if request.form == "tei" else OpenItiWriter()


def _protect_inputs(path: Path, mets: Path, records: Iterable[PageRecord]) -> None:
    names = (name for record in records for name in (record.source, record.image, record.page_xml, record.text) if name)
    if path.exists() and any(os.path.exists(other) and path.samefile(other)
                             for other in (mets, *map(mets.parent.joinpath, names))):
        raise ValueError(f"{short(path)} is an input, and inputs are never changed: choose another name for -o")


def _has_text(workspace: Path, record: PageRecord) -> bool:
    with suppress(ValueError, OSError):
        return any(line.text for line in load(workspace, record, 0).page.lines)
    return False


def _add(writer: Writer, request: Request, record: PageRecord, follows: bool, catalogue: Catalogue,
         progress: Progress) -> Page | None:
    """Add as much of a page as can be had: all, its scan alone, or only its place. Returns it if all was added."""
    workspace = request.mets.parent

    def leaf_of(image: Path) -> Leaf:
        url = catalogue.urls.get(os.path.relpath(image, workspace))
        path = os.path.relpath(image.resolve(), request.output.parent.resolve())
        return Leaf(None, image, url or quote(os.fsencode(path)), follows)

    progress.attempted += 1
    page = None
    try:
        source = load(workspace, record, progress.attempted)
        writer.add(replace(leaf_of(source.image), source=source))
        page = source.page
        progress.lines += len(page.lines)
        progress.done += 1
    except Exception as error:
        if is_disk_full(error):
            raise
        progress.fail(record.name, describe(error))
        scan = workspace / (record.image or "")
        try:
            writer.add(leaf_of(scan) if os.path.isfile(scan) else Leaf(None, None, ""))
        except ValueError:
            writer.add(Leaf(None, None, ""))
    progress.draw()
    return page
