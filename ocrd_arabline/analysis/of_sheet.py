"""For callers that still pass a Sheet. Delete it, with summary.py and the functions that import it, once none does."""
from collections.abc import Callable
from functools import wraps
from typing import Any

from ..geometry.records import Sheet
from .model import load_model
from .scan import Analysis, analyse


def analysed(sheet: Sheet) -> Analysis:
    """For `Sheet.once`."""
    return analyse(sheet.gray, sheet, load_model(sheet.model))


def takes_sheet_too(method: Callable[..., Any]) -> Callable[..., Any]:
    """Lets a method take a Sheet in place of its Analysis."""
    @wraps(method)
    def wrapped(given: Sheet | Analysis, *more: Any, **named: Any) -> Any:
        return method(given.once(analysed) if isinstance(given, Sheet) else given, *more, **named)

    return wrapped
