"""Runs a command on one thread and takes its time and memory. Linux only."""
import os
import resource
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import click

from ocrd_arabline.jobs.workers import ONE_THREAD

# A process inherits its parent's ru_maxrss, but not its VmHWM.
_ARABLINE = """
import re, resource
from ocrd_arabline.cli import main
try:
    main()
finally:
    own = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
    print(own + resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


@dataclass(frozen=True)
class Cost:
    """Seconds by the clock and on the CPU, start-up included."""

    seconds: float
    cpu: float
    megabytes: float = 0
    """The peak of the main process plus that of its largest worker."""


def _execute(command: Sequence[object], folder: Path | None) -> tuple[Cost, str]:
    # An installed package has its bytecode, so a checkout may have it too.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    cpu, start = _children_cpu(), time.perf_counter()
    result = subprocess.run(list(map(str, command)), cwd=folder, env=environment | ONE_THREAD, capture_output=True,
                            text=True, errors="replace")
    if result.returncode:
        raise click.ClickException(f"{command[0]} failed:\n{result.stdout[-2000:]}{result.stderr[-2000:]}")
    return Cost(time.perf_counter() - start, _children_cpu() - cpu), result.stdout


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(*command: object, folder: Path | None = None) -> Cost:
    """Any command, which must succeed."""
    return _execute(command, folder)[0]


def arabline_run(inputs: Iterable[Path], output: Path, *options: object, jobs: int = 1) -> Cost:
    """`arabline run --no-report`, which must finish every page."""
    cost, printed = _execute([sys.executable, "-c", _ARABLINE, "run", *inputs, "-o", output, "--jobs", jobs,
                              "--no-report", *options], None)
    return replace(cost, megabytes=int(printed.split()[-1]) * 1024 / 1e6)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Markdown, with a label and then numbers in each row."""
    rule = ["---", *["--:"] * (len(headings) - 1)]
    return "\n".join(f"| {' | '.join(row)} |" for row in (headings, rule, *rows))
