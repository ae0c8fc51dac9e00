"""`arabline review`."""
import os
import signal
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import click

from ...jobs.pools import local_pool
from ...jobs.progress import Refusal, short
from ...jobs.workers import describe
from ...sources.inputs import METS
from ...workspace.collection import books_in

_TIMEOUT = 600


@click.command("review")
@click.argument("workspace", type=click.Path(path_type=Path, exists=True))
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N",
              help="The port on 127.0.0.1, as for an SSH tunnel.  [default: a free one]")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def command(workspace: Path, port: int, no_browser: bool) -> None:
    """Mend pages in the browser, the doubtful ones first.

    WORKSPACE is a METS file, a folder with mets.xml, or a collection. Each change is saved at once as the page's
    correction, and exports show it. In the browser, ? lists the keys. Ctrl-C ends the review.
    """
    from ...review.server import serving

    place = Path(os.path.abspath(workspace))
    root = place if place.is_dir() else place.parent
    for name in (signal.SIGTERM, signal.SIGHUP):  # a closed terminal ends it as tidily as Ctrl-C
        signal.signal(name, signal.default_int_handler)
    try:
        books = (books_in(root) or [root / METS]) if place.is_dir() else [place]
        with local_pool(None, _TIMEOUT) as pool, serving(root, books, pool, port) as served:
            with suppress(KeyboardInterrupt):
                click.echo(f"Review of {short(root)}: {served.address}\nCtrl-C ends it.")
                if not no_browser:
                    threading.Thread(target=webbrowser.open, args=[served.once], daemon=True).start()
                threading.Event().wait()
            click.echo("\nAll changes are saved. Finishing line images, text and the METS ...", err=True)
    except ValueError as error:
        raise Refusal(describe(error)) from None
    except OSError as error:
        raise click.ClickException(f"{short(root)} cannot be reviewed: {describe(error)}") from None
