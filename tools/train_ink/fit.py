"""Several perceptrons learn from the truth. A small one then learns their mean, which is steadier than each."""
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import torch
from torch import Tensor

from ocrd_arabline.binarize.evidence import PAGE_MEASURES

TEACHERS, PUPIL = (5, 64, 32), (1, 40, 16)
"""The number of perceptrons, and the widths of their hidden layers."""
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


class _Perceptrons:
    """They take a table of shape (perceptron, pixels, measures), and give log odds."""

    def __init__(self, table: Tensor, shape: tuple[int, ...]) -> None:
        self.count, *widths = shape
        self.mean, self.whiten = _whitening(table[::20].float())
        sides = list(pairwise((table.shape[1], *widths, 1)))
        self.weights = [(torch.randn(self.count, *side) / (3 * side[0])**0.5).requires_grad_() for side in sides]
        self.biases = [torch.zeros(self.count, 1, side[1], requires_grad=True) for side in sides]

    def __call__(self, values: Tensor) -> Tensor:
        values = torch.baddbmm(self.biases[0], (values - self.mean).expand(self.count, -1, -1),
                               self.whiten @ self.weights[0])
        for matrix, bias in zip(self.weights[1:], self.biases[1:], strict=True):
            values = torch.baddbmm(bias, values.relu(), matrix)
        return values[..., 0]

    def learn(self, table: Tensor, weight: Tensor, wanted: Callable[[Tensor, Tensor], Tensor], steps: int,
              decay: float) -> None:
        """`wanted` gives the chance of ink, from some rows' numbers and their blurred values."""
        optimizer = torch.optim.AdamW(self.weights + self.biases, weight_decay=decay, fused=True)
        schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, 0.01, total_steps=steps, pct_start=0.1)
        for _ in range(steps):
            rows = torch.randint(len(table), (self.count, _BATCH))
            values = table.index_select(0, rows.ravel()).float().view(self.count, _BATCH, -1)
            values[..., -PAGE_MEASURES:] += _BLUR * torch.randn(_BATCH, PAGE_MEASURES)
            with torch.no_grad():
                chance = wanted(rows, values)
            optimizer.zero_grad()
            torch.nn.functional.binary_cross_entropy_with_logits(self(values), chance, weight[rows]).backward()
            optimizer.step()
            schedule.step()

    def layers(self) -> list[np.ndarray]:
        """Those of the first perceptron, each of shape (outputs, inputs and bias)."""
        first = self.whiten @ self.weights[0]
        layers = zip([first, *self.weights[1:]], [self.biases[0] - self.mean[None] @ first, *self.biases[1:]],
                     strict=True)
        return [torch.cat(layer, 1)[0].T.detach().numpy() for layer in layers]


def fit(examples: Sequence[Examples], steps: int) -> list[np.ndarray]:
    """The pupil's layers. It takes five times as many steps as its teachers."""
    table = torch.from_numpy(np.vstack([each.table for each in examples]))
    truth = torch.from_numpy(np.concatenate([each.truth for each in examples]))
    weight = torch.cat([torch.full((len(each.truth),), float(each.weight)) for each in examples])
    weight /= weight.mean()
    teachers, pupil = _Perceptrons(table, TEACHERS), _Perceptrons(table, PUPIL)
    teachers.learn(table, weight, lambda rows, _: truth[rows], steps, 0.1)
    pupil.learn(table, weight, lambda _, values: teachers(values).mean(0, keepdim=True).sigmoid(), 5 * steps, 0.02)
    return pupil.layers()


def _whitening(table: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
    """The mean, and a matrix that takes out most correlation: what tells is the small differences between measures."""
    covariance = torch.cov(table.T)
    spread = covariance.diag().sqrt() + 1e-3
    values, vectors = torch.linalg.eigh(covariance / spread / spread[:, None])
    return table.mean(0), (vectors / (values + 0.02).sqrt()) @ vectors.T / spread[:, None]
