"""Which pages are exported, and under which names."""
from pathlib import Path

import click

from ..sources.inputs import printable
from ..workspace.edited import unused_edits
from ..workspace.ledger import PageRecord
from ..workspace.listing import by_export_name, list_pages


def named_pages(mets: Path, group: str | None, dots: bool) -> tuple[str, dict[str, PageRecord]]:
    """The file group, and its pages in order by their names, which have no `dots` unless those are allowed."""
    group, records = list_pages(mets, group)
    for warning in unused_edits(mets.parent, records):
        click.echo(printable(f"warning: {warning}"), err=True)
    return group, by_export_name(records, dots)
