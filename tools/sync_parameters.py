"""Write the methods and their constants into ocrd-tool.json, and docs/parameters.md from that.

Run `python -m tools.sync_parameters` after adding a method or changing a `Tunable`.
"""
import json
from pathlib import Path
from typing import Any

from ocrd_arabline import baseline, binarize, crop, deskew, dewarp, segment
from ocrd_arabline.methods import Methods, Tunable
from ocrd_arabline.parameters import NONE, TOOL_FILE, parameter_name

MANUAL = Path(__file__).parents[1] / "docs" / "parameters.md"
STEPS = {"crop": crop.METHODS, "binarize": binarize.METHODS, "deskew": deskew.METHODS,
         "textline-segment": segment.METHODS, "baseline": baseline.METHODS, "dewarp": dewarp.METHODS}
ALL_STEPS = "ocrd-arabline-preprocess"
INTRODUCTION = """# Parameters

Set one with `-P NAME VALUE`, or several with `-p FILE.json`. The defaults need no tuning. A parameter that starts
with the name of a method applies to that method only. [processors.md](processors.md) says what each processor does.

This page is generated from `ocrd-tool.json` by `python -m tools.sync_parameters`.
"""


def schema(method: str, mark: Tunable, default: Any) -> dict[str, Any]:
    """The entry of one constant. OCR-D has no integer type."""
    entry = {"type": "boolean" if isinstance(default, bool) else "number", "default": default,
             "minimum": mark.minimum, "maximum": mark.maximum, "multipleOf": 1 if type(default) is int else None,
             "description": f"Method {method}: {mark.description}"}
    return {key: value for key, value in entry.items() if value is not None}


def synced(parameters: dict[str, Any], methods: Methods) -> dict[str, Any]:
    """A processor's own parameters, followed by those of its methods."""
    prefixes = tuple(parameter_name(method, "") for method in methods.names)
    result = {name: entry for name, entry in parameters.items() if not name.startswith(prefixes)}
    result["method"] = result["method"] | {"enum": [*methods.names, *[NONE] * (NONE in result["method"]["enum"])]}
    for method in methods.names:
        try:
            tunables = methods.tunables(method)
        except ModuleNotFoundError as error:
            print(f"passing over {methods.package} {method}: {error}")
            continue
        for keyword, (mark, default) in tunables.items():
            result[parameter_name(method, keyword)] = schema(method, mark, default)
    return result


def of_all_steps(tools: dict[str, Any]) -> dict[str, Any]:
    """The parameters of the processor that runs all steps: its own, and those of each step as STEP.NAME."""
    own = {name: entry for name, entry in tools[ALL_STEPS]["parameters"].items() if "." not in name}
    return own | {f"{step}.{name}": entry | {"description": f"See {name} of ocrd-arabline-{step}."}
                  for step in STEPS for name, entry in tools[f"ocrd-arabline-{step}"]["parameters"].items()}


def tool_description() -> dict[str, Any]:
    """What ocrd-tool.json should hold."""
    description = json.loads(TOOL_FILE.read_text(encoding="utf-8"))
    for step, methods in STEPS.items():
        tool = description["tools"][f"ocrd-arabline-{step}"]
        tool["parameters"] = synced(tool["parameters"], methods)
    description["tools"][ALL_STEPS]["parameters"] = of_all_steps(description["tools"])
    return description


def allowed(entry: dict[str, Any]) -> str:
    """The values that a parameter takes, in words."""
    if "enum" in entry:
        return ", ".join(f"`{value}`" for value in entry["enum"])
    if entry["type"] == "boolean":
        return "`true`, `false`"
    if entry["type"] == "string":
        return "a file"
    if entry["type"] == "object":
        return "a JSON object"
    limits = [f"{word} {entry[key]:g}" for word, key in (("from", "minimum"), ("to", "maximum")) if key in entry]
    return " ".join(["whole number" if "multipleOf" in entry else "number", *limits])


def manual(description: dict[str, Any]) -> str:
    """What docs/parameters.md should hold."""
    lines = [INTRODUCTION]
    for name, tool in description["tools"].items():
        lines += [f"## {name}", "", f"{tool['description']}.", "", "| Parameter | Default | Values | Meaning |",
                  "|---|---|---|---|"]
        for parameter, entry in tool["parameters"].items():
            if "." in parameter:
                continue  # it stands under its own step
            default = json.dumps(entry["default"]).strip('"') or '""'
            meaning = entry["description"].replace("|", "\\|")
            lines.append(f"| `{parameter}` | `{default}` | {allowed(entry)} | {meaning} |")
        lines.append("")
    return "\n".join(lines)


def main() -> None:
    """Rewrite both files."""
    description = tool_description()
    TOOL_FILE.write_text(json.dumps(description, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
    MANUAL.write_text(manual(description), encoding="utf-8")


if __name__ == "__main__":
    main()
