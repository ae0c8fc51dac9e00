"""Trains the networks of the analysis: `python -m ocrd_arabline.training --help`."""
from dataclasses import replace
from itertools import islice
from pathlib import Path

import click
import torch

from ..analysis.model import Model, load_model, save_model
from . import numbers_net
from .corpus import FIFTHS, Folder, fifth_of, pages_in
from .fit import Length, fit
from .lessons import COURSES, Material

_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
_STAGE = 400  # steps between two measurements
_VALIDATION = 30  # batches


def _figures(losses: dict[str, float]) -> str:
    return f"{sum(losses.values()):.3f} (" + ", ".join(f"{name} {value:.3f}" for name, value in losses.items()) + ")"


def _train(model: Model, network: str, material: Material, steps: int, rate: float, target: Path) -> Model:
    """The last weights are kept, not the best: the books aside must not choose, or they would flatter."""
    torch.manual_seed(material.seed)
    task, learning, unseen = COURSES[network].lesson(model, material)
    validation = list(islice(unseen, min(_VALIDATION, steps))) if material.aside else []
    for stage in fit(task, learning, Length(steps), rate, max(1, steps // _STAGE)):
        model = replace(model, **{network: task.export()})  # type: ignore[arg-type]
        save_model(model, target)
        measured = f"; books aside {_figures(task.measure(validation))}" if validation else ""
        click.echo(f"{network}, step {stage.steps}: {_figures(stage.losses)}{measured}")
    return model


@click.command()
@click.argument("folders", nargs=-1, type=_FOLDER)
@click.option("--left-to-right", multiple=True, type=_FOLDER, help="A folder of pages that are read from the left.")
@click.option("--main-only", multiple=True, type=_FOLDER, help="A folder whose truth leaves notes out.")
@click.option("--notes-only", multiple=True, type=_FOLDER, help="A folder whose truth has only margin notes.")
@click.option("--work", type=click.Path(path_type=Path), default=Path("out/training"), show_default=True,
              help="Prepared pages are kept here, and the result is WORK/model. Training goes on from that file, "
                   "or else from the shipped weights.")
@click.option("--only", multiple=True, type=click.Choice([*COURSES, "digits"]), help="Train only this network.")
@click.option("--from-nothing", is_flag=True, help="Start from random weights, and the page network from ResNet-18.")
@click.option("--steps", type=click.IntRange(1), help="For each network.  [default: enough to learn from nothing]")
@click.option("--rate", type=float, help="The peak learning rate.  [default: each network's own]")
@click.option("--pages", default=1500, show_default=True, help="How many pages to render.")
@click.option("--plans", default=20000, show_default=True, help="Pages without pixels, for the layout network.")
@click.option("--aside", multiple=True, type=click.IntRange(0, FIFTHS - 1), default=[0], show_default=True,
              help="A fifth of the books to keep aside.")
@click.option("--seed", default=0, show_default=True)
def main(folders: tuple[Path, ...], left_to_right: tuple[Path, ...], main_only: tuple[Path, ...],
         notes_only: tuple[Path, ...], work: Path, only: tuple[str, ...], from_nothing: bool, steps: int | None,
         rate: float | None, pages: int, plans: int, aside: tuple[int, ...], seed: int) -> None:
    """Train the networks on rendered pages and on FOLDERS of scans with PAGE files that label all their writing.

    The same folders, steps and seed give the same weights. The shipped weights are never written.
    """
    torch.set_num_threads(1)  # more would make the sums, and so the weights, depend on the machine
    torch.set_flush_denormal(True)
    real = pages_in([*map(Folder, folders), *(Folder(path, right_to_left=False) for path in left_to_right),
                     *(Folder(path, "main") for path in main_only), *(Folder(path, "notes") for path in notes_only)])
    material = Material([page for page in real if fifth_of(page.scan.stem) not in aside],
                        [page for page in real if fifth_of(page.scan.stem) in aside], work, pages, plans, seed)
    click.echo(f"{len(material.real)} real pages to learn from, {len(material.aside)} kept aside")
    work.mkdir(parents=True, exist_ok=True)
    target = work / "model"
    model = load_model(target if target.exists() else None)
    for network, course in COURSES.items():
        if network in only or not only:
            model = replace(model, **{network: b""}) if from_nothing else model  # type: ignore[arg-type]
            model = _train(model, network, material, steps or course.steps, rate or course.rate, target)
    if "digits" in only or (from_nothing and not only):  # it is no part of a model file, and always starts anew
        (work / "digits.onnx").write_bytes(numbers_net.train(steps or numbers_net.STEPS, seed, click.echo))


if __name__ == "__main__":
    main()
