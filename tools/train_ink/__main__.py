"""Train the model of binarize `auto` on the scans in FOLDER, each with its true ink, black, as STEM.gt.png."""
from collections.abc import Iterator, Sequence
from pathlib import Path

import click
import cv2
import numpy as np
import torch

from ocrd_arabline.binarize.evidence import Evidence, candidates
from ocrd_arabline.binarize.first_look import first_look
from ocrd_arabline.binarize.pen import pen_width
from ocrd_arabline.imaging.gray import to_gray
from ocrd_arabline.imaging.images import read_derived, read_image

from .fit import Examples, fit
from .pages import Pair, Random, coarse, rendered, spoilt


def _examples(page: Pair, count: int, weight: float, random: Random, pen: float = 1) -> Iterator[Examples]:
    """The pen's width is taken to be so many times what is measured: on a whole page, grain and rules lessen it."""
    image, ink = page
    look = first_look(image, max(1.5, pen * pen_width(to_gray(image))))
    if look and ink.sum() >= 200:
        truth = cv2.resize(ink.astype(np.float32), look.outline.shape[::-1], interpolation=cv2.INTER_AREA)
        pixels = candidates(look)
        chosen = np.sort(random.choice(pixels, min(count, len(pixels)), replace=False))
        yield Examples(Evidence(look, chosen).table().T.astype(np.float16), truth.take(chosen),
                       weight * min(len(pixels) / truth.sum(), 10) / len(chosen))


def gather(pages: Sequence[Pair], renderings: int, random: Random) -> Iterator[Examples]:
    """Examples from each real page as it is and spoilt in six ways, and from rendered pages."""
    for page in pages:
        yield from _examples(page, 8000, 1, random)
        for back in (page, pages[int(random.integers(len(pages)))]) * 2:
            yield from _examples(spoilt(page, back, random), 2000, 1 / 3, random)
        for version in (page, spoilt(page, page, random)):
            if version[1].any():
                yield from _examples(coarse(version, random), 2000, 1 / 5, random, random.uniform(0.45, 1))
    for page in (rendered(random) for _ in range(renderings)):
        for version in (page, spoilt(page, page, random)):
            yield from _examples(version, 2000, 1 / 2, random)
        yield from _examples(page, 2000, 1 / 3, random, random.uniform(0.45, 0.8))
        yield from _examples(coarse(page, random), 2000, 1 / 3, random, random.uniform(0.45, 1))


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--steps", type=click.IntRange(20), default=20000, show_default=True)
@click.option("--rendered", "renderings", type=click.IntRange(0), default=40, show_default=True, help="Pages to add.")
@click.option("--output", type=click.Path(dir_okay=False, path_type=Path), default="judge.npz", show_default=True)
def main(folder: Path, steps: int, renderings: int, output: Path) -> None:
    pages = [(read_image(path).image, to_gray(read_derived(truth)) < 128) for path in sorted(folder.iterdir())
             if (truth := path.with_suffix(".gt.png")).exists()]
    if not pages:
        raise click.UsageError(f"{folder} holds no scan with a STEM.gt.png")
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    np.savez(output, *fit(list(gather(pages, renderings, np.random.default_rng(0))), steps))


if __name__ == "__main__":
    main()
