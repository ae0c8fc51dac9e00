"""What a run tells its user: a progress bar, failures as they happen, and a summary."""
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path

import click

from ..sources.inputs import METS, printable
from ..workspace.ledger import REPORT
from ..workspace.mets import TEXT_GROUP

_BAR = 30
_LISTED = 20
_LOG_SECONDS = 30


class Refusal(click.ClickException):
    """The command cannot work as it was given, and nothing was begun."""

    exit_code = 2


def counted(number: int, noun: str) -> str:
    """`1 page`, `2 pages`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def short(path: Path) -> str:
    """A path as the user would type it."""
    return printable(str(path.relative_to(Path.cwd()) if Path.cwd() in path.parents else path))


@dataclass
class Progress:
    """The tally of a run. On a terminal it draws a bar; into a log it writes the bar twice a minute."""

    expected: int = 0
    """How many pages this run has to work on; an estimate while workspaces remain unopened."""
    attempted: int = 0
    done: int = 0
    kept: int = 0
    lines: int = 0
    blank: int = 0
    failures: list[str] = field(default_factory=list)
    workspaces: list[Path] = field(default_factory=list)
    reports: int = 0
    doubtful: int = 0
    """Pages that the reports recommend for a look."""
    overview: Path | None = None
    """The report of a whole collection."""
    _start: float = field(default_factory=time.monotonic)
    _drawn: float = field(default_factory=time.monotonic)

    def say(self, message: str) -> None:
        """Write a line above the bar."""
        click.echo(("\r\033[K" if sys.stderr.isatty() else "") + message, err=True)

    def fail(self, name: str, cause: str) -> None:
        """Name a page or workspace that failed."""
        self.failures.append(printable(f"{name}: {cause}"))
        self.say(f"failed: {self.failures[-1]}")

    def draw(self) -> None:
        """Show how far the run has come."""
        now, live = time.monotonic(), sys.stderr.isatty()
        if not self.expected or not (live or now - self._drawn > _LOG_SECONDS or self.attempted == self.expected):
            return
        self._drawn = now
        bar = f"[{'#' * (_BAR * self.attempted // self.expected):-<{_BAR}}] {self.attempted}/{self.expected} pages"
        if 0 < self.attempted < self.expected:
            left = (now - self._start) * (self.expected - self.attempted) / self.attempted
            bar += f", {timedelta(seconds=round(left))} left"
        click.echo(f"\r\033[K{bar}" if live else bar, err=True, nl=not live)

    def summary(self) -> str:
        """The result in a few lines. It also takes the bar off the terminal."""
        if sys.stderr.isatty():
            click.echo("\r\033[K", err=True, nl=False)
        details = [f"{number:,} {words}" for number, words in
                   ((self.kept, "kept from an earlier run"), (self.blank, "without lines")) if number]
        rows = [f"{counted(self.done, 'page')} done{' (' + ', '.join(details) + ')' if details else ''}, "
                f"{counted(self.lines, 'line')}, {len(self.failures):,} failed, {time.monotonic() - self._start:.1f} s"]
        rows += [f"  {failure}" for failure in self.failures[:_LISTED]]
        if len(self.failures) > _LISTED:
            rows.append(f"  and {len(self.failures) - _LISTED:,} more, listed above")
        return "\n".join([*rows, *self._places()])

    def _places(self) -> Iterator[str]:
        """Where the results are."""
        doubts = f" ({counted(self.doubtful, 'doubtful page')})" if self.doubtful else ""
        if self.overview:
            yield counted(len(self.workspaces), "workspace")
            yield f"Report: {short(self.overview)}{doubts}"
        elif len(self.workspaces) > 1:
            reports = f", {self.reports:,} with a {REPORT}{doubts}" if self.reports else ""
            yield counted(len(self.workspaces), "workspace") + reports
        elif self.workspaces:
            folder = self.workspaces[0]
            yield f"Workspace: {short(folder / METS)}"
            if any((folder / TEXT_GROUP).glob("*.txt")):
                yield f"Text: {short(folder / TEXT_GROUP)}"
            if self.reports:
                yield f"Report: {short(folder / REPORT)}{doubts}"
