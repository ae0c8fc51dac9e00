"""Measure accuracy and CPU time of every method, with `auto` for the other steps.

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

from . import baseline, binarize, deskew, dewarp, segment
from .plan import Plan
from .tables import write_into

STEPS = {"binarize": binarize, "deskew": deskew, "textline-segment": segment, "baseline": baseline, "dewarp": dewarp}
_METHODS = sorted({name for module in STEPS.values() for name in module.METHODS.names})


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--step", "steps", multiple=True, type=click.Choice(list(STEPS)), help="Only this step; repeatable.")
@click.option("--method", "methods", multiple=True, type=click.Choice(_METHODS), help="Only this method; repeatable.")
@click.option("--pages", type=click.IntRange(1), help="At most so many pages of each folder, evenly spread. "
              "Default: fewer than all for the slow measures; each table says how many.")
@click.option("--model", default="ara", show_default=True, help="Tesseract's model for the print pages.")
@click.option("--write", type=click.Path(exists=True, dir_okay=False, path_type=Path),
              help="Also put the tables into this Markdown file, between their markers.")
def main(data: Path, steps: tuple[str, ...], methods: tuple[str, ...], pages: int | None, model: str,
         write: Path | None) -> None:
    if write and methods:
        raise click.UsageError("--write needs every method: leave out --method")
    cv2.setNumThreads(1)
    plan = Plan(data, methods, pages, model)
    if not any(map(plan.scans, ("ink", "print", "manuscripts", "margins", "crowded"))):
        raise click.UsageError(f"{data} has none of the folders that --help lists, or they hold no pages with truth")
    for step in steps or STEPS:
        if not plan.methods(STEPS[step].METHODS):
            continue
        start = time.process_time()
        try:
            table = STEPS[step].measure(plan)
        except InputError as error:
            raise click.ClickException(str(error)) from None
        click.echo(f"\n{table.name} ({time.process_time() - start:.0f} s of CPU time)\n\n{table.markdown()}\n")
        if write:
            write_into(write, table)


if __name__ == "__main__":
    main()
