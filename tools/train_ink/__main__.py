"""Train the model of binarize `auto` on the scans in FOLDER, each with its true ink, black, as STEM.gt.png."""
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import click
import cv2
import numpy as np
import torch

from ocrd_arabline.binarize.evidence import PAGE_MEASURES, Evidence, candidates
from ocrd_arabline.binarize.first_look import first_look
from ocrd_arabline.binarize.pen import pen_width
from ocrd_arabline.imaging.gray import to_gray
from ocrd_arabline.imaging.images import read_derived, read_image

from .pages import Pair, Random, rendered, spoilt

_MEMBERS, _WIDTHS = 3, (40, 20, 1)
_BATCH = 512
_BLUR = 0.12
"""The noise on the measures of the whole page, without which the model learns to know each page by them."""


@dataclass(frozen=True, eq=False)
class Examples:
    """Pixels of one page."""

    table: np.ndarray
    truth: np.ndarray
    weight: float
    """That of each pixel, so that pages count as in a mean F-measure: by the share of their ink that is wrong."""


def _examples(page: Pair, count: int, weight: float, random: Random) -> Iterator[Examples]:
    image, ink = page
    look = first_look(image, pen_width(to_gray(image)))
    if look and ink.sum() >= 200:
        truth = cv2.resize(ink.astype(np.float32), look.outline.shape[::-1], interpolation=cv2.INTER_AREA)
        pixels = candidates(look)
        chosen = np.sort(random.choice(pixels, min(count, len(pixels)), replace=False))
        yield Examples(Evidence(look, chosen).table().T.astype(np.float16), truth.take(chosen),
                       weight * min(len(pixels) / truth.sum(), 10) / len(chosen))


def gather(pages: Sequence[Pair], renderings: int, random: Random) -> Iterator[Examples]:
    """Examples from each real page as it is and spoilt in four ways, and from rendered pages."""
    for page in pages:
        yield from _examples(page, 8000, 1, random)
        for back in (page, pages[int(random.integers(len(pages)))]) * 2:
            yield from _examples(spoilt(page, back, random), 2000, 1 / 3, random)
    for page in (rendered(random) for _ in range(renderings)):
        for version in (page, spoilt(page, page, random)):
            yield from _examples(version, 2000, 1 / 2, random)


def fit(examples: Sequence[Examples], steps: int) -> list[np.ndarray]:
    """The layers, each of shape (member, outputs, inputs and bias)."""
    table = torch.from_numpy(np.vstack([each.table for each in examples]))
    truth = torch.from_numpy(np.concatenate([each.truth for each in examples]))
    weight = torch.cat([torch.full((len(each.truth),), float(each.weight)) for each in examples])
    weight /= weight.mean()
    mean, whiten = _whitening(table[::20].float())
    shapes = list(pairwise((table.shape[1], *_WIDTHS)))
    weights = [(torch.randn(_MEMBERS, *shape) / (3 * shape[0])**0.5).requires_grad_() for shape in shapes]
    biases = [torch.zeros(_MEMBERS, 1, shape[1], requires_grad=True) for shape in shapes]
    optimizer = torch.optim.AdamW(weights + biases, weight_decay=0.1, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, 0.01, total_steps=steps, pct_start=0.1)
    for _ in range(steps):
        rows = torch.randint(len(table), (_MEMBERS, _BATCH))
        values = table.index_select(0, rows.ravel()).float().view(_MEMBERS, _BATCH, -1) - mean
        values[..., -PAGE_MEASURES:] += _BLUR * torch.randn(_BATCH, PAGE_MEASURES)
        values = torch.baddbmm(biases[0], values, whiten @ weights[0])
        for matrix, bias in zip(weights[1:], biases[1:], strict=True):
            values = torch.baddbmm(bias, values.relu(), matrix)
        optimizer.zero_grad()
        torch.nn.functional.binary_cross_entropy_with_logits(values[..., 0], truth[rows], weight[rows]).backward()
        optimizer.step()
        schedule.step()
    weights[0] = whiten @ weights[0]
    biases[0] = biases[0] - mean[None] @ weights[0]
    return [torch.cat(layer, 1).mT.detach().numpy() for layer in zip(weights, biases, strict=True)]


def _whitening(table: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
    """The mean, and a matrix that takes out most correlation: what tells is the small differences between measures."""
    covariance = torch.cov(table.T)
    spread = covariance.diag().sqrt() + 1e-3
    values, vectors = torch.linalg.eigh(covariance / spread / spread[:, None])
    return table.mean(0), (vectors / (values + 0.02).sqrt()) @ vectors.T / spread[:, None]


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--steps", type=click.IntRange(20), default=6000, show_default=True)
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
