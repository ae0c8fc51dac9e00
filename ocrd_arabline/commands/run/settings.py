"""The settings that decide a page's result, as a user gives them."""
import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from ...papers.systems import paper_settings
from ...processors.parameters import Parameters, complete, read_parameters


@dataclass(frozen=True)
class Settings:
    """The processors' parameters by step, and the Tesseract model, if any.

    `page.check` fills in the defaults and the fingerprint, which is equal exactly if the results would be.
    """

    parameters: dict[str, Parameters] = field(default_factory=dict)
    ocr: str | None = None
    fingerprint: str = ""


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
