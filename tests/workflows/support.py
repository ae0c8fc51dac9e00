"""Running the scripts in workflows/."""
import os
import subprocess
import sys
from pathlib import Path

from benchmarks.methods.reading import error_rate
from tests.commands.run.support import ROOT
from tests.processors.support import lines


def run_workflow(name, book, result="OCR-D-OCR", **variables):
    """Run a script on a book, and return the first page of its result."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(["sh", ROOT / "workflows" / f"{name}.sh"], cwd=book.folder, capture_output=True, text=True,
                          env=os.environ | {"PATH": path, "INPUT": book.group} | variables)
    assert done.returncode == 0, done.stderr
    return book.reload(result).pages()[0]


def line_errors(sample, page):
    """The character error rate of a page's lines, in %."""
    return error_rate([(true.text, line.TextEquiv[0].Unicode)
                       for true, line in zip(sample.lines, lines(page), strict=True)])
