"""Each paper's whole system: its own methods, published ones for the steps that it lacks, and no trained model."""
from collections.abc import Mapping
from typing import Any

from ..errors import InputError

Settings = dict[str, dict[str, Any]]
"""The processors' parameters, by step."""

_STAND_INS: Settings = {
    "crop": {"method": "none"},
    "binarize": {"method": "sauvola"},
    "deskew": {"method": "wigner-ville"},
    "textline-segment": {"method": "paving"},
    "baseline": {"method": "painting"},
    "dewarp": {"method": "centroid"},
}
_OWN: dict[str, Settings] = {
    "boukharouba": {
        "deskew": {"method": "lower-edge"},
        "textline-segment": {"method": "lower-edge", "lower_edge_turn": True, "baselines": True},
        "baseline": {"method": "lower-edge"},
    },
    "al-dmour": {
        "binarize": {"method": "mean-std"},
        "deskew": {"method": "canny-hough"},
        "textline-segment": {"method": "dilation"},
        "dewarp": {"method": "centroid"},
    },
    "sharif": {
        "deskew": {"method": "wls"},
    },
    "nagabhushan": {
        "baseline": {"method": "painting", "painting_grey": True},
        "dewarp": {"method": "painting", "painting_end_points": True},
    },
    "ouwayed": {
        "binarize": {"method": "otsu"},
        "deskew": {"method": "wigner-ville"},
        "textline-segment": {"method": "paving", "baselines": True},
    },
}
SYSTEMS: dict[str, Settings] = {name: _STAND_INS | own for name, own in _OWN.items()}


def paper_settings(name: str, given: Mapping[str, Mapping[str, Any]] | None = None) -> Settings:
    """The parameters of a paper's system, by step. Those that are `given` take precedence."""
    if name not in SYSTEMS:
        raise InputError(f"there is no paper {name!r}: choose one of {', '.join(SYSTEMS)}")
    system, given = SYSTEMS[name], given or {}
    return {step: {**system.get(step, {}), **given.get(step, {})} for step in (*system, *given)}
