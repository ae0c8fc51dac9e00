"""The training loop of all networks."""
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor, nn

from .muon import Muon

Batch = tuple[Tensor, ...]


@dataclass(frozen=True)
class Task:
    """A network, the parts of its loss by name, and the way to its file."""

    net: nn.Module
    losses: Callable[[nn.Module, Batch], dict[str, Tensor]]
    export: Callable[[], bytes]

    @torch.no_grad()
    def measure(self, batches: Sequence[Batch]) -> dict[str, float]:
        """The parts of the loss, as geometric means, so that one strange page does not decide."""
        parts = [self.losses(self.net, batch) for batch in batches]
        return {name: float(np.exp(np.mean(np.log([part[name].item() + 1e-3 for part in parts]))))
                for name in parts[0]}


@dataclass(frozen=True)
class Stage:
    """How far a training is, from 0 to 1, and its mean losses since the last stage."""

    done: float
    steps: int
    losses: dict[str, float]


@dataclass(frozen=True)
class Length:
    """How long to train: so many steps, which another person can repeat, or else so many seconds."""

    steps: int = 0
    seconds: float = 0

    def done(self, steps: int, seconds: float) -> float:
        """The share that is over."""
        return steps / self.steps if self.steps else seconds / self.seconds


def fit(task: Task, batches: Iterator[Batch], length: Length, rate: float, stages: int) -> Iterator[Stage]:
    """Train, pausing at each stage. The rate rises briefly, and falls to nothing at the end."""
    weights = [weight for weight in task.net.parameters() if weight.requires_grad]
    muon = Muon([weight for weight in weights if weight.ndim > 1 and min(weight.shape[:2]) >= 32])
    adam = torch.optim.AdamW([weight for weight in weights if weight not in muon.momenta], betas=(0.9, 0.99))
    spent, steps = 0.0, 0
    for stage in range(1, stages + 1):
        began, before, recent = time.monotonic(), spent, list[dict[str, float]]()
        while not recent or length.done(steps, spent) < stage / stages:
            steps += 1
            pace = rate * min(steps / 40, 1, max(0.01, (1 - length.done(steps, spent)) / 0.75))
            adam.param_groups[0]["lr"] = 0.4 * pace
            parts = task.losses(task.net, next(batches))
            task.net.zero_grad()
            torch.stack(list(parts.values())).sum().backward()
            if torch.nn.utils.clip_grad_norm_(weights, 2).isfinite():
                adam.step()
                muon.step(pace)
            recent.append({name: part.item() for name, part in parts.items()})
            spent = before + time.monotonic() - began
        yield Stage(stage / stages, steps, {name: float(np.mean([r[name] for r in recent])) for name in recent[0]})
