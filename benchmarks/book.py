"""Measure the pass over a book on finished workspaces: its share of the time, and its growth."""
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from pickle import dumps, loads

import click

from ocrd_arabline import book
from ocrd_arabline.imaging.images import read_image
from ocrd_arabline.jobs.book import changed, sketch_of
from ocrd_arabline.page.read import read_page
from ocrd_arabline.pipeline import Pixels
from ocrd_arabline.processors.chain import process_page
from ocrd_arabline.workspace.listing import list_pages


def _seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


@click.command(help=__doc__)
@click.argument("folders", nargs=-1, required=True, type=click.Path(path_type=Path, exists=True))
@click.option("--every", default=1, help="Time only every so many pages.")
def main(folders: tuple[Path, ...], every: int) -> None:
    pages = [(folder, record) for folder in folders for record in list_pages(folder / "mets.xml", None)[1]]
    sketches = [sketch_of(folder, record) for folder, record in pages]
    spent = dict.fromkeys(("page", "clues", "sketch", "rewrite"), 0.0)
    for folder, record in pages[::every]:
        scan, page = read_image(folder / str(record.image)), read_page(folder / str(record.page_xml))
        spent["page"] += _seconds(partial(_whole_page, folder, str(record.image)))
        spent["clues"] += _seconds(partial(book.with_clues, replace(page, fold=None), Pixels(scan).gray))
        spent["sketch"] += _seconds(partial(sketch_of, folder, record))
        spent["rewrite"] += _seconds(partial(changed, folder, record, dumps(book.Changes("1"))))
    click.echo("CPU ms a page; `page` includes `clues`: "
               + ", ".join(f"{name} {1000 * seconds / len(pages[::every]):.1f}" for name, seconds in spent.items()))
    for count in 300, 3000:
        compare = partial(_compare, list(islice(cycle(sketches), count)))
        seconds = _seconds(compare)
        tracemalloc.start()
        compare()
        click.echo(f"comparing {count} pages: {seconds:.2f} CPU s, {tracemalloc.get_traced_memory()[1] / 1e6:.1f} MB")
        tracemalloc.stop()


def _whole_page(folder: Path, image: str) -> None:
    for derived in process_page(image, directory=folder).images:
        derived.png()


def _compare(sketches: list[bytes]) -> None:
    book.work_out(list(map(loads, sketches)))


if __name__ == "__main__":
    main()
