"""What the browser may ask for, and the edit that each request stands for."""
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, Field, FiniteFloat

from ..errors import InputError
from ..geometry import polygons
from ..geometry.records import Page, Points
from . import edits, outlines

_Name = Annotated[str, Field(max_length=100, pattern=r"^[^\x00-\x1f]*$")]


class Change(BaseModel):
    """One request to change a page. `version` is the page's as the browser shows it."""

    page: str
    version: str
    action: Literal["role", "begin", "continue", "move", "delete", "join", "split", "baseline", "draw", "text",
                    "label", "check"]
    lines: list[str] = []
    name: _Name = ""
    """A role, or the user's own name for a zone."""
    zone: _Name = ""
    """Such a name, where `name` is taken by the role."""
    before: str | None = None
    points: Annotated[list[tuple[FiniteFloat, FiniteFloat]], Field(max_length=1000)] = []
    text: Annotated[str, Field(max_length=10_000)] = ""
    checked: bool = True


def apply(change: Change, page: Page, scan: Path, right_to_left: bool, is_read: bool) -> Page:
    """The changed page. `is_read` says that a recognizer will read the lines that are left without text."""
    ids = change.lines
    if is_read and change.action in ("join", "split"):
        page = _without_machine_text(page, ids)
    actions: dict[str, Callable[[], Page]] = {
        "role": lambda: _role(change, page, right_to_left),
        "begin": lambda: edits.start_paragraph(page, ids),
        "continue": lambda: edits.join_paragraphs(page, ids),
        "move": lambda: edits.move_lines(page, ids, change.before),
        "delete": lambda: edits.delete_lines(page, ids),
        "join": lambda: edits.join_lines(page, ids, right_to_left),
        "split": lambda: edits.split_line(page, _only(ids), _points(change, page, 1)[0], right_to_left),
        "baseline": lambda: _reshape(page, _only(ids), _points(change, page, 2), scan),
        "draw": lambda: _draw(page, _points(change, page, 2), scan, right_to_left),
        "text": lambda: edits.set_text(page, _only(ids), change.text),
    }
    return actions[change.action]()


def _role(change: Change, page: Page, right_to_left: bool) -> Page:
    for name in filter(None, [change.name, change.zone]):
        page = edits.set_role(page, change.lines, name, right_to_left)
    return page


def _reshape(page: Page, line: str, baseline: Points, scan: Path) -> Page:
    return edits.reshape_line(page, line, baseline, outlines.outline_of(baseline, page, scan, line))


def _draw(page: Page, points: Points, scan: Path, right_to_left: bool) -> Page:
    baseline = outlines.upright(points, page, right_to_left)
    return edits.add_line(page, baseline, outlines.outline_of(baseline, page, scan), right_to_left)


def _without_machine_text(page: Page, ids: list[str]) -> Page:
    """Beside a typed piece the machine's text stays, or the joined line would lack a part that nothing reads."""
    if any(line.text and line.text_confidence is None for line in page.lines if line.id in ids):
        return page
    return page.with_lines(
        lambda line: replace(line, text=None, text_confidence=None, words=()) if line.id in ids else line)


def _only(ids: list[str]) -> str:
    if len(ids) != 1:
        raise InputError("Select one line first.")
    return ids[0]


def _points(change: Change, page: Page, fewest: int) -> Points:
    """The request's points, brought onto the scan."""
    points = np.array(change.points, float).reshape(-1, 2).clip(0, np.subtract(page.size, 1))
    points = polygons.without_repeats(points.round())
    if len(points) < fewest:
        raise InputError("That line is too short, or lies outside the scan.")
    return points
