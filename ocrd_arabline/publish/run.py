"""Take the pages of a workspace through a format. A page that fails is named, and the others go on."""
import logging
from collections.abc import Callable
from pathlib import Path

from ..jobs.progress import Progress, counted
from ..jobs.workers import describe, is_disk_full
from . import lines
from .folder import Folder
from .pages import named_pages
from .request import Request
from .source import Source, load


def export_pages(request: Request, files: Callable[[Source, str], dict[str, bytes]]) -> Progress:
    """Write the `files` of each page. ValueError says why nothing can be exported."""
    mets, form = request.mets, request.form
    # For training, Kraken finds a line's text by cutting the image's name at its first dot.
    group, pages = named_pages(mets, request.group, dots=form != "lines")
    folder = Folder(request.output, request.overwrite)
    progress = Progress(expected=len(pages))
    progress.say(f"Exporting {group}")
    written = 0
    for name, record in pages.items():
        logging.basicConfig(format=f"\rwarning: {record.name.replace('%', '%%')}: %(message)s", force=True)
        try:
            source = load(mets.parent, record, progress.attempted + 1)
            inputs = [mets, source.image, mets.parent / str(record.page_xml), Path(record.source or mets)]
            made = files(source, name)
            folder.save(made, inputs)
            written += len(made)
            progress.lines += len(source.page.lines)
            progress.done += 1
        except Exception as error:
            if is_disk_full(error):
                raise
            progress.fail(record.name, describe(error))
        progress.attempted += 1
        progress.draw()
    if progress.done and not written:
        progress.say(f"warning: no page has a {'table' if form == 'csv' else 'line'}, so no file was written")
    if form == "lines" and (stale := lines.left_over(folder)):
        progress.say(f"warning: {counted(len(stale), 'file')} of an earlier export, such as {stale[0]}, may not match "
                     "the new lines; an empty folder is safer")
    return progress
