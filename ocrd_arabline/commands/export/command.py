"""`arabline export`."""
from pathlib import Path

import click

from ...jobs.progress import Refusal, counted, short
from ...jobs.workers import describe, is_disk_full
from ...sources.inputs import METS

_BOOKS = {"pdf": ".pdf", "text": ".txt", "tei": ".tei.xml"}


@click.command("export")
@click.argument("workspace", type=click.Path(path_type=Path, exists=True))
@click.option("--format", "form", required=True, type=click.Choice([*_BOOKS, "page", "alto", "lines"]),
              help="What to write.")
@click.option("-o", "--output", metavar="PATH", required=True, type=click.Path(path_type=Path),
              help="The folder to write into; for pdf, text and tei also a file name, such as book.pdf.")
@click.option("-I", "--input-file-grp", "group", metavar="GROUP",
              help="The PAGE files to export.  [default: OCR-D-ARABLINE, or else the last group of PAGE files]")
@click.option("--main", is_flag=True, help="With text: only paragraphs, verse, tables and headings.")
@click.option("--segmonto", is_flag=True, help="With page and alto: name zones and lines as SegmOnto does.")
@click.option("--overwrite", is_flag=True, help="Replace files that differ from the new ones.")
def command(workspace: Path, form: str, output: Path, group: str | None, main: bool, segmonto: bool,
            overwrite: bool) -> None:
    """Write the book for readers, or its lines for Kraken, eScriptorium or training.

    WORKSPACE is a METS file or a folder with mets.xml. It is not changed. The formats:

    \b
    pdf    one searchable PDF: the scans under invisible text
    text   one text file with paragraphs, verses and page marks
    tei    one TEI P5 file with the text and its zones
    page   PAGE beside the images, as Kraken and eScriptorium take it
    alto   ALTO 4 beside the images, with baselines and polygons
    lines  a straight image of each line, and its text as .gt.txt if it has any

    The exit status is 0 only if every page is exported.
    """
    if main and form != "text":
        raise click.UsageError("--main goes with --format text")
    if segmonto and form not in ("page", "alto"):
        raise click.UsageError("--segmonto goes with --format page or alto")
    if form not in _BOOKS and output.is_file():
        raise click.UsageError(f"{short(output)} is a file, and --format {form} needs a folder")
    from ...publish.book.run import export_book
    from ...publish.run import export

    mets = workspace / METS if workspace.is_dir() else workspace
    try:
        if form in _BOOKS:
            if output.is_dir() or not (output.suffix or output.exists()):
                output /= mets.resolve().parent.name + _BOOKS[form]
            tally = export_book(mets, group, form, output, overwrite, main)
        else:
            tally = export(mets, group, form, output, overwrite, segmonto)
    except ValueError as error:
        raise Refusal(describe(error)) from None
    except OSError as error:
        raise click.ClickException("the disk is full" if is_disk_full(error) else describe(error)) from None
    click.echo(f"{counted(tally.done, 'page')} exported to {short(output)}, {counted(tally.lines, 'line')}, "
               f"{len(tally.failures):,} failed")
    raise SystemExit(1 if tally.failures else 0)
