"""Tables with a row for each method, and their places in a Markdown file."""
import fcntl
import json
import platform
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path
from statistics import fmean

import click


@dataclass
class Table:
    """`columns` maps each heading to its number of decimals. A cell shows the mean of what was added to it."""

    name: str
    columns: Mapping[str, int]
    papers: Mapping[str, str] = field(default_factory=dict)
    """What each method's authors report on their own data."""
    auto: str = ""
    """The steps before and after the measured one, which `auto` does."""
    order: Sequence[str] = ()
    """The rows that a complete table has."""
    measured_on: list[str] = field(default_factory=list)
    _cells: dict[str, dict[str, list[float]]] = field(default_factory=lambda: defaultdict(lambda: defaultdict(list)))

    def sample(self, folder: str, scans: list[Path]) -> list[Path]:
        """Note that these pages are measured, and hand them back."""
        if scans:
            self.measured_on.append(f"{len(scans)} page{'s' * (len(scans) > 1)} of `{folder}`")
        return scans

    def add(self, method: str, column: str, value: float | None) -> None:
        """Record one observation."""
        if column not in self.columns:
            raise KeyError(column)
        if value is not None:
            self._cells[method][column].append(value)

    def value(self, method: str, column: str) -> float | None:
        """What a cell shows."""
        values = self._cells.get(method, {}).get(column)
        return fmean(values) if values else None

    def markdown(self, earlier: str = "") -> str:
        """The table, and below it what its rows were measured on. Rows that only an `earlier` one has are kept."""
        heading = self._row(["Method", *self.columns, "Paper"])
        rows, notes = _parts(earlier) if heading in earlier.splitlines() else ({}, {})
        for method in self._cells:
            cells = ["–" if (value := self.value(method, column)) is None else f"{value:.{places}f}"
                     for column, places in self.columns.items()]
            rows[_label(method)] = self._row([_label(method), *cells, self.papers.get(method, "")])
        note = "; ".join([", ".join(self.measured_on) or "no pages", *filter(None, [self.auto]), _setting()])
        notes |= dict.fromkeys(map(_label, self._cells), f"{note}.")
        labels = [label for label in dict.fromkeys([*map(_label, self.order), *rows]) if label in rows]
        below = [f"- {', '.join(label for label in labels if notes.get(label) == note)}: {note}"
                 for note in dict.fromkeys(notes[label] for label in labels if label in notes)]
        rule = self._row(["---", *["--:"] * len(self.columns), "---"])
        return "\n".join([heading, rule, *(rows[label] for label in labels), "", *below])

    def _row(self, cells: list[str]) -> str:
        return f"| {' | '.join(cells if self.papers else cells[:-1])} |"


def _label(method: str) -> str:
    return method if " " in method else f"`{method}`"


def _parts(markdown: str) -> tuple[dict[str, str], dict[str, str]]:
    """The rows of a table and their notes, by label."""
    rows = {row[1]: row[0] for row in list(re.finditer(r"^\| (.+?) \|.*$", markdown, re.MULTILINE))[2:]}
    notes = re.findall(r"^- (.+?): (.*)$", markdown, re.MULTILINE)
    return rows, {label: note for labels, note in notes for label in labels.split(", ")}


def _setting() -> str:
    """The version, since a change in `auto` moves every figure that leans on it, and the machine."""
    version = json.loads(files("ocrd_arabline").joinpath("ocrd-tool.json").read_text("utf-8"))["version"]
    return f"version {version}, one thread of {_processor()}"


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    return model[1] if model else platform.machine()


def write_into(path: Path, table: Table) -> None:
    """Update the table between `<!-- table NAME -->` and `<!-- end -->`. Several processes may do so at once."""
    with path.open("r+", encoding="utf-8") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        head, start, rest = file.read().partition(f"<!-- table {table.name} -->")
        earlier, end, tail = rest.partition("<!-- end -->")
        if not end:
            raise click.ClickException(f"{path} lacks <!-- table {table.name} --> followed by <!-- end -->")
        file.seek(0)
        file.write(f"{head}{start}\n{table.markdown(earlier)}\n{end}{tail}")
        file.truncate()
