"""The training loop."""
import copy
import random
import time
from collections import deque
from collections.abc import Iterator
from pathlib import Path

import click
import numpy as np
import torch

from .examples import CELLS, COS, HOME_X, HOME_Y, SIN, examples
from .model import LineNet, losses
from .muon import Muon

MODEL = Path(__file__).parent.parent / "ocrd_arabline" / "analysis" / "lines.onnx"
CROP, BATCH, POOL = 112, 8, 4000


def _crop(draw: random.Random, dark: np.ndarray, truth: np.ndarray) -> tuple[torch.Tensor, torch.Tensor]:
    x, y = (min(max(draw.randint(-15, CELLS - CROP + 15), 0), CELLS - CROP) for _ in range(2))
    image = torch.from_numpy(dark[None, 2 * y:2 * (y + CROP), 2 * x:2 * (x + CROP)]).float()
    planes = torch.from_numpy(truth[:, y:y + CROP, x:x + CROP]).float()
    for _ in range(draw.choices(range(4), [5, 1, 1.5, 1])[0]):
        image, planes = image.rot90(1, (1, 2)), planes.rot90(1, (1, 2))
        planes[[HOME_X, HOME_Y, COS, SIN]] = torch.stack([planes[HOME_Y], -planes[HOME_X], planes[SIN], -planes[COS]])
    return image.clamp(0, 1.5) ** draw.uniform(0.8, 1.3) * draw.uniform(0.7, 1.25), planes


def _batches(seed: int) -> Iterator[tuple[torch.Tensor, torch.Tensor]]:
    """Random crops from a pool of pages that is renewed as training goes."""
    draw, pages = random.Random(seed), examples(seed)
    pool = deque((next(pages) for _ in range(40)), POOL)
    while True:
        pool.append(next(pages))
        for _ in range(3):
            images, planes = zip(*(_crop(draw, *draw.choice(pool)) for _ in range(BATCH)), strict=True)
            yield torch.stack(images).contiguous(memory_format=torch.channels_last), torch.stack(planes)


def _export(net: LineNet, target: Path) -> None:
    torch.onnx.export(copy.deepcopy(net).eval(), (torch.zeros(1, 1, 64, 64),), target, input_names=["dark"],
                      dynamic_axes={"dark": {2: "height", 3: "width"}}, opset_version=13, dynamo=False)


@click.command()
@click.option("--steps", default=40000, show_default=True)
@click.option("--rate", default=0.01, show_default=True, help="Peak learning rate.")
@click.option("--seed", default=0, show_default=True)
@click.option("--start", type=click.Path(exists=True, path_type=Path), help="Go on from these weights (.pt).")
@click.option("--output", type=click.Path(path_type=Path), default=MODEL, help="The weights go beside it, as .pt.")
@click.option("--bfloat16", is_flag=True, help="Quicker on a CPU that has this number format, far slower on others.")
def main(steps: int, rate: float, seed: int, start: Path | None, output: Path, bfloat16: bool) -> None:
    """Train the line network on rendered pages and write it as ONNX."""
    torch.manual_seed(seed)
    net = LineNet()
    if start:
        net.load_state_dict(torch.load(start))
    net.to(memory_format=torch.channels_last)
    muon = Muon([weight for weight in net.parameters() if weight.ndim == 4][1:-1])
    adam = torch.optim.AdamW([weight for weight in net.parameters() if weight not in muon.momenta], fused=True)
    began, recent = time.monotonic(), []
    for step, (images, truth) in zip(range(1, steps + 1), _batches(seed), strict=False):
        pace = rate * min(step / 100, 1, 0.01 + (1 - step / steps) / 0.7)
        adam.param_groups[0]["lr"] = 0.3 * pace
        with torch.autocast("cpu", torch.bfloat16, enabled=bfloat16):
            result = net(images)
        parts = losses(result.float(), truth)
        net.zero_grad()
        torch.stack(list(parts.values())).sum().backward()
        torch.nn.utils.clip_grad_norm_(net.parameters(), 2)
        adam.step()
        muon.step(pace)
        recent.append([part.item() for part in parts.values()])
        if step % 500 == 0 or step == steps:
            figures = " ".join(f"{name} {value:.3f}" for name, value in zip(parts, np.mean(recent, 0), strict=True))
            click.echo(f"step {step}, {time.monotonic() - began:.0f} s: {figures}")
            recent.clear()
            torch.save(net.state_dict(), output.with_suffix(".pt"))
            _export(net, output)


if __name__ == "__main__":
    main()
