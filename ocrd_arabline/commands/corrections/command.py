"""`arabline import`."""
from pathlib import Path

import click

from ...jobs.progress import Refusal, counted, short
from ...jobs.workers import describe, is_disk_full
from ...sources.inputs import METS, printable
from ...workspace.collection import books_in


@click.command("import")
@click.argument("workspace", type=click.Path(path_type=Path, exists=True))
@click.argument("folder", type=click.Path(path_type=Path, exists=True))
@click.option("-O", "--output-file-grp", "group", metavar="GROUP", default="OCR-D-GT", show_default=True,
              help="The file group to store them in.")
@click.option("--overwrite", is_flag=True, help="Replace files in GROUP that differ from the new ones.")
def command(workspace: Path, folder: Path, group: str, overwrite: bool) -> None:
    """Bring corrections back from eScriptorium or Transkribus.

    WORKSPACE is a METS file or a folder with mets.xml. FOLDER is a folder or a zip of PAGE or ALTO files, or one such
    file. They are paired with the pages by name, and are their current versions at once. The next `arabline run` adds
    what they lack.

    The exit status is 0 only if every file is stored.
    """
    from .store import store

    mets = workspace / METS if workspace.is_dir() else workspace
    try:
        if books := books_in(workspace):
            raise ValueError(f"{workspace} is a collection: name one of its books, such as {books[0].parent}")
        tally = store(mets, folder, group, overwrite)
    except ValueError as error:
        raise Refusal(describe(error)) from None
    except OSError as error:
        raise click.ClickException("the disk is full" if is_disk_full(error) else describe(error)) from None
    for message in (*tally.notes, *(f"failed: {fault}" for fault in tally.faults)):
        click.echo(printable(message), err=True)
    click.echo(f"{counted(tally.stored, 'page')} imported into {group} of {short(mets.parent)}, "
               f"{len(tally.faults):,} failed")
    raise SystemExit(1 if tally.faults else 0)
