"""Measure the papers' whole systems, and every method with `auto` for the other steps.

DATA has any of these folders; a table's columns stay empty where its folder is missing.

\b
ink          STEM.png with its true ink as STEM.gt.png
print        upright pages with their text as STEM.txt
manuscripts  pages with true baselines and polygons as STEM.xml (PAGE or ALTO)
margins      pages with true polygons as STEM.xml
crowded      likewise
"""
import time
from pathlib import Path

import click
import cv2

from ocrd_arabline.errors import InputError

from . import baseline, binarize, deskew, dewarp, segment, systems
from .plan import Plan
from .tables import write_into

STEPS = {"binarize": binarize, "deskew": deskew, "textline-segment": segment, "baseline": baseline, "dewarp": dewarp}
TABLES = {"systems": systems, **STEPS}
_ROWS = {"systems": systems.ROWS, **{step: module.METHODS.names for step, module in STEPS.items()}}
_METHODS = sorted({name for names in _ROWS.values() for name in names})


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--step", "steps", multiple=True, type=click.Choice(list(TABLES)), help="Only this table; repeatable.")
@click.option("--method", "methods", multiple=True, type=click.Choice(_METHODS),
              help="Only the rows of this method or system; repeatable.")
@click.option("--pages", type=click.IntRange(1), help="At most so many pages of each folder, evenly spread. "
              "Default: fewer than all for the slow measures; each table says how many.")
@click.option("--model", default="ara", show_default=True, help="Tesseract's model for the print pages.")
@click.option("--write", type=click.Path(exists=True, dir_okay=False, path_type=Path),
              help="Also put the rows into the tables of this Markdown file. Other rows stay as they are.")
def main(data: Path, steps: tuple[str, ...], methods: tuple[str, ...], pages: int | None, model: str,
         write: Path | None) -> None:
    cv2.setNumThreads(1)
    plan = Plan(data, methods, pages, model)
    if not any(map(plan.scans, ("ink", "print", "manuscripts", "margins", "crowded"))):
        raise click.UsageError(f"{data} has none of the folders that --help lists, or they hold no pages with truth")
    for step in steps or TABLES:
        if not plan.rows(_ROWS[step]):
            continue
        start = time.process_time()
        try:
            table = TABLES[step].measure(plan)
        except InputError as error:
            raise click.ClickException(str(error)) from None
        click.echo(f"\n{table.name} ({time.process_time() - start:.0f} s of CPU time)\n\n{table.markdown()}\n")
        if write:
            write_into(write, table)


if __name__ == "__main__":
    main()
