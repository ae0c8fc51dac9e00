"""`arabline export`."""
import os
import signal
from copy import copy
from dataclasses import replace
from pathlib import Path
from pkgutil import resolve_name
from typing import Any
from urllib.parse import quote

import click

from ...jobs.progress import Progress, Refusal, counted, short
from ...jobs.workers import describe, is_disk_full
from ...publish.metadata import About, with_given
from ...publish.request import Request
from ...sources.inputs import METS, printable
from ...workspace.collection import read_shelf
from .formats import FORMATS, OPTIONS, formats_with

_WRITERS = "ocrd_arabline.publish"
_TABLE = "\n".join(f"{name:8} {form.summary}" for name, form in FORMATS.items())
_HELP = f"""Write the book for readers, or its lines for Kraken, eScriptorium or training.

WORKSPACE is a METS file, a folder with mets.xml, or the OUT of `arabline run --books`. It is not changed. The formats:

\b
{_TABLE}

The exit status is 0 only if every page is exported.
"""


def _with_formats(option: click.Option) -> click.Option:
    described = copy(option)
    described.help = f"With {formats_with(option.name)}: {option.help}"
    return described


@click.command("export", help=_HELP)
@click.argument("workspace", type=click.Path(path_type=Path, exists=True))
@click.option("--format", "form", required=True, type=click.Choice(list(FORMATS)), help="What to write.")
@click.option("-o", "--output", metavar="PATH", required=True, type=click.Path(path_type=Path),
              help="The folder to write into; for a format that makes one file also its name, such as book.pdf.")
@click.option("-I", "--input-file-grp", "group", metavar="GROUP",
              help="The PAGE files to export.  [default: OCR-D-ARABLINE, or else the last group of PAGE files]")
@click.option("--overwrite", is_flag=True, help="Replace files that differ from the new ones.")
def command(workspace: Path, form: str, output: Path, group: str | None, overwrite: bool, **options: Any) -> None:
    for name, value in options.items():
        if value and name not in FORMATS[form].options:
            raise click.UsageError(f"--{name.replace('_', '-')} goes with --format {formats_with(name)}")
    if form == "pdf" and options["tones"] and not options["clean"]:
        raise click.UsageError("in a PDF, --tones goes with --clean: the scans themselves are never changed")
    if not FORMATS[form].suffix and output.is_file():
        raise click.UsageError(f"{short(output)} is a file, and --format {form} needs a folder")
    request = Request(workspace / METS if workspace.is_dir() else workspace, form, output, group, overwrite, **options)
    # Batch systems end a job so. As an interrupt, it lets half-written files be removed.
    earlier_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        if books := [book.folder for book in read_shelf(workspace)]:
            tally = _export_collection(request, books)
        else:
            tally = _export(request := _with_file_name(request))
    except ValueError as error:
        raise Refusal(describe(error)) from None
    except OSError as error:
        raise click.ClickException("the disk is full" if is_disk_full(error) else describe(error)) from None
    finally:
        signal.signal(signal.SIGTERM, earlier_handler)
    click.echo(f"{counted(tally.done, 'page')}{' of ' + counted(len(books), 'book') if books else ''} exported to "
               f"{short(request.output)}, {counted(tally.lines, 'line')}, {len(tally.failures):,} failed")
    raise SystemExit(1 if tally.failures else 0)


command.params += map(_with_formats, OPTIONS)


def _export_collection(request: Request, books: list[str]) -> Progress:
    """Each book becomes a file or folder with the name that it has in the collection. One may fail alone."""
    suffix = FORMATS[request.form].suffix
    if request.output.is_file() or suffix and request.output.name.endswith(suffix) and not request.output.is_dir():
        raise ValueError(f"{short(request.mets.parent)} has several books, so -o must name a folder")
    if with_given(About(), request).title:
        raise ValueError(f"{short(request.mets.parent)} has several books, which cannot share a title")
    base = None
    if request.form == "library":
        from ...publish.library.package import base_address, export_collection

        base = base_address(request.base_url)
    tally, exported = Progress(), []
    for name in books:
        book = replace(request, mets=request.mets.parent / name / METS, output=request.output / (name + suffix),
                       base_url=base and base + quote(os.fsencode(name)))
        tally.say(printable(f"{name}:"))
        try:
            own = _export(book)
        except ValueError as error:
            tally.fail(name, describe(error))
            continue
        exported.append(book)
        tally.done += own.done
        tally.lines += own.lines
        tally.failures += own.failures
    if base and exported:
        export_collection(request, exported)
    return tally


def _with_file_name(request: Request) -> Request:
    """A book that goes into a folder is called after its workspace."""
    suffix, output = FORMATS[request.form].suffix, request.output
    is_folder = output.is_dir() or not (output.suffix or output.exists())
    if suffix and is_folder:
        return replace(request, output=output / (request.mets.resolve().parent.name + suffix))
    return request


def _export(request: Request) -> Progress:
    form = FORMATS[request.form]
    if form.suffix:
        from ...publish.book.run import write_book

        return write_book(request)
    if form.package:
        return resolve_name(f"{_WRITERS}.{form.package}")(request)
    from ...publish.run import export_pages

    files = resolve_name(f"{_WRITERS}.{form.pages}")
    options = {name: getattr(request, name) for name in form.options}
    return export_pages(request, lambda source, name: files(source, name, **options))
