"""`arabline register`."""
import json
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import click

from ..jobs.progress import counted
from ..parameters import tool_file
from ..workspace.storage import replacing


@click.command("register")
def command() -> None:
    """Make the processors known to OCR-D's Processing Server.

    The server knows only those in ocrd-all-tool.json, inside the installed ocrd package, and answers 404 for any other.
    This adds ours to that file and to ocrd-all-module-dir.json, and keeps what they list. Run it where the server
    runs, before it starts, and again after upgrading ocrd or ocrd_arabline.
    """
    spec = find_spec("ocrd")
    if spec is None or spec.origin is None:
        raise click.ClickException("ocrd is not installed")
    folder, tools = Path(spec.origin).parent, tool_file()["tools"]
    _add(folder / "ocrd-all-tool.json", tools)
    _add(folder / "ocrd-all-module-dir.json", dict.fromkeys(tools, str(Path(__file__).parents[1])))
    click.echo(f"{counted(len(tools), 'processor')} registered in {folder}")


def _add(path: Path, entries: dict[str, Any]) -> None:
    try:
        listed = json.loads(path.read_bytes()) if path.exists() else {}
        content = json.dumps(listed | entries, indent=1).encode()
        with replacing(path, durable=True) as file:
            file.write(content)
    except (ValueError, TypeError):
        raise click.ClickException(f"{path} is damaged; installing ocrd again restores it") from None
    except OSError as error:
        raise click.ClickException(f"{path} cannot be changed: {error.strerror}") from None
