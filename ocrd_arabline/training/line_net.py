"""The line network, a small U-Net, with its loss and its training."""
from collections.abc import Iterator, Sequence

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ..analysis.field import LINE_PLANES
from . import crops
from .convolutions import Residual, from_onnx, layer, to_onnx
from .crops import Cropper
from .fit import Batch, Task
from .render.plan import Dice

_BATCH = 6


class LineNet(nn.Module):
    """Maps darkness to planes at a quarter of its resolution; analysis/field.py says what they mean."""

    def __init__(self) -> None:
        super().__init__()
        self.to4 = nn.Sequential(layer(1, 16, 4, 2), layer(16, 32, 4, 2), layer(32, 32))
        self.to8 = nn.Sequential(layer(32, 64, 2, 2), Residual(layer(64, 64), layer(64, 64)))
        self.to16 = nn.Sequential(layer(64, 80, 2, 2), Residual(layer(80, 80), layer(80, 80)),
                                  Residual(layer(80, 80, dilation=2), layer(80, 80, dilation=3)), layer(80, 64, 1))
        self.at8 = nn.Sequential(Residual(layer(64, 64)), layer(64, 32, 1))
        self.at4 = nn.Sequential(layer(32, 32), layer(32, 64), nn.Conv2d(64, LINE_PLANES, 1))

    def forward(self, dark: Tensor) -> Tensor:
        quarter = self.to4(dark)
        eighth = self.to8(quarter)
        eighth = self.at8(eighth + functional.interpolate(self.to16(eighth), scale_factor=2.0))
        return self.at4(quarter + functional.interpolate(eighth, scale_factor=2.0))


def _mean(error: Tensor, where: Tensor) -> Tensor:
    return (error * where).sum() / (where.sum() + 50)


def losses(net: nn.Module, batch: Batch) -> dict[str, Tensor]:
    """The weighted parts of the loss, by name."""
    output, truth = net(batch[0]), batch[1]
    heat, text, home_x, home_y, end = functional.pixel_shuffle(output[:, :20].contiguous(), 2).unbind(1)
    way_x, way_y, axis_x, axis_y, size, number, rule, figure = output[:, 20:].contiguous().unbind(1)
    fine, coarse = truth.unbind(1), functional.avg_pool2d(truth, 2).unbind(1)
    cos, sin, true_size, near = (fine[plane][:, ::2, ::2] for plane in (crops.COS, crops.SIN, crops.SIZE, crops.NEAR))
    known, entropy = fine[crops.KNOWN], functional.binary_cross_entropy_with_logits
    # Short lines and line ends are few of the cells, and most of the errors.
    stress = 1 + 2 * functional.max_pool2d(fine[crops.END], 3, 1, 1)
    home = (home_x - fine[crops.HOME_X]).abs() + (home_y - fine[crops.HOME_Y]).abs()
    axis = (axis_x - (cos**2 - sin**2)) ** 2 + (axis_y - 2 * cos * sin) ** 2
    return {
        "heat": 7 * entropy(heat, fine[crops.HEAT], known * stress * (1 + fine[crops.HEAT])),
        "text": entropy(text, fine[crops.TEXT], known),
        "end": 5 * entropy(end, fine[crops.END], fine[crops.END_KNOWN] * (1 + fine[crops.END])),
        "home": 0.7 * _mean(home, fine[crops.TEXT]),
        "way": 0.3 * _mean((way_x - cos) ** 2 + (way_y - sin) ** 2, near),
        "axis": 0.3 * _mean((axis + 0.02).sqrt(), near),
        "size": 0.7 * _mean((size - true_size).abs(), near),
        "number": 2.5 * entropy(number, coarse[crops.IS_NUMBER],
                                coarse[crops.NUMBER_KNOWN] * (1 + 2 * coarse[crops.IS_NUMBER])),
        "rule": 1.5 * entropy(rule, coarse[crops.IS_RULE], coarse[crops.RULE_KNOWN]),
        "figure": 0.8 * entropy(figure, coarse[crops.IS_FIGURE], coarse[crops.KNOWN] * (1 + coarse[crops.IS_FIGURE])),
    }


def batches(pools: Sequence[tuple[Sequence[Cropper], float]], seed: int) -> Iterator[Batch]:
    """Crops from pools of pages, each with its share."""
    dice, pools = Dice(seed), [(pool, share) for pool, share in pools if pool]
    while True:
        chosen = dice.choices([pool for pool, _ in pools], [share for _, share in pools], k=_BATCH)
        images, truths = zip(*(dice.choice(pool).crop(dice) for pool in chosen), strict=True)
        yield (torch.from_numpy(np.stack(images)).float().contiguous(memory_format=torch.channels_last),
               torch.from_numpy(np.stack(truths)))


def task(weights: bytes) -> Task:
    """The network with these weights, or new ones if there are none, ready to be trained."""
    net = LineNet()
    if weights:
        from_onnx(net, weights)
    return Task(net.to(memory_format=torch.channels_last), losses,  # type: ignore[call-overload]
                lambda: to_onnx(net, (1, 1, 64, 64), any_size=True))
