"""The page network, which sees a whole scan in colour, with its loss and its batches.

Its first layers start as those of a ResNet-18 that learned on ImageNet (He et al., Deep Residual Learning for Image
Recognition). Only the first block of each stage is taken, which halves the cost.
"""
from collections.abc import Iterator, Sequence

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ..analysis import glance
from . import page_truth
from .collage import Collage, placed, recoloured
from .convolutions import Residual, from_onnx, layer, to_onnx
from .fit import Batch, Task
from .page_truth import Sight
from .render.plan import Dice

PRETRAINED = "timm/resnet18.a1_in1k"
_BATCH = 2
_CANVAS = 384, 544
_KIND_WEIGHTS = torch.tensor([1, 3, 4, 2, 1.5, 4, 5, 3, 1])  # rare kinds cover few cells, and spoil as many pages


class Block(nn.Module):
    """ResNet's basic block, with its batch norms folded into the convolutions."""

    def __init__(self, source: int, target: int, stride: int) -> None:
        super().__init__()
        self.conv1, self.conv2 = nn.Conv2d(source, target, 3, stride, 1), nn.Conv2d(target, target, 3, 1, 1)
        self.downsample = nn.Conv2d(source, target, 1, stride) if stride > 1 else nn.Identity()

    def forward(self, features: Tensor) -> Tensor:
        return (self.conv2(self.conv1(features).relu()) + self.downsample(features)).relu()


class PageNet(nn.Module):
    """Maps an image to planes at a quarter of its resolution; analysis/glance.py says what they mean."""

    def __init__(self) -> None:
        super().__init__()
        self.conv1 = nn.Conv2d(3, 64, 7, 2, 3)
        self.layer1, self.layer2, self.layer3 = Block(64, 64, 1), Block(64, 128, 2), Block(128, 256, 2)
        self.side4, self.side8, self.side16 = layer(64, 32, 1), layer(128, 64, 1), layer(256, 96, 1)
        self.to32 = nn.Sequential(layer(96, 96, 2, 2), *(Residual(layer(96, 96, dilation=far)) for far in (1, 2, 4)))
        self.rows, self.columns, self.whole = layer(96, 96, 1), layer(96, 96, 1), layer(96, 96, 1)
        self.at32 = layer(96, 96)
        self.at16 = nn.Sequential(Residual(layer(96, 96)), layer(96, 64, 1))
        self.at8 = nn.Sequential(Residual(layer(64, 64)), layer(64, 32, 1))
        self.at4 = nn.Sequential(layer(32, 32), nn.Conv2d(32, glance.PLANES, 1))

    def forward(self, image: Tensor) -> Tensor:
        quarter = self.layer1(functional.max_pool2d(self.conv1(image).relu(), 3, 2, 1))
        eighth = self.layer2(quarter)
        sixteenth = self.side16(self.layer3(eighth))
        coarse = self.to32(sixteenth)
        # A role depends on what else stands in the row, in the column and on the page.
        around = (self.rows(coarse.mean(3, keepdim=True)) + self.columns(coarse.mean(2, keepdim=True))
                  + self.whole(coarse.mean((2, 3), keepdim=True)))
        features = self.at32(0.3 * (coarse + around))
        for up, side in ((self.at16, sixteenth), (self.at8, self.side8(eighth)), (self.at4, self.side4(quarter))):
            features = up(0.6 * (side + functional.interpolate(features, scale_factor=2.0)))
        return features


@torch.no_grad()
def _start_from_resnet(net: PageNet, images: Tensor) -> None:
    """Take ResNet's kernels, and fold in its batch norms with the statistics of these pages."""
    from huggingface_hub import hf_hub_download
    from safetensors.torch import load_file

    given = load_file(hf_hub_download(PRETRAINED, "model.safetensors"))
    for name, module in net.named_modules():
        if not (isinstance(module, nn.Conv2d) and name.startswith(("conv", "layer"))):
            continue
        kernel = name.replace(".", ".0.").replace("downsample", "downsample.0")
        norm = kernel.replace("conv", "bn").replace("downsample.0", "downsample.1")
        assert module.bias is not None
        module.weight.copy_(given[f"{kernel}.weight"])
        module.bias.zero_()
        mean, variance = given[f"{norm}.running_mean"], given[f"{norm}.running_var"]
        if name.startswith(("layer2", "layer3")):  # these lack the blocks that fed them
            outputs: list[Tensor] = []
            with module.register_forward_hook(lambda _, __, output, kept=outputs: kept.append(output)):
                net(images)
            mean, variance = outputs[0].mean((0, 2, 3)), (outputs[0].var((0, 2, 3)) + variance) / 2
        gain = given[f"{norm}.weight"] / (variance + 1e-5).sqrt()
        module.weight.mul_(gain[:, None, None, None])
        module.bias.copy_(given[f"{norm}.bias"] - gain * mean)
    for side, source in ((net.side4, net.layer1), (net.side8, net.layer2), (net.side16, net.layer3)):
        outputs = []
        with source.register_forward_hook(lambda _, __, output, kept=outputs: kept.append(output)):
            net(images)
        next(side.parameters()).div_(outputs[0].square().mean().sqrt())


def _mean(error: Tensor, where: Tensor) -> Tensor:
    return (error * where).sum() / (where.sum() + 50)


def losses(net: nn.Module, batch: Batch) -> dict[str, Tensor]:
    """The weighted parts of the loss, by name."""
    output, (_, truth, zooms) = net(batch[0]).contiguous(), batch
    kind, core, thickness, flags = truth.long().unbind(3)
    known, written = ((flags & page_truth.UNSURE) == 0).float(), (kind > 0).float()
    entropy = functional.binary_cross_entropy_with_logits
    writing, middle = functional.pixel_shuffle(output[:, :glance.CORE.stop], 2).unbind(1)
    rarity = _KIND_WEIGHTS[(kind - 1).clamp(min=0)].sqrt()
    parts = {"writing": 2 * entropy(writing, written, known * rarity),
             "core": 3 * entropy(middle, core / 255, known * rarity)}
    kind, core, thickness, flags, known = (plane[:, ::2, ::2] for plane in (kind, core, thickness, flags, known))
    named = (kind > 0) & (kind < page_truth.ANY_KIND)
    index = (kind - 1) * named
    wrong = functional.cross_entropy(output[:, glance.KIND], index, reduction="none", label_smoothing=0.01)
    parts["kind"] = 0.7 * _mean(wrong, named * _KIND_WEIGHTS[index] * core / 255)
    true = (thickness.clamp(min=1) * zooms[:, None, None] / glance.USUAL_THICKNESS).log()
    parts["thickness"] = 0.5 * _mean((output[:, glance.THICKNESS] - true).abs(), core / 255)
    counts = {"picture": 1.2 * known, "table": 0.3 * known, "verse": 0.3 * named,
              "leaf": 0.6 * ((flags & page_truth.LEAF_UNSURE) == 0)}
    for bit, name in enumerate(glance.AREAS):
        parts[name] = entropy(output[:, glance.AREA.start + bit], (flags >> bit & 1).float(), counts[name])
    return parts


def batches(pools: Sequence[tuple[Sequence[Sight], float]], collage: Collage | None, seed: int) -> Iterator[Batch]:
    """Pages from pools, each with its share. Without a collage they keep their content and their colours."""
    dice, pools = Dice(seed), [(pool, share) for pool, share in pools if pool]
    while True:
        rows = []
        for pool in dice.choices([pool for pool, _ in pools], [share for _, share in pools], k=_BATCH):
            sight = collage.dressed(dice.choice(pool), dice) if collage else dice.choice(pool)
            image, truth, zoom = placed(sight, dice, _CANVAS, glance.SIDE / page_truth.STORED)
            rows.append((glance.network_input(recoloured(image, dice) if collage else image), truth, np.float32(zoom)))
        images, truths, zooms = (torch.from_numpy(np.stack(column)) for column in zip(*rows, strict=True))
        yield images.contiguous(memory_format=torch.channels_last), truths, zooms


def task(weights: bytes, sample: Sequence[Batch] = ()) -> Task:
    """The network with these weights. If there are none it starts from ResNet, fitted to some `sample` batches."""
    net = PageNet()
    if weights:
        from_onnx(net, weights)
    else:
        _start_from_resnet(net, torch.cat([batch[0] for batch in sample]))
    for early in (net.conv1, net.layer1):  # edges and colours are the same everywhere, and cost a third of a step
        early.requires_grad_(False)
    return Task(net.to(memory_format=torch.channels_last), losses,  # type: ignore[call-overload]
                lambda: to_onnx(net, (1, 3, 64, 64), any_size=True))
