"""Take the pages of a workspace into one file. A page that fails is named, and keeps its place in the book."""
import filecmp
import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

from ...jobs.progress import Progress, short
from ...jobs.workers import describe, is_disk_full
from ...workspace.ledger import PageRecord
from ...workspace.storage import PARTIAL
from ..pages import named_pages
from ..source import load
from . import Leaf, Writer
from .catalogue import Catalogue, page_labels, printed_number, read_catalogue


def export_book(mets: Path, group: str | None, form: str, path: Path, overwrite: bool, main: bool) -> Progress:
    """Write a file group as `pdf`, `text` or `tei`. ValueError says why nothing was written."""
    group, pages = named_pages(mets, group, dots=True)
    records = list(pages.values())
    _protect_inputs(path, mets, records)
    if form != "tei" and not any(_has_text(mets.parent, record) for record in records):
        raise ValueError(f"{group} has no text. For print, add `--ocr ara` to `arabline run`. Text from Kraken or a "
                         "person comes in by `arabline import`; then name its group with -I")
    catalogue = read_catalogue(mets)
    progress = Progress(expected=len(records))
    progress.say(f"Exporting {group}")
    path.parent.mkdir(parents=True, exist_ok=True)
    # Beside the result: the system's folder for such files is often held in memory.
    with TemporaryDirectory(PARTIAL, ".", path.parent) as spool:
        writer = _writer(form, Path(spool).resolve(), main)
        printed = [_add(writer, mets.parent, record, catalogue, path, progress) for record in records]
        labels = page_labels([catalogue.labels.get(record.page_id) for record in records], printed)
        with (made := Path(spool, "book")).open("wb") as file:
            writer.save(file, catalogue.about, labels)
        if path.exists() and not overwrite and not filecmp.cmp(made, path, shallow=False):
            raise ValueError(f"{short(path)} exists and has other content; --overwrite replaces it")
        made.replace(path)
    return progress


def _writer(form: str, spool: Path, main: bool) -> Writer:
    from .plain import TextWriter
    from .tei import TeiWriter

    if form == "pdf":
        from .pdf.writer import PdfWriter

        return PdfWriter(spool)
    return TeiWriter() if form == "tei" else TextWriter(main)


def _protect_inputs(path: Path, mets: Path, records: Iterable[PageRecord]) -> None:
    names = (name for record in records for name in (record.source, record.image, record.page_xml, record.text) if name)
    if path.exists() and any(os.path.exists(other) and path.samefile(other)
                             for other in (mets, *map(mets.parent.joinpath, names))):
        raise ValueError(f"{short(path)} is an input, and inputs are never changed: choose another name for -o")


def _has_text(workspace: Path, record: PageRecord) -> bool:
    with suppress(ValueError, OSError):
        return any(line.text for line in load(workspace, record, 0).page.lines)
    return False


def _add(writer: Writer, workspace: Path, record: PageRecord, catalogue: Catalogue, path: Path,
         progress: Progress) -> int | None:
    """Add as much of a page as can be had: all, its scan alone, or only its place. Returns its printed number."""
    def leaf_of(image: Path) -> Leaf:
        url = catalogue.urls.get(os.path.relpath(image, workspace))
        return Leaf(None, image, url or quote(os.fsencode(os.path.relpath(image.resolve(), path.parent.resolve()))))

    progress.attempted += 1
    try:
        source = load(workspace, record, progress.attempted)
        number = printed_number(source.page)
        writer.add(replace(leaf_of(source.image), source=source))
        progress.lines += len(source.page.lines)
        progress.done += 1
    except Exception as error:
        if is_disk_full(error):
            raise
        progress.fail(record.name, describe(error))
        number, scan = None, workspace / (record.image or "")
        try:
            writer.add(leaf_of(scan) if os.path.isfile(scan) else Leaf(None, None, ""))
        except ValueError:
            writer.add(Leaf(None, None, ""))
    progress.draw()
    return number
