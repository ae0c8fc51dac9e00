"""The weights that the `auto` methods use: those shipped, or a file written by `arabline train`.

A model file is a zip of `model.json`, which states the format, and of the networks. It holds only numbers and names.
"""
import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np

from ..errors import InputError
from . import glance, transformer
from .field import LINE_PLANES
from .leaf import LEAF_SIDE
from .network import Network

FORMAT = 2
"""Format 1 has no page network, and its layout network does not name its outputs."""
SHIPPED = Path(__file__).with_name("weights")
FILES = {"lines": "lines.onnx", "leaf": "leaf.onnx", "layout": "layout.npz", "page": "page.onnx"}
LIFT = 0.1
_LARGEST = 64 << 20  # bytes of one part, unpacked


@dataclass(frozen=True, eq=False)
class Model:
    """The files of the networks, where baselines are drawn, and what zones are called."""

    lines: bytes
    leaf: bytes
    layout: bytes
    page: bytes = b""
    """Empty in a model of format 1, which works without it as it always did."""
    lift: float = LIFT
    """In alefs: from the line on which the letters stand up to the baseline, which is in the strokes that join them."""
    spacing: float = 0
    """In alefs: the line spacing of the pages that `lift` was learned from; 0 if it was not learned."""
    zones: Mapping[str, str] = field(default_factory=dict)
    """A user's own name for the regions of a role."""

    @cached_property
    def digest(self) -> str:
        """Equal for equal weights."""
        habits = f"{self.lift:.4f} {self.spacing:.4f}"
        if self.zones:
            habits += json.dumps(self.zones, sort_keys=True)
        return hashlib.sha256(self.lines + self.leaf + self.layout + self.page + habits.encode()).hexdigest()[:16]

    @cached_property
    def line_net(self) -> Network:
        """Ready to run."""
        return Network(self.lines)

    @cached_property
    def leaf_net(self) -> Network:
        """Ready to run."""
        return Network(self.leaf)

    @cached_property
    def page_net(self) -> Network | None:
        """Ready to run, if the model has one."""
        return Network(self.page) if self.page else None

    @cached_property
    def layout_weights(self) -> dict[str, np.ndarray]:
        """By name, with the inputs and outputs of this release."""
        with np.load(io.BytesIO(self.layout), allow_pickle=False) as arrays:
            return transformer.adapted({name: arrays[name] for name in arrays.files})


def save_model(model: Model, path: Path) -> None:
    """Write a model file. A crash leaves the old one."""
    part = path.with_name(path.name + ".part")
    with zipfile.ZipFile(part, "w") as archive:
        facts = {"arabline-model": FORMAT, "lift": model.lift, "spacing": model.spacing, "zones": dict(model.zones)}
        archive.writestr(zipfile.ZipInfo("model.json"), json.dumps(facts))
        for name, file in FILES.items():
            archive.writestr(zipfile.ZipInfo(file), getattr(model, name))
    part.replace(path)


def load_model(path: Path | str | None = None) -> Model:
    """The model in a file, or the shipped one. A damaged or foreign file raises InputError."""
    if path is None:
        return _shipped()
    try:
        status = Path(path).stat()
        return _read(Path(path).resolve(), status.st_mtime_ns, status.st_size)
    except OSError as error:
        raise InputError(f"{path}: cannot read the model: {error.strerror or error}") from error


@lru_cache(1)
def _shipped() -> Model:
    return Model(*((SHIPPED / file).read_bytes() for file in FILES.values()))  # type: ignore[arg-type]


def _unpacked(archive: zipfile.ZipFile, facts: dict) -> Model:
    lines, leaf, layout = (archive.read(FILES[name]) for name in ("lines", "leaf", "layout"))
    page = archive.read(FILES["page"]) if facts["arabline-model"] > 1 else b""
    zones = {str(role): str(name) for role, name in dict(facts.get("zones", {})).items()}
    return Model(lines, leaf, layout, page, float(facts["lift"]), float(facts.get("spacing", 0)), zones)


@lru_cache(2)
def _read(path: Path, *stamp: int) -> Model:
    try:
        with zipfile.ZipFile(path) as archive:
            if max(entry.file_size for entry in archive.infolist()) > _LARGEST:
                raise ValueError("it is too large")
            facts = json.loads(archive.read("model.json"))
            if (version := facts["arabline-model"]) in range(1, FORMAT + 1):
                return _tried(_unpacked(archive, facts))
    except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, RuntimeError, TypeError, ValueError) as error:
        raise InputError(f"{path} is damaged, or no model from `arabline train`: {error}") from error
    raise InputError(f"{path} is a model of format {version}, and this release reads up to format {FORMAT}: "
                     "update ocrd_arabline")


def _tried(model: Model) -> Model:
    """The model, if its networks answer in the right shapes."""
    def planes(net: Network, channels: int, side: int) -> int:
        answer = net(np.zeros((channels, side, side), np.float32))
        return len(answer) if answer.shape[1:] == (side // 4, side // 4) else 0

    def shapes(model: Model) -> dict[str, tuple[int, ...]]:
        return {name: array.shape for name, array in model.layout_weights.items()}

    if (planes(model.line_net, 1, 32) != LINE_PLANES or planes(model.leaf_net, 2, LEAF_SIDE) != 2
            or (model.page_net and planes(model.page_net, 3, glance.STRIDE) != glance.PLANES)
            or shapes(model) != shapes(_shipped())):
        raise ValueError("its networks have other shapes")
    if not (abs(model.lift) < 2 and 0 <= model.spacing < 100):
        raise ValueError("its baselines would lie off their lines")
    return model
