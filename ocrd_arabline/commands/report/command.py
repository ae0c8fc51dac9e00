"""`arabline report`."""
from pathlib import Path

import click

from ...jobs.pools import local_pool
from ...jobs.progress import Refusal, counted, short
from ...jobs.workers import describe
from ...report import write_report
from ...sources.inputs import METS
from ...workspace.ledger import REPORT

_TIMEOUT = 600
_STATES = {"failed": "failed", "doubtful": "doubtful", "pending": "not processed", "empty": "without lines",
           "unrated": "not rated"}


@click.command("report")
@click.argument("workspace", type=click.Path(path_type=Path, exists=True))
@click.option("-I", "--input-file-grp", "group", metavar="GROUP",
              help="The PAGE files to show.  [default: OCR-D-ARABLINE, or else the last group of PAGE files]")
@click.option("-j", "--jobs", type=click.IntRange(min=1), metavar="N", help="Pages at a time.  [default: all cores]")
def command(workspace: Path, group: str | None, jobs: int | None) -> None:
    """Write report.html, with the pages that need a look first.

    WORKSPACE is a METS file or a folder with mets.xml. The report is written beside the METS and opens in any
    browser, without a server or a network. It shows the workspace's own images, so move the two together.
    """
    mets = workspace / METS if workspace.is_dir() else workspace
    try:
        with local_pool(jobs, _TIMEOUT) as pool:
            states = write_report(mets, pool, group)
    except ValueError as error:
        raise Refusal(describe(error)) from None
    except OSError as error:
        raise click.ClickException(f"the report of {short(mets)} was not written: {describe(error)}") from None
    counts = [f"{states[state]:,} {words}" for state, words in _STATES.items() if states[state]]
    click.echo(", ".join([counted(states.total(), "page"), *counts]))
    click.echo(f"Report: {short(mets.with_name(REPORT))}")
