"""`arabline train`."""
import shlex
import sys
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ...analysis.model import load_model, save_model
from ...errors import InputError
from ...sources.inputs import METS, printable

if TYPE_CHECKING:
    from ...training.teach import Corrected, Progress, Score

_INTERRUPTED = 130


def _say(message: str) -> None:
    click.echo(printable(message), err=True)


def _figures(score: "Score") -> str:
    distance = "" if score.distance is None else f", baselines {score.distance:.1f}% of a line spacing off"
    return (f"{score.missed} missed, {score.false} false, {score.roles} with the wrong role, {score.moved} out of order"
            + distance)


def _check_target(target: Path) -> None:
    if target.exists():
        try:
            load_model(target)
        except InputError:
            raise InputError(f"{target} exists and is no model, so it is not replaced") from None
    target.parent.mkdir(parents=True, exist_ok=True)


def _named(pages: list["Corrected"]) -> tuple[list["Corrected"], dict[str, str]]:
    """The pages with a role for each of the user's own zone names, and the name for each role."""
    from .pages import found_on
    from .zones import with_roles, zone_names

    records = with_roles([own.page for own in pages], lambda index: found_on(pages[index]))
    names, lost = zone_names(records)
    for role, name in names.items():
        _say(f"The model will call each {role} {name}")
    if lost:
        _say(f"Not learned, since a role takes the name that most of its lines have: {', '.join(lost)}")
    return [replace(own, page=record) for own, record in zip(pages, records, strict=True)], names


def _next_run(folder: Path, model: Path) -> str:
    """A run has only the options that it is given, so without --ocr the pages would lose their text."""
    from ...jobs.settings import last_settings

    if not (folder / METS).is_file():
        return "arabline run --books LIBRARY " + shlex.join(["-o", str(folder), "--model", str(model)])
    ocr = last_settings(folder).ocr
    return shlex.join(["arabline", "run", str(folder), "--model", str(model), *(["--ocr", ocr] if ocr else [])])


def _train(truth: Path, group: str | None, target: Path, minutes: float, right_to_left: bool) -> int:
    from ...training.teach import set_aside, teach
    from .pages import read_pages, workspace_of

    pages, notes = read_pages(truth, group)
    for note in notes:
        _say(note)
    _check_target(target)
    pages, zones = _named(pages)
    learned, aside = set_aside(pages)
    _say(f"Learning from {len(learned)} page(s); measuring on {', '.join(page.name for page in aside)}")
    tried: list[Progress] = []
    status = 0
    try:
        for progress in teach(learned, aside, minutes, right_to_left, _say):
            # Among equals the later model wins: it has learned more of what the pages aside do not show.
            if tried and progress.score.cost <= min(earlier.score.cost for earlier in tried):
                save_model(replace(progress.model, zones=zones), target)
            tried.append(progress)
            _say(f"{progress.done:4.0%}  {_figures(progress.score)}")
    except KeyboardInterrupt:
        _say("Stopped.")
        status = _INTERRUPTED
    if not tried:
        return status
    best = min(reversed(tried), key=lambda progress: progress.score.cost)
    click.echo(f"On the {best.score.lines} lines kept aside:\n  before: {_figures(tried[0].score)}\n"
               f"  after:  {_figures(best.score)}")
    if best.score.cost >= tried[0].score.cost:
        click.echo("That is no better than the shipped model. More pages, or worse ones, may help.")
    if best is not tried[0] or not target.exists():
        save_model(replace(best.model, zones=zones), target)
        click.echo(printable(f"Model: {target}" + ", with the shipped weights" * (best is tried[0])))
        if folder := workspace_of(truth):
            click.echo("To redo the pages that nobody has corrected, run this with any other options of the last run:")
            click.echo(printable(f"  {_next_run(folder, target)}"))
    else:
        click.echo(printable(f"{target} is left as it was."))
    return status


@click.command("train")
@click.argument("truth", type=click.Path(exists=True, path_type=Path))
@click.option("-o", "--output", required=True, type=click.Path(dir_okay=False, path_type=Path), metavar="MODEL",
              help="The file to write, for `arabline run --model`.")
@click.option("-I", "--input-file-grp", "group", metavar="GROUP",
              help="In a workspace: learn from all files of this group.  [default: the checked pages]")
@click.option("--minutes", type=click.FloatRange(0, 1440, min_open=True), default=5, show_default=True,
              help="How long to learn. Preparing and measuring come on top.")
@click.option("--left-to-right", is_flag=True, help="The pages are read from the left.")
def command(truth: Path, output: Path, group: str | None, minutes: float, left_to_right: bool) -> None:
    """Teach the model your collection from a few corrected pages.

    TRUTH is a workspace or collection with pages that were checked in `arabline review`, or a folder of scans with
    PAGE or ALTO files. One page in four is kept aside to measure on. Ctrl-C keeps the best model so far.
    """
    if missing := [name for name in ("torch", "onnx") if find_spec(name) is None]:
        raise click.ClickException(f"training needs {' and '.join(missing)}: in a clone of ocrd_arabline, run "
                                   "`pip install \".[train]\"`")
    try:
        sys.exit(_train(truth, group, output, minutes, not left_to_right))
    except (OSError, ValueError) as error:
        raise click.ClickException("\n".join(map(printable, str(error).splitlines()))) from None
