"""The web application. After the token, its addresses are those of the report on disk."""
from collections.abc import Callable, Sequence
from pathlib import Path

from flask import Flask, abort, redirect, request, send_file
from flask.typing import ResponseReturnValue
from pydantic import BaseModel, ValidationError
from werkzeug.exceptions import HTTPException

from ..jobs.workers import describe, is_disk_full
from ..report.collection import overview_of
from ..report.files import Data, assemble, is_inside
from ..sources.inputs import printable
from ..workspace.editing import Busy, Conflict
from ..workspace.ledger import REPORT
from .book import Book
from .changes import Change
from .guard import Guard, sealed

_WEB = Path(__file__).with_name("web")
_PARTS = {"review-style": ["review.css"], "review-tools": ["tools.html"],
          "review-scripts": ["saving.js", "listing.js", "shaping.js", "dialogs.js", "commands.js"]}
_IMAGES = {".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".webp": "image/webp"}
_LARGEST_REQUEST = 1_000_000


class _Question(BaseModel):
    page: str = ""
    lines: list[str] = []
    step: int = 0


_ANSWERS: dict[str, Callable[[Book, _Question], Data | None]] = {
    "overview": lambda book, _: book.overview(),
    "page": lambda book, asked: book.show(asked.page),
    "prepare": lambda book, asked: book.prepare(asked.page),
    "similar": lambda book, asked: book.similar(asked.page, asked.lines),
    "undo": lambda book, asked: book.undo(asked.step),
}


def create_app(root: Path, books: Sequence[Book], guard: Guard) -> Flask:
    """`root` is the folder of the only book, or of a collection."""
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = _LARGEST_REQUEST
    app.before_request(lambda: guard.check(request))
    app.after_request(sealed)
    app.register_error_handler(Exception, _refusal)
    by_folder = {book.folder: book for book in books}

    def book_in(folder: str) -> Book:
        return by_folder.get(root / folder) or abort(404, "There is no such book.")

    @app.get(f"/{guard.ticket}")
    @app.get(f"/{guard.token}/")
    def enter() -> ResponseReturnValue:
        guard.redeem()
        return redirect(f"/{guard.token}/{REPORT}")

    @app.get(f"/{guard.token}/{REPORT}")
    @app.get(f"/{guard.token}/<path:folder>/{REPORT}")
    def report(folder: str = "") -> ResponseReturnValue:
        if not folder and root not in by_folder:
            return overview_of(root, [book.mets for book in books])
        return _page(book_in(folder).overview())

    @app.post(f"/{guard.token}/api/<name>")
    @app.post(f"/{guard.token}/<path:folder>/api/<name>")
    def api(name: str, folder: str = "") -> ResponseReturnValue:
        if name == "change":
            return book_in(folder).change(Change.model_validate(request.json))
        answer = _ANSWERS.get(name) or abort(404)
        return answer(book_in(folder), _Question.model_validate(request.json)) or {}

    @app.get(f"/{guard.token}/<path:name>")
    def image(name: str) -> ResponseReturnValue:
        path = root / name
        book = next((by_folder[folder] for folder in path.parents if folder in by_folder), None)
        if not (book and path.suffix.lower() in _IMAGES and is_inside(book.folder, path) and path.is_file()):
            abort(404, "The workspace has no such image.")
        return send_file(path, _IMAGES[path.suffix.lower()], download_name=f"image{path.suffix}")

    return app


def _page(report: Data) -> str:
    """The report with the review's tools. It opens at the first doubtful page, or else the first not checked."""
    pages = [page for page in report["pages"] if "lines" in page and page["state"] != "checked"]
    first: Data = min(pages, key=lambda page: page["state"] != "doubtful", default={})
    parts = {part: "\n".join((_WEB / name).read_text("utf-8") for name in names) for part, names in _PARTS.items()}
    return assemble("page.html", report | {"first": first.get("id")}, parts)


def _refusal(error: Exception) -> ResponseReturnValue:
    """Why a request failed, in words for the person in front of the browser."""
    if isinstance(error, HTTPException):
        status, words = error.code or 500, str(error.description)
    elif isinstance(error, Conflict):
        status, words = 409, ("Not saved: another tab or a run has changed this page. "
                              "It is now shown as it is stored; make your change again if it is still needed.")
    elif isinstance(error, Busy):
        status, words = 423, "Not saved: another arabline command is working on this workspace. Try again after it."
    elif isinstance(error, ValidationError):
        faults = [f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}" for fault in error.errors()]
        status, words = 400, "; ".join(faults)
    elif isinstance(error, ValueError):
        status, words = 400, describe(error)
    else:
        status, words = 500, "The disk is full." if is_disk_full(error) else describe(error)
    if request.method == "POST":
        return {"error": printable(words)}, status
    return printable(words), status, {"Content-Type": "text/plain; charset=utf-8"}
