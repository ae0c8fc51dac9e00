"""The costly part of a sheet's analysis as a few small arrays, from which another process can go on."""
from collections.abc import Mapping
from dataclasses import fields

import numpy as np

from ..geometry.records import Sheet
from .field import SETTLED, read_field
from .layout import measure_scene
from .lines import find_pieces, trace_pieces
from .scene import Scene
from .tracks import Track


def is_analysed(sheet: Sheet) -> bool:
    """Whether there is anything to summarize."""
    return measure_scene in sheet.memo


def summarize(sheet: Sheet) -> dict[str, np.ndarray]:
    """The scale of the line network, the pieces of lines and the scene. The network's planes are too large."""
    pieces, scene = find_pieces(sheet), sheet.once(measure_scene)
    return {"factor": np.array(read_field(sheet).factor),
            "points": np.vstack([np.zeros((0, 2)), *(piece.curve for piece in pieces)]),
            "counts": np.array([len(piece.curve) for piece in pieces], int),
            "pieces": np.array([(piece.size, piece.strength, piece.upright) for piece in pieces]),
            **{entry.name: np.asarray(getattr(scene, entry.name)) for entry in fields(Scene)}}


def restore(sheet: Sheet, summary: Mapping[str, np.ndarray]) -> None:
    """Let a sheet remember what was summarized of the same pixels and model."""
    curves = np.split(summary["points"], np.cumsum(summary["counts"]))[:-1]
    scene = {entry.name: summary[entry.name] for entry in fields(Scene) if entry.name != "heading"}
    sheet.memo.update({
        SETTLED: float(summary["factor"]),
        trace_pieces: [Track(curve, *rest) for curve, rest in zip(curves, summary["pieces"].tolist(), strict=True)],
        measure_scene: Scene(**scene, heading=float(summary["heading"]))})
