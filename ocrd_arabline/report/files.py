"""The report's own files, and how it refers to them and to the workspace's."""
import json
import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

FOLDER = "report-files"
Data = dict[str, Any]
"""A JSON object for the scripts in `web`."""


def url(workspace: Path, path: Path) -> str | None:
    """A file's address from the report; None if it lies outside the workspace and would not move with it."""
    relative = Path(os.path.relpath(path, workspace))
    return None if relative.parts[:1] == ("..",) else quote(os.fsencode(relative))


def as_script(data: object) -> str:
    """JSON that is safe inside a script element, whatever its strings hold."""
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
