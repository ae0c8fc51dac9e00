"""Serve the review of a workspace or a collection on this machine."""
import logging
import socket
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from werkzeug.serving import make_server

from ..jobs.pools import Pool
from ..report import write_overview
from .app import create_app
from .book import Book
from .follower import Follower
from .guard import HOST, Guard


@dataclass(frozen=True)
class Served:
    """Where the review is."""

    address: str
    once: str
    """An address that works only once, and so may stand on a command line."""


@contextmanager
def serving(root: Path, workspaces: Sequence[Path], pool: Pool, port: int = 0) -> Iterator[Served]:
    """Serve METS files in or below `root`. Leaving waits until images, text, report and METS have followed."""
    logging.getLogger("werkzeug").setLevel(logging.ERROR)  # it would print each address, with the token
    guard, is_collection = Guard(), workspaces[0].parent != root
    # Werkzeug would end the process if the port were taken, so it is given a socket.
    with closing(Follower()) as follower, socket.create_server((HOST, port)) as listener:
        books = [Book(mets, pool, follower) for mets in workspaces]
        if not is_collection:
            books[0].overview()  # so that a workspace without pages is refused here, and not in the browser
        port = listener.getsockname()[1]
        server = make_server(HOST, port, create_app(root, books, guard), threaded=True, fd=listener.fileno())
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield Served(f"http://{HOST}:{port}/{guard.token}/", f"http://{HOST}:{port}/{guard.ticket}")
        finally:
            server.shutdown()
    if is_collection:
        write_overview(root, workspaces)
