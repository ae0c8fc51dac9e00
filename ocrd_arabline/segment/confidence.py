"""How far each found line can be trusted."""
from collections.abc import Sequence

import numpy as np

from ..analysis.field import Field
from ..analysis.tracks import Track
from .ownership import nearest_line

_EVEN, _SPREAD = 0.55, 0.06  # at this strength a track is as often wrong as right
_LEFT_OUT = 2.0  # so many square alef heights of heat that no line explains cost the nearest one most of its trust


def confidences(field: Field, tracks: Sequence[Track]) -> np.ndarray:
    """From 0 to 1 for each track. It is low if the track is faint, or if writing near it has no line."""
    strength, size = np.reshape([(track.strength, track.size / field.cell.mean()) for track in tracks], (-1, 2)).T
    nearest, distance = nearest_line(field, tracks)
    warm = (field.heat > 0.2) & (nearest > 0)
    line = nearest[warm].astype(np.intp) - 1
    away = distance[warm] / size[line]
    left_out = np.bincount(line, field.heat[warm] * ((away > 0.7) & (away < 5)), len(tracks)) / size**2
    return np.exp(-left_out / _LEFT_OUT) / (1 + np.exp((_EVEN - strength) / _SPREAD))
