"""The settings that decide a page's result, as a user gives them."""
import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from ..papers.systems import paper_settings
from ..parameters import Parameters, complete
from ..processors.parameters import read_parameters
from ..workspace.storage import write

_LAST = ".arabline-settings.json"


@dataclass(frozen=True)
class Settings:
    """The processors' parameters by step, and the recognizer's model, if any.

    `page.check` fills in the defaults and the fingerprint, which is equal exactly if the results would be.
    """

    parameters: dict[str, Parameters] = field(default_factory=dict)
    ocr: str | None = None
    fingerprint: str = ""
    layout_only: bool = False

    @property
    def mark(self) -> str:
        """What the ledger notes of a page that was done with these settings."""
        return f"{self.fingerprint}-layout" if self.layout_only else self.fingerprint

    @property
    def right_to_left(self) -> bool:
        """The direction in which the book is read."""
        return self.parameters.get("textline-segment", {}).get("reading_direction") != "left-to-right"

    def accepts(self, mark: str) -> bool:
        """Whether such a page needs no work. One with line images also serves for the layout alone."""
        return mark in (self.mark, self.fingerprint)


def save_settings(folder: Path, settings: Settings) -> None:
    """Note in a workspace what a run works with, for single pages that are done again outside a run."""
    stored = {"format": 1, "parameters": settings.parameters, "ocr": settings.ocr, "layout_only": settings.layout_only}
    write(folder / _LAST, json.dumps(stored, indent=1).encode() + b"\n")


def last_settings(folder: Path) -> Settings:
    """Those of a workspace's last run; the defaults if they are not known."""
    try:
        stored = json.loads((folder / _LAST).read_bytes())
        return Settings(stored["parameters"], stored["ocr"], layout_only=stored["layout_only"])
    except (OSError, ValueError, KeyError, TypeError):
        return Settings()


def given_parameters(path: Path | None, overrides: Iterable[tuple[str, str]],
                     paper: str | None = None) -> dict[str, Parameters]:
    """Those of a paper's system, then of a JSON file, then of pairs such as ("deskew.method", "bls")."""
    parameters = read_parameters(path) if path else {}
    if not all(isinstance(value, dict) for value in parameters.values()):
        raise ValueError(f'{path} must hold an object for each step, as in {{"deskew": {{"method": "bls"}}}}')
    for key, text in overrides:
        step, _, name = key.partition(".")
        if not name:
            raise ValueError(f"-P {key}: put the step first, as in -P deskew.{key} {text}")
        try:
            value = json.loads(text)
        except ValueError:
            value = text
        parameters.setdefault(step, {})[name] = value
    if paper:
        parameters = paper_settings(paper, parameters)
    return {step: complete(step, values) for step, values in parameters.items()}
