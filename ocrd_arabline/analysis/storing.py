"""An analysis as two small arrays, from which another process goes on without running a network.

It is no lasting format: only the code that wrote the arrays can read them. They hold no pickles.
"""
import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
from isal import isal_zlib

from ..geometry.records import Image, Sheet
from ..imaging.scale import Pyramid
from .layout import FoundLine, Layout, Rejected
from .model import Model
from .ownership import Owners
from .scan import Analysis
from .scene import Scene
from .tracks import Track

_NOT_STORED = ("image", "sheet", "model", "ink_pyramid", "kept_field")
_RECORDS = {record.__name__: record for record in (FoundLine, Layout, Owners, Rejected, Scene, Track)}
"""Every kind of record that an analysis holds. Their fields are records, lists, arrays and plain values."""


def to_arrays(analysis: Analysis) -> dict[str, np.ndarray]:
    """All but the pixels and the model: the records as JSON, and their arrays one after the other."""
    numbers = bytearray()

    def packed(value: Any) -> Any:
        if isinstance(value, np.ndarray | np.generic):
            place = {"at": len(numbers), "dtype": value.dtype.str, "shape": value.shape}
            numbers.extend(value.tobytes())
            numbers.extend(bytes(-len(numbers) % 8))  # the next array has to be aligned
            return place
        if is_dataclass(value):
            return {"record": type(value).__name__,
                    "fields": {entry.name: packed(getattr(value, entry.name)) for entry in fields(value)}}
        return [packed(item) for item in value] if isinstance(value, list) else value

    records = {entry.name: packed(getattr(analysis, entry.name))
               for entry in fields(Analysis) if entry.name not in _NOT_STORED}
    parts = {"records": json.dumps(records).encode(), "numbers": bytes(numbers)}
    return {name: np.frombuffer(isal_zlib.compress(part), np.uint8) for name, part in parts.items()}


def from_arrays(arrays: Mapping[str, np.ndarray], image: Image, sheet: Sheet, model: Model) -> Analysis:
    """The analysis that was stored of the same pixels and model. ValueError if the arrays are damaged."""
    def unpacked(value: Any) -> Any:
        if isinstance(value, list):
            return [unpacked(item) for item in value]
        if not isinstance(value, dict):
            return value
        if "record" in value:
            return _RECORDS[value["record"]](**{name: unpacked(part) for name, part in value["fields"].items()})
        return np.ndarray(value["shape"], value["dtype"], numbers, value["at"])[()]  # a number, if it has no axes

    try:
        numbers = bytearray(isal_zlib.decompress(arrays["numbers"].data))
        records = json.loads(isal_zlib.decompress(arrays["records"].data))
        found = {name: unpacked(value) for name, value in records.items()}
        return Analysis(image, sheet, model, Pyramid(sheet.ink), None, **found)
    except (isal_zlib.error, KeyError, TypeError) as error:  # type: ignore[misc]
        raise ValueError(f"a stored analysis is damaged: {error}") from error
