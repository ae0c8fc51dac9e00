"""For callers that still pass a Sheet; see of_sheet.py."""
from collections.abc import Mapping

import numpy as np

from ..geometry.records import Sheet
from .model import load_model
from .of_sheet import analysed
from .storing import from_arrays, to_arrays


def is_analysed(sheet: Sheet) -> bool:
    """Whether there is anything to summarize."""
    return analysed in sheet.memo


def summarize(sheet: Sheet) -> dict[str, np.ndarray]:
    """The sheet's analysis."""
    return to_arrays(sheet.once(analysed))


def restore(sheet: Sheet, summary: Mapping[str, np.ndarray]) -> None:
    """Let a sheet remember it."""
    if "records" in summary and "numbers" in summary:
        sheet.memo[analysed] = from_arrays(summary, sheet.gray, sheet, load_model(sheet.model))
