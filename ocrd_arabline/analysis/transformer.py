"""The layout network: a small transformer over a page's tracks, whose attention knows how each two of them lie.

It is written once for NumPy, which runs it, and PyTorch, which trains it.
"""
from collections.abc import Mapping
from types import ModuleType
from typing import Any

import numpy as np

from .features import FEATURES, PAIR_FEATURES

ROLES = ("paragraph", "heading", "footnote", "header", "footer", "page-number", "marginalia", "catch-word", "caption",
         "gloss", "none")
"""`none` is what is no line of the page."""
STRUCTURES = (None, "verse", "table")
OUTPUTS = (*ROLES, "prose", "verse", "table", "opens", "leaf")
"""The outputs for a track. Stored weights list theirs, so that a later release can add some."""
ROLE, STRUCTURE = slice(0, len(ROLES)), slice(OUTPUTS.index("prose"), OUTPUTS.index("table") + 1)
OPENS, LEAF = OUTPUTS.index("opens"), OUTPUTS.index("leaf")
_FIRST_OUTPUTS = [name for name in OUTPUTS if name != "gloss"]  # those of model format 1, which has no list
_NEVER = -20  # the bias of an output that the weights have not learned
_WIDTH, _HEADS, _LAYERS, _PAIR = 64, 4, 4, 16
Array = Any


def shapes() -> dict[str, tuple[int, int]]:
    """The (outputs, inputs) of each linear map. Each has a matrix `NAME` and a vector `NAME.bias`."""
    maps = {"in": (2 * _WIDTH, FEATURES), "in2": (_WIDTH, 2 * _WIDTH), "pair": (_PAIR, PAIR_FEATURES),
            "near": (_LAYERS * _HEADS, _PAIR), "out": (len(OUTPUTS), _WIDTH), "sides": (4 * _PAIR, _WIDTH),
            "pair2": (2 * _PAIR, PAIR_FEATURES), "links": (2, 2 * _PAIR)}
    for n in range(_LAYERS):
        maps |= {f"ask{n}": (3 * _WIDTH, _WIDTH), f"mix{n}": (_WIDTH, _WIDTH + _HEADS * _PAIR),
                 f"up{n}": (2 * _WIDTH, _WIDTH), f"down{n}": (_WIDTH, 2 * _WIDTH)}
    return maps


def adapted(stored: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Stored weights in today's shapes. They ignore the features that came later, and never give a later output."""
    weights = {name: array.astype(np.float32) for name, array in stored.items() if name != "outputs"}
    known = stored["outputs"].tolist() if "outputs" in stored else _FIRST_OUTPUTS
    rows = [known.index(name) if name in known else len(known) for name in OUTPUTS]
    weights["out"] = np.pad(weights["out"], ((0, 1), (0, 0)))[rows]
    weights["out.bias"] = np.pad(weights["out.bias"], (0, 1), constant_values=_NEVER)[rows]
    weights["in"] = np.pad(weights["in"], ((0, 0), (0, FEATURES - weights["in"].shape[1])))
    return weights


def forward(library: ModuleType, weights: Mapping[str, Array], tracks: Array, pairs: Array,
            absent: Array) -> tuple[Array, Array, Array]:
    """Logits for each track, that one is read before another, and that two are pieces of one line.

    `tracks` is (pages, n, FEATURES), `pairs` (pages, n, n, PAIR_FEATURES); `absent` is 1 where a page is padded.
    """
    def linear(name: str, values: Array) -> Array:
        mapped = values.reshape(-1, values.shape[-1]) @ weights[name].T
        mapped += weights[f"{name}.bias"]
        return mapped.reshape(*values.shape[:-1], -1)

    def relu(values: Array) -> Array:
        return values.relu() if hasattr(values, "relu") else values.clip(0)

    def softmax(values: Array) -> Array:
        if hasattr(values, "softmax"):
            return values.softmax(-1)
        values = library.exp(values - values.max(-1, keepdims=True))
        return values / values.sum(-1, keepdims=True)

    def norm(values: Array) -> Array:
        return values * ((values * values).mean(-1)[..., None] + 1e-5) ** -0.5

    pages, count, _ = tracks.shape
    state, between = linear("in2", relu(linear("in", tracks))), relu(linear("pair", pairs))
    leaning = 3 * weights["near"] @ between.swapaxes(2, 3) - 1e4 * absent[:, None, None]
    for n in range(_LAYERS):
        asked = linear(f"ask{n}", norm(state)).reshape(pages, count, 3 * _HEADS, -1).swapaxes(1, 2)
        query, key, value = (asked[:, k * _HEADS:(k + 1) * _HEADS] for k in range(3))
        likeness = (query / 4 @ key.swapaxes(2, 3)).swapaxes(1, 2)
        attention = softmax(likeness + leaning[:, :, n * _HEADS:(n + 1) * _HEADS])
        heard = library.concatenate([(attention.swapaxes(1, 2) @ value).swapaxes(1, 2), attention @ between], -1)
        state = state + linear(f"mix{n}", heard.reshape(pages, count, -1))
        state = state + linear(f"down{n}", relu(linear(f"up{n}", norm(state))))
    state = norm(state)
    sides = linear("sides", state)
    both = sides[:, :, None, :2 * _PAIR] + sides[:, None, :, 2 * _PAIR:]
    links = linear("links", relu(linear("pair2", pairs) + both))
    before, same = 2 * links[..., 0], 2 * links[..., 1]
    return 2 * linear("out", state), before - before.swapaxes(1, 2), same + same.swapaxes(1, 2)
