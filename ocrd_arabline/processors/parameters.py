"""The processors' parameters: their defaults and limits in ocrd-tool.json, and the files that people keep them in."""
import json
import math
import os
import re
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

from ..errors import InputError
from ..methods import Methods
from ..page.text import decode_text

Parameters: TypeAlias = Mapping[str, Any]

TOOL_FILE = Path(__file__).parents[1] / "ocrd-tool.json"
_TYPES = {"string": (str,), "boolean": (bool,), "number": (int, float)}


@cache
def tool_file() -> dict[str, Any]:
    """The content of ocrd-tool.json."""
    return json.loads(TOOL_FILE.read_text(encoding="utf-8"))


def tool(step: str) -> dict[str, Any]:
    """The description of one step, such as `textline-segment`."""
    tools = tool_file()["tools"]
    if f"ocrd-arabline-{step}" not in tools:
        steps = ", ".join(name.removeprefix("ocrd-arabline-") for name in tools)
        raise InputError(f"there is no step {step!r}: choose one of {steps}")
    return tools[f"ocrd-arabline-{step}"]


def complete(step: str, given: Parameters | None = None) -> dict[str, Any]:
    """All parameters of a step: the given ones, checked, and the defaults of the rest."""
    known = tool(step)["parameters"]
    for name, value in (given or {}).items():
        if name not in known:
            raise InputError(f"{step} has no parameter {name!r}; it has: {', '.join(known)}")
        if demand := _unmet(known[name], value):
            raise InputError(f"parameter {name!r} of {step} must be {demand}, not {value!r}")
    values = {name: schema["default"] for name, schema in known.items()} | dict(given or {})
    if values.get("from_baselines") and (values["overwrite_regions"] or values["overwrite_lines"]):
        raise InputError("from_baselines needs the lines that overwrite_regions and overwrite_lines remove; "
                         "choose one of them")
    return values


def with_model(settings: Mapping[str, Parameters], model: Path | str | None) -> dict[str, Parameters]:
    """The parameters by step, with `model` for each step that takes one and names no other. Paths become absolute."""
    result = dict(settings)
    for step in (name.removeprefix("ocrd-arabline-") for name in tool_file()["tools"]):
        if "model" in tool(step)["parameters"] and (path := result.get(step, {}).get("model") or model):
            result[step] = {**result.get(step, {}), "model": os.path.abspath(path)}
    return result


def has_defaults(step: str, parameters: Parameters) -> bool:
    """Whether no parameter that changes how the step works is set."""
    return all(parameters[name] == value for name, value in complete(step).items() if name not in ("dpi", "model"))


def parameter_name(method: str, keyword: str) -> str:
    """The name under which a processor offers a constant of one of its methods."""
    return f"{method.replace('-', '_')}_{keyword}"


def chosen_method(methods: Methods, parameters: Parameters) -> Callable[..., Any]:
    """The method that the parameters select, with its constants set."""
    method = parameters["method"]
    names = {keyword: parameter_name(method, keyword) for keyword in methods.tunables(method)}
    return methods.configured(method, **{key: parameters[name] for key, name in names.items() if name in parameters})


def read_parameters(path: Path | str) -> dict[str, Any]:
    """A JSON object from a file in any Unicode encoding. As in OCR-D, lines that start with # are comments."""
    try:
        text = decode_text(Path(path).read_bytes()).replace("\r\n", "\n").replace("\r", "\n")
        values = json.loads(re.sub(r"^[ \t]*#.*$", "", text, flags=re.MULTILINE))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except UnicodeDecodeError as error:
        raise InputError(f"{path}: the parameter file is neither UTF-8 nor UTF-16; save it as UTF-8") from error
    except json.JSONDecodeError as error:
        raise InputError(f"{path}: the parameter file is not valid JSON: {error}") from error
    if not isinstance(values, dict):
        raise InputError(f'{path}: a parameter file holds one JSON object, such as {{"method": "auto"}}')
    return values


def _unmet(schema: Mapping[str, Any], value: Any) -> str | None:
    """What a value would have to be, if it is not."""
    if "enum" in schema and value not in schema["enum"]:
        return f"one of {', '.join(schema['enum'])}"
    if type(value) not in _TYPES[schema["type"]] or (isinstance(value, float) and not math.isfinite(value)):
        return "true or false" if schema["type"] == "boolean" else f"a {schema['type']}"
    if "minimum" in schema and value < schema["minimum"]:
        return f"at least {schema['minimum']}"
    if "maximum" in schema and value > schema["maximum"]:
        return f"at most {schema['maximum']}"
    return "a whole number" if "multipleOf" in schema and value % 1 else None
