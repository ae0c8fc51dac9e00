"""The weights that the `auto` methods use: those shipped, or a file written by `arabline train`.

A model file is a zip of `model.json`, which states the format, and of the three networks. It holds only numbers.
"""
import hashlib
import io
import json
import zipfile
import zlib
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np

from ..errors import InputError
from .network import Network

FORMAT = 1
SHIPPED = Path(__file__).with_name("weights")
FILES = {"lines": "lines.onnx", "leaf": "leaf.onnx", "layout": "layout.npz"}
LINE_PLANES = 28
LEAF_SIDE = 256
LIFT = 0.1
_LARGEST = 64 << 20  # bytes of one part, unpacked


@dataclass(frozen=True, eq=False)
class Model:
    """The files of the three networks, and where baselines are drawn."""

    lines: bytes
    leaf: bytes
    layout: bytes
    lift: float = LIFT
    """In alefs: from the line on which the letters stand up to the baseline, which is in the strokes that join them."""
    spacing: float = 0
    """In alefs: the line spacing of the pages that `lift` was learned from; 0 if it was not learned."""

    @cached_property
    def digest(self) -> str:
        """Equal for equal weights."""
        habits = f"{self.lift:.4f} {self.spacing:.4f}".encode()
        return hashlib.sha256(self.lines + self.leaf + self.layout + habits).hexdigest()[:16]

    @cached_property
    def line_net(self) -> Network:
        """Ready to run."""
        return Network(self.lines)

    @cached_property
    def leaf_net(self) -> Network:
        """Ready to run."""
        return Network(self.leaf)

    @cached_property
    def layout_weights(self) -> dict[str, np.ndarray]:
        """By name."""
        with np.load(io.BytesIO(self.layout), allow_pickle=False) as arrays:
            return {name: arrays[name].astype(np.float32) for name in arrays.files}


def save_model(model: Model, path: Path) -> None:
    """Write a model file. A crash leaves the old one."""
    part = path.with_name(path.name + ".part")
    with zipfile.ZipFile(part, "w") as archive:
        facts = {"arabline-model": FORMAT, "lift": model.lift, "spacing": model.spacing}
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


@lru_cache(2)
def _read(path: Path, *stamp: int) -> Model:
    try:
        with zipfile.ZipFile(path) as archive:
            if max(entry.file_size for entry in archive.infolist()) > _LARGEST:
                raise ValueError("it is too large")
            facts = json.loads(archive.read("model.json"))
            version = facts["arabline-model"]
            parts = {name: archive.read(file) for name, file in FILES.items()} if version == FORMAT else None
        if parts:
            return _tried(Model(**parts, lift=float(facts["lift"]), spacing=float(facts.get("spacing", 0))))
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, TypeError, ValueError) as error:
        raise InputError(f"{path} is damaged, or no model from `arabline train`: {error}") from error
    raise InputError(f"{path} is a model of format {version}, and this release reads format {FORMAT}: "
                     "update ocrd_arabline")


def _tried(model: Model) -> Model:
    """The model, if its networks answer as the shipped ones do."""
    def shapes(model: Model) -> list[object]:
        return [model.line_net(np.zeros((1, 32, 32), np.float32)).shape,
                model.leaf_net(np.zeros((2, LEAF_SIDE, LEAF_SIDE), np.float32)).shape,
                {name: array.shape for name, array in model.layout_weights.items()}]

    if shapes(model) != shapes(_shipped()) or not (abs(model.lift) < 2 and 0 <= model.spacing < 100):
        raise ValueError("its networks have other shapes")
    return model
