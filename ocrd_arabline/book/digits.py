"""Find and read the numbers in a strip of writing, with the network of training/numbers_net.py."""
from dataclasses import dataclass
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np

from ..analysis.network import Network
from ..geometry.records import Image

WEIGHTS = Path(__file__).with_name("digits.onnx")
HEIGHT = 32
"""Rows of a strip. Digits may be from a quarter to three quarters as tall."""
STEP = 2
"""Columns of a strip for each column of the network's output."""
CENTRE, NUMBER, WORD, RAISED, DIGITS = range(5)
"""The output's planes, all logits: a digit's centre is here; this is inside a number; inside a word;
the number is a note's mark. From DIGITS on come ten eastern digits and ten western ones."""
PLANES = DIGITS + 20
_MOST_DIGITS = 4
_UNLIKELY = 0.03  # other readings are kept down to this, for the sequence to choose from


@dataclass(frozen=True)
class Found:
    """A number in a strip."""

    values: dict[int, float]
    """What it may be, with the chance of each."""
    left: float
    right: float
    """The centres of its first and last digits, in columns of the strip."""
    raised: float
    """The chance that it stands above the line, as the mark of a note does."""


def darkness(strip: Image) -> np.ndarray:
    """The network's input: 0 for paper, 1 for the darkest ink."""
    levels = np.sort(strip[::2, ::2], axis=None).astype(np.float32)
    paper = levels[int(0.7 * len(levels))]
    contrast = max(paper - levels[min(3, len(levels) - 1)], 25)  # or the grain of bare paper becomes ink
    return np.clip((paper - strip) / contrast, -1, 1.2).astype(np.float32)


def read_strip(dark: np.ndarray) -> tuple[list[Found], np.ndarray]:
    """The numbers from left to right, and for each column the chance that it is part of a word."""
    output = _network()(np.pad(dark, ((0, 0), (0, -dark.shape[1] % 4)))[None])
    centre, number, word, raised = 1 / (1 + np.exp(-np.clip(output[:DIGITS], -30, 30)))
    before, after = np.pad(centre, 1)[:-2], np.pad(centre, 1)[2:]
    # The chance of a centre is shared among neighbouring columns.
    there = np.minimum(centre + np.maximum(before, after), 1)
    peaks = np.flatnonzero((centre > before) & (centre >= after) & (there > 0.35))
    gaps_so_far = np.cumsum(number < 0.3)[peaks]
    groups = np.split(peaks, np.flatnonzero(np.diff(gaps_so_far)) + 1)
    found = [Found(values, (columns[0] + 0.5) * STEP, (columns[-1] + 0.5) * STEP, float(raised[columns].mean()))
             for columns in groups if 0 < len(columns) <= _MOST_DIGITS
             if (values := _values(output[DIGITS:, columns].T, float(number[columns].mean())))]
    return found, np.repeat(word, STEP)


def _values(logits: np.ndarray, is_number: float) -> dict[int, float]:
    """The likely values of a row of digits. They are all eastern, or all western."""
    chances = np.exp(logits - logits.max(axis=1, keepdims=True))
    chances /= chances.sum(axis=1, keepdims=True)
    values: dict[int, float] = {}
    for script in chances[:, :10], chances[:, 10:]:
        for digits in product(*(np.argsort(-row)[:3].tolist() for row in script)):
            if digits[0]:
                value = int("".join(map(str, digits)))
                values[value] = values.get(value, 0) + float(script[range(len(digits)), digits].prod())
    return {value: is_number * chance for value, chance in values.items() if is_number * chance >= _UNLIKELY}


@cache
def _network() -> Network:
    return Network(WEIGHTS.read_bytes())
