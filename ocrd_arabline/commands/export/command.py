"""`arabline export`."""
from copy import copy
from dataclasses import replace
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import click

from ...jobs.progress import Progress, Refusal, counted, short
from ...jobs.workers import describe, is_disk_full
from ...publish.request import Request
from ...sources.inputs import METS
from .formats import FORMATS, OPTIONS, formats_with

_WRITERS = "ocrd_arabline.publish"
_TABLE = "\n".join(f"{name:8} {form.summary}" for name, form in FORMATS.items())
_HELP = f"""Write the book for readers, or its lines for Kraken, eScriptorium or training.

WORKSPACE is a METS file or a folder with mets.xml. It is not changed. The formats:

\b
{_TABLE}

The exit status is 0 only if every page is exported.
"""


def _with_formats(option: click.Option) -> click.Option:
    described = copy(option)
    described.help = f"With {formats_with(option.name)}: {option.help}"
    return described


@click.command("export", help=_HELP, params=list(map(_with_formats, OPTIONS)))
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
    if not FORMATS[form].suffix and output.is_file():
        raise click.UsageError(f"{short(output)} is a file, and --format {form} needs a folder")
    mets = workspace / METS if workspace.is_dir() else workspace
    request = _with_file_name(Request(mets, form, output, group, overwrite, **options))
    try:
        tally = _export(request)
    except ValueError as error:
        raise Refusal(describe(error)) from None
    except OSError as error:
        raise click.ClickException("the disk is full" if is_disk_full(error) else describe(error)) from None
    click.echo(f"{counted(tally.done, 'page')} exported to {short(request.output)}, {counted(tally.lines, 'line')}, "
               f"{len(tally.failures):,} failed")
    raise SystemExit(1 if tally.failures else 0)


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
        from ...publish.book.run import export_book

        return export_book(request.mets, request.group, request.form, request.output, request.overwrite, request.main)
    if form.package:
        return resolve_name(f"{_WRITERS}.{form.package}")(request)
    from ...publish.run import export_pages

    files = resolve_name(f"{_WRITERS}.{form.pages}")
    options = {name: getattr(request, name) for name in form.options}
    return export_pages(request, lambda source, name: files(source, name, **options))
