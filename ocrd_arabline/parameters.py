"""The parameters of the steps, with their defaults and limits in ocrd-tool.json."""
import json
import math
import os
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

from .errors import InputError
from .methods import Methods

Parameters: TypeAlias = Mapping[str, Any]

STEPS = ("crop", "binarize", "deskew", "textline-segment", "baseline", "dewarp")
NONE = "none"
"""In place of a method: leave the step out."""
TOOL_FILE = Path(__file__).parent / "ocrd-tool.json"
_TYPES = {"string": (str,), "boolean": (bool,), "number": (int, float), "object": (dict,)}


@cache
def tool_file() -> dict[str, Any]:
    """The content of ocrd-tool.json."""
    return json.loads(TOOL_FILE.read_text(encoding="utf-8"))


def tool(step: str) -> dict[str, Any]:
    """The description of one step, such as `textline-segment`."""
    tools = tool_file()["tools"]
    if f"ocrd-arabline-{step}" not in tools:
        raise InputError(f"there is no step {step!r}: choose one of {', '.join(STEPS)}")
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


def complete_settings(settings: Mapping[str, Parameters] | None = None) -> dict[str, Parameters]:
    """The parameters of every step, by its name, with defaults filled in. Wrong ones raise InputError."""
    settings = settings or {}
    if unknown := [step for step in settings if step not in STEPS]:
        raise InputError(f"there is no step {unknown[0]!r}: choose one of {', '.join(STEPS)}")
    if settings.get("dewarp", {}).get("level-of-operation") == "page":
        raise InputError("only ocrd-arabline-dewarp flattens whole pages, since all coordinates change with them; "
                         "`arabline export --format images` gives the flat images of a workspace")
    return {step: complete(step, settings.get(step)) for step in STEPS}


def by_step(parameters: Parameters) -> dict[str, Parameters]:
    """The parameters of `preprocess`, which are named STEP.NAME, as complete settings. `model` is for all steps."""
    settings: dict[str, dict[str, Any]] = {step: {} for step in STEPS}
    for key, value in parameters.items():
        step, _, name = key.partition(".")
        if name:
            settings[step][name] = value
    for values in settings.values():
        if values.get("model") == "":
            values["model"] = parameters["model"]
    return complete_settings(settings)


def with_model(settings: Mapping[str, Parameters], model: Path | str | None) -> dict[str, Parameters]:
    """The parameters by step, with `model` for each step that takes one and names no other. Paths become absolute."""
    result = dict(settings)
    for step in STEPS:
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


def _unmet(schema: Mapping[str, Any], value: Any) -> str | None:
    """What a value would have to be, if it is not."""
    if "enum" in schema and value not in schema["enum"]:
        return f"one of {', '.join(schema['enum'])}"
    if type(value) not in _TYPES[schema["type"]] or (isinstance(value, float) and not math.isfinite(value)):
        return {"boolean": "true or false", "object": "a JSON object"}.get(schema["type"], f"a {schema['type']}")
    if "minimum" in schema and value < schema["minimum"]:
        return f"at least {schema['minimum']}"
    if "maximum" in schema and value > schema["maximum"]:
        return f"at most {schema['maximum']}"
    return "a whole number" if "multipleOf" in schema and value % 1 else None
