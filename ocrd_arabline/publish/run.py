"""Take the pages of a workspace through a format. A page that fails is named, and the others go on."""
import logging
from pathlib import Path

from ..jobs.progress import Progress, counted
from ..jobs.workers import describe, is_disk_full
from . import alto, lines, page, segmonto
from .folder import Folder
from .pages import named_pages
from .source import Source, load


def export(mets: Path, group: str | None, form: str, output: Path, overwrite: bool, as_segmonto: bool) -> Progress:
    """Write a file group in a format. ValueError says why nothing can be exported."""
    # For training, Kraken finds a line's text by cutting the image's name at its first dot.
    group, pages = named_pages(mets, group, dots=form != "lines")
    folder = Folder(output, overwrite)
    progress = Progress(expected=len(pages))
    progress.say(f"Exporting {group}")
    for name, record in pages.items():
        logging.basicConfig(format=f"\rwarning: {record.name.replace('%', '%%')}: %(message)s", force=True)
        try:
            source = load(mets.parent, record, progress.attempted + 1)
            inputs = [mets, source.image, mets.parent / str(record.page_xml), Path(record.source or mets)]
            folder.save(_files(form, source, name, as_segmonto), inputs)
            progress.lines += len(source.lines)
            progress.done += 1
        except Exception as error:
            if is_disk_full(error):
                raise
            progress.fail(record.name, describe(error))
        progress.attempted += 1
        progress.draw()
    if form == "lines" and (stale := lines.left_over(folder)):
        progress.say(f"warning: {counted(len(stale), 'file')} of an earlier export, such as {stale[0]}, may not match "
                     "the new lines; an empty folder is safer")
    return progress


def _files(form: str, source: Source, name: str, as_segmonto: bool) -> dict[str, bytes]:
    if form == "alto":
        return alto.files(source, name, as_segmonto)
    if as_segmonto:
        segmonto.rename(source)
    return (page if form == "page" else lines).files(source, name)
