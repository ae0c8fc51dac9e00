"""Each paper's whole system: its own methods, published ones for the steps that it lacks, and no trained model."""
from collections.abc import Mapping
from typing import Any

from .errors import InputError

Settings = dict[str, dict[str, Any]]
"""The processors' parameters, by step."""


def _system(binarize: str, deskew: str, segment: str, baseline: str, dewarp: str, **segmenting: Any) -> Settings:
    return {"crop": {"method": "none"}, "binarize": {"method": binarize}, "deskew": {"method": deskew},
            "textline-segment": {"method": segment, **segmenting}, "baseline": {"method": baseline},
            "dewarp": {"method": dewarp}}


SYSTEMS: dict[str, Settings] = {
    "boukharouba": _system("sauvola", "lower-edge", "lower-edge", "lower-edge", "centroid", baselines=True),
    "al-dmour": _system("mean-std", "canny-hough", "dilation", "painting", "centroid"),
    "sharif": _system("sauvola", "wls", "dilation", "painting", "centroid"),
    "nagabhushan": _system("sauvola", "wigner-ville", "dilation", "painting", "painting"),
    "ouwayed": _system("otsu", "wigner-ville", "paving", "painting", "centroid", baselines=True),
}


def paper_settings(name: str, given: Mapping[str, Mapping[str, Any]] | None = None) -> Settings:
    """The parameters of a paper's system, by step. Those that are `given` take precedence."""
    if name not in SYSTEMS:
        raise InputError(f"there is no paper {name!r}: choose one of {', '.join(SYSTEMS)}")
    system, given = SYSTEMS[name], given or {}
    return {step: {**system.get(step, {}), **given.get(step, {})} for step in (*system, *given)}
