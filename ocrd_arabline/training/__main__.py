"""Trains one of the shipped networks further: `python -m ocrd_arabline.training --help`."""
import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import click
import torch

from ..analysis.model import Model, load_model, save_model
from . import layout_net, leaf_net, line_net
from .corpus import real_pages, split
from .crops import Cropper
from .example import Example
from .fit import Batch, Task, fit
from .imagine import imagine
from .layout_net import Table, tables
from .render.compose import compose
from .render.paint import on_scanner
from .render.plan import Dice
from .scenes import seen, with_marks_as_false
from .store import kept, rendered_leaves

Pages = list[Example]
Lesson = tuple[Task, Iterator[Batch], Iterator[Batch]]
"""A network, the batches to learn from, and those to validate on."""
_SHARES = {"pages": 0.24, "latin": 0.08, "manuscripts": 0.06, "commentaries": 0.06}  # the rest is rendered
_VIEWS = 4  # of each real page, for the layout network


def _pools(real: Pages, make: Callable[[Example], Sequence[Any]]) -> list[tuple[list[Any], float]]:
    return [([thing for page in real if page.name.startswith(kind) for thing in make(page)], share)
            for kind, share in _SHARES.items()]


def _lines(model: Model, rendered: Pages, real: Pages, aside: Pages, work: Path, seed: int, plans: int) -> Lesson:
    dice = Dice(seed)
    made = [Cropper(on_scanner(leaf, dice)) for leaf in rendered]
    known, unseen = (_pools(pages, lambda page: [Cropper(page)]) for pages in (real, aside))
    return (line_net.task(model.lines), line_net.batches([(made, 1 - sum(_SHARES.values())), *known], seed),
            line_net.batches(unseen, 0))


def _leaf(model: Model, rendered: Pages, real: Pages, aside: Pages, work: Path, seed: int, plans: int) -> Lesson:
    made = [thumbnail for leaf in rendered for thumbnail in leaf_net.thumbnails(leaf)]
    known, unseen = (_pools([page for page in pages if page.whole], leaf_net.thumbnails) for pages in (real, aside))
    unseen = [([thumbnail for thumbnail in pool if not thumbnail.is_bare], share) for pool, share in unseen]
    return leaf_net.task(model.leaf), leaf_net.batches([(made, 0.5), *known], seed), leaf_net.batches(unseen, 0)


def _layout(model: Model, rendered: Pages, real: Pages, aside: Pages, work: Path, seed: int, plans: int) -> Lesson:
    folder, dice = work / "scenes" / hashlib.sha256(model.lines + model.leaf).hexdigest()[:12], Dice(seed)

    def views(page: Example) -> list[Table]:
        scenes = kept(folder / f"{page.name}.pickle",
                      lambda: [seen(model, page, Dice(n) if n else None) for n in range(_VIEWS)])
        return tables(map(with_marks_as_false, scenes))

    made = kept(folder / f"rendered-{len(rendered)}.pickle",
                lambda: [seen(model, on_scanner(leaf, dice)) for leaf in rendered])
    imagined = [table for start in range(0, plans, 1000)
                for table in kept(work / "imagined" / f"{start}.pickle", partial(_imagined, start))]
    pools = [(imagined, 0.8), (tables(made), 0.15), *((pool, 0.22 * share) for pool, share in _pools(real, views))]
    return (layout_net.task(model.layout_weights), layout_net.batches(pools, seed),
            layout_net.batches(_pools(aside, views), 0))


def _imagined(start: int) -> list[Table]:
    return tables(imagine(compose(dice), dice) for dice in map(Dice, range(10**6 + start, 10**6 + start + 1000)))


_LESSONS = {"lines": _lines, "leaf": _leaf, "layout": _layout}


def _figures(losses: dict[str, float]) -> str:
    return f"{sum(losses.values()):.3f} (" + ", ".join(f"{name} {value:.3f}" for name, value in losses.items()) + ")"


@click.command()
@click.argument("network", type=click.Choice(list(_LESSONS)))
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--work", type=click.Path(path_type=Path), default=Path("out/training"), show_default=True,
              help="Prepared pages are kept here.")
@click.option("--model", "target", type=click.Path(path_type=Path), help="The model file to improve; by default "
              "WORK/model. If there is none yet, training starts from the shipped weights.")
@click.option("--minutes", default=30.0, show_default=True)
@click.option("--rate", default=0.002, show_default=True, help="Peak learning rate.")
@click.option("--pages", default=1500, show_default=True, help="How many pages to render.")
@click.option("--first", default=0, show_default=True, help="The seed of the first of them. The layout network "
              "should get pages that the line network has not seen.")
@click.option("--plans", default=20000, show_default=True, help="Pages without pixels, for the layout network.")
@click.option("--seed", default=0, show_default=True)
@click.option("--all-books", is_flag=True, help="Learn from the books kept aside too, and keep the last weights.")
def main(network: str, data: Path, work: Path, target: Path | None, minutes: float, rate: float, pages: int, seed: int,
         first: int, plans: int, all_books: bool) -> None:
    """Train a network on rendered pages and on the real ones in DATA, and keep the weights that do best on the books
    kept aside. The shipped weights are never written."""
    torch.manual_seed(seed)
    target = target or work / "model"

    def current() -> Model:
        return load_model(target if target.exists() else None)

    real, aside = split(real_pages(data, work))
    if not aside:
        raise click.UsageError(f"{data} has too few books to keep some aside; see docs/models.md")
    task, learning, unseen = _LESSONS[network](current(), rendered_leaves(work, range(first, first + pages)),
                                               real + aside * all_books, aside, work, seed, plans)
    validation = list(islice(unseen, 30))
    best = sum((losses := task.measure(validation)).values())
    click.echo(f"at the start: books aside {_figures(losses)}")
    for stage in fit(task, learning, 60 * minutes, rate, max(2, round(minutes / 2.5))):
        losses = task.measure(validation)
        if better := all_books or sum(losses.values()) < best:
            best = sum(losses.values())
            save_model(replace(current(), **{network: task.export()}), target)  # type: ignore[arg-type]
        click.echo(f"step {stage.steps}: {_figures(stage.losses)}; books aside {_figures(losses)}{', kept' * better}")


if __name__ == "__main__":
    main()
