"""Which pages and methods a run of the benchmark takes."""
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import click

from ocrd_arabline.methods import Methods
from ocrd_arabline.sources.inputs import SCANS, natural_key

_TRUTH = {"ink": ".gt.png", "print": ".txt"}


@dataclass(frozen=True)
class Plan:
    """The user's choices. No `only` means every method, and no `pages` each measure's own number."""

    data: Path
    only: tuple[str, ...] = ()
    pages: int | None = None
    model: str = "ara"

    def methods(self, step: Methods) -> list[str]:
        """The chosen methods of a step."""
        return self.rows(step.names)

    def rows(self, names: Iterable[str]) -> list[str]:
        """The chosen ones of these methods or systems."""
        return [name for name in names if not self.only or name in self.only]

    def scans(self, folder: str, most: int | None = None) -> list[Path]:
        """The images of a folder that have truth, thinned out evenly to the limit."""
        found = sorted((path for path in (self.data / folder).glob("*") if path.suffix.lower() in SCANS
                        and path.with_suffix(_TRUTH.get(folder, ".xml")).is_file()), key=natural_key)
        count = min(len(found), self.pages or most or len(found))
        return [found[(2 * n + 1) * len(found) // (2 * count)] for n in range(count)]


def progress(scans: Iterable[Path], label: str) -> Iterator[Path]:
    """The scans, with a progress bar on a terminal."""
    with click.progressbar(scans, label=label, file=sys.stderr) as bar:
        yield from bar
