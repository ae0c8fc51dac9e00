"""From what a user gives as `--ocr` to an engine."""
import hashlib
import os
from functools import cache
from typing import Any

from .engine import Engine

_TESSERACT = ".traineddata"
_KRAKEN = (".mlmodel", ".safetensors")


def absolute(model: str) -> str:
    """The model under a name that holds in any working folder."""
    return os.path.abspath(model) if _is_file(model) else model


def _is_file(model: str) -> bool:
    """Tesseract's names, such as `ara+fas` and `script/Arabic`, have no dot."""
    if model.endswith(_TESSERACT):
        return os.path.isfile(model)
    return "." in model or os.path.isabs(model) or os.sep in model and os.path.exists(model)


@cache
def load(model: str) -> Engine:
    """The engine for a model, made once in each process. ValueError says what is missing and how to get it."""
    if not _is_file(model) or model.endswith(_TESSERACT):
        from .tesseract import Tesseract

        return Tesseract(model)
    if not os.path.isfile(model):
        raise ValueError(f"--ocr {model}: there is no such file. Give a Kraken model ({' or '.join(_KRAKEN)}), or the "
                         "name of a Tesseract model, such as ara")
    if not model.lower().endswith(_KRAKEN):
        raise ValueError(f"--ocr {model}: this is no Kraken model; their names end in {' or '.join(_KRAKEN)}")
    from .kraken import Kraken

    return Kraken(model)


def identify(model: str) -> dict[str, Any]:
    """What decides the text, besides the lines. ValueError says what is missing and how to get it."""
    engine = load(model)
    return {"engine": engine.version,
            "models": [hashlib.sha256(file.read_bytes()).hexdigest()[:16] for file in engine.files]}
