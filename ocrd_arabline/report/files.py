"""The report's own files, and how it refers to them and to the workspace's."""
import hashlib
import json
import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

FOLDER = "report-files"
Data = dict[str, Any]
"""A JSON object for the scripts in `web`."""
_WEB = Path(__file__).with_name("web")
_INCLUDE = re.compile(r"/\* include (\S+) \*/|<!-- include (\S+) -->")


def key_of(*names: object) -> str:
    """Names a file of the report. Whatever the names hold, it is safe in a path and a URL."""
    return hashlib.sha256(json.dumps(names).encode()).hexdigest()[:16]


def url(workspace: Path, path: Path) -> str | None:
    """A file's address from the report; None if it lies outside the workspace and would not move with it."""
    relative = Path(os.path.relpath(path, workspace))
    return None if relative.parts[:1] == ("..",) else quote(os.fsencode(relative))


def is_inside(workspace: Path, path: Path) -> bool:
    """Whether a file is in the workspace, and is no link to one that is not."""
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(workspace))


def as_script(data: object) -> str:
    """JSON that is safe inside a script element, whatever its strings hold."""
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def assemble(template: str, data: Data, parts: dict[str, str] | None = None) -> str:
    """A page of `web` with files, `parts` and data in place of the comments that name them. Other parts are empty."""
    def part(match: re.Match[str]) -> str:
        name = match[1] or match[2]
        if name == "data":
            return as_script(data)
        return (_WEB / name).read_text("utf-8") if "." in name else (parts or {}).get(name, "")

    return _INCLUDE.sub(part, (_WEB / template).read_text("utf-8"))
