"""The digit network and its training. It learns from rendered strips only."""
import random
from collections.abc import Callable

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ..book.digits import CENTRE, DIGITS, HEIGHT, NUMBER, PLANES, RAISED, WORD
from .convolutions import Residual, to_onnx
from .numbers_strips import WIDTH, example

STEPS = 7500
"""About ten minutes on one core."""
_BATCH = 24


def _layer(source: int, target: int, kernel: tuple[int, int], stride: tuple[int, int] = (1, 1),
           padding: tuple[int, int] = (1, 1), dilation: int = 1) -> nn.Module:
    return nn.Sequential(nn.Conv2d(source, target, kernel, stride, padding, dilation, bias=False),
                         nn.BatchNorm2d(target), nn.ReLU(inplace=True))


class DigitNet(nn.Module):
    """Maps a strip to planes along it; book/digits.py says what they mean."""

    def __init__(self) -> None:
        super().__init__()
        self.shapes = nn.Sequential(_layer(1, 16, (4, 4), (2, 2)), _layer(16, 32, (4, 4), (2, 2)),
                                    Residual(_layer(32, 32, (3, 3))), _layer(32, 64, (3, 3), (2, 1)),
                                    Residual(_layer(64, 64, (3, 3))), _layer(64, 96, (4, 1), padding=(0, 0)))
        self.context = nn.Sequential(
            *(Residual(_layer(96, 96, (1, 3), padding=(0, reach), dilation=reach)) for reach in (1, 3)),
            nn.Conv2d(96, 2 * PLANES, 1))

    def forward(self, dark: Tensor) -> Tensor:
        pairs = self.context(self.shapes(dark))  # each cell speaks for two columns of the output
        return pairs.reshape(len(dark), PLANES, 2, -1).transpose(2, 3).flatten(2)


def _loss(output: Tensor, truth: Tensor) -> Tensor:
    entropy, inside = functional.binary_cross_entropy_with_logits, truth[:, NUMBER]
    return (6 * entropy(output[:, CENTRE], truth[:, CENTRE].clamp(max=1))
            + 3 * entropy(output[:, NUMBER], inside)
            + 0.5 * entropy(output[:, WORD], truth[:, WORD])
            + 2 * entropy(output[:, RAISED], truth[:, RAISED], inside)
            + functional.cross_entropy(output[:, DIGITS:], truth[:, DIGITS].long(), ignore_index=-1,
                                       label_smoothing=0.02))


def train(steps: int = STEPS, seed: int = 0, say: Callable[[str], None] = print) -> bytes:
    """Train from nothing, and return the content of book/digits.onnx."""
    torch.manual_seed(seed)
    dice = random.Random(seed)
    net = DigitNet().to(memory_format=torch.channels_last)  # type: ignore[call-overload]
    optimizer = torch.optim.AdamW(net.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, 6e-3, total_steps=steps, pct_start=0.1)
    recent = []
    for step in range(1, steps + 1):
        batch = zip(*(example(dice) for _ in range(_BATCH)), strict=True)
        images, truths = (torch.from_numpy(np.stack(part)) for part in batch)
        loss = _loss(net(images.contiguous(memory_format=torch.channels_last)), truths)
        optimizer.zero_grad()
        loss.backward()
        optimizer.step()
        schedule.step()
        recent.append(loss.item())
        if step % 250 == 0:
            say(f"digits: step {step} of {steps}, loss {np.mean(recent[-250:]):.3f}")
    return to_onnx(net, (1, 1, HEIGHT, WIDTH), any_size=True)
