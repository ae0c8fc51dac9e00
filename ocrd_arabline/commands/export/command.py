"""`arabline export`."""
from pathlib import Path

import click

from ...jobs.progress import Refusal, counted, short
from ...jobs.workers import describe, is_disk_full
from ...workspace.inputs import METS


@click.command("export")
@click.argument("workspace", type=click.Path(path_type=Path, exists=True))
@click.option("--format", "form", required=True, type=click.Choice(["page", "alto", "lines"]), help="What to write.")
@click.option("-o", "--output", metavar="DIR", required=True, type=click.Path(path_type=Path, file_okay=False),
              help="The folder to write into.")
@click.option("-I", "--input-file-grp", "group", metavar="GROUP",
              help="The PAGE files to export.  [default: OCR-D-ARABLINE, or else the last group of PAGE files]")
@click.option("--overwrite", is_flag=True, help="Replace files in DIR that differ from the new ones.")
def command(workspace: Path, form: str, output: Path, group: str | None, overwrite: bool) -> None:
    """Write the lines for Kraken, eScriptorium or training.

    WORKSPACE is a METS file or a folder with mets.xml. It is not changed. The formats:

    \b
    page   PAGE beside the images, as Kraken and eScriptorium take it
    alto   ALTO 4 beside the images, with baselines and polygons
    lines  a straight image of each line, and its text as .gt.txt if it has any

    The exit status is 0 only if every page is exported.
    """
    from .run import export

    try:
        tally = export(workspace / METS if workspace.is_dir() else workspace, group, form, output, overwrite)
    except ValueError as error:
        raise Refusal(describe(error)) from None
    except OSError as error:
        raise click.ClickException("the disk is full" if is_disk_full(error) else describe(error)) from None
    click.echo(f"{counted(tally.done, 'page')} exported to {short(output)}, {counted(tally.lines, 'line')}, "
               f"{len(tally.failures):,} failed")
    raise SystemExit(1 if tally.failures else 0)
