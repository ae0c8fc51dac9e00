"""The leaf network, which sees a whole scan small and marks the leaf and its pictures; its examples and its loss."""
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ..analysis.leaf import LEAF_SIDE, network_input
from ..geometry import affine
from ..imaging.scale import shrink
from .convolutions import Residual, from_onnx, layer, to_onnx
from .example import Example
from .fit import Batch, Task
from .render.plan import Dice
from .render.surround import surround

_BATCH = 8
_STORED = 300  # pixels a side
_GRAY, _LEAF, _PICTURE, _LEAF_KNOWN = range(4)


class LeafNet(nn.Module):
    """Maps LEAF_SIDE x LEAF_SIDE pixels to two planes at a quarter of that."""

    def __init__(self) -> None:
        super().__init__()
        self.to4 = nn.Sequential(layer(2, 16, 4, 2), layer(16, 32, 2, 2))
        self.to8 = nn.Sequential(layer(32, 32, 2, 2), Residual(layer(32, 32)))
        self.to16 = nn.Sequential(layer(32, 48, 2, 2), Residual(layer(48, 48)))
        self.to32 = nn.Sequential(layer(48, 64, 2, 2), Residual(layer(64, 64)), Residual(layer(64, 64, dilation=2)),
                                  Residual(layer(64, 64, dilation=3)), layer(64, 48, 1))
        self.at16 = nn.Sequential(Residual(layer(48, 48)), Residual(layer(48, 48, dilation=2)), layer(48, 32, 1))
        self.at8 = nn.Sequential(Residual(layer(32, 32)), Residual(layer(32, 32, dilation=2)))
        self.at4 = nn.Sequential(layer(32, 16), nn.Conv2d(16, 2, 1))

    def forward(self, planes: Tensor) -> Tensor:
        levels = [planes]
        for down in (self.to4, self.to8, self.to16, self.to32):
            levels.append(down(levels[-1]))
        features = levels.pop()
        for up in (self.at16, self.at8, self.at4):
            features = up((levels.pop() + functional.interpolate(features, scale_factor=2.0)) * 0.6)
        return features


@dataclass(frozen=True, eq=False)
class Thumbnail:
    """A small page as four channels: its grey, the leaf, its pictures, and where the leaf is known."""

    planes: np.ndarray
    is_bare: bool
    """Whether it is the leaf alone, to be laid on a scanner."""
    is_spread: bool


def thumbnails(example: Example) -> list[Thumbnail]:
    """The page as it is, and its leaf alone if that is known."""
    gray = shrink(example.gray, _STORED / np.sqrt(example.gray.size))
    scale, planes = len(gray) / len(example.gray), np.zeros((4, *gray.shape), np.uint8)
    planes[_GRAY] = gray
    for outline in example.pictures:
        cv2.fillPoly(planes[_PICTURE], [(outline * scale).round().astype(np.int32)], 255)
    spread = any(line.leaf for line in example.lines)
    if example.border is None:  # whatever lies among the lines is leaf
        inner = cv2.convexHull((np.vstack([line.curve for line in example.lines]) * scale).astype(np.int32))
        planes[_LEAF_KNOWN] = cv2.fillPoly(planes[_LEAF], [inner], 255)
        return [Thumbnail(cv2.merge(planes), False, spread)]
    outline = (example.border * scale).round().astype(np.int32)
    cv2.fillPoly(planes[_LEAF], [outline], 255)
    planes[_LEAF_KNOWN] = 255
    x, y, width, height = cv2.boundingRect(planes[_LEAF])
    bare = Thumbnail(cv2.merge(planes)[y:y + height, x:x + width], True, spread)
    return [bare] if example.rendered else [Thumbnail(cv2.merge(planes), False, spread), bare]


def _scan(thumbnail: Thumbnail, dice: Dice) -> np.ndarray:
    """The thumbnail on a scanner, cut, turned and lit by chance."""
    planes = thumbnail.planes
    if thumbnail.is_bare:
        gray, _, (x, y) = surround(planes[..., _GRAY], dice, thumbnail.is_spread)
        leaf, planes = planes, np.zeros((*gray.shape, 4), np.uint8)
        planes[y:y + len(leaf), x:x + leaf.shape[1]] = leaf
        planes[..., _GRAY], planes[..., _LEAF_KNOWN] = gray, 255
    size = np.array(planes.shape[1::-1])
    cuts = np.reshape([dice.choice([0, 0, dice.uniform(0, 0.06)]) for _ in range(4)], (2, 2)) * size
    angle = dice.choices([0, dice.gauss(0, 1), dice.gauss(0, 8)], [5, 4, 1])[0]
    room = 1 + abs(np.radians(angle)) * dice.choice([0, 1.3])
    view = (affine.shift(LEAF_SIDE / 2, LEAF_SIDE / 2) @ np.diag([*LEAF_SIDE / (size - cuts.sum(0)) / room, 1])
            @ affine.rotation(angle) @ affine.shift(*-(size + cuts[0] - cuts[1]) / 2))
    border = {"borderMode": cv2.BORDER_REPLICATE} if room == 1 else {"borderValue": (dice.choice([0, 255]), 0, 0, 255)}
    planes = cv2.warpAffine(planes, view[:2], (LEAF_SIDE, LEAF_SIDE), **border)
    planes = np.rot90(planes[:, ::dice.choice([1, -1])], dice.choices(range(4), [7, 1, 1, 1])[0]).copy()
    tones = np.linspace(0, 1, 256) ** dice.spread(0.6, 1.6) * dice.uniform(200, 300) + dice.choice([0, 0, 25])
    planes[..., _GRAY] = cv2.LUT(planes[..., _GRAY], tones.clip(0, 255).astype(np.uint8))
    return planes


def batches(pools: Sequence[tuple[Sequence[Thumbnail], float]], seed: int) -> Iterator[Batch]:
    """Scans from pools of thumbnails, each with its share."""
    dice, pools = Dice(seed), [(pool, share) for pool, share in pools if pool]
    while True:
        chosen = dice.choices([pool for pool, _ in pools], [share for _, share in pools], k=_BATCH)
        scans = [_scan(dice.choice(pool), dice) for pool in chosen]
        images = np.stack([network_input(np.ascontiguousarray(scan[..., _GRAY])) for scan in scans])
        truth = np.stack([shrink(scan, 0.25) for scan in scans]).transpose(0, 3, 1, 2) / np.float32(255)
        yield torch.from_numpy(images).contiguous(memory_format=torch.channels_last), torch.from_numpy(truth)


def losses(net: nn.Module, batch: Batch) -> dict[str, Tensor]:
    """The weighted parts of the loss, by name."""
    (leaf, picture), truth = net(batch[0]).unbind(1), batch[1].unbind(1)
    entropy = functional.binary_cross_entropy_with_logits
    return {"leaf": entropy(leaf, truth[_LEAF], truth[_LEAF_KNOWN]),
            "picture": entropy(picture, truth[_PICTURE], 1 + truth[_PICTURE])}


def task(weights: bytes) -> Task:
    """The network with these weights, or new ones if there are none, ready to be trained."""
    net = LeafNet()
    if weights:
        from_onnx(net, weights)
    return Task(net.to(memory_format=torch.channels_last), losses,  # type: ignore[call-overload]
                lambda: to_onnx(net, (1, 2, LEAF_SIDE, LEAF_SIDE)))
