"""What an export says of its book: the source's description, and over it the user's."""
import json
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..sources.description import Description as About
from ..sources.inputs import printable
from ..sources.passwords import public
from .request import Request

__all__ = ["About", "with_given"]

_FIELDS = [field.name for field in fields(About)]


def with_given(about: About, request: Request) -> About:
    """Options win over the metadata file, and that over the source. Rights add up: none is ever dropped."""
    options = {"title": request.title, "author": request.author, "rights": request.rights}
    for given in (_read(request.metadata) if request.metadata else {}, options):
        said = {name: texts for name, value in given.items() if (texts := _texts(value))}
        rights = tuple(dict.fromkeys([*said.pop("rights", ()), *about.rights]))
        about = replace(about, rights=rights, **{name: "; ".join(texts) for name, texts in said.items()})
    return about


def _texts(value: Any) -> list[str]:
    values = value if isinstance(value, list) else [value]
    rows = (public(printable(" ".join(str(item).split()))) for item in values if item is not None)
    return list(filter(None, rows))


def _read(path: Path) -> dict[str, Any]:
    example = '{"title": "...", "author": "...", "rights": "..."}'
    try:
        given = json.loads(path.read_bytes(), strict=False)
    except UnicodeDecodeError:
        raise InputError(f"{path}: save it as UTF-8") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not JSON such as {example} ({error})") from None
    if not isinstance(given, dict):
        raise InputError(f"{path}: it must hold one object, such as {example}")
    for name, value in given.items():
        if name.lower() not in _FIELDS:
            raise InputError(printable(f"{path}: there is no field {name!r}; these are known: {', '.join(_FIELDS)}"))
        if any(isinstance(item, dict | list | bool) for item in (value if isinstance(value, list) else [value])):
            raise InputError(f"{path}: {name} must be a text, or a list of texts")
    return {name.lower(): value for name, value in given.items()}
