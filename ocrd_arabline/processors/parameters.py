"""The files that people keep parameters in."""
import json
import re
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..page.text import decode_text


def read_parameters(path: Path | str) -> dict[str, Any]:
    """A JSON object from a file in any Unicode encoding. As in OCR-D, lines that start with # are comments."""
    try:
        text = decode_text(Path(path).read_bytes()).replace("\r\n", "\n").replace("\r", "\n")
        values = json.loads(re.sub(r"^[ \t]*#.*$", "", text, flags=re.MULTILINE))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except UnicodeDecodeError as error:
        raise InputError(f"{path}: the parameter file is neither UTF-8 nor UTF-16; save it as UTF-8") from error
    except json.JSONDecodeError as error:
        raise InputError(f"{path}: the parameter file is not valid JSON: {error}") from error
    if not isinstance(values, dict):
        raise InputError(f'{path}: a parameter file holds one JSON object, such as {{"method": "auto"}}')
    return values
