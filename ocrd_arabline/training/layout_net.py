"""Trains the layout network of analysis/transformer.py."""
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ..analysis import transformer
from ..analysis.features import Levelled, features, level, pair_features
from ..analysis.scene import TRAITS, VIEWS
from ..analysis.transformer import ROLES, STRUCTURES
from .fit import Batch, Task
from .render.plan import Dice
from .scenes import FALSE, UNSURE, Labelled

_MOST = 170  # tracks of a page
_USUAL = 45  # fuller pages cost far more, and come the less often
_WORK = 700  # tracks of a batch
_RAREST = -1.5  # as a bias
_SMOOTHING = 0.003
_ANY = len(ROLES)  # a line whose role is not known
_ROLE, _STRUCTURE, _OPENS, _LEAF, _OWNER, _STREAM, _WHOLE = range(7)


@dataclass(frozen=True, eq=False)
class Table:
    """A scene's features, and a row of truths for each track, in which -1 is unknown."""

    page: Levelled
    features: np.ndarray
    truth: np.ndarray


def _table(labelled: Labelled) -> Table:
    page, rows = level(labelled.scene, labelled.right_to_left), []
    page = replace(page, **{name: getattr(page, name)[:_MOST] for name in ("courses", "sizes", "traits", "views")})
    owners, right = labelled.owners[:_MOST], page.courses[..., 0].max(1)
    for index, owner in enumerate(owners):
        if owner < 0:
            rows.append([{FALSE: ROLES.index("none"), UNSURE: -1}[owner], -1, -1, -1, owner, -1, labelled.whole])
            continue
        line = labelled.lines[owner]
        known, first = labelled.whole and line.role is not None, right[index] == right[owners == owner].max()
        rows.append([_ANY if line.role is None else ROLES.index(line.role),
                     STRUCTURES.index(line.structure) if known and line.role == "paragraph" else -1,
                     line.opens and first if known and not line.structure else -1, line.leaf if known else -1, owner,
                     {"paragraph": 0, "heading": 0, "footnote": 1}.get(line.role or "", -1) if known else -1,
                     labelled.whole])
    return Table(page, features(page, np.arange(len(owners))).astype(np.float16), np.array(rows, np.int16))


def tables(scenes: Iterable[Labelled]) -> list[Table]:
    """Those of the scenes that have tracks."""
    return [_table(labelled) for labelled in scenes if len(labelled.owners)]


def _batch(pages: list[Table], dice: Dice) -> Batch:
    count, arrays = max(len(page.truth) for page in pages), dice.arrays()
    tracks = np.zeros((len(pages), count, transformer.FEATURES), np.float32)
    pairs = np.zeros((len(pages), count, count, transformer.PAIR_FEATURES), np.float32)
    truth, absent = np.full((len(pages), count, _WHOLE + 1), -1), np.ones((len(pages), count), np.float32)
    for n, table in enumerate(pages):
        size = len(table.truth)
        tracks[n, :size], truth[n, :size], absent[n, :size] = table.features, table.truth, 0
        pairs[n, :size, :size] = pair_features(table.page, np.arange(size))
    # No single measurement may be relied on, and real pages are few enough to be learned by heart.
    tracks += 0.04 * arrays.standard_normal(tracks.shape, np.float32)
    tracks += 0.04 * arrays.standard_normal(tracks[:, :1].shape, np.float32)
    tracks[..., :len(TRAITS)] += 0.08 * arrays.standard_normal(tracks[..., :len(TRAITS)].shape, np.float32)
    tracks[..., -len(VIEWS):] += 0.12 * arrays.standard_normal(tracks[..., -len(VIEWS):].shape, np.float32)
    return tuple(map(torch.from_numpy, (tracks, pairs, absent, truth)))


def batches(pools: Sequence[tuple[Sequence[Table], float]], seed: int) -> Iterator[Batch]:
    """Pages of like size from pools, each with its share."""
    dice, pools = Dice(seed), [(pool, share) for pool, share in pools if pool]
    while True:
        drawn = map(dice.choice, dice.choices([pool for pool, _ in pools], [share for _, share in pools], k=300))
        taken = [table for table in drawn if dice.chance(_USUAL / len(table.truth))]
        groups: list[list[Table]] = [[]]
        for table in sorted(taken, key=lambda table: len(table.truth)):
            if len(groups[-1]) * len(table.truth) * (1 + len(table.truth) / 150) > _WORK:
                groups.append([])
            groups[-1].append(table)
        dice.shuffle(groups)
        yield from (_batch(group, dice) for group in groups)


class LayoutNet(nn.Module):
    """The weights of the network, as PyTorch parameters."""

    def __init__(self, weights: Mapping[str, np.ndarray]) -> None:
        super().__init__()
        if not weights:
            weights = {name: np.random.default_rng(n).normal(0, 0.7 * shape[1] ** -0.5, shape)
                       for n, (name, shape) in enumerate(transformer.shapes().items())}
            weights |= {f"{name}.bias": np.zeros(len(matrix)) for name, matrix in weights.items() if name != "near"}
            weights["links"] *= 0.2
            weights["links.bias"][1] = -1.5  # few pairs are one line
        # An output that is new to these weights would take most of the training to come up from "never".
        weights = {**weights, "out.bias": weights["out.bias"].clip(_RAREST)}
        self.names = list(weights)
        self.values = nn.ParameterList(torch.tensor(array, dtype=torch.float32) for array in weights.values())

    def forward(self, tracks: Tensor, pairs: Tensor, absent: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        return transformer.forward(torch, dict(zip(self.names, self.values, strict=True)), tracks, pairs, absent)

    def export(self) -> bytes:
        """The content of `layout.npz`."""
        file = io.BytesIO()
        arrays = {name: value.detach().numpy() for name, value in zip(self.names, self.values, strict=True)}
        np.savez(file, outputs=transformer.OUTPUTS, **arrays)  # type: ignore[arg-type]
        return file.getvalue()


def losses(net: nn.Module, batch: Batch) -> dict[str, Tensor]:
    """The weighted parts of the loss, by name, as sums over a batch of the usual size."""
    tracks, pairs, absent, truth = batch
    own, before, same = net(tracks, pairs, absent)
    role, structure, opens, leaf, owner, stream, whole = truth.unbind(2)

    def binary(logits: Tensor, true: Tensor, weight: Tensor) -> Tensor:
        return functional.binary_cross_entropy_with_logits(logits, true.float(), weight.float(), reduction="sum")

    chances = own[..., transformer.ROLE].log_softmax(2)
    chances = torch.cat([chances, chances[..., :-1].logsumexp(2, keepdim=True)], 2)
    is_main = chances[..., :2].logsumexp(2), chances[..., 2:-1].logsumexp(2)
    side = torch.where(role < 2, *is_main) * ((role >= 0) & (role < _ANY))
    step, other = owner[:, None] - owner[..., None], 1 - torch.eye(owner.shape[1])
    # Of two lines, the order is open only if neither is over the other; it matters most for near ones.
    ordered = (stream[:, None] == stream[..., None]) & (stream[:, None] >= 0) & (pairs[..., 5] < 0.9)
    nearness = ordered * other * (0.05 + pairs[..., 2] + (step.abs() == 1))
    known = (owner[:, None] != UNSURE) & (owner[..., None] != UNSURE) & (absent[:, None] + absent[..., None] == 0)
    known &= (owner[:, None] >= 0) | (owner[..., None] >= 0)
    known &= (whole[:, None] > 0) | (step != 0) | (pairs[..., 16] + pairs[..., 17] > 0.3)
    parts = {
        "role": functional.nll_loss(chances.flatten(0, 1), role.flatten(), ignore_index=-1, reduction="sum"),
        # A little weight on every role keeps it from certainty, which real pages do not bear out.
        "doubt": -_SMOOTHING * (chances[..., :-1].mean(2) * (role >= 0)).sum(),
        "main": -side.sum(),
        "structure": 0.5 * functional.cross_entropy(own[..., transformer.STRUCTURE].flatten(0, 1), structure.flatten(),
                                                    ignore_index=-1, reduction="sum"),
        "opens": 0.2 * binary(own[..., transformer.OPENS], opens, opens >= 0),
        "leaf": 0.2 * binary(own[..., transformer.LEAF], leaf, leaf >= 0),
        "order": 0.2 * binary(before, torch.where(step == 0, pairs[..., 7] < 0, step > 0), nearness),
        "same": 0.5 * binary(same, step == 0, known * other),
    }
    return {name: part / 400 for name, part in parts.items()}


def task(weights: Mapping[str, np.ndarray]) -> Task:
    """The network with these weights, or new ones if there are none, ready to be trained."""
    net = LayoutNet(weights)
    return Task(net, losses, net.export)
