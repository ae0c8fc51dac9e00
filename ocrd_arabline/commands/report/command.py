"""`arabline report`."""
from collections import Counter
from pathlib import Path

import click

from ...jobs.pools import Pool, local_pool
from ...jobs.progress import Refusal, counted, short
from ...jobs.workers import describe
from ...report import write_overview, write_report
from ...sources.inputs import METS, printable
from ...workspace.collection import books_in
from ...workspace.edited import unused_edits
from ...workspace.ledger import REPORT
from ...workspace.listing import ledger_of

_TIMEOUT = 600
_STATES = {"failed": "failed", "doubtful": "doubtful", "pending": "not processed", "empty": "without lines",
           "unrated": "not rated", "corrected": "corrected", "checked": "checked"}


@click.command("report")
@click.argument("workspace", type=click.Path(path_type=Path, exists=True))
@click.option("-I", "--input-file-grp", "group", metavar="GROUP",
              help="The PAGE files to show.  [default: each page's current version]")
@click.option("-j", "--jobs", type=click.IntRange(min=1), metavar="N", help="Pages at a time.  [default: all cores]")
def command(workspace: Path, group: str | None, jobs: int | None) -> None:
    """Write report.html, with the pages that need a look first.

    WORKSPACE is a METS file, a folder with mets.xml, or a collection. The report is written beside the METS and opens
    in any browser, without a server or a network. It shows the workspace's own images, so move the two together.
    """
    mets = workspace / METS if workspace.is_dir() else workspace
    states: Counter[str] = Counter()
    failed = False
    try:
        books = books_in(workspace)
        with local_pool(jobs, _TIMEOUT) as pool:
            for book in books or [mets]:
                try:
                    states += _report(book, pool, group)
                except ValueError as error:
                    if not books:
                        raise
                    failed = True
                    click.echo(printable(f"failed: {describe(error)}"), err=True)
        if books:
            write_overview(workspace, books)
    except ValueError as error:
        raise Refusal(describe(error)) from None
    except OSError as error:
        raise click.ClickException(f"the report of {short(mets)} was not written: {describe(error)}") from None
    counts = [f"{states[state]:,} {words}" for state, words in _STATES.items() if states[state]]
    click.echo(", ".join([counted(states.total(), "page"), *counts]))
    click.echo(f"Report: {short(mets.with_name(REPORT))}")
    if failed:
        raise SystemExit(1)


def _report(mets: Path, pool: Pool, group: str | None) -> Counter[str]:
    states = write_report(mets, pool, group)
    for warning in unused_edits(mets.parent, ledger_of(mets)):
        click.echo(printable(f"warning: {warning}"), err=True)
    return states
