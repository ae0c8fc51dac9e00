"""Measure how well the pages' confidence predicts errors.

TRUTH is a folder of PAGE or ALTO files with baselines, and WORKSPACE holds the results of `arabline run` for the same
pages. The pages are ranked by confidence, and the worst fifth's share of all missed and false lines is printed.
Lines are matched as by `arabline evaluate`. Found lines away from all labelled text are not counted, since most are
notes that the truth leaves out.
"""
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from ocrd_arabline.page.read import read_page
from ocrd_arabline.scoring.baselines import match
from ocrd_arabline.workspace.layout_file import read_layout
from ocrd_arabline.workspace.truth import find_entries, pair
from ocrd_arabline.workspace.verdict import DOUBTFUL_PAGE


@dataclass(frozen=True)
class Page:
    """A page without a result or without lines has confidence 0, as the report lists such pages first."""

    name: str
    confidence: float
    missed: int
    false: int

    @property
    def errors(self) -> int:
        return self.missed + self.false


def score(name: str, truth_path: Path, result_path: Path | None) -> Page:
    """Compare a page's result with its truth."""
    truth = read_layout(truth_path)
    found = read_layout(result_path).fitted(truth.size).lines if result_path else ()
    confidence = read_page(result_path).confidence if result_path and found else 0
    if confidence is None:
        raise ValueError(f"{result_path}: the page has no confidence; only the `auto` method gives one")
    matching = match(truth.lines, found)
    labelled = sum(line.baseline is not None for line in truth.lines)
    return Page(name, confidence, labelled - len(matching.matches), matching.false)


def ranked(pages: Sequence[Page]) -> list[Page]:
    """The least confident first. A tie earns nothing: the page with fewer errors comes first."""
    return sorted(pages, key=lambda page: (page.confidence, page.errors))


def _holding(label: str, some: Sequence[Page], pages: Sequence[Page]) -> str:
    held, total = (sum(page.errors for page in group) for group in (some, pages))
    share = f" ({held / total:.1%})" if total else ""
    return f"{label}: {len(some)} of {len(pages)} pages hold {held} of {total} missed and false lines{share}"


@click.command(help=__doc__)
@click.argument("truth", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("workspace", type=click.Path(exists=True, path_type=Path))
def main(truth: Path, workspace: Path) -> None:
    try:
        (truths, faults), (results, more) = find_entries(truth), find_entries(workspace)
        pairs = pair(truths, results)
        if faults or more or not pairs:
            raise ValueError("\n".join(faults + more) or f"no page of {truth} has a result in {workspace}")
        pages = ranked([score(entry.name, entry.path, pairs[entry].path if entry in pairs else None)
                        for entry in truths])
    except ValueError as error:
        raise click.ClickException(str(error)) from None
    click.echo("confidence  missed  false  page")
    for page in pages:
        click.echo(f"{page.confidence:10.3f}  {page.missed:6}  {page.false:5}  {page.name}")
    fifth = max(1, round(len(pages) / 5))
    click.echo("\n" + _holding("Worst fifth", pages[:fifth], pages))
    click.echo(_holding("Best possible ranking", sorted(pages, key=lambda page: -page.errors)[:fifth], pages))
    click.echo(_holding("Doubtful", [page for page in pages if page.confidence < DOUBTFUL_PAGE], pages))


if __name__ == "__main__":
    main()
